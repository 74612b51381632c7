// The calls that change a field's definition. In them, `null` keeps a present value.
import type { ErrorCode } from './codes.js';
import type { gd_entry_input_t } from './entry.js';
import { bind } from './marshal/bind.js';
import { coefficients, orPresent, terms } from './marshal/counts.js';
import { alteredEntry, presentLength } from './marshal/entry.js';
import type { DIRFILE } from './marshal/handle.js';
import {
  complex,
  complexes,
  dirfile,
  double,
  doubles,
  int,
  nullable,
  offset,
  path,
  size,
  text,
  textsOrNulls,
  triplet,
  unsigned,
} from './marshal/parameters.js';
import { status } from './marshal/results.js';
import type { gd_triplet_t } from './types.js';

const input = nullable(text);
const termCount = orPresent(terms(2), 2, presentLength);
const coefficientCount = orPresent(coefficients(2), 2, presentLength);
const termInputs = nullable(textsOrNulls(termCount));

/**
 * Changes a field to match `entry`. A name that `entry` leaves out keeps its present value.
 * @param entry The new parameters. Its `field_type` must be the field's.
 * @param recode If not 0, a RAW field's data file is converted to match, or a LINTERP field's table is renamed.
 */
export const gd_alter_entry: (
  dirfile: DIRFILE,
  field_code: string,
  entry: gd_entry_input_t,
  recode: number,
) => 0 | ErrorCode = bind('gd_alter_entry', [dirfile, text, alteredEntry, int], status());

/**
 * Changes a field to match a line of a format file.
 * @param line The field's new definition. Its name and its entry type must stay the same.
 * @param recode If not 0, a RAW field's data file is converted to match, or a LINTERP field's table is renamed.
 */
export const gd_alter_spec: (dirfile: DIRFILE, line: string, recode: number) => 0 | ErrorCode = bind(
  'gd_alter_spec',
  [dirfile, text, int],
  status(),
);

/**
 * Changes a metafield to match a line of a format file.
 * @param line The new definition, under the metafield's own name.
 * @param parent The field that the metafield is attached to.
 * @param recode If not 0, a LINTERP field's table is renamed to match.
 */
export const gd_malter_spec: (dirfile: DIRFILE, line: string, parent: string, recode: number) => 0 | ErrorCode = bind(
  'gd_malter_spec',
  [dirfile, text, text, int],
  status(),
);

/**
 * Changes the type or the rate of a RAW field.
 * @param data_type The new type, or `GD_NULL` to keep the present one.
 * @param spf The new number of samples in each frame, or 0 to keep it.
 * @param recode If not 0, the data file is converted. Otherwise its bytes stay, and are read in the new way.
 */
export const gd_alter_raw: (
  dirfile: DIRFILE,
  field_code: string,
  data_type: number,
  spf: number,
  recode: number,
) => 0 | ErrorCode = bind('gd_alter_raw', [dirfile, text, int, unsigned, int], status());

/**
 * Changes a BIT field.
 * @param in_field The new input, or `null` to keep it.
 * @param bitnum The lowest bit to take, or -1 to keep it.
 * @param numbits How many bits to take, or 0 to keep the number.
 */
export const gd_alter_bit: (
  dirfile: DIRFILE,
  field_code: string,
  in_field: string | null,
  bitnum: number,
  numbits: number,
) => 0 | ErrorCode = bind('gd_alter_bit', [dirfile, text, input, int, int], status());

/**
 * Changes an SBIT field.
 * @param in_field The new input, or `null` to keep it.
 * @param bitnum The lowest bit to take, or -1 to keep it.
 * @param numbits How many bits to take, or 0 to keep the number.
 */
export const gd_alter_sbit: (
  dirfile: DIRFILE,
  field_code: string,
  in_field: string | null,
  bitnum: number,
  numbits: number,
) => 0 | ErrorCode = bind('gd_alter_sbit', [dirfile, text, input, int, int], status());

/**
 * Changes a LINCOM field.
 * @param n_fields The number of terms, or 0 to keep it.
 * @param in_fields The input of each term. `null` keeps one input, or all of them.
 * @param m The factor of each term, or `null` to keep them.
 * @param b The offset of each term, or `null` to keep them.
 */
