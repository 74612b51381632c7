import path from 'node:path';
import type { FieldDescription, Samples, TableOptions } from '../../dirfile/index.js';
import { inputFor, isByIndex } from '../arrays.js';
import { chooseColumns } from '../columns.js';
import { type Extent, extentOf } from '../extent.js';
import type { Input } from '../input.js';
import { destinationOf, withOutput } from '../output.js';
import { withProgress } from '../progress.js';
import { parseRows, parseSpan, TABLE_HELP, TABLE_OPTIONS, tableOptionsFor } from '../ranges.js';
import { openInput } from '../sets.js';
import { parseArguments, print, UsageError } from '../usage.js';
import { widened } from './axis.js';
import { Envelope, type Interval, type Picture } from './envelope.js';
import { drawSvg, SVG_COLUMNS } from './svg.js';
import { drawInTerminal, terminalColumns } from './terminal.js';

const HELP = `Usage: getdata-wasm plot DIRFILE FIELD... [-x FIELD] [-o FILE.svg] [options]

Draws each field in a panel of its own. Every column shows its least and its greatest sample, so none is hidden.
A FIELD may be a pattern with * and ?.
With --time, DIRFILE may be a folder of dirfiles, which are read as one.

  -x, --across FIELD           what runs along the bottom (default: the frame number)
  -o, --output FILE.svg        write a picture (default: draw in the terminal)
${TABLE_HELP}`;

const OPTIONS = {
  across: { type: 'string', short: 'x' },
  output: { type: 'string', short: 'o' },
  ...TABLE_OPTIONS,
} as const;

interface PlotRequest {
  fields: FieldDescription[];
  x?: FieldDescription;
  /** Values of `x` outside this are dropouts of the clock, and have no place in the picture. */
  limits: Interval;
  rows: ReturnType<typeof tableOptionsFor>;
  columns: number;
}

const labelOf = ({ name, units }: FieldDescription): string => (units ? `${name} [${units}]` : name);

async function rangeOf(input: Input, field: string, options: TableOptions, [low, high]: Interval): Promise<Interval> {
  let [least, most] = [Infinity, -Infinity];
  for await (const { columns } of input.tables([field], options)) {
    for (const sample of columns[field]) {
      const value = Number(sample);
      if (value < least && value >= low) least = value;
      if (value > most && value <= high) most = value;
    }
  }
  if (least > most) throw new Error(`${field} has no finite value here to plot against`);
  return [least, most];
}

async function pictureOf(
  input: Input,
  { fields, x, limits, rows, columns }: PlotRequest,
  report: (share: number) => void,
): Promise<Picture> {
  // Each field is read by itself, so that it keeps its own rate and its own end.
  const tableWith = (field: FieldDescription): FieldDescription[] =>
    x && x.name !== field.name ? [field, x] : [field];
  const extents = await Promise.all(fields.map((field) => extentOf(input, tableWith(field))));
  const firstFrame = Math.min(...extents.map((extent) => extent.firstFrame));
  const whole: Extent = {
    firstFrame,
    frames: Math.max(...extents.map((extent) => extent.firstFrame + extent.frames)) - firstFrame,
  };
  if (extents.every(({ frames }) => frames === 0))
    throw new Error(extents[0].endWarning ?? 'there are no frames to plot');
  const across = widened(x ? await rangeOf(input, x.name, whole, limits) : [firstFrame, firstFrame + whole.frames]);

  const done = fields.map(() => 0);
  const envelopes = fields.map(async (field, at) => {
    const envelope = new Envelope(labelOf(field), columns, across);
    const { rowsPerFrame, framesPerRow } = rows;
    const step = framesPerRow ?? 1 / (typeof rowsPerFrame === 'number' ? rowsPerFrame : (field.samplesPerFrame ?? 1));
    const names = tableWith(field).map(({ name }) => name);
    const resample = Object.fromEntries(names.map((name) => [name, rows.resample[name]]));
    const options = { ...rows, resample, firstFrame: extents[at].firstFrame, frames: extents[at].frames };
    for await (const piece of input.tables(names, options)) {
      const places = x && piece.columns[x.name];
      envelope.add(
        piece.columns[field.name] as Samples,
        places ? (row) => Number(places[row]) : (row) => piece.firstFrame + row * step,
      );
      done[at] = (piece.firstFrame - firstFrame) / whole.frames;
      report(done.reduce((sum, share) => sum + share) / fields.length);
    }
    return envelope;
  });
  const counted = isByIndex(fields) ? 'index' : 'frame';
  return {
    title: path.basename(input.path),
    across,
    envelopes: await Promise.all(envelopes),
    acrossLabel: x ? labelOf(x) : counted,
  };
}

function limitsOf({ span: { clock } }: Input, isClock: boolean): Interval {
  if (!clock || !isClock) return [-Number.MAX_VALUE, Number.MAX_VALUE];
  return clock.stretches.reduce<Interval>(
    ([least, most], { first, last }) => [Math.min(least, Number(first)), Math.max(most, Number(last))],
    [Infinity, -Infinity],
  );
}

export async function run(words: string[]): Promise<number> {
  const { values, positionals } = parseArguments(words, OPTIONS);
  if (values.help) return print(HELP);
  const [source, ...names] = positionals;
  const { output, time } = values;
  if (names.length === 0) throw new UsageError('give a dirfile, and at least one field');
  if (output !== undefined && !/\.svg$/i.test(output))
    throw new UsageError(`plot writes SVG, so the name of its file must end in .svg, unlike "${output}"`);
  const [span, givenRows] = [parseSpan(values), parseRows(values)];
  const { columns: width = Number(process.env.COLUMNS) || 80, rows: lines = 24 } = process.stdout;

  const destination = destinationOf(output);
  const opened = await openInput(source, span, values, destination);
  const fields = await chooseColumns(opened, names, { strings: false });
  // The frames of several dirfiles say nothing of the gaps between them.
  const { across = opened.dirfile ? undefined : time } = values;
  const xs = across === undefined ? [] : await chooseColumns(opened, [across], { strings: false });
  if (xs.length > 1) throw new UsageError(`-x takes one field of real numbers, such as ${xs[0].name}`);
  const all = [...fields, ...xs];
  const input = inputFor(opened, all, givenRows);
  const request = {
    fields,
    x: xs.at(0),
    limits: limitsOf(input, across === time),
    rows: tableOptionsFor(
      all.map(({ name }) => name),
      givenRows,
    ),
    columns: output ? SVG_COLUMNS : terminalColumns(width || 80),
  };
  const picture = await withProgress('Reading', (report) => pictureOf(input, request, report));
  await withOutput(destination, (write) => write(output ? drawSvg(picture) : drawInTerminal(picture, lines)));
  return 0;
}
