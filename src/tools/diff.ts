import * as gd from '../c/constants.js';
import { checkOptions } from '../dirfile/basics/arguments.js';
import { GetDataError } from '../dirfile/index.js';
import { warnOfHoles } from './data-check.js';
import { realDirectoryOf } from './location.js';
import { type Meaning, meaningsOf } from './meaning.js';
import { Progress, threadsOf, TOOL_KINDS, type ToolOptions } from './options.js';
import { type FieldReader, withReaders } from './readers.js';
import { differingFrames } from './sample-diff.js';
import { type RawField, type Survey, survey } from './survey.js';
import { checkWork } from './work-check.js';

/** One way in which two dirfiles differ. */
export interface Difference {
  /**
   * The entry is `'removed'` from the second or `'added'` to it; or they differ in its `'definition'`, a scalar's `'value'`,
   * its lookup `'table'` or its `'samples'`, or in which is the `'reference'` field. `'unreadable'` means that the samples
   * could not be compared.
   */
  kind: 'removed' | 'added' | 'definition' | 'value' | 'table' | 'samples' | 'reference' | 'unreadable';
  /** The entry's name. */
  field: string;
  /** The difference, in a sentence. */
  message: string;
  /** For samples: the first frame that differs. */
  firstFrame?: number;
  /** For samples: how many frames differ. */
  frames?: number;
}

/** What `diff` has found. */
export interface DiffResult {
  /** It is empty if the two mean the same. */
  differences: Difference[];
}

type Contents = NonNullable<Survey['contents']>;

const SCALAR_TYPES = ['CONST', 'CARRAY', 'STRING', 'SARRAY'];
const LONGEST_SHOWN = 100;

/** A line that is skipped might have made a difference, so a format must parse whole. */
function surveyWhole(directory: string): Contents & Pick<Survey, 'problems'> {
  const { problems: unfinished, isHalfEdited } = checkWork(directory);
  const { problems, contents } = isHalfEdited ? { problems: unfinished, contents: undefined } : survey(directory);
  const bad = problems.find(({ kind }) => kind === 'format' || kind === 'unfinished');
  if (contents && !bad) return { ...contents, problems };
  const status = isHalfEdited ? gd.GD_E_UNCLEAN_DB : gd.GD_E_FORMAT;
  throw new GetDataError(status, `${directory} cannot be compared. ${bad?.message} ${bad?.advice}`);
}

/** Two long lines, from a little before the place at which they part. */
function excerpts(one: string, other: string): string[] {
  let same = 0;
  while (one[same] === other[same]) same++;
  const from = Math.max(one.length, other.length) > LONGEST_SHOWN ? Math.max(same - LONGEST_SHOWN / 4, 0) : 0;
  return [one, other].map(
    (line) =>
      `${from > 0 ? '...' : ''}${line.slice(from, from + LONGEST_SHOWN)}${line.length > from + LONGEST_SHOWN ? '...' : ''}`,
  );
}

function compareEntry(field: string, one?: Meaning, other?: Meaning): Difference[] {
  if (!one) return [{ kind: 'added', field, message: `${field} is only in the second.` }];
  if (!other) return [{ kind: 'removed', field, message: `${field} is only in the first.` }];
  const found: Difference[] = [];
  if (one.line !== other.line) {
    const [first, second] = excerpts(one.line, other.line);
    const kind = one.type === other.type && SCALAR_TYPES.includes(one.type) ? 'value' : 'definition';
    found.push({ kind, field, message: `${field} is ${first} in the first, and ${second} in the second.` });
  }
  if (one.table && other.table && one.table !== other.table) {
    const lacking = [one, other].findIndex(({ table }) => table === 'missing');
    const how = lacking < 0 ? 'differs' : `is missing from the ${['first', 'second'][lacking]}`;
    found.push({ kind: 'table', field, message: `The lookup table of ${field} ${how}.` });
  }
  return found;
}

