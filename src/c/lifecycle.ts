// The calls that decide when samples and metadata reach the disk. docs/manual/lifecycle.md compares them in a table.
import type { CloseError, DesyncError, ErrorCode, FlushError } from './codes.js';
import type { GD_E_ACCMODE, GD_E_BAD_DIRFILE } from './constants.js';
import { bind, type Converter } from './marshal/bind.js';
import { type DIRFILE, releaseHandle, stateOf } from './marshal/handle.js';
import { dirfile, flags, int, nullable, text } from './marshal/parameters.js';
import { status } from './marshal/results.js';

/** Refuses a call from inside a parser callback, because the call would free memory that the parser is using. */
const idleDirfile: Converter<DIRFILE> = (handle, call) =>
  call.state.parsing
    ? call.refuse(Error, 'is being parsed: a parser callback cannot close or reopen it')
    : dirfile(handle, call);

function shutDown(name: string): (dirfile: DIRFILE | null) => 0 | CloseError {
  const bound = bind(name, [idleDirfile], status<CloseError>());
  return (D) => {
    if (D === null) return 0;
    // A crashed handle has nothing left to write, and the crash was reported when it happened.
    const result = name === 'gd_discard' && stateOf(D, name).instance.trap ? 0 : bound(D);
    if (result === 0) releaseHandle(D);
    return result;
  };
}

/**
 * Reports whether the format files on disk have changed since this handle read or wrote them, and can reopen it.
 *
 * It compares modification times in whole seconds, so it misses a second edit within the same second. New samples are
 * not a change: reads see those without it.
 *
 * @param flags 0, or any of these:
 *   - `GD_DESYNC_PATHCHECK` looks the dirfile's path up again, and so notices a link that now leads elsewhere.
 *     Without it, the check is made in the directory that was opened, even if that has been renamed.
 *   - `GD_DESYNC_REOPEN` reopens the dirfile in the same handle if there is a change. As in {@link gd_discard},
 *     samples are written and unwritten metadata is lost. A writable handle reopens by its path, and a read-only one
 *     reopens the directory that it had, with or without `GD_DESYNC_PATHCHECK`.
 * @returns 1 if they have changed, 0 if not, or one of these negative codes:
 *   - `GD_E_IO`: a format file could not be examined, as when it has been removed.
 *   - `GD_E_BAD_DIRFILE`: the handle is invalid, as after a failed open.
 *   - `GD_E_ALLOC`: there is not enough memory.
 *   - With `GD_DESYNC_REOPEN`, a {@link CloseError}: the data files could not be finished, so nothing was reopened.
 *   - With `GD_DESYNC_REOPEN`, an {@link OpenError}, such as `GD_E_FORMAT` for a format file that is half written. The
 *     handle is then invalid, and must still be closed.
 * @example
 * ```js
 * const changed = gd.gd_desync(dirfile, gd.GD_DESYNC_REOPEN);
 * if (changed === 1) console.log('The fields are now', gd.gd_field_list(dirfile));
 * else if (changed === gd.GD_E_FORMAT) console.log('The new format has a syntax error');
 * else if (changed < 0) throw new Error(gd.gd_error_string(dirfile));
 * ```
 */
export const gd_desync: (dirfile: DIRFILE, flags: number) => 0 | 1 | DesyncError = bind(
  'gd_desync',
  [idleDirfile, flags],
  status<1 | DesyncError>(),
);

/**
 * Writes pending samples and has the system put them on disk (`fsync`). The data files stay open.
 *
 * This does not protect a gzip, bzip2, lzma or FLAC field. Its samples go to a temporary file, and neither readers nor
 * a program that restarts after a crash see them until {@link gd_flush} or {@link gd_raw_close} closes that file.
 *
 * @param field_code A RAW field; a derived field, which stands for the RAW fields that it is made from; or `null` for
 *   every field. With `null`, changed format files are written first, though without an `fsync`.
 * @returns 0, or one of these negative codes:
 *   - `GD_E_BAD_CODE`: there is no such field. A representation suffix, such as `.r`, is not accepted.
 *   - `GD_E_IO`: a file could not be written or synced, as on a full disk.
 *   - `GD_E_BAD_DIRFILE`: the handle is invalid, as after a failed open.
 *   - `GD_E_RECURSE_LEVEL`: the field's inputs are nested too deeply, or form a circle.
 *   - `GD_E_DIMENSION`, `GD_E_BAD_FIELD_TYPE`: one of the field's inputs is the wrong kind of field.
 *   - `GD_E_ALLOC`: there is not enough memory.
 *   - The other codes of {@link FlushError}, which that type explains.
 * @example
 * ```js
 * gd.gd_putdata(dirfile, 'counts', 0, 0, 0, 3, gd.GD_INT16, Int16Array.of(1, 2, 3));
 * const status = gd.gd_sync(dirfile, 'counts');
 * if (status === gd.GD_E_IO) console.log('Not yet on disk:', gd.gd_error_string(dirfile));
 * else if (status !== 0) throw new Error(gd.gd_error_string(dirfile));
 * ```
 */
