import { scaleLinear } from 'd3-scale';
import type { Interval } from './envelope.js';

export interface Axis {
  place(value: number): number;
  ticks: { place: number; label: string }[];
}

/** A flat field still needs a range to lie in. */
export function widened([least, most]: Interval): Interval {
  const margin = least < most ? 0 : Math.abs(least) / 100 || 1;
  return [least - margin, most + margin];
}

/** Maps `values` onto `places`, with round ticks. `isRounded` also moves its ends out to such. */
export function axisOf(values: Interval, places: Interval, count: number, isRounded: boolean): Axis {
  // The span of the largest doubles is not one.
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
