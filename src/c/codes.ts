import * as header from '../../wasm/out/constants.js';

type Header = typeof header;

/** The values of the error codes `GD_E_` + `Name`. */
export type Code<Name extends string> = Header[`GD_E_${Name}` & keyof Header];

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

export type ErrorName = `GD_E_${(typeof ERROR_NAMES)[number]}`;

/** The name of an error code. Where a code has older names too, this is the present one. */
export function errorName(code: number): ErrorName | undefined {
  return ERROR_NAMES.map((name): ErrorName => `GD_E_${name}`).find((name) => header[name] === code);
}

/** Any of GetData's negative error codes. */
export type ErrorCode = Header[ErrorName];

/** What `gd_close` and `gd_discard` can fail with. The man page omits the last two. */
export type CloseError = Code<'ALLOC' | 'IO' | 'LINE_TOO_LONG' | 'UNCLEAN_DB' | 'INTERNAL_ERROR'>;

/** What `gd_flush`, `gd_sync` and `gd_raw_close` can fail with. */
export type FlushError =
  CloseError | Code<'BAD_CODE' | 'BAD_DIRFILE' | 'RECURSE_LEVEL' | 'DIMENSION' | 'BAD_FIELD_TYPE'>;

/** What `gd_error` can report after `gd_open`. */
export type OpenError = Code<
  | 'ACCMODE'
  | 'ALLOC'
  | 'BAD_REFERENCE'
  | 'CALLBACK'
  | 'CREAT'
  | 'EXISTS'
  | 'FORMAT'
  | 'IO'
  | 'LINE_TOO_LONG'
  | 'RECURSE_LEVEL'
>;

/** What `gd_desync` can fail with: reopening is a discard and an open. */
export type DesyncError = Code<'BAD_DIRFILE'> | CloseError | OpenError;
