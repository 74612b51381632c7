// A clock as a few straight lines, from which a picture can tell the time of any sample.
import { checkOptions, type OptionKinds } from '../../basics/arguments.js';
import type { FrameRange } from '../../samples/finding.js';
import type { Session } from '../../session/session.js';
import { Clock, firstWhere } from './clock.js';
import type { Stretch } from './course.js';
import type { Block } from './scan.js';

/** The options of `timeline`. They choose the part of the clock that the result must cover. */
export interface TimelineOptions extends FrameRange {
  /** The least time. Default: none. */
  from?: number;
  /** The greatest time. Default: none. */
  to?: number;
  /** The error that is allowed, in the clock's units, such as one pixel's worth. Shorter gaps are bridged. Default: 0. */
  tolerance?: number;
}

/** A part of a clock with no dropout, gap or reset. Between two of its points, time is proportional to frames. */
export interface ClockSegment {
  /** Rising frame numbers, with fractions. The last is the end of the segment's last sample. */
  frames: Float64Array;
  /** The time at each. The last is extrapolated by one step. */
  times: Float64Array;
}

export const TIMELINE_KINDS: OptionKinds<TimelineOptions> = {
  from: 'number',
  to: 'number',
  tolerance: 'number',
  firstFrame: 'count',
  lastFrame: 'count',
};

/** A clock that stands still for more than so many of its usual steps has a gap. Less is jitter. */
const GAP_STEPS = 4;

/** One value of the clock, which a coarse clock shows for several samples. */
interface Reading {
  start: number;
  end: number;
  time: number;
}

class SegmentBuilder {
  private readonly segments: ClockSegment[] = [];
  private samples: number[] = [];
  private times: number[] = [];
  private last?: Reading;
  /** The rise that led to the last reading, since a clock may slow down. */
  private lastRise = 0;

  constructor(
    private readonly clock: Clock,
    private readonly tolerance: number,
  ) {}

  add(sample: number, time: number): void {
    const { last, tolerance } = this;
    if (last?.time === time) return void (last.end = sample + 1);
    if (last) {
      const idle = time - this.endOf(last, time);
      const isGap = sample > last.end || idle > GAP_STEPS * Math.max(this.clock.course.resolution, this.lastRise);
      if (isGap && idle >= tolerance) this.endSegment(time);
      else if (time - this.times[this.times.length - 1] > tolerance) this.keep(last.start, last.time);
      this.lastRise = time - last.time;
    }
    if (this.samples.length === 0) this.keep(sample, time);
    this.last = { start: sample, end: sample + 1, time };
  }

  /** Takes a block for a straight line, without reading it. */
  addEnds({ start, end, first, last }: Block): void {
    this.add(start, Number(first));
    if (last === first) return this.add(end - 1, Number(last));
    const reading = this.last as Reading;
    this.keep(reading.start, reading.time);
    this.last = { start: end - 1, end, time: Number(last) };
    this.lastRise = (Number(last) - Number(first)) / (end - 1 - start);
  }

  finish(): ClockSegment[] {
    if (this.last) this.endSegment(Infinity);
    return this.segments;
  }

  private endOf({ start, end, time }: Reading, next: number): number {
    return Math.min(time + this.clock.course.slope * (end - start), next);
  }

  private keep(sample: number, time: number): void {
    if (this.samples.at(-1) === sample) return;
    this.samples.push(sample);
    this.times.push(time);
  }

  private endSegment(next: number): void {
    const last = this.last as Reading;
    this.keep(last.start, last.time);
    this.keep(last.end, this.endOf(last, next));
    const frames = Float64Array.from(this.samples).map((sample) => sample / this.clock.perFrame);
    this.segments.push({ frames, times: Float64Array.from(this.times) });
    [this.samples, this.times] = [[], []];
  }
}

/** How far a block strays from the line between its ends. A dropout strays by its length. */
function unevennessOf(clock: Clock, block: Block): number {
  if (block.unevenness?.end === block.end) return block.unevenness.error;
  const [values, first] = [clock.timesOf(block), Number(block.first)];
  const slope = (Number(block.last) - first) / Math.max(values.length - 1, 1);
  let [error, missing] = [0, 0];
  for (let at = 0; at < values.length; at++) {
    missing = Number.isNaN(values[at]) ? missing + 1 : 0;
    error = Math.max(error, missing > 0 ? missing * slope : Math.abs(values[at] - first - at * slope));
  }
  block.unevenness = { end: block.end, error };
  return error;
}

/** A block strays most if its greatest rises all come first, which is by a quarter of their excess over its length. */
function isStraight(clock: Clock, block: Block, tolerance: number): boolean {
  const { start, end, leastRise = 0, greatestRise = Infinity } = block;
  const isSurelySo = greatestRise < Infinity && ((greatestRise - leastRise) * (end - start)) / 4 < tolerance;
  return isSurelySo || unevennessOf(clock, block) < tolerance;
}

/** Leaves one point beyond each end of the range. */
function trimmed({ frames, times }: ClockSegment, range: Required<TimelineOptions>): ClockSegment[] {
  const start = Math.max(
    firstWhere(times, (time) => time > range.from),
    firstWhere(frames, (frame) => frame > range.firstFrame),
  );
  const end = Math.min(
    firstWhere(times, (time) => time > range.to),
    firstWhere(frames, (frame) => frame >= range.lastFrame + 1),
  );
  const kept = [Math.max(start - 1, 0), end + 1];
  return start < times.length && end > 0 && start <= end
    ? [{ frames: frames.slice(...kept), times: times.slice(...kept) }]
    : [];
}

function segmentsOf(clock: Clock, stretch: Stretch, range: Required<TimelineOptions>): ClockSegment[] {
  const { from, to, tolerance, firstFrame, lastFrame } = range;
  const low = firstWhere(stretch, ({ last, end }) => last >= from && end > firstFrame * clock.perFrame);
  const high = firstWhere(stretch, ({ first, start }) => first > to || start >= (lastFrame + 1) * clock.perFrame);
  const builder = new SegmentBuilder(clock, tolerance);
  // The blocks on either side show how the segments at the ends go on.
  for (let at = Math.max(low - 1, 0); at < Math.min(high + 1, stretch.length); at++) {
    const block = stretch[at];
    const [first, last] = [Number(block.first), Number(block.last)];
    const isFar = last + clock.course.resolution < from || at >= high;
    if (isFar || last - first <= tolerance || isStraight(clock, block, tolerance)) builder.addEnds(block);
    else clock.timesOf(block).forEach((time, row) => Number.isNaN(time) || builder.add(block.start + row, time));
  }
  return builder.finish().flatMap((segment) => trimmed(segment, range));
}

export function timeline(session: Session, field: string, options: TimelineOptions): ClockSegment[] {
  checkOptions(options, TIMELINE_KINDS);
  const { from = -Infinity, to = Infinity, tolerance = 0, firstFrame = 0, lastFrame = Infinity } = options;
  if (Number.isNaN(from) || Number.isNaN(to)) throw new RangeError('from and to must not be NaN');
  if (!(tolerance >= 0)) throw new RangeError(`tolerance must be from 0 up, not ${tolerance}`);
  const clock = new Clock(session, field);
  const range = { from, to, tolerance, firstFrame, lastFrame };
  return clock.course.stretches.flatMap((stretch) => segmentsOf(clock, stretch, range));
}
