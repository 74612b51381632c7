// One session's locks on the data files that it rewrites, or logs samples for. Methods throw system errors.
import fs from 'node:fs';
import path from 'node:path';
import { pause, renameFile, syncByName } from '../../host/files.js';
import { type HostPath, parentOf } from '../../host/paths.js';
import { Conflict } from './failures.js';
import { exists, followLink, ignoring, readAt, statusOf, withFile, writeAll } from './files.js';
import {
  fingerprintOf,
  kindFor,
  LOCK_VERSION,
  type LockContents,
  type LockKind,
  type LockRecord,
  readLock,
  readRecords,
  type Run,
  type SampleLayout,
  writeRecords,
} from './lock-file.js';
import type { LockPlaces } from './lock-places.js';
import { newOwner, type Owner } from './owner.js';
import { nameInDirfile, type WorkFile, WorkFolder } from './work-folder.js';
import { takenOverConflict } from './writer-lock.js';

/** Two writers that lock a file at the same moment both give way, so each tries a few times. */
const TRIES = 5;
/** The kind of a lock's copy, until it takes the lock's place. */
export const COPY_KIND = 'copy';
const COPY_BYTES = 1 << 20;
const CONFLICT_ADVICE = 'It is left as it is, and any samples written here are kept until discard({ force: true })';

interface Lock {
  folder: WorkFolder;
  owner: Owner;
  kind: string;
  /** The data file. */
  file: HostPath;
  /** The fingerprint that the data file must still have. */
  was: string | null;
  /** The length of the lock file; `undefined` if this user may not create one. */
  length?: number;
  hasSamples: boolean;
}

export function replacedConflict(file: HostPath): Conflict {
  const what = exists(file) ? 'replaced or changed' : 'removed';
  return new Conflict(`Someone else has ${what} ${path.basename(file.toString())}. ${CONFLICT_ADVICE}`);
}

/** Says why a lock keeps others from its data file, if it does. `name` is that file's path within the dirfile. */
export function obstacleIn(folder: WorkFolder, lock: WorkFile, name: string): string | undefined {
  if (folder.isAlive(lock)) return `${name} is being written by ${folder.describeOwner(lock)}`;
  const found = ignoring(['ENOENT'], () => ({ contents: readLock(lock.path) }));
  // A damaged lock may have samples in it too.
  if (!found || (found.contents && !found.contents.layout)) return undefined;
  const writer = folder.isCopied(lock)
    ? 'A writer of the dirfile that this was copied from'
    : 'A writer that has ended';
  const advice = `If that file or its log is damaged, restore it or run "getdata-wasm repair"; to give the samples up, remove ${nameInDirfile(lock)}`;
  return `${writer} left samples for ${name}, which have not been added to it. ${advice}`;
}

/** Says who else has locked a data file against being replaced, if anyone has. */
export function otherWriterOf(places: LockPlaces, file: HostPath, own?: Owner): string | undefined {
  const obstacles = places.of(file).flatMap(({ folder, name }) =>
    folder
      .list(kindFor('claim', name))
      .filter(({ owner }) => owner.token !== own?.token)
      .map((lock) => obstacleIn(folder, lock, name)),
  );
  return obstacles.find(Boolean);
}

export class Locks {
  /** These three maps go by the data file's path within the dirfile. */
  private readonly claims = new Map<string, Lock>();
  private readonly lineLocks = new Map<string, Lock>();
  private readonly expectedFingerprints = new Map<string, string | null>();
  private readonly tokens = new Set<string>();
  /** The folders that have new logs. */
  private readonly unsyncedFolders = new Set<WorkFolder>();
  private readonly folder: WorkFolder;

  constructor(readonly places: LockPlaces) {
    this.folder = places.own;
  }

  isOwn({ owner }: WorkFile): boolean {
    return this.tokens.has(owner.token);
  }

  /** The text files that are being appended to. */
  appendedTextFiles(): HostPath[] {
    return [...this.lineLocks.values()].map(({ file }) => file);
  }

  /** Remembers the file's fingerprint, so that until `release` anyone else's change is a conflict. It writes nothing. */
  watch(file: HostPath): void {
    const name = this.folder.nameOf(file);
    this.expectedFingerprints.set(name, this.claims.get(name)?.was ?? fingerprintOf(file));
  }

