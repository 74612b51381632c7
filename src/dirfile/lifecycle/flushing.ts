// sync, flush, rawClose, close and discard, in an order that loses nothing.
import * as gd from '../../c/index.js';
import { rawInputsOf } from '../samples/inputs.js';
import * as own from '../session/bindings.js';
import { Opening } from '../session/opening.js';
import { writeMetadata } from './committing.js';

export interface Flush {
  sync: boolean;
  close: boolean;
}

function flushSamples(opening: Opening, field: string | undefined, { sync, close }: Flush): void {
  opening.settle();
  if (field === undefined) opening.run((D) => own.gdw_flush_samples(D, sync, close));
  else {
    // Going by the RAW inputs ignores a suffix such as ".r", which GetData refuses here.
    const syncOne = close ? gd.gd_flush : gd.gd_sync;
    const flushOne = sync ? syncOne : gd.gd_raw_close;
    for (const name of rawInputsOf(opening, field)) opening.run((D) => flushOne(D, name));
  }
  if (sync) opening.onDisk((disk) => disk.syncClosedFiles());
}

/** Samples go first, so that no reader, and no crash, finds metadata without its data. */
export function flush(opening: Opening, field: string | undefined, how: Flush): void {
  flushSamples(opening, field, how);
  if (how.sync && field === undefined) writeMetadata(opening);
  else if (how.sync) opening.onDisk((disk) => disk.syncDirectories());
}

/** Finishes every data file, and syncs it if the dirfile is durable. */
export function finishSamples(opening: Opening): void {
  flushSamples(opening, undefined, { sync: opening.settings.durable, close: true });
  opening.onDisk((disk) => disk.syncDirectories());
}

/** Puts everything on disk. Nothing that can fail is left for `opening.release()`. */
export function finishAll(opening: Opening): void {
  finishSamples(opening);
  writeMetadata(opening);
}
