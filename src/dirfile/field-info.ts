import * as gd from '../c/index.js';
import { checkOptions } from './arguments.js';
import { nameOf, SAMPLE_TYPES, type SampleType } from './names.js';
import { planFor } from './plan.js';
import { endOf } from './reading.js';
import type { Session } from './session.js';

export interface FieldInfo {
  /** The type that `read` gives by default; `'string'` for a SINDIR. */
  nativeType: SampleType | 'string';
  samplesPerFrame: number;
  /** The first sample that holds data. Earlier ones read as 0 or NaN. */
  firstSample: number;
  /** The sample after the last. */
  endSample: number;
}

export interface FrameRange {
  firstFrame?: number;
  lastFrame?: number;
}

export function fieldInfo(session: Session, field: string): FieldInfo {
  const plan = planFor(session, field);
  return {
    nativeType: nameOf(SAMPLE_TYPES, plan.nativeType) ?? 'string',
    samplesPerFrame: plan.perFrame,
    firstSample: session.run((D) => gd.gd_bof(D, plan.name)),
    endSample: endOf(session, plan),
  };
}

export function findFrame(session: Session, field: string, value: number, range: FrameRange): number {
  checkOptions(range, { firstFrame: 'count', lastFrame: 'count' });
  if (Number.isNaN(value)) throw new RangeError('the value to find is NaN');
  planFor(session, field);
  return session.run((D) => gd.gd_framenum_subset(D, field, value, range.firstFrame ?? 0, range.lastFrame ?? 0));
}
