// A dead writer's log keeps everyone from its data file, even once the field and that file have been deleted.
import path from 'node:path';
import { toHostPath } from '../../runtime/charset.js';
import { recoverSince } from '../session/recovering.js';
import type { Session } from '../session/session.js';
import { datedName, isTaken, realPathOf } from '../storage/files.js';
import type { FoundLock } from '../storage/lock-places.js';
import { RemovedFiles } from '../storage/removed-files.js';
import { staleLocksOn } from '../storage/stale-locks.js';

/** Call before a new field's file is created. The samples of such a log are not the new field's, but they are kept. */
export function setOrphanedLogsAside(session: Session, file: string): void {
  const find = (): FoundLock[] => staleLocksOn(session.lockPlaces, toHostPath(file));
  if (isTaken(toHostPath(file)) || find().length === 0) return;
  recoverSince(session);
  const logs = isTaken(toHostPath(file)) ? [] : find();
  if (logs.length === 0) return;
  const removed = new RemovedFiles(path.join(realPathOf(session.anchor), datedName('overwritten')));
  for (const { folder, lock } of logs) {
    removed.keep(realPathOf(lock.path));
    folder.remove(lock.path);
  }
  const problem = `A writer left a log of samples for an earlier ${path.basename(file)}, which has been removed`;
  process.emitWarning(`${problem}. The new field starts empty, and that log has been moved to ${removed.folder}.`, {
    code: 'GETDATA_SAMPLES_SET_ASIDE',
  });
}
