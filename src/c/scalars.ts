import * as gd from './constants.js';
import { bind, type Call, type Result } from './marshal/bind.js';
import { arrayLength, one, slice } from './marshal/counts.js';
import { dirfile, index, int, size, text, texts } from './marshal/parameters.js';
import { address, arrays, filledTexts, status, textList, textLists, values, wideNumber } from './marshal/results.js';
import { samplesIn, samplesOut } from './marshal/samples.js';

const topLevelConstants = (call: Call): number => call.quietly('gd_nfields_by_type', gd.GD_CONST_ENTRY);
const metaConstants = (call: Call): number =>
  call.quietly('gd_nmfields_by_type', text(call.values[1] as string, call), gd.GD_CONST_ENTRY);

const wholeString: Result<string | null> = {
  outputs(call) {
    const length = call.quietly('gd_get_string', text(call.values[1] as string, call), 0n, 0);
    return [BigInt(length), call.allocateZeroed(length)];
  },
  take: (length, call, [, buffer]) => (length ? call.text(address(buffer)) : null),
};

/** The number of elements in a scalar field; 0 on error. */
export const gd_array_len = bind('gd_array_len', [dirfile, text], wideNumber);

/** @deprecated The older name of `gd_array_len`. */
export const gd_carray_len = bind('gd_carray_len', [dirfile, text], wideNumber);

/** `(D, field, type, out)`: reads a CONST into a typed array. */
export const gd_get_constant = bind('gd_get_constant', [dirfile, text, int, samplesOut(2, one)], status());

/** `(D, field, type, value)`: sets a CONST from a typed array. */
export const gd_put_constant = bind('gd_put_constant', [dirfile, text, int, samplesIn(2, one)], status());

/** `(D, field, type, out)`: reads a whole CARRAY. */
export const gd_get_carray = bind('gd_get_carray', [dirfile, text, int, samplesOut(2, arrayLength)], status());

/** `(D, field, type, values)`: sets a whole CARRAY. */
export const gd_put_carray = bind('gd_put_carray', [dirfile, text, int, samplesIn(2, arrayLength)], status());

/** `(D, field, start, n, type, out)`: reads part of a CARRAY. */
export const gd_get_carray_slice = bind(
  'gd_get_carray_slice',
  [dirfile, text, index, size, int, samplesOut(4, slice)],
  status(),
);

/** `(D, field, start, n, type, values)`: sets part of a CARRAY. */
export const gd_put_carray_slice = bind(
  'gd_put_carray_slice',
  [dirfile, text, index, size, int, samplesIn(4, slice)],
  status(),
);

/** The value of a STRING; `null` on error. */
export const gd_get_string = bind('gd_get_string', [dirfile, text], wholeString);

/** Sets a STRING. */
export const gd_put_string = bind('gd_put_string', [dirfile, text, text], status());

/** The values of an SARRAY; `null` on error. */
export const gd_get_sarray = bind('gd_get_sarray', [dirfile, text], filledTexts(arrayLength));

/** Sets a whole SARRAY. */
export const gd_put_sarray = bind('gd_put_sarray', [dirfile, text, texts(arrayLength)], status());

/** `(D, field, start, n)`: part of an SARRAY; `null` on error. */
export const gd_get_sarray_slice = bind('gd_get_sarray_slice', [dirfile, text, index, size], filledTexts(slice));

/** `(D, field, start, n, values)`: sets part of an SARRAY. */
export const gd_put_sarray_slice = bind('gd_put_sarray_slice', [dirfile, text, index, size, texts(slice)], status());

/** `(D, type)`: every CONST's value, in the order of `gd_field_list_by_type`; `null` if none, or on error. */
export const gd_constants = bind('gd_constants', [dirfile, int], values(1, topLevelConstants));

/** `(D, parent, type)`: `gd_constants` for metafields. */
export const gd_mconstants = bind('gd_mconstants', [dirfile, text, int], values(2, metaConstants));

/** `(D, type)`: every CARRAY's values; `null` on error. */
export const gd_carrays = bind('gd_carrays', [dirfile, int], arrays(1));

/** `(D, parent, type)`: `gd_carrays` for metafields. */
export const gd_mcarrays = bind('gd_mcarrays', [dirfile, text, int], arrays(2));

/** Every STRING's value; `null` on error. */
export const gd_strings = bind('gd_strings', [dirfile], textList);

/** `gd_strings` for the metafields of `parent`. */
export const gd_mstrings = bind('gd_mstrings', [dirfile, text], textList);

/** Every SARRAY's values; `null` on error. */
export const gd_sarrays = bind('gd_sarrays', [dirfile], textLists);

/** `gd_sarrays` for the metafields of `parent`. */
export const gd_msarrays = bind('gd_msarrays', [dirfile, text], textLists);
