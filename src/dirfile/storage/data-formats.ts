// The files that may hold a RAW field's samples, and the formats among them that this package lacks.
import fs from 'node:fs';
import * as gd from '../../c/index.js';
import { type HostPath, join, parentOf } from '../../host/paths.js';
import { GetDataError, refuse } from '../basics/errors.js';
import { ENCODINGS, nameOf } from '../basics/names.js';
import type { FragmentFile } from './text-files.js';

/** In the order in which GetData looks for them. */
export const SUFFIXES: [suffix: string, encoding: number][] = [
  ['', gd.GD_UNENCODED],
  ['.gz', gd.GD_GZIP_ENCODED],
  ['.bz2', gd.GD_BZIP2_ENCODED],
  ['.slm', gd.GD_SLIM_ENCODED],
  ['.xz', gd.GD_LZMA_ENCODED],
  ['.lzma', gd.GD_LZMA_ENCODED],
  ['.txt', gd.GD_TEXT_ENCODED],
  ['.sie', gd.GD_SIE_ENCODED],
  ['.flac', gd.GD_FLAC_ENCODED],
];

const UNZIP = 'Unpack it with unzip, and remove any /ENCODING zzip line from the format';
const FOREIGN = {
  slim: { name: 'slim', advice: 'Unpack the files with unslim, and remove any /ENCODING slim line from the format' },
  zstd: { name: 'Zstd', advice: 'Unpack the files with zstd -d, and remove any /ENCODING zstd line from the format' },
  zzip: { name: 'zip', advice: UNZIP },
  zzslim: { name: 'zip and slim', advice: 'Unpack it with unzip and unslim, and remove the /ENCODING line' },
};
type Foreign = keyof typeof FOREIGN;

const STATED: Record<number, Foreign> = {
  [gd.GD_SLIM_ENCODED]: 'slim',
  [gd.GD_ZZIP_ENCODED]: 'zzip',
  [gd.GD_ZZSLIM_ENCODED]: 'zzslim',
};

export function withSuffix(stem: HostPath, suffix: string): HostPath {
  return typeof stem === 'string' ? stem + suffix : Buffer.concat([stem, Buffer.from(suffix)]);
}

export function suffixOf(encoding: number): string {
  return (SUFFIXES.find((row) => row[1] === encoding) as [string, number])[0];
}

/** For an encoding that was guessed, or given to `open`: the field may have its samples in another. */
export function requireNoOtherFile(field: string, stem: HostPath, encoding: number): void {
  const found = SUFFIXES.filter(
    ([suffix]) => fs.existsSync(withSuffix(stem, suffix)) && fs.statSync(withSuffix(stem, suffix)).isFile(),
  );
  if (found.length === 0 || found.some((row) => row[1] === encoding)) return;
  const [actual, assumed] = [found[0][1], encoding].map((item) => nameOf(ENCODINGS, item));
  const advice = `open the dirfile with encoding: '${actual}', and convert it with alterFragment if you wish`;
  refuse(`The file of ${field} has the encoding ${actual}, so ${assumed} would start a second one; ${advice}`);
}

function unsupported(field: string, { name, advice }: { name: string; advice: string }): GetDataError {
  return new GetDataError(
    gd.GD_E_UNSUPPORTED,
    `The data of ${field} is in the ${name} format, which cannot be read or written here. ${advice}`,
  );
}

/** GetData keeps no word of an encoding that it does not know. */
function unknownEncodingIn(fragments: readonly FragmentFile[]): string | undefined {
  return fragments
    .flatMap(({ bytes }) => [...bytes.toString('latin1').matchAll(/^[ \t]*\/?ENCODING[ \t]+(\w+)/gm)])
    .map(([, name]) => name)
    .findLast((name) => !Object.hasOwn(ENCODINGS, name));
}

/** Says what a field's data is, where GetData would call it missing or unsupported, or start a second file. */
export function requireKnownFormat(
  field: string,
  stem: HostPath,
  encoding: number,
  fragments: readonly FragmentFile[],
): void {
  if (encoding in STATED) throw unsupported(field, FOREIGN[STATED[encoding]]);
  const exists = (suffix: string): boolean => fs.existsSync(withSuffix(stem, suffix));
  if (SUFFIXES.some(([suffix, scheme]) => scheme === encoding && exists(suffix))) return;
  if (exists('.zst') || exists('.zstd')) throw unsupported(field, FOREIGN.zstd);
  if (exists('.slm')) throw unsupported(field, FOREIGN.slim);
  if (exists('.zip') || fs.existsSync(join(parentOf(stem), 'raw.zip'))) throw unsupported(field, FOREIGN.zzip);
  const unknown = encoding === gd.GD_ENC_UNSUPPORTED ? unknownEncodingIn(fragments) : undefined;
  if (unknown === undefined) return;
  const advice = `Convert the files to one of ${Object.keys(ENCODINGS).join(', ')}, and name that in the /ENCODING line`;
  throw unsupported(field, Object.hasOwn(FOREIGN, unknown) ? FOREIGN[unknown as Foreign] : { name: unknown, advice });
}

/** For a path that is a file, and starts with these bytes. */
export function requireNoArchive(file: string, start: Buffer): void {
  if (start.toString('latin1', 0, 4) !== 'PK\x03\x04') return;
  throw new GetDataError(gd.GD_E_UNSUPPORTED, `${file} is a zip archive. Unpack it with unzip, and open the directory`);
}
