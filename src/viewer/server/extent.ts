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
    return { stretches, perSecond, frameLength, units };
  } catch (error) {
    return problemOf(error);
  }
}

/** A live field may trail the reference field by a few frames, and so may one that is shifted by a PHASE. */
const TRAILING_FRAMES = 10;

/** The frame at which a field ends, if it has stopped well before the dirfile's end. */
export function earlyEnd(endSample: number, samplesPerFrame: number, frames: number): number | undefined {
  const end = Math.floor(endSample / samplesPerFrame);
  return endSample > 0 && end + TRAILING_FRAMES < frames ? end : undefined;
}
