import fs from 'node:fs';
import { Disk, type FileStatus, type OpenFile } from '../../host/disk.js';
import { isSystemError, systemError } from '../../host/system-errors.js';
import { type HostPath, keyOf, parentOf } from '../../host/paths.js';
import { type Claims, replacedConflict } from './claims.js';
import type { Failure } from './failures.js';
import { openWithoutHanging, syncByName } from '../../host/files.js';
import { withFile, writeAll } from './files.js';
import { Journal } from './journal.js';
import { requireNotStopped } from './stopping.js';
import { WrittenFiles } from './written-files.js';

interface Step {
  action: string;
  path: HostPath;
  perform(): void;
  /** Runs instead if the step is abandoned. */
  abandon?(): void;
}

/** Answers to GetData's probing for files, not failures. */
const EXPECTED_CODES = ['ENOENT', 'ENOTDIR', 'EEXIST'];
const MOST_HELD_BYTES = 64 << 20;

const TEMPORARY_LETTERS = 6;

/** The file that a temporary one is to replace. */
const targetOf = (path: HostPath): HostPath => path.slice(0, -TEMPORARY_LETTERS - 1);
const isText = (path: HostPath): boolean => path.toString().endsWith('.txt');

/**
 * The disk as Dirfile uses it. GetData's encoders cannot survive a failed write, and some of them
 * hide it. So each failure is noted for Dirfile to report; and what an encoder wrote is held here,
 * with the steps that follow it, until a retry gets it onto the disk.
 */
export class GuardedDisk extends Disk {
  /** The first failure since `takeFailure`. */
  failure?: Failure;
  /** Set once the dirfile's directory is open. */
  claims!: Claims;
  readonly inPlace = new WrittenFiles();
  /** While this stays the same, so does every open file. */
  closings = 0;
  private holding = true;
  private readonly backlog: Step[] = [];
  private editUnfinished = false;
  private heldBytes = 0;
  private readonly written = new WeakSet<OpenFile>();
  private readonly behind = new Set<OpenFile>();
  private readonly temporaries = new Map<string, { path: HostPath; spoiled: boolean }>();
  private readonly unsyncedFiles = new Map<string, HostPath>();
  private readonly unsyncedDirectories = new Map<string, HostPath>();

  constructor(private readonly durable: boolean) {
    super();
  }

  get hasBacklog(): boolean {
    return this.backlog.length > 0;
  }

  takeFailure(): Failure | undefined {
    const { failure } = this;
    this.failure = undefined;
    return failure;
  }

  /** Carries out a committed journal. If that fails, it is held, and no file is looked at before it is done. */
  finishJournal(journal: Journal): void {
    this.editUnfinished = true;
    const perform = (): void => {
      journal.finish();
      this.editUnfinished = false;
    };
    this.inTurn({
      action: 'finishing the edit recorded in',
      path: journal.folder.path,
      perform,
      abandon: () => journal.abandon(),
    });
  }

  createEmpty(path: HostPath): void {
    this.attempt({ action: 'creating', path, perform: () => withFile(path, 'wx', () => {}) });
  }

  /** Reads from a file for our own use, noting a failure as if GetData had met it. */
  reading<T>({ path }: OpenFile, perform: () => T): T {
    return this.attempt({ action: 'reading', path, perform });
  }

  /** Retries the held steps, and throws at the first that fails again. */
  settle(): void {
    for (; this.backlog.length > 0; this.backlog.shift()) this.attempt(this.backlog[0]);
    this.heldBytes = 0;
    this.behind.clear();
  }

  /** Syncs the files that were closed unsynced, as the open-file limit closes them. */
  syncClosedFiles(): void {
    this.syncAll(this.unsyncedFiles);
  }

  syncDirectories(): void {
    this.syncAll(this.unsyncedDirectories);
  }