  /** Locks the file. Throws if another writer has locked it, or has changed it. */
  private acquire(file: HostPath): Lock {
    const name = this.folder.nameOf(file);
    const existing = this.claims.get(name);
    const was = existing ? existing.was : (this.expectedFingerprints.get(name) ?? fingerprintOf(file));
    const lock = existing ?? this.createExclusive(file, was);
    this.claims.set(name, lock);
    if (fingerprintOf(file) === was) return lock;
    if (existing?.length !== undefined && !exists(this.pathOf(lock))) throw takenOverConflict();
    if (!existing) this.drop(this.claims, name);
    throw replacedConflict(file);
  }

  /** Adds samples to the file's log. Returns false if the dirfile's directory may not be written. */
  log(file: HostPath, layout: SampleLayout, runs: readonly Run[], sync: boolean): boolean {
    const lock = this.acquire(file);
    if (lock.length === undefined) return false;
    if (!lock.hasSamples) this.unsyncedFolders.add(lock.folder);
    this.add(lock, lock.hasSamples ? runs : [{ layout }, ...runs], sync);
    lock.hasSamples = true;
    return true;
  }

  /** Makes the names of new logs survive a power cut. */
  syncLogDirectories(): void {
    for (const folder of this.unsyncedFolders)
      for (const directory of [folder.path, folder.root]) ignoring(['ENOENT'], () => syncByName(directory));
    this.unsyncedFolders.clear();
  }

  /** `position` is where the run's bytes lie in the log. */
  *loggedRuns(file: HostPath): Generator<Run & { position: number }> {
    const lock = this.claims.get(this.folder.nameOf(file));
    if (!lock?.hasSamples) return;
    // Writing these samples out adds lines to the lock file, so stop at its present end.
    const length = lock.length as number;
    if (!exists(this.pathOf(lock))) throw takenOverConflict();
    for (const [line, end] of readRecords(this.pathOf(lock))) {
      if (!line) throw new Conflict(`The samples kept for ${this.folder.nameOf(file)} have been damaged`);
      if ('bytes' in line) yield { ...line, position: end - line.bytes.length };
      if (end >= length) return;
    }
    throw new Conflict(`The samples kept for ${this.folder.nameOf(file)} have been cut short`);
  }

  /** Reads part of a run that `loggedRuns` has checked. */
  readLogged(file: HostPath, position: number, length: number): Uint8Array {
    const lock = this.claims.get(this.folder.nameOf(file)) as Lock;
    const bytes = ignoring(['ENOENT'], () => withFile(this.pathOf(lock), 'r', (fd) => readAt(fd, position, length)));
    if (bytes?.length !== length) throw takenOverConflict();
    return bytes;
  }

  /** Call before creating the temporary file that is named `file`, an underscore and `letters`. */
  beginRewrite(file: HostPath, letters: string): void {
    this.add(this.acquire(file), [{ temporary: letters }], false);
  }

  /** Renames the new file over the old. The log first notes its fingerprint, so that recovery accepts either. */
  replace(temporary: HostPath, file: HostPath): void {
    const [lock, becomes] = [this.acquire(file), fingerprintOf(temporary)];
    if (lock.hasSamples) {
      syncByName(temporary);
      this.add(lock, [{ was: becomes }], true);
    }
    renameFile(temporary, followLink(file));
    lock.was = becomes;
    if (this.expectedFingerprints.has(this.folder.nameOf(file)))
      this.expectedFingerprints.set(this.folder.nameOf(file), becomes);
    this.endRewrite(file);
  }

  /** Call once the temporary file is gone. */
  endRewrite(file: HostPath): void {
    if (!this.claims.get(this.folder.nameOf(file))?.hasSamples) this.drop(this.claims, this.folder.nameOf(file));
  }

  /** Stops watching the file, once GetData has all its samples. If it has finished the file too, this removes the log. */
  release(file: HostPath, isFinished: boolean): void {
    const name = this.folder.nameOf(file);
    if (this.claims.get(name)?.hasSamples) syncByName(parentOf(followLink(file)));
    if (isFinished) this.drop(this.claims, name);
    this.expectedFingerprints.delete(name);
  }

  /** Lets recovery cut off a line that is left half-written in a text file. */
  beginLines(file: HostPath, linesFrom: number): void {
    const name = this.folder.nameOf(file);
    if (!this.lineLocks.has(name))
      this.lineLocks.set(name, this.create('lines', file, { linesFrom, encoding: 'text' }));
  }

  endLines(file: HostPath): void {
    this.drop(this.lineLocks, this.folder.nameOf(file));
  }