export const gd_alter_lincom: (
  dirfile: DIRFILE,
  field_code: string,
  n_fields: number,
  in_fields: readonly (string | null)[] | null,
  m: ArrayLike<number> | null,
  b: ArrayLike<number> | null,
) => 0 | ErrorCode = bind(
  'gd_alter_lincom',
  [dirfile, text, int, termInputs, nullable(doubles(termCount)), nullable(doubles(termCount))],
  status(),
);

/**
 * Changes a LINCOM field, and gives it complex parameters.
 * @param n_fields The number of terms, or 0 to keep it.
 * @param in_fields The input of each term. `null` keeps one input, or all of them.
 * @param cm The real and then the imaginary part of each factor, or `null` to keep them.
 * @param cb The offsets in the same form, or `null` to keep them.
 */
export const gd_alter_clincom: (
  dirfile: DIRFILE,
  field_code: string,
  n_fields: number,
  in_fields: readonly (string | null)[] | null,
  cm: ArrayLike<number> | null,
  cb: ArrayLike<number> | null,
) => 0 | ErrorCode = bind(
  'gd_alter_clincom',
  [dirfile, text, int, termInputs, nullable(complexes(termCount)), nullable(complexes(termCount))],
  status(),
);

/**
 * Changes a POLYNOM field.
 * @param poly_ord The highest power, or 0 to keep it.
 * @param in_field The new input, or `null` to keep it.
 * @param a The coefficients, from the constant term up, or `null` to keep them.
 */
export const gd_alter_polynom: (
  dirfile: DIRFILE,
  field_code: string,
  poly_ord: number,
  in_field: string | null,
  a: ArrayLike<number> | null,
) => 0 | ErrorCode = bind(
  'gd_alter_polynom',
  [dirfile, text, int, input, nullable(doubles(coefficientCount))],
  status(),
);

/**
 * Changes a POLYNOM field, and gives it complex coefficients.
 * @param poly_ord The highest power, or 0 to keep it.
 * @param in_field The new input, or `null` to keep it.
 * @param ca The real and then the imaginary part of each coefficient, from the constant term up, or `null` to keep
 *   them.
 */
export const gd_alter_cpolynom: (
  dirfile: DIRFILE,
  field_code: string,
  poly_ord: number,
  in_field: string | null,
  ca: ArrayLike<number> | null,
) => 0 | ErrorCode = bind(
  'gd_alter_cpolynom',
  [dirfile, text, int, input, nullable(complexes(coefficientCount))],
  status(),
);

/**
 * Changes a RECIP field.
 * @param in_field The new input, or `null` to keep it.
 * @param dividend The new dividend, or 0 to keep it.
 */
export const gd_alter_recip: (
  dirfile: DIRFILE,
  field_code: string,
  in_field: string | null,
  dividend: number,
) => 0 | ErrorCode = bind('gd_alter_recip', [dirfile, text, input, double], status());

/**
 * Changes a RECIP field, and gives it a complex dividend.
 * @param in_field The new input, or `null` to keep it.
 * @param cdividend `[real, imaginary]`, or `[0, 0]` to keep the dividend.
 */
export const gd_alter_crecip: (
  dirfile: DIRFILE,
  field_code: string,
  in_field: string | null,
  cdividend: ArrayLike<number>,
) => 0 | ErrorCode = bind('gd_alter_crecip', [dirfile, text, input, complex], status());

/**
 * The form of {@link gd_alter_crecip} for C compilers that lack complex numbers.
 * @param in_field The new input, or `null` to keep it.
 * @param cdividend `[real, imaginary]`. `[0, 0]` or `null` keeps the dividend.
 */
export const gd_alter_crecip89: (
  dirfile: DIRFILE,
  field_code: string,
  in_field: string | null,
  cdividend: ArrayLike<number> | null,
) => 0 | ErrorCode = bind('gd_alter_crecip89', [dirfile, text, input, nullable(complex)], status());

/**
 * Changes a LINTERP field.
 * @param in_field The new input, or `null` to keep it.
 * @param table The new path of the lookup table, or `null` to keep it.
 * @param rename_table If not 0, the present table is moved to the new path.
 */
export const gd_alter_linterp: (
  dirfile: DIRFILE,
  field_code: string,
  in_field: string | null,
  table: string | URL | null,
  rename_table: number,
) => 0 | ErrorCode = bind('gd_alter_linterp', [dirfile, text, input, nullable(path), int], status());

