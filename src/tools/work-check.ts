// Says what writers have left in a dirfile's own folder, without changing it.
import { reporting } from '../dirfile/storage/failures.js';
import { quietly } from '../dirfile/storage/files.js';
import { isJournal } from '../dirfile/storage/journal.js';
import { headerOf, isLock } from '../dirfile/storage/lock-file.js';
import { nameInDirfile, type WorkFile, WorkFolder } from '../dirfile/storage/work-folder.js';
import { toHostPath } from '../runtime/charset.js';
import { type Problem, problemOf } from './problems.js';

export interface WorkCheck {
  problems: Problem[];
  /** What recovery does about each of those problems, in a sentence. */
  remedies: Map<Problem, string>;
  /** The writers and editors that may be alive. */
  writers: string[];
  /** An edit has been carried out in part, so the format may not describe the data files. */
  isHalfEdited: boolean;
}

/** What a dead owner's file shows, and what recovery does about it. */
function unfinished(folder: WorkFolder, file: WorkFile): [Problem, string] {
  const problem = (message: string): Problem => problemOf('unfinished', message, { file: nameInDirfile(file) });
  if (file.kind === 'commit')
    return [problem('An edit was interrupted half-way, so nothing else was checked'), 'Finish an interrupted edit.'];
  if (isJournal(file))
    return [problem('An edit was interrupted before it changed anything'), 'Clear an interrupted edit away.'];
  const [isCopy, copied] = [folder.isCopied(file), 'This is a copy, made before a writer of the original had'];
  if (!isLock(file)) {
    const message = isCopy ? `${copied} closed it` : 'A writer ended without closing the dirfile';
    return [problem(message), 'Remove the lock that a writer left.'];
  }
  const name = quietly(() => headerOf(file.path))?.file ?? 'a data file';
  const message = isCopy
    ? `${copied} finished ${name}`
    : `A writer ended before it had finished ${name}, and has not been recovered`;
  return [problem(message), `Recover what a writer left unfinished in ${name}.`];
}

/** With `takeOver`, a writer whose fate cannot be known counts as dead. */
export function checkWork(directory: string, takeOver = false): WorkCheck {
  const folder = new WorkFolder(toHostPath(directory));
  return reporting('reading', folder.path, () => {
    const files = folder.list();
    const isAlive = (file: WorkFile): boolean => (takeOver ? folder.fateOf(file) === 'alive' : folder.isAlive(file));
    const dead = files.filter((file) => !isAlive(file));
    const telling = dead.filter((file) => isJournal(file) || isLock(file));
    const remedies = new Map((telling.length > 0 ? telling : dead.slice(0, 1)).map((file) => unfinished(folder, file)));
    return {
      problems: [...remedies.keys()],
      remedies,
      writers: [...new Set(files.filter(isAlive).map((file) => folder.describeOwner(file)))],
      isHalfEdited: dead.some(({ kind }) => kind === 'commit'),
    };
  });
}
