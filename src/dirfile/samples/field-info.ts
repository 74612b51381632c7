import { nameOf, SAMPLE_TYPES, type SampleType } from '../basics/names.js';
import { startOf } from '../session/extents.js';
import type { Session } from '../session/session.js';

/** A vector field's type, rate and extent, as `info` gives them. */
export interface FieldInfo {
  /** The type that `read` gives by default; `'string'` for a SINDIR. */
  nativeType: SampleType | 'string';
  /** The field's rate: how many samples it has in each frame. */
  samplesPerFrame: number;
  /** The first sample that holds data. Earlier ones read as 0 or NaN. */
  firstSample: number;
  /** The sample after the last. */
  endSample: number;
}

export function fieldInfo(session: Session, field: string): FieldInfo {
  const plan = session.plans.of(field);
  return {
    nativeType: nameOf(SAMPLE_TYPES, plan.nativeType) ?? 'string',
    samplesPerFrame: plan.perFrame,
    firstSample: startOf(session, plan),
    endSample: session.endOf(plan),
  };
}
