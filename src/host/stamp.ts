import fs from 'node:fs';
import { type HostPath, parentOf } from './paths.js';

export interface Stamp {
  inode: bigint;
  /** When the file was made, if the system tells. */
  birth?: bigint;
  /** Differs once it has been written to, unless that was within one tick of the clock. */
  version: string;
  /** Milliseconds since it was written to. */
  age: number;
}

/** Without statx, Node reports a file's ctime as its birth time. Once any file's two differ, birth times are real. */
let hasBirthTimes = false;

function statusOf(path: HostPath): fs.BigIntStats | undefined {
  const status = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
  hasBirthTimes ||= status?.birthtimeNs !== status?.ctimeNs;
  return status;
}

export function stampOf(path: HostPath): Stamp | undefined {
  const status = statusOf(path);
  if (!status) return undefined;
  if (!hasBirthTimes) statusOf(parentOf(path));
  return {
    inode: status.ino,
    birth: hasBirthTimes ? status.birthtimeNs : undefined,
    version: `${status.ino}:${status.size}:${status.mtimeNs}:${status.ctimeNs}`,
    age: Date.now() - Number(status.ctimeMs),
  };
}

/** False once the file has been deleted and made again, as far as can be told. */
export function isSameFile(one: Stamp, other: Stamp): boolean {
  return one.inode === other.inode && (one.birth ?? other.birth) === (other.birth ?? one.birth);
}
