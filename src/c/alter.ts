// In these functions `null` keeps the present value, as do the numbers that each comment names.
import { bind } from './marshal/bind.js';
import { coefficients, orPresent, terms } from './marshal/counts.js';
import { alteredEntry, presentLength } from './marshal/entry.js';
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

const input = nullable(text);
const termCount = orPresent(terms(2), 2, presentLength);
const coefficientCount = orPresent(coefficients(2), 2, presentLength);
const termInputs = nullable(textsOrNulls(termCount));

/** `(D, field, entry, recode)`: changes a field to match an entry, and with `recode` its file. */
export const gd_alter_entry = bind('gd_alter_entry', [dirfile, text, alteredEntry, int], status());

/** `(D, line, recode)`: changes a field to match a format line. */
export const gd_alter_spec = bind('gd_alter_spec', [dirfile, text, int], status());

/** `(D, line, parent, recode)`: changes a metafield to match a format line. */
export const gd_malter_spec = bind('gd_malter_spec', [dirfile, text, text, int], status());

/** `(D, field, data_type, spf, recode)`: changes a RAW field. `GD_NULL` and 0 keep. */
export const gd_alter_raw = bind('gd_alter_raw', [dirfile, text, int, unsigned, int], status());

/** `(D, field, in_field, bitnum, numbits)`: changes a BIT. -1 and 0 keep. */
export const gd_alter_bit = bind('gd_alter_bit', [dirfile, text, input, int, int], status());

/** `(D, field, in_field, bitnum, numbits)`: changes an SBIT. -1 and 0 keep. */
export const gd_alter_sbit = bind('gd_alter_sbit', [dirfile, text, input, int, int], status());

/** `(D, field, n_fields, in_fields, m, b)`: changes a LINCOM. 0 keeps the number of terms. */
export const gd_alter_lincom = bind(
  'gd_alter_lincom',
  [dirfile, text, int, termInputs, nullable(doubles(termCount)), nullable(doubles(termCount))],
  status(),
);

/** `gd_alter_lincom` with complex parameters. */
export const gd_alter_clincom = bind(
  'gd_alter_clincom',
  [dirfile, text, int, termInputs, nullable(complexes(termCount)), nullable(complexes(termCount))],
  status(),
);

/** `(D, field, poly_ord, in_field, a)`: changes a POLYNOM. 0 keeps the order. */
export const gd_alter_polynom = bind(
  'gd_alter_polynom',
  [dirfile, text, int, input, nullable(doubles(coefficientCount))],
  status(),
);

/** `gd_alter_polynom` with complex coefficients. */
export const gd_alter_cpolynom = bind(
  'gd_alter_cpolynom',
  [dirfile, text, int, input, nullable(complexes(coefficientCount))],
  status(),
);

/** `(D, field, in_field, dividend)`: changes a RECIP. 0 keeps the dividend. */
export const gd_alter_recip = bind('gd_alter_recip', [dirfile, text, input, double], status());

/** `gd_alter_recip` with a dividend of `[real, imaginary]`. */
export const gd_alter_crecip = bind('gd_alter_crecip', [dirfile, text, input, complex], status());

/** `gd_alter_crecip` by the C89 entry point. */
export const gd_alter_crecip89 = bind('gd_alter_crecip89', [dirfile, text, input, nullable(complex)], status());

/** `(D, field, in_field, table, rename_table)`: changes a LINTERP. */
export const gd_alter_linterp = bind('gd_alter_linterp', [dirfile, text, input, nullable(path), int], status());

/** `(D, field, in_field1, in_field2)`: changes a MULTIPLY. */
export const gd_alter_multiply = bind('gd_alter_multiply', [dirfile, text, input, input], status());

/** `(D, field, dividend_field, divisor_field)`: changes a DIVIDE. */
export const gd_alter_divide = bind('gd_alter_divide', [dirfile, text, input, input], status());

/** `(D, field, index_field, carray)`: changes an INDIR. */
export const gd_alter_indir = bind('gd_alter_indir', [dirfile, text, input, input], status());

/** `(D, field, index_field, sarray)`: changes a SINDIR. */
export const gd_alter_sindir = bind('gd_alter_sindir', [dirfile, text, input, input], status());

/** `(D, field, in_field, shift)`: changes a PHASE. */
export const gd_alter_phase = bind('gd_alter_phase', [dirfile, text, input, offset], status());

/** `(D, field, in_field, check_field, windop, threshold)`: changes a WINDOW. `GD_WINDOP_UNK` keeps. */
export const gd_alter_window = bind('gd_alter_window', [dirfile, text, input, input, int, triplet], status());

/** `(D, field, in_field, count_field, count_val, period)`: changes an MPLEX. A period of -1 keeps. */
export const gd_alter_mplex = bind('gd_alter_mplex', [dirfile, text, input, input, int, int], status());

/** `(D, field, const_type)`: changes the type of a CONST. */
export const gd_alter_const = bind('gd_alter_const', [dirfile, text, int], status());

/** `(D, field, const_type, array_len)`: changes a CARRAY. `GD_NULL` and 0 keep. */
export const gd_alter_carray = bind('gd_alter_carray', [dirfile, text, int, size], status());

/** `(D, field, array_len)`: changes the length of an SARRAY. 0 keeps. */
export const gd_alter_sarray = bind('gd_alter_sarray', [dirfile, text, size], status());
