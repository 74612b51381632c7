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
  /** The writers and editors that may be alive. */
  writers: string[];
  /** An edit has been carried out in part, so the format may not describe the data files. */
  isHalfEdited: boolean;
}

function unfinished(file: WorkFile): Problem {
  const details = { file: nameInDirfile(file) };
  if (file.kind === 'commit')
    return problemOf('unfinished', 'An edit was interrupted half-way, so nothing else was checked', details);
  if (isJournal(file)) return problemOf('unfinished', 'An edit was interrupted before it changed anything', details);
  const name = quietly(() => headerOf(file.path))?.file ?? 'a data file';
  return problemOf('unfinished', `A writer ended before it had finished ${name}, and has not been recovered`, details);
}

/** With `takeOver`, a writer whose fate cannot be known counts as dead. */
export function checkWork(directory: string, takeOver = false): WorkCheck {
  const folder = new WorkFolder(toHostPath(directory));
  return reporting('reading', folder.path, () => {
    const files = folder.list();
    const isAlive = (file: WorkFile): boolean => (takeOver ? folder.fateOf(file) === 'alive' : folder.isAlive(file));
    const dead = files.filter((file) => !isAlive(file));
    const problems = dead.filter((file) => isJournal(file) || isLock(file)).map(unfinished);
    if (dead.length > 0 && problems.length === 0)
      problems.push(
        problemOf('unfinished', 'A writer ended without closing the dirfile', { file: nameInDirfile(dead[0]) }),
      );
    return {
      problems,
      writers: [...new Set(files.filter(isAlive).map((file) => folder.describeOwner(file)))],
      isHalfEdited: dead.some(({ kind }) => kind === 'commit'),
    };
  });
}
