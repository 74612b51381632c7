import { Dirfile, type FieldDescription, GetDataError, type OpenOptions } from '../../dirfile/index.js';
import { definitionOf } from '../../text/definition.js';
import { forTerminal } from '../../text/escaping.js';
import { isPattern, matcher } from '../../text/patterns.js';
import type { DirfileSet } from '../../tools/set/dirfile-set.js';
import { likeliestClock } from '../../viewer/common/clocks.js';
import { requireNotInput } from '../input-files.js';
import { OPEN_HELP, OPEN_OPTIONS, type OpenFlags, openOptionsOf, withOpenFlags } from '../opening.js';
import { destinationOf, writeOut } from '../output.js';
import { withProgress } from '../progress.js';
import { openSet } from '../sets.js';
import { parseArguments, print, UsageError } from '../usage.js';
import { definitionLines, dirfileLines, type Extras, setLines } from './listing.js';
import { type Statistics, Tally } from './statistics.js';

const HELP = `Usage: getdata-wasm info DIRFILE [PATTERN | FIELD] [--stats] [--json] [options]

Sums up a dirfile: its size, span, rates, kinds of field and problems. Then lists each field's type, rate, length and
units. PATTERN keeps the fields whose names hold it; in it, * and ? match as in a shell.
For the name of a FIELD, it also shows how that is made from RAW fields.

  --stats                      also each field's least, greatest and last value, its NaNs, and whether it is constant
  --time FIELD                 also the times that this clock covers. With it, DIRFILE may be a folder of dirfiles:
                               then it lists each one's times, and the gaps between them
${OPEN_HELP}`;

const OPTIONS = {
  json: { type: 'boolean' },
  stats: { type: 'boolean' },
  time: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
  ...OPEN_OPTIONS,
} as const;

/** On a terminal, a longer list would push the summary out of sight. */
const MOST_ON_A_TERMINAL = 200;

interface Request extends OpenFlags {
  pattern?: string;
  time?: string;
  json?: boolean;
  stats?: boolean;
}

/** A 64-bit integer is a string, since most readers of JSON would round it. So are NaN and the infinities. */
function jsonLines(value: object): string[] {
  const needsText = (member: unknown): boolean =>
    typeof member === 'bigint' || (typeof member === 'number' && !Number.isFinite(member));
  return JSON.stringify(value, (_, member) => (needsText(member) ? `${member}` : member), 2).split('\n');
}

const withStatistics = <Field extends { name: string }>(fields: Field[], { statistics }: Extras): Field[] =>
  fields.map((field) => ({ ...field, stats: statistics.get(field.name) }));

const limitFor = ({ pattern, stats }: Request): number =>
  process.stdout.isTTY && pattern === undefined && !stats ? MOST_ON_A_TERMINAL : Infinity;

function addTo(tallies: Map<string, Tally>, dirfile: Dirfile, field: FieldDescription): void {
  if (field.samplesPerFrame === undefined) return;
  if (!tallies.has(field.name)) tallies.set(field.name, new Tally());
  tallies.get(field.name)?.add(dirfile, field);
}

const resultsOf = (tallies: Map<string, Tally>): Map<string, Statistics> =>
  new Map([...tallies].map(([name, { result }]) => [name, result]));

/** A clock that the user has not named is only a guess, and so is left out if it turns out to be none. */
function clockOf(dirfile: Dirfile, time: string | undefined, fields: readonly FieldDescription[]): Extras['clock'] {
  const name = time ?? likeliestClock(fields)?.name;
  if (name === undefined) return undefined;
  try {
    const clock = dirfile.describeClock(name);
    return { ...clock, name, samplesPerFrame: dirfile.describeField(name, { endFrame: 0 }).samplesPerFrame ?? 1 };
  } catch (error) {
    if (time === undefined && error instanceof GetDataError) return undefined;
    throw error;
  }
}

/** A RAW field that has lost its file still has the rate that the format gives it. */
function rateOf(dirfile: Dirfile, { name, type, samplesPerFrame }: FieldDescription): number | undefined {
  const entry = type === 'RAW' && samplesPerFrame === undefined ? dirfile.entry(name) : undefined;
  if (entry?.type !== 'RAW') return type === 'INDEX' ? undefined : samplesPerFrame;
  return typeof entry.samplesPerFrame === 'number' ? entry.samplesPerFrame : entry.samplesPerFrame.value;
}

