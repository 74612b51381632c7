// sync, flush, rawClose, close and discard, in an order that loses nothing.
import * as gd from '../../c/index.js';
import { forEachThenThrow } from '../basics/errors.js';
import { HeldSamples } from '../samples/held.js';
import { rawInputsOf } from '../samples/inputs.js';
import * as own from '../session/bindings.js';
import { Opening } from '../session/opening.js';
import { replacedConflict } from '../storage/claims.js';
import { errorFor } from '../storage/failures.js';
import { writeMetadata } from './committing.js';

export interface Flush {
  sync: boolean;
  close: boolean;
}

function flushFiles(opening: Opening, names: string[] | undefined, { sync, close }: Flush): void {
  opening.settle();
  const syncOne = close ? gd.gd_flush : gd.gd_sync;
  const flushOne = sync ? syncOne : gd.gd_raw_close;
  if (!names) opening.run((D) => own.gdw_flush_samples(D, sync, close));
  for (const name of names ?? []) opening.run((D) => flushOne(D, name));
  if (sync) opening.onDisk((disk) => disk.syncClosedFiles());
  const { replaced } = opening.disk.inPlace;
  if (replaced) throw errorFor({ action: 'writing', path: replaced, error: replacedConflict(replaced) });
}

function flushSamples(opening: Opening, field: string | undefined, how: Flush): void {
  opening.settle();
  // Going by the RAW inputs ignores a suffix such as ".r", which GetData refuses here.
  const names = field === undefined ? undefined : rawInputsOf(opening, field);
  const held = HeldSamples.of(opening);
  const flushHeld = (): void =>
    how.close ? held.fold(names, how.sync ? gd.gd_flush : gd.gd_raw_close) : held.sync(names);
  forEachThenThrow([flushHeld, () => flushFiles(opening, names, how)], (step) => step());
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
