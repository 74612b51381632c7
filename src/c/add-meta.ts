import type { ErrorCode } from './codes.js';
import type { gd_entry_input_t } from './entry.js';
import { bind } from './marshal/bind.js';
import { argument, coefficients, one, terms } from './marshal/counts.js';
import { newEntry } from './marshal/entry.js';
import type { DIRFILE } from './marshal/handle.js';
import {
  complex,
  complexes,
  dirfile,
  double,
  doubles,
  int,
  offset,
  path,
  size,
  text,
  texts,
  triplet,
} from './marshal/parameters.js';
import { status } from './marshal/results.js';
import { samplesIn } from './marshal/samples.js';
import type { gd_triplet_t, TypedArray } from './types.js';

/**
 * Adds the metafield that `entry` describes. A metafield is attached to another field, and is read as `parent/name`.
 * @param entry Its `field` is the metafield's own name, without the parent's.
 */
export const gd_madd: (dirfile: DIRFILE, entry: gd_entry_input_t, parent: string) => 0 | ErrorCode = bind(
  'gd_madd',
  [dirfile, newEntry, text],
  status(),
);

/**
 * Adds a metafield from a line of a format file.
 * @param line A field's definition under the metafield's own name, such as `'units STRING V'`.
 */
export const gd_madd_spec: (dirfile: DIRFILE, line: string, parent: string) => 0 | ErrorCode = bind(
  'gd_madd_spec',
  [dirfile, text, text],
  status(),
);

/**
 * Adds an alias as a metafield of `parent`. {@link gd_add_alias} explains the other parameters.
 * @param alias_name The metafield's own name. It is read as `parent/name`.
 */
export const gd_madd_alias: (
  dirfile: DIRFILE,
  parent: string,
  alias_name: string,
  target_code: string,
) => 0 | ErrorCode = bind('gd_madd_alias', [dirfile, text, text, text], status());

/**
 * Adds a BIT as a metafield of `parent`. {@link gd_add_bit} explains the other parameters.
 * @param field_code The metafield's own name. It is read as `parent/name`.
 */
export const gd_madd_bit: (
  dirfile: DIRFILE,
  parent: string,
  field_code: string,
  in_field: string,
  bitnum: number,
  numbits: number,
) => 0 | ErrorCode = bind('gd_madd_bit', [dirfile, text, text, text, int, int], status());

/**
 * Adds an SBIT as a metafield of `parent`. {@link gd_add_sbit} explains the other parameters.
 * @param field_code The metafield's own name. It is read as `parent/name`.
 */
export const gd_madd_sbit: (
  dirfile: DIRFILE,
  parent: string,
  field_code: string,
  in_field: string,
  bitnum: number,
  numbits: number,
) => 0 | ErrorCode = bind('gd_madd_sbit', [dirfile, text, text, text, int, int], status());

/**
 * Adds a LINCOM as a metafield of `parent`. {@link gd_add_lincom} explains the other parameters.
 * @param field_code The metafield's own name. It is read as `parent/name`.
 */
export const gd_madd_lincom: (
  dirfile: DIRFILE,
  parent: string,
  field_code: string,
  n_fields: number,
  in_fields: readonly string[],
  m: ArrayLike<number>,
  b: ArrayLike<number>,
) => 0 | ErrorCode = bind(
  'gd_madd_lincom',
  [dirfile, text, text, int, texts(terms(3)), doubles(terms(3)), doubles(terms(3))],
  status(),
);

/**
 * Adds a complex LINCOM as a metafield of `parent`. {@link gd_add_clincom} explains the other parameters.
 * @param field_code The metafield's own name. It is read as `parent/name`.
 */
export const gd_madd_clincom: (
  dirfile: DIRFILE,
  parent: string,
  field_code: string,
  n_fields: number,
  in_fields: readonly string[],
  cm: ArrayLike<number>,
  cb: ArrayLike<number>,
) => 0 | ErrorCode = bind(
  'gd_madd_clincom',
  [dirfile, text, text, int, texts(terms(3)), complexes(terms(3)), complexes(terms(3))],
  status(),
);

