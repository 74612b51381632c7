// Whether values survive conversion to a sample type.
import * as gd from '../../c/index.js';
import { GetDataError } from './errors.js';
import { nameOf, SAMPLE_TYPES, type Samples } from './names.js';
import { elementsPerSample } from './sample-arrays.js';

/** Doubles from here up round to infinity as singles. */
const SINGLE_OVERFLOW = 2 ** 128 - 2 ** 103;

type Test = (value: number | bigint) => boolean;

function testFor(type: number, whole: boolean): Test {
  if (type === gd.GD_FLOAT64 || type === gd.GD_COMPLEX128) return () => true;
  if (type & (gd.GD_IEEE754 | gd.GD_COMPLEX)) {
    return (value) => !Number.isFinite(value) || Math.abs(value as number) < SINGLE_OVERFLOW;
  }
  const bits = 8 * gd.GD_SIZE(type) - (type & gd.GD_SIGNED ? 1 : 0);
  const [least, beyond] = [type & gd.GD_SIGNED ? -(2 ** bits) : 0, 2 ** bits];
  return (value) => {
    if (typeof value === 'bigint') return value >= least && value < beyond;
    return value >= least && Math.ceil(value) < beyond && (!whole || Number.isInteger(value));
  };
}

/**
 * The first of `values`, which are of the type `from`, that lies outside the range of `to`.
 * With `whole`, a fraction lies outside an integer type too. Floats may round.
 */
export function firstOutOfRange(
  values: Samples,
  from: number,
  to: number,
  whole: boolean,
): { at: number; value: string } | undefined {
  if (from === to) return undefined;
  const [fits, width] = [testFor(to, whole), elementsPerSample(from)];
  const dropsImaginary = width > elementsPerSample(to);
  for (let element = 0; element < values.length; element++) {
    if (dropsImaginary && element % 2 ? values[element] === 0 : fits(values[element])) continue;
    const at = Math.floor(element / width);
    return { at, value: width === 1 ? String(values[at]) : `[${values[2 * at]}, ${values[2 * at + 1]}]` };
  }
  return undefined;
}

export function outOfRangeError(
  field: string,
  { at, value }: { at: number; value: string },
  room: string,
): GetDataError {
  return new GetDataError(
    gd.GD_E_RANGE,
    `${field} holds ${room}, and cannot take ${value} (at ${at}). Nothing was written.`,
  );
}

/** Throws unless a field of the type `to` can hold every value. */
export function requireFit(field: string, values: Samples, from: number, to: number): void {
  const outside = firstOutOfRange(values, from, to, true);
  if (outside) throw outOfRangeError(field, outside, String(nameOf(SAMPLE_TYPES, to)));
}
