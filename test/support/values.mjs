// Sample types, and the values at which conversions go wrong.
import fc from 'fast-check';
import * as gd from 'getdata-wasm/c';
import { ARRAY_TYPES } from '../../src/c/types.ts';
import { TYPE_NAMES } from '../../src/conformance/samples.ts';

export { TYPE_NAMES };
export const ENCODINGS = ['none', 'text', 'sie', 'gzip', 'bzip2', 'lzma', 'flac'];
export const typeCode = (name) => gd[`GD_${name}`];
export const isFloat = (name) => /FLOAT|COMPLEX/.test(name);

const around = (value) => [
  value - 1,
  value - 0.5,
  value,
  value + 0.5,
  value + 1,
  value * (1 - 2 ** -53),
  value * (1 + 2 ** -52),
];
const MAGNITUDES = [
  0,
  0.1,
  0.5,
  1,
  1.5,
  3,
  1e10,
  1e19,
  1e20,
  3.4028235e38,
  3.5e38,
  1e-40,
  1e-46,
  1e154,
  1e300,
  1e-154,
  1e-300,
  2.2e-308,
  5e-324,
  Number.MAX_VALUE,
  Infinity,
];

export const EDGE_FLOATS = [
  ...MAGNITUDES,
  ...[7, 8, 15, 16, 24, 31, 32, 53, 63, 64].flatMap((bits) => around(2 ** bits)),
].flatMap((value) => [value, -value]);
export const EDGE_INTEGERS = [0, 1, 7, 8, 15, 16, 24, 31, 32, 53, 62, 63].flatMap((bits) =>
  [-1n, 0n, 1n].flatMap((near) => [(1n << BigInt(bits)) + near, -(1n << BigInt(bits)) + near]),
);

/** `values` as `type`; integers wrap. */
export function arrayOf(type, values) {
  const Type = ARRAY_TYPES[typeCode(type)];
  if (isFloat(type)) return Type.from(values, Number);
  return Type.from(values, (value) => (type.endsWith('64') ? BigInt(value) : Number(BigInt.asIntN(40, BigInt(value)))));
}

export const edgeValues = (type) => arrayOf(type, isFloat(type) ? [...EDGE_FLOATS, NaN, 1] : EDGE_INTEGERS);

/** Doubles spread evenly within ±limit; fast-check's own are mostly tiny. */
export const ordinary = (limit) => fc.noBias(fc.integer()).map((value) => (value / 2 ** 31) * limit * (1 - 2 ** -40));

/** A typed array of `type`, rich in small values, repeats and edges. */
export function samples(type, { minLength = 0, maxLength = 40 } = {}) {
  const small = fc.integer({ min: -2, max: 5 });
  const value = isFloat(type)
    ? fc.oneof(
        { weight: 4, arbitrary: small },
        { weight: 3, arbitrary: ordinary(1000) },
        fc.double(),
        fc.constantFrom(...EDGE_FLOATS, NaN),
      )
    : fc.oneof({ weight: 3, arbitrary: small }, fc.bigIntN(64), fc.constantFrom(...EDGE_INTEGERS));
  const sample = type.startsWith('COMPLEX') ? fc.tuple(value, value) : fc.tuple(value);
  return fc.array(sample, { minLength, maxLength, size: 'max' }).map((list) => arrayOf(type, list.flat()));
}