/**
 * Adds a POLYNOM as a metafield of `parent`. {@link gd_add_polynom} explains the other parameters.
 * @param field_code The metafield's own name. It is read as `parent/name`.
 */
export const gd_madd_polynom: (
  dirfile: DIRFILE,
  parent: string,
  field_code: string,
  poly_ord: number,
  in_field: string,
  a: ArrayLike<number>,
) => 0 | ErrorCode = bind('gd_madd_polynom', [dirfile, text, text, int, text, doubles(coefficients(3))], status());

/**
 * Adds a complex POLYNOM as a metafield of `parent`. {@link gd_add_cpolynom} explains the other parameters.
 * @param field_code The metafield's own name. It is read as `parent/name`.
 */
export const gd_madd_cpolynom: (
  dirfile: DIRFILE,
  parent: string,
  field_code: string,
  poly_ord: number,
  in_field: string,
  ca: ArrayLike<number>,
) => 0 | ErrorCode = bind('gd_madd_cpolynom', [dirfile, text, text, int, text, complexes(coefficients(3))], status());

/**
 * Adds a RECIP as a metafield of `parent`. {@link gd_add_recip} explains the other parameters.
 * @param field_code The metafield's own name. It is read as `parent/name`.
 */
export const gd_madd_recip: (
  dirfile: DIRFILE,
  parent: string,
  field_code: string,
  in_field: string,
  dividend: number,
) => 0 | ErrorCode = bind('gd_madd_recip', [dirfile, text, text, text, double], status());

/**
 * Adds a complex RECIP as a metafield of `parent`. {@link gd_add_crecip} explains the other parameters.
 * @param field_code The metafield's own name. It is read as `parent/name`.
 */
export const gd_madd_crecip: (
  dirfile: DIRFILE,
  parent: string,
  field_code: string,
  in_field: string,
  cdividend: ArrayLike<number>,
) => 0 | ErrorCode = bind('gd_madd_crecip', [dirfile, text, text, text, complex], status());

/**
 * Adds a complex RECIP as a metafield of `parent`. {@link gd_add_crecip89} explains the other parameters.
 * @param field_code The metafield's own name. It is read as `parent/name`.
 */
export const gd_madd_crecip89: (
  dirfile: DIRFILE,
  parent: string,
  field_code: string,
  in_field: string,
  cdividend: ArrayLike<number>,
) => 0 | ErrorCode = bind('gd_madd_crecip89', [dirfile, text, text, text, complex], status());

/**
 * Adds a LINTERP as a metafield of `parent`. {@link gd_add_linterp} explains the other parameters.
 * @param field_code The metafield's own name. It is read as `parent/name`.
 */
export const gd_madd_linterp: (
  dirfile: DIRFILE,
  parent: string,
  field_code: string,
  in_field: string,
  table: string | URL,
) => 0 | ErrorCode = bind('gd_madd_linterp', [dirfile, text, text, text, path], status());

/**
 * Adds a MULTIPLY as a metafield of `parent`. {@link gd_add_multiply} explains the other parameters.
 * @param field_code The metafield's own name. It is read as `parent/name`.
 */
export const gd_madd_multiply: (
  dirfile: DIRFILE,
  parent: string,
  field_code: string,
  in_field1: string,
  in_field2: string,
) => 0 | ErrorCode = bind('gd_madd_multiply', [dirfile, text, text, text, text], status());

/**
 * Adds a DIVIDE as a metafield of `parent`. {@link gd_add_divide} explains the other parameters.
 * @param field_code The metafield's own name. It is read as `parent/name`.
 */
export const gd_madd_divide: (
  dirfile: DIRFILE,
  parent: string,
  field_code: string,
  in_field1: string,
  in_field2: string,
) => 0 | ErrorCode = bind('gd_madd_divide', [dirfile, text, text, text, text], status());

/**
 * Adds an INDIR as a metafield of `parent`. {@link gd_add_indir} explains the other parameters.
 * @param field_code The metafield's own name. It is read as `parent/name`.
 */
