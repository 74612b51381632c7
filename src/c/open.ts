import { Instance } from '../runtime/instance.js';
import type { ErrorCode } from './codes.js';
import { bind, Call, type Result } from './marshal/bind.js';
import { type gd_parser_callback_t, installCallback } from './marshal/callback.js';
import { type DIRFILE, stateOf } from './marshal/handle.js';
import { construct, openIn } from './marshal/open.js';
import { directory, dirfile, flags, int, nullable, text } from './marshal/parameters.js';
import { borrowedPath, nothing, number, ownedMessage, status, unsignedNumber } from './marshal/results.js';

/** Opens or creates a dirfile. The result is always a handle: ask `gd_error`, and close it either way. */
export function gd_open(dirfilename: string | URL, openFlags: number): DIRFILE {
  return construct(new Instance(), 'gd_open', [dirfilename, openFlags], () => [directory, flags]);
}

/** `gd_open`, with a function to call at each syntax error. If that throws, no handle is left to close. */
export function gd_cbopen<Extra = undefined>(
  dirfilename: string | URL,
  openFlags: number,
  sehandler: gd_parser_callback_t<Extra> | null,
  extra?: Extra,
): DIRFILE {
  return openIn(new Instance(), dirfilename, openFlags, sehandler, extra as Extra);
}

/** A handle on which calls fail with `GD_E_BAD_DIRFILE`. */
export function gd_invalid_dirfile(): DIRFILE {
  return construct(new Instance(), 'gd_invalid_dirfile', [], () => []);
}

/** Replaces the function that `gd_include` and a reopening `gd_desync` call at each syntax error. */
export function gd_parser_callback<Extra = undefined>(
  D: DIRFILE,
  sehandler: gd_parser_callback_t<Extra> | null,
  extra?: Extra,
): void {
  const name = 'gd_parser_callback';
  const callback = (_: unknown, call: Call): number => installCallback(D, sehandler, extra as Extra, call);
  new Call(name, [D], stateOf(D, name)).run(name, [dirfile, callback, () => 0], nothing);
}

/** The error of the last call on this handle, or 0. */
export const gd_error = bind('gd_error', [dirfile], status<ErrorCode>());

/** GetData's description of the last call's error. */
export const gd_error_string = bind('gd_error_string', [dirfile], {
  ...ownedMessage,
  outputs: () => [0, 0n],
} as Result<string>);

/** The number of errors since the last call of this function. */
export const gd_error_count = bind('gd_error_count', [dirfile], number);

/** `(D, set, reset)`: changes `GD_VERBOSE` and `GD_PRETTY_PRINT`, and returns those now set. */
export const gd_flags = bind('gd_flags', [dirfile, flags, flags], unsignedNumber);

/** Sets the text that `GD_VERBOSE` prints before each message. */
export const gd_verbose_prefix = bind('gd_verbose_prefix', [dirfile, nullable(text)], status());

/** The resolved path of the dirfile, as it was when opened. */
export const gd_dirfilename = bind('gd_dirfilename', [dirfile], borrowedPath);

/** Sets or, with `GD_VERSION_CURRENT`, reports the Standards Version in which metadata is written. */
export const gd_dirfile_standards = bind('gd_dirfile_standards', [dirfile, int], number);

/** Sets the most RAW files to keep open, or reports by `GD_OLIMIT_CURRENT` or `GD_OLIMIT_COUNT`. */
export const gd_open_limit = bind('gd_open_limit', [dirfile, int], number);

/** Sets how many periods a read of an MPLEX field searches back for its first value. */
export const gd_mplex_lookback = bind('gd_mplex_lookback', [dirfile, int], nothing);
