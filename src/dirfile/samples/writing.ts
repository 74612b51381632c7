import * as gd from '../../c/index.js';
import { checkOptions, type OptionKinds } from '../basics/arguments.js';
import { GetDataError, refuse } from '../basics/errors.js';
import type { SampleType, WritableSamples } from '../basics/names.js';
import { asTyped, elementsPerSample, sampleCount, typeOfArray } from '../basics/sample-arrays.js';
import * as own from '../session/bindings.js';
import { Opening } from '../session/opening.js';
import { type AnySamples, BLOCK_SAMPLES } from '../session/transfer.js';
import { type Plan, planAfresh, planFor } from './plan.js';
import { firstSampleOf, type Start } from './reading.js';

export interface AppendOptions {
  /** What the array holds. Needed only to write real floats to a complex field, or complex ones to a real field. */
  type?: SampleType;
}

export interface WriteOptions extends AppendOptions, Start {}

const APPEND_KINDS: OptionKinds<AppendOptions> = { type: 'any' };
const WRITE_KINDS: OptionKinds<WriteOptions> = { ...APPEND_KINDS, firstFrame: 'count', firstSample: 'count' };
const AT_END = -1;
/** Larger than for reading: each write costs the file system more. */
const WRITE_BLOCK_SAMPLES = 2 * BLOCK_SAMPLES;

/** A RAW field called "format" would have its samples written over the metadata. */
function requireOwnFile(opening: Opening, field: string): void {
  const file = opening.run((D) => gd.gd_raw_filename(D, field));
  for (let fragment = gd.gd_nfragments(opening.handle) - 1; fragment >= 0; fragment--) {
    if (gd.gd_fragmentname(opening.handle, fragment) === file)
      refuse(`The file of the field ${field} is the fragment ${file}`);
  }
}

function planForWriting(opening: Opening, field: string): Plan {
  opening.requireWritable();
  opening.settle();
  const plan = planFor(opening, field);
  if (plan.writeChecked) return plan;
  if (plan.misplacesWrites)
    refuse(
      `GetData writes the wrong samples through an MPLEX whose inputs differ in rate; write the input of ${field} itself`,
    );
  // Creating a file may settle its encoding, which the plan records.
  const created = plan.raws.filter(({ name }) => opening.run((D) => own.gdw_create_missing_file(D, name)));
  for (const { name } of plan.raws) requireOwnFile(opening, name);
  return Object.assign(created.length > 0 ? planAfresh(opening, field) : plan, { writeChecked: true });
}

/** Text is rewritten whole for each overwrite, and SIE's runs depend on where each write starts. */
function writesInBlocks({ isRaw, raws }: Plan): boolean {
  return isRaw && raws[0].encoding !== gd.GD_TEXT_ENCODED && raws[0].encoding !== gd.GD_SIE_ENCODED;
}

function store(opening: Opening, plan: Plan, first: number, values: WritableSamples, chosenType?: SampleType): number {
  const samples = asTyped(values, 'the samples') as AnySamples;
  const type = typeOfArray(samples, chosenType, plan.nativeType, 'the samples');
  const count = sampleCount(samples, type, 'the array');
  const block = writesInBlocks(plan) ? Math.min(count, WRITE_BLOCK_SAMPLES) : count;
  const width = elementsPerSample(type);
  const { transfer } = opening;

  transfer.reserve(block * gd.GD_SIZE(type));
  try {
    for (let done = 0; done < count; done += block) {
      const length = Math.min(block, count - done);
      transfer.samples(type).set(length === count ? samples : samples.subarray(done * width, (done + length) * width));
      const wrote = opening.checkedIfFailed(
        transfer.write(plan.code, first === AT_END ? AT_END : first + done, length, type),
      );
      if (wrote < length)
        throw new GetDataError(gd.GD_E_IO, `Only ${done + wrote} of ${count} samples were written to ${plan.name}`);
    }
  } finally {
    if (block > WRITE_BLOCK_SAMPLES) transfer.shrink();
  }
  return count;
}

export function write(opening: Opening, field: string, samples: WritableSamples, options: WriteOptions): number {
  checkOptions(options, WRITE_KINDS);
  const plan = planForWriting(opening, field);
  const fromStart = options.firstFrame === undefined && options.firstSample === undefined;
  const first = fromStart ? opening.run((D) => gd.gd_bof(D, plan.name)) : firstSampleOf(plan, options);
  return store(opening, plan, first, samples, options.type);
}

export function append(opening: Opening, field: string, samples: WritableSamples, options: AppendOptions): number {
  checkOptions(options, APPEND_KINDS);
  return store(opening, planForWriting(opening, field), AT_END, samples, options.type);
}
