// A field as a clock: scanned once for each session, and then only as far as it has grown.
import { types } from 'node:util';
import * as gd from '../../../c/index.js';
import { describe } from '../../../c/marshal/parameters.js';
import { isSameFile, type Stamp } from '../../../host/stamp.js';
import { requireString } from '../../basics/arguments.js';
import { GetDataError } from '../../basics/errors.js';
import { metafieldText } from '../../format/scalars.js';
import type { Magnitude } from '../../samples/finding.js';
import { chunks, read } from '../../samples/reading.js';
import { hasSoundStart } from '../../samples/sound-start.js';
import { stampOfFile } from '../../session/data-files.js';
import { startOf } from '../../session/extents.js';
import type { FieldPlan } from '../../session/plans.js';
import type { Session } from '../../session/session.js';
import { type Course, courseOf } from './course.js';
import { type Block, ClockScan, isReading } from './scan.js';
import { ticksPerSecond, timeOfNanoseconds } from './units.js';

/** A value of a clock, or a date. */
export type Time = number | bigint | Date;

/** A sound sample of a clock. */
export interface Tick {
  sample: number;
  value: Magnitude;
}

/** So many of the last samples are read again, to make sure that a file has only grown. */
const TAIL = 16;
/** A shorter scan has seen too few steps to know the usual one, and is cheap to repeat. */
const SHORT_SCAN = 64;

class KeptScan extends ClockScan {
  stamps: (Stamp | undefined)[] = [];
  tail: ArrayLike<Magnitude> = [];
  course?: Course;
  /** What ended the scan, if the clock did not. */
  damage?: GetDataError;
}

function tailOf(session: Session, plan: FieldPlan, end: number): ArrayLike<Magnitude> {
  const samples = Math.min(TAIL, end);
  return read(session, plan.code, { firstSample: end - samples, samples });
}

function stillHolds(session: Session, plan: FieldPlan, scan: KeptScan, stamps: KeptScan['stamps']): boolean {
  const hasAtMostGrown = (now: Stamp | undefined, at: number): boolean => {
    const then = scan.stamps[at];
    if (!now || !then) return now === then;
    return now.matches(then) || (isSameFile(now, then) && now.status.size > then.status.size);
  };
  if (!stamps.every(hasAtMostGrown)) return false;
  const tail = tailOf(session, plan, scan.end);
  return tail.length === scan.tail.length && Array.from(tail).every((value, at) => Object.is(value, scan.tail[at]));
}

function scanOf(session: Session, plan: FieldPlan): KeptScan {
  // Beginning a read writes out this session's buffered samples, which changes the files.
  const stamps = session.reading(plan.code, () => plan.files.map(stampOfFile));
  const start = startOf(session, plan);
  const kept = session.clockScans.get(plan);
  const isUsable = kept instanceof KeptScan && kept.end - start > SHORT_SCAN && stillHolds(session, plan, kept, stamps);
  const scan = isUsable ? kept : new KeptScan(plan.code, start);
  // A scan that fails half way is not kept.
  session.clockScans.delete(plan);
  scan.damage = undefined;
  try {
    for (const values of chunks(() => session, plan.code, { firstSample: scan.end })) {
      scan.add(values);
      scan.course = undefined;
    }
  } catch (error) {
    if (!hasSoundStart(error)) throw error;
    scan.damage = error;
  }
  if (!scan.course) scan.tail = tailOf(session, plan, scan.end);
  scan.stamps = stamps;
  session.clockScans.set(plan, scan);
  return scan;
}

/** The index of the first item for which `hasReached` is true, or the length. It must stay true from there on. */
export function firstWhere<T>(items: ArrayLike<T>, hasReached: (item: T) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (hasReached(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

export function requireTime(time: unknown, what: string): asserts time is Time {
  if (typeof time !== 'number' && typeof time !== 'bigint' && !types.isDate(time))
    throw new TypeError(`${what} must be a number or a bigint, or a Date, not ${describe(time)}`);
}

/** The clock as it is at one moment. */
export class Clock {
  readonly course: Course;
  readonly perFrame: number;
  /** The frame of its first sample, and the one after its last whole frame. */
  readonly firstFrame: number;
  readonly endFrame: number;
  readonly perSecond: number;
  /** The relative rounding error of a value. */
  readonly precision: number;
  /** Set if this is only the start of the clock, up to damage in its file. */
  readonly damage?: GetDataError;

  /** @param takesStart Whether the caller can do with the start of a damaged clock. Otherwise the damage is thrown. */
  constructor(
    private readonly session: Session,
    readonly field: string,
    takesStart = false,
  ) {
    requireString(field, "the clock's field");
    const plan = session.plans.of(field);
    const improper = (problem: string): Error => new GetDataError(gd.GD_E_DOMAIN, `Improper domain: ${problem}`);
    if (plan.nativeType === gd.GD_STRING) throw improper(`${field} holds strings`);
    if (plan.nativeType & gd.GD_COMPLEX) throw improper(`${field} is complex`);
    const scan = scanOf(session, plan);
    if (scan.damage && !takesStart) throw scan.damage;
    this.damage = scan.damage;
    this.course = scan.course ??= courseOf(scan);
    if (scan.falls > scan.rises && this.course.stretches.length > 1)
      throw improper(`a clock must be a rising field, and ${field} falls`);
    this.perFrame = plan.perFrame;
    this.firstFrame = Math.ceil(startOf(session, plan) / plan.perFrame);
    this.endFrame = Math.floor(scan.end / plan.perFrame);
    this.perSecond = ticksPerSecond(metafieldText(session, field, 'units'));
    this.precision = plan.nativeType === gd.GD_FLOAT32 ? 2 ** -24 : 2 ** -52;
  }

  valueOf(time: Time): Magnitude {
    if (!types.isDate(time)) return time;
    return Number.isNaN(time.getTime()) ? NaN : timeOfNanoseconds(BigInt(time.getTime()) * 1_000_000n, this.perSecond);
  }

  /** The sound samples of a block. */
  ticksOf({ start, end, first }: Block): Tick[] {
    const ticks: Tick[] = [];
    let sample = start;
    for (const values of chunks(() => this.session, this.field, { firstSample: start, samples: end - start })) {
      for (const value of values) {
        if (isReading(first) ? isReading(value) : value === first) ticks.push({ sample, value });
        sample++;
      }
    }
    return ticks;
  }

  /** Every sample of a block as a double, with NaN for a dropout. */
  timesOf({ start, end, first }: Block): Float64Array {
    const values = read(this.session, this.field, { firstSample: start, samples: end - start, type: 'float64' });
    const [times, isZeros] = [values as Float64Array, !isReading(first)];
    for (let at = 0; at < times.length; at++) if (isZeros ? times[at] !== 0 : !isReading(times[at])) times[at] = NaN;
    return times;
  }

  /** The error for something that the clock reaches both before and after a reset. */
  ambiguity(what: string, samples: [number, number], reset: number, advice: string): GetDataError {
    const [one, other, at] = [...samples, reset].map((sample) => Math.floor(sample / this.perFrame));
    const problem = `The clock ${this.field} goes back at frame ${at}, and so meets ${what} twice`;
    return new GetDataError(gd.GD_E_DOMAIN, `${problem}: at frame ${one} and at frame ${other}. ${advice}`);
  }
}
