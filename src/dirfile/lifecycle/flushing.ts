// sync, flush, rawClose, close and discard, in an order that loses nothing.
import * as gd from '../../c/index.js';
import { forEachThenThrow } from '../basics/errors.js';
import { rawInputsOf } from '../format/inputs.js';
import * as own from '../handle/bindings.js';
import type { Session } from '../session/session.js';
import { errorFor, reporting } from '../storage/failures.js';
import { replacedConflict } from '../storage/locks.js';
import { awaitRewrites } from '../storage/recovery.js';
import { writeMetadata } from './committing.js';

export interface SyncOrClose {
  /** Make the samples survive a crash. */
  sync: boolean;
  /** Finish and close the data files. */
  close: boolean;
  /** Keep the closed files locked against edits, because the caller has not asked to end its writing. */
  keepLocks?: boolean;
}

/** Syncs or closes the files that GetData has open. */
function syncOrCloseFiles(session: Session, names: string[] | undefined, { sync, close }: SyncOrClose): void {
  // Emptying the write buffer may have queued more.
  session.retryQueued();
  // Someone who is overwriting a text file may have copied it before our last append. Once they have replaced it, the
  // calls below notice.
  reporting('reading', session.workFolder.path, () => awaitRewrites(session.disk.locks));
  const syncCall = close ? gd.gd_flush : gd.gd_sync;
  if (!names) session.run((D) => own.gdw_flush_samples(D, sync, close));
  for (const name of names ?? []) session.run((D) => (sync ? syncCall : gd.gd_raw_close)(D, name));
  if (sync) session.onDisk((disk) => disk.syncClosedFiles());
  const { replaced } = session.disk.inPlace;
  if (replaced) throw errorFor({ action: 'writing', path: replaced, error: replacedConflict(replaced) });
}

function syncOrCloseSamples(session: Session, field: string | undefined, how: SyncOrClose): void {
  session.retryQueued();
  // Going by the RAW inputs ignores a suffix such as ".r", which GetData refuses here.
  const names = field === undefined ? undefined : rawInputsOf(session, field);
  const { writeBuffer } = session;
  const emptyBuffer = (): void =>
    how.close ? writeBuffer.writeOut(names, how.sync ? gd.gd_flush : gd.gd_raw_close) : writeBuffer.sync(names);
  // Each step runs even if the other fails, so that one bad file costs no other field its samples.
  forEachThenThrow([emptyBuffer, () => syncOrCloseFiles(session, names, how)], (step) => step());
  if (how.sync) session.onDisk(({ writerLock }) => writerLock.requireIntact());
  if (how.close)
    session.files.dropCopies(
      field === undefined ? undefined : names?.flatMap((name) => session.files.named(name) ?? []),
    );
  if (how.close && !how.keepLocks) session.files.endWriting(names);
}

/** Samples go first, so that no reader, and no crash, finds metadata without its data. */
export function syncOrClose(session: Session, field: string | undefined, how: SyncOrClose): void {
  syncOrCloseSamples(session, field, how);
  if (how.sync && field === undefined) writeMetadata(session);
  else if (how.sync) session.onDisk((disk) => disk.syncDirectories());
}

/** Finishes every data file, and syncs it if the dirfile is durable. */
export function finishSamples(session: Session): void {
  syncOrCloseSamples(session, undefined, { sync: session.settings.durable, close: true });
  session.onDisk((disk) => disk.syncDirectories());
}

/** Puts everything on disk. Nothing that can fail is left for `session.release()`. */
export function finishAll(session: Session): void {
  finishSamples(session);
  writeMetadata(session);
}
