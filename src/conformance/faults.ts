// Makes the reference adapter's disk fail, as the extra requests `limit` and `fail` ask.
import fs from 'node:fs';
import path from 'node:path';
import type { Disk, OpenFile } from '../host/disk.js';
import type { HostPath } from '../host/paths.js';
import { systemError } from '../host/system-errors.js';
import type { Value } from './protocol.js';

/** The methods of `Disk` that each kind of fault makes fail. Each takes its file as the first argument. */
const METHODS = {
  open: ['open'],
  read: ['read'],
  write: ['write'],
  sync: ['sync'],
  stat: ['stat', 'fstat'],
  list: ['list'],
  rename: ['rename'],
  remove: ['remove'],
} as const;

type FaultKind = keyof typeof METHODS;
type Target = HostPath | OpenFile;

/** Resolves the links in a path, which may lead through /proc to a descriptor. The file itself need not exist. */
function resolved(given: string): string {
  try {
    return fs.realpathSync.native(given);
  } catch {
    const parent = path.dirname(given);
    return parent === given ? given : path.join(resolved(parent), path.basename(given));
  }
}

export function pathStartsWith(target: Target, start: string): boolean {
  const given = typeof target === 'object' && 'anchor' in target ? target.anchor : target;
  return resolved(given.toString()).startsWith(path.normalize(start));
}

export class Faults {
  private longestFile = Infinity;
  private failing: { kind: FaultKind; start: string }[] = [];

  get isSet(): boolean {
    return this.failing.length > 0 || this.longestFile < Infinity;
  }

  limit(bytes: Value): void {
    if (bytes !== null && !(Number.isInteger(bytes) && (bytes as number) >= 0))
      throw new TypeError('limit takes a number of bytes, or null');
    this.longestFile = (bytes as number | null) ?? Infinity;
  }

  fail(kind: Value, start: Value): void {
    if (kind === null) this.failing = [];
    else if (typeof kind === 'string' && Object.hasOwn(METHODS, kind) && typeof start === 'string')
      this.failing.push({ kind: kind as FaultKind, start });
    else throw new TypeError(`fail takes one of ${Object.keys(METHODS).join(', ')} and the start of a path, or null`);
  }

  injectInto(disk: Disk): void {
    // Node has no setrlimit, so writes are cut short as the kernel would cut them.
    const write = disk.write.bind(disk);
    disk.write = (file, buffer, offset, length, position, buffered) => {
      const room = this.longestFile - position;
      if (room <= 0) throw systemError('EFBIG');
      return write(file, buffer, offset, Math.min(length, room), position, buffered);
    };

    const methods = disk as unknown as Record<string, (target: Target, ...rest: unknown[]) => unknown>;
    for (const [kind, names] of Object.entries(METHODS))
      for (const name of names) {
        const perform = methods[name].bind(disk);
        methods[name] = (target, ...rest) => {
          if (this.failing.some((fault) => fault.kind === kind && pathStartsWith(target, fault.start)))
            throw systemError('EIO');
          return perform(target, ...rest);
        };
      }
  }
}
