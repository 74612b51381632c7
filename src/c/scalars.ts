import type { ErrorCode } from './codes.js';
import * as gd from './constants.js';
import { bind, type Invocation, type Result } from './marshal/bind.js';
import { arrayLength, one, slice } from './marshal/counts.js';
import type { DIRFILE } from './marshal/handle.js';
import { dirfile, index, int, size, text, texts } from './marshal/parameters.js';
import { address, arrays, filledTexts, status, textList, textLists, values, wideNumber } from './marshal/results.js';
import { samplesIn, samplesOut } from './marshal/samples.js';
import type { TypedArray } from './types.js';

const topLevelConstants = (call: Invocation): number => call.quietly('gd_nfields_by_type', gd.GD_CONST_ENTRY);
const metaConstants = (call: Invocation): number =>
  call.quietly('gd_nmfields_by_type', text(call.values[1] as string, call), gd.GD_CONST_ENTRY);

const wholeString: Result<string | null> = {
  outputs(call) {
    const length = call.quietly('gd_get_string', text(call.values[1] as string, call), 0n, 0);
    return [BigInt(length), call.allocateZeroed(length)];
  },
  take: (length, call, [, buffer]) => (length ? call.text(address(buffer)) : null),
};

/**
 * Reports the length of a CARRAY or an SARRAY. A CONST or a STRING has length 1.
 * @returns The number of elements, or 0 on error.
 */
export const gd_array_len: (dirfile: DIRFILE, field_code: string) => number = bind(
  'gd_array_len',
  [dirfile, text],
  wideNumber,
);

/**
 * Reports the length of a scalar field.
 * @deprecated Use {@link gd_array_len}, which does the same.
 */
export const gd_carray_len: (dirfile: DIRFILE, field_code: string) => number = bind(
  'gd_carray_len',
  [dirfile, text],
  wideNumber,
);

/**
 * Reads the value of a CONST.
 * @param return_type The type to convert to, such as `GD_FLOAT64`.
 * @param data_out A typed array that receives the value, or `null` for `GD_NULL`.
 */
export const gd_get_constant: (
  dirfile: DIRFILE,
  field_code: string,
  return_type: number,
  data_out: TypedArray | null,
) => 0 | ErrorCode = bind('gd_get_constant', [dirfile, text, int, samplesOut(2, one)], status());

/**
 * Sets the value of a CONST.
 * @param data_type The type of the numbers in `data_in`, such as `GD_FLOAT64`.
 * @param data_in A typed array that starts with the value.
 */
export const gd_put_constant: (
  dirfile: DIRFILE,
  field_code: string,
  data_type: number,
  data_in: TypedArray,
) => 0 | ErrorCode = bind('gd_put_constant', [dirfile, text, int, samplesIn(2, one)], status());

/**
 * Reads a whole CARRAY.
 * @param return_type The type to convert to, such as `GD_FLOAT64`.
 * @param data_out A typed array with room for {@link gd_array_len} elements, or `null` for `GD_NULL`.
 */
export const gd_get_carray: (
  dirfile: DIRFILE,
  field_code: string,
  return_type: number,
  data_out: TypedArray | null,
) => 0 | ErrorCode = bind('gd_get_carray', [dirfile, text, int, samplesOut(2, arrayLength)], status());

/**
 * Sets every element of a CARRAY. Its length stays the same.
 * @param data_type The type of the numbers in `data_in`, such as `GD_FLOAT64`.
 * @param data_in A typed array with at least {@link gd_array_len} elements.
 */
export const gd_put_carray: (
  dirfile: DIRFILE,
  field_code: string,
  data_type: number,
  data_in: TypedArray,
) => 0 | ErrorCode = bind('gd_put_carray', [dirfile, text, int, samplesIn(2, arrayLength)], status());

/**
 * Reads `n` elements of a CARRAY, from index `start`. A slice past the end gives `GD_E_BOUNDS`.
 * @param return_type The type to convert to, such as `GD_FLOAT64`.
 * @param data_out A typed array with room for them, or `null` for `GD_NULL`.
 */
export const gd_get_carray_slice: (
  dirfile: DIRFILE,
  field_code: string,
  start: number,
  n: number,
  return_type: number,
  data_out: TypedArray | null,
) => 0 | ErrorCode = bind('gd_get_carray_slice', [dirfile, text, index, size, int, samplesOut(4, slice)], status());

/**
 * Sets `n` elements of a CARRAY, from index `start`. A slice past the end gives `GD_E_BOUNDS`.
 * @param data_type The type of the numbers in `data_in`, such as `GD_FLOAT64`.
 */
export const gd_put_carray_slice: (
  dirfile: DIRFILE,
  field_code: string,
  start: number,
  n: number,
  data_type: number,
  data_in: TypedArray,
) => 0 | ErrorCode = bind('gd_put_carray_slice', [dirfile, text, index, size, int, samplesIn(4, slice)], status());