export const gd_sync: (dirfile: DIRFILE, field_code: string | null) => 0 | FlushError = bind(
  'gd_sync',
  [dirfile, nullable(text)],
  status<FlushError>(),
);

/**
 * Writes pending samples and closes the data files, without an `fsync`. The handle stays open.
 *
 * Closing gives the file descriptors back, resets the I/O pointers, and puts a compressed field's new file in place of
 * the old one. The next read or write opens the file again.
 *
 * @param field_code A RAW field; a derived field, which stands for the RAW fields that it is made from; or `null` for
 *   every field. With `null`, changed format files are written first.
 * @returns 0, or one of these negative codes:
 *   - `GD_E_BAD_CODE`: there is no such field. A representation suffix, such as `.r`, is not accepted.
 *   - `GD_E_IO`: a file could not be written or closed, as on a full disk.
 *   - `GD_E_UNCLEAN_DB`: a compressed field's new file could not replace the old one. The handle is then invalid.
 *   - `GD_E_BAD_DIRFILE`: the handle is invalid, as after a failed open.
 *   - `GD_E_RECURSE_LEVEL`: the field's inputs are nested too deeply, or form a circle.
 *   - `GD_E_DIMENSION`, `GD_E_BAD_FIELD_TYPE`: one of the field's inputs is the wrong kind of field.
 *   - `GD_E_ALLOC`: there is not enough memory.
 *   - The other codes of {@link FlushError}, which that type explains.
 * @example
 * ```js
 * // Read many fields without keeping a file open for each.
 * const samples = new Float64Array(100);
 * for (const field of gd.gd_field_list_by_type(dirfile, gd.GD_RAW_ENTRY)) {
 *   console.log(field, gd.gd_getdata(dirfile, field, 0, 0, 0, 100, gd.GD_FLOAT64, samples));
 *   if (gd.gd_raw_close(dirfile, field) !== 0) throw new Error(gd.gd_error_string(dirfile));
 * }
 * ```
 */
export const gd_raw_close: (dirfile: DIRFILE, field_code: string | null) => 0 | FlushError = bind(
  'gd_raw_close',
  [dirfile, nullable(text)],
  status<FlushError>(),
);

/**
 * Does {@link gd_sync} and then {@link gd_raw_close}: writes pending samples, syncs them, and closes the data files.
 *
 * Afterwards other readers see the samples in every encoding. Each flush rewrites the whole of a compressed file, so
 * it costs more as the file grows.
 *
 * @param field_code A RAW field; a derived field, which stands for the RAW fields that it is made from; or `null` for
 *   every field. With `null`, changed format files are written first, though without an `fsync`.
 * @returns 0, or one of these negative codes:
 *   - `GD_E_BAD_CODE`: there is no such field. A representation suffix, such as `.r`, is not accepted.
 *   - `GD_E_IO`: a file could not be written, synced or closed, as on a full disk.
 *   - `GD_E_UNCLEAN_DB`: a compressed field's new file could not replace the old one. The handle is then invalid.
 *   - `GD_E_BAD_DIRFILE`: the handle is invalid, as after a failed open.
 *   - `GD_E_RECURSE_LEVEL`: the field's inputs are nested too deeply, or form a circle.
 *   - `GD_E_DIMENSION`, `GD_E_BAD_FIELD_TYPE`: one of the field's inputs is the wrong kind of field.
 *   - `GD_E_ALLOC`: there is not enough memory.
 *   - The other codes of {@link FlushError}, which that type explains.
 * @example
 * ```js
 * // Let readers see a new field and its samples.
 * gd.gd_add_spec(dirfile, 'flags RAW UINT8 1', 0);
 * gd.gd_putdata(dirfile, 'flags', 0, 0, 0, 2, gd.GD_UINT8, Uint8Array.of(0, 1));
 * if (gd.gd_flush(dirfile, null) !== 0) throw new Error(gd.gd_error_string(dirfile));
 * ```
 */
