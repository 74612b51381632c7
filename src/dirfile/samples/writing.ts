import * as gd from '../../c/index.js';
import { checkOptions, type OptionKinds } from '../basics/arguments.js';
import type { SampleType, WritableSamples } from '../basics/names.js';
import { Opening } from '../session/opening.js';
import { writeExactly } from './exact.js';
import { foldInputs, HeldSamples } from './held.js';
import type { Plan } from './plan.js';
import { AT_END, type Given, givenFor, put } from './putting.js';
import { firstSampleOf, type Start } from './reading.js';
import { planForWriting } from './writable.js';

export interface AppendOptions {
  /** What the array holds. Needed only to write real floats to a complex field, or complex ones to a real field. */
  type?: SampleType;
}

export interface WriteOptions extends AppendOptions, Start {}

const APPEND_KINDS: OptionKinds<AppendOptions> = { type: 'any' };
const WRITE_KINDS: OptionKinds<WriteOptions> = { ...APPEND_KINDS, firstFrame: 'count', firstSample: 'count' };

export function store(opening: Opening, plan: Plan, first: number, given: Given): void {
  if (plan.compressed) HeldSamples.of(opening).write(plan, first, given);
  else put(opening, plan, first, given);
}

function storeValues(
  opening: Opening,
  plan: Plan,
  first: number,
  values: WritableSamples | number | bigint,
  type?: SampleType,
): number {
  const given = givenFor(plan, values, type);
  if (!opening.settings.exact) store(opening, plan, first, given);
  else {
    // Earlier samples are not to be checked with these.
    if (!plan.isRaw) foldInputs(opening, plan);
    writeExactly(opening, plan, given, (checked) => store(opening, plan, first, checked));
  }
  return given.count;
}

export function write(
  opening: Opening,
  field: string,
  samples: WritableSamples | number | bigint,
  options: WriteOptions,
): number {
  checkOptions(options, WRITE_KINDS);
  const plan = planForWriting(opening, field);
  const fromStart = options.firstFrame === undefined && options.firstSample === undefined;
  const first = fromStart ? opening.run((D) => gd.gd_bof(D, plan.name)) : firstSampleOf(plan, options);
  return storeValues(opening, plan, first, samples, options.type);
}

export function append(
  opening: Opening,
  field: string,
  samples: WritableSamples | number | bigint,
  options: AppendOptions,
): number {
  checkOptions(options, APPEND_KINDS);
  return storeValues(opening, planForWriting(opening, field), AT_END, samples, options.type);
}
