import fs from 'node:fs';
import { isNearLimit } from '../../host/descriptors.js';
import { Disk, type FileStatus, type OpenFile } from '../../host/disk.js';
import { openWithoutHanging, syncByName } from '../../host/files.js';
import { type HostPath, keyOf, parentOf } from '../../host/paths.js';
import { isDenial, isSystemError, systemError } from '../../host/system-errors.js';
import { requireNotCancelled } from './cancellation.js';
import type { Failure } from './failures.js';
import { quietly, withFile, writeAll } from './files.js';
import { Journal } from './journal.js';
import { KnownFiles } from './known-files.js';
import type { LockPlaces } from './lock-places.js';
import { Locks, replacedConflict } from './locks.js';
import { replacedBy, TemporaryFiles } from './temporary-files.js';
import { WriterLock } from './writer-lock.js';
import { WrittenFiles } from './written-files.js';

interface DiskOperation {
  action: string;
  path: HostPath;
  perform(): void;
  /** Runs instead if the operation is given up. */
  abandon?(): void;
}

/** Answers to GetData's probing for files, not failures. */
const EXPECTED_CODES = ['ENOENT', 'ENOTDIR', 'EEXIST'];
const MOST_QUEUED_BYTES = 64 << 20;

/**
 * The disk as Dirfile uses it. GetData's encoders cannot survive a failed write, and some of them hide it. So each
 * failure is noted for Dirfile to report, while the encoder is told that the write worked. The bytes wait in a retry
 * queue, with every operation that must come after them, until a later call gets them onto the disk.
 */
export class GuardedDisk extends Disk {
  /** The files that are being written in place, as opposed to being replaced by a temporary file. */
  readonly inPlace = new WrittenFiles();
  readonly known = new KnownFiles();
  /** Set when a file is opened while the process is near its limit. Whoever then closes some files clears it. */
  isShortOfDescriptors = false;
  /** The first failure since `takeFailure`. */
  private failure?: Failure;
  #locks!: Locks;
  #writerLock!: WriterLock;
  #closeCount = 0;
  private mayQueue = true;
  private readonly retryQueue: DiskOperation[] = [];
  private editUnfinished = false;
  private queuedBytes = 0;
  private readonly written = new WeakSet<OpenFile>();
  private readonly awaitingRetry = new Set<OpenFile>();
  private readonly textFiles = new Set<string>();
  /** There can be none before the dirfile's directory is open. */
  private temporaries?: TemporaryFiles;
  private readonly unsyncedFiles = new Map<string, HostPath>();
  private readonly unsyncedDirectories = new Map<string, HostPath>();

  constructor(private readonly durable: boolean) {
    super();
  }

  get locks(): Locks {
    return this.#locks;
  }

  get writerLock(): WriterLock {
    return this.#writerLock;
  }

  /** How many files have been closed. While this stays the same, every descriptor is still valid. */
  get closeCount(): number {
    return this.#closeCount;
  }

  get hasFailure(): boolean {
    return this.failure !== undefined;
  }

  get hasQueued(): boolean {
    return this.retryQueue.length > 0;
  }

