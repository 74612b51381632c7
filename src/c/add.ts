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
  unsigned,
} from './marshal/parameters.js';
import { status } from './marshal/results.js';
import { samplesIn } from './marshal/samples.js';
import type { gd_triplet_t, TypedArray } from './types.js';

/** Adds the field that `entry` describes to the fragment given by `entry.fragment_index`. */
export const gd_add: (dirfile: DIRFILE, entry: gd_entry_input_t) => 0 | ErrorCode = bind(
  'gd_add',
  [dirfile, newEntry],
  status(),
);

/**
 * Adds a field from a line of a format file.
 * @param line A field's definition, such as `'volts LINCOM counts 0.5 0'`. Directives are not accepted.
 * @param fragment_index The fragment that gets the definition: 0 for the file `format`.
 */
export const gd_add_spec: (dirfile: DIRFILE, line: string, fragment_index: number) => 0 | ErrorCode = bind(
  'gd_add_spec',
  [dirfile, text, int],
  status(),
);

/**
 * Adds a RAW field, whose samples are stored on disk, and creates its data file.
 * @param data_type The type in which samples are stored, such as `GD_INT16`.
 * @param spf The number of samples in each frame.
 * @param fragment_index The fragment that gets the definition: 0 for the file `format`.
 */
export const gd_add_raw: (
  dirfile: DIRFILE,
  field_code: string,
  data_type: number,
  spf: number,
  fragment_index: number,
) => 0 | ErrorCode = bind('gd_add_raw', [dirfile, text, int, unsigned, int], status());

/**
 * Adds an alias, which is another name for a field.
 * @param target_code The field that the alias stands for. It need not exist yet.
 * @param fragment_index The fragment that gets the definition: 0 for the file `format`.
 */
export const gd_add_alias: (
  dirfile: DIRFILE,
  alias_name: string,
  target_code: string,
  fragment_index: number,
) => 0 | ErrorCode = bind('gd_add_alias', [dirfile, text, text, int], status());

/**
 * Adds a BIT field, which takes a run of bits from each sample of its input as an unsigned integer.
 * @param bitnum The lowest bit to take, where 0 is the least significant.
 * @param numbits How many bits to take.
 * @param fragment_index The fragment that gets the definition: 0 for the file `format`.
 */
export const gd_add_bit: (
  dirfile: DIRFILE,
  field_code: string,
  in_field: string,
  bitnum: number,
  numbits: number,
  fragment_index: number,
) => 0 | ErrorCode = bind('gd_add_bit', [dirfile, text, text, int, int, int], status());

/**
 * Adds an SBIT field, which takes a run of bits from each sample of its input as a signed integer.
 * @param bitnum The lowest bit to take, where 0 is the least significant.
 * @param numbits How many bits to take, the sign bit included.
 * @param fragment_index The fragment that gets the definition: 0 for the file `format`.
 */
export const gd_add_sbit: (
  dirfile: DIRFILE,
  field_code: string,
  in_field: string,
  bitnum: number,
  numbits: number,
  fragment_index: number,
) => 0 | ErrorCode = bind('gd_add_sbit', [dirfile, text, text, int, int, int], status());

/**
 * Adds a LINCOM field, which is the sum of `m[i] * in_fields[i] + b[i]` over its terms.
 * @param n_fields The number of terms, from 1 to `GD_MAX_LINCOM`.
 * @param fragment_index The fragment that gets the definition: 0 for the file `format`.
 */
export const gd_add_lincom: (
  dirfile: DIRFILE,
  field_code: string,
  n_fields: number,
  in_fields: readonly string[],
  m: ArrayLike<number>,
  b: ArrayLike<number>,
  fragment_index: number,
) => 0 | ErrorCode = bind(
  'gd_add_lincom',
  [dirfile, text, int, texts(terms(2)), doubles(terms(2)), doubles(terms(2)), int],
  status(),
);

/**
 * Like {@link gd_add_lincom}, with complex parameters.
 * @param cm The real and then the imaginary part of each factor.
 * @param cb The offsets, in the same form.
 * @param fragment_index The fragment that gets the definition: 0 for the file `format`.
 */
export const gd_add_clincom: (
  dirfile: DIRFILE,
  field_code: string,
  n_fields: number,
  in_fields: readonly string[],
  cm: ArrayLike<number>,
  cb: ArrayLike<number>,
  fragment_index: number,
) => 0 | ErrorCode = bind(
  'gd_add_clincom',
  [dirfile, text, int, texts(terms(2)), complexes(terms(2)), complexes(terms(2)), int],
  status(),
);

