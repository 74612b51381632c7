import * as gd from '../../c/index.js';
import { nameOf, SAMPLE_TYPES, type SampleType } from '../basics/names.js';
import { Opening } from '../session/opening.js';
import { planAfresh, planFor } from './plan.js';
import { endOf, startOf } from './reading.js';

export interface FieldInfo {
  /** The type that `read` gives by default; `'string'` for a SINDIR. */
  nativeType: SampleType | 'string';
  samplesPerFrame: number;
  /** The first sample that holds data. Earlier ones read as 0 or NaN. */
  firstSample: number;
  /** The sample after the last. */
  endSample: number;
}

export function fieldInfo(opening: Opening, field: string): FieldInfo {
  const plan = planFor(opening, field);
  return {
    nativeType: nameOf(SAMPLE_TYPES, plan.nativeType) ?? 'string',
    samplesPerFrame: plan.perFrame,
    firstSample: startOf(opening, plan),
    endSample: endOf(opening, plan),
  };
}

export function frameCount(opening: Opening): number {
  try {
    return opening.countFrames();
  } catch (error) {
    // Planning may know better what is wrong with the reference field's file.
    const reference = gd.gd_reference(opening.handle, null);
    if (reference !== null) planAfresh(opening, reference);
    throw error;
  }
}
