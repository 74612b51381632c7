// sync, flush, rawClose, close and discard, in an order that loses nothing.
import * as gd from '../../c/index.js';
import { rawInputsOf } from '../plan.js';
import type { Session } from '../session.js';
import { raiseStandardsIfNeeded } from './standards.js';

export interface Flush {
  sync: boolean;
  close: boolean;
}

function flushSamples(session: Session, field: string | undefined, { sync, close }: Flush): void {
  session.onDisk((disk) => disk.settle());
  if (field === undefined) session.native('gdw_flush_samples', Number(sync), Number(close));
  else {
    // Going by the RAW inputs ignores a suffix such as ".r", which GetData refuses here.
    const flushOne = !sync ? gd.gd_raw_close : close ? gd.gd_flush : gd.gd_sync;
    for (const name of rawInputsOf(session, field)) session.run((D) => flushOne(D, name));
  }
  if (sync) session.onDisk((disk) => disk.syncClosedFiles());
}

export function writeMetadata(session: Session): void {
  if (session.hasUnwrittenMetadata) {
    session.onDisk((disk) => disk.settle());
    raiseStandardsIfNeeded(session);
    session.disk.withoutHolding(() => session.native('gdw_write_metadata'));
  }
  session.onDisk((disk) => disk.syncDirectories());
}

/** Samples go first, so that no reader, and no crash, finds metadata without its data. */
export function flush(session: Session, field: string | undefined, how: Flush): void {
  flushSamples(session, field, how);
  if (how.sync && field === undefined) writeMetadata(session);
  else if (how.sync) session.onDisk((disk) => disk.syncDirectories());
}

/** Finishes every data file, and syncs it if the dirfile is durable. */
export function finishSamples(session: Session): void {
  flushSamples(session, undefined, { sync: session.settings.durable, close: true });
  session.onDisk((disk) => disk.syncDirectories());
}

/** Puts everything on disk. Nothing that can fail is left for `session.release()`. */
export function finishAll(session: Session): void {
  finishSamples(session);
  writeMetadata(session);
}
