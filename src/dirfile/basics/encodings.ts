// The one table of encodings. Code asks it about a file's encoding, and never goes by the file's name:
// an unencoded field may be called "log.txt".
import * as gd from '../../c/constants.js';

/**
 * How a RAW field's samples are stored in its file: as they are (`'none'`), as text, run-length encoded (`'sie'`), or
 * compressed.
 */
export type Encoding = 'none' | 'text' | 'sie' | 'gzip' | 'bzip2' | 'lzma' | 'flac';

export interface EncodingInfo {
  readonly code: number;
  /** What follows the field's name in the name of its file. A new file gets the first. */
  readonly suffixes: readonly string[];
  /** Where a format names no encoding, GetData looks for the files of each in this order. */
  readonly searchOrder: number;
  /** The file holds the samples just as an array does, but for their byte order. */
  readonly isArray?: boolean;
  /** The file holds one sample a line. It has no byte order, and its last line may be half written. */
  readonly isLines?: boolean;
  /** The file holds runs of equal samples. Their indices have a byte order, and GetData starts an append with a 0. */
  readonly isRuns?: boolean;
  /** GetData can add to the file only by writing a new one and renaming that over it. */
  readonly isCompressed?: boolean;
  /** What an open file is charged for its decoder and its blocks in the cache. Most of xz's 64 MiB is seldom touched. */
  readonly decoderBytes?: number;
  /** The file's length is known only once it has been decoded. */
  readonly hidesLength?: boolean;
}

export interface UnsupportedEncoding extends EncodingInfo {
  /** Its name in a message, and how to get at the data. */
  readonly title: string;
  readonly advice: string;
  /** The name of the one file that holds a whole directory's fields. */
  readonly archive?: string;
}

const MIB = 1 << 20;

const SUPPORTED: Record<Encoding, EncodingInfo> = {
  none: { code: gd.GD_UNENCODED, suffixes: [''], searchOrder: 1, isArray: true },
  text: { code: gd.GD_TEXT_ENCODED, suffixes: ['.txt'], searchOrder: 6, isLines: true },
  sie: { code: gd.GD_SIE_ENCODED, suffixes: ['.sie'], searchOrder: 7, isRuns: true },
  gzip: {
    code: gd.GD_GZIP_ENCODED,
    suffixes: ['.gz'],
    searchOrder: 2,
    isCompressed: true,
    decoderBytes: 1.5 * MIB,
    hidesLength: true,
  },
  bzip2: {
    code: gd.GD_BZIP2_ENCODED,
    suffixes: ['.bz2'],
    searchOrder: 3,
    isCompressed: true,
    decoderBytes: 6 * MIB,
    hidesLength: true,
  },
  lzma: {
    code: gd.GD_LZMA_ENCODED,
    suffixes: ['.xz', '.lzma'],
    searchOrder: 5,
    isCompressed: true,
    decoderBytes: 16 * MIB,
  },
  flac: { code: gd.GD_FLAC_ENCODED, suffixes: ['.flac'], searchOrder: 8, isCompressed: true, decoderBytes: MIB / 2 },
};

const UNKNOWN: EncodingInfo = { code: gd.GD_ENC_UNSUPPORTED, suffixes: [], searchOrder: 0 };
const unpack = (how: string, name: string): string => `${how}, and remove any /ENCODING ${name} line from the format`;

/** Encodings that are recognised only in order to say why they cannot be read. */
export const UNSUPPORTED: Record<string, UnsupportedEncoding> = {
  zstd: {
    ...UNKNOWN,
    suffixes: ['.zst', '.zstd'],
    title: 'Zstd',
    advice: unpack('Unpack the files with zstd -d', 'zstd'),
  },
  slim: {
    code: gd.GD_SLIM_ENCODED,
    suffixes: ['.slm'],
    searchOrder: 4,
    title: 'slim',
    advice: unpack('Unpack the files with unslim', 'slim'),
  },
  zzip: {
    ...UNKNOWN,
    code: gd.GD_ZZIP_ENCODED,
    suffixes: ['.zip'],
    archive: 'raw.zip',
    title: 'zip',
    advice: unpack('Unpack it with unzip', 'zzip'),
  },
  zzslim: {
    ...UNKNOWN,
    code: gd.GD_ZZSLIM_ENCODED,
    title: 'zip and slim',
    advice: 'Unpack it with unzip and unslim, and remove the /ENCODING line',
  },
};

/** GetData's constant for each supported encoding. */
export const ENCODINGS = Object.fromEntries(
  Object.entries(SUPPORTED).map(([name, { code }]) => [name, code]),
) as Record<Encoding, number>;

/** Every suffix that GetData looks for, in its order, with the encoding that it stands for. */
export const SUFFIXES = [...Object.values(SUPPORTED), ...Object.values(UNSUPPORTED)]
  .filter(({ searchOrder }) => searchOrder > 0)
  .sort((one, other) => one.searchOrder - other.searchOrder)
  .flatMap(({ code, suffixes }) => suffixes.map((suffix) => ({ suffix, encoding: code })));

/** An encoding that is unsupported, or not known yet, has no suffix and none of the traits. */
export function encodingInfo(code: number): EncodingInfo {
  return Object.values(SUPPORTED).find((info) => info.code === code) ?? UNKNOWN;
}

/** A file's name without any suffixes that an encoding might have added. */
export function withoutSuffixes(name: string): string {
  const found = SUFFIXES.find(({ suffix }) => suffix !== '' && name.endsWith(suffix));
  return found ? withoutSuffixes(name.slice(0, -found.suffix.length)) : name;
}