  override open(path: HostPath, flags: number, mode: number, temporary: boolean): OpenFile {
    this.settle();
    if (temporary)
      return this.attempt({ action: 'opening', path, perform: () => this.openTemporary(path, flags, mode) });
    const file = this.attempt({
      action: 'opening',
      path,
      perform: () => openWithoutHanging(flags, (all) => super.open(path, all, mode, temporary)),
    });
    if (flags & fs.constants.O_CREAT) this.changedDirectoryOf(path);
    return file;
  }

  override read(file: OpenFile, buffer: Uint8Array, offset: number, length: number, position: number): number {
    if (this.behind.size > 0 && this.behind.has(file)) this.settle();
    try {
      requireNotStopped();
      return super.read(file, buffer, offset, length, position);
    } catch (error) {
      throw this.note('reading', file.path, error);
    }
  }

  override write(
    file: OpenFile,
    buffer: Uint8Array,
    offset: number,
    length: number,
    position: number,
    buffered: boolean,
  ): number {
    const mayHold = this.holding && (buffered || file.temporary) && this.heldBytes + length <= MOST_HELD_BYTES;
    try {
      if (!this.written.has(file)) this.beginWriting(file, position);
    } catch (error) {
      throw this.note('writing', file.path, error);
    }
    try {
      if (!mayHold && this.behind.size > 0) this.settle();
      if (!this.hasBacklog || !mayHold) {
        writeAll(file.fd, buffer, offset, length, position);
        return length;
      }
    } catch (error) {
      this.note('writing', file.path, error);
      if (!mayHold || !isSystemError(error)) throw this.spoil(file, error);
    }
    const bytes = Uint8Array.prototype.slice.call(buffer, offset, offset + length);
    this.heldBytes += length;
    this.behind.add(file);
    this.backlog.push({
      action: 'writing',
      path: file.path,
      perform: () => writeAll(file.fd, bytes, 0, length, position),
    });
    return length;
  }

  override truncate(file: OpenFile, length: number): void {
    this.onOpenFile(file, 'truncating', () => super.truncate(file, length));
  }

  override chmod(file: OpenFile, mode: number): void {
    this.onOpenFile(file, 'setting the mode of', () => super.chmod(file, mode));
  }

  override sync(file: OpenFile): void {
    this.onOpenFile(file, 'syncing', () => {
      super.sync(file);
      this.inPlace.check(file.path);
    });
    this.written.delete(file);
  }

  override close(file: OpenFile): void {
    const { path } = file;
    this.closings++;
    if (!this.written.has(file) && !this.behind.has(file) && !file.temporary) {
      if (this.inPlace.has(file)) this.endWriting(path);
      return this.attempt({ action: 'closing', path, perform: () => super.close(file) });
    }
    if (!file.temporary && this.written.has(file)) this.unsyncedFiles.set(keyOf(path), path);

    // The descriptor is gone even if closing fails, so a retry can only have the file synced.
    let released = false;
    const release = (): void => {
      if (this.inPlace.has(file)) {
        this.inPlace.check(path);
        this.endWriting(path);
      }
      released = true;
      super.close(file);
    };
    const abandon = (): void => (released ? undefined : super.close(file));
    try {
      if (this.durable && file.temporary) this.sync(file);
    } finally {
      this.inTurn({ action: 'closing', path, perform: () => (released ? syncByName(path) : release()), abandon });
    }
  }

  override fstat(file: OpenFile): FileStatus {
    if (this.behind.size > 0 && this.behind.has(file)) this.settle();
    try {
      return super.fstat(file);
    } catch (error) {
      throw this.note('examining', file.path, error);
    }
  }

  override stat(path: HostPath, followLink: boolean): FileStatus {
    if (this.editUnfinished) this.settle();
    try {
      return super.stat(path, followLink);
    } catch (error) {
      throw this.note('examining', path, error);
    }
  }

  override rename(from: HostPath, to: HostPath): void {
    const temporary = this.temporaries.get(keyOf(from));
    // A file that may be incomplete must not replace a whole one.
    if (temporary?.spoiled) throw this.failure?.error ?? systemError('EIO');
    const perform = (): void => {
      // Whatever came before, such as the data that a format names, must not be overtaken.
      this.syncDirectories();
      this.claims.replace(from, to);
      this.endWriting(to);
      this.temporaries.delete(keyOf(from));
      if (this.unsyncedFiles.delete(keyOf(from))) this.unsyncedFiles.set(keyOf(to), to);
      this.changedDirectoryOf(to);
    };
    this.inTurn({ action: 'replacing', path: to, perform });
  }

