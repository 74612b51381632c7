// Where in the dirfile a clock shows given times.
import type { FrameRange, Magnitude } from '../../samples/finding.js';
import { type Clock, firstWhere, type Tick } from './clock.js';
import type { Stretch } from './course.js';
import { type Block, elapsed } from './scan.js';

export interface Places {
  /** For each time, a sample number of the clock with a fraction; NaN if the clock never shows it. */
  samples: Float64Array;
  /** How far each may be off because the times are rounded. */
  errors: Float64Array;
}

const BLOCKS_KEPT = 4;

class Finder {
  private readonly recent = new Map<Block, Tick[]>();

  constructor(private readonly clock: Clock) {}

  /** A coarse clock shows one value for several samples. That value is the time of the first of them. */
  place(stretch: Stretch, time: Magnitude): [sample: number, error: number] {
    const [after, before] = this.around(stretch, time);
    const from = before && this.around(stretch, before.value)[0];
    if (!from || after.value <= time) return [after.sample, 0];
    const samplesPerUnit = (after.sample - from.sample) / elapsed(from.value, after.value);
    const error = typeof time === 'bigint' ? 0 : Math.abs(time) * this.clock.precision * samplesPerUnit;
    return [from.sample + elapsed(from.value, time) * samplesPerUnit, error];
  }

  /** The first sample that is at least `time`, and the one before. */
  private around(stretch: Stretch, time: Magnitude): [Tick, Tick | undefined] {
    const index = firstWhere(stretch, ({ last }) => last >= time);
    const ticks = this.ticksOf(stretch[index]);
    const at = firstWhere(ticks, ({ value }) => value >= time);
    const earlier = stretch[index - 1];
    return [ticks[at], ticks[at - 1] ?? (earlier && { sample: earlier.end - 1, value: earlier.last })];
  }

  private ticksOf(block: Block): Tick[] {
    const known = this.recent.get(block);
    if (known) return known;
    if (this.recent.size >= BLOCKS_KEPT) this.recent.delete(this.recent.keys().next().value as Block);
    const ticks = this.clock.ticksOf(block);
    this.recent.set(block, ticks);
    return ticks;
  }
}

/** `order` lists the indices of the times to find, by rising time, so that each block is read once. */
export function placesOf(
  clock: Clock,
  times: readonly Magnitude[],
  order: readonly number[],
  range: FrameRange,
): Places {
  const { firstFrame = 0, lastFrame = Infinity } = range;
  const [start, end] = [firstFrame * clock.perFrame, (lastFrame + 1) * clock.perFrame];
  const [samples, errors] = [new Float64Array(times.length).fill(NaN), new Float64Array(times.length)];
  const finder = new Finder(clock);
  for (const stretch of clock.course.stretches) {
    const from = firstWhere(order, (row) => times[row] >= stretch[0].first);
    const to = firstWhere(order, (row) => times[row] > stretch[stretch.length - 1].last);
    for (const row of order.slice(from, to)) {
      const [sample, error] = finder.place(stretch, times[row]);
      if (sample < start || sample >= end) continue;
      if (!Number.isNaN(samples[row])) {
        const advice = 'Choose one side of the reset with at.firstFrame or at.lastFrame.';
        throw clock.ambiguity(`the time ${times[row]}`, [samples[row], sample], stretch[0].start, advice);
      }
      [samples[row], errors[row]] = [sample, error];
    }
  }
  return { samples, errors };
}
