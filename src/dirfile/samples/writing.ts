import * as gd from '../../c/index.js';
import { checkOptions, type OptionKinds } from '../basics/arguments.js';
import type { SampleType } from '../basics/names.js';
import type { WritePlan } from '../session/plans.js';
import { withRecovery } from '../session/recovering.js';
import type { Session } from '../session/session.js';
import { AT_END, type SampleInput, typedSamples } from '../session/writing-blocks.js';
import { writeExactly } from './exact.js';
import { firstSampleOf, type Start } from './reading.js';

/** The options of `append`. */
export interface AppendOptions {
  /** What the array holds. Needed only to write real floats to a complex field, or complex ones to a real field. */
  type?: SampleType;
}

/** The options of `write`. */
export interface WriteOptions extends AppendOptions, Start {}

const APPEND_KINDS: OptionKinds<AppendOptions> = { type: 'any' };
const WRITE_KINDS: OptionKinds<WriteOptions> = { ...APPEND_KINDS, firstFrame: 'count', firstSample: 'count' };

function storeValues(session: Session, plan: WritePlan, first: number, values: SampleInput, type?: SampleType): number {
  const given = typedSamples(plan, values, type);
  if (session.settings.exact) writeExactly(session, plan, first, given);
  else session.write(plan, first, given);
  return given.count;
}

export function write(session: Session, field: string, samples: SampleInput, options: WriteOptions): number {
  checkOptions(options, WRITE_KINDS);
  const plan = withRecovery(session, () => session.planWrite(field));
  const fromStart = options.firstFrame === undefined && options.firstSample === undefined;
  const first = fromStart ? session.run((D) => gd.gd_bof(D, plan.name)) : firstSampleOf(plan, options);
  return storeValues(session, plan, first, samples, options.type);
}

export function append(session: Session, field: string, samples: SampleInput, options: AppendOptions): number {
  checkOptions(options, APPEND_KINDS);
  return storeValues(
    session,
    withRecovery(session, () => session.planWrite(field)),
    AT_END,
    samples,
    options.type,
  );
}
