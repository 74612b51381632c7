import { bind } from './marshal/bind.js';
import { argument, coefficients, one, terms } from './marshal/counts.js';
import { newEntry } from './marshal/entry.js';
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

/** Adds the field that an entry describes. */
export const gd_add = bind('gd_add', [dirfile, newEntry], status());

/** `(D, line, fragment)`: adds the field that a format line describes. */
export const gd_add_spec = bind('gd_add_spec', [dirfile, text, int], status());

/** `(D, field, data_type, spf, fragment)`: adds a RAW field and creates its file. */
export const gd_add_raw = bind('gd_add_raw', [dirfile, text, int, unsigned, int], status());

/** `(D, name, target, fragment)`: adds an alias. */
export const gd_add_alias = bind('gd_add_alias', [dirfile, text, text, int], status());

/** `(D, field, in_field, bitnum, numbits, fragment)`: adds a BIT. */
export const gd_add_bit = bind('gd_add_bit', [dirfile, text, text, int, int, int], status());

/** `(D, field, in_field, bitnum, numbits, fragment)`: adds an SBIT. */
export const gd_add_sbit = bind('gd_add_sbit', [dirfile, text, text, int, int, int], status());

/** `(D, field, n_fields, in_fields, m, b, fragment)`: adds a LINCOM. */
export const gd_add_lincom = bind(
  'gd_add_lincom',
  [dirfile, text, int, texts(terms(2)), doubles(terms(2)), doubles(terms(2)), int],
  status(),
);

/** `(D, field, n_fields, in_fields, cm, cb, fragment)`: adds a LINCOM with complex parameters. */
export const gd_add_clincom = bind(
  'gd_add_clincom',
  [dirfile, text, int, texts(terms(2)), complexes(terms(2)), complexes(terms(2)), int],
  status(),
);

/** `(D, field, poly_ord, in_field, a, fragment)`: adds a POLYNOM. */
export const gd_add_polynom = bind(
  'gd_add_polynom',
  [dirfile, text, int, text, doubles(coefficients(2)), int],
  status(),
);

/** `(D, field, poly_ord, in_field, ca, fragment)`: adds a POLYNOM with complex coefficients. */
export const gd_add_cpolynom = bind(
  'gd_add_cpolynom',
  [dirfile, text, int, text, complexes(coefficients(2)), int],
  status(),
);

/** `(D, field, in_field, dividend, fragment)`: adds a RECIP. */
export const gd_add_recip = bind('gd_add_recip', [dirfile, text, text, double, int], status());

/** `(D, field, in_field, [real, imaginary], fragment)`: adds a RECIP with a complex dividend. */
export const gd_add_crecip = bind('gd_add_crecip', [dirfile, text, text, complex, int], status());

/** `(D, field, in_field, [real, imaginary], fragment)`: adds a RECIP with a complex dividend, by the C89 entry point. */
export const gd_add_crecip89 = bind('gd_add_crecip89', [dirfile, text, text, complex, int], status());

/** `(D, field, in_field, table, fragment)`: adds a LINTERP. */
export const gd_add_linterp = bind('gd_add_linterp', [dirfile, text, text, path, int], status());

/** `(D, field, in_field1, in_field2, fragment)`: adds a MULTIPLY. */
export const gd_add_multiply = bind('gd_add_multiply', [dirfile, text, text, text, int], status());

/** `(D, field, dividend_field, divisor_field, fragment)`: adds a DIVIDE. */
export const gd_add_divide = bind('gd_add_divide', [dirfile, text, text, text, int], status());

/** `(D, field, index_field, carray, fragment)`: adds an INDIR. */
export const gd_add_indir = bind('gd_add_indir', [dirfile, text, text, text, int], status());

/** `(D, field, index_field, sarray, fragment)`: adds a SINDIR. */
export const gd_add_sindir = bind('gd_add_sindir', [dirfile, text, text, text, int], status());

/** `(D, field, in_field, shift, fragment)`: adds a PHASE. */
export const gd_add_phase = bind('gd_add_phase', [dirfile, text, text, offset, int], status());

/** `(D, field, in_field, check_field, windop, threshold, fragment)`: adds a WINDOW. */
export const gd_add_window = bind('gd_add_window', [dirfile, text, text, text, int, triplet, int], status());

/** `(D, field, in_field, count_field, count_val, period, fragment)`: adds an MPLEX. */
export const gd_add_mplex = bind('gd_add_mplex', [dirfile, text, text, text, int, int, int], status());

/** `(D, field, const_type, data_type, value, fragment)`: adds a CONST. */
export const gd_add_const = bind('gd_add_const', [dirfile, text, int, int, samplesIn(3, one), int], status());

/** `(D, field, const_type, array_len, data_type, values, fragment)`: adds a CARRAY. */
export const gd_add_carray = bind(
  'gd_add_carray',
  [dirfile, text, int, size, int, samplesIn(4, argument(3)), int],
  status(),
);

/** `(D, field, value, fragment)`: adds a STRING. */
export const gd_add_string = bind('gd_add_string', [dirfile, text, text, int], status());

/** `(D, field, array_len, values, fragment)`: adds an SARRAY. */
export const gd_add_sarray = bind('gd_add_sarray', [dirfile, text, size, texts(argument(2)), int], status());