  /** Takes over a dead writer's lock. Returns false if another writer has just done so. */
  adopt(dead: WorkFile, { file: name, length }: LockContents, was: string | null): boolean {
    const [file, owner] = [this.folder.locate(name as string), newOwner(this.folder.directory)];
    const lock: Lock = { folder: this.folder, owner, kind: dead.kind, file, was, length, hasSamples: true };
    if (!ignoring(['ENOENT'], () => renameFile(dead.path, this.pathOf(lock)) ?? true)) return false;
    this.claims.set(this.folder.nameOf(file), lock);
    this.tokens.add(owner.token);
    if (!ignoring(['EACCES'], () => fs.truncateSync(this.pathOf(lock), length) ?? true))
      this.replaceByCopy(lock, length);
    return true;
  }

  /** Removes the logs whose data files have changed, which recovery could not use either. */
  dropOutdated(): void {
    for (const [name, { file, was }] of this.claims) if (fingerprintOf(file) !== was) this.drop(this.claims, name);
  }

  /** Leaves logged samples, and text that may end in half a line, to recovery. It never fails. */
  abandon(): void {
    for (const [name, lock] of this.claims) if (!lock.hasSamples) this.drop(this.claims, name);
    for (const { folder, owner, kind } of [...this.claims.values(), ...this.lineLocks.values()])
      folder.abandon(owner, kind);
    this.claims.clear();
    this.lineLocks.clear();
  }

  /** Another user's lock may be readable but not writable. A copy of our own is. */
  private replaceByCopy(lock: Lock, length: number): void {
    const { folder } = this;
    const owner = newOwner(folder.directory);
    try {
      withFile(this.pathOf(lock), 'r', (source) => {
        const fd = folder.create(owner, COPY_KIND, statusOf(lock.file));
        try {
          for (let at = 0; at < length; at += COPY_BYTES) {
            const bytes = readAt(source, at, Math.min(COPY_BYTES, length - at));
            writeAll(fd, bytes, 0, bytes.length, at);
          }
          fs.fsyncSync(fd);
        } finally {
          fs.closeSync(fd);
        }
      });
      renameFile(folder.pathOf(owner, COPY_KIND), this.pathOf(lock));
    } finally {
      folder.removeOrAbandon(owner, COPY_KIND);
    }
  }

  private pathOf({ folder, owner, kind }: Lock): HostPath {
    return folder.pathOf(owner, kind);
  }

  private create(kind: LockKind, file: HostPath, line: LockRecord): Lock {
    const [{ folder, name }] = this.places.of(file);
    const owner = newOwner(folder.directory);
    const lock: Lock = { folder, owner, kind: kindFor(kind, name), file, was: null, hasSamples: false };
    // Whoever may read the data file may read its log, and whoever may write it may recover it.
    const fd = folder.createIfAllowed(owner, lock.kind, statusOf(file));
    if (fd === undefined) return lock;
    this.tokens.add(owner.token);
    try {
      try {
        return { ...lock, length: writeRecords(fd, 0, [{ version: LOCK_VERSION, file: name }, line]) };
      } finally {
        fs.closeSync(fd);
      }
    } catch (error) {
      this.remove(lock);
      throw error;
    }
  }

  /** Each writer creates its lock first and then looks for others, so two can never both go on. */
  private createExclusive(file: HostPath, was: string | null): Lock {
    for (let tries = 1; ; tries++) {
      const lock = this.create('claim', file, { was });
      // It starts as a string, so that the lock is also removed if the search throws.
      let other: string | undefined = '';
      try {
        other = otherWriterOf(this.places, file, lock.owner);
      } finally {
        if (other !== undefined) this.remove(lock);
      }
      if (other === undefined) return { ...lock, was };
      if (tries === TRIES) throw new Conflict(`${other}. ${CONFLICT_ADVICE}`);
      pause(1 + 10 * Math.random());
    }
  }

  private add(lock: Lock, lines: readonly LockRecord[], sync: boolean): void {
    const { length } = lock;
    if (length === undefined) return;
    const append = (fd: number): number => {
      try {
        const end = writeRecords(fd, length, lines);
        if (sync) fs.fsyncSync(fd);
        return end;
      } catch (error) {
        fs.ftruncateSync(fd, length);
        throw error;
      }
    };
    const end = ignoring(['ENOENT'], () => withFile(this.pathOf(lock), 'r+', append));
    // Whoever takes a lock over renames it before reading it. So if it is still here, they will see these records.
    if (end === undefined || !exists(this.pathOf(lock))) throw takenOverConflict();
    lock.length = end;
  }

  private drop(claims: Map<string, Lock>, name: string): void {
    const lock = claims.get(name);
    claims.delete(name);
    if (lock?.length !== undefined) this.remove(lock);
  }

  private remove({ folder, owner, kind }: Lock): void {
    this.tokens.delete(owner.token);
    folder.removeOrAbandon(owner, kind);
  }
}
