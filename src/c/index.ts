/**
 * GetData's C API under its own names. It answers exactly as native GetData does, defects included.
 *
 * Errors are reported as in C. A function whose result is `0 | ErrorCode` returns 0 when it succeeds. After any call,
 * `gd_error` gives the code and `gd_error_string` the message. A function throws only where C would have undefined
 * behaviour: a closed handle, an argument of the wrong type, a buffer that is too small, or a crash.
 *
 * `NULL` is `null`. Strings, lists and structs that C hands back through a pointer are returned instead.
 *
 * A `field_code` is the name of a field or an alias, or `parent/name` for a metafield. Calls that read values also take
 * a suffix that picks a part of a complex number: `.r`, `.i`, `.m` (the modulus) or `.a` (the argument).
 */
export * from './add.js';
export * from './add-meta.js';
export * from './alter.js';
export * from './constants.js';
export * from './data.js';
export * from './entries.js';
export * from './fragments.js';
export * from './lifecycle.js';
export * from './lists.js';
export * from './open.js';
export * from './scalars.js';
export { TrapError } from '../runtime/instance.js';
export type { CloseError, DesyncError, ErrorCode, FlushError, OpenError } from './codes.js';
export type { gd_entry_input_t, gd_entry_t } from './entry.js';
export type { gd_parser_callback_t, gd_parser_data_t } from './marshal/callback.js';
export type { DIRFILE } from './marshal/handle.js';
export type { gd_triplet_t, TypedArray } from './types.js';
