// The values of scalar fields, from callers to tokens.
import * as gd from '../../c/index.js';
import { describe } from '../../c/marshal/parameters.js';
import type { NumericType } from '../../c/types.js';
import { requireString } from '../basics/arguments.js';
import type { Samples, SampleType, WritableSamples } from '../basics/names.js';
import { requireFit } from '../basics/ranges.js';
import { asTyped, sampleCount, typeOfArray } from '../basics/sample-arrays.js';
import type { Part } from '../format/definition.js';
import { spellDoubles } from '../format/literals.js';
import { convertSamples } from '../handle/converting.js';
import type { Session } from '../session/session.js';

export interface Values {
  values: Samples;
  type: NumericType;
  count: number;
}

/** Numbers in the form that GetData takes, for a field of `declaredType`. */
export function toValues(value: unknown, declaredType: number, chosen?: SampleType): Values {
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

/** GetData keeps a constant in the widest type of its kind. */
export function keptType(declaredType: number): NumericType {
  if (declaredType & gd.GD_COMPLEX) return gd.GD_COMPLEX128;
  if (declaredType & gd.GD_IEEE754) return gd.GD_FLOAT64;
  return declaredType & gd.GD_SIGNED ? gd.GD_INT64 : gd.GD_UINT64;
}

/** The values, converted as GetData would keep them in a field of `declaredType`. */
export function numberParts(session: Session, { values, type, count }: Values, declaredType: number): Part[] {
  if (session.settings.exact) requireFit('The field', values, type, declaredType);
  const kept = keptType(declaredType);
  const converted = convertSamples(session, values, type, kept);
  if (!(kept & (gd.GD_IEEE754 | gd.GD_COMPLEX)))
    return Array.from(converted as BigInt64Array, (value) => ({ word: String(value) }));
  const size = gd.GD_SIZE(kept);
  return Array.from({ length: count }, (_, at) => ({
    word: spellDoubles(Buffer.from(converted.buffer, converted.byteOffset + at * size, size)),
  }));
}
