// Round values along an axis, with their labels. The page, the SVG and the terminal all use these.
import { scaleLinear, scaleUtc } from 'd3-scale';
import { isDate } from './clocks.js';
import type { Axis, Range } from './protocol.js';

export interface Tick {
  position: number;
  label: string;
  /** The date, if the label is a time of day. */
  day?: string;
}

const DAY = 86_400;
/** A `Date` has whole milliseconds, so shorter ranges are divided as plain numbers. */
const SHORTEST_FOR_DATES = 5;

/** An ISO 8601 date and time of day, with so many decimals. */
function dateParts(seconds: number, decimals: number): [day: string, time: string] {
  const [whole, fraction] = seconds.toFixed(decimals).split('.');
  const text = new Date(Number(whole) * 1000).toISOString();
  return [text.slice(0, 10), text.slice(11, 19) + (fraction ? `.${fraction}` : '')];
}

const decimalsFor = (step: number, most: number): number =>
  Math.min(Math.max(Math.ceil(-Math.log10(step) - 1e-3), 0), most);

export function numberTicks({ from, to }: Range, count: number): Tick[] {
  // The difference between two very large doubles can overflow.
  const unit = Number.isFinite(4 * (to - from)) ? 1 : 10;
  const scale = scaleLinear([from / unit, to / unit], [0, 1]);
  const largest = Math.max(Math.abs(from), Math.abs(to));
  const format = scale.tickFormat(count, largest >= 1e-3 && largest < 1e15 ? 'f' : '~e');
  return scale
    .ticks(count)
    .map((tick) => ({ position: tick * unit, label: format(tick * unit).replaceAll('\u2212', '-') }));
}

function dateTicks(range: Range, count: number): Tick[] {
  const { from, to } = range;
  const positions =
    to - from < SHORTEST_FOR_DATES
      ? numberTicks(range, count * 0.7).map(({ position }) => position)
      : scaleUtc([from * 1000, to * 1000], [0, 1])
          .ticks(count)
          .map((date) => date.getTime() / 1000);
  const step = positions.length > 1 ? positions[1] - positions[0] : to - from;
  const areMinutes = step >= 60 && positions.every((position) => position % 60 === 0);
  return positions.map((position) => {
    const [day, time] = dateParts(position, decimalsFor(step, 6));
    if (step >= DAY && position % DAY === 0) return { position, label: day };
    return { position, label: areMinutes ? time.slice(0, 5) : time, day };
  });
}

/** About `count` ticks. Each part of the range between two resets has its own. */
export function ticksOf(axis: Axis, range: Range, count: number): Tick[] {
  const parts = [{ at: -Infinity, offset: 0 }, ...axis.resets];
  const spacing = (range.to - range.from) / count;
  const ticks = parts.flatMap(({ at, offset }, index) => {
    const [from, to] = [Math.max(range.from, at), Math.min(range.to, parts[index + 1]?.at ?? Infinity)];
    if (parts.length > 1 && !(to - from > spacing / 2)) return [];
    const own = { from: from - offset, to: to - offset };
    const hasDates = axis.isDate && (isDate(own.from) || isDate(own.to)) && Math.abs(own.from - own.to) < 1e11;
    const found = (hasDates ? dateTicks : numberTicks)(own, (to - from) / spacing);
    return found.map((tick) => ({ ...tick, position: tick.position + offset, index }));
  });
  const isCrowded = (at: number): boolean =>
    at > 0 && ticks[at - 1].index !== ticks[at].index && ticks[at].position - ticks[at - 1].position < spacing * 0.8;
  return ticks.filter((_, at) => !isCrowded(at));
}

/** What the axis shows at a position, to within `precision`. */
export function positionText(axis: Axis, position: number, precision: number): string {
  const value = position - (axis.resets.findLast(({ at }) => at <= position)?.offset ?? 0);
  if (axis.isDate && isDate(value)) return dateParts(value, decimalsFor(precision, 6)).join(' ');
  return String(Number(value.toFixed(decimalsFor(precision, 20))));
}

/** Labels that are too long for their margin become differences from the first, which is then the `base`. */
export function shortened(ticks: Tick[], longest: number): { ticks: Tick[]; base?: string } {
  if (ticks.every(({ label }) => label.length <= longest)) return { ticks };
  const brief = ticks.map((tick) => ({ ...tick, label: Number(tick.position.toPrecision(12)).toExponential() }));
  if (brief.every(({ label }) => label.length <= longest)) return { ticks: brief };
  const [{ label: base, position: first }] = ticks;
  const difference = (tick: Tick): Tick => ({ ...tick, label: `+${Number((tick.position - first).toPrecision(3))}` });
  return { ticks: ticks.map(difference), base };
}
