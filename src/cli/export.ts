import type { FieldDescription, TableOptions } from '../dirfile/index.js';
import type { AnyTable } from '../dirfile/tables/table.js';
import { inputFor } from './arrays.js';
import { chooseColumns } from './columns.js';
import { csvHeader, csvRows } from '../text/csv.js';
import { type Extent, extentOf } from './extent.js';
import type { Input } from './input.js';
import { type Destination, destinationOf, withOutput } from './output.js';
import { withProgress } from './progress.js';
import { parseRows, parseSpan, TABLE_HELP, TABLE_OPTIONS, tableOptionsFor } from './ranges.js';
import { openInput } from './sets.js';
import { parseArguments, print, UsageError, warn } from './usage.js';

const HELP = `Usage: getdata-wasm export DIRFILE [FIELD...] [-o FILE] [options]

Writes the fields as a table: CSV with a header, whose numbers read back exactly; or Parquet.
A FIELD may be a pattern with * and ?. The default is every vector field that can be read.
With --time, DIRFILE may be a folder of dirfiles, which are read as one.

  -o, --output FILE            Parquet if it ends in .parquet (default: CSV on standard output)
  --nan-as-null                write NaN as a missing value, which SQL's avg and sum skip
${TABLE_HELP}`;

const OPTIONS = {
  output: { type: 'string', short: 'o' },
  'nan-as-null': { type: 'boolean' },
  ...TABLE_OPTIONS,
} as const;
/** Endings that promise something other than CSV. Any other, such as .txt or .dat, promises nothing. */
const OTHER_FORMATS = new Set(
  `7z arrow arrows asdf avro br bson bz2 cdf db dta duckdb ecsv feather fit fits fts fz g3 gz h4 h5 hdf hdf4 hdf5 he5 htm
  html ipc jpeg jpg json jsonl lz4 lzma mat msgpack nc nc4 ndjson npy npz ods orc parq pdf pickle pkl png pq pqt rda rdata
  rds root sav snappy sqlite sqlite3 svg tab tar tdms tgz tsv vot wav xls xlsx xml xz yaml yml z zarr zip zst zstd`.split(
    /\s+/,
  ),
);
/** Readers may depend on the members of this version of the Parquet metadata. */
const METADATA_VERSION = 1;

function requireKnownFormat({ file, status }: Destination): void {
  const [, ending = ''] = /\.(\w+)$/.exec(file ?? '') ?? [];
  if (!OTHER_FORMATS.has(ending.toLowerCase()) || status?.isFile() === false) return;
  const formats = 'export writes CSV (.csv) and Parquet (.parquet). To compress CSV, pipe it into gzip or the like';
  throw new UsageError(`the name ${file} promises a .${ending} file, but ${formats}`);
}

/** Where the rows came from, and what the columns mean. docs/manual/command-line.md lists the members. */
function metadataOf(input: Input, columns: readonly FieldDescription[], extent: Extent, rows: TableOptions): object {
  const rates = columns.map(({ samplesPerFrame = 1 }) => samplesPerFrame).sort((one, other) => one - other);
  const { framesPerRow = 1, rowsPerFrame = rows.framesPerRow ? 1 : 'fastest' } = rows;
  const resample = rows.resample as Record<string, string>;
  const fields = columns.map(({ name, units, quantity, samplesPerFrame, dataType }) => [
    name,
    { units, quantity, samplesPerFrame, resample: dataType === 'string' ? 'hold' : resample[name] },
  ]);
  return {
    version: METADATA_VERSION,
    source: input.path,
    ...extent,
    dirfiles: input.dirfiles,
    rowsPerFrame: typeof rowsPerFrame === 'number' ? rowsPerFrame : rates.at(rowsPerFrame === 'fastest' ? -1 : 0),
    framesPerRow,
    fields: Object.fromEntries(fields),
  };
}

export async function run(words: string[]): Promise<number> {
  const { values, positionals } = parseArguments(words, OPTIONS);
  if (values.help) return print(HELP);
  const [path, ...names] = positionals;
  if (path === undefined) throw new UsageError('give a dirfile');
  const [span, givenRows, nanAsNull = false] = [parseSpan(values), parseRows(values), values['nan-as-null']];
  const destination = destinationOf(values.output);
  const opened = await openInput(path, span, values, destination);
  requireKnownFormat(destination);
  const columns = await chooseColumns(opened, names.length > 0 ? names : ['*'], { strings: true });
  const input = inputFor(opened, columns, givenRows);
  const fields = columns.map(({ name }) => name);
  const rows = tableOptionsFor(fields, givenRows);
  const empty = await input.emptyTable(fields, rows);
  const { firstFrame, frames, startWarning, endWarning } = await extentOf(input, columns);
  for (const warning of [startWarning, endWarning]) if (warning) warn(warning);
  const extent = { firstFrame, frames };
  const isParquet = /\.parquet$/i.test(values.output ?? '');
  // Progress would mingle with rows on the same screen.
  const isQuiet = destination.fd === 1 && process.stdout.isTTY;

  await withProgress('Exporting', (report) => {
    async function* pieces(): AsyncGenerator<AnyTable> {
      for await (const piece of input.tables(fields, { ...rows, ...extent, splitFrames: true })) {
        if (!isQuiet) report((piece.firstFrame - firstFrame) / frames);
        yield piece;
      }
    }
    return withOutput(destination, async (write) => {
      if (isParquet) {
        const options = { nanAsNull, metadata: metadataOf(input, columns, extent, rows) };
        return (await import('./parquet/file.js')).writeParquet(fields, empty, pieces(), write, options);
      }
      await write(csvHeader(fields));
      for await (const piece of pieces()) for (const text of csvRows(fields, piece, nanAsNull)) await write(text);
    });
  });
  return 0;
}
