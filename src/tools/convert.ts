import * as gd from '../c/constants.js';
import { checkOptions } from '../dirfile/basics/arguments.js';
import { ENCODINGS } from '../dirfile/basics/encodings.js';
import { GetDataError, refuse } from '../dirfile/basics/errors.js';
import { valueOf } from '../dirfile/basics/names.js';
import type { Encoding, Fragment } from '../dirfile/index.js';
import { mayEndInHalfSample, warnOfHoles } from './data-check.js';
import { realDirectoryOf } from './location.js';
import { Progress, threadsOf, TOOL_KINDS, type ToolOptions } from './options.js';
import { openOnThread } from './readers.js';
import { type RawField, survey } from './survey.js';
import { checkFields } from './verify.js';

/** The options of `convert`. */
export interface ConvertOptions extends ToolOptions {
  /** The encoding that every data file is to have. */
  encoding: Encoding;
}

/** What `convert` has done. */
export interface ConvertResult {
  /** The RAW fields whose files were converted. */
  fields: string[];
  /** The size of all the data files beforehand, in bytes. */
  bytesBefore: number;
  /** Their size afterwards. */
  bytesAfter: number;
}

const rawsOf = (directory: string): RawField[] => survey(directory).contents?.raws ?? [];
const bytesIn = (raws: readonly RawField[]): number => raws.reduce((sum, { bytes }) => sum + bytes, 0);

/** A new file would drop half a sample, or pass a torn line off as a whole one, and the old file would be gone. */
async function requireWholeEnds(directory: string, raws: RawField[], { threads, signal }: ToolOptions): Promise<void> {
  const checks = await checkFields(directory, raws.filter(mayEndInHalfSample), { threads, signal });
  const [first, ...others] = checks.flatMap(({ problem }) => (problem?.kind === 'half-sample' ? problem : []));
  if (!first) return;
  const more = others.length > 0 ? ` "getdata-wasm verify" lists ${others.length} more like it.` : '';
  throw new GetDataError(gd.GD_E_IO, `${first.message} ${first.advice}${more} Nothing was converted.`);
}

/**
 * Gives a dirfile's data files another encoding, in place. Of the format only the /ENCODING lines change, and other files
 * stay as they are. Each new file is read back before it replaces the old one, and each fragment changes wholly or not at all.
 * It refuses a file that ends in half a sample, which `repair` mends.
 * @param path The dirfile, as for `Dirfile.open`.
 * @example
 * ```js
 * const { bytesBefore, bytesAfter } = await convert('flight', { encoding: 'flac' });
 * ```
 */
export async function convert(path: string | URL, options: ConvertOptions): Promise<ConvertResult> {
  checkOptions(options, { ...TOOL_KINDS, encoding: 'any' });
  threadsOf(options);
  const [{ encoding, signal }, directory] = [options, realDirectoryOf(path)];
  const code = valueOf(ENCODINGS, encoding, 'encoding');
  const dispatcher = await openOnThread(directory, { write: true });
  try {
    const before = rawsOf(directory);
    const all = (await dispatcher.inTurn('method', ['fragments'])) as Fragment[];
    const rawsIn = ({ index }: Fragment): RawField[] => before.filter(({ fragment }) => fragment === index);
    // Fields that are added later go into the first fragment, so that one is changed even if it has none yet.
    const isWanted = (fragment: Fragment): boolean =>
      rawsIn(fragment).length > 0 || (fragment.index === 0 && fragment.protection === 'none');
    const fragments = all.filter((fragment) => fragment.encoding !== encoding && isWanted(fragment));
    const locked = fragments.find(({ protection }) => protection !== 'none');
    if (locked) refuse(`${locked.path} is protected. Remove its /PROTECT line first`, gd.GD_E_PROTECTED);
    await requireWholeEnds(directory, fragments.flatMap(rawsIn), options);
    for (const raw of fragments.flatMap(rawsIn)) warnOfHoles(raw);

    const progress = new Progress(
      fragments.map((fragment) => bytesIn(rawsIn(fragment))),
      options.onProgress,
    );
    for (const [job, { index }] of fragments.entries())
      await dispatcher.inTurn('changeEncoding', [index, encoding], {
        signal,
        onProgress: (share) => progress.note(job, share),
      });
    await dispatcher.inTurn('method', ['close']);
    options.onProgress?.(1);
    const fields = before.filter((raw) => raw.file && raw.encoding.code !== code).map(({ name }) => name);
    return { fields, bytesBefore: bytesIn(before), bytesAfter: bytesIn(rawsOf(directory)) };
  } finally {
    dispatcher.forget();
  }
}
