// The list of data files that one session is writing. It keeps other handles' edits away from them, and their
// compressed frames. docs/journal.md gives the format. Functions throw system errors.
import fs from 'node:fs';
import { Conflict, reporting } from './failures.js';
import { exists, ignoring, quietly, withFile } from './files.js';
import { LOCK_VERSION, readRecords, writeRecords } from './lock-file.js';
import { newOwner, type Owner } from './owner.js';
import type { WorkFile, WorkFolder } from './work-folder.js';

export const WRITER_KIND = 'writer';

export function takenOverConflict(): Conflict {
  const advice = 'Samples written since the last sync may be missing; discard({ force: true }), and open it again';
  return new Conflict(
    `This writer's lock is gone: someone has opened the dirfile with takeOver, or removed it. ${advice}`,
  );
}

export class WriterLock {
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

  /** Throws if another living writer has locked any of these files. */
  requireNoOther(names: readonly string[]): void {
    const writerOf = findWriters(this.folder, this);
    const name = names.find(writerOf);
    if (name === undefined) return;
    const problem = `${name} is being written by ${this.folder.describeOwner(writerOf(name) as WorkFile)}`;
    throw new Conflict(`${problem}. Nothing was written. Try again when that has flushed or closed the dirfile`);
  }

  isOwn({ owner }: WorkFile): boolean {
    return owner.token === this.file?.owner.token;
  }

  private create(): WriterLock['file'] {
    const owner = newOwner(this.folder.directory);
    const fd = this.folder.createIfAllowed(owner, WRITER_KIND);
    if (fd === undefined) return undefined;
    this.file = { owner, length: 0, listed: new Set() };
    fs.closeSync(fd);
    return this.file;
  }
}

/** Reads the locks of living writers, and gives a function that finds the one on a data file. */
export function findWriters(folder: WorkFolder, own?: WriterLock): (name: string) => WorkFile | undefined {
  const writers = new Map<string, WorkFile>();
  let ofLaterVersion: WorkFile | undefined;
  for (const lock of folder.list(WRITER_KIND).filter((file) => !own?.isOwn(file) && folder.isAlive(file))) {
    for (const [record] of ignoring(['ENOENT'], () => [...readRecords(lock.path)]) ?? []) {
      if (record && 'writes' in record) writers.set(record.writes, lock);
      else if (record && 'version' in record && record.version !== LOCK_VERSION) ofLaterVersion = lock;
    }
  }
  return (name) => writers.get(name) ?? ofLaterVersion;
}
