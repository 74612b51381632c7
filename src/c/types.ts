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

/** An array of samples. GetData goes by the `GD_` type that is passed with it, and takes the array only as bytes. */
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

/** The bytes in one sample. It is 0 for `GD_NULL`, and for a type that GetData will refuse. */
export function sampleSize(type: number): number {
  return isNumericType(type) ? gd.GD_SIZE(type) : 0;
}

export function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

/** The threshold of a WINDOW field. Its operator decides which of the three forms is used. */
export type gd_triplet_t =
  | {
      /** A signed 64-bit integer, for `GD_WINDOP_EQ` and `GD_WINDOP_NE`. */
      i: bigint;
    }
  | {
      /** A mask of 64 bits, for `GD_WINDOP_SET` and `GD_WINDOP_CLR`. */
      u: bigint;
    }
  | {
      /** A double, for `GD_WINDOP_GE`, `GD_WINDOP_GT`, `GD_WINDOP_LE` and `GD_WINDOP_LT`. */
      r: number;
    };
