// A writer's lock on one data file. It says what the writer is doing to that file, and holds the log of samples that
// are synced but not yet in it. docs/journal.md gives the format.
import fs from 'node:fs';
import { openWithoutHanging } from '../../host/files.js';
import type { HostPath } from '../../host/paths.js';
import { BYTE_ORDERS, type ByteOrder, SAMPLE_TYPES, type SampleType } from '../basics/names.js';
import { checksumOf, ignoring, quietly, readAt, withFile, writeAll } from './files.js';
import type { WorkFile } from './work-folder.js';

export const LOCK_VERSION = 1;

const LONGEST_RECORD = 1 << 14;
const SECTOR_BYTES = 512;
/** Every compressed format keeps a checksum of its contents this near to one end of the file. */
const FINGERPRINT_BYTES = 256;

/** How a data file holds its samples. */
export interface SampleLayout {
  type: SampleType;
  byteOrder: ByteOrder;
  /** The file is the reference field's, which must not run ahead of the others. */
  last: boolean;
}

/** Samples in the file's type, little-endian. `first` counts from the start of the file. */
export interface Run {
  first: number;
  bytes: Uint8Array;
}

export type LockRecord =
  | { version: number; file?: string }
  | { writes: string }
  | { was: string | null }
  | { temporary: string }
  | { linesFrom: number; encoding?: string }
  | { layout: SampleLayout }
  | Run;

/** The suffix of a lock's name. A `claim` keeps other writers from replacing its file; `lines` only helps recovery. */
export type LockKind = 'claim' | 'lines';

export const kindFor = (kind: LockKind, file: string): string => `${checksumOf(Buffer.from(file))}.${kind}`;

export const isLock = ({ kind }: WorkFile): boolean => /^\w+\.(claim|lines)$/.test(kind);

/** Tells one data file from another, and stays the same when the dirfile is copied. `null` if there is none. */
export function fingerprintOf(file: HostPath): string | null {
  const fingerprint = (fd: number): string => {
    const [{ size }, ends] = [fs.fstatSync(fd), Buffer.alloc(2 * FINGERPRINT_BYTES)];
    fs.readSync(fd, ends, 0, FINGERPRINT_BYTES, 0);
    fs.readSync(fd, ends, FINGERPRINT_BYTES, FINGERPRINT_BYTES, Math.max(size - FINGERPRINT_BYTES, 0));
    return `${size}:${checksumOf(ends)}`;
  };
  return (
    ignoring(['ENOENT'], () =>
      openWithoutHanging(fs.constants.O_RDONLY, (flags) => withFile(file, flags, fingerprint)),
    ) ?? null
  );
}

const checkOf = (record: object): string => checksumOf(Buffer.from(JSON.stringify(record)));

const checkedLine = (record: object): Buffer =>
  Buffer.from(`${JSON.stringify({ ...record, check: checkOf(record) })}\n`);

/** `undefined` if it is damaged. Earlier releases wrote no `check`. */
function parseLine(text: string): object | undefined {
  return quietly(() => {
    const { check, ...record } = Object(JSON.parse(text));
    return check === undefined || check === checkOf(record) ? record : undefined;
  });
}

/** A power cut can leave a file longer than what reached the disk, and the missing sectors then read as zeros. */
function hasBlankSector(bytes: Buffer, position: number): boolean {
  for (let at = -(position % SECTOR_BYTES); at < bytes.length; at += SECTOR_BYTES)
    if (!bytes.subarray(Math.max(at, 0), at + SECTOR_BYTES).some(Boolean)) return true;
  return false;
}

/** Returns the file's new length. */
export function writeRecords(fd: number, position: number, lines: readonly LockRecord[]): number {
  const pieces = lines.flatMap((line) => {
    if (!('bytes' in line)) return [checkedLine(line)];
    const { first, bytes } = line;
    return [checkedLine({ first, length: bytes.length, sum: checksumOf(bytes) }), bytes];
  });
  const all = Buffer.concat(pieces);
  writeAll(fd, all, 0, all.length, position);
  return position + all.length;
}

