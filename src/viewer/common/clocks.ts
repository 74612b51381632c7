// How a clock becomes an axis.
import type { ClockSegment, FieldDescription } from '../../dirfile/index.js';
import type { Axis, Points } from './protocol.js';

/** A clock between the years 1973 and 2286 is taken to count from 1970. */
export const isDate = (seconds: number): boolean => seconds >= 1e8 && seconds < 1e10;

/** Whether a field's name or quantity says that it is a clock. Lower is likelier, and Infinity is not at all. */
export function clockRank({ name, quantity = '', samplesPerFrame, dataType }: FieldDescription): number {
  if (samplesPerFrame === undefined || /string|complex/.test(dataType ?? '')) return Infinity;
  const tests = [
    /^time$/i.test(name),
    /^(c|unix_?|utc_?)?time(_?stamps?)?$|^(utc|clock)$/i.test(name),
    /^time$/i.test(quantity) || /[_.]timestamps?$/i.test(name),
    /^t$|(^|[_.])(c?time|timestamps?|utc|clock)([_.]|$)/i.test(name),
  ];
  return tests.includes(true) ? tests.indexOf(true) : Infinity;
}

/** The field to take for the clock when none is named: one that is plainly called or marked so. */
export function likeliestClock<Field extends FieldDescription>(fields: readonly Field[]): Field | undefined {
  return fields.filter((field) => clockRank(field) < 3).sort((one, other) => clockRank(one) - clockRank(other))[0];
}

export const labelOf = ({ name, units }: Pick<FieldDescription, 'name' | 'units'>): string =>
  units ? `${name} [${units}]` : name;

/** Times in seconds, from the first to the last, within which a clock never goes back. */
export interface Rise {
  first: number;
  last: number;
}

/** Lays the rises end to end wherever one starts before the last has ended. Gives the axis, and each one's offset. */
export function clockAxis(
  clock: Pick<FieldDescription, 'name' | 'units'>,
  perSecond: number,
  rises: readonly Rise[],
  frameLength: number,
): [Axis, offsets: number[]] {
  const resets: Axis['resets'] = [];
  let [offset, end] = [0, -Infinity];
  const offsets = rises.map(({ first, last }) => {
    // The end of a rise is extrapolated by a step, so the next may start a little before it.
    if (first + offset < end - frameLength) resets.push({ at: end, offset: (offset = end - first) });
    end = Math.max(end, last + offset);
    return offset;
  });
  const hasDates = rises.some(({ first, last }) => isDate(first) && isDate(last));
  const units = perSecond === 1 ? clock.units : 's';
  const label = labelOf({ name: clock.name, units: hasDates ? 'UTC' : units });
  return [{ label, clock: clock.name, isDate: hasDates, from: rises[0].first, to: end, resets, frameLength }, offsets];
}

export const plainAxis = (label: string, from: number, to: number): Axis => ({
  label,
  isDate: false,
  from,
  to,
  resets: [],
  frameLength: 1,
});

/** The index of the first number above `value`, among every `width`th. Those must not fall. */
export function firstAbove(numbers: ArrayLike<number>, value: number, width = 1): number {
  let [low, high] = [0, numbers.length / width];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (numbers[middle * width] > value) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The index of the first point at or after a position. */
export function pointFrom(points: Points, position: number): number {
  let index = firstAbove(points, position, 3);
  while (index > 0 && points[3 * index - 3] === position) index--;
  return index;
}

/** Looks a value up in one rising list, and gives the same place in another. Beyond an end, that is the end. */
export function interpolated(inputs: Float64Array, outputs: Float64Array, value: number): number {
  const after = firstAbove(inputs, value);
  if (after === 0 || after === inputs.length) return outputs[Math.max(after - 1, 0)];
  const share = (value - inputs[after - 1]) / (inputs[after] - inputs[after - 1]);
  return outputs[after - 1] + share * (outputs[after] - outputs[after - 1]);
}

/** A segment with positions on the axis in the place of the clock's own values. */
export const onAxis = ({ frames, times }: ClockSegment, perSecond: number, offset: number): ClockSegment => ({
  frames,
  times: times.map((time) => time / perSecond + offset),
});
