// Times on the command line: values of a clock, dates and durations.
import type { ClockDescription } from '../dirfile/index.js';
import { timeOfNanoseconds } from '../dirfile/tables/clock/units.js';
import { isDate } from '../viewer/common/clocks.js';
import { secondsIn } from '../viewer/common/view.js';
import { UsageError } from './usage.js';

/** A value of the clock, or a date in nanoseconds since 1970, which is finer than a `Date`. */
export type GivenTime = number | bigint | { nanoseconds: bigint };

const ISO_DATE =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d)(?::(\d\d)(?::(\d\d)(?:[.,](\d+))?)?)?)?(?:Z|([-+])([01]\d|2[0-3])(?::?([0-5]\d))?)?$/i;
/** ISO 8601 also has a form without dashes and colons. */
const BASIC_DATE = /^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)?/i;

/** `Date.parse` would take a time with no zone as local, and 30 February as 1 March. */
function parseDate(text: string): GivenTime | undefined {
  const extended = text.replace(
    BASIC_DATE,
    (_, y, m, d, hour, minute, second = '00') => `${y}-${m}-${d}T${hour}:${minute}:${second}`,
  );
  const [, day, hour = '00', minute = '00', second = '00', fraction = '', sign, hours = 0, minutes = 0] =
    ISO_DATE.exec(extended) ?? [];
  const milliseconds = Date.parse(`${day}T${hour}:${minute}:${second}Z`);
  if (Number.isNaN(milliseconds) || !new Date(`${day}T00:00Z`).toISOString().startsWith(day)) return undefined;
  const ahead = (sign === '-' ? -1 : 1) * (60 * Number(hours) + Number(minutes)) * 60_000;
  return { nanoseconds: BigInt(milliseconds - ahead) * 1_000_000n + BigInt(fraction.padEnd(9, '0').slice(0, 9)) };
}

/** A whole number keeps every digit, for times in nanoseconds. */
export function parseTime(text: string | undefined, option: string): GivenTime | undefined {
  if (text === undefined || /^[-+]?\d+$/.test(text)) return text === undefined ? text : BigInt(text);
  const time = text.trim() && !Number.isNaN(Number(text)) ? Number(text) : parseDate(text);
  if (time !== undefined) return time;
  throw new UsageError(`${option} takes a number, or a date such as 2024-01-31T22:30, not "${text}"`);
}

/** In seconds. */
export function parseDuration(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const seconds = secondsIn(text);
  if (seconds !== undefined) return seconds;
  throw new UsageError(`--last takes a duration such as 90s, 10m or 2h, not "${text}"`);
}

export const valueOn = ({ perSecond }: { perSecond: number }, time?: GivenTime): number | bigint | undefined =>
  typeof time === 'object' ? timeOfNanoseconds(time.nanoseconds, perSecond) : time;

/** Where the last `seconds` of a clock begin. Half a step keeps rounding from gaining or losing a frame. */
export function startOfLast({ stretches, step, perSecond }: ClockDescription, seconds: number): number | bigint {
  const [{ last = 0 } = {}] = stretches.slice(-1);
  const back = seconds * perSecond - step / 2;
  return typeof last === 'bigint' ? last - BigInt(Math.floor(back)) : last - back;
}

export function timeText(value: number | bigint, perSecond: number): string {
  const seconds = Number(value) / perSecond;
  if (!isDate(seconds)) return `${value}`;
  return `${value} (${new Date(Math.round(seconds * 1000)).toISOString().replace('.000', '')})`;
}

const MOST_STRETCHES = 4;

/** The times that a clock covers, as the end of a sentence about it. */
export function coverageText({ stretches, perSecond }: ClockDescription): string {
  if (stretches.length === 0) return 'has no times';
  const spans = stretches.map(
    ({ first, last }) => `from ${timeText(first, perSecond)} to ${timeText(last, perSecond)}`,
  );
  if (spans.length > MOST_STRETCHES) spans.splice(1, spans.length - 2, `${spans.length - 2} more stretches`);
  return `runs ${spans.join(', then ')}`;
}