  /** Call once the dirfile's directory is open. */
  useLockPlaces(places: LockPlaces): void {
    this.#locks = new Locks(places);
    this.#writerLock = new WriterLock(places);
    this.temporaries = new TemporaryFiles(this.#locks);
  }

  /** Call before a file in the text encoding is written, so that recovery can cut off a half-written line. */
  noteTextFile(path: HostPath): void {
    this.textFiles.add(keyOf(path));
  }

  takeFailure(): Failure | undefined {
    const { failure } = this;
    this.failure = undefined;
    return failure;
  }

  /** Carries out a committed journal. If that fails it is queued, and is retried before any file is looked at. */
  finishJournal(journal: Journal): void {
    this.editUnfinished = true;
    const perform = (): void => {
      journal.finish();
      this.editUnfinished = false;
    };
    const action = 'finishing the edit recorded in';
    this.performOrQueue({ action, path: journal.folder.path, perform, abandon: () => journal.abandon() });
  }

  createEmpty(path: HostPath): void {
    this.attempt({ action: 'creating', path, perform: () => withFile(path, 'wx', () => {}) });
  }

  /** Reads from a file for our own use, noting a failure as if GetData had met it. */
  reading<T>({ path }: OpenFile, perform: () => T): T {
    return this.attempt({ action: 'reading', path, perform });
  }

  /** Retries the queued operations, and throws at the first that fails again. */
  retryQueued(): void {
    for (; this.retryQueue.length > 0; this.retryQueue.shift()) this.attempt(this.retryQueue[0]);
    this.queuedBytes = 0;
    this.awaitingRetry.clear();
  }

  /** Syncs the files that were closed without a sync, as happens under the open-file limit. */
  syncClosedFiles(): void {
    this.syncAll(this.unsyncedFiles);
  }

  syncDirectories(): void {
    this.syncAll(this.unsyncedDirectories);
  }

  override open(path: HostPath, flags: number, mode: number, temporary: boolean): OpenFile {
    this.retryQueued();
    this.known.noteOtherFile();
    const openInPlace = (): OpenFile => openWithoutHanging(flags, (all) => super.open(path, all, mode, false));
    const perform = temporary ? () => this.openTemporary(path, flags, mode) : openInPlace;
    const file = this.attempt({ action: 'opening', path, perform });
    this.isShortOfDescriptors = isNearLimit(file.fd);
    if (!temporary && flags & fs.constants.O_CREAT) this.changedDirectoryOf(path);
    return file;
  }

  override read(file: OpenFile, buffer: Uint8Array, offset: number, length: number, position: number): number {
    if (this.awaitingRetry.size > 0 && this.awaitingRetry.has(file)) this.retryQueued();
    try {
      requireNotCancelled();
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
    const mayDefer = this.mayQueue && (buffered || file.temporary) && this.queuedBytes + length <= MOST_QUEUED_BYTES;
    try {
      if (!this.written.has(file)) this.beginWriting(file, position);
    } catch (error) {
      throw this.note('writing', file.path, error);
    }
    try {
      if (!mayDefer && this.awaitingRetry.size > 0) this.retryQueued();
      if (!this.hasQueued || !mayDefer) {
        writeAll(file.fd, buffer, offset, length, position);
        return length;
      }
    } catch (error) {
      this.note('writing', file.path, error);
      if (!mayDefer || !isSystemError(error)) {
        this.temporaries?.markIncomplete(file.path);
        throw error;
      }
    }
    const bytes = Uint8Array.prototype.slice.call(buffer, offset, offset + length);
    this.queuedBytes += length;
    this.awaitingRetry.add(file);
    const perform = (): void => writeAll(file.fd, bytes, 0, length, position);
    this.retryQueue.push({ action: 'writing', path: file.path, perform });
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
    this.#closeCount++;
    if (!this.written.has(file) && !this.awaitingRetry.has(file) && !file.temporary) {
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
      const perform = (): void => (released ? syncByName(this.locate(path)) : release());
      this.performOrQueue({ action: 'closing', path, perform, abandon });
    }
  }

  override fstat(file: OpenFile): FileStatus {
    if (this.awaitingRetry.size > 0 && this.awaitingRetry.has(file)) this.retryQueued();
    try {
      return this.known.statusOf(file.path) ?? super.fstat(file);
    } catch (error) {
      throw this.note('examining', file.path, error);
    }
  }

  override stat(path: HostPath, follow: boolean): FileStatus {
    if (this.editUnfinished) this.retryQueued();
    try {
      return (follow && this.known.statusOf(path)) || super.stat(path, follow);
    } catch (error) {
      throw this.note('examining', path, error);
    }
  }

  override rename(from: HostPath, to: HostPath): void {
    this.known.noteOtherFile();
    // A file that may be incomplete must not replace a whole one.
    if (this.temporaries?.isIncomplete(from)) throw this.failure?.error ?? systemError('EIO');
    const actual = this.locate(from);
    const perform = (): void => {
      // After a power cut, this rename must not be there without the earlier ones.
      this.syncDirectories();
      this.temporaries?.replace(from, to);
      this.endWriting(to);
      if (this.unsyncedFiles.delete(keyOf(from))) this.unsyncedFiles.set(keyOf(to), to);
      this.changedDirectoryOf(actual);
    };
    this.performOrQueue({ action: 'replacing', path: to, perform });
  }

  override remove(path: HostPath, isDirectory: boolean): void {
    this.attempt({ action: 'removing', path, perform: () => super.remove(this.locate(path), isDirectory) });
    if (!this.temporaries?.noteRemoved(path)) this.changedDirectoryOf(path);
  }

  override mkdir(path: HostPath, mode: number): void {
    this.attempt({ action: 'creating', path, perform: () => super.mkdir(path, mode) });
    this.changedDirectoryOf(path);
  }

  /** Drops the queued operations and removes the temporary files. Call it while their directories are open. */
  override abandon(): void {
    this.mayQueue = false;
    // The failure that led here has already been reported.
    for (const operation of this.retryQueue.splice(0)) quietly(() => operation.abandon?.());
    this.temporaries?.removeAll();
    quietly(() => this.locks.abandon());
    this.#writerLock?.remove();
  }

  private openTemporary(path: HostPath, flags: number, mode: number): OpenFile {
    const target = replacedBy(path);
    if (this.inPlace.check(target)) throw replacedConflict(target);
    return (this.temporaries as TemporaryFiles).create(path, (actual) => super.open(actual, flags, mode, true));
  }

  private locate(path: HostPath): HostPath {
    return this.temporaries?.locate(path) ?? path;
  }

  private beginWriting(file: OpenFile, position: number): void {
    if (!file.temporary && this.textFiles.has(keyOf(file.path))) this.locks.beginLines(file.path, position);
    if (!file.temporary) this.inPlace.add(file);
    this.written.add(file);
  }

  private endWriting(path: HostPath): void {
    this.inPlace.forget(path);
    if (this.textFiles.has(keyOf(path))) this.locks.endLines(path);
  }

  private note(action: string, path: HostPath, error: unknown): unknown {
    const isProbe =
      (action === 'opening' || action === 'examining' || action === 'removing') &&
      EXPECTED_CODES.includes((error as Failure['error']).code ?? '');
    if (isSystemError(error) && !isProbe) this.failure ??= { action, path, error };
    return error;
  }

  private attempt<T>({ action, path, perform }: Omit<DiskOperation, 'perform'> & { perform(): T }): T {
    try {
      return perform();
    } catch (error) {
      throw this.note(action, path, error);
    }
  }

  /** Performs the operation now if nothing is queued. Otherwise, or if it fails, it joins the queue. */
  private performOrQueue(operation: DiskOperation): void {
    try {
      if (!this.hasQueued) return this.attempt(operation);
    } catch (error) {
      // What Node's permission model forbids, such as fsync, it will forbid again.
      if (!this.mayQueue || !isSystemError(error) || isDenial(error)) throw error;
    }
    this.retryQueue.push(operation);
  }

  /** A queued operation needs its descriptor, so closing the file must wait for it. */
  private onOpenFile(file: OpenFile, action: string, perform: () => void): void {
    this.performOrQueue({ action, path: file.path, perform });
    if (this.hasQueued) this.awaitingRetry.add(file);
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
