import type { FieldDescription, TableOptions } from '../dirfile/index.js';
import type { Dirfile } from '../promises/index.js';
import { inputFor, isByIndex } from './arrays.js';
import { chooseColumns } from './columns.js';
import { csvHeader, csvRows } from '../text/csv.js';
import { extentOf } from './extent.js';
import { type Input, openDirfileInput } from './input.js';
import { destinationOf, writeOut } from './output.js';
import { parseCount, parseRows, parseSpan, TABLE_HELP, TABLE_OPTIONS, tableOptionsFor } from './ranges.js';
import { parseArguments, print, UsageError, warn } from './usage.js';

const HELP = `Usage: getdata-wasm tail DIRFILE FIELD... [-n FRAMES] [-f] [options]

Prints the last whole frames of the fields as CSV. With a range, it prints the last frames of that range, and
"getdata-wasm export" prints all of it.
A FIELD may be a pattern with * and ?.

  -n, --last FRAMES            how many (default: 10)
  -f, --follow                 then print each new frame, until interrupted
${TABLE_HELP.replace('where to start', 'the earliest frame that may be printed').replace('how many frames', 'how many frames the range has')}`;

const OPTIONS = {
  ...TABLE_OPTIONS,
  last: { type: 'string', short: 'n' },
  follow: { type: 'boolean', short: 'f' },
} as const;

async function printFrames(
  input: Input,
  fields: string[],
  rows: TableOptions,
  firstFrame: number,
  end: number,
): Promise<void> {
  if (end <= firstFrame) return;
  for await (const piece of input.tables(fields, { ...rows, firstFrame, frames: end - firstFrame, splitFrames: true }))
    for (const text of csvRows(fields, piece)) await writeOut(text);
}

/** `follow` takes numbers only, and a SINDIR grows as its input does. */
async function watchedFor(dirfile: Dirfile, { name, dataType }: FieldDescription): Promise<string> {
  const entry = dataType === 'string' ? await dirfile.entry(name) : undefined;
  return entry?.type === 'SINDIR' ? entry.input : name;
}

async function follow(
  input: Input & { dirfile: Dirfile },
  columns: FieldDescription[],
  rows: TableOptions,
  from: number,
): Promise<void> {
  const [{ dirfile }, fields] = [input, columns.map(({ name }) => name)];
  const watched = new Set(await Promise.all(columns.map((column) => watchedFor(dirfile, column))));
  const { framesPerRow = 1 } = rows;
  let next: number | undefined = from;
  for await (const { firstFrame, frames, replaced } of dirfile.follow([...watched], { from })) {
    if (replaced) {
      warn('the dirfile has started again');
      next = undefined;
    }
    if (frames === 0) continue;
    next ??= firstFrame;
    const end: number = firstFrame + frames - ((firstFrame + frames - next) % framesPerRow);
    await printFrames(input, fields, rows, next, end);
    next = end;
  }
}

export async function run(words: string[]): Promise<number> {
  const { values, positionals } = parseArguments(words, OPTIONS);
  if (values.help) return print(HELP);
  const [path, ...names] = positionals;
  if (names.length === 0) throw new UsageError('give a dirfile, and at least one field');
  const isDuration = /^[\d.]+[a-z]+$/.test(values.last ?? '');
  const given = parseSpan({ ...values, last: isDuration ? values.last : undefined });
  const [givenRows, last] = [parseRows(values), isDuration ? Infinity : (parseCount(values.last, '-n') ?? 10)];
  if (values.follow && (given.frames ?? given.to) !== undefined)
    throw new UsageError('-f cannot go with --frames or --to');
  const opened = await openDirfileInput(path, given, values, destinationOf());
  const columns = await chooseColumns(opened, names, { strings: true });
  if (values.follow && isByIndex(columns)) throw new Error('a CARRAY has no frames to follow');
  const input = inputFor(opened, columns, givenRows);
  const fields = columns.map(({ name }) => name);
  const rows = tableOptionsFor(fields, givenRows);
  await input.emptyTable(fields, rows);

  const { firstFrame, wholeEnd, startWarning, endWarning } = await extentOf(input, columns);
  const start = Math.max(wholeEnd - last, firstFrame);
  // Frames that have yet to come are not missing, and nor are those before the ones asked for.
  if (!values.follow)
    for (const warning of [start === firstFrame && startWarning, endWarning]) if (warning) warn(warning);
  await writeOut(csvHeader(fields));
  if (values.follow) await follow(opened, columns, rows, start);
  else await printFrames(input, fields, rows, start, wholeEnd);
  return 0;
}