  override remove(path: HostPath, isDirectory: boolean): void {
    this.attempt({ action: 'removing', path, perform: () => super.remove(path, isDirectory) });
    if (this.temporaries.delete(keyOf(path))) this.claims.endRewrite(targetOf(path));
    else this.changedDirectoryOf(path);
  }

  override mkdir(path: HostPath, mode: number): void {
    this.attempt({ action: 'creating', path, perform: () => super.mkdir(path, mode) });
    this.changedDirectoryOf(path);
  }

  /** Drops the held steps and removes the temporary files. Call it while their directories are open. */
  override abandon(): void {
    const cleanUps = [
      ...this.backlog.splice(0).map((step) => () => step.abandon?.()),
      ...[...this.temporaries.values()].map(
        ({ path }) =>
          () =>
            fs.unlinkSync(path),
      ),
      () => this.claims.abandon(),
    ];
    this.temporaries.clear();
    this.holding = false;
    for (const cleanUp of cleanUps) {
      try {
        cleanUp();
      } catch {
        // The failure that led here has been reported; this one changes nothing.
      }
    }
  }

  private openTemporary(path: HostPath, flags: number, mode: number): OpenFile {
    const target = targetOf(path);
    if (this.inPlace.check(target)) throw replacedConflict(target);
    try {
      this.claims.beginRewrite(target, path.slice(-TEMPORARY_LETTERS).toString());
      const file = super.open(path, flags, mode, true);
      this.temporaries.set(keyOf(path), { path, spoiled: false });
      return file;
    } catch (error) {
      this.claims.endRewrite(target);
      throw error;
    }
  }

  private beginWriting(file: OpenFile, position: number): void {
    if (!file.temporary && isText(file.path)) this.claims.beginLines(file.path, position);
    if (!file.temporary) this.inPlace.add(file);
    this.written.add(file);
  }

  private endWriting(path: HostPath): void {
    this.inPlace.forget(path);
    if (isText(path)) this.claims.endLines(path);
  }

  private note(action: string, path: HostPath, error: unknown): unknown {
    const isProbe =
      (action === 'opening' || action === 'examining' || action === 'removing') &&
      EXPECTED_CODES.includes((error as Failure['error']).code ?? '');
    if (isSystemError(error) && !isProbe) this.failure ??= { action, path, error };
    return error;
  }

  private spoil(file: OpenFile, error: unknown): unknown {
    const temporary = this.temporaries.get(keyOf(file.path));
    if (temporary) temporary.spoiled = true;
    return error;
  }

  private attempt<T>({ action, path, perform }: Omit<Step, 'perform'> & { perform(): T }): T {
    try {
      return perform();
    } catch (error) {
      throw this.note(action, path, error);
    }
  }

  /** Performs the step now if nothing is waiting, and holds it otherwise or if it fails. */
  private inTurn(step: Step): void {
    try {
      if (!this.hasBacklog) return this.attempt(step);
    } catch (error) {
      if (!this.holding || !isSystemError(error)) throw error;
    }
    this.backlog.push(step);
  }

  /** A held step needs its descriptor, so closing the file must wait for it. */
  private onOpenFile(file: OpenFile, action: string, perform: () => void): void {
    this.inTurn({ action, path: file.path, perform });
    if (this.hasBacklog) this.behind.add(file);
  }

  changedDirectoryOf(path: HostPath): void {
    if (this.durable) this.unsyncedDirectories.set(keyOf(parentOf(path)), parentOf(path));
  }

  private syncAll(paths: Map<string, HostPath>): void {
    for (const [key, path] of paths) {
      if (fs.existsSync(path)) this.attempt({ action: 'syncing', path, perform: () => syncByName(path) });
      paths.delete(key);
    }
  }
}
