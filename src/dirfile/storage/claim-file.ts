// The file in which a writer notes what it is doing to one data file. docs/journal.md gives the format.
import fs from 'node:fs';
import type { HostPath } from '../../host/paths.js';
import { BYTE_ORDERS, type ByteOrder, SAMPLE_TYPES, type SampleType } from '../basics/names.js';
import { openWithoutHanging } from '../../host/files.js';
import { checksumOf, unless, withFile, writeAll } from './files.js';
import type { WorkFile } from './work-folder.js';

export const CLAIM_VERSION = 1;

const LONGEST_LINE = 1 << 14;
/** Every compressed format has its checksum this near to one end. */
const MARKED_BYTES = 256;

/** How a data file holds its samples. */
export interface Layout {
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

export type ClaimLine =
  | { version: number; file: string }
  | { was: string | null }
  | { temporary: string }
  | { linesFrom: number }
  | { layout: Layout }
  | Run;

/** A `claim` keeps other writers from replacing its file; `lines` only helps recovery. */
export type ClaimKind = 'claim' | 'lines';

export const kindFor = (kind: ClaimKind, file: string): string => `${checksumOf(Buffer.from(file))}.${kind}`;

export const isClaim = ({ kind }: WorkFile): boolean => /^\w+\.(claim|lines)$/.test(kind);

/** Tells one data file from another, and stays the same when the dirfile is copied. `null` if there is none. */
export function markOfFile(file: HostPath): string | null {
  const mark = (fd: number): string => {
    const [{ size }, ends] = [fs.fstatSync(fd), Buffer.alloc(2 * MARKED_BYTES)];
    fs.readSync(fd, ends, 0, MARKED_BYTES, 0);
    fs.readSync(fd, ends, MARKED_BYTES, MARKED_BYTES, Math.max(size - MARKED_BYTES, 0));
    return `${size}:${checksumOf(ends)}`;
  };
  return (
    unless(['ENOENT'], () => openWithoutHanging(fs.constants.O_RDONLY, (flags) => withFile(file, flags, mark))) ?? null
  );
}

/** Returns the file's new length. */
export function writeLines(fd: number, position: number, lines: readonly ClaimLine[]): number {
  const pieces = lines.flatMap((line) => {
    if (!('bytes' in line)) return [Buffer.from(`${JSON.stringify(line)}\n`)];
    const { first, bytes } = line;
    return [Buffer.from(`${JSON.stringify({ first, length: bytes.length, sum: checksumOf(bytes) })}\n`), bytes];
  });
  const all = Buffer.concat(pieces);
  writeAll(fd, all, 0, all.length, position);
  return position + all.length;
}

function readAt(fd: number, position: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  return bytes.subarray(0, fs.readSync(fd, bytes, 0, length, position));
}

function parsed(text: string): Record<string, unknown> | undefined {
  try {
    return Object(JSON.parse(text));
  } catch {
    return undefined;
  }
}

/** Each line with the position after it, or `undefined` for damage. A last line that is cut short was being written. */
export function* readLines(file: HostPath): Generator<[ClaimLine | undefined, end: number]> {
  const fd = fs.openSync(file, 'r');
  try {
    const { size } = fs.fstatSync(fd);
    for (let at = 0; at < size;) {
      const start = readAt(fd, at, LONGEST_LINE);
      const lineEnd = start.indexOf('\n');
      if (lineEnd < 0 || start[0] === 0) return;
      const line = parsed(start.toString('utf8', 0, lineEnd));
      at += lineEnd + 1;
      if (line === undefined || !('first' in line)) {
        yield [line as ClaimLine | undefined, at];
        continue;
      }
      const { first, length, sum } = line as { first: number; length: number; sum: string };
      if (at + length > size) return;
      const bytes = length > 0 ? readAt(fd, at, length) : undefined;
      const isWhole = bytes !== undefined && checksumOf(bytes) === sum && first >= 0;
      at += length;
      if (!isWhole && at === size) return;
      yield [isWhole ? { first, bytes } : undefined, at];
    }
  } finally {
    fs.closeSync(fd);
  }
}

export interface ClaimContents {
  /** Relative to the dirfile. Missing if the owner got no further than creating its claim. */
  file?: string;
  /** The marks that the data file has had, or was about to have. */
  marks: (string | null)[];
  temporaries: string[];
  linesFrom?: number;
  /** Set if there are samples. */
  layout?: Layout;
  /** The bytes that hold whole lines. */
  length: number;
}

function isSound({ file, layout, temporaries }: ClaimContents): boolean {
  const isKnown = !layout || (layout.type in SAMPLE_TYPES && layout.byteOrder in BYTE_ORDERS);
  return isKnown && typeof (file ?? '') === 'string' && temporaries.every((letters) => /^\w{6}$/.test(letters));
}

/** `undefined` if it is damaged, or of another version. */
export function readClaim(path: HostPath): ClaimContents | undefined {
  const contents: ClaimContents = { marks: [], temporaries: [], length: 0 };
  let layout: Layout | undefined;
  for (const [line, end] of readLines(path)) {
    if (!line || (contents.length === 0 && !('version' in line && line.version === CLAIM_VERSION))) return undefined;
    contents.length = end;
    if ('file' in line) contents.file = line.file;
    else if ('was' in line) contents.marks.push(line.was);
    else if ('temporary' in line) contents.temporaries.push(line.temporary);
    else if ('linesFrom' in line) contents.linesFrom = line.linesFrom;
    else if ('layout' in line) layout = line.layout;
    else contents.layout = layout;
  }
  return isSound(contents) ? contents : undefined;
}