/**
 * Adds a POLYNOM field, which is `a[0] + a[1] * x + a[2] * x ** 2` and so on, for each sample `x` of its input.
 * @param poly_ord The highest power, from 1 to `GD_MAX_POLYORD`.
 * @param a The `poly_ord + 1` coefficients.
 * @param fragment_index The fragment that gets the definition: 0 for the file `format`.
 */
export const gd_add_polynom: (
  dirfile: DIRFILE,
  field_code: string,
  poly_ord: number,
  in_field: string,
  a: ArrayLike<number>,
  fragment_index: number,
) => 0 | ErrorCode = bind('gd_add_polynom', [dirfile, text, int, text, doubles(coefficients(2)), int], status());

/**
 * Like {@link gd_add_polynom}, with complex coefficients.
 * @param ca The real and then the imaginary part of each coefficient.
 * @param fragment_index The fragment that gets the definition: 0 for the file `format`.
 */
export const gd_add_cpolynom: (
  dirfile: DIRFILE,
  field_code: string,
  poly_ord: number,
  in_field: string,
  ca: ArrayLike<number>,
  fragment_index: number,
) => 0 | ErrorCode = bind('gd_add_cpolynom', [dirfile, text, int, text, complexes(coefficients(2)), int], status());

/**
 * Adds a RECIP field, which is `dividend` divided by each sample of its input.
 * @param fragment_index The fragment that gets the definition: 0 for the file `format`.
 */
export const gd_add_recip: (
  dirfile: DIRFILE,
  field_code: string,
  in_field: string,
  dividend: number,
  fragment_index: number,
) => 0 | ErrorCode = bind('gd_add_recip', [dirfile, text, text, double, int], status());

/**
 * Like {@link gd_add_recip}, with a complex dividend.
 * @param cdividend `[real, imaginary]`.
 * @param fragment_index The fragment that gets the definition: 0 for the file `format`.
 */
export const gd_add_crecip: (
  dirfile: DIRFILE,
  field_code: string,
  in_field: string,
  cdividend: ArrayLike<number>,
  fragment_index: number,
) => 0 | ErrorCode = bind('gd_add_crecip', [dirfile, text, text, complex, int], status());

/**
 * The form of {@link gd_add_crecip} for C compilers that lack complex numbers. Here the two take the same arguments.
 * @param cdividend `[real, imaginary]`.
 * @param fragment_index The fragment that gets the definition: 0 for the file `format`.
 */
export const gd_add_crecip89: (
  dirfile: DIRFILE,
  field_code: string,
  in_field: string,
  cdividend: ArrayLike<number>,
  fragment_index: number,
) => 0 | ErrorCode = bind('gd_add_crecip89', [dirfile, text, text, complex, int], status());

/**
 * Adds a LINTERP field, which looks each sample of its input up in a table, and interpolates linearly.
 * @param table The path of a text file with two columns, absolute or relative to the fragment.
 * @param fragment_index The fragment that gets the definition: 0 for the file `format`.
 */
export const gd_add_linterp: (
  dirfile: DIRFILE,
  field_code: string,
  in_field: string,
  table: string | URL,
  fragment_index: number,
) => 0 | ErrorCode = bind('gd_add_linterp', [dirfile, text, text, path, int], status());

/**
 * Adds a MULTIPLY field, which is the product of two fields.
 * @param fragment_index The fragment that gets the definition: 0 for the file `format`.
 */
export const gd_add_multiply: (
  dirfile: DIRFILE,
  field_code: string,
  in_field1: string,
  in_field2: string,
  fragment_index: number,
) => 0 | ErrorCode = bind('gd_add_multiply', [dirfile, text, text, text, int], status());

/**
 * Adds a DIVIDE field, which is `in_field1` divided by `in_field2`.
 * @param fragment_index The fragment that gets the definition: 0 for the file `format`.
 */
export const gd_add_divide: (
  dirfile: DIRFILE,
  field_code: string,
  in_field1: string,
  in_field2: string,
  fragment_index: number,
) => 0 | ErrorCode = bind('gd_add_divide', [dirfile, text, text, text, int], status());

/**
 * Adds an INDIR field, which uses each sample of one field as an index into a CARRAY.
 * @param in_field1 The field that gives the indices.
 * @param in_field2 The CARRAY.
 * @param fragment_index The fragment that gets the definition: 0 for the file `format`.
 */
export const gd_add_indir: (
  dirfile: DIRFILE,
  field_code: string,
  in_field1: string,
  in_field2: string,
  fragment_index: number,
) => 0 | ErrorCode = bind('gd_add_indir', [dirfile, text, text, text, int], status());

