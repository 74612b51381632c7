import path from 'node:path';
import * as gd from '../../c/constants.js';
import { type Charset, latin1, utf8 } from '../../runtime/charset.js';
import { checkOptions, type OptionKinds, requireString } from './arguments.js';
import { type Encoding, ENCODINGS } from './encodings.js';
import { BYTE_ORDERS, type ByteOrder, valueOf } from './names.js';

/** A line of a format file that does not parse, as `onSyntaxError` is given it. */
export interface FormatProblem {
  /** The fragment that has the line. */
  path: string;
  /** The line's number, from 1. It is 0 for the bad `/REFERENCE` that `lenient` asks about. */
  lineNumber: number;
  /** The line, without its line end. */
  line: string;
  /** GetData's description of what is wrong. */
  message: string;
}

/** The options of `Dirfile.open`. */
export interface OpenOptions {
  /** Allow changes. `create`, `truncate` and `exclusive` imply it. */
  write?: boolean;
  /** Create the dirfile if there is none. */
  create?: boolean;
  /** Delete every file in the dirfile's directory, and start it empty. */
  truncate?: boolean;
  /** Create the dirfile, and fail if there is one already. */
  exclusive?: boolean;
  /**
   * Count as dead any writer whose fate cannot be known, as in another container or on another machine, and recover its
   * samples. If it is alive after all, its next `sync` fails. It needs `write`.
   */
  takeOver?: boolean;
  /** The encoding of a new dirfile, or of one whose format does not name any. */
  encoding?: Encoding;
  /** The byte order of a new dirfile, or of one whose format does not name any. Default: `'little'`. */
  byteOrder?: ByteOrder;
  /** Make `sync`, `flush` and `close` also fsync the metadata, finished compressed files and directories. */
  durable?: boolean;
  /** Make `write`, `append` and `set` refuse a value that the field's type cannot hold. Floats may still round. */
  exact?: boolean;
  /** How names and strings are stored. With the default, a byte that is not UTF-8 reads as U+DC00 plus its value. */
  charset?: 'utf8' | 'latin1';
  /** The most data files to keep open at once. Default: 0, as many as the process can spare. */
  openLimit?: number;
  /** The most bytes of decoded gzip, bzip2 and xz data to keep for later reads. Default: 32 MiB. 0 keeps none. */
  cacheSize?: number;
  /** How many periods a read of an MPLEX field searches back for its first value. Default: 10. May be Infinity. */
  lookback?: number;
  /** Refuse syntax that the latest Standards Version, or the one the format names, does not allow. */
  pedantic?: boolean;
  /** Accept any syntax, even if the format names a version. */
  permissive?: boolean;
  /** Keep the first of two fields with one name, instead of failing. */
  ignoreDuplicates?: boolean;
  /**
   * Skip lines that do not parse, fragments that are missing, and a `/REFERENCE` to no field. `onSyntaxError` decides
   * about each if it is given; otherwise each is a process warning. It cannot go with `write`.
   */
  lenient?: boolean;
  /** Folders in which to look, in order and by its base name, for a lookup table that is not where the format says. */
  tableFolders?: readonly string[];
  /**
   * Format lines that add or replace derived fields and scalars, for this handle only. Nothing is written, so it cannot
   * go with `write`.
   */
  define?: readonly string[];
  /** Align the columns of the format files that are written. */
  prettyPrint?: boolean;
  /** Decides about a line that does not parse: skip it, fail, or parse another in its place. */
  onSyntaxError?: (problem: FormatProblem) => 'ignore' | 'abort' | Pick<FormatProblem, 'line'>;
}

/** The options that apply to every session of a dirfile, first or later. */
export interface Settings {
  readonly write: boolean;
  /** It applies to the first session only. */
  readonly takeOver: boolean;
  readonly durable: boolean;
  readonly exact: boolean;
  readonly prettyPrint: boolean;
  readonly charset: Charset;
  readonly flags: number;
  readonly cacheSize: number;
  readonly lookback: number;
  readonly onSyntaxError?: OpenOptions['onSyntaxError'];
  readonly lenient: boolean;
  /** No warning is given of what dead writers have left. The tools set it, since they report that themselves. */
  readonly isQuiet?: boolean;
  /** They are absolute. */
  readonly tableFolders: readonly string[];
  readonly definitions: readonly string[];
  openLimit: number;
}

/** The largest leaves GetData half of its 4 GiB. */
const [DEFAULT_CACHE_SIZE, LARGEST_CACHE_SIZE] = [32 << 20, 2 ** 31];

