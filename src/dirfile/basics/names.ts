// The names that Dirfile uses for GetData's constants.
import * as gd from '../../c/constants.js';

export const SAMPLE_TYPES = {
  uint8: gd.GD_UINT8,
  int8: gd.GD_INT8,
  uint16: gd.GD_UINT16,
  int16: gd.GD_INT16,
  uint32: gd.GD_UINT32,
  int32: gd.GD_INT32,
  uint64: gd.GD_UINT64,
  int64: gd.GD_INT64,
  float32: gd.GD_FLOAT32,
  float64: gd.GD_FLOAT64,
  complex64: gd.GD_COMPLEX64,
  complex128: gd.GD_COMPLEX128,
} as const;

export const BYTE_ORDERS = {
  little: gd.GD_LITTLE_ENDIAN,
  big: gd.GD_BIG_ENDIAN,
  'little-arm': gd.GD_LITTLE_ENDIAN | gd.GD_ARM_ENDIAN,
  'big-arm': gd.GD_BIG_ENDIAN | gd.GD_ARM_ENDIAN,
} as const;

export const PROTECTIONS = {
  none: gd.GD_PROTECT_NONE,
  format: gd.GD_PROTECT_FORMAT,
  data: gd.GD_PROTECT_DATA,
  all: gd.GD_PROTECT_ALL,
} as const;

export const FIELD_TYPES = {
  RAW: gd.GD_RAW_ENTRY,
  LINCOM: gd.GD_LINCOM_ENTRY,
  LINTERP: gd.GD_LINTERP_ENTRY,
  BIT: gd.GD_BIT_ENTRY,
  SBIT: gd.GD_SBIT_ENTRY,
  MULTIPLY: gd.GD_MULTIPLY_ENTRY,
  DIVIDE: gd.GD_DIVIDE_ENTRY,
  RECIP: gd.GD_RECIP_ENTRY,
  PHASE: gd.GD_PHASE_ENTRY,
  POLYNOM: gd.GD_POLYNOM_ENTRY,
  WINDOW: gd.GD_WINDOW_ENTRY,
  MPLEX: gd.GD_MPLEX_ENTRY,
  INDIR: gd.GD_INDIR_ENTRY,
  SINDIR: gd.GD_SINDIR_ENTRY,
  INDEX: gd.GD_INDEX_ENTRY,
  CONST: gd.GD_CONST_ENTRY,
  CARRAY: gd.GD_CARRAY_ENTRY,
  STRING: gd.GD_STRING_ENTRY,
  SARRAY: gd.GD_SARRAY_ENTRY,
} as const;

export const WINDOW_OPERATORS = {
  EQ: gd.GD_WINDOP_EQ,
  NE: gd.GD_WINDOP_NE,
  GE: gd.GD_WINDOP_GE,
  GT: gd.GD_WINDOP_GT,
  LE: gd.GD_WINDOP_LE,
  LT: gd.GD_WINDOP_LT,
  SET: gd.GD_WINDOP_SET,
  CLR: gd.GD_WINDOP_CLR,
} as const;

/** The keywords of a format file's directives, without their slash. */
export const DIRECTIVES =
  'ALIAS ENCODING ENDIAN FRAMEOFFSET HIDDEN INCLUDE META NAMESPACE PROTECT REFERENCE VERSION'.split(' ');

/** The type of a sample. A complex one is a pair of floats, of 64 or 128 bits in all. */
export type SampleType = keyof typeof SAMPLE_TYPES;
/**
 * The byte order of a fragment's data files. The `-arm` orders swap the two halves of a double, as old ARM processors
 * did.
 */
export type ByteOrder = keyof typeof BYTE_ORDERS;
/** What a fragment's /PROTECT line forbids changing: its text (`'format'`), its fields' samples (`'data'`), or both. */
export type Protection = keyof typeof PROTECTIONS;
/** The kind of a field, as a format line names it. */
export type FieldType = keyof typeof FIELD_TYPES;
/** How a WINDOW field compares its check field with the threshold. `SET` and `CLR` test bits. */
export type WindowOperator = keyof typeof WINDOW_OPERATORS;

/** The typed array for each sample type. Complex samples are interleaved: real, imaginary. */
export interface SampleArrays {
  /** Unsigned integers of 8 bits. */
  uint8: Uint8Array;
  /** Signed integers of 8 bits. */
  int8: Int8Array;
  /** Unsigned integers of 16 bits. */
  uint16: Uint16Array;
  /** Signed integers of 16 bits. */
  int16: Int16Array;
  /** Unsigned integers of 32 bits. */
  uint32: Uint32Array;
  /** Signed integers of 32 bits. */
  int32: Int32Array;
  /** Unsigned integers of 64 bits, as bigints. */
  uint64: BigUint64Array;
  /** Signed integers of 64 bits, as bigints. */
  int64: BigInt64Array;
  /** Single-precision floats. */
  float32: Float32Array;
  /** Double-precision floats. */
  float64: Float64Array;
  /** Two single-precision floats for each sample. */
  complex64: Float32Array;
  /** Two double-precision floats for each sample. */
  complex128: Float64Array;
}

/** A typed array of any sample type. */
export type Samples = SampleArrays[SampleType];

/** `what` names the option, for the message. */
export function valueOf<Table extends Record<string, number>>(
  table: Table,
  name: keyof Table,
  what: string,
): Table[keyof Table] {
  if (Object.hasOwn(table, name)) return table[name];
  throw new TypeError(
    `${what} must be one of ${Object.keys(table).join(', ')}, not ${typeof name === 'string' ? `"${name}"` : String(name)}`,
  );
}

export function nameOf<Name extends string>(table: Record<Name, number>, value: number): Name | undefined {
  return (Object.keys(table) as Name[]).find((name) => table[name] === value);
}

/** Samples to write: a typed array, or a plain array of numbers or of bigints. */
export type WritableSamples = Samples | readonly number[] | readonly bigint[];

/** One complex number. */
export type Complex = readonly [real: number, imaginary: number];

/** What follows /ENDIAN. */
export function byteOrderWords(byteOrder: number): string[] {
  return String(nameOf(BYTE_ORDERS, byteOrder)).split('-');
}
