import type { Table } from '../dirfile/index.js';
import { csvHeader, csvRows } from './csv.js';
import { requireNotInput } from './input-files.js';
import { destinationOf, withOutput } from './output.js';
import { withProgress } from './progress.js';
import { parseRows, parseSpan, TABLE_HELP, TABLE_OPTIONS } from './ranges.js';
import { extentOf, openSource } from './source.js';
import { parseArguments, print, UsageError } from './usage.js';

const HELP = `Usage: getdata-wasm export DIRFILE FIELD... [-o FILE] [options]

Writes the fields as a table: CSV with a header, whose numbers read back exactly; or Parquet.

  -o, --output FILE            Parquet if it ends in .parquet (default: CSV on standard output)
${TABLE_HELP}`;

const OPTIONS = { output: { type: 'string', short: 'o' }, ...TABLE_OPTIONS } as const;
/** Text takes many times the memory of the numbers that it spells. */
const CSV_CELLS = 1 << 16;

export async function run(words: string[]): Promise<number> {
  const { values, positionals } = parseArguments(words, OPTIONS);
  if (values.help) return print(HELP);
  const [path, ...fields] = positionals;
  if (fields.length === 0) throw new UsageError('give a dirfile, and at least one field');
  const [span, rows] = [parseSpan(values), parseRows(values)];
  const destination = destinationOf(values.output);
  const dirfile = await openSource(path, [...fields, values.time], values.threads);
  requireNotInput(destination, path);
  const empty = await dirfile.table(fields, { ...rows, frames: 0 });
  const extent = await extentOf(dirfile, fields, span);
  const isParquet = /\.parquet$/i.test(values.output ?? '');
  // Progress would mingle with rows on the same screen.
  const isQuiet = destination.fd === 1 && process.stdout.isTTY;

  await withProgress('Exporting', (report) => {
    async function* pieces(): AsyncGenerator<Table> {
      const chunkRows = isParquet || rows.framesPerRow ? undefined : Math.ceil(CSV_CELLS / fields.length);
      for await (const piece of dirfile.tables(fields, { ...rows, ...extent, chunkRows })) {
        if (!isQuiet) report((piece.firstFrame - extent.firstFrame) / extent.frames);
        yield piece;
      }
    }
    return withOutput(destination, async (write) => {
      if (isParquet) return (await import('./parquet.js')).writeParquet(fields, empty, pieces(), write);
      await write(csvHeader(fields));
      for await (const piece of pieces()) await write(csvRows(fields, piece));
    });
  });
  return 0;
}