/**
 * Reads a STRING.
 * @returns Its whole value, or `null` on error.
 */
export const gd_get_string: (dirfile: DIRFILE, field_code: string) => string | null = bind(
  'gd_get_string',
  [dirfile, text],
  wholeString,
);

/** Sets the value of a STRING. */
export const gd_put_string: (dirfile: DIRFILE, field_code: string, data_in: string) => 0 | ErrorCode = bind(
  'gd_put_string',
  [dirfile, text, text],
  status(),
);

/**
 * Reads a whole SARRAY.
 * @returns Its strings, or `null` on error.
 */
export const gd_get_sarray: (dirfile: DIRFILE, field_code: string) => string[] | null = bind(
  'gd_get_sarray',
  [dirfile, text],
  filledTexts(arrayLength),
);

/**
 * Sets every element of an SARRAY. Its length stays the same.
 * @param data_in At least {@link gd_array_len} strings.
 */
export const gd_put_sarray: (dirfile: DIRFILE, field_code: string, data_in: readonly string[]) => 0 | ErrorCode = bind(
  'gd_put_sarray',
  [dirfile, text, texts(arrayLength)],
  status(),
);

/**
 * Reads `n` elements of an SARRAY, from index `start`.
 * @returns The strings, or `null` on error.
 */
export const gd_get_sarray_slice: (dirfile: DIRFILE, field_code: string, start: number, n: number) => string[] | null =
  bind('gd_get_sarray_slice', [dirfile, text, index, size], filledTexts(slice));

/** Sets `n` elements of an SARRAY, from index `start`. A slice past the end gives `GD_E_BOUNDS`. */
export const gd_put_sarray_slice: (
  dirfile: DIRFILE,
  field_code: string,
  start: number,
  n: number,
  data_in: readonly string[],
) => 0 | ErrorCode = bind('gd_put_sarray_slice', [dirfile, text, index, size, texts(slice)], status());

/**
 * Reads every top-level CONST at once.
 * @param return_type The type to convert to, such as `GD_FLOAT64`.
 * @returns The values, in the order of {@link gd_field_list_by_type}; or `null` if there are none, or on error.
 */
export const gd_constants: (dirfile: DIRFILE, return_type: number) => TypedArray | null = bind(
  'gd_constants',
  [dirfile, int],
  values(1, topLevelConstants),
);

/**
 * Reads every CONST metafield of `parent` at once.
 * @param return_type The type to convert to, such as `GD_FLOAT64`.
 * @returns The values, in the order of {@link gd_mfield_list_by_type}; or `null` if there are none, or on error.
 */
export const gd_mconstants: (dirfile: DIRFILE, parent: string, return_type: number) => TypedArray | null = bind(
  'gd_mconstants',
  [dirfile, text, int],
  values(2, metaConstants),
);

/**
 * Reads every top-level CARRAY at once.
 * @param return_type The type to convert to, such as `GD_FLOAT64`.
 * @returns One array for each, in the order of {@link gd_field_list_by_type}; or `null` on error.
 */
export const gd_carrays: (dirfile: DIRFILE, return_type: number) => TypedArray[] | null = bind(
  'gd_carrays',
  [dirfile, int],
  arrays(1),
);

/**
 * Reads every CARRAY metafield of `parent` at once.
 * @param return_type The type to convert to, such as `GD_FLOAT64`.
 * @returns One array for each, in the order of {@link gd_mfield_list_by_type}; or `null` on error.
 */
export const gd_mcarrays: (dirfile: DIRFILE, parent: string, return_type: number) => TypedArray[] | null = bind(
  'gd_mcarrays',
  [dirfile, text, int],
  arrays(2),
);

/**
 * Reads every top-level STRING at once.
 * @returns The values, in the order of {@link gd_field_list_by_type}; or `null` on error.
 */
export const gd_strings: (dirfile: DIRFILE) => string[] | null = bind('gd_strings', [dirfile], textList);

/**
 * Reads every STRING metafield of `parent` at once.
 * @returns The values, in the order of {@link gd_mfield_list_by_type}; or `null` on error.
 */
export const gd_mstrings: (dirfile: DIRFILE, parent: string) => string[] | null = bind(
  'gd_mstrings',
  [dirfile, text],
  textList,
);

/**
 * Reads every top-level SARRAY at once.
 * @returns One array for each, in the order of {@link gd_field_list_by_type}; or `null` on error.
 */
export const gd_sarrays: (dirfile: DIRFILE) => string[][] | null = bind('gd_sarrays', [dirfile], textLists);

/**
 * Reads every SARRAY metafield of `parent` at once.
 * @returns One array for each, in the order of {@link gd_mfield_list_by_type}; or `null` on error.
 */
export const gd_msarrays: (dirfile: DIRFILE, parent: string) => string[][] | null = bind(
  'gd_msarrays',
  [dirfile, text],
  textLists,
);
