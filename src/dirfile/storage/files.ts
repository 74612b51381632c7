// Small steps on files, shared by the guarded disk and the journal.
import fs from 'node:fs';
import path from 'node:path';
import { errnoNameOf, isSystemError, systemError } from '../../host/system-errors.js';
import { type HostPath, parentOf } from '../../host/paths.js';
import { utf8 } from '../../runtime/charset.js';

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
  const resolved = (given: HostPath): string => utf8.decode(fs.realpathSync.native(given, 'buffer'));
  if (fs.existsSync(file)) return resolved(file);
  return path.join(resolved(parentOf(file)), path.basename(utf8.decode(Buffer.from(file))));
}

/** Whether anything, even a broken link, has this name. */
export function isTaken(file: HostPath): boolean {
  return fs.lstatSync(file, { throwIfNoEntry: false }) !== undefined;
}

/** Runs `work`, and gives `undefined` if it fails with one of these codes. */
export function unless<T>(codes: readonly string[], work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (isSystemError(error) && codes.includes(errnoNameOf(error))) return undefined;
    throw error;
  }
}

/** FNV-1a. It tells accidents apart, and spares the loading of node:crypto. */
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
    unless(['EPERM', 'EINVAL', 'ENOTSUP'], () => fs.fchownSync(fd, mayOwn ? uid : present.uid, gid));
  }
  if (mode !== present.mode) fs.fchmodSync(fd, mode & 0o7777);
}
