// Operations on files that differ between operating systems.
import fs from 'node:fs';
import type { HostPath } from './paths.js';
import { isSystemError } from './system-errors.js';
import { IS_WINDOWS } from './windows-paths.js';

/** Whether a file that anyone has open cannot be replaced. */
export const READERS_BLOCK_RENAMES = IS_WINDOWS;

const RENAME_PATIENCE_MILLISECONDS = 1500;

export function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** A named pipe must not hang the process, but a file under a lease must be waited for. */
export function openWithoutHanging<T>(flags: number, open: (flags: number) => T): T {
  try {
    return open(flags | fs.constants.O_NONBLOCK);
  } catch (error) {
    if (!isSystemError(error) || error.code !== 'EAGAIN') throw error;
    return open(flags);
  }
}

/** Windows syncs no directory, and only a file that is open for writing. */
export function syncByName(file: HostPath): void {
  if (IS_WINDOWS && fs.statSync(file).isDirectory()) return;
  const fd = fs.openSync(file, IS_WINDOWS ? 'r+' : 'r');
  try {
    fs.fsyncSync(fd);
  } finally {
    fs.closeSync(fd);
  }
}

/** On Windows it waits a little for a reader, or a virus scanner, to let go. */
export function renameFile(from: HostPath, to: HostPath): void {
  for (const start = performance.now(); ; pause(20)) {
    try {
      return fs.renameSync(from, to);
    } catch (error) {
      if (!READERS_BLOCK_RENAMES || !isSystemError(error) || !['EPERM', 'EACCES', 'EBUSY'].includes(error.code))
        throw error;
      if (performance.now() - start < RENAME_PATIENCE_MILLISECONDS) continue;
      error.message = `${error.code}: Windows replaces no file that is open, in this program or another, or is read-only`;
      throw error;
    }
  }
}

/** Equal for two names of one file. `undefined` if there is none, or the disk gives files no numbers. */
export function identityOf(file: HostPath, stat: typeof fs.statSync = fs.statSync): string | undefined {
  const status = stat(file, { bigint: true, throwIfNoEntry: false });
  return status?.ino ? `${status.dev}:${status.ino}` : undefined;
}

/** A name without its letter case and Unicode form, which some disks ignore. */
export const folded = (name: string): string => name.normalize().toUpperCase().toLowerCase();

/** Whether the disk takes two spellings for one name. */
export function isRespelling(one: HostPath, other: HostPath): boolean {
  if (folded(one.toString()) !== folded(other.toString())) return false;
  const identity = identityOf(one, fs.lstatSync);
  return identity !== undefined && identity === identityOf(other, fs.lstatSync);
}
