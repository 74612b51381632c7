import * as gd from '../../c/index.js';
import type { NumericType } from '../../c/types.js';
import { checkOptions, type OptionKinds } from '../basics/arguments.js';
import { GetDataError } from '../basics/errors.js';
import { SAMPLE_TYPES, type Samples, type SampleType, valueOf } from '../basics/names.js';
import { allocateSamples, elementsPerSample, typeOfArray } from '../basics/sample-arrays.js';
import { BLOCK_SAMPLES } from '../handle/transfer.js';
import type { FieldPlan } from '../session/plans.js';
import type { ReadPlan, Session } from '../session/session.js';
import { endOfLoop, hasSoundStart, mostThatReads, placeOfDamage } from './sound-start.js';

/** Where to start. If both are given they add up; the default is sample 0. */
export interface Start {
  /** The frame to start at. */
  firstFrame?: number;
  /** The sample to start at, counted from the start of `firstFrame`. */
  firstSample?: number;
}

/** Which samples to read. If both lengths are given they add up; the default is all the rest. */
export interface Range extends Start {
  /** How many frames to read. */
  frames?: number;
  /** How many samples to read. */
  samples?: number;
}

/** The options of `read`. */
export interface ReadOptions extends Range {
  /** The type to convert the samples to. Default: that of `into`, or else the field's native type. */
  type?: SampleType;
  /** An array to fill instead of a new one. The result is the part that was filled. */
  into?: Samples;
}

/** The options of `chunks`. */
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

/** A longer read than this is first cut to the field's length, so that a huge count allocates no huge array. */
const MOST_UNCHECKED_SAMPLES = 1 << 20;

export function firstSampleOf({ perFrame }: FieldPlan, { firstFrame = 0, firstSample = 0 }: Start): number {
  const first = firstFrame * perFrame + firstSample;
  if (first > Number.MAX_SAFE_INTEGER)
    throw new RangeError(`frame ${firstFrame} starts beyond the last sample that a number can count`);
  return first;
}

function requestedCount({ perFrame }: FieldPlan, { frames, samples }: Range): number {
  return frames === undefined && samples === undefined ? Infinity : (frames ?? 0) * perFrame + (samples ?? 0);
}

function boundedCount(session: Session, plan: FieldPlan, first: number, requested: number, mustBound: boolean): number {
  const bound = requested === Infinity || (plan.files.length > 0 && mustBound);
  return bound ? Math.max(0, session.endUpTo(plan, first + requested) - first) : requested;
}

function typeToRead(field: string, plan: FieldPlan, { type, into }: ReadOptions): NumericType {
  if (plan.nativeType === gd.GD_STRING)
    throw new GetDataError(gd.GD_E_BAD_TYPE, `The field ${field} holds strings: read it with readStrings()`);
  if (into !== undefined) return typeOfArray(into, type, plan.nativeType, 'into');
  return type === undefined ? (plan.nativeType as NumericType) : valueOf(SAMPLE_TYPES, type, 'type');
}

function requireRoom(into: Samples, count: number, type: NumericType): void {
  const room = Math.floor(into.length / elementsPerSample(type));
  if (room < count) throw new RangeError(`into is too small: it holds ${room} samples, and the read has ${count}`);
}

export function read(session: Session, field: string, options: ReadOptions): Samples {
  checkOptions(options, READ_KINDS);
  return session.reading(field, (plan) => readRange(session, plan, options));
}

function readRange(session: Session, plan: ReadPlan, options: ReadOptions): Samples {
  const [{ into }, field] = [options, plan.code];
  const type = typeToRead(field, plan, options);
  const first = firstSampleOf(plan, options);
  const requested = requestedCount(plan, options);
  if (into && requested !== Infinity) requireRoom(into, requested, type);
  const count = boundedCount(session, plan, first, requested, !into && requested > MOST_UNCHECKED_SAMPLES);
  if (into) requireRoom(into, count, type);
  const out = into ?? allocateSamples(field, count, type);
  const length = session.read(plan, first, count, type, out) * elementsPerSample(type);
  if (length === out.length) return out;
  return into ? out.subarray(0, length) : out.slice(0, length);
}

/** `present` gives the dirfile's session, which may be another by the next chunk. Damage is thrown after all that precedes it. */
export function chunks(
  present: () => Session,
  field: string,
  options: ChunkOptions,
): Generator<Samples, void, undefined> {
  checkOptions(options, CHUNK_KINDS);
  const plan = present().plans.of(field);
  const { into } = options;
  const type = typeToRead(field, plan, options);
  const { chunkSamples = into ? Math.floor(into.length / elementsPerSample(type)) : 2 * BLOCK_SAMPLES } = options;
  if (chunkSamples === 0) throw new RangeError('a chunk must hold at least one sample');
  if (into) requireRoom(into, chunkSamples, type);
  const first = firstSampleOf(plan, options);
  const limit = first + requestedCount(plan, options);
  const isIndex = plan.files.length === 0;
  const { end: measured, damage } = isIndex && limit !== Infinity ? { end: limit } : endOfLoop(present(), plan, limit);
  const end = isIndex && damage ? placeOfDamage(present(), plan, damage) : measured;

  return (function* () {
    for (let firstSample = first; firstSample < end; firstSample += chunkSamples) {
      const samples = Math.min(chunkSamples, end - firstSample);
      const take = (count: number): Samples =>
        read(present(), field, { firstSample, samples: count, type: options.type, into });
      let chunk: Samples;
      try {
        chunk = take(samples);
      } catch (error) {
        if (!hasSoundStart(error)) throw error;
        const sound = mostThatReads(samples, take, (found) => placeOfDamage(present(), plan, found) - firstSample);
        if (sound > 0) yield take(sound);
        throw error;
      }
      if (chunk.length === 0) break;
      yield chunk;
    }
    if (damage) throw damage;
  })();
}

/** The samples of a SINDIR field: `null` where the index is outside the array. */
export function readStrings(session: Session, field: string, range: Range): (string | null)[] {
  checkOptions(range, RANGE_KINDS);
  return session.reading(field, (plan) => {
    if (plan.nativeType !== gd.GD_STRING)
      throw new GetDataError(gd.GD_E_BAD_TYPE, `The field ${field} holds numbers: read it with read()`);
    const first = firstSampleOf(plan, range);
    return session.readStrings(plan, first, boundedCount(session, plan, first, requestedCount(plan, range), true));
  });
}
