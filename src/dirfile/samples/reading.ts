import * as gd from '../../c/index.js';
import type { NumericType } from '../../c/types.js';
import { checkOptions, type OptionKinds } from '../basics/arguments.js';
import { GetDataError } from '../basics/errors.js';
import { SAMPLE_TYPES, type Samples, type SampleType, valueOf } from '../basics/names.js';
import { allocateSamples, elementsPerSample, typeOfArray } from '../basics/sample-arrays.js';
import { Opening } from '../session/opening.js';
import { type AnySamples, BLOCK_SAMPLES } from '../session/transfer.js';
import { readBlocks } from './blocks.js';
import { foldInputs } from './held.js';
import { type Plan, planFor } from './plan.js';
import { letGoOfReplaced } from './replaced.js';

/** Where to start. If both are given they add up; the default is sample 0. */
export interface Start {
  firstFrame?: number;
  firstSample?: number;
}

/** If both lengths are given they add up; the default is all the rest. */
export interface Range extends Start {
  frames?: number;
  samples?: number;
}

export interface ReadOptions extends Range {
  /** Default: the type of `into`, or else the field's native type. */
  type?: SampleType;
  /** An array to fill instead of a new one. The result is the part that was filled. */
  into?: Samples;
}

export interface ChunkOptions extends ReadOptions {
  /** The most samples in a chunk. Default: what `into` holds, or 65,536. */
  chunkSamples?: number;
}

const RANGE_KINDS: OptionKinds<Range> = {
  firstFrame: 'count',
  firstSample: 'count',
  frames: 'count',
  samples: 'count',
};
const READ_KINDS: OptionKinds<ReadOptions> = { ...RANGE_KINDS, type: 'any', into: 'any' };
const CHUNK_KINDS: OptionKinds<ChunkOptions> = { ...READ_KINDS, chunkSamples: 'count' };

/** A longer read than this is first held against the field's length, rather than allocated on trust. */
const TRUSTED_SAMPLES = 1 << 20;

export function firstSampleOf({ perFrame }: Plan, { firstFrame = 0, firstSample = 0 }: Start): number {
  const first = firstFrame * perFrame + firstSample;
  if (first > Number.MAX_SAFE_INTEGER)
    throw new RangeError(`frame ${firstFrame} starts beyond the last sample that a number can count`);
  return first;
}

function requestedCount({ perFrame }: Plan, { frames, samples }: Range): number {
  return frames === undefined && samples === undefined ? Infinity : (frames ?? 0) * perFrame + (samples ?? 0);
}

/** The sample after the last, less `doubted` at the end of each RAW input. A field made from INDEX alone ends with the dirfile. */
export function endOf(opening: Opening, plan: Plan, doubted = 0): number {
  if (plan.raws.length === 0) return opening.countFrames() * plan.perFrame;
  return opening.checkedIfFailed(opening.transfer.edge(plan.code, 'end', doubted));
}

/** The first sample for which every input has data. */
export function startOf(opening: Opening, plan: Plan): number {
  return opening.checkedIfFailed(opening.transfer.edge(plan.code, 'start'));
}

function boundedCount(opening: Opening, plan: Plan, first: number, requested: number, mustBound: boolean): number {
  const bound = requested === Infinity || (plan.raws.length > 0 && mustBound);
  return bound ? Math.max(0, Math.min(requested, endOf(opening, plan) - first)) : requested;
}

function typeToRead(field: string, plan: Plan, { type, into }: ReadOptions): NumericType {
  if (plan.nativeType === gd.GD_STRING)
    throw new GetDataError(gd.GD_E_BAD_TYPE, `The field ${field} holds strings: read it with readStrings()`);
  if (into !== undefined) return typeOfArray(into, type, plan.nativeType, 'into');
  return type === undefined ? (plan.nativeType as NumericType) : valueOf(SAMPLE_TYPES, type, 'type');
}

