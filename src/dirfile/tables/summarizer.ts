// Finds the least, greatest or mean of stretches of a field. The samples stay in WebAssembly memory, where vector
// instructions go through them.
import * as gd from '../../c/index.js';
import type { NumericType } from '../../c/types.js';
import { BLOCK_SAMPLES, SUMMARY_BYTES } from '../handle/transfer.js';
import type { FieldPlan } from '../session/plans.js';
import type { Session } from '../session/session.js';
import { shrunk } from './resampling.js';

/** An unencoded file is read in blocks that just fit the processor's cache. */
const FILE_BLOCK_BYTES = 1 << 18;

export type Summary = 'min' | 'max' | 'mean';

export const isSummary = (resample: string): resample is Summary =>
  resample === 'min' || resample === 'max' || resample === 'mean';

/** It uses the session's transfer buffer, so nothing else may be read in between. */
export class Summarizer {
  /** The results of the last `summarize`. Each is NaN if no sample was a number. */
  least = NaN;
  greatest = NaN;
  mean = NaN;
  /** The samples that are in the buffer. */
  private first = 0;
  private end = 0;
  private readonly type: NumericType;
  private readonly blockSamples: number;
  private readonly summary = new Float64Array(SUMMARY_BYTES / 8);

  constructor(
    private readonly session: Session,
    private readonly plan: FieldPlan,
    /** No sample from here on is wanted. */
    private readonly limit: number,
  ) {
    // A double is what a 64-bit integer becomes in the result anyway.
    this.type = gd.GD_SIZE(plan.nativeType) === 8 ? gd.GD_FLOAT64 : (plan.nativeType as NumericType);
    const isAsStored = plan.isArray && this.type === plan.nativeType;
    this.blockSamples = isAsStored ? FILE_BLOCK_BYTES / gd.GD_SIZE(this.type) : BLOCK_SAMPLES;
  }

  /** Sets `mean`, or else `least` and `greatest`, from the samples from one number up to another. */
  summarize(from: number, to: number, wantsMean: boolean): void {
    const { summary, type } = this;
    summary[0] = Infinity;
    summary[1] = -Infinity;
    summary[2] = summary[3] = 0;
    for (let sample = from; sample < to; sample = this.end) {
      // An MPLEX repeats its last value. Skipping samples would make it search back for that.
      while (this.plan.isMultiplexed && this.end > 0 && this.end < sample) this.load(this.end);
      if (sample < this.first || sample >= this.end) this.load(sample);
      this.session.transfer.summarize(sample - this.first, Math.min(to, this.end) - sample, type, wantsMean, summary);
    }
    const hasNumber = summary[0] <= summary[1];
    this.least = hasNumber ? summary[0] : NaN;
    this.greatest = hasNumber ? summary[1] : NaN;
    this.mean = summary[2] / summary[3];
  }

  /** A row's value from the samples from `from` up to `to`, or if there are none, that of `sample`. */
  rowValue(how: Summary, sample: number, from: number, to: number): number {
    const isMean = how === 'mean' && from < to;
    if (from < to) this.summarize(from, to, isMean);
    else this.summarize(sample, sample + 1, false);
    if (isMean) return this.mean;
    return how === 'max' ? this.greatest : this.least;
  }

  private load(first: number): void {
    const { session, plan, type } = this;
    const count = Math.min(this.blockSamples, this.limit - first);
    const got = session.reading(plan.code, (ready) => session.readIntoTransfer(ready, first, count, type));
    if (got === 0) throw shrunk(plan);
    [this.first, this.end] = [first, first + got];
  }
}
