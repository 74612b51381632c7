import * as gd from './constants.js';

/** The typed array for each of GetData's numeric types. Complex samples are interleaved. */
export const ARRAY_TYPES = {
  [gd.GD_UINT8]: Uint8Array,
  [gd.GD_INT8]: Int8Array,
  [gd.GD_UINT16]: Uint16Array,
  [gd.GD_INT16]: Int16Array,
  [gd.GD_UINT32]: Uint32Array,
  [gd.GD_INT32]: Int32Array,
  [gd.GD_UINT64]: BigUint64Array,
  [gd.GD_INT64]: BigInt64Array,
  [gd.GD_FLOAT32]: Float32Array,
  [gd.GD_FLOAT64]: Float64Array,
  [gd.GD_COMPLEX64]: Float32Array,
  [gd.GD_COMPLEX128]: Float64Array,
} as const;

export type NumericType = keyof typeof ARRAY_TYPES;

export type TypedArray =
  | Uint8Array
  | Int8Array
  | Uint16Array
  | Int16Array
  | Uint32Array
  | Int32Array
  | BigUint64Array
  | BigInt64Array
  | Float32Array
  | Float64Array;

export function isNumericType(type: number): type is NumericType {
  return type in ARRAY_TYPES;
}

/** Bytes in one sample; none for a type that GetData will refuse or not store. */
export function sampleSize(type: number): number {
  return isNumericType(type) ? gd.GD_SIZE(type) : 0;
}

export function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

/** A WINDOW's threshold: `i` for EQ and NE, `u` for SET and CLR, `r` for the other operators. */
export type gd_triplet_t = { i: bigint } | { u: bigint } | { r: number };
