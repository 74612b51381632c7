// Reads a clock once, and sums it up as runs: stretches in which it rises evenly. course.ts decides which are dropouts.
import * as gd from '../../../c/index.js';
import { GetDataError } from '../../basics/errors.js';
import type { Magnitude } from '../../samples/finding.js';

/** Consecutive samples that never fall, once NaN is left out, and also zeros unless `first` is one. */
export interface Block {
  start: number;
  /** The sample after the last. */
  end: number;
  first: Magnitude;
  last: Magnitude;
  /** The least and the greatest rise within it, which limit how far it can stray from a straight line. */
  leastRise?: number;
  greatestRise?: number;
  /** Kept by timeline.ts: how far the samples up to `end` stray from a straight line. */
  unevenness?: { end: number; error: number };
}

/** Samples that neither fall nor jump. It is cut into blocks, so that finding a value in it takes one short read. */
export interface Run extends Block {
  blocks: Block[];
  /** How many of its samples are above the one before. A stuck or random value has none, and a running clock many. */
  rises: number;
  /** The usual size of a rise here. */
  step: number;
  /** The zeros between the run before and this one. */
  zerosBefore?: Block;
}

const BLOCK_LENGTH = 4096;
/** A rise of more than so many usual steps is a jump. A spike of two steps is the least that makes a clock fall. */
const JUMP = 2.5;
const STEPS_KEPT = 256;
/** An uneven clock jumps all the time. Beyond this many runs, ever larger jumps pass, so that memory stays small. */
const MANY_RUNS = 1 << 16;
const MOST_FALLS = 1 << 18;

/** to - from. Bigints are subtracted first, since a double cannot tell nanoseconds apart. */
export function elapsed(from: Magnitude, to: Magnitude): number {
  if (typeof from === 'number' && typeof to === 'number') return to - from;
  if (typeof from === 'bigint' && typeof to === 'bigint') return Number(to - from);
  const [whole, other] = (typeof from === 'bigint' ? [from, to] : [to, from]) as [bigint, number];
  const apart = Number.isFinite(other) ? Number(BigInt(Math.trunc(other)) - whole) + (other % 1) : other;
  return typeof from === 'bigint' ? apart : -apart;
}

/** Whether a sample is neither zero, NaN nor infinite. */
export const isReading = (value: Magnitude): boolean => !!value && value !== Infinity && value !== -Infinity;

export class ClockScan {
  readonly runs: Run[] = [];
  /** The zeros after the last run. */
  zerosAfter?: Block;
  falls = 0;
  rises = 0;
  private jumps = 0;
  private steps: number[] = [];
  /** The first value after a fall gets a run to itself, so that it can be a dropout alone. */
  private hasJustFallen = false;

  constructor(
    private readonly field: string,
    /** The sample after the last that has been added. */
    public end: number,
  ) {}

  add(values: ArrayLike<Magnitude>): void {
    const step = this.usualStep(values);
    for (let at = 0; at < values.length; at++) {
      at = this.addEven(values, at, step);
      if (at === values.length) break;
      const [sample, value] = [this.end + at, values[at]];
      if (isReading(value)) this.addReading(sample, value, step);
      else if (Number(value) === 0)
        (this.zerosAfter ??= { start: sample, end: 0, first: value, last: value }).end = sample + 1;
    }
    this.end += values.length;
  }

  /** The lower quartile of recent rises, which holds even where most samples are rubbish. */
  private usualStep(values: ArrayLike<Magnitude>): number {
    const found: number[] = [];
    let before = this.runs.at(-1)?.last;
    const stride = Math.max(Math.floor(values.length / STEPS_KEPT), 1);
    for (let at = 0; at < values.length; at++) {
      const value = values[at];
      if (!isReading(value)) continue;
      const hasRisen = before !== undefined && value > before;
      if (hasRisen) found.push(elapsed(before as Magnitude, value));
      before = value;
      if (hasRisen && stride > 1) [at, before] = [at + stride - 1, undefined];
    }
    this.steps = [...this.steps, ...found].slice(-STEPS_KEPT);
    return this.steps.toSorted((one, other) => one - other)[(this.steps.length - 1) >> 2] ?? 0;
  }

  private largestRise(step: number): number {
    return JUMP * step * 2 ** Math.max((4 * this.jumps) / MANY_RUNS - 4, 0);
  }

  /** The quick way through positive samples that carry on the last block. Returns the index of the first that does not. */
  private addEven(values: ArrayLike<Magnitude>, from: number, step: number): number {
    const run = this.runs.at(-1);
    if (!run || run.end !== this.end + from || run.last < 0 || this.hasJustFallen) return from;
    const block = run.blocks[run.blocks.length - 1];
    const [limit, largest] = [Math.min(values.length, block.start + BLOCK_LENGTH - this.end), this.largestRise(step)];
    let [at, last, rises] = [from, run.last as number, 0];
    let { leastRise = Infinity, greatestRise = 0 } = block;
    for (; at < limit; at++) {
      const rise = Number((values[at] as number) - last);
      if (!(rise >= 0 && rise <= largest)) break;
      if (rise > 0) rises++;
      if (rise < leastRise) leastRise = rise;
      if (rise > greatestRise) greatestRise = rise;
      last = values[at] as number;
    }
    run.end = block.end = this.end + at;
    run.last = block.last = last;
    Object.assign(block, { leastRise, greatestRise });
    run.rises += rises;
    this.rises += rises;
    return at;
  }

  private addReading(sample: number, value: Magnitude, step: number): void {
    const run = this.runs.at(-1);
    const rise = run ? elapsed(run.last, value) : NaN;
    const block = { start: sample, end: sample + 1, first: value, last: value };
    if (rise > 0) this.rises++;
    if (rise < 0 && ++this.falls > MOST_FALLS)
      throw new GetDataError(gd.GD_E_DOMAIN, `Improper domain: ${this.field} falls too often to be a clock`);
    const isJump = run !== undefined && rise > this.largestRise(step) * (sample + 1 - run.end);
    if (isJump) this.jumps++;

    if (!run || rise < 0 || isJump || (rise > 0 && this.hasJustFallen) || (run.last < 0 && value > 0)) {
      this.runs.push({ ...block, blocks: [block], rises: 0, step, zerosBefore: this.zerosAfter });
      this.hasJustFallen = rise < 0;
    } else {
      const last = run.blocks[run.blocks.length - 1];
      if (sample - last.start >= BLOCK_LENGTH) run.blocks.push(block);
      // This sample may follow a dropout, so the rises no longer say how even the block is.
      else [last.end, last.last, last.greatestRise] = [sample + 1, value, Infinity];
      [run.end, run.last] = [sample + 1, value];
      if (rise > 0) run.rises++;
    }
    this.zerosAfter = undefined;
  }
}
