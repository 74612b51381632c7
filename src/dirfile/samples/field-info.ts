import * as gd from '../../c/index.js';
import { checkOptions } from '../basics/arguments.js';
import { nameOf, SAMPLE_TYPES, type SampleType } from '../basics/names.js';
import { Opening } from '../session/opening.js';
import { planFor } from './plan.js';
import { endOf } from './reading.js';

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

export function fieldInfo(opening: Opening, field: string): FieldInfo {
  const plan = planFor(opening, field);
  return {
    nativeType: nameOf(SAMPLE_TYPES, plan.nativeType) ?? 'string',
    samplesPerFrame: plan.perFrame,
    firstSample: opening.run((D) => gd.gd_bof(D, plan.name)),
    endSample: endOf(opening, plan),
  };
}

export function findFrame(opening: Opening, field: string, value: number, range: FrameRange): number {
  checkOptions(range, { firstFrame: 'count', lastFrame: 'count' });
  if (Number.isNaN(value)) throw new RangeError('the value to find is NaN');
  planFor(opening, field);
  return opening.run((D) => gd.gd_framenum_subset(D, field, value, range.firstFrame ?? 0, range.lastFrame ?? 0));
}
