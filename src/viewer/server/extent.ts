// The frames and the times that one dirfile covers.
import type { Dirfile } from '../../promises/index.js';
import type { Rise } from '../common/clocks.js';
import { problemOf, stampOrNothing } from './field-reader.js';

/** The part of a clock from one reset to the next. Its times are in seconds. */
export interface Stretch extends Rise {
  firstFrame: number;
  lastFrame: number;
}

export interface FrameExtent {
  firstFrame: number;
  endFrame: number;
  /** When the reference field's file was last written. */
  writtenAt?: number;
  /** Why the frames cannot be counted. */
  problem?: string;
}

export interface ClockExtent {
  stretches: Stretch[];
  perSecond: number;
  frameLength: number;
  units?: string;
}

/** A field that goes back more often than this is of no use as an axis. */
const MOST_STRETCHES = 1000;
/** How far back the end of a clock is looked at, and how many frames a jump must skip to be doubted. */
const [END_FRAMES, LONG_JUMP] = [256, 1000];

export async function frameExtentOf(dirfile: Dirfile): Promise<FrameExtent> {
  const { reference } = dirfile;
  if (reference === null) return { firstFrame: 0, endFrame: 0 };
  try {
    const [{ firstSample, samplesPerFrame }, endFrame, file] = await Promise.all([
      dirfile.info(reference),
      dirfile.frameCount(),
      dirfile.fileOf(reference),
    ]);
    const firstFrame = Math.min(Math.floor(firstSample / samplesPerFrame), endFrame);
    return { firstFrame, endFrame, writtenAt: stampOrNothing(file)?.status.mtimeMs };
  } catch (error) {
    return { firstFrame: 0, endFrame: 0, problem: `The frames cannot be counted. ${problemOf(error)}` };
  }
}

/** A string says why the field cannot be an axis. */
export async function clockExtentOf(dirfile: Dirfile, clock: string): Promise<ClockExtent | string> {
  try {
    const [{ stretches: found, step, perSecond }, { samplesPerFrame = 1, units }] = await Promise.all([
      dirfile.describeClock(clock),
      dirfile.describeField(clock, { endFrame: 0 }),
    ]);
    if (found.length === 0) return `The clock ${clock} shows no time`;
    if (found.length > MOST_STRETCHES) return `${clock} goes back ${found.length - 1} times, and so is no clock`;
    const frameLength = (step * samplesPerFrame || perSecond) / perSecond;
    const stretches = found.map(({ firstFrame, frames, first, last }) => ({
      firstFrame,
      lastFrame: firstFrame + frames - 1,
      first: Number(first) / perSecond,
      last: (Number(last) + step) / perSecond,
    }));

    // A wrong value in the newest sample looks like a gap until the next one comes. It must not take the view with it.
    const end = stretches[stretches.length - 1];
    const firstFrame = Math.max(end.lastFrame - END_FRAMES, end.firstFrame);
    const tolerance = LONG_JUMP * frameLength * perSecond;
    const [before, newest] = (await dirfile.timeline(clock, { firstFrame, tolerance })).slice(-2);
    const isDoubtful = newest && newest.times[newest.times.length - 2] === newest.times[0];
    if (isDoubtful) end.last = before.times[before.times.length - 1] / perSecond;
    return { stretches, perSecond, frameLength, units };
  } catch (error) {
    return problemOf(error);
  }
}
