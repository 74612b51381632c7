// Small operations on files. The rest of src/dirfile uses these in place of node:fs.
import fs from 'node:fs';
import path from 'node:path';
import { openWithoutHanging, syncByName } from '../../host/files.js';
import { type HostPath, parentOf } from '../../host/paths.js';
import { errnoNameOf, isSystemError, systemError } from '../../host/system-errors.js';
import { toHostPath, utf8 } from '../../runtime/charset.js';

export const exists = (file: HostPath): boolean => fs.existsSync(file);
export const readFile = (file: HostPath): Buffer => fs.readFileSync(file);
export const namesIn = (directory: HostPath): string[] => fs.readdirSync(directory);
export const isLink = (file: HostPath): boolean =>
  fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink() ?? false;
export const statusOf = (file: HostPath): fs.Stats | undefined => fs.statSync(file, { throwIfNoEntry: false });
export const makeDirectory = (directory: HostPath, recursive = false): void =>
  void fs.mkdirSync(directory, { recursive });
export const removeAll = (file: HostPath): void => fs.rmSync(file, { recursive: true, force: true });
export const baseNameOf = (file: HostPath): string =>
  path.basename(typeof file === 'string' ? file : utf8.decode(file));
export const resolveLinks = (file: HostPath): string => utf8.decode(fs.realpathSync.native(file, 'buffer'));

export function withSuffix(stem: HostPath, suffix: string): HostPath {
  return typeof stem === 'string' ? stem + suffix : Buffer.concat([stem, Buffer.from(suffix)]);
}

/** Fails if the file exists. */
export function createFile(file: HostPath, bytes: Uint8Array, sync = false): void {
  withFile(file, 'wx', (fd) => {
    writeAll(fd, bytes, 0, bytes.length, 0);
    if (sync) fs.fsyncSync(fd);
  });
}

/** Fails if the target exists. The copy is synced. */
export function copyFile(from: HostPath, to: HostPath): void {
  fs.copyFileSync(from, to, fs.constants.COPYFILE_EXCL | fs.constants.COPYFILE_FICLONE);
  // Windows syncs only a file that may be written.
  ignoring(['EPERM', 'EACCES'], () => syncByName(to));
}

/** Up to `length` bytes from a position, or with a negative one, from that far before the end. */
export function readAt(fd: number, position: number, length: number): Buffer {
  const [bytes, from] = [Buffer.allocUnsafe(length), position < 0 ? fs.fstatSync(fd).size + position : position];
  return bytes.subarray(0, fs.readSync(fd, bytes, 0, length, Math.max(from, 0)));
}

export function writeAll(fd: number, bytes: Uint8Array, offset: number, length: number, position: number): void {
  for (let done = 0; done < length;) {
    const wrote = fs.writeSync(fd, bytes, offset + done, length - done, position + done);
    if (wrote === 0) throw systemError('EIO', 'the disk took no more bytes');
    done += wrote;
  }
}

export function withFile<T>(file: HostPath, flags: string | number, work: (fd: number) => T): T {
  const fd = fs.openSync(file, flags);
  try {
    return work(fd);
  } finally {
    fs.closeSync(fd);
  }
}

/** The path with no link in it. Its last part need not exist. */
export function realPathOf(file: HostPath): string {
  if (exists(file)) return resolveLinks(file);
  return path.join(resolveLinks(parentOf(file)), baseNameOf(file));
}

/** Whether anything, even a broken link, has this name. */
export function isTaken(file: HostPath): boolean {
  return fs.lstatSync(file, { throwIfNoEntry: false }) !== undefined;
}

/** Runs `work`, and gives `undefined` if it fails with one of these codes. */
export function ignoring<T>(codes: readonly string[], work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (isSystemError(error) && codes.includes(errnoNameOf(error))) return undefined;
    throw error;
  }
}

/** Runs `work`, and gives `undefined` if it throws. Use it only where the caller says why a failure does not matter. */
export function quietly<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** FNV-1a, which is enough to notice accidental changes, and saves loading node:crypto. */
export function checksumOf(bytes: Uint8Array): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < bytes.length; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, '0');
}

/** Gives an open file the mode of another, and its owner if that is allowed. */
export function copyPermissions(fd: number, model: HostPath): void {
  const [{ mode, uid, gid }, present] = [fs.statSync(model), fs.fstatSync(fd)];
  if (uid !== present.uid || gid !== present.gid) {
    const mayOwn = process.getuid?.() === 0;
    ignoring(['EPERM', 'EINVAL', 'ENOTSUP'], () => fs.fchownSync(fd, mayOwn ? uid : present.uid, gid));
  }
  if (mode !== present.mode) fs.fchmodSync(fd, mode & 0o7777);
}

/** A file that is replaced by a rename needs no permission of its own, so this asks for it. */
export function requireWritableFile(file: HostPath): void {
  ignoring(['ENOENT'], () => openWithoutHanging(fs.constants.O_WRONLY, (flags) => withFile(file, flags, () => {})));
}

/** The file that a link leads to, or the path itself if it is none. */
export const followLink = (file: HostPath): HostPath =>
  isLink(file) && exists(file) ? toHostPath(resolveLinks(file)) : file;

/** A name for a new folder that tells when it was made, such as "repair-2024-05-01T101500.123Z". */
export const datedName = (stem: string): string => `${stem}-${new Date().toISOString().replaceAll(':', '')}`;