async function linesOfDirfile(path: string, request: Request): Promise<string[]> {
  const { pattern, time, json, stats } = request;
  const dirfile = await withOpenFlags(request, (given) => Dirfile.open(path, given));
  requireNotInput(destinationOf(), path, request);
  const description = dirfile.describe({ match: matcher(pattern) });
  const { fields } = description;
  const isListed = fields.some(({ name }) => name === pattern);
  const isField = pattern !== undefined && (isListed || (!isPattern(pattern) && dirfile.has(pattern)));
  // A hidden field, a metafield or a part such as z.r is listed if it is asked for by name.
  if (isField && !isListed) fields.push(dirfile.describeField(pattern));

  const tallies = new Map<string, Tally>();
  await withProgress('Reading', async (report) => {
    for (const [at, field] of stats ? fields.entries() : []) {
      addTo(tallies, dirfile, field);
      report(at / fields.length);
    }
  });
  const extras = { statistics: resultsOf(tallies), limit: limitFor(request), pattern };
  if (json) {
    const clock = time === undefined ? undefined : dirfile.describeClock(time);
    return jsonLines({ ...description, fields: withStatistics(fields, extras), clock });
  }
  const lines = dirfileLines(
    description,
    fields.flatMap((field) => rateOf(dirfile, field) ?? []),
    { ...extras, clock: clockOf(dirfile, time, fields) },
  );
  return isField ? [...lines, ...definitionLines(await definitionOf(dirfile, pattern))] : lines;
}

async function withMember<T>(path: string, options: OpenOptions, work: (dirfile: Dirfile) => T): Promise<Awaited<T>> {
  const dirfile = Dirfile.open(path, options);
  try {
    return await work(dirfile);
  } finally {
    dirfile.close();
  }
}

async function linesOfSet(set: DirfileSet, request: Request): Promise<string[]> {
  const { pattern, json, stats } = request;
  const [options, match] = [openOptionsOf(request), matcher(pattern)];
  const description = await set.describe({ match });
  const { dirfiles, fields } = description;
  const tallies = new Map<string, Tally>();
  await withProgress('Reading', async (report) => {
    const sound = new Set(fields.flatMap(({ name, problem }) => (problem ? [] : name)));
    for (const [at, { path }] of stats ? dirfiles.entries() : []) {
      await withMember(path, options, (dirfile) => {
        for (const field of dirfile.describe({ match }).fields)
          if (sound.has(field.name)) addTo(tallies, dirfile, field);
      });
      report(at / dirfiles.length);
    }
  });
  const extras = { statistics: resultsOf(tallies), limit: limitFor(request) };
  if (json) return jsonLines({ ...description, fields: withStatistics(fields, extras) });

  const { samplesPerFrame = 1 } = await withMember(dirfiles[dirfiles.length - 1].path, options, (dirfile) =>
    dirfile.describeField(set.time, { endFrame: 0 }),
  );
  const clock = { ...(await set.describeClock()), name: set.time, samplesPerFrame };
  const lines = setLines(description, { ...extras, clock });
  // The definition is that of the last dirfile which has the field.
  for (const { path } of fields.some(({ name }) => name === pattern) ? dirfiles.toReversed() : []) {
    const field = pattern as string;
    const definition = await withMember(path, options, (dirfile) => dirfile.has(field) && definitionOf(dirfile, field));
    if (definition) return [...lines, ...definitionLines(definition)];
  }
  return lines;
}

export async function run(words: string[]): Promise<number> {
  const { values, positionals } = parseArguments(words, OPTIONS);
  if (values.help) return print(HELP);
  if (positionals.length < 1 || positionals.length > 2)
    throw new UsageError('give one dirfile, and at most one pattern');
  const [path, pattern] = positionals;
  const request = { ...values, pattern };
  const set = await openSet(path, values.time, values, destinationOf());
  const lines = await (set ? linesOfSet(set, request) : linesOfDirfile(path, request));
  await writeOut(`${lines.map(forTerminal).join('\n')}\n`);
  return 0;
}
