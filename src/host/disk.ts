import fs from 'node:fs';
import { renameFile } from './files.js';
import { anchor, type HostPath } from './paths.js';
import { isDenial, systemError } from './system-errors.js';
import { IS_WINDOWS } from './windows-paths.js';

export interface OpenFile {
  readonly fd: number;
  readonly path: HostPath;
  /** What paths relative to this directory start with. */
  readonly anchor: HostPath;
  /** GetData made the file in order to rename it over another. */
  readonly temporary: boolean;
  /** Bytes to serve in place of the file's own. */
  contents?: Buffer;
}

export interface FileStatus {
  mode: number;
  size: number;
  ino: number;
  mtimeMs: number;
  ctimeMs: number;
  birthtimeMs: number;
}

/** A time just short of a whole second rounds up to it as a double, so ask for nanoseconds. */
function withTruncatedTime(status: fs.Stats, precisely: () => fs.BigIntStats): FileStatus {
  if (!Number.isInteger(status.mtimeMs / 1000)) return status;
  const { mode, size, ino, mtimeMs } = precisely();
  return { ...status, mode: Number(mode), size: Number(size), ino: Number(ino), mtimeMs: Number(mtimeMs) };
}

/** The system calls under NODEFS, each handed to the kernel as it comes. Failures are Node's errors. */
export class Disk {
  open(path: HostPath, flags: number, mode: number, temporary: boolean): OpenFile {
    const fd = fs.openSync(path, flags, mode);
    if (IS_WINDOWS && flags !== fs.constants.O_RDONLY && fs.fstatSync(fd).isDirectory()) {
      fs.closeSync(fd);
      throw systemError('EISDIR', 'EISDIR: illegal operation on a directory');
    }
    return { fd, path, anchor: anchor(fd, path), temporary, contents: undefined };
  }

  close(file: OpenFile): void {
    fs.closeSync(file.fd);
  }

  read(file: OpenFile, buffer: Uint8Array, offset: number, length: number, position: number): number {
    return fs.readSync(file.fd, buffer, offset, length, position);
  }

  /** `buffered`: GetData's caller has already been told that these bytes were taken. */
  write(
    file: OpenFile,
    buffer: Uint8Array,
    offset: number,
    length: number,
    position: number,
    _buffered: boolean,
  ): number {
    return fs.writeSync(file.fd, buffer, offset, length, position);
  }

  sync(file: OpenFile): void {
    fs.fsyncSync(file.fd);
  }

  truncate(file: OpenFile, length: number): void {
    fs.ftruncateSync(file.fd, length);
  }

  chmod(file: OpenFile, mode: number): void {
    fs.fchmodSync(file.fd, mode & 0o7777);
  }

  fstat(file: OpenFile): FileStatus {
    return withTruncatedTime(fs.fstatSync(file.fd), () => fs.fstatSync(file.fd, { bigint: true }));
  }

  stat(path: HostPath, followLink: boolean): FileStatus {
    const stat = followLink ? fs.statSync : fs.lstatSync;
    try {
      return withTruncatedTime(stat(path), () => stat(path, { bigint: true }));
    } catch (error) {
      // GetData looks for links in every folder above a dirfile, where Node's permission model may not let it.
      if (followLink || !isDenial(error)) throw error;
      return { mode: fs.constants.S_IFDIR, size: 0, ino: 0, mtimeMs: 0, ctimeMs: 0, birthtimeMs: 0 };
    }
  }

  list(directory: OpenFile): Buffer[] {
    return fs.readdirSync(directory.anchor, 'buffer');
  }

  rename(from: HostPath, to: HostPath): void {
    renameFile(from, to);
  }

  remove(path: HostPath, isDirectory: boolean): void {
    if (isDirectory) fs.rmdirSync(path);
    else fs.unlinkSync(path);
  }

  mkdir(path: HostPath, mode: number): void {
    fs.mkdirSync(path, mode);
  }

  /** The module is going away: whatever is still pending will never be done. */
  abandon(): void {}
}
