// Which frames a table or a copy covers.
import { checkOptions, type OptionKinds, requireString } from '../basics/arguments.js';
import type { FrameRange, Magnitude } from '../samples/finding.js';
import type { Session } from '../session/session.js';
import { Clock, firstWhere, requireTime, type Tick } from './clock/clock.js';
import type { Stretch } from './clock/course.js';

/**
 * Selects the whole frames from the first to the last whose first sample of a clock is at least `from` and less than
 * `to`, dropouts aside. `firstFrame` and `lastFrame` narrow the search, as to one side of a reset.
 */
export interface Between extends FrameRange {
  /** The clock: a field that rises, such as a time. It may have dropouts and resets. */
  field: string;
  /** The least value. A `Date` counts from 1970, in seconds or in the field's `units`: ms, us or ns. Default: none. */
  from?: number | bigint | Date;
  /** The value at which to stop. Default: none. */
  to?: number | bigint | Date;
}

/** Which frames a table or a copy covers. */
export interface SpanOptions {
  /** The first frame. Default: 0. */
  firstFrame?: number;
  /** How many frames. Default: all the rest. */
  frames?: number;
  /** Selects the frames by a clock, instead of by `firstFrame` and `frames`. */
  between?: Between;
}

/** Consecutive frames. */
export type Span = {
  /** The number of the first. */
  firstFrame: number;
  /** How many there are. */
  frames: number;
};

export const SPAN_KINDS: OptionKinds<SpanOptions> = { firstFrame: 'count', frames: 'count', between: 'any' };

/** The values that are wanted, and the samples to look among. Neither includes its end. */
interface Wanted {
  from: Magnitude;
  to: Magnitude;
  start: number;
  end: number;
}

/** The first and last frame of a stretch that are in range. */
interface Meeting {
  stretch: Stretch;
  first: Tick;
  last: Tick;
}

export function checkBetween(between: Between): void {
  checkOptions(between, { field: 'any', from: 'any', to: 'any', firstFrame: 'count', lastFrame: 'count' });
  requireString(between.field, 'between.field');
  for (const bound of ['from', 'to'] as const) {
    const time = between[bound];
    if (time === undefined) continue;
    requireTime(time, `between.${bound}`);
    if (Number.isNaN(Number(time)))
      throw new RangeError(`between.${bound} is ${typeof time === 'number' ? 'NaN' : 'an invalid Date'}`);
  }
}

function meetingWith(clock: Clock, stretch: Stretch, { from, to, start, end }: Wanted): Meeting | undefined {
  const low = firstWhere(stretch, (block) => block.last >= from && block.end > start);
  const high = firstWhere(stretch, (block) => block.first >= to || block.start >= end);
  const isWanted = ({ sample, value }: Tick): boolean =>
    sample % clock.perFrame === 0 && value >= from && value < to && sample >= start && sample < end;
  let [first, last]: (Tick | undefined)[] = [];
  for (let at = low; at < high && !first; at++) first = clock.ticksOf(stretch[at]).find(isWanted);
  for (let at = high - 1; first && at >= low && !last; at--) last = clock.ticksOf(stretch[at]).findLast(isWanted);
  return first && last && { stretch, first, last };
}

/**
 * Whether a clock only steps back within the range, as when it is corrected. It then enters the range once and leaves it
 * once, so there is no doubt about the frames.
 */
function stepsBackWithin(before: Stretch, after: Stretch, first: Tick, last: Tick): boolean {
  return after[0].first > first.value && before[before.length - 1].last < last.value;
}

export function spanBetween(session: Session, between: Between): Span {
  checkBetween(between);
  const { field, from = -Infinity, to = Infinity, firstFrame = 0, lastFrame = Infinity } = between;
  const clock = new Clock(session, field, true);
  const { perFrame, course } = clock;
  const wanted = {
    from: clock.valueOf(from),
    to: clock.valueOf(to),
    start: firstFrame * perFrame,
    end: Math.min(lastFrame + 1, clock.endFrame) * perFrame,
  };
  const hasPassed = (course.stretches.at(-1)?.at(-1)?.last ?? -Infinity) >= wanted.to;
  if (clock.damage && !hasPassed && lastFrame >= clock.endFrame) throw clock.damage;
  const meetings = course.stretches.flatMap((stretch) => meetingWith(clock, stretch, wanted) ?? []);
  if (meetings.length === 0) return { firstFrame: placeOfEmpty(clock, wanted), frames: 0 };

  const [{ first }, { last }] = [meetings[0], meetings[meetings.length - 1]];
  if (meetings.length > 1 && (from !== -Infinity || to !== Infinity)) {
    const crossed = course.stretches.filter(
      (stretch) => stretch[0].start > first.sample && stretch[0].start <= last.sample,
    );
    const reset = crossed.find(
      (after, at) => !stepsBackWithin(crossed[at - 1] ?? meetings[0].stretch, after, first, last),
    );
    if (reset) {
      const again = meetings.find((meeting) => meeting.first.sample >= reset[0].start) as Meeting;
      const advice =
        'Choose by frame numbers, or take one side of the reset with between.firstFrame or between.lastFrame.';
      throw clock.ambiguity('the range', [first.sample, again.first.sample], reset[0].start, advice);
    }
  }
  return { firstFrame: first.sample / perFrame, frames: (last.sample - first.sample) / perFrame + 1 };
}

/** An empty range lies where the clock, since its last reset, reaches `from` or ends. */
function placeOfEmpty(clock: Clock, { from }: Wanted): number {
  const stretch = clock.course.stretches.at(-1);
  if (!stretch) return clock.firstFrame;
  const block = stretch.find(({ last }) => last >= from);
  const reached = block && clock.ticksOf(block).find(({ value }) => value >= from);
  return Math.ceil((reached?.sample ?? stretch[stretch.length - 1].end) / clock.perFrame);
}

/** `frames` is Infinity where the options set no end. */
export function spanOf(session: Session, { firstFrame, frames, between }: SpanOptions): Span {
  if (between === undefined) return { firstFrame: firstFrame ?? 0, frames: frames ?? Infinity };
  if (firstFrame !== undefined || frames !== undefined)
    throw new TypeError('between cannot go with firstFrame or frames');
  return spanBetween(session, between);
}