/** An encoded file that is held open does not show what has been added since; and one may be cut short. */
function readAgainIfBehind(
  opening: Opening,
  plan: Plan,
  first: number,
  count: number,
  type: NumericType,
  out: AnySamples,
  got: number,
): number {
  const expected = boundedCount(opening, plan, first, count, true);
  if (got >= expected) return got;
  for (const { name } of plan.raws) opening.run((D) => gd.gd_raw_close(D, name));
  const again = readBlocks(opening, plan, first, count, type, out);
  // A text file may end in a sample that is still being written.
  const hasText = plan.raws.some(({ encoding }) => encoding === gd.GD_TEXT_ENCODED);
  if (again >= expected || (hasText && first + again >= Math.max(endOf(opening, plan, 1), 1))) return again;
  const files = plan.raws.map(({ name }) => name).join(' or ');
  const problem = `${plan.name} should reach sample ${first + expected}, but cannot be read from sample ${first + again}`;
  throw new GetDataError(gd.GD_E_IO, `The file of ${files} is damaged: ${problem}`);
}

/** Reads into `out`, which is large enough, and returns the part filled. */
function fill(opening: Opening, plan: Plan, first: number, count: number, type: NumericType, out: Samples): Samples {
  let got = readBlocks(opening, plan, first, count, type, out as AnySamples);
  if (got < count && plan.encoded) got = readAgainIfBehind(opening, plan, first, count, type, out as AnySamples, got);
  const length = got * elementsPerSample(type);
  return length === out.length ? out : out.subarray(0, length);
}

function requireRoom(into: Samples, count: number, type: NumericType): void {
  const room = Math.floor(into.length / elementsPerSample(type));
  if (room < count) throw new RangeError(`into is too small: it holds ${room} samples, and the read has ${count}`);
}

export function read(opening: Opening, field: string, options: ReadOptions): Samples {
  checkOptions(options, READ_KINDS);
  opening.settle();
  const plan = planFor(opening, field);
  foldInputs(opening, plan);
  if (plan.compressed) letGoOfReplaced(opening, plan);
  const { into } = options;
  const type = typeToRead(field, plan, options);
  const first = firstSampleOf(plan, options);
  const requested = requestedCount(plan, options);
  if (into && requested !== Infinity) requireRoom(into, requested, type);
  const count = boundedCount(opening, plan, first, requested, !into && requested > TRUSTED_SAMPLES);
  if (into) {
    requireRoom(into, count, type);
    return fill(opening, plan, first, count, type, into);
  }
  const out = allocateSamples(field, count, type);
  const filled = fill(opening, plan, first, count, type, out);
  return filled === out ? out : filled.slice();
}

/** `present` gives the dirfile's opening, which may be another by the next chunk. */
export function chunks(
  present: () => Opening,
  field: string,
  options: ChunkOptions,
): Generator<Samples, void, undefined> {
  checkOptions(options, CHUNK_KINDS);
  const plan = planFor(present(), field);
  const { into } = options;
  const type = typeToRead(field, plan, options);
  const { chunkSamples = into ? Math.floor(into.length / elementsPerSample(type)) : 2 * BLOCK_SAMPLES } = options;
  if (chunkSamples === 0) throw new RangeError('a chunk must hold at least one sample');
  if (into) requireRoom(into, chunkSamples, type);
  const first = firstSampleOf(plan, options);
  const end = first + boundedCount(present(), plan, first, requestedCount(plan, options), true);

  return (function* () {
    for (let firstSample = first; firstSample < end; firstSample += chunkSamples) {
      const chunk = read(present(), field, {
        firstSample,
        samples: Math.min(chunkSamples, end - firstSample),
        type: options.type,
        into,
      });
      if (chunk.length === 0) return;
      yield chunk;
    }
  })();
}

/** The samples of a SINDIR field: `null` where the index is outside the array. */
export function readStrings(opening: Opening, field: string, range: Range): (string | null)[] {
  checkOptions(range, RANGE_KINDS);
  const plan = planFor(opening, field);
  if (plan.nativeType !== gd.GD_STRING)
    throw new GetDataError(gd.GD_E_BAD_TYPE, `The field ${field} holds numbers: read it with read()`);
  const first = firstSampleOf(plan, range);
  const count = boundedCount(opening, plan, first, requestedCount(plan, range), true);
  foldInputs(opening, plan);
  letGoOfReplaced(opening, plan);
  const strings: (string | null)[] = [];
  opening.run((D) => gd.gd_getdata(D, field, 0, first, 0, count, gd.GD_STRING, strings));
  return strings.slice(0, count);
}
