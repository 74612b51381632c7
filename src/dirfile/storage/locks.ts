// One session's locks on the data files that it rewrites, or logs samples for. Methods throw system errors.
import fs from 'node:fs';
import path from 'node:path';
import { pause, renameFile, syncByName } from '../../host/files.js';
import { type HostPath, parentOf } from '../../host/paths.js';
import { utf8 } from '../../runtime/charset.js';
import { Conflict } from './failures.js';
import { ignoring, realPathOf, withFile } from './files.js';
import {
  fingerprintOf,
  kindFor,
  LOCK_VERSION,
  type LockContents,
  type LockKind,
  type LockRecord,
  readRecords,
  readLock,
  type Run,
  type SampleLayout,
  writeRecords,
} from './lock-file.js';
import { newOwner, type Owner } from './owner.js';
import { type WorkFile, WorkFolder } from './work-folder.js';

/** Two writers that lock a file at the same moment both give way, so each tries a few times. */
const TRIES = 5;
const CONFLICT_ADVICE = 'It is left as it is, and the samples written here are kept until discard({ force: true })';

interface Lock {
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
  return new Conflict(`Someone else has replaced or changed ${path.basename(file.toString())}. ${CONFLICT_ADVICE}`);
}

/** Says who else has locked a data file, if anyone has. `name` is relative to the dirfile. */
export function otherWriterOf(folder: WorkFolder, name: string, own?: Owner): string | undefined {
  for (const lock of folder.list(kindFor('claim', name))) {
    if (lock.owner.token === own?.token) continue;
    if (folder.isAlive(lock)) return `${name} is being written by ${folder.describeOwner(lock)}`;
    if (ignoring(['ENOENT'], () => readLock(lock.path))?.layout) {
      return `A writer that has ended left samples for ${name}, which opening the dirfile again will recover`;
    }
  }
  return undefined;
}

export class Locks {
  /** The first three maps go by the data file's path within the dirfile. */
  private readonly claims = new Map<string, Lock>();
  private readonly lineLocks = new Map<string, Lock>();
  private readonly expectedFingerprints = new Map<string, string | null>();
  private readonly directories = new Map<string, string>();
  private hasUnsyncedNames = false;

  constructor(readonly folder: WorkFolder) {}

  /** Remembers the file's fingerprint, so that until `release` anyone else's change is a conflict. It writes nothing. */
  watch(file: HostPath): void {
    const name = this.nameOf(file);
    this.expectedFingerprints.set(name, this.claims.get(name)?.was ?? fingerprintOf(file));
  }

  /** Locks the file. Throws if another writer has locked it, or has changed it. */
  private acquire(file: HostPath): Lock {
    const name = this.nameOf(file);
    const existing = this.claims.get(name);
    const was = existing ? existing.was : (this.expectedFingerprints.get(name) ?? fingerprintOf(file));
    const lock = existing ?? this.createExclusive(file, was);
    this.claims.set(name, lock);
    if (fingerprintOf(file) === was) return lock;
    if (!existing) this.drop(this.claims, name);
    throw replacedConflict(file);
  }

  /** Adds samples to the file's log. Returns false if the dirfile's directory may not be written. */
  log(file: HostPath, layout: SampleLayout, runs: readonly Run[], sync: boolean): boolean {
    const lock = this.acquire(file);
    if (lock.length === undefined) return false;
    this.hasUnsyncedNames ||= !lock.hasSamples;
    this.add(lock, lock.hasSamples ? runs : [{ layout }, ...runs], sync);
    lock.hasSamples = true;
    return true;
  }

  /** Makes the names of new logs survive a power cut. */
  syncLogDirectories(): void {
    if (!this.hasUnsyncedNames) return;
    for (const directory of [this.folder.path, this.folder.root]) ignoring(['ENOENT'], () => syncByName(directory));
    this.hasUnsyncedNames = false;
  }

  *loggedRuns(file: HostPath): Generator<Run> {
    const lock = this.claims.get(this.nameOf(file));
    if (!lock?.hasSamples) return;
    // Writing these samples out adds lines to the lock file, so stop at its present end.
    const length = lock.length as number;
    for (const [line, end] of readRecords(this.pathOf(lock))) {
      if (!line) throw new Conflict(`The samples kept for ${this.nameOf(file)} have been damaged`);
      if ('bytes' in line) yield line;
      if (end >= length) return;
    }
    throw new Conflict(`The samples kept for ${this.nameOf(file)} have been cut short`);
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
    renameFile(temporary, file);
    lock.was = becomes;
    if (this.expectedFingerprints.has(this.nameOf(file))) this.expectedFingerprints.set(this.nameOf(file), becomes);
    this.endRewrite(file);
  }