async function compareSamples(
  readers: FieldReader[],
  raws: RawField[],
  onRead: (bytes: number) => void,
): Promise<Difference[]> {
  const field = raws[0].name;
  const lacking = raws.filter(({ file }) => !file);
  if (lacking.length === 2) return [];
  if (lacking.length === 1) {
    const message = `The data file of ${field} is missing from the ${lacking[0] === raws[0] ? 'first' : 'second'}.`;
    return [{ kind: 'samples', field, message }];
  }
  try {
    const { first: firstFrame, count: frames } = await differingFrames(readers, raws, onRead);
    const message = `The samples of ${field} differ in ${frames} frame${frames === 1 ? '' : 's'}, first in frame ${firstFrame}.`;
    return frames === 0 ? [] : [{ kind: 'samples', field, message, firstFrame, frames }];
  } catch (error) {
    if (!(error instanceof GetDataError)) throw error;
    return [{ kind: 'unreadable', field, message: `${field} could not be compared. ${error.message}` }];
  } finally {
    await Promise.all(readers.map((reader) => reader.finish(field)));
  }
}

/**
 * Compares two dirfiles by meaning: their definitions, scalars, lookup tables and samples. Encodings, byte orders,
 * fragments, comments and the spelling of numbers make no difference, and any NaN equals any other.
 * @param path The first dirfile, as for `Dirfile.open`.
 * @param otherPath The second.
 * @example
 * ```js
 * const { differences } = await diff('flight', '/mnt/archive/flight');
 * ```
 */
export async function diff(
  path: string | URL,
  otherPath: string | URL,
  options: ToolOptions = {},
): Promise<DiffResult> {
  checkOptions(options, TOOL_KINDS);
  const threads = threadsOf(options);
  const directories = [path, otherPath].map(realDirectoryOf);
  const sides = directories.map(surveyWhole);
  const [one, other] = sides.map(({ entries, tables }) => meaningsOf(entries, tables));
  const differences = [...new Set([...one.keys(), ...other.keys()])].flatMap((field) =>
    compareEntry(field, one.get(field), other.get(field)),
  );
  const [first, second] = sides.map(({ reference }) => reference);
  if (first !== second && first !== null && second !== null)
    differences.push({
      kind: 'reference',
      field: first,
      message: `The reference field is ${first} in the first, and ${second} in the second.`,
    });
  for (const { kind, field = '', message } of sides.flatMap(({ problems }) => problems)) {
    const isUnread = kind === 'unreadable' || [one, other].every((side) => side.get(field)?.type === 'RAW');
    if (isUnread)
      differences.push({ kind: 'unreadable', field, message: `${field} could not be compared. ${message}` });
  }

  const partners = new Map(sides[1].raws.map((raw) => [raw.name, raw]));
  const pairs = sides[0].raws.flatMap((raw) => {
    const partner = partners.get(raw.name);
    if (partner && partner.perFrame !== raw.perFrame && one.get(raw.name)?.line === other.get(raw.name)?.line)
      differences.push({
        kind: 'definition',
        field: raw.name,
        message: `${raw.name} has ${raw.perFrame} samples a frame in the first, and ${partner.perFrame} in the second.`,
      });
    return partner?.perFrame === raw.perFrame ? [[raw, partner]] : [];
  });
  for (const [raw] of pairs) warnOfHoles(raw);
  const sizes = pairs.map(([raw, partner]) => Math.max(raw.bytes, partner.bytes));
  const progress = new Progress(sizes, options.onProgress);
  const found = await withReaders(directories, sizes, { ...options, threads }, async (job, readers) => {
    const result = await compareSamples(readers, pairs[job], (bytes) =>
      progress.note(job, bytes / (bytes + sizes[job] + 1)),
    );
    progress.note(job, 1);
    return result;
  });
  options.onProgress?.(1);
  return { differences: [...differences, ...found.flat()] };
}
