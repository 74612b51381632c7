import fs from 'node:fs';
import type { HostPath } from '../../host/paths.js';

export interface Stamp {
  /** Differs once the file has been deleted and made again. */
  identity: string;
  /** Differs once it has been written to, unless that was within one tick of the clock. */
  version: string;
  /** Milliseconds since it was written to. */
  age: number;
}

export function stampOf(path: HostPath): Stamp | undefined {
  const status = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
  if (!status) return undefined;
  const identity = `${status.ino}:${status.birthtimeNs}`;
  const version = `${identity}:${status.size}:${status.mtimeNs}:${status.ctimeNs}`;
  return { identity, version, age: Date.now() - Number(status.ctimeMs) };
}
