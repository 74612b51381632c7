import type { TableOptions } from '../dirfile/index.js';
import type { Dirfile } from '../promises/index.js';
import { csvHeader, csvRows } from './csv.js';
import { requireNotInput } from './input-files.js';
import { destinationOf, writeOut } from './output.js';
import { parseCount, parseRows, parseSpan, TABLE_HELP, TABLE_OPTIONS } from './ranges.js';
import { extentOf, openSource } from './source.js';
import { parseArguments, print, UsageError } from './usage.js';

const HELP = `Usage: getdata-wasm tail DIRFILE FIELD... [-n FRAMES] [-f] [options]

Prints the last whole frames of the fields, or of the chosen range, as CSV.

  -n, --last FRAMES            how many (default: 10)
  -f, --follow                 then print each new frame, until interrupted
${TABLE_HELP}`;

const OPTIONS = {
  last: { type: 'string', short: 'n' },
  follow: { type: 'boolean', short: 'f' },
  ...TABLE_OPTIONS,
} as const;

async function printFrames(
  dirfile: Dirfile,
  fields: string[],
  rows: TableOptions,
  firstFrame: number,
  end: number,
): Promise<void> {
  if (end <= firstFrame) return;
  for await (const piece of dirfile.tables(fields, { ...rows, firstFrame, frames: end - firstFrame }))
    await writeOut(csvRows(fields, piece));
}

async function follow(dirfile: Dirfile, fields: string[], rows: TableOptions, from: number): Promise<void> {
  const { framesPerRow = 1 } = rows;
  let next: number | undefined = from;
  for await (const { firstFrame, frames, replaced } of dirfile.follow(fields, { from })) {
    if (replaced) {
      process.stderr.write('getdata-wasm: the dirfile has started again\n');
      next = undefined;
    }
    if (frames === 0) continue;
    next ??= firstFrame;
    const end: number = firstFrame + frames - ((firstFrame + frames - next) % framesPerRow);
    await printFrames(dirfile, fields, rows, next, end);
    next = end;
  }
}

export async function run(words: string[]): Promise<number> {
  const { values, positionals } = parseArguments(words, OPTIONS);
  if (values.help) return print(HELP);
  const [path, ...fields] = positionals;
  if (fields.length === 0) throw new UsageError('give a dirfile, and at least one field');
  const [span, rows, last] = [parseSpan(values), parseRows(values), parseCount(values.last, '-n') ?? 10];
  if (values.follow && (span.frames ?? span.between?.to) !== undefined)
    throw new UsageError('-f cannot go with --frames or --to');
  const dirfile = await openSource(path, [...fields, values.time], values.threads);
  requireNotInput(destinationOf(), path);
  await dirfile.table(fields, { ...rows, frames: 0 });

  const { firstFrame, frames } = await extentOf(dirfile, fields, span);
  const infos = await Promise.all(fields.map((field) => dirfile.info(field)));
  const end = Math.min(firstFrame + frames, ...infos.map((info) => Math.floor(info.endSample / info.samplesPerFrame)));
  const start = Math.max(end - last, firstFrame);
  await writeOut(csvHeader(fields));
  await (values.follow ? follow(dirfile, fields, rows, start) : printFrames(dirfile, fields, rows, start, end));
  return 0;
}
