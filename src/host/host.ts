import fs from 'node:fs';
import { fcntl, status as statusLayout } from '../../wasm/out/layout.js';
import type { FileSystem, HostCalls } from '../../wasm/types.js';
import { type Disk, type FileStatus, type OpenFile } from './disk.js';
import { type FileStream, MountedNodeFS } from './nodefs.js';
import type { HostPath } from './paths.js';
import { Exit } from './standard-streams.js';
import { describeDenial, isDenial, type SystemError, systemError } from './system-errors.js';
import { fromModulePath, IS_WINDOWS, toModulePath } from './windows-paths.js';

/** The module's memory, as far as the host needs it. */
export interface HostMemory {
  readonly bytes: Buffer;
  readonly view: DataView;
  path(address: number): HostPath;
}

/** Sees each format file and lookup table before GetData parses it. May set `file.contents`, or throw. */
export type TextReviewer = (file: OpenFile, isTable: boolean) => void;

const NAME_LETTERS = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789';
const RANDOM_LETTERS = 6;
const MOST_LOCATED = 64;

const linkTarget = (link: HostPath): HostPath =>
  IS_WINDOWS ? toModulePath(fs.readlinkSync(link)) : fs.readlinkSync(link, 'buffer');

/** Answers the calls of native/libc/host.h for one instance of the module. */
export class Host {
  readonly calls: HostCalls;
  /** What Node's permission model last forbade, of which C hears only EACCES. */
  denial?: string;
  isReleased = false;
  /** Fills in the logged samples of the field whose name is at an address. See native/corrections/samples/evaluation.c. */
  onLogRead?: (field: number, first: number, out: Uint8Array, isCopy: boolean) => void;
  private files!: MountedNodeFS;
  private memory!: HostMemory;
  /** The address of the name that `mktemp` last filled in, until it is opened. */
  private temporaryName = 0;
  /** The paths last made from the names at these addresses. A live reader asks for the same ones again and again. */
  private readonly located = new Map<number, { base: OpenFile; given: string; found: HostPath }>();

  constructor(
    readonly disk: Disk,
    reviewText?: TextReviewer,
  ) {
    const { file, locate } = this;
    const calls: Record<string, (...values: number[]) => number | void> = {
      open: (directory, path, flags, mode) => {
        const temporary = path === this.temporaryName;
        this.temporaryName = 0;
        return this.files.open(flags, (hostFlags) => disk.open(locate(directory, path), hostFlags, mode, temporary));
      },
      close: (fd) => this.files.FS.close(this.files.stream(fd)),
      duplicate: (fd) => this.files.duplicate(fd),
      read: (fd, buffer, length) => this.files.FS.read(this.files.stream(fd), this.memory.bytes, buffer >>> 0, length),
      write: (fd, buffer, length, buffered) =>
        this.files.FS.write(this.files.stream(fd), this.memory.bytes, buffer >>> 0, length, undefined, buffered !== 0),
      seek: (fd, offset, whence) => this.files.FS.llseek(this.files.stream(fd), offset, whence),
      sync: (fd) => disk.sync(file(fd)),
      truncate: (fd, length) => disk.truncate(file(fd), length),
      chmod: (fd, mode) => disk.chmod(file(fd), mode),
      fstat: (fd, status) => this.storeStatus(disk.fstat(file(fd)), status),
      stat: (directory, path, follow, status) =>
        this.storeStatus(disk.stat(locate(directory, path), follow !== 0), status),
      rename: (fromDirectory, from, toDirectory, to) =>
        disk.rename(locate(fromDirectory, from), locate(toDirectory, to)),
      remove: (directory, path, isDirectory) => disk.remove(locate(directory, path), isDirectory !== 0),
      mkdir: (path, mode) => disk.mkdir(locate(fcntl.AT_FDCWD, path), mode),
      readlink: (path, target, capacity) => this.store(linkTarget(locate(fcntl.AT_FDCWD, path)), target, capacity),
      list: (fd, index, name, capacity) => this.store(this.listing(fd)[index] ?? '', name, capacity),
      getcwd: (path, capacity) => this.store(toModulePath(process.cwd()), path, capacity),
      getenv: (name, value, capacity) => {
        const found = process.env[this.memory.path(name).toString()];
        return found === undefined ? -1 : this.store(found, value, capacity);
      },
      name_temporary: (template) => this.nameTemporary(template),
      review_text: (fd, isTable) => reviewText?.(file(fd), isTable !== 0),
      read_log: (field, first, out, length, isCopy) => {
        if (!this.onLogRead) throw systemError('EIO');
        this.onLogRead(
          field >>> 0,
          first,
          this.memory.bytes.subarray(out >>> 0, (out >>> 0) + (length >>> 0)),
          isCopy !== 0,
        );
      },
      time: () => Math.floor(Date.now() / 1000),
      exit: (status) => {
        throw new Exit(status & 0xff);
      },
    };
    this.calls = {};
    for (const name in calls) this.calls[name] = this.withErrno(calls[name]);
  }

