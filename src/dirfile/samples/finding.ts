// Finds where a monotonic field has a value. GetData's own search can run for ever, and takes NaN for a match.
import * as gd from '../../c/index.js';
import { describe } from '../../c/marshal/parameters.js';
import { checkOptions } from '../basics/arguments.js';
import { GetDataError } from '../basics/errors.js';
import type { AnySamples } from '../handle/transfer.js';
import { startOf } from '../session/extents.js';
import type { Session } from '../session/session.js';
import { read } from './reading.js';

/** The frames that `findFrame` searches. */
export interface FrameRange {
  /** The first frame to search. Default: the field's first. */
  firstFrame?: number;
  /** The last frame to search, with all its samples. Default: the field's last. */
  lastFrame?: number;
}

export type Magnitude = number | bigint;

interface Point {
  sample: number;
  value: Magnitude;
}

/** A gap of NaN is crossed in ever longer reads, up to this. */
const LONGEST_READ = 1 << 22;
const GROWTH = 16;

/** a - b, rounded once even where neither fits a double. */
function difference(a: Magnitude, b: Magnitude): number {
  if ((typeof a === 'number' && typeof b === 'number') || ![a, b].every((item) => Number.isFinite(Number(item)))) {
    return Number(a) - Number(b);
  }
  const whole = (item: Magnitude): bigint => (typeof item === 'bigint' ? item : BigInt(Math.trunc(item)));
  const fraction = (item: Magnitude): number => (typeof item === 'bigint' ? 0 : item - Math.trunc(item));
  return Number(whole(a) - whole(b)) + (fraction(a) - fraction(b));
}

export class Search {
  constructor(
    private readonly session: Session,
    private readonly field: string,
  ) {}

  /** The first sample of [from, to) that is not NaN; or with `backwards`, the last. */
  nearest(from: number, to: number, backwards = false): Point | undefined {
    for (let length = 1; from < to; length = Math.min(length * GROWTH, LONGEST_READ)) {
      const samples = Math.min(length, to - from);
      const firstSample = backwards ? to - samples : from;
      const values = read(this.session, this.field, { firstSample, samples }) as AnySamples;
      const isNumber = (value: Magnitude): boolean => !Number.isNaN(value);
      const at = backwards ? values.findLastIndex(isNumber) : values.findIndex(isNumber);
      if (at >= 0) return { sample: firstSample + at, value: values[at] };
      if (backwards) to -= samples;
      else from += samples;
    }
    return undefined;
  }

  /** Bisects for the last point at which `hasReached` is false and the first at which it is true, as at `low` and `high`. */
  bracket(low: Point, high: Point, hasReached: (value: Magnitude) => boolean): [Point, Point] {
    // Every sample from `limit` up to `high` is NaN.
    for (let limit = high.sample; limit - low.sample > 1;) {
      const middle = low.sample + Math.floor((limit - low.sample) / 2);
      const point = this.nearest(middle, limit);
      if (point && !hasReached(point.value)) low = point;
      else [high, limit] = [point ?? high, middle];
    }
    return [low, high];
  }
}

/** Where the line through two points has `value`. */
function along(from: Point, to: Point, value: Magnitude): number {
  const share = difference(value, from.value) / difference(to.value, from.value);
  return Number.isNaN(share) ? to.sample : from.sample + share * (to.sample - from.sample);
}

function findSample(search: Search, first: Point, last: Point, value: Magnitude): number {
  const rises = last.value > first.value;
  const precedes = (a: Magnitude, b: Magnitude): boolean => (rises ? a < b : a > b);
  // Outside the data the slope is that to the nearest other value.
  if (precedes(value, first.value))
    return along(first, search.bracket(first, last, (item) => precedes(first.value, item))[1], value);
  if (precedes(last.value, value))
    return along(last, search.bracket(first, last, (item) => !precedes(item, last.value))[0], value);
  if (!precedes(first.value, value)) return first.sample;
  const [below, above] = search.bracket(first, last, (item) => !precedes(item, value));
  return precedes(value, above.value) ? along(below, above, value) : above.sample;
}

export function findFrame(session: Session, field: string, value: Magnitude, range: FrameRange): number {
  checkOptions(range, { firstFrame: 'count', lastFrame: 'count' });
  if (typeof value !== 'number' && typeof value !== 'bigint') {
    throw new TypeError(`the value to find must be a number or a bigint, not ${describe(value)}`);
  }
  if (Number.isNaN(value)) throw new RangeError('the value to find is NaN');
  const plan = session.plans.of(field);
  if (plan.nativeType & gd.GD_COMPLEX) throw new GetDataError(gd.GD_E_DOMAIN, `Improper domain: ${field} is complex`);
  const { firstFrame = 0, lastFrame = Infinity } = range;
  const from = Math.max(startOf(session, plan), firstFrame * plan.perFrame);
  const end = plan.files.length === 0 && lastFrame !== Infinity ? Infinity : session.endOf(plan);
  const to = Math.min(end, (lastFrame + 1) * plan.perFrame);

  const search = new Search(session, field);
  const first = search.nearest(from, to);
  const last = first && search.nearest(first.sample + 1, to, true);
  if (!first || !last)
    throw new GetDataError(gd.GD_E_DOMAIN, `Improper domain: ${field} has fewer than two values to search`);
  if (first.value === last.value)
    throw new GetDataError(gd.GD_E_RANGE, `Singular range: ${field} ends on the value that it starts with`);
  return findSample(search, first, last, value) / plan.perFrame;
}
