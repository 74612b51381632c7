// Maps values onto a picture.
import { scaleLinear } from 'd3-scale';
import {
  boundsOf,
  type Interval,
  type Stroke,
  strokesOfPath,
  strokesOfPoints,
  widened,
} from '../../viewer/common/binning.js';
import { numberTicks, type Tick, ticksOf } from '../../viewer/common/ticks.js';
import type { Curve, Picture } from './picture.js';

export interface Scale {
  place(value: number): number;
  /** A tick has its `day` only if the one before has another. */
  ticks: Tick[];
  values: Interval;
}

/** The difference between two very large doubles can overflow. */
const unitFor = ([least, most]: Interval): number => (Number.isFinite(4 * (most - least)) ? 1 : 10);

function scaleOf(values: Interval, places: Interval, ticks: Tick[]): Scale {
  const unit = unitFor(values);
  const scale = scaleLinear([values[0] / unit, values[1] / unit], places);
  const newDay = ({ day, ...tick }: Tick, at: number): Tick => (day === ticks[at - 1]?.day ? tick : { ...tick, day });
  return { place: (value) => scale(value / unit), ticks: ticks.map(newDay), values };
}

export function acrossScale({ axis }: Picture, places: Interval, count: number): Scale {
  return scaleOf([axis.from, axis.to], places, ticksOf(axis, axis, count));
}

/** It reaches to the nearest ticks beyond the curve. Unset if the curve has no number to draw. */
export function upScale({ across }: Picture, { numbers }: Curve, places: Interval, count: number): Scale | undefined {
  const bounds = across ? boundsOf(numbers, 2, [1]) : boundsOf(numbers, 3, [1, 2]);
  if (!bounds) return undefined;
  const [from, to] = unitFor(bounds) === 1 ? scaleLinear(widened(bounds), places).nice(count).domain() : bounds;
  return scaleOf([from, to], places, numberTicks({ from, to }, count));
}

export const strokesOf = ({ across }: Picture, { numbers }: Curve): Stroke[] =>
  across ? strokesOfPath(numbers) : strokesOfPoints(numbers);