/**
 * Adds a SINDIR field, which uses each sample of one field as an index into an SARRAY, and so reads as strings.
 * @param in_field1 The field that gives the indices.
 * @param in_field2 The SARRAY.
 * @param fragment_index The fragment that gets the definition: 0 for the file `format`.
 */
export const gd_add_sindir: (
  dirfile: DIRFILE,
  field_code: string,
  in_field1: string,
  in_field2: string,
  fragment_index: number,
) => 0 | ErrorCode = bind('gd_add_sindir', [dirfile, text, text, text, int], status());

/**
 * Adds a PHASE field, which is its input shifted in time.
 * @param shift Sample `n` of the new field is sample `n + shift` of the input.
 * @param fragment_index The fragment that gets the definition: 0 for the file `format`.
 */
export const gd_add_phase: (
  dirfile: DIRFILE,
  field_code: string,
  in_field: string,
  shift: number,
  fragment_index: number,
) => 0 | ErrorCode = bind('gd_add_phase', [dirfile, text, text, offset, int], status());

/**
 * Adds a WINDOW field, which equals its input where another field passes a test, and is 0 or NaN elsewhere.
 * @param check_field The field that is tested.
 * @param windop The test: one of the `GD_WINDOP_` operators.
 * @param threshold What `check_field` is compared with.
 * @param fragment_index The fragment that gets the definition: 0 for the file `format`.
 */
export const gd_add_window: (
  dirfile: DIRFILE,
  field_code: string,
  in_field: string,
  check_field: string,
  windop: number,
  threshold: gd_triplet_t,
  fragment_index: number,
) => 0 | ErrorCode = bind('gd_add_window', [dirfile, text, text, text, int, triplet, int], status());

/**
 * Adds an MPLEX field, which picks one channel out of a multiplexed input, and repeats each value until the next.
 * @param count_field The counter, which says whose each sample of the input is.
 * @param count_val The value of the counter that selects this channel.
 * @param period The usual number of samples between two such values, or 0 if that is not known.
 * @param fragment_index The fragment that gets the definition: 0 for the file `format`.
 */
export const gd_add_mplex: (
  dirfile: DIRFILE,
  field_code: string,
  in_field: string,
  count_field: string,
  count_val: number,
  period: number,
  fragment_index: number,
) => 0 | ErrorCode = bind('gd_add_mplex', [dirfile, text, text, text, int, int, int], status());

/**
 * Adds a CONST, which is a single number kept in the format file.
 * @param const_type The type in which it is stored.
 * @param data_type The type of the number in `value`.
 * @param value A typed array that starts with the number.
 * @param fragment_index The fragment that gets the definition: 0 for the file `format`.
 */
export const gd_add_const: (
  dirfile: DIRFILE,
  field_code: string,
  const_type: number,
  data_type: number,
  value: TypedArray,
  fragment_index: number,
) => 0 | ErrorCode = bind('gd_add_const', [dirfile, text, int, int, samplesIn(3, one), int], status());

/**
 * Adds a CARRAY, which is a list of numbers kept in the format file.
 * @param const_type The type in which they are stored.
 * @param data_type The type of the numbers in `values`.
 * @param values A typed array with at least `array_len` elements.
 * @param fragment_index The fragment that gets the definition: 0 for the file `format`.
 */
export const gd_add_carray: (
  dirfile: DIRFILE,
  field_code: string,
  const_type: number,
  array_len: number,
  data_type: number,
  values: TypedArray,
  fragment_index: number,
) => 0 | ErrorCode = bind('gd_add_carray', [dirfile, text, int, size, int, samplesIn(4, argument(3)), int], status());

/**
 * Adds a STRING, which is a piece of text kept in the format file.
 * @param fragment_index The fragment that gets the definition: 0 for the file `format`.
 */
export const gd_add_string: (
  dirfile: DIRFILE,
  field_code: string,
  value: string,
  fragment_index: number,
) => 0 | ErrorCode = bind('gd_add_string', [dirfile, text, text, int], status());

/**
 * Adds an SARRAY, which is a list of strings kept in the format file.
 * @param values At least `array_len` strings.
 * @param fragment_index The fragment that gets the definition: 0 for the file `format`.
 */
export const gd_add_sarray: (
  dirfile: DIRFILE,
  field_code: string,
  array_len: number,
  values: readonly string[],
  fragment_index: number,
) => 0 | ErrorCode = bind('gd_add_sarray', [dirfile, text, size, texts(argument(2)), int], status());
