// How many files the process may have open.
import fs from 'node:fs';

/** For a system that does not tell. Windows and macOS allow a Node process more than this. */
const ASSUMED_LIMIT = 2048;
/** No usable limit is so low that a descriptor below this would be near it. */
const LOW_DESCRIPTOR = 32;

let limit: number | undefined;

export function descriptorLimit(): number {
  try {
    return (limit ??= Number(
      /^Max open files\s+(\d+)/m.exec(fs.readFileSync('/proc/self/limits', 'latin1'))?.[1] ?? Infinity,
    ));
  } catch {
    return (limit = ASSUMED_LIMIT);
  }
}

/** A new file gets the lowest free descriptor, so that number shows how many all threads and handles have open together. */
export const isNearLimit = (fd: number): boolean => fd >= LOW_DESCRIPTOR && fd >= 0.6 * descriptorLimit();