/**
 * Each record between two positions, with the position after it; or `undefined` for damage. A last record that is cut
 * short was being written.
 */
export function* readRecords(
  file: HostPath,
  from = 0,
  to = Infinity,
): Generator<[LockRecord | undefined, end: number]> {
  const fd = fs.openSync(file, 'r');
  try {
    const size = Math.min(fs.fstatSync(fd).size, to);
    let [buffer, bufferStart]: [Buffer, number] = [Buffer.alloc(0), from];
    const bytesAt = (at: number, wanted: number): Buffer => {
      const length = Math.min(wanted, size - at);
      if (at + length > bufferStart + buffer.length)
        [buffer, bufferStart] = [readAt(fd, at, Math.min(Math.max(length, 4 * LONGEST_RECORD), size - at)), at];
      return buffer.subarray(at - bufferStart, at - bufferStart + length);
    };
    for (let at = from; at < size;) {
      const start = bytesAt(at, LONGEST_RECORD);
      const lineEnd = start.indexOf('\n');
      if (start[0] === 0) return;
      // A line that is being written stops at its closing brace at the latest.
      if (lineEnd < 0)
        return /^[^\0]*"check":"\w{8}"\}[^\0]/.test(start.toString('latin1')) ? yield [undefined, at] : undefined;
      const line = parseLine(start.toString('utf8', 0, lineEnd));
      at += lineEnd + 1;
      if (line === undefined || !('first' in line)) {
        yield [line as LockRecord | undefined, at];
        continue;
      }
      const { first, length, sum } = line as { first: number; length: number; sum: string };
      if (!Number.isSafeInteger(length) || length <= 0) return yield [undefined, at];
      if (at + length > size) return;
      const bytes = bytesAt(at, length);
      const isWhole = checksumOf(bytes) === sum && Number.isSafeInteger(first) && first >= 0;
      at += length;
      if (!isWhole && at === size && hasBlankSector(bytes, at - length)) return;
      yield [isWhole ? { first, bytes } : undefined, at];
    }
  } finally {
    fs.closeSync(fd);
  }
}

/** A lock's first record, if that is sound. */
export function headerOf(path: HostPath): { version: number; file?: string } | undefined {
  for (const [first] of readRecords(path)) return first && 'version' in first ? first : undefined;
  return undefined;
}

export interface LockContents {
  /** Relative to the dirfile. Missing if the owner got no further than creating its lock. */
  file?: string;
  /** The fingerprints that the data file has had, or was about to have. */
  fingerprints: (string | null)[];
  temporaries: string[];
  linesFrom?: number;
  encoding?: string;
  /** Set if there are samples. */
  layout?: SampleLayout;
  /** The length of the lock file, without a last line that is cut short. */
  length: number;
}

function isSound({ file, layout, temporaries }: LockContents): boolean {
  const isKnown = !layout || (layout.type in SAMPLE_TYPES && layout.byteOrder in BYTE_ORDERS);
  return isKnown && typeof (file ?? '') === 'string' && temporaries.every((letters) => /^\w{6}$/.test(letters));
}

/** `undefined` if it is damaged, or of another version. */
export function readLock(path: HostPath): LockContents | undefined {
  const contents: LockContents = { fingerprints: [], temporaries: [], length: 0 };
  let layout: SampleLayout | undefined;
  for (const [line, end] of readRecords(path)) {
    if (!line || (contents.length === 0 && !('version' in line && line.version === LOCK_VERSION))) return undefined;
    contents.length = end;
    if ('version' in line) contents.file ??= line.file;
    else if ('was' in line) contents.fingerprints.push(line.was);
    else if ('temporary' in line) contents.temporaries.push(line.temporary);
    else if ('linesFrom' in line) [contents.linesFrom, contents.encoding] = [line.linesFrom, line.encoding];
    else if ('layout' in line) layout = line.layout;
    // What remains is a run of samples. The layout counts only once there is one.
    else contents.layout = layout;
  }
  return isSound(contents) ? contents : undefined;
}
