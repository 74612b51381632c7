import * as gd from '../c/index.js';
import { checkOptions, type OptionKinds } from './arguments.js';
import { refuse, requireOwnFile } from './corrections/edits.js';
import { GetDataError } from './errors.js';
import type { Samples, SampleType } from './names.js';
import { BLOCK_SAMPLES, type Plan, planFor } from './plan.js';
import { firstSampleOf, type Start } from './reading.js';
import { asTyped, elementsPerSample, sampleCount, typeOfArray } from './sample-arrays.js';
import type { Session } from './session.js';
import type { AnySamples } from './transfer.js';

export type WritableSamples = Samples | readonly number[] | readonly bigint[];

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

function planForWriting(session: Session, field: string): Plan {
  session.requireWritable();
  if (session.disk.hasBacklog) session.onDisk((disk) => disk.settle());
  const plan = planFor(session, field);
  if (plan.writeChecked) return plan;
  if (plan.misplacesWrites) refuse(`GetData writes the wrong samples through an MPLEX whose inputs differ in rate; write the input of ${field} itself`);
  // Creating a file may settle its encoding, which the plan records.
  const created = plan.raws.filter(({ name }) => session.native('gdw_create_missing_file', name));
  if (created.length > 0) session.plans.delete(field);
  for (const { name } of plan.raws) requireOwnFile(session, name);
  return Object.assign(planFor(session, field), { writeChecked: true });
}

/** Text is rewritten whole for each overwrite, and SIE's runs depend on where each write starts. */
function writesInBlocks({ isRaw, raws }: Plan): boolean {
  return isRaw && raws[0].encoding !== gd.GD_TEXT_ENCODED && raws[0].encoding !== gd.GD_SIE_ENCODED;
}

function store(session: Session, plan: Plan, first: number, values: WritableSamples, chosenType?: SampleType): number {
  const samples = asTyped(values, 'the samples') as AnySamples;
  const type = typeOfArray(samples, chosenType, plan.nativeType, 'the samples');
  const count = sampleCount(samples, type, 'the array');
  const block = writesInBlocks(plan) ? Math.min(count, WRITE_BLOCK_SAMPLES) : count;
  const width = elementsPerSample(type);
  const { transfer } = session;

  transfer.reserve(block * gd.GD_SIZE(type));
  try {
    for (let done = 0; done < count; done += block) {
      const length = Math.min(block, count - done);
      transfer.samples(type).set(length === count ? samples : samples.subarray(done * width, (done + length) * width));
      const wrote = session.checkedIfFailed(transfer.write(plan.code, first === AT_END ? AT_END : first + done, length, type));
      if (wrote < length) throw new GetDataError(gd.GD_E_IO, `Only ${done + wrote} of ${count} samples were written to ${plan.name}`);
    }
  } finally {
    if (block > WRITE_BLOCK_SAMPLES) transfer.shrink();
  }
  return count;
}

export function write(session: Session, field: string, samples: WritableSamples, options: WriteOptions): number {
  checkOptions(options, WRITE_KINDS);
  const plan = planForWriting(session, field);
  const fromStart = options.firstFrame === undefined && options.firstSample === undefined;
  const first = fromStart ? session.run((D) => gd.gd_bof(D, plan.name)) : firstSampleOf(plan, options);
  return store(session, plan, first, samples, options.type);
}

export function append(session: Session, field: string, samples: WritableSamples, options: AppendOptions): number {
  checkOptions(options, APPEND_KINDS);
  return store(session, planForWriting(session, field), AT_END, samples, options.type);
}
