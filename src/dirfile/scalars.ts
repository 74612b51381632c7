// CONST, CARRAY, STRING and SARRAY fields.
import * as gd from '../c/index.js';
import { describe } from '../c/marshal/parameters.js';
import { ARRAY_TYPES, type NumericType } from '../c/types.js';
import { checkOptions, type OptionKinds, requireString } from './arguments.js';
import { GetDataError } from './errors.js';
import { SAMPLE_TYPES, type Samples, type SampleType, valueOf } from './names.js';
import { asTyped, elementsPerSample, sampleCount, typeOfArray } from './sample-arrays.js';
import type { Session } from './session.js';
import type { WritableSamples } from './writing.js';

export type Complex = readonly [real: number, imaginary: number];

/** One value of a sample type. */
export type ValueOf<T extends SampleType> = T extends `complex${string}` ? Complex : T extends `${string}int64` ? bigint : number;

export type ScalarValue = number | bigint | string | WritableSamples | readonly string[];

export interface Slice {
  start?: number;
  /** Default: all the rest. */
  length?: number;
}

export interface ArrayOptions extends Slice {
  /** Default: the type that the array is declared with. */
  type?: SampleType;
}

export interface SetOptions {
  /** Set only the elements from here on. Without it, the value must fill the whole field. */
  start?: number;
  /** What a typed array holds, as for `write`. */
  type?: SampleType;
}

const SLICE_KINDS: OptionKinds<Slice> = { start: 'count', length: 'count' };

function entryOf(session: Session, field: string): gd.gd_entry_t {
  requireString(field, 'the field');
  const resolved = session.native('gdw_resolve', field);
  const name = resolved ? session.instance.memory.text(resolved, session.instance.charset) : field;
  return session.run((D) => gd.gd_entry(D, name)) as gd.gd_entry_t;
}

function bounds(session: Session, field: string, { start = 0, length }: Slice): [start: number, length: number] {
  const { field: name } = entryOf(session, field);
  const whole = session.run((D) => gd.gd_array_len(D, name));
  if (start + (length ?? 0) > whole) {
    throw new GetDataError(gd.GD_E_BOUNDS, `Array length out of bounds: ${field} has ${whole} elements, not ${start + (length ?? 0)}`);
  }
  return [start, length ?? whole - start];
}

export function readArray(session: Session, field: string, options: ArrayOptions): Samples {
  checkOptions(options, { ...SLICE_KINDS, type: 'any' });
  const entry = entryOf(session, field);
  const declared = 'const_type' in entry && !/\.[rima]$/.test(field) ? entry.const_type : gd.GD_FLOAT64;
  const type = options.type === undefined ? (declared as NumericType) : valueOf(SAMPLE_TYPES, options.type, 'type');
  const [start, length] = bounds(session, field, options);
  const values = new ARRAY_TYPES[type](length * elementsPerSample(type));
  if (length > 0) session.run((D) => gd.gd_get_carray_slice(D, field, start, length, type, values));
  return values;
}

export function readConstant(session: Session, field: string, type?: SampleType): number | bigint | Complex {
  if (type !== undefined) {
    const [first, second] = readArray(session, field, { type, length: 1 });
    return second === undefined ? first : ([first, second] as Complex);
  }
  const [real, imaginary] = readConstant(session, field, 'complex128') as Complex;
  const isInteger = !(session.run((D) => gd.gd_native_type(D, field)) & (gd.GD_IEEE754 | gd.GD_COMPLEX));
  const better = imaginary !== 0 ? 'complex128' : isInteger && !Number.isSafeInteger(real) ? (real < 0 ? 'int64' : 'uint64') : undefined;
  if (better) throw new GetDataError(gd.GD_E_BAD_TYPE, `A number cannot hold the value of ${field}: ask for the type '${better}'`);
  return real;
}

export function readStringArray(session: Session, field: string, slice: Slice): string[] {
  checkOptions(slice, SLICE_KINDS);
  const [start, length] = bounds(session, field, slice);
  return session.run((D) => gd.gd_get_sarray_slice(D, field, start, length)) as string[];
}

/** Numbers in the form that GetData takes, for a field of `declaredType`. */
export function toValues(value: unknown, declaredType: number, chosen?: SampleType): { values: Samples; type: NumericType; count: number } {
  const isSingle = typeof value === 'number' || typeof value === 'bigint';
  const values = asTyped((isSingle ? [value] : value) as WritableSamples, 'the value');
  const type = typeOfArray(values, chosen, isSingle ? gd.GD_FLOAT64 : declaredType, 'the value');
  return { values, type, count: sampleCount(values, type, 'the value') };
}

export function toStrings(value: unknown): string[] {
  const strings: unknown = typeof value === 'string' ? [value] : value;
  if (!Array.isArray(strings)) throw new TypeError(`the value must be a string or an array of strings, not ${describe(value)}`);
  for (const item of strings) requireString(item, 'each value');
  return strings as string[];
}

export function setScalar(session: Session, field: string, value: ScalarValue, options: SetOptions): void {
  checkOptions(options, { start: 'count', type: 'any' });
  const entry = entryOf(session, field);
  const startFor = (count: number): number => {
    const [start, rest] = bounds(session, field, { start: options.start });
    if (options.start === undefined ? count === rest : count <= rest) return start;
    throw new GetDataError(gd.GD_E_BOUNDS, `${field} has ${start + rest} elements, but ${count} were given from element ${start}; pass start to set a part, or alter its length`);
  };

  if (!(entry.field_type & gd.GD_SCALAR_ENTRY_BIT)) throw new GetDataError(gd.GD_E_BAD_FIELD_TYPE, `${field} is a vector field: use write()`);
  if ('const_type' in entry) {
    const { values, type, count } = toValues(value, entry.const_type, options.type);
    const start = startFor(count);
    session.change((D) => gd.gd_put_carray_slice(D, field, start, count, type, values));
  } else {
    const strings = toStrings(value);
    const start = startFor(strings.length);
    session.change((D) => gd.gd_put_sarray_slice(D, field, start, strings.length, strings));
  }
}