const KINDS: OptionKinds<OpenOptions> = {
  write: 'boolean',
  create: 'boolean',
  truncate: 'boolean',
  exclusive: 'boolean',
  takeOver: 'boolean',
  encoding: 'any',
  byteOrder: 'any',
  durable: 'boolean',
  exact: 'boolean',
  charset: 'any',
  openLimit: 'count',
  cacheSize: 'count',
  lookback: 'number',
  pedantic: 'boolean',
  permissive: 'boolean',
  ignoreDuplicates: 'boolean',
  lenient: 'boolean',
  tableFolders: 'any',
  define: 'any',
  prettyPrint: 'boolean',
  onSyntaxError: 'function',
};

export function flagsFor(choices: Record<number, boolean | undefined>): number {
  return Object.entries(choices).reduce((all, [flag, chosen]) => (chosen ? all | Number(flag) : all), 0);
}

function stringsOf(given: readonly string[] = [], option: string): string[] {
  if (!Array.isArray(given)) throw new TypeError(`${option} must be an array of strings`);
  for (const item of given) requireString(item, `each of ${option}`);
  return [...given];
}

function warnAndSkip({ message }: FormatProblem): 'ignore' {
  process.emitWarning(`Skipped a line. ${message}`, { code: 'GETDATA_LINE_SKIPPED' });
  return 'ignore';
}

/** `firstFlags` apply to the first session only: repeating them would truncate again. */
export function parseOpenOptions(options: OpenOptions): { settings: Settings; firstFlags: number } {
  checkOptions(options, KINDS);
  const { create, truncate, exclusive, encoding, byteOrder } = options;
  const { charset = 'utf8', lookback = gd.GD_DEFAULT_LOOKBACK } = options;
  const firstFlags = flagsFor({ [gd.GD_CREAT]: create || exclusive, [gd.GD_TRUNC]: truncate, [gd.GD_EXCL]: exclusive });
  if (options.write === false && firstFlags)
    throw new TypeError('create, truncate and exclusive cannot go with write: false');
  if (charset !== 'utf8' && charset !== 'latin1')
    throw new TypeError(`charset must be utf8 or latin1, not ${String(charset)}`);
  if (lookback !== Infinity && !(Number.isInteger(lookback) && lookback >= 0 && lookback < 2 ** 31)) {
    throw new RangeError(`lookback must be a whole number from 0 up, or Infinity, not ${lookback}`);
  }

  const write = options.write ?? firstFlags !== 0;
  if (options.takeOver && !write) throw new TypeError('takeOver changes the dirfile, so it needs write: true');
  const [definitions, lenient = false] = [stringsOf(options.define, 'define'), options.lenient];
  if (write && (lenient || definitions.length > 0))
    throw new TypeError(`${lenient ? 'lenient' : 'define'} is for reading only, and cannot go with write`);
  const flags =
    flagsFor({
      [gd.GD_RDWR]: write,
      [gd.GD_PEDANTIC]: options.pedantic,
      [gd.GD_PERMISSIVE]: options.permissive,
      [gd.GD_IGNORE_DUPS]: options.ignoreDuplicates,
    }) |
    (encoding === undefined ? 0 : valueOf(ENCODINGS, encoding, 'encoding')) |
    (byteOrder === undefined ? 0 : valueOf(BYTE_ORDERS, byteOrder, 'byteOrder'));
  const settings: Settings = {
    write,
    flags,
    takeOver: options.takeOver ?? false,
    durable: options.durable ?? false,
    exact: options.exact ?? false,
    prettyPrint: options.prettyPrint ?? false,
    charset: charset === 'latin1' ? latin1 : utf8,
    lookback: lookback === Infinity ? gd.GD_LOOKBACK_ALL : lookback,
    openLimit: options.openLimit ?? 0,
    cacheSize: Math.min(options.cacheSize ?? DEFAULT_CACHE_SIZE, LARGEST_CACHE_SIZE),
    onSyntaxError: options.onSyntaxError ?? (lenient ? warnAndSkip : undefined),
    lenient,
    tableFolders: stringsOf(options.tableFolders, 'tableFolders').map((folder) => path.resolve(folder)),
    definitions,
  };
  return { settings, firstFlags };
}

/** For a quick look at a format: it is only read, and lines that do not parse are skipped without asking. */
export function lenientSettings(settings: Settings): Settings {
  const flags = (settings.flags & ~gd.GD_ACCMODE) | gd.GD_IGNORE_DUPS | gd.GD_IGNORE_REFS;
  return { ...settings, write: false, flags, onSyntaxError: () => 'ignore' };
}
