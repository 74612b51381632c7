import { scaleLinear } from 'd3-scale';
import type { Interval } from './envelope.js';

export interface Axis {
  place(value: number): number;
  ticks: { place: number; label: string }[];
}

/** A constant field still needs a range of some height. */
export function widened([least, most]: Interval): Interval {
  const margin = least < most ? 0 : Math.abs(least) / 100 || 1;
  return [least - margin, most + margin];
}

/** Maps `values` onto `places`, with round ticks. `isRounded` also widens the range to the nearest ticks. */
export function axisOf(values: Interval, places: Interval, count: number, isRounded: boolean): Axis {
  // The difference between two very large doubles can overflow.
  const unit = Number.isFinite(4 * (values[1] - values[0])) ? 1 : 10;
  const scale = scaleLinear(
    widened(values).map((value) => value / unit),
    places,
  );
  if (isRounded && unit === 1) scale.nice(count);
  const largest = Math.max(...scale.domain().map(Math.abs));
  const format = scale.tickFormat(count, largest >= 1e-3 && largest < 1e15 ? 'f' : '~e');
  return {
    place: (value) => scale(value / unit),
    ticks: scale
      .ticks(count)
      .map((tick) => ({ place: scale(tick), label: format(tick * unit).replaceAll('\u2212', '-') })),
  };
}