  /** Called once the module exists, before any of `calls`. */
  mount(FS: FileSystem, memory: HostMemory): void {
    this.files = new MountedNodeFS(FS, this.disk);
    this.memory = memory;
  }

  /** The instance goes on in another module. */
  moveTo(FS: FileSystem): void {
    this.files.moveTo(FS);
  }

  /** Gives every descriptor back. */
  release(): void {
    if (this.isReleased) return;
    this.isReleased = true;
    this.disk.abandon();
    this.files.closeAll();
  }

  /** One item for each descriptor. */
  openFiles(): OpenFile[] {
    return this.files.openStreams().map(({ file }) => file);
  }

  readonly file = (fd: number): OpenFile => this.files.stream(fd).file;

  private readonly locate = (directory: number, path: number): HostPath => {
    if (path === 0) throw systemError('EFAULT');
    const base = (this.files.streams[directory] as FileStream | undefined)?.file;
    const last = this.located.get(path);
    if (last && last.base === base && this.holds(path >>> 0, last.given)) return last.found;
    const given = this.memory.path(path);
    const found = this.files.locate(directory, IS_WINDOWS ? fromModulePath(given.toString()) : given);
    if (this.located.size >= MOST_LOCATED) this.located.clear();
    if (base && typeof given === 'string' && /^[ -~]*$/.test(given)) this.located.set(path, { base, given, found });
    return found;
  };

  private holds(address: number, ascii: string): boolean {
    const { bytes } = this.memory;
    for (let at = 0; at < ascii.length; at++) if (bytes[address + at] !== ascii.charCodeAt(at)) return false;
    return bytes[address + ascii.length] === 0;
  }

  private withErrno(call: (...values: number[]) => number | void): HostCalls[string] {
    return (a, b, c, d, e) => {
      try {
        return call(a, b, c, d, e) ?? 0;
      } catch (error) {
        const errno = this.files.errnoOf(error);
        if (errno === undefined) throw error;
        if (isDenial(error)) this.denial = describeDenial(error as SystemError);
        return -errno;
      }
    };
  }

  private listing(fd: number): Buffer[] {
    const stream = this.files.stream(fd);
    return (stream.listing ??= this.disk.list(stream.file));
  }

  /** Copies text out with its NUL, and returns its length. */
  private store(text: string | Buffer, address: number, capacity: number): number {
    const bytes = Buffer.from(text);
    if (bytes.length >= capacity) throw systemError('ENAMETOOLONG');
    this.memory.bytes.set(bytes, address >>> 0);
    this.memory.bytes[(address >>> 0) + bytes.length] = 0;
    return bytes.length;
  }

  private storeStatus({ mode, size, ino, mtimeMs, ctimeMs, birthtimeMs }: FileStatus, address: number): void {
    const { view } = this.memory;
    view.setFloat64(address + statusLayout.mode, mode, true);
    view.setFloat64(address + statusLayout.length, size, true);
    view.setFloat64(address + statusLayout.modified_seconds, Math.floor(mtimeMs / 1000), true);
    view.setFloat64(address + statusLayout.modified_milliseconds, mtimeMs, true);
    view.setFloat64(address + statusLayout.inode, ino, true);
    view.setFloat64(address + statusLayout.changed_milliseconds, ctimeMs, true);
    view.setFloat64(address + statusLayout.birth_milliseconds, birthtimeMs, true);
  }

  /** The name need not be secret: GetData creates the file exclusively. */
  private nameTemporary(template: number): void {
    const end = (template >>> 0) + Buffer.byteLength(this.memory.path(template));
    for (let at = end - RANDOM_LETTERS; at < end; at++) {
      this.memory.bytes[at] = NAME_LETTERS.charCodeAt(Math.floor(Math.random() * NAME_LETTERS.length));
    }
    this.temporaryName = template;
  }
}
