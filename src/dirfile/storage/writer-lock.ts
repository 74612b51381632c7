// The list of data files that one session is writing. It keeps other handles' edits away from them, and their
// compressed frames. docs/journal.md gives the format. Functions throw system errors.
import fs from 'node:fs';
import * as gd from '../../c/index.js';
import type { HostPath } from '../../host/paths.js';
import { GetDataError } from '../basics/errors.js';
import { Conflict, reporting } from './failures.js';
import { exists, ignoring, quietly, withFile } from './files.js';
import { LOCK_VERSION, type LockRecord, readRecords, writeRecords } from './lock-file.js';
import type { FoundLock, LockPlace, LockPlaces } from './lock-places.js';
import { newOwner, type Owner } from './owner.js';
import type { WorkFile, WorkFolder } from './work-folder.js';

export const WRITER_KIND = 'writer';

export function takenOverConflict(): Conflict {
  const advice = 'Samples written since the last sync may be missing; discard({ force: true }), and open it again';
  return new Conflict(
    `This writer's lock is gone: someone has opened the dirfile with takeOver, or removed it. ${advice}`,
  );
}

/** The list in one work folder. */
class LockedNames {
  /** The data files being written, by their paths within the dirfile. */
  private readonly open = new Set<string>();
  /** The lock file keeps a name until it is removed, so that it does not grow with every flush. */
  private file?: { owner: Owner; length: number; listed: Set<string> };

  constructor(private readonly folder: WorkFolder) {}

  /** Locks these files if `check`, which runs once others can see the lock, does not throw. */
  addIf(names: readonly string[], check: () => void): void {
    const [length, unlisted] = [this.file?.length ?? 0, names.filter((name) => !this.file?.listed.has(name))];
    try {
      reporting('writing', this.folder.path, () => this.add(names));
      check();
    } catch (error) {
      this.remove(names);
      quietly(() => this.cutBack(length, unlisted));
      throw error;
    }
  }

  private cutBack(length: number, names: readonly string[]): void {
    if (!this.file) return;
    fs.truncateSync(this.folder.pathOf(this.file.owner, WRITER_KIND), length);
    this.file.length = length;
    for (const name of names) this.file.listed.delete(name);
  }

  /** Without the right to create the lock, the files are written unlocked. */
  private add(names: readonly string[]): void {
    for (const name of names) this.open.add(name);
    const file = this.file ?? this.create();
    const unlisted = names.filter((name) => !file?.listed.has(name));
    if (!file || unlisted.length === 0) return;
    const records = [
      ...(file.length === 0 ? [{ version: LOCK_VERSION }] : []),
      ...unlisted.map((name) => ({ writes: name })),
    ];
    const path = this.folder.pathOf(file.owner, WRITER_KIND);
    const length = ignoring(['ENOENT'], () => withFile(path, 'r+', (fd) => writeRecords(fd, file.length, records)));
    if (length === undefined) throw takenOverConflict();
    file.length = length;
    for (const name of unlisted) file.listed.add(name);
  }

  /** Unlocks these files, or all. It never fails. */
  remove(names: Iterable<string> = this.open): void {
    for (const name of names) this.open.delete(name);
    if (this.open.size > 0 || !this.file) return;
    this.folder.removeOrAbandon(this.file.owner, WRITER_KIND);
    this.file = undefined;
  }

  requireIntact(): void {
    if (this.file && !exists(this.folder.pathOf(this.file.owner, WRITER_KIND))) throw takenOverConflict();
  }

  isOwn({ owner }: WorkFile): boolean {
    return owner.token === this.file?.owner.token;
  }

  private create(): LockedNames['file'] {
    const owner = newOwner(this.folder.directory);
    const fd = this.folder.createIfAllowed(owner, WRITER_KIND);
    if (fd === undefined) return undefined;
    this.file = { owner, length: 0, listed: new Set() };
    fs.closeSync(fd);
    return this.file;
  }
}

/** A file of another dirfile is listed in both: there for that dirfile's users, and here for recovery. */
export class WriterLock {
  private readonly lists = new Map<WorkFolder, LockedNames>();

  constructor(private readonly places: LockPlaces) {}

