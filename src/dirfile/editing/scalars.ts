// Sets CONST, CARRAY, STRING and SARRAY fields.
import * as gd from '../../c/index.js';
import { describe } from '../../c/marshal/parameters.js';
import type { NumericType } from '../../c/types.js';
import { checkOptions, requireString } from '../basics/arguments.js';
import { GetDataError } from '../basics/errors.js';
import type { Samples, SampleType, WritableSamples } from '../basics/names.js';
import { asTyped, sampleCount, typeOfArray } from '../basics/sample-arrays.js';
import { boundsOf, resolvedEntry } from '../format/scalars.js';
import { Opening } from '../session/opening.js';

export type ScalarValue = number | bigint | string | WritableSamples | readonly string[];

export interface SetOptions {
  /** Set only the elements from here on. Without it, the value must fill the whole field. */
  start?: number;
  /** What a typed array holds, as for `write`. */
  type?: SampleType;
}

/** Numbers in the form that GetData takes, for a field of `declaredType`. */
export function toValues(
  value: unknown,
  declaredType: number,
  chosen?: SampleType,
): { values: Samples; type: NumericType; count: number } {
  const isSingle = typeof value === 'number' || typeof value === 'bigint';
  const values = asTyped((isSingle ? [value] : value) as WritableSamples, 'the value');
  const type = typeOfArray(values, chosen, isSingle ? gd.GD_FLOAT64 : declaredType, 'the value');
  return { values, type, count: sampleCount(values, type, 'the value') };
}

export function toStrings(value: unknown): string[] {
  const strings: unknown = typeof value === 'string' ? [value] : value;
  if (!Array.isArray(strings))
    throw new TypeError(`the value must be a string or an array of strings, not ${describe(value)}`);
  for (const item of strings) requireString(item, 'each value');
  return strings as string[];
}

export function setScalar(opening: Opening, field: string, value: ScalarValue, options: SetOptions): void {
  checkOptions(options, { start: 'count', type: 'any' });
  const entry = resolvedEntry(opening, field);
  const startFor = (count: number): number => {
    const [start, rest] = boundsOf(opening, field, { start: options.start });
    if (options.start === undefined ? count === rest : count <= rest) return start;
    throw new GetDataError(
      gd.GD_E_BOUNDS,
      `${field} has ${start + rest} elements, but ${count} were given from element ${start}; pass start to set a part, or alter its length`,
    );
  };

  if (!(entry.field_type & gd.GD_SCALAR_ENTRY_BIT))
    throw new GetDataError(gd.GD_E_BAD_FIELD_TYPE, `${field} is a vector field: use write()`);
  if ('const_type' in entry) {
    const { values, type, count } = toValues(value, entry.const_type, options.type);
    const start = startFor(count);
    opening.change((D) => gd.gd_put_carray_slice(D, field, start, count, type, values));
  } else {
    const strings = toStrings(value);
    const start = startFor(strings.length);
    opening.change((D) => gd.gd_put_sarray_slice(D, field, start, strings.length, strings));
  }
}
