// Makes one row's value from a field's samples, which are read a window at a time.
import * as gd from '../../c/index.js';
import { ARRAY_TYPES, type NumericType } from '../../c/types.js';
import { GetDataError } from '../basics/errors.js';
import type { AnySamples } from '../handle/transfer.js';
import { read } from '../samples/reading.js';
import type { FieldPlan } from '../session/plans.js';
import type { Session } from '../session/session.js';

/** Rows further apart than this many samples are read one by one. */
export const SPARSE = 4096;

/** The samples of a field that were read last. */
export class SampleWindow {
  first = 0;
  end = 0;
  readonly values: AnySamples;

  constructor(
    private readonly session: Session,
    private readonly plan: FieldPlan,
    type: NumericType,
    size: number,
    /** No sample from here on is wanted. */
    private readonly limit: number,
  ) {
    this.values = new ARRAY_TYPES[type](size) as AnySamples;
  }

  /** Brings a sample in, unless the field ends before it. */
  reach(sample: number): boolean {
    // An MPLEX repeats its last value. Skipping samples would make it search back for that.
    while (this.plan.isMultiplexed && this.end > 0 && this.end < sample && this.load(this.end));
    return (sample >= this.first && sample < this.end) || this.load(sample);
  }

  at(sample: number): number {
    if ((sample < this.first || sample >= this.end) && !this.reach(sample)) throw shrunk(this.plan);
    return this.values[sample - this.first];
  }

  private load(firstSample: number): boolean {
    const samples = Math.min(this.values.length, this.limit - firstSample);
    const { length } = read(this.session, this.plan.code, { firstSample, samples, into: this.values });
    [this.first, this.end] = [firstSample, firstSample + length];
    return length > 0;
  }
}

export const shrunk = ({ code }: FieldPlan): GetDataError =>
  new GetDataError(gd.GD_E_IO, `The field ${code} became shorter while it was read`);

export function interpolate(window: SampleWindow, sample: number, share: number): number {
  const left = window.at(sample);
  if (share === 0) return left;
  if (!window.reach(sample + 1)) return left;
  const right = window.at(sample + 1);
  // The difference may overflow, or be that of two infinities.
  return Number.isFinite(right - left) ? left + (right - left) * share : left * (1 - share) + right * share;
}

/** The bits that are set in any of the samples. It is a bigint if they are. */
export function bitwiseOr(window: SampleWindow, from: number, to: number): number {
  let bits = window.at(from);
  for (let sample = from + 1; sample < to; sample++) bits |= window.at(sample);
  return bits;
}
