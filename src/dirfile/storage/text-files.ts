// Format files and lookup tables as people save them, made clean or refused before GetData parses them.
import fs from 'node:fs';
import * as gd from '../../c/constants.js';
import { type OpenFile, systemError } from '../../host/disk.js';
import type { HostPath } from '../../host/paths.js';
import type { Charset } from '../../runtime/charset.js';
import { GetDataError } from '../basics/errors.js';

const MOST_BYTES = 512 << 20;
/** Each fragment can include others twice over, so nesting alone does not bound their number. */
const MOST_FRAGMENTS = 10_000;

const NUMBER = String.raw`[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|0x[\da-f.]+(?:p[-+]?\d+)?|inf(?:inity)?|nan)`;
const TABLE_ROW = new RegExp(String.raw`^[ \t]*${NUMBER}[ \t]+${NUMBER}(?:; *${NUMBER})?(?:[ \t]*#.*|[ \t]+.*)?$`, 'i');
const INTEGER_DIRECTIVE =
  /^[ \t]*\/?(?:FRAMEOFFSET|VERSION)[ \t]+(?!"?[-+]?(?:0x[\da-fA-F]+|\d+)"?(?:[\s#]|$))[-+\d][^\s#]*/m;

class Unreadable extends Error {}

function startsWith(bytes: Buffer, ...marks: number[]): boolean {
  return marks.every((mark, at) => bytes[at] === mark);
}

function utf16Order(bytes: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  if (startsWith(bytes, 0xff, 0xfe, 0, 0) || startsWith(bytes, 0, 0, 0xfe, 0xff))
    throw new Unreadable('it is UTF-32; save it as UTF-8');
  if (startsWith(bytes, 0xff, 0xfe) || (bytes[0] && bytes[1] === 0 && bytes[3] === 0)) return 'utf-16le';
  if (startsWith(bytes, 0xfe, 0xff) || (bytes[1] && bytes[0] === 0 && bytes[2] === 0)) return 'utf-16be';
  return undefined;
}

/** The text without a byte-order mark, in the dirfile's own charset. */
export function decodeText(bytes: Buffer, charset: Charset): Buffer {
  const order = utf16Order(bytes);
  if (!order && !startsWith(bytes, 0xef, 0xbb, 0xbf)) return bytes;
  try {
    return charset.encode(new TextDecoder(order ?? 'utf-8', { fatal: true }).decode(bytes));
  } catch (error) {
    if (!order) return bytes.subarray(3);
    throw new Unreadable(
      `it looks like UTF-16 but cannot be read as that (${(error as Error).message}); save it as UTF-8`,
    );
  }
}

const lineAt = (text: string, at: number): number => text.slice(0, at).split('\n').length;

function cleanTable(text: string): string {
  const rows = text.split('\n').map((row, index) => {
    if (/^\s*(#|$)/.test(row)) return '';
    if (TABLE_ROW.test(row.trimEnd()) && !/^\s*\S+\s+\S+\s+\d{3}[,.]\d/.test(row)) return row;
    const advice = /\d,\d/.test(row)
      ? 'write numbers with a decimal point, not a decimal comma, and part them with spaces'
      : 'a row is two numbers parted by spaces';
    throw new Unreadable(`line ${index + 1} is ${JSON.stringify(row.trim().slice(0, 80))}; ${advice}`);
  });
  return rows.join('\n');
}

/** GetData reads these two directives up to the first character that is no digit. */
function checkDirectives(text: string): void {
  const match = text.includes('FRAMEOFFSET') || text.includes('VERSION') ? INTEGER_DIRECTIVE.exec(text) : null;
  if (match)
    throw new Unreadable(
      `line ${lineAt(text, match.index)} is "${match[0].trim()}"; write a whole number, with no comma or point`,
    );
}

function clean(raw: Buffer, isTable: boolean, charset: Charset): Buffer {
  const bytes = decodeText(raw, charset);
  const original = bytes.toString('latin1');
  // A carriage return alone ends a line on old Macs; GetData would read the file as one line.
  let text = original.includes('\n') ? original : original.replaceAll('\r', '\n');
  const nul = /\0+[^\0]/.exec(text.includes('\0') ? text : '');
  if (nul)
    throw new Unreadable(`line ${lineAt(text, nul.index)} holds a NUL byte, so it is no text file, or is damaged`);
  if (isTable) text = cleanTable(text);
  else checkDirectives(text);
  return text === original ? bytes : Buffer.from(text, 'latin1');
}

/** Reviews the text files of one open dirfile, and remembers its fragments as they were parsed. */
export class TextFiles {
  readonly fragments: { path: HostPath; bytes: Buffer }[] = [];
  /** Why the last file was refused, until it is reported. */
  refusal?: GetDataError;

  constructor(private readonly charset: Charset) {}

  readonly review = (file: OpenFile, isTable: boolean): void => {
    const status = fs.fstatSync(file.fd);
    try {
      if (!status.isFile()) throw new Unreadable('it is not a regular file');
      if (status.size >= MOST_BYTES) throw new Unreadable(`it is larger than the limit of ${MOST_BYTES >> 20} MiB`);
      if (!isTable && this.fragments.length >= MOST_FRAGMENTS)
        throw new Unreadable(`a dirfile may have at most ${MOST_FRAGMENTS} fragments`);
      const bytes = fs.readFileSync(file.fd);
      if (!isTable) this.fragments.push({ path: file.path, bytes });
      file.contents = clean(bytes, isTable, this.charset);
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      this.refusal = new GetDataError(
        isTable ? gd.GD_E_LUT : gd.GD_E_FORMAT,
        `Cannot read ${fs.realpathSync.native(file.path)}: ${error.message}`,
      );
      throw systemError('EINVAL');
    }
  };
}
