// Typed arrays and GetData's types.
import { constants } from 'node:buffer';
import os from 'node:os';
import * as gd from '../../c/constants.js';
import { describe } from '../../c/marshal/parameters.js';
import { ARRAY_TYPES, type NumericType } from '../../c/types.js';
import { nameOf, SAMPLE_TYPES, type Samples, type SampleType, valueOf } from './names.js';

// By tag and not by class, so that a Buffer, or an array from another realm, counts too.
const TYPE_BY_TAG = new Map(
  Object.values(SAMPLE_TYPES)
    .filter((type) => !(type & gd.GD_COMPLEX))
    .map((type) => [ARRAY_TYPES[type].name, type]),
);

const typeByTag = (array: Samples): NumericType | undefined =>
  ArrayBuffer.isView(array) ? TYPE_BY_TAG.get(array[Symbol.toStringTag]) : undefined;

export const elementsPerSample = (type: number): number => (type & gd.GD_COMPLEX ? 2 : 1);

/** The type that `array` holds. Floats for a complex field are taken as interleaved, unless `chosen` says otherwise. */
export function typeOfArray(
  array: Samples,
  chosen: SampleType | undefined,
  nativeType: number,
  what: string,
): NumericType {
  const own = array instanceof Float64Array ? gd.GD_FLOAT64 : typeByTag(array);
  if (own === undefined)
    throw new TypeError(`${what} must be a typed array such as Float64Array, not ${describe(array)}`);
  if (chosen === undefined) {
    if (!(nativeType & gd.GD_COMPLEX && own & gd.GD_IEEE754)) return own;
    return own === gd.GD_FLOAT32 ? gd.GD_COMPLEX64 : gd.GD_COMPLEX128;
  }
  const type = valueOf(SAMPLE_TYPES, chosen, 'type');
  if (ARRAY_TYPES[type] === ARRAY_TYPES[own]) return type;
  throw new TypeError(
    `${what} must be a ${ARRAY_TYPES[type].name} for the type ${chosen}, not a ${ARRAY_TYPES[own].name}`,
  );
}

/** A plain array of numbers or of bigints as a typed array; anything else as it is. */
export function asTyped(values: Samples | readonly number[] | readonly bigint[], what: string): Samples {
  if (!Array.isArray(values)) return values as Samples;
  const all = Array.from(values as unknown[]);
  if (all.every((value) => typeof value === 'number')) return Float64Array.from(all);
  if (all.every((value) => typeof value === 'bigint' && BigInt.asIntN(64, value) === value))
    return BigInt64Array.from(all as bigint[]);
  if (all.every((value) => typeof value === 'bigint' && BigInt.asUintN(64, value) === value))
    return BigUint64Array.from(all as bigint[]);
  throw new TypeError(`${what} must be all numbers, or all bigints of 64 bits`);
}

export function sampleCount(array: Samples, type: number, what: string): number {
  const count = array.length / elementsPerSample(type);
  if (Number.isInteger(count)) return count;
  throw new RangeError(`${what} has ${array.length} elements, but complex samples come in pairs: real, imaginary`);
}

const ALWAYS_FITS = 64 << 20;

function tooLarge(field: string, count: number, type: number, cause?: unknown): RangeError {
  const size = `${((count * gd.GD_SIZE(type)) / 2 ** 30).toFixed(1)} GiB`;
  const what = `${count} samples of ${field} as ${nameOf(SAMPLE_TYPES, type)} (${size})`;
  return new RangeError(`${what} do not fit in memory at once; read the field in pieces with chunks()`, { cause });
}

/** Checked beforehand, because the system grants more memory than it has, and kills the process that then fills it. */
export function fitsInMemory(largestArray: number, bytes: number = largestArray): boolean {
  if (bytes <= ALWAYS_FITS) return true;
  return (
    largestArray <= constants.MAX_LENGTH && bytes <= Math.min(os.totalmem(), process.constrainedMemory?.() || Infinity)
  );
}

export function allocateSamples(field: string, count: number, type: NumericType): Samples {
  if (!fitsInMemory(count * gd.GD_SIZE(type))) throw tooLarge(field, count, type);
  try {
    return new ARRAY_TYPES[type](count * elementsPerSample(type));
  } catch (cause) {
    throw tooLarge(field, count, type, cause);
  }
}
