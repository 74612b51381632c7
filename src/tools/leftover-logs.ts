// Deals with those leftovers of dead writers that recovery by itself would delete, or could not use.
import fs from 'node:fs';
import path from 'node:path';
import { reporting } from '../dirfile/storage/failures.js';
import { unterminatedLine } from '../dirfile/storage/file-ends.js';
import { copyFile, makeDirectory, quietly, realPathOf, statusOf } from '../dirfile/storage/files.js';
import {
  fingerprintOf,
  headerOf,
  LOCK_VERSION,
  readLock,
  readRecords,
  writeRecords,
} from '../dirfile/storage/lock-file.js';
import { COPY_KIND } from '../dirfile/storage/locks.js';
import { newOwner } from '../dirfile/storage/owner.js';
import type { RemovedFiles } from '../dirfile/storage/removed-files.js';
import { staleLocks } from '../dirfile/storage/stale-locks.js';
import { nameInDirfile, type WorkFile, WorkFolder } from '../dirfile/storage/work-folder.js';
import { renameFile } from '../host/files.js';
import { toHostPath } from '../runtime/charset.js';
import { sizeOf } from './readers.js';
import type { FieldCheck } from './verify.js';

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

/** A dead writer's log for a data file that is cut short. */
export interface CutLog {
  lock: WorkFile;
  /** The check of that data file. */
  check: FieldCheck;
  /** How many samples the file has with the log's. Unset if those do not join on to its readable start. */
  end?: number;
}

function joinedEnd(lock: WorkFile, { raw, samples = 0 }: FieldCheck): number | undefined {
  const { layout, fingerprints = [] } = readLock(lock.path) ?? {};
  // A file that is no smaller than the log's own is not what is left of that one.
  if (layout?.type !== raw.type || !fingerprints.some((was) => parseInt(was ?? '0') > raw.bytes)) return undefined;
  const runs: [first: number, count: number][] = [];
  for (const [run] of readRecords(lock.path))
    if (run && 'bytes' in run) runs.push([run.first, run.bytes.length / sizeOf(raw.type)]);
  let end = samples;
  for (const [first, count] of runs.sort(([one], [other]) => one - other)) {
    if (first > end) return undefined;
    end = Math.max(end, first + count);
  }
  return end;
}

/** The logs of those files that are cut short and can be saved. */
export function findCutLogs(directory: string, checks: readonly FieldCheck[]): CutLog[] {
  const folder = new WorkFolder(toHostPath(directory));
  const cut = checks.filter(
    ({ raw, problem, samples }) => problem?.kind === 'cut' && samples !== undefined && !raw.isProtected,
  );
  const logs = staleLocks(folder).flatMap((lock) => {
    const name = lock.kind.endsWith('.claim') ? headerOf(lock.path)?.file : undefined;
    const file = name !== undefined && quietly(() => realPathOf(folder.locate(name)));
    const check = cut.find(({ raw }) => raw.file === file);
    return check ? { lock, check, end: joinedEnd(lock, check) } : [];
  });
  // A mirror may have several logs for one file, and nothing tells which is the latest.
  const hasRival = (log: CutLog): boolean =>
    logs.some((other) => other !== log && other.check === log.check && other.end !== undefined);
  return logs.map((log) => (hasRival(log) ? { ...log, end: undefined } : log));
}

/** Writes a log anew for its shortened data file, without the samples from `end` on. */
function putBack(folder: WorkFolder, { lock, check: { raw } }: CutLog, kept: string, end: number): void {
  const owner = newOwner(folder.directory);
  try {
    const fd = folder.create(owner, COPY_KIND, statusOf(toHostPath(kept)));
    try {
      let length = 0;
      for (const [record] of readRecords(toHostPath(kept))) {
        if (!record || ('bytes' in record && record.first >= end)) continue;
        const size = sizeOf(raw.type);
        const cut = 'bytes' in record && { ...record, bytes: record.bytes.subarray(0, (end - record.first) * size) };
        length = writeRecords(fd, length, [cut || record]);
      }
      writeRecords(fd, length, [{ was: fingerprintOf(toHostPath(raw.file as string)) }]);
      fs.fsyncSync(fd);
    } finally {
      fs.closeSync(fd);
    }
    renameFile(folder.pathOf(owner, COPY_KIND), lock.path);
  } finally {
    folder.removeOrAbandon(owner, COPY_KIND);
  }
}

/**
 * A log keeps its data file from being replaced, so it is set aside while `shorten` runs. Those that join on are then
 * put back, for recovery to add. `lengthOf` gives the number of samples that a file is to have in the end.
 */
export async function withLogsAside(
  directory: string,
  logs: readonly CutLog[],
  removed: RemovedFiles,
  lengthOf: (check: FieldCheck) => number | undefined,
  shorten: () => Promise<void>,
): Promise<void> {
  const folder = new WorkFolder(toHostPath(directory));
  const kept = reporting('recovering', directory, () => logs.map(({ lock }) => removed.keep(realPathOf(lock.path))));
  reporting('recovering', directory, () => logs.forEach(({ lock }) => folder.remove(lock.path)));
  try {
    await shorten();
  } catch (error) {
    // Another repair must find the logs again. If this fails too, they are still among the kept files.
    quietly(() => makeDirectory(folder.path));
    logs.forEach(({ lock }, at) => quietly(() => copyFile(toHostPath(kept[at]), lock.path)));
    quietly(() => folder.removeIfEmpty());
    throw error;
  }
  reporting('recovering', directory, () => {
    for (const [at, log] of logs.entries())
      if (log.end !== undefined) putBack(folder, log, kept[at], lengthOf(log.check) as number);
  });
}

/** What is done with a log, for the list of changes. */
export function changeForLog({ lock, check, end }: CutLog): {
  kind: 'recover' | 'set-aside';
  file: string;
  message: string;
} {
  const file = nameInDirfile(lock);
  if (end === undefined)
    return { kind: 'set-aside', file, message: `Set aside the log ${file}, whose samples would follow a gap.` };
  return {
    kind: 'recover',
    file,
    message: `Add the logged samples of ${check.raw.name} to the saved start of its file.`,
  };
}