export const gd_flush: (dirfile: DIRFILE, field_code: string | null) => 0 | FlushError = bind(
  'gd_flush',
  [dirfile, nullable(text)],
  status<FlushError>(),
);

/**
 * Writes changed format files and pending samples, closes the data files, and frees the handle.
 *
 * It makes no `fsync`: call {@link gd_flush} first for that. After it succeeds, any use of the handle throws. After it
 * fails, the handle is not freed, so you can put the cause right and call it again, or call {@link gd_discard}.
 *
 * @param dirfile A handle, which may be one whose open failed. With `null` the call does nothing, and returns 0.
 * @returns 0, or one of these negative codes:
 *   - `GD_E_IO`: a format file or a data file could not be written or closed, as on a full disk.
 *   - `GD_E_UNCLEAN_DB`: a compressed field's new file could not replace the old one.
 *   - `GD_E_ALLOC`: there is not enough memory.
 *   - `GD_E_INTERNAL_ERROR`: GetData met metadata that it does not know how to write.
 *   - `GD_E_LINE_TOO_LONG`: a format line is too long to write. The limit is 2⁶³ bytes, so this does not happen.
 * @example
 * ```js
 * if (gd.gd_close(dirfile) !== 0) {
 *   console.error(gd.gd_error_string(dirfile)); // The handle is still there to ask.
 *   gd.gd_discard(dirfile);
 * }
 * ```
 */
export const gd_close: (dirfile: DIRFILE | null) => 0 | CloseError = shutDown('gd_close');

/**
 * Frees the handle without writing its changes to the metadata.
 *
 * It is not a rollback. Pending samples are still written, and data files that were created, converted or deleted stay
 * so. After it fails, the handle is not freed. It also frees a handle whose last call threw a {@link TrapError}.
 *
 * @param dirfile A handle, which may be one whose open failed. With `null` the call does nothing, and returns 0.
 * @returns 0, or one of these negative codes:
 *   - `GD_E_IO`: a data file could not be written or closed, as on a full disk.
 *   - `GD_E_UNCLEAN_DB`: a compressed field's new file could not replace the old one.
 *   - `GD_E_ALLOC`: there is not enough memory.
 *   - The other codes of {@link CloseError} come from writing metadata, which only {@link gd_close} does.
 * @example
 * ```js
 * // Try a derived field out, and leave the format file as it was.
 * gd.gd_add_spec(dirfile, 'doubled LINCOM counts 2 0', 0);
 * console.log(gd.gd_eof(dirfile, 'doubled'));
 * if (gd.gd_discard(dirfile) !== 0) throw new Error(gd.gd_error_string(dirfile));
 * ```
 */
export const gd_discard: (dirfile: DIRFILE | null) => 0 | CloseError = shutDown('gd_discard');

/**
 * Writes every format file that has changed, and no samples. GetData writes each afresh, so its comments are lost.
 * @returns 0, or a negative error code: `GD_E_ACCMODE` if the dirfile is read-only.
 */
export const gd_metaflush: (dirfile: DIRFILE) => 0 | CloseError | typeof GD_E_ACCMODE | typeof GD_E_BAD_DIRFILE = bind(
  'gd_metaflush',
  [dirfile],
  status<CloseError | typeof GD_E_ACCMODE | typeof GD_E_BAD_DIRFILE>(),
);

/**
 * Writes a format file afresh, whether it has changed or not. Its comments are lost.
 * @param fragment The fragment's index, or `GD_ALL_FRAGMENTS`.
 */
export const gd_rewrite_fragment: (dirfile: DIRFILE, fragment: number) => 0 | ErrorCode = bind(
  'gd_rewrite_fragment',
  [dirfile, int],
  status(),
);