  /** Locks these files if `check`, which runs once others can see the lock, does not throw. */
  addIf(files: readonly HostPath[], check: () => void): void {
    this.namesByList(files).reduceRight(
      (next, [list, names]) =>
        () =>
          list.addIf(names, next),
      check,
    )();
  }

  /** Unlocks these files, or all. It never fails. */
  remove(files?: readonly HostPath[]): void {
    if (files) for (const [list, names] of this.namesByList(files)) list.remove(names);
    else for (const list of this.lists.values()) list.remove();
  }

  requireIntact(): void {
    for (const list of this.lists.values()) list.requireIntact();
  }

  /** Throws if another living writer has locked any of these files. */
  requireNoOther(files: readonly HostPath[]): void {
    const lockOn = findWriterLocks(this.places, this);
    const file = files.find(lockOn);
    if (file === undefined) return;
    const { folder, lock } = lockOn(file) as FoundLock;
    const problem = `${this.places.own.nameOf(file)} is being written by ${folder.describeOwner(lock)}. Nothing was written`;
    // Waiting may never help with such a writer, so the code is the one that its log gives to other writes.
    if (folder.fateOf(lock) === 'unknown') throw new GetDataError(gd.GD_E_UNCLEAN_DB, `${problem}.`);
    throw new Conflict(`${problem}. Try again when that has flushed or closed the dirfile`);
  }

  isOwn(lock: WorkFile): boolean {
    return [...this.lists.values()].some((list) => list.isOwn(lock));
  }

  private namesByList(files: readonly HostPath[]): [LockedNames, string[]][] {
    const { places, lists } = this;
    const listed = reporting('examining', places.own.root, () =>
      files.flatMap((file) => places.of(file).filter(({ folder }, at) => at === 0 || folder === places.own)),
    );
    return [...new Set([places.own, ...listed.map(({ folder }) => folder)])].map((folder) => {
      if (!lists.has(folder)) lists.set(folder, new LockedNames(folder));
      return [
        lists.get(folder) as LockedNames,
        listed.filter((place) => place.folder === folder).map(({ name }) => name),
      ];
    });
  }
}

const recordsOf = (lock: WorkFile): LockRecord[] =>
  ignoring(['ENOENT'], () => [...readRecords(lock.path)].flatMap(([record]) => record ?? [])) ?? [];

/** The data files that a writer's lock lists. One that may not be read lists none. */
export const namesInLock = (lock: WorkFile): string[] =>
  quietly(() => recordsOf(lock).flatMap((record) => ('writes' in record ? record.writes : []))) ?? [];

/** Reads the locks of a folder's living writers, and gives a function that finds the one on a data file. */
function writersIn(folder: WorkFolder, own?: WriterLock): (name: string) => WorkFile | undefined {
  const writers = new Map<string, WorkFile>();
  let ofLaterVersion: WorkFile | undefined;
  for (const lock of folder.list(WRITER_KIND).filter((file) => !own?.isOwn(file) && folder.isAlive(file))) {
    for (const record of recordsOf(lock)) {
      if ('writes' in record) writers.set(record.writes, lock);
      else if ('version' in record && record.version !== LOCK_VERSION) ofLaterVersion = lock;
    }
  }
  return (name) => writers.get(name) ?? ofLaterVersion;
}

/** Gives a function that finds a living writer's lock on a data file. Each folder is read only once. */
function findWriterLocks(places: LockPlaces, own?: WriterLock): (file: HostPath) => FoundLock | undefined {
  const byFolder = new Map([[places.own, writersIn(places.own, own)]]);
  const writerIn = ({ folder, name }: LockPlace): FoundLock | undefined => {
    if (!byFolder.has(folder)) byFolder.set(folder, writersIn(folder, own));
    const lock = byFolder.get(folder)?.(name);
    return lock && { folder, name, lock };
  };
  return (file) => places.of(file).map(writerIn).find(Boolean);
}

/** Gives a function that names the living writer of a data file, if it has one. */
export function findWriters(places: LockPlaces, own?: WriterLock): (file: HostPath) => string | undefined {
  const lockOn = findWriterLocks(places, own);
  return (file) => {
    const found = lockOn(file);
    return found?.folder.describeOwner(found.lock);
  };
}
