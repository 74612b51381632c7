/** GetData's C API under its own names. It answers exactly as native GetData does, defects included. */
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
