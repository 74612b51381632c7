import { bind } from './marshal/bind.js';
import { dirfile, double, int, offset, size, text } from './marshal/parameters.js';
import { number, unsignedNumber, wideNumber } from './marshal/results.js';
import { vectorIn, vectorOut } from './marshal/samples.js';

/**
 * `(D, field, first_frame, first_sample, num_frames, num_samples, type, out)`: fills `out` and returns the
 * number of samples. `out` is a typed array; a plain array for `GD_STRING`; `null` for `GD_NULL`.
 */
export const gd_getdata = bind('gd_getdata64', [dirfile, text, offset, offset, size, size, int, vectorOut], wideNumber);

/** `(D, field, first_frame, first_sample, num_frames, num_samples, type, samples)`: returns the number written. */
export const gd_putdata = bind('gd_putdata64', [dirfile, text, offset, offset, size, size, int, vectorIn], wideNumber);

/** The number of whole frames in the reference field, or an error code. */
export const gd_nframes = bind('gd_nframes64', [dirfile], wideNumber);

/** The number of a field's first sample, or an error code. */
export const gd_bof = bind('gd_bof64', [dirfile, text], wideNumber);

/** The number of the sample after a field's last, or an error code. */
export const gd_eof = bind('gd_eof64', [dirfile, text], wideNumber);

/** A field's I/O pointer in samples, or an error code. */
export const gd_tell = bind('gd_tell64', [dirfile, text], wideNumber);

/** `(D, field, frame, sample, whence)`: moves a field's I/O pointer and returns it, or an error code. */
export const gd_seek = bind('gd_seek64', [dirfile, text, offset, offset, int], wideNumber);

/** A field's samples per frame; 0 on error. */
export const gd_spf = bind('gd_spf', [dirfile, text], unsignedNumber);

/** The type that holds a field's values without loss; `GD_UNKNOWN` on error. */
export const gd_native_type = bind('gd_native_type', [dirfile, text], number);

/** The fractional frame at which a monotonic field reaches `value`; NaN on error. */
export const gd_framenum = bind('gd_framenum', [dirfile, text, double], number);

/** `(D, field, value, first_frame, last_frame)`: `gd_framenum` within a range. */
export const gd_framenum_subset = bind('gd_framenum_subset64', [dirfile, text, double, offset, offset], number);
