import { bind } from './marshal/bind.js';
import type { DIRFILE } from './marshal/handle.js';
import { dirfile, double, int, offset, size, text } from './marshal/parameters.js';
import { number, unsignedNumber, wideNumber } from './marshal/results.js';
import { vectorIn, vectorOut } from './marshal/samples.js';
import type { TypedArray } from './types.js';

/**
 * Reads samples of a vector field. The start and the length are each a number of frames plus a number of samples.
 * @param first_frame The frame to start in, or `GD_HERE` to start at the field's I/O pointer.
 * @param first_sample How many samples after the start of that frame to begin.
 * @param return_type The type to convert the samples to, such as `GD_FLOAT64`.
 * @param data_out A typed array with room for the samples; a plain array for `GD_STRING`; or `null` for `GD_NULL`.
 * @returns The number of samples read, which is fewer if the field ends first. It is 0 on error: ask {@link gd_error}.
 */
export const gd_getdata: (
  dirfile: DIRFILE,
  field_code: string,
  first_frame: number,
  first_sample: number,
  num_frames: number,
  num_samples: number,
  return_type: number,
  data_out: TypedArray | (string | null)[] | null,
) => number = bind('gd_getdata64', [dirfile, text, offset, offset, size, size, int, vectorOut], wideNumber);

/**
 * Writes samples of a vector field. The start and the length are each a number of frames plus a number of samples.
 * @param first_frame The frame to start in, or `GD_HERE` to start at the field's I/O pointer.
 * @param first_sample How many samples after the start of that frame to begin.
 * @param data_type The type of the samples in `data_in`. They are converted to the field's own type.
 * @returns The number of samples written. It is 0 on error: ask {@link gd_error}.
 */
export const gd_putdata: (
  dirfile: DIRFILE,
  field_code: string,
  first_frame: number,
  first_sample: number,
  num_frames: number,
  num_samples: number,
  data_type: number,
  data_in: TypedArray,
) => number = bind('gd_putdata64', [dirfile, text, offset, offset, size, size, int, vectorIn], wideNumber);

/**
 * Reports the length of the dirfile, which is that of its reference field.
 * @returns The number of whole frames, or a negative error code.
 */
export const gd_nframes: (dirfile: DIRFILE) => number = bind('gd_nframes64', [dirfile], wideNumber);

/**
 * Reports where a vector field begins.
 * @returns The number of its first sample, or a negative error code.
 */
export const gd_bof: (dirfile: DIRFILE, field_code: string) => number = bind('gd_bof64', [dirfile, text], wideNumber);

/**
 * Reports where a vector field ends.
 * @returns The number of the sample after its last, or a negative error code.
 */
export const gd_eof: (dirfile: DIRFILE, field_code: string) => number = bind('gd_eof64', [dirfile, text], wideNumber);

/**
 * Reports a field's I/O pointer, which is where a read or a write at `GD_HERE` starts.
 * @returns The position in samples, or a negative error code.
 */
export const gd_tell: (dirfile: DIRFILE, field_code: string) => number = bind('gd_tell64', [dirfile, text], wideNumber);

/**
 * Moves a field's I/O pointer by, or to, `frame_num` frames plus `sample_num` samples.
 * @param whence `GD_SEEK_SET`, `GD_SEEK_CUR` or `GD_SEEK_END`. Add `GD_SEEK_WRITE` if a write comes next.
 * @returns The new position in samples, or a negative error code.
 */
export const gd_seek: (
  dirfile: DIRFILE,
  field_code: string,
  frame_num: number,
  sample_num: number,
  whence: number,
) => number = bind('gd_seek64', [dirfile, text, offset, offset, int], wideNumber);

/**
 * Reports the rate of a vector field.
 * @returns The number of samples in each frame, or 0 on error.
 */
export const gd_spf: (dirfile: DIRFILE, field_code: string) => number = bind('gd_spf', [dirfile, text], unsignedNumber);

/**
 * Reports the type in which a field is stored or computed.
 * @returns A type such as `GD_INT16`, or `GD_UNKNOWN` on error.
 */
export const gd_native_type: (dirfile: DIRFILE, field_code: string) => number = bind(
  'gd_native_type',
  [dirfile, text],
  number,
);

/**
 * Finds where a field that only rises or only falls, such as a clock, has the given value.
 * @returns The frame number with a fraction, which is extrapolated for a value outside the data; or NaN on error.
 */
export const gd_framenum: (dirfile: DIRFILE, field_code: string, value: number) => number = bind(
  'gd_framenum',
  [dirfile, text, double],
  number,
);

/**
 * Like {@link gd_framenum}, but searches only some of the frames.
 * @param field_start The first frame to search, or 0 for the start of the field.
 * @param field_end The last frame to search, or 0 for the end of the dirfile.
 * @returns The frame number with a fraction, or NaN on error.
 */
export const gd_framenum_subset: (
  dirfile: DIRFILE,
  field_code: string,
  value: number,
  field_start: number,
  field_end: number,
) => number = bind('gd_framenum_subset64', [dirfile, text, double, offset, offset], number);
