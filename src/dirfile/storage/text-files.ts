// Format files and lookup tables as people save them, made clean or refused before GetData parses them.
import fs from 'node:fs';
import * as gd from '../../c/constants.js';
import { type OpenFile } from '../../host/disk.js';
import { identityOf } from '../../host/files.js';
import type { HostPath } from '../../host/paths.js';
import { systemError } from '../../host/system-errors.js';
import { type Charset, toHostPath } from '../../runtime/charset.js';
import { GetDataError, refuse } from '../basics/errors.js';
import type { Settings } from '../basics/settings.js';
import { reporting } from './failures.js';
import { quietly, readFile, realPathOf, statusOf } from './files.js';
import { GuardedDisk } from './guarded-disk.js';
import { decodeText, UnreadableText } from './saved-text.js';

const MOST_BYTES = 512 << 20;
/** Each fragment can include others twice over, so nesting alone does not bound their number. */
const MOST_FRAGMENTS = 10_000;

const NUMBER = String.raw`[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|0x[\da-f.]+(?:p[-+]?\d+)?|inf(?:inity)?|nan)`;
const TABLE_ROW = new RegExp(String.raw`^[ \t]*${NUMBER}[ \t]+${NUMBER}(?:; *${NUMBER})?(?:[ \t]*#.*|[ \t]+.*)?$`, 'i');
const INTEGER_DIRECTIVE =
  /^[ \t]*\/?(?:FRAMEOFFSET|VERSION)[ \t]+(?!"?[-+]?(?:0x[\da-fA-F]+|\d+)"?(?:[\s#]|$))[-+\d][^\s#]*/m;

const lineAt = (text: string, at: number): number => text.slice(0, at).split('\n').length;

function cleanTable(text: string): string {
  const rows = text.split('\n').map((row, index) => {
    if (/^\s*(#|$)/.test(row)) return '';
    if (TABLE_ROW.test(row.trimEnd()) && !/^\s*\S+\s+\S+\s+\d{3}[,.]\d/.test(row)) return row;
    const advice = /\d,\d/.test(row)
      ? 'write numbers with a decimal point, not a decimal comma, and part them with spaces'
      : 'a row is two numbers parted by spaces';
    throw new UnreadableText(`line ${index + 1} is ${JSON.stringify(row.trim().slice(0, 80))}; ${advice}`);
  });
  return rows.join('\n');
}

/** GetData reads these two directives up to the first character that is no digit. */
function checkDirectives(text: string): void {
  const match = text.includes('FRAMEOFFSET') || text.includes('VERSION') ? INTEGER_DIRECTIVE.exec(text) : null;
  if (match)
    throw new UnreadableText(
      `line ${lineAt(text, match.index)} is "${match[0].trim()}"; write a whole number, with no comma or point`,
    );
}

function clean(raw: Buffer, isTable: boolean, charset: Charset, lenient = false): Buffer {
  const bytes = decodeText(raw, charset);
  const original = bytes.toString('latin1');
  // A carriage return alone ends a line on old Macs; GetData would read the file as one line.
  let text = original.includes('\n') ? original : original.replaceAll('\r', '\n');
  // A power cut leaves NULs. An open quote in the place of such a line makes it a syntax error, which can be skipped.
  if (lenient && !isTable && text.includes('\0'))
    text = text.replace(/[^\n]+/g, (line) => (line.includes('\0') ? '"(a line with NUL bytes)' : line));
  const nul = /\0+[^\0]/.exec(text.includes('\0') ? text : '');
  if (nul)
    throw new UnreadableText(`line ${lineAt(text, nul.index)} holds a NUL byte, so it is no text file, or is damaged`);
  if (isTable) text = cleanTable(text);
  else checkDirectives(text);
  return text === original ? bytes : Buffer.from(text, 'latin1');
}

function refusalOf(file: HostPath, isTable: boolean, error: UnreadableText): GetDataError {
  return new GetDataError(isTable ? gd.GD_E_LUT : gd.GD_E_FORMAT, `Cannot read ${realPathOf(file)}: ${error.message}`);
}

/** A lookup table as GetData is given it, or as it is if it is malformed. What is no regular file has no bytes. */
export function tableBytes(file: string, charset: Charset): { bytes?: Buffer; problem?: string } {
  const status = quietly(() => statusOf(toHostPath(file)));
  if (!status?.isFile()) return { problem: `The lookup table ${file} is ${status ? 'not a regular file' : 'missing'}` };
  const raw = reporting('reading', file, () => readFile(toHostPath(file)));
  try {
    const bytes = clean(raw, true, charset);
    // GetData needs two points to draw a line.
    return {
      bytes,
      problem: /\S.*\n\s*\S/.test(bytes.toString('latin1'))
        ? undefined
        : `The lookup table ${file} has fewer than two rows`,
    };
  } catch (error) {
    if (!(error instanceof UnreadableText)) throw error;
    return { bytes: raw, problem: refusalOf(toHostPath(file), true, error).message };
  }
}

export interface FragmentFile {
  path: HostPath;
  /** Equal for fragments made from one file. It is worked out only in a writable session. */
  identity: string;
  /** What was on disk when it was read or last written. */
  bytes: Buffer;
  /** The edited text that was parsed instead, if any. */
  edited?: Buffer;
}

/** The text to parse for a fragment, in place of what its file holds. */
export type FragmentSource = Omit<FragmentFile, 'identity'>;

/** Cleans each text file of one session before GetData parses it, and remembers the fragments' bytes. */
export class TextFiles {
  readonly fragments: FragmentFile[] = [];
  /** Why the last file was refused, until it is reported. */
  private refusal?: GetDataError;
  private readonly known: Map<string, FragmentSource>;

  /** The fragments in `known` are not read again. */
  constructor(
    private readonly settings: Settings,
    private readonly disk: GuardedDisk,
    known: readonly FragmentSource[] = [],
  ) {
    this.known = new Map(known.map((file) => [realPathOf(file.path), file]));
  }

  readonly reviewText = (file: OpenFile, isTable: boolean): void => {
    try {
      const bytes = isTable ? this.read(file) : this.readFragment(file);
      file.contents = clean(bytes, isTable, this.settings.charset, this.settings.lenient);
    } catch (error) {
      if (!(error instanceof UnreadableText)) throw error;
      this.refusal = refusalOf(file.path, isTable, error);
      throw systemError('EINVAL');
    }
  };

  takeRefusal(): GetDataError | undefined {
    const { refusal } = this;
    this.refusal = undefined;
    return refusal;
  }

  /** A RAW field called "format", or on some disks "Format", would overwrite the metadata with its samples. */
  requireNoFragment(field: string, file: HostPath): void {
    const fragment = reporting('examining', file, () => {
      const identity = identityOf(file);
      const isSame = ({ path }: FragmentFile): boolean =>
        identityOf(path) === identity && (identity !== undefined || realPathOf(path) === realPathOf(file));
      return this.fragments.find(isSame);
    });
    if (fragment) refuse(`The file of the field ${field} is the fragment ${realPathOf(fragment.path)}`);
  }

  private read(file: OpenFile): Buffer {
    return this.disk.reading(file, () => {
      const status = fs.fstatSync(file.fd);
      if (!status.isFile()) throw new UnreadableText('it is not a regular file');
      if (status.size >= MOST_BYTES) throw new UnreadableText(`it is larger than the limit of ${MOST_BYTES >> 20} MiB`);
      return fs.readFileSync(file.fd);
    });
  }

  private readFragment(file: OpenFile): Buffer {
    if (this.fragments.length >= MOST_FRAGMENTS)
      throw new UnreadableText(`a dirfile may have at most ${MOST_FRAGMENTS} fragments`);
    const identity = this.settings.write || this.known.size > 0 ? realPathOf(file.path) : '';
    const { bytes, edited } = this.known.get(identity) ?? { bytes: this.read(file), edited: undefined };
    this.fragments.push({ path: file.path, identity, bytes, edited });
    return edited ?? bytes;
  }
}
