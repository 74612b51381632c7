// Finds the locks of writers that have died, and clears away their temporary files and half-written lines.
import fs from 'node:fs';
import path from 'node:path';
import type { HostPath } from '../../host/paths.js';
import { ignoring, isLink, readAt, withFile } from './files.js';
import { isLock, type LockContents, readLock } from './lock-file.js';
import { requireInsideDirfile, unreadable } from './recovery.js';
import { type WorkFile, WorkFolder } from './work-folder.js';

/** No sample's line is longer. */
const LONGEST_LINE = 256;

export interface StaleLock extends LockContents {
  lock: WorkFile;
}

export function staleLocks(folder: WorkFolder): StaleLock[] {
  const stale = folder.list().filter((lock) => isLock(lock) && !folder.isAlive(lock));
  return stale.flatMap((lock) => {
    // Another writer may be recovering it.
    const found = ignoring(['ENOENT'], () => ({ contents: readLock(lock.path) }));
    if (found && !found.contents) throw unreadable(lock);
    return found?.contents ? [{ ...found.contents, lock }] : [];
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
    requireInsideDirfile(folder, lock, isLink(folder.locate(file)) ? [file] : []);
    requireInsideDirfile(folder, lock, [path.posix.dirname(file)]);
    for (const letters of temporaries) fs.rmSync(folder.locate(`${file}_${letters}`), { force: true });
    if (linesFrom === undefined || folder.list(lock.kind).some((other) => folder.isAlive(other))) return;
    cutHalfLine(folder.locate(file), linesFrom, () => encoding === 'text' || isTextFile(file));
  });
}
