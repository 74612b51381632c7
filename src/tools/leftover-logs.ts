// Deals with those leftovers of dead writers that recovery by itself would delete, or could not use.
import fs from 'node:fs';
import path from 'node:path';
import { quietly, realPathOf } from '../dirfile/storage/files.js';
import { headerOf, LOCK_VERSION, readRecords } from '../dirfile/storage/lock-file.js';
import type { RemovedFiles } from '../dirfile/storage/removed-files.js';
import { staleLocks } from '../dirfile/storage/stale-locks.js';
import { nameInDirfile, WorkFolder } from '../dirfile/storage/work-folder.js';
import { toHostPath } from '../runtime/charset.js';
import { unterminatedLine } from '../dirfile/storage/file-ends.js';

/** Keeps a text file whose half line recovery will cut, and cuts a damaged log back to its sound start. Returns those logs. */
export function prepareRecovery(directory: string, removed: RemovedFiles): string[] {
  const folder = new WorkFolder(toHostPath(directory));
  return staleLocks(folder).flatMap((lock) => {
    const { file, version = LOCK_VERSION } = headerOf(lock.path) ?? {};
    if (version > LOCK_VERSION) return [];
    const data = file !== undefined && lock.kind.endsWith('.lines') && path.join(directory, file);
    if (data && quietly(() => unterminatedLine(data))) removed.keep(data, true);
    let sound = 0;
    for (const [record, end] of readRecords(lock.path)) {
      if (record) sound = end;
      if (record) continue;
      removed.keep(realPathOf(lock.path), true);
      fs.truncateSync(lock.path, sound);
      return nameInDirfile(lock);
    }
    return [];
  });
}

/** A log's samples would follow a gap once its data file is shortened, so it is set aside too. Returns those logs. */
export function setLogsAside(directory: string, files: readonly string[], removed?: RemovedFiles): string[] {
  const folder = new WorkFolder(toHostPath(directory));
  const isAffected = (name?: string): boolean =>
    name !== undefined && files.includes(quietly(() => realPathOf(folder.locate(name))) ?? '');
  const logs = staleLocks(folder).filter(
    (lock) => lock.kind.endsWith('.claim') && isAffected(headerOf(lock.path)?.file),
  );
  for (const lock of removed ? logs : []) {
    removed?.keep(realPathOf(lock.path));
    folder.remove(lock.path);
  }
  return logs.map(nameInDirfile);
}
