// What a curve reads at the cursor.
import { numberText } from '../../text/numbers.js';
import { firstAbove } from '../common/clocks.js';
import type { CatalogField, Path, Points } from '../common/protocol.js';

export const NOTHING = '–';

/** A double's last digits are noise to someone who is looking at a picture. An integer's are not. */
export function valueText(value: number, field?: CatalogField): string {
  // A picture has only doubles, which round a long 64-bit integer.
  if (Math.abs(value) > Number.MAX_SAFE_INTEGER) return Number(value.toPrecision(7)).toExponential();
  if (Number.isInteger(value) || field?.dataType === 'float32') return numberText(value, field?.dataType);
  const wholeDigits = Math.max(Math.ceil(Math.log10(Math.abs(value))), 0);
  return String(Number(value.toPrecision(Math.min(Math.max(wholeDigits + 3, 7), 17))));
}

/** The point nearest to a position. In a gap or beyond an end, only one within `slack` counts. */
export function pointAt(points: Points, position: number, slack: number): number | undefined {
  const after = 3 * firstAbove(points, position, 3);
  const found = [after - 3, after].filter((at) => at >= 0 && at < points.length && !Number.isNaN(points[at + 1]));
  const distance = (at: number): number => Math.abs(points[at] - position);
  const [nearest] = found.sort((one, other) => distance(one) - distance(other));
  return found.length === 2 || (found.length === 1 && distance(nearest) <= slack) ? nearest : undefined;
}

/** A point that stands for several samples reads as their least and greatest. */
export function pointText(points: Points, at: number | undefined, field?: CatalogField): string {
  if (at === undefined || Number.isNaN(points[at + 1] ?? NaN)) return NOTHING;
  return [...new Set([points[at + 1], points[at + 2]])].map((value) => valueText(value, field)).join(' to ');
}

/** The corner of a path that is nearest to a place, with distances measured as shares of `size`. */
export function cornerAt(
  path: Path,
  place: { x: number; y: number },
  size: { x: number; y: number },
): number | undefined {
  let [nearest, least]: [number | undefined, number] = [undefined, Infinity];
  for (let at = 0; at < path.length; at += 2) {
    const distance = ((path[at] - place.x) / size.x) ** 2 + ((path[at + 1] - place.y) / size.y) ** 2;
    if (distance < least) [nearest, least] = [at, distance];
  }
  return nearest;
}
