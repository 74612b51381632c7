import * as gd from './constants.js';
import type {
  GD_E_ACCMODE,
  GD_E_ALLOC,
  GD_E_BAD_CODE,
  GD_E_BAD_DIRFILE,
  GD_E_BAD_FIELD_TYPE,
  GD_E_BAD_REFERENCE,
  GD_E_CALLBACK,
  GD_E_CREAT,
  GD_E_DIMENSION,
  GD_E_EXISTS,
  GD_E_FORMAT,
  GD_E_INTERNAL_ERROR,
  GD_E_IO,
  GD_E_LINE_TOO_LONG,
  GD_E_RECURSE_LEVEL,
  GD_E_UNCLEAN_DB,
} from './constants.js';

/** The name of each error that GetData reports, without its `GD_E_`. */
const ERROR_NAMES = [
  'FORMAT',
  'CREAT',
  'BAD_CODE',
  'BAD_TYPE',
  'IO',
  'INTERNAL_ERROR',
  'ALLOC',
  'RANGE',
  'LUT',
  'RECURSE_LEVEL',
  'BAD_DIRFILE',
  'BAD_FIELD_TYPE',
  'ACCMODE',
  'UNSUPPORTED',
  'UNKNOWN_ENCODING',
  'BAD_ENTRY',
  'DUPLICATE',
  'DIMENSION',
  'BAD_INDEX',
  'BAD_SCALAR',
  'BAD_REFERENCE',
  'PROTECTED',
  'DELETE',
  'ARGUMENT',
  'CALLBACK',
  'EXISTS',
  'UNCLEAN_DB',
  'DOMAIN',
  'BOUNDS',
  'LINE_TOO_LONG',
] as const;

/** The name of one of GetData's errors. The constant of that name in `getdata-wasm/c` says what it means. */
export type ErrorName = `GD_E_${(typeof ERROR_NAMES)[number]}`;

/** Gives the name of an error code. Where getdata.h also has older names for it, this is the present one. */
export function errorName(code: number): ErrorName | undefined {
  return ERROR_NAMES.map((name): ErrorName => `GD_E_${name}`).find((name) => gd[name] === code);
}

/** Any of GetData's negative error codes. Compare it with the `GD_E_` constants, which say what each one means. */
export type ErrorCode = (typeof gd)[ErrorName];

/**
 * The codes with which `gd_close` and `gd_discard` can fail. GetData's manual lists only the first three.
 * - `GD_E_IO`: a file could not be written or closed.
 * - `GD_E_ALLOC`: there is not enough memory.
 * - `GD_E_LINE_TOO_LONG`: a format line is too long to write. The limit is 2⁶³ bytes, so this does not happen.
 * - `GD_E_UNCLEAN_DB`: a compressed field's new file could not replace the old one.
 * - `GD_E_INTERNAL_ERROR`: GetData met metadata that it does not know how to write.
 */
export type CloseError =
  typeof GD_E_IO | typeof GD_E_ALLOC | typeof GD_E_LINE_TOO_LONG | typeof GD_E_UNCLEAN_DB | typeof GD_E_INTERNAL_ERROR;

/**
 * The codes with which `gd_flush`, `gd_sync` and `gd_raw_close` can fail.
 * - `GD_E_BAD_CODE`: there is no such field.
 * - `GD_E_BAD_DIRFILE`: the handle is invalid.
 * - `GD_E_RECURSE_LEVEL`: the field's inputs are nested too deeply, or form a circle.
 * - `GD_E_DIMENSION`: a scalar field is the input of a field that needs samples.
 * - `GD_E_BAD_FIELD_TYPE`: the second input of an INDIR is no CARRAY, or that of a SINDIR is no SARRAY.
 * - Any {@link CloseError}, because these calls write the same files. `GD_E_INTERNAL_ERROR` and `GD_E_LINE_TOO_LONG`
 *   come from writing metadata, and `GD_E_UNCLEAN_DB` from closing a compressed file.
 */
export type FlushError =
  | CloseError
  | typeof GD_E_BAD_CODE
  | typeof GD_E_BAD_DIRFILE
  | typeof GD_E_RECURSE_LEVEL
  | typeof GD_E_DIMENSION
  | typeof GD_E_BAD_FIELD_TYPE;

/**
 * The codes that `gd_error` can report after `gd_open`.
 * - `GD_E_IO`: the directory or a format file could not be opened or read.
 * - `GD_E_FORMAT`: a format file has a syntax error.
 * - `GD_E_BAD_REFERENCE`: `/REFERENCE` names a field that is missing, or is not RAW.
 * - `GD_E_RECURSE_LEVEL`: fragments include each other too deeply, or in a circle.
 * - `GD_E_LINE_TOO_LONG`: a format line is too long to read.
 * - `GD_E_CALLBACK`: the parser callback returned something other than a `GD_SYNTAX_` action.
 * - `GD_E_ACCMODE`: creating or truncating was asked for without `GD_RDWR`.
 * - `GD_E_CREAT`: the dirfile could not be created.
 * - `GD_E_EXISTS`: `GD_EXCL` was given, and the dirfile exists.
 * - `GD_E_ALLOC`: there is not enough memory.
 */
export type OpenError =
  | typeof GD_E_IO
  | typeof GD_E_FORMAT
  | typeof GD_E_BAD_REFERENCE
  | typeof GD_E_RECURSE_LEVEL
  | typeof GD_E_LINE_TOO_LONG
  | typeof GD_E_CALLBACK
  | typeof GD_E_ACCMODE
  | typeof GD_E_CREAT
  | typeof GD_E_EXISTS
  | typeof GD_E_ALLOC;

/**
 * The codes with which `gd_desync` can fail. To reopen, it discards the handle and opens the dirfile again, so it can
 * fail as either of those does. `GD_E_BAD_DIRFILE` means that the handle was already invalid.
 */
export type DesyncError = typeof GD_E_BAD_DIRFILE | CloseError | OpenError;
