import path from 'node:path';
import type { SpanOptions, TableOptions } from '../../dirfile/index.js';
import type { Dirfile } from '../../promises/index.js';
import { requireNotInput } from '../input-files.js';
import { destinationOf, withOutput } from '../output.js';
import { withProgress } from '../progress.js';
import { parseRows, parseSpan, TABLE_HELP, TABLE_OPTIONS } from '../ranges.js';
import { type Extent, extentOf, openSource, unitsOf } from '../source.js';
import { parseArguments, print, UsageError } from '../usage.js';
import { widened } from './axis.js';
import { Envelope, type Interval, type Picture } from './envelope.js';
import { drawSvg, SVG_COLUMNS } from './svg.js';
import { drawInTerminal, terminalColumns } from './terminal.js';

const HELP = `Usage: getdata-wasm plot DIRFILE FIELD... [-x FIELD] [-o FILE.svg] [options]

Draws each field in a panel of its own. Every column shows its least and its greatest sample, so none is hidden.

  -x, --across FIELD           what runs along the bottom (default: the frame number)
  -o, --output FILE.svg        write a picture (default: draw in the terminal)
${TABLE_HELP}`;

const OPTIONS = {
  across: { type: 'string', short: 'x' },
  output: { type: 'string', short: 'o' },
  ...TABLE_OPTIONS,
} as const;

interface PlotRequest {
  fields: string[];
  x?: string;
  span: SpanOptions;
  rows: TableOptions;
  columns: number;
}

async function labelOf(dirfile: Dirfile, field: string): Promise<string> {
  const units = await unitsOf(dirfile, field);
  return units ? `${field} [${units}]` : field;
}

async function rangeOf(dirfile: Dirfile, field: string, options: TableOptions): Promise<Interval> {
  let [least, most] = [Infinity, -Infinity];
  for await (const { columns } of dirfile.tables([field], options)) {
    for (const sample of columns[field]) {
      const value = Number(sample);
      if (value < least && value > -Infinity) least = value;
      if (value > most && value < Infinity) most = value;
    }
  }
  if (least > most) throw new Error(`${field} has no finite value here to plot against`);
  return [least, most];
}

async function pictureOf(
  dirfile: Dirfile,
  { fields, x, span, rows, columns }: PlotRequest,
  report: (share: number) => void,
): Promise<Picture> {
  // Each field is read by itself, so that it keeps its own rate and its own end.
  const tablesOf = (field: string): string[] => [...new Set([field, x ?? field])];
  const extents = await Promise.all(fields.map((field) => extentOf(dirfile, tablesOf(field), span)));
  const firstFrame = Math.min(...extents.map((extent) => extent.firstFrame));
  const whole: Extent = {
    firstFrame,
    frames: Math.max(...extents.map((extent) => extent.firstFrame + extent.frames)) - firstFrame,
  };
  if (whole.frames === 0) throw new Error('there are no frames to plot');
  const across = widened(
    x === undefined
      ? [firstFrame, firstFrame + whole.frames]
      : await rangeOf(dirfile, x, { ...whole, resample: 'hold' }),
  );

  const done = fields.map(() => 0);
  const envelopes = fields.map(async (field, at) => {
    const envelope = new Envelope(await labelOf(dirfile, field), columns, across);
    const { rowsPerFrame, framesPerRow } = rows;
    const rate = typeof rowsPerFrame === 'number' ? rowsPerFrame : (await dirfile.info(field)).samplesPerFrame;
    const step = framesPerRow ?? 1 / rate;
    for await (const piece of dirfile.tables(tablesOf(field), { ...rows, ...extents[at] })) {
      const places = x === undefined ? undefined : piece.columns[x];
      envelope.add(
        piece.columns[field],
        places ? (row) => Number(places[row]) : (row) => piece.firstFrame + row * step,
      );
      done[at] = (piece.firstFrame - firstFrame) / whole.frames;
      report(done.reduce((sum, share) => sum + share) / fields.length);
    }
    return envelope;
  });
  return {
    title: path.basename(dirfile.path),
    across,
    envelopes: await Promise.all(envelopes),
    acrossLabel: x === undefined ? 'frame' : await labelOf(dirfile, x),
  };
}

export async function run(words: string[]): Promise<number> {
  const { values, positionals } = parseArguments(words, OPTIONS);
  if (values.help) return print(HELP);
  const [source, ...fields] = positionals;
  const { across: x, output } = values;
  if (fields.length === 0) throw new UsageError('give a dirfile, and at least one field');
  if (output !== undefined && !/\.svg$/i.test(output))
    throw new UsageError(`plot writes SVG, so the name of its file must end in .svg, unlike "${output}"`);
  const { columns: width = Number(process.env.COLUMNS) || 80, rows: lines = 24 } = process.stdout;
  const request = {
    fields,
    x,
    span: parseSpan(values),
    rows: parseRows(values),
    columns: output ? SVG_COLUMNS : terminalColumns(width || 80),
  };

  const destination = destinationOf(output);
  const dirfile = await openSource(source, [...fields, x, values.time], values.threads);
  requireNotInput(destination, source);
  const picture = await withProgress('Reading', (report) => pictureOf(dirfile, request, report));
  await withOutput(destination, (write) => write(output ? drawSvg(picture) : drawInTerminal(picture, lines)));
  return 0;
}
