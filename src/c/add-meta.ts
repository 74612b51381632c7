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
} from './marshal/parameters.js';
import { status } from './marshal/results.js';
import { samplesIn } from './marshal/samples.js';

/** `(D, entry, parent)`: adds the metafield that an entry describes. */
export const gd_madd = bind('gd_madd', [dirfile, newEntry, text], status());

/** `(D, line, parent)`: adds the metafield that a format line describes. */
export const gd_madd_spec = bind('gd_madd_spec', [dirfile, text, text], status());

/** `(D, parent, name, target)`: adds to `parent` an alias. */
export const gd_madd_alias = bind('gd_madd_alias', [dirfile, text, text, text], status());

/** `(D, parent, field, in_field, bitnum, numbits)`: adds to `parent` a BIT. */
export const gd_madd_bit = bind('gd_madd_bit', [dirfile, text, text, text, int, int], status());

/** `(D, parent, field, in_field, bitnum, numbits)`: adds to `parent` an SBIT. */
export const gd_madd_sbit = bind('gd_madd_sbit', [dirfile, text, text, text, int, int], status());

/** `(D, parent, field, n_fields, in_fields, m, b)`: adds to `parent` a LINCOM. */
export const gd_madd_lincom = bind(
  'gd_madd_lincom',
  [dirfile, text, text, int, texts(terms(3)), doubles(terms(3)), doubles(terms(3))],
  status(),
);

/** `(D, parent, field, n_fields, in_fields, cm, cb)`: adds to `parent` a LINCOM with complex parameters. */
export const gd_madd_clincom = bind(
  'gd_madd_clincom',
  [dirfile, text, text, int, texts(terms(3)), complexes(terms(3)), complexes(terms(3))],
  status(),
);

/** `(D, parent, field, poly_ord, in_field, a)`: adds to `parent` a POLYNOM. */
export const gd_madd_polynom = bind(
  'gd_madd_polynom',
  [dirfile, text, text, int, text, doubles(coefficients(3))],
  status(),
);

/** `(D, parent, field, poly_ord, in_field, ca)`: adds to `parent` a POLYNOM with complex coefficients. */
export const gd_madd_cpolynom = bind(
  'gd_madd_cpolynom',
  [dirfile, text, text, int, text, complexes(coefficients(3))],
  status(),
);

/** `(D, parent, field, in_field, dividend)`: adds to `parent` a RECIP. */
export const gd_madd_recip = bind('gd_madd_recip', [dirfile, text, text, text, double], status());

/** `(D, parent, field, in_field, [real, imaginary])`: adds to `parent` a RECIP with a complex dividend. */
export const gd_madd_crecip = bind('gd_madd_crecip', [dirfile, text, text, text, complex], status());

/** `(D, parent, field, in_field, [real, imaginary])`: adds to `parent` a RECIP with a complex dividend, by the C89 entry point. */
export const gd_madd_crecip89 = bind('gd_madd_crecip89', [dirfile, text, text, text, complex], status());

/** `(D, parent, field, in_field, table)`: adds to `parent` a LINTERP. */
export const gd_madd_linterp = bind('gd_madd_linterp', [dirfile, text, text, text, path], status());

/** `(D, parent, field, in_field1, in_field2)`: adds to `parent` a MULTIPLY. */
export const gd_madd_multiply = bind('gd_madd_multiply', [dirfile, text, text, text, text], status());

/** `(D, parent, field, dividend_field, divisor_field)`: adds to `parent` a DIVIDE. */
export const gd_madd_divide = bind('gd_madd_divide', [dirfile, text, text, text, text], status());

/** `(D, parent, field, index_field, carray)`: adds to `parent` an INDIR. */
export const gd_madd_indir = bind('gd_madd_indir', [dirfile, text, text, text, text], status());

/** `(D, parent, field, index_field, sarray)`: adds to `parent` a SINDIR. */
export const gd_madd_sindir = bind('gd_madd_sindir', [dirfile, text, text, text, text], status());

/** `(D, parent, field, in_field, shift)`: adds to `parent` a PHASE. */
export const gd_madd_phase = bind('gd_madd_phase', [dirfile, text, text, text, offset], status());

/** `(D, parent, field, in_field, check_field, windop, threshold)`: adds to `parent` a WINDOW. */
export const gd_madd_window = bind('gd_madd_window', [dirfile, text, text, text, text, int, triplet], status());

/** `(D, parent, field, in_field, count_field, count_val, period)`: adds to `parent` an MPLEX. */
export const gd_madd_mplex = bind('gd_madd_mplex', [dirfile, text, text, text, text, int, int], status());

/** `(D, parent, field, const_type, data_type, value)`: adds to `parent` a CONST. */
export const gd_madd_const = bind('gd_madd_const', [dirfile, text, text, int, int, samplesIn(4, one)], status());

/** `(D, parent, field, const_type, array_len, data_type, values)`: adds to `parent` a CARRAY. */
export const gd_madd_carray = bind(
  'gd_madd_carray',
  [dirfile, text, text, int, size, int, samplesIn(5, argument(4))],
  status(),
);

/** `(D, parent, field, value)`: adds to `parent` a STRING. */
export const gd_madd_string = bind('gd_madd_string', [dirfile, text, text, text], status());

/** `(D, parent, field, array_len, values)`: adds to `parent` an SARRAY. */
export const gd_madd_sarray = bind('gd_madd_sarray', [dirfile, text, text, size, texts(argument(3))], status());
