// Finds the locks of writers that have died, and clears away their temporary files and half-written lines.
import fs from 'node:fs';
import path from 'node:path';
import type { HostPath } from '../../host/paths.js';
import { followLink, ignoring, isLink, readAt, withFile, withSuffix } from './files.js';
import { headerOf, isLock, LOCK_VERSION, type LockContents, readLock } from './lock-file.js';
import type { FoundLock, LockPlaces } from './lock-places.js';
import { requireInsideDirfile, unclean, unreadable } from './recovery.js';
import { type WorkFile, WorkFolder } from './work-folder.js';

/** No sample's line is longer. */
const LONGEST_LINE = 256;

export interface StaleLock extends LockContents {
  lock: WorkFile;
}

export const staleLocks = (folder: WorkFolder): WorkFile[] =>
  folder.list().filter((lock) => isLock(lock) && !folder.isAlive(lock));

/** The locks of dead writers that keep others from replacing a data file. */
export const staleLocksOn = (places: LockPlaces, file: HostPath): FoundLock[] =>
  places.locksOn(file, 'claim').filter(({ folder, lock }) => !folder.isAlive(lock));

/** `undefined` if it has gone, since another writer may be recovering it. Throws if it cannot be used. */
export function readStaleLock(lock: WorkFile): StaleLock | undefined {
  const found = ignoring(['ENOENT'], () => ({ contents: readLock(lock.path) }));
  if (found && !found.contents) throw unclean('Its log is damaged');
  return found?.contents && { ...found.contents, lock };
}

/** Throws if the dirfile must not be written at all: a lock is of a later version, or leads outside a copied dirfile. */
export function requireUsable(folder: WorkFolder, lock: WorkFile): void {
  ignoring(['ENOENT', 'EACCES'], () => {
    const { version, file } = headerOf(lock.path) ?? {};
    if (version !== undefined && version > LOCK_VERSION) throw unreadable(lock);
    if (typeof file !== 'string') return;
    requireInsideDirfile(folder, lock, [...(isLink(folder.locate(file)) ? [file] : []), path.posix.dirname(file)]);
  });
}

function cutHalfLine(file: HostPath, linesFrom: number, isText: () => boolean): void {
  withFile(file, 'r+', (fd) => {
    const { size } = fs.fstatSync(fd);
    const from = Math.max(size - LONGEST_LINE, linesFrom);
    const end = from + readAt(fd, from, Math.max(size - from, 0)).lastIndexOf('\n') + 1;
    if (end < size && isText()) fs.ftruncateSync(fd, end);
  });
}

/** `isTextFile` is asked only about a lock that does not itself say that its file is text. */
export function clearLeftovers(folder: WorkFolder, stale: StaleLock, isTextFile: (file: string) => boolean): void {
  const { lock, file, temporaries, linesFrom, encoding } = stale;
  if (file === undefined) return;
  ignoring(['ENOENT'], () => {
    for (const letters of temporaries)
      for (const stem of [folder.locate(file), followLink(folder.locate(file))])
        fs.rmSync(withSuffix(stem, `_${letters}`), { force: true });
    if (linesFrom === undefined || folder.list(lock.kind).some((other) => folder.isAlive(other))) return;
    cutHalfLine(folder.locate(file), linesFrom, () => encoding === 'text' || isTextFile(file));
  });
}
