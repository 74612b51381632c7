import type { CloseError, Code, DesyncError, FlushError } from './codes.js';
import { bind, type Parameter } from './marshal/bind.js';
import { type DIRFILE, releaseHandle, stateOf } from './marshal/handle.js';
import { dirfile, flags, int, nullable, text } from './marshal/parameters.js';
import { status } from './marshal/results.js';

/** For calls that free what the parser is using. */
const idleDirfile: Parameter<DIRFILE> = (handle, call) =>
  call.state.parsing
    ? call.refuse(Error, 'is being parsed: a parser callback cannot close or reopen it')
    : dirfile(handle, call);

function shutDown(name: string): (D: DIRFILE | null) => 0 | CloseError {
  const bound = bind(name, [idleDirfile], status<CloseError>());
  return (D) => {
    if (D === null) return 0;
    // A crashed handle has nothing left to write, and the crash was reported when it happened.
    const result = name === 'gd_discard' && stateOf(D, name).instance.trap ? 0 : bound(D);
    if (result === 0) releaseHandle(D);
    return result;
  };
}

/** 1 if a fragment's time on disk has changed, else 0. `GD_DESYNC_REOPEN` then discards and reopens in place. */
export const gd_desync = bind('gd_desync', [idleDirfile, flags], status<1 | DesyncError>());

/** Writes pending samples of `field` to disk; with `null`, of every field, and the metadata too. */
export const gd_sync = bind('gd_sync', [dirfile, nullable(text)], status<FlushError>());

/** Closes the files of `field` and resets its I/O pointer; with `null`, of every field, and writes the metadata. */
export const gd_raw_close = bind('gd_raw_close', [dirfile, nullable(text)], status<FlushError>());

/** `gd_sync` and `gd_raw_close` in one. */
export const gd_flush = bind('gd_flush', [dirfile, nullable(text)], status<FlushError>());

/** Writes the metadata, finishes the data files and frees the handle. After an error the handle stays valid. */
export const gd_close = shutDown('gd_close');

/** `gd_close` without writing the metadata. Samples are still written. */
export const gd_discard = shutDown('gd_discard');

/** Writes every modified fragment. */
export const gd_metaflush = bind('gd_metaflush', [dirfile], status<CloseError | Code<'ACCMODE' | 'BAD_DIRFILE'>>());

/** Writes a fragment, or `GD_ALL_FRAGMENTS`, whether modified or not. */
export const gd_rewrite_fragment = bind('gd_rewrite_fragment', [dirfile, int], status());
