// Which frames a table or a copy covers.
import * as gd from '../../c/index.js';
import { describe } from '../../c/marshal/parameters.js';
import { checkOptions, type OptionKinds, requireString } from '../basics/arguments.js';
import { GetDataError } from '../basics/errors.js';
import { type Magnitude, Search } from '../samples/finding.js';
import { startOf } from '../session/extents.js';
import type { Session } from '../session/session.js';

/** Selects the whole frames in which the first sample of a rising field is at least `from` and less than `to`. */
export interface Between {
  /** A field that never falls, such as a time. */
  field: string;
  /** The least value. Default: none. */
  from?: number | bigint;
  /** The value at which to stop. Default: none. */
  to?: number | bigint;
}

/** Which frames a table or a copy covers. */
export interface SpanOptions {
  /** The first frame. Default: 0. */
  firstFrame?: number;
  /** How many frames. Default: all the rest. */
  frames?: number;
  /** Selects the frames by a field's values, instead of by `firstFrame` and `frames`. */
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

function requireMagnitude(value: unknown, what: string): void {
  if (typeof value !== 'number' && typeof value !== 'bigint')
    throw new TypeError(`${what} must be a number or a bigint, not ${describe(value)}`);
  if (Number.isNaN(value)) throw new RangeError(`${what} is NaN`);
}

export function spanBetween(session: Session, between: Between): Span {
  checkOptions(between, { field: 'any', from: 'any', to: 'any' });
  const { field, from = -Infinity, to = Infinity } = between;
  requireString(field, 'between.field');
  requireMagnitude(from, 'between.from');
  requireMagnitude(to, 'between.to');
  const plan = session.plans.of(field);
  if (plan.nativeType & gd.GD_COMPLEX) throw new GetDataError(gd.GD_E_DOMAIN, `Improper domain: ${field} is complex`);

  const { perFrame } = plan;
  const [start, end] = [startOf(session, plan), session.endOf(plan)];
  const search = new Search(session, field);
  const first = search.nearest(start, end);
  const last = first && search.nearest(first.sample, end, true);
  if (!first || !last) return { firstFrame: Math.ceil(start / perFrame), frames: 0 };
  if (last.value < first.value)
    throw new GetDataError(gd.GD_E_DOMAIN, `Improper domain: between needs a rising field, and ${field} falls`);

  /** The last sample below `value`, and the first that is not. */
  const around = (value: Magnitude): number[] => {
    if (first.value >= value) return [-perFrame, first.sample];
    if (last.value < value) return [last.sample, last.sample + 1];
    return search.bracket(first, last, (item) => item >= value).map(({ sample }) => sample);
  };
  const firstFrame = Math.ceil(around(from)[1] / perFrame);
  const endFrame = Math.min(Math.floor(around(to)[0] / perFrame) + 1, Math.floor(end / perFrame));
  return { firstFrame, frames: Math.max(endFrame - firstFrame, 0) };
}

/** `frames` is Infinity where the options set no end. */
export function spanOf(session: Session, { firstFrame, frames, between }: SpanOptions): Span {
  if (between === undefined) return { firstFrame: firstFrame ?? 0, frames: frames ?? Infinity };
  if (firstFrame !== undefined || frames !== undefined)
    throw new TypeError('between cannot go with firstFrame or frames');
  return spanBetween(session, between);
}