export const gd_madd_indir: (
  dirfile: DIRFILE,
  parent: string,
  field_code: string,
  in_field1: string,
  in_field2: string,
) => 0 | ErrorCode = bind('gd_madd_indir', [dirfile, text, text, text, text], status());

/**
 * Adds a SINDIR as a metafield of `parent`. {@link gd_add_sindir} explains the other parameters.
 * @param field_code The metafield's own name. It is read as `parent/name`.
 */
export const gd_madd_sindir: (
  dirfile: DIRFILE,
  parent: string,
  field_code: string,
  in_field1: string,
  in_field2: string,
) => 0 | ErrorCode = bind('gd_madd_sindir', [dirfile, text, text, text, text], status());

/**
 * Adds a PHASE as a metafield of `parent`. {@link gd_add_phase} explains the other parameters.
 * @param field_code The metafield's own name. It is read as `parent/name`.
 */
export const gd_madd_phase: (
  dirfile: DIRFILE,
  parent: string,
  field_code: string,
  in_field: string,
  shift: number,
) => 0 | ErrorCode = bind('gd_madd_phase', [dirfile, text, text, text, offset], status());

/**
 * Adds a WINDOW as a metafield of `parent`. {@link gd_add_window} explains the other parameters.
 * @param field_code The metafield's own name. It is read as `parent/name`.
 */
export const gd_madd_window: (
  dirfile: DIRFILE,
  parent: string,
  field_code: string,
  in_field: string,
  check_field: string,
  windop: number,
  threshold: gd_triplet_t,
) => 0 | ErrorCode = bind('gd_madd_window', [dirfile, text, text, text, text, int, triplet], status());

/**
 * Adds an MPLEX as a metafield of `parent`. {@link gd_add_mplex} explains the other parameters.
 * @param field_code The metafield's own name. It is read as `parent/name`.
 */
export const gd_madd_mplex: (
  dirfile: DIRFILE,
  parent: string,
  field_code: string,
  in_field: string,
  count_field: string,
  count_val: number,
  period: number,
) => 0 | ErrorCode = bind('gd_madd_mplex', [dirfile, text, text, text, text, int, int], status());

/**
 * Adds a CONST as a metafield of `parent`. {@link gd_add_const} explains the other parameters.
 * @param field_code The metafield's own name. It is read as `parent/name`.
 */
export const gd_madd_const: (
  dirfile: DIRFILE,
  parent: string,
  field_code: string,
  const_type: number,
  data_type: number,
  value: TypedArray,
) => 0 | ErrorCode = bind('gd_madd_const', [dirfile, text, text, int, int, samplesIn(4, one)], status());

/**
 * Adds a CARRAY as a metafield of `parent`. {@link gd_add_carray} explains the other parameters.
 * @param field_code The metafield's own name. It is read as `parent/name`.
 */
export const gd_madd_carray: (
  dirfile: DIRFILE,
  parent: string,
  field_code: string,
  const_type: number,
  array_len: number,
  data_type: number,
  values: TypedArray,
) => 0 | ErrorCode = bind('gd_madd_carray', [dirfile, text, text, int, size, int, samplesIn(5, argument(4))], status());

/**
 * Adds a STRING as a metafield of `parent`. {@link gd_add_string} explains the other parameters.
 * @param field_code The metafield's own name. It is read as `parent/name`.
 */
export const gd_madd_string: (dirfile: DIRFILE, parent: string, field_code: string, value: string) => 0 | ErrorCode =
  bind('gd_madd_string', [dirfile, text, text, text], status());

/**
 * Adds an SARRAY as a metafield of `parent`. {@link gd_add_sarray} explains the other parameters.
 * @param field_code The metafield's own name. It is read as `parent/name`.
 */
export const gd_madd_sarray: (
  dirfile: DIRFILE,
  parent: string,
  field_code: string,
  array_len: number,
  values: readonly string[],
) => 0 | ErrorCode = bind('gd_madd_sarray', [dirfile, text, text, size, texts(argument(3))], status());
