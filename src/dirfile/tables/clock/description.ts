import type { Session } from '../../session/session.js';
import { Clock } from './clock.js';

/** The part of a clock from one reset to the next, without the dropouts at its ends. */
export interface ClockStretch {
  /** The frame of its first sample. */
  firstFrame: number;
  /** The number of frames up to and including that of its last sample. */
  frames: number;
  /** Its first value. It is a bigint if the field has 64-bit integers. */
  first: number | bigint;
  /** Its last value. */
  last: number | bigint;
}

/** What `describeClock` finds. */
export interface ClockDescription {
  /** One stretch, and one more for each reset. None, if the clock has nothing but dropouts. */
  stretches: ClockStretch[];
  /** The usual rise from one sample to the next; 0 if it is not known. */
  step: number;
  /** The usual rise when it does rise. It is above `step` in a coarse clock, which shows one value several times. */
  resolution: number;
  /** The rise in one second, by the field's `units`: 1, 1e3, 1e6 or 1e9. */
  perSecond: number;
}

export function describeClock(session: Session, field: string): ClockDescription {
  const { course, perFrame, perSecond } = new Clock(session, field);
  const stretches = course.stretches.map((blocks) => {
    const [{ start, first }, { end, last }] = [blocks[0], blocks[blocks.length - 1]];
    const firstFrame = Math.floor(start / perFrame);
    return { firstFrame, frames: Math.ceil(end / perFrame) - firstFrame, first, last };
  });
  return { stretches, step: course.slope, resolution: course.resolution, perSecond };
}
