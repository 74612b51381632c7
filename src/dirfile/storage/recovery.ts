// Finishes or clears away the journals of writers that have died.
import fs from 'node:fs';
import path from 'node:path';
import * as gd from '../../c/index.js';
import { GetDataError } from '../basics/errors.js';
import { reporting } from './failures.js';
import { ignoring, quietly, realPathOf } from './files.js';
import { isJournal, Journal, waitFor } from './journal.js';
import {
  applySteps,
  directoriesOf,
  filesOf,
  firstConflict,
  parseJournal,
  removeStaged,
  syncDirectoriesOf,
} from './journal-steps.js';
import { kindFor } from './lock-file.js';
import { LockPlaces } from './lock-places.js';
import type { Locks } from './locks.js';
import { isOnThisHost } from './owner.js';
import { nameInDirfile, WORK_FOLDER, type WorkFile, WorkFolder } from './work-folder.js';

export function unclean(message: string): GetDataError {
  return new GetDataError(gd.GD_E_UNCLEAN_DB, message);
}

const interrupted = (): GetDataError =>
  unclean('An edit of this dirfile was interrupted. Open it once with { write: true } to finish the edit');

export function unreadable(file: WorkFile): GetDataError {
  const advice = 'open the dirfile with that';
  return unclean(`The journal ${nameInDirfile(file)} is damaged, or was written by a later getdata-wasm: ${advice}`);
}

/** False for a lock or journal that has come along with a copy of the dirfile. */
export const wasMadeHere = (folder: WorkFolder, { owner }: WorkFile): boolean =>
  isOnThisHost(owner) && owner.directoryInode === folder.directory.inode;

/** The journal of a dirfile that was copied here must not be able to change files outside that dirfile. */
export function requireInsideDirfile(folder: WorkFolder, file: WorkFile, directories: readonly string[]): void {
  if (wasMadeHere(folder, file)) return;
  const root = `${realPathOf(folder.root)}${path.sep}`;
  const isOutside = (directory: string): boolean =>
    !`${realPathOf(folder.locate(directory))}${path.sep}`.startsWith(root);
  const outside = directories.find(isOutside);
  if (outside === undefined) return;
  throw unclean(`An interrupted edit reaches outside this dirfile, to ${outside}. Recover it where it was made`);
}

function recoverJournal(folder: WorkFolder, file: WorkFile): void {
  const contents = parseJournal(fs.readFileSync(file.path).toString());
  if (!contents) throw unreadable(file);
  requireInsideDirfile(folder, file, directoriesOf(contents));
  // A step may replace a link, so the dirfiles that were given notice are found first.
  const places = new LockPlaces(folder);
  const changed = wasMadeHere(folder, file) ? filesOf(contents.steps) : [];
  const notified = new Set(changed.flatMap((name) => quietly(() => places.of(folder.locate(name))[0].folder) ?? []));
  if (file.kind === 'commit') {
    const conflict = firstConflict(folder, contents.steps);
    if (conflict !== undefined) {
      const advice = `Put it back as it was, or take the steps listed in ${WORK_FOLDER} by hand and remove that folder`;
      throw unclean(`An interrupted edit cannot be finished, because ${conflict} has changed since. ${advice}`);
    }
    applySteps(folder, contents.steps);
    syncDirectoriesOf(folder, contents);
  }
  removeStaged(folder, contents.stages, file.owner);
  fs.unlinkSync(file.path);
  for (const other of notified) if (other !== folder && other.exists) recoverEdits(other, true);
}

/** Runs `work` as the dirfile's only editor, after recovering the journals of editors that have died. */
export function withJournal(folder: WorkFolder, durable: boolean, work: (journal: Journal) => void): Journal {
  return reporting('writing', folder.path, () => {
    const journal = new Journal(folder, durable);
    try {
      journal.lock();
      for (const file of folder.list()) if (isJournal(file) && !folder.isAlive(file)) recoverJournal(folder, file);
      work(journal);
      return journal;
    } finally {
      if (!journal.committed) journal.abandon();
    }
  });
}

/** Makes sure that a dirfile about to be opened is wholly in one state. Only a writer changes anything. */
export function recoverEdits(folder: WorkFolder, write: boolean): void {
  reporting('reading', folder.path, () => {
    waitFor(folder, () => folder.list().find((file) => file.kind === 'commit' && folder.isAlive(file)));
    const journals = folder.list().filter(isJournal);
    const dead = journals.filter((file) => !folder.isAlive(file));
    const isHalfDone = dead.some(({ kind }) => kind === 'commit');
    if (isHalfDone && !write) throw interrupted();
    if (!write) return;
    if (isHalfDone || (dead.length > 0 && dead.length === journals.length)) withJournal(folder, false, () => {});
    folder.removeIfEmpty();
  });
}

/**
 * Waits until no edit is changing these data files, and throws if one has stopped half-way. A writer must also wait for
 * an edit that is about to be committed.
 */
export function awaitEdits(folder: WorkFolder, names: readonly string[], isWriter: boolean): void {
  const concerns = (file: WorkFile): boolean => {
    const text = ignoring(['ENOENT'], () => fs.readFileSync(file.path).toString());
    // A plan that has just gone may have become a commit, so look again.
    if (text === undefined) return true;
    const steps = parseJournal(text)?.steps;
    const listed = new Set(steps ? filesOf(steps) : names);
    if (!names.some((name) => listed.has(name))) return false;
    if (folder.isAlive(file)) return true;
    if (file.kind === 'commit') throw interrupted();
    return false;
  };
  // In this order, a plan that becomes a commit between the two lists is in at least one.
  const kinds = isWriter ? ['plan', 'commit'] : ['commit'];
  waitFor(folder, () => kinds.flatMap((kind) => folder.listCached(kind)).find(concerns));
}

/** Waits until no other handle is replacing a text file that this session appends to. */
export function awaitRewrites(locks: Locks): void {
  for (const [folder, names] of locks.places.namesByFolder(locks.appendedTextFiles())) {
    const kinds = new Set(names.map((name) => kindFor('claim', name)));
    const isOthers = (lock: WorkFile): boolean => kinds.has(lock.kind) && !locks.isOwn(lock) && folder.isAlive(lock);
    waitFor(folder, () => folder.list('claim').find(isOthers));
  }
}
