import { Instance } from '../runtime/instance.js';
import type { ErrorCode } from './codes.js';
import { bind, Invocation, type Result } from './marshal/bind.js';
import { type gd_parser_callback_t, installCallback } from './marshal/callback.js';
import { type DIRFILE, stateOf } from './marshal/handle.js';
import { construct, openIn } from './marshal/open.js';
import { directory, dirfile as handle, flags as bits, int, nullable, text } from './marshal/parameters.js';
import { borrowedPath, nothing, number, ownedMessage, status, unsignedNumber } from './marshal/results.js';

/**
 * Opens or creates a dirfile, and parses its format files.
 * @param dirfilename The dirfile's directory.
 * @param flags `GD_RDONLY` or `GD_RDWR`, with any other open flags, such as `GD_CREAT`, an encoding or a byte order.
 * @returns A handle, even if the open failed. Ask {@link gd_error}, which gives 0 or an {@link OpenError}, and close
 *   the handle either way.
 */
export function gd_open(dirfilename: string | URL, flags: number): DIRFILE {
  return construct(new Instance(), 'gd_open', [dirfilename, flags], () => [directory, bits]);
}

/**
 * Like {@link gd_open}, but lets a function decide what to do about each syntax error.
 * @param sehandler The function, or `null` to stop at the first error. If it throws, this call throws the same, and
 *   leaves no handle to close.
 * @param extra Passed to `sehandler` as its second argument.
 */
export function gd_cbopen<Extra = undefined>(
  dirfilename: string | URL,
  flags: number,
  sehandler: gd_parser_callback_t<Extra> | null,
  extra?: Extra,
): DIRFILE {
  return openIn(new Instance(), dirfilename, flags, sehandler, extra as Extra);
}

/** Makes a handle with no dirfile, to serve as a placeholder. Calls on it fail with `GD_E_BAD_DIRFILE`. */
export function gd_invalid_dirfile(): DIRFILE {
  return construct(new Instance(), 'gd_invalid_dirfile', [], () => []);
}

/**
 * Replaces the function that is called for each syntax error when {@link gd_include} or {@link gd_desync} parses.
 * @param sehandler The function, or `null` to stop at the first error.
 * @param extra Passed to `sehandler` as its second argument.
 */
export function gd_parser_callback<Extra = undefined>(
  dirfile: DIRFILE,
  sehandler: gd_parser_callback_t<Extra> | null,
  extra?: Extra,
): void {
  const name = 'gd_parser_callback';
  const callback = (_: unknown, call: Invocation): number => installCallback(dirfile, sehandler, extra as Extra, call);
  new Invocation(name, [dirfile], stateOf(dirfile, name)).run(name, [handle, callback, () => 0], nothing);
}

/**
 * Reports how the last call on this handle ended. Nearly every other call clears the error before it starts.
 * @returns 0 if it succeeded, or its negative error code.
 */
export const gd_error: (dirfile: DIRFILE) => 0 | ErrorCode = bind('gd_error', [handle], status<ErrorCode>());

/** Describes the error of the last call on this handle, in GetData's own words. */
export const gd_error_string: (dirfile: DIRFILE) => string = bind('gd_error_string', [handle], {
  ...ownedMessage,
  outputs: () => [0, 0n],
} as Result<string>);

/** Reports how many errors this handle has had since it was opened or last asked, and starts the count again. */
export const gd_error_count: (dirfile: DIRFILE) => number = bind('gd_error_count', [handle], number);

/**
 * Turns `GD_VERBOSE` and `GD_PRETTY_PRINT` on or off. Other flags are ignored.
 * @param set The flags to turn on.
 * @param reset The flags to turn off.
 * @returns Those of the two that are now on.
 */
export const gd_flags: (dirfile: DIRFILE, set: number, reset: number) => number = bind(
  'gd_flags',
  [handle, bits, bits],
  unsignedNumber,
);

/**
 * Sets the text that is printed before each error message under `GD_VERBOSE`.
 * @param prefix The text, or `null` for none.
 */
export const gd_verbose_prefix: (dirfile: DIRFILE, prefix: string | null) => 0 | ErrorCode = bind(
  'gd_verbose_prefix',
  [handle, nullable(text)],
  status(),
);

/**
 * Reports which directory this handle has open.
 * @returns Its absolute path, with links resolved as they were at the open; or `null` on error.
 */
export const gd_dirfilename: (dirfile: DIRFILE) => string | null = bind('gd_dirfilename', [handle], borrowedPath);

/**
 * Sets or reports the Standards Version, which decides the syntax in which format files are written.
 * @param version A version that can express the dirfile's metadata; `GD_VERSION_EARLIEST` or `GD_VERSION_LATEST` for
 *   the first or last that can; or `GD_VERSION_CURRENT` to change nothing.
 * @returns The version now in force, or a negative error code.
 */
export const gd_dirfile_standards: (dirfile: DIRFILE, version: number) => number = bind(
  'gd_dirfile_standards',
  [handle, int],
  number,
);

/**
 * Limits how many data files are open at once. At the limit, GetData closes one file to open another.
 * @param new_limit The limit, where 1 counts as 2; `GD_OLIMIT_NONE` for no limit; or `GD_OLIMIT_CURRENT` or
 *   `GD_OLIMIT_COUNT` only to ask.
 * @returns The limit now in force, the number of open files for `GD_OLIMIT_COUNT`, or a negative error code.
 */
export const gd_open_limit: (dirfile: DIRFILE, new_limit: number) => number = bind(
  'gd_open_limit',
  [handle, int],
  number,
);

/**
 * Sets how far a read of an MPLEX field searches back for the value that is in force at its first sample.
 * @param lookback A number of periods, 0 for no search, or `GD_LOOKBACK_ALL`. It starts as `GD_DEFAULT_LOOKBACK`.
 */
export const gd_mplex_lookback: (dirfile: DIRFILE, lookback: number) => void = bind(
  'gd_mplex_lookback',
  [handle, int],
  nothing,
);