  /** Call once the temporary file is gone. */
  endRewrite(file: HostPath): void {
    if (!this.claims.get(this.nameOf(file))?.hasSamples) this.drop(this.claims, this.nameOf(file));
  }

  /** Stops watching the file, once GetData has all its samples. If it has finished the file too, this removes the log. */
  release(file: HostPath, isFinished: boolean): void {
    const name = this.nameOf(file);
    if (this.claims.get(name)?.hasSamples) syncByName(parentOf(file));
    if (isFinished) this.drop(this.claims, name);
    this.expectedFingerprints.delete(name);
  }

  /** Lets recovery cut off a line that is left half-written in a text file. */
  beginLines(file: HostPath, linesFrom: number): void {
    const name = this.nameOf(file);
    if (!this.lineLocks.has(name))
      this.lineLocks.set(name, this.create('lines', file, { linesFrom, encoding: 'text' }));
  }

  endLines(file: HostPath): void {
    this.drop(this.lineLocks, this.nameOf(file));
  }

  /** Takes over a dead writer's lock. Returns false if another writer has just done so. */
  adopt(dead: WorkFile, { file: name, length }: LockContents, was: string | null): boolean {
    const [file, owner] = [this.folder.locate(name as string), newOwner(this.folder.directoryInode)];
    const lock: Lock = { owner, kind: dead.kind, file, was, length, hasSamples: true };
    if (!ignoring(['ENOENT'], () => renameFile(dead.path, this.pathOf(lock)) ?? true)) return false;
    this.claims.set(this.nameOf(file), lock);
    withFile(this.pathOf(lock), 'r+', (fd) => fs.ftruncateSync(fd, length));
    return true;
  }

  /** Removes the logs whose data files have changed, which recovery could not use either. */
  dropOutdated(): void {
    for (const [name, { file, was }] of this.claims) if (fingerprintOf(file) !== was) this.drop(this.claims, name);
  }

  /** Leaves logged samples, and text that may end in half a line, to recovery. It never fails. */
  abandon(): void {
    for (const [name, lock] of this.claims) if (!lock.hasSamples) this.drop(this.claims, name);
    for (const { owner, kind } of [...this.claims.values(), ...this.lineLocks.values()])
      this.folder.abandon(owner, kind);
    this.claims.clear();
    this.lineLocks.clear();
  }

  /** The path from the dirfile's directory. */
  private nameOf(file: HostPath): string {
    const parent = parentOf(file);
    let directory = this.directories.get(parent.toString('latin1'));
    if (directory === undefined) {
      directory = path.relative(realPathOf(this.folder.root), realPathOf(parent)).replaceAll(path.sep, '/');
      this.directories.set(parent.toString('latin1'), directory);
    }
    const base = path.basename(typeof file === 'string' ? file : utf8.decode(file));
    return directory ? `${directory}/${base}` : base;
  }

  private pathOf({ owner, kind }: Lock): HostPath {
    return this.folder.pathOf(owner, kind);
  }

  private create(kind: LockKind, file: HostPath, line: LockRecord): Lock {
    const [name, owner] = [this.nameOf(file), newOwner(this.folder.directoryInode)];
    const lock: Lock = { owner, kind: kindFor(kind, name), file, was: null, hasSamples: false };
    const fd = this.folder.createIfAllowed(owner, lock.kind);
    if (fd === undefined) return lock;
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
        other = otherWriterOf(this.folder, this.nameOf(file), lock.owner);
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
    lock.length = withFile(this.pathOf(lock), 'r+', (fd) => {
      try {
        const end = writeRecords(fd, length, lines);
        if (sync) fs.fsyncSync(fd);
        return end;
      } catch (error) {
        fs.ftruncateSync(fd, length);
        throw error;
      }
    });
  }

  private drop(claims: Map<string, Lock>, name: string): void {
    const lock = claims.get(name);
    claims.delete(name);
    if (lock?.length !== undefined) this.remove(lock);
  }

  private remove(lock: Lock): void {
    try {
      this.folder.remove(this.pathOf(lock));
    } catch {
      this.folder.abandon(lock.owner, lock.kind);
    }
  }
}
