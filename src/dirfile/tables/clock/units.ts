// Dates as values of a clock that counts from 1970 in UTC.

const UNITS: [RegExp, number][] = [
  [/^(ms|msecs?|milliseconds?)\b/i, 1e3],
  [/^([u\u00b5\u03bc]s|[u\u00b5\u03bc]secs?|microseconds?)\b/i, 1e6],
  [/^(ns|nsecs?|nanoseconds?)\b/i, 1e9],
];

/** How far a clock with these units rises in a second. Any other clock counts seconds. */
export const ticksPerSecond = (units = ''): number => UNITS.find(([name]) => name.test(units.trim()))?.[1] ?? 1;

/** A whole value is a bigint, so that it keeps every digit. */
export function timeOfNanoseconds(nanoseconds: bigint, perSecond: number): number | bigint {
  const divisor = BigInt(1e9 / perSecond);
  const [whole, rest] = [nanoseconds / divisor, nanoseconds % divisor];
  return rest === 0n ? whole : Number(whole) + Number(rest) / Number(divisor);
}