/** Changes the inputs of a MULTIPLY field. `null` keeps an input. */
export const gd_alter_multiply: (
  dirfile: DIRFILE,
  field_code: string,
  in_field1: string | null,
  in_field2: string | null,
) => 0 | ErrorCode = bind('gd_alter_multiply', [dirfile, text, input, input], status());

/**
 * Changes the inputs of a DIVIDE field.
 * @param in_field1 The dividend, or `null` to keep it.
 * @param in_field2 The divisor, or `null` to keep it.
 */
export const gd_alter_divide: (
  dirfile: DIRFILE,
  field_code: string,
  in_field1: string | null,
  in_field2: string | null,
) => 0 | ErrorCode = bind('gd_alter_divide', [dirfile, text, input, input], status());

/**
 * Changes the inputs of an INDIR field.
 * @param in_field1 The field that gives the indices, or `null` to keep it.
 * @param in_field2 The CARRAY, or `null` to keep it.
 */
export const gd_alter_indir: (
  dirfile: DIRFILE,
  field_code: string,
  in_field1: string | null,
  in_field2: string | null,
) => 0 | ErrorCode = bind('gd_alter_indir', [dirfile, text, input, input], status());

/**
 * Changes the inputs of a SINDIR field.
 * @param in_field1 The field that gives the indices, or `null` to keep it.
 * @param in_field2 The SARRAY, or `null` to keep it.
 */
export const gd_alter_sindir: (
  dirfile: DIRFILE,
  field_code: string,
  in_field1: string | null,
  in_field2: string | null,
) => 0 | ErrorCode = bind('gd_alter_sindir', [dirfile, text, input, input], status());

/**
 * Changes a PHASE field.
 * @param in_field The new input, or `null` to keep it.
 * @param shift The new shift, in samples. It is always applied.
 */
export const gd_alter_phase: (
  dirfile: DIRFILE,
  field_code: string,
  in_field: string | null,
  shift: number,
) => 0 | ErrorCode = bind('gd_alter_phase', [dirfile, text, input, offset], status());

/**
 * Changes a WINDOW field.
 * @param in_field The new input, or `null` to keep it.
 * @param check_field The field that is tested, or `null` to keep it.
 * @param windop One of the `GD_WINDOP_` operators. `GD_WINDOP_UNK` keeps the present one.
 * @param threshold The new threshold. It is always applied.
 */
export const gd_alter_window: (
  dirfile: DIRFILE,
  field_code: string,
  in_field: string | null,
  check_field: string | null,
  windop: number,
  threshold: gd_triplet_t,
) => 0 | ErrorCode = bind('gd_alter_window', [dirfile, text, input, input, int, triplet], status());

/**
 * Changes an MPLEX field.
 * @param in_field The new input, or `null` to keep it.
 * @param count_field The counter, or `null` to keep it.
 * @param count_val The value of the counter that selects this field. It is always applied.
 * @param period The usual number of samples between two such values, or -1 to keep it.
 */
export const gd_alter_mplex: (
  dirfile: DIRFILE,
  field_code: string,
  in_field: string | null,
  count_field: string | null,
  count_val: number,
  period: number,
) => 0 | ErrorCode = bind('gd_alter_mplex', [dirfile, text, input, input, int, int], status());

/**
 * Changes the type in which a CONST is stored, and converts its value.
 * @param const_type The new type, or `GD_NULL` to keep the present one.
 */
export const gd_alter_const: (dirfile: DIRFILE, field_code: string, const_type: number) => 0 | ErrorCode = bind(
  'gd_alter_const',
  [dirfile, text, int],
  status(),
);

/**
 * Changes the type or the length of a CARRAY.
 * @param const_type The new type, or `GD_NULL` to keep the present one.
 * @param array_len The new number of elements, or 0 to keep it.
 */
export const gd_alter_carray: (
  dirfile: DIRFILE,
  field_code: string,
  const_type: number,
  array_len: number,
) => 0 | ErrorCode = bind('gd_alter_carray', [dirfile, text, int, size], status());

/**
 * Changes the length of an SARRAY.
 * @param array_len The new number of elements, or 0 to keep it.
 */
export const gd_alter_sarray: (dirfile: DIRFILE, field_code: string, array_len: number) => 0 | ErrorCode = bind(
  'gd_alter_sarray',
  [dirfile, text, size],
  status(),
);
