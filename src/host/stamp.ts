import fs from 'node:fs';
import { type HostPath, parentOf } from './paths.js';

/** A file's identity and times, at one moment. */
export class Stamp {
  /** Milliseconds since it was last changed. */
  readonly age: number;

  constructor(
    readonly path: HostPath,
    readonly status: fs.Stats,
    readonly inode: number | bigint,
    /** When the file was made, if the system tells. */
    readonly birth: number | undefined,
  ) {
    this.age = Date.now() - status.ctimeMs;
  }

  /** Differs once the file has been written to, unless that was within one tick of the clock. */
  get version(): string {
    return `${this.inode}:${this.status.size}:${this.status.mtimeMs}:${this.status.ctimeMs}`;
  }

  /** Whether the versions are equal. It saves spelling them out, which takes as long as a `stat`. */
  matches({ inode, status }: Stamp): boolean {
    const { size, mtimeMs, ctimeMs } = this.status;
    return inode === this.inode && status.size === size && status.mtimeMs === mtimeMs && status.ctimeMs === ctimeMs;
  }
}

/** Without statx, Node reports a file's ctime as its birth time. Once any file's two differ, birth times are real. */
let hasBirthTimes = false;

function statusOf(path: HostPath): fs.Stats | undefined {
  const status = fs.statSync(path, { throwIfNoEntry: false });
  hasBirthTimes ||= status?.birthtimeMs !== status?.ctimeMs;
  return status;
}

export function stampOf(path: HostPath): Stamp | undefined {
  const status = statusOf(path);
  if (!status) return undefined;
  if (!hasBirthTimes) statusOf(parentOf(path));
  // A double cannot hold every inode number.
  const inode = Number.isSafeInteger(status.ino)
    ? status.ino
    : (fs.statSync(path, { bigint: true, throwIfNoEntry: false })?.ino ?? 0);
  return new Stamp(path, status, inode, hasBirthTimes ? status.birthtimeMs : undefined);
}

/** False once the file has been deleted and made again, as far as can be told. */
export function isSameFile(one: Stamp, other: Stamp): boolean {
  return one.inode === other.inode && (one.birth ?? other.birth) === (other.birth ?? one.birth);
}

/**
 * Whether the clock had moved on from the file's time when the stamp was taken, so that any later change must show. A
 * time in whole seconds may be all that the disk can store.
 */
export const isSettled = ({ age, status }: Stamp): boolean => age > (status.ctimeMs % 1000 === 0 ? 2000 : 25);
