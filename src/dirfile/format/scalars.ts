// Reads CONST, CARRAY, STRING and SARRAY fields.
import * as gd from '../../c/index.js';
import { ARRAY_TYPES, type NumericType } from '../../c/types.js';
import { checkOptions, type OptionKinds, requireString } from '../basics/arguments.js';
import { GetDataError } from '../basics/errors.js';
import { type Complex, SAMPLE_TYPES, type Samples, type SampleType, valueOf } from '../basics/names.js';
import { elementsPerSample } from '../basics/sample-arrays.js';
import type { Handle } from '../handle/handle.js';

/** One value of a sample type. */
export type ValueOf<T extends SampleType> = T extends `complex${string}`
  ? Complex
  : T extends `${string}int64`
    ? bigint
    : number;

/** Part of a CARRAY or SARRAY. */
export interface Slice {
  /** The first element. Default: 0. */
  start?: number;
  /** How many elements. Default: all the rest. */
  length?: number;
}

/** The options of `array`. */
export interface ArrayOptions extends Slice {
  /** The type to convert the values to. Default: the one with which the array is declared. */
  type?: SampleType;
}

const SLICE_KINDS: OptionKinds<Slice> = { start: 'count', length: 'count' };

function resolvedEntry(handle: Handle, field: string): gd.gd_entry_t {
  requireString(field, 'the field');
  const name = handle.resolve(field) ?? field;
  return handle.run((D) => gd.gd_entry(D, name)) as gd.gd_entry_t;
}

export function boundsOf(handle: Handle, field: string, { start = 0, length }: Slice): [start: number, length: number] {
  const { field: name } = resolvedEntry(handle, field);
  const whole = handle.run((D) => gd.gd_array_len(D, name));
  if (start + (length ?? 0) > whole) {
    throw new GetDataError(
      gd.GD_E_BOUNDS,
      `Array length out of bounds: ${field} has ${whole} elements, not ${start + (length ?? 0)}`,
    );
  }
  return [start, length ?? whole - start];
}

export function readArray(handle: Handle, field: string, options: ArrayOptions): Samples {
  checkOptions(options, { ...SLICE_KINDS, type: 'any' });
  const entry = resolvedEntry(handle, field);
  const declared = 'const_type' in entry && !/\.[rima]$/.test(field) ? entry.const_type : gd.GD_FLOAT64;
  const type = options.type === undefined ? (declared as NumericType) : valueOf(SAMPLE_TYPES, options.type, 'type');
  const [start, length] = boundsOf(handle, field, options);
  const values = new ARRAY_TYPES[type](length * elementsPerSample(type));
  if (length > 0) handle.run((D) => gd.gd_get_carray_slice(D, field, start, length, type, values));
  return values;
}

export function readConstant(handle: Handle, field: string, type?: SampleType): number | bigint | Complex {
  if (type !== undefined) {
    const [first, second] = readArray(handle, field, { type, length: 1 });
    return second === undefined ? first : ([first, second] as Complex);
  }
  const [real, imaginary] = readConstant(handle, field, 'complex128') as Complex;
  const isInteger = !(handle.run((D) => gd.gd_native_type(D, field)) & (gd.GD_IEEE754 | gd.GD_COMPLEX));
  const needs = (better: SampleType): GetDataError =>
    new GetDataError(gd.GD_E_BAD_TYPE, `A number cannot hold the value of ${field}: ask for the type '${better}'`);
  if (imaginary !== 0) throw needs('complex128');
  if (isInteger && !Number.isSafeInteger(real)) throw needs(real < 0 ? 'int64' : 'uint64');
  return real;
}

export function readStringArray(handle: Handle, field: string, slice: Slice): string[] {
  checkOptions(slice, SLICE_KINDS);
  const [start, length] = boundsOf(handle, field, slice);
  return handle.run((D) => gd.gd_get_sarray_slice(D, field, start, length)) as string[];
}

/** The text of a field's metafield, such as `units`, if that is a STRING. An alias and a part have those of their field. */
export function metafieldText(handle: Handle, field: string, metafield: string): string | undefined {
  const name = handle.resolve(`${handle.resolve(field) ?? field}/${metafield}`);
  if (name === null || gd.gd_entry_type(handle.D, name) !== gd.GD_STRING_ENTRY) return undefined;
  return readStringArray(handle, name, {})[0];
}
