// Every row within a range of the axis: for a download, and to draw one field against another.
import type { Column } from '../../dirfile/tables/column.js';
import type { AnyTable } from '../../dirfile/tables/table.js';
import { csvHeader, csvRows } from '../../text/csv.js';
import { boundsOf, type Interval, PathThinner } from '../common/binning.js';
import { type BinnedRange, type Drawing, LIMITS, type Range } from '../common/protocol.js';
import { curveOf, sampleAt, sectionsIn, segmentsOf } from './curves.js';
import { problemOf } from './field-reader.js';
import type { Reader } from './member.js';
import type { Layout, Section } from './run.js';

/** A path is thinned to a square of so many cells a side, which is about a panel's height in pixels. */
const PATH_CELLS = 320;
const BOUNDS_BINS = 256;

const binned = (range: Range, bins: number): BinnedRange => ({ ...range, step: (range.to - range.from) / bins });

const sliceOf = (column: Column, from: number, to: number): Column =>
  Array.isArray(column) ? column.slice(from, to) : column.subarray(from, to);

/** The rows have the rate of the fastest field. A field is NaN where it has no samples, and cuts no other short. */
async function* rowsOf(
  reader: Reader,
  layout: Layout,
  section: Section,
  fields: readonly string[],
  range: Range,
  options: { signal: AbortSignal; type?: 'float64' },
): AsyncGenerator<AnyTable> {
  const segments = await segmentsOf(reader, layout, section, binned(range, LIMITS.bins ** 2));
  const measures = await Promise.all(fields.map((field) => reader.field(field).measure()));
  const rate = Math.max(...measures.map(({ samplesPerFrame }) => samplesPerFrame));
  if (segments.length === 0) return;
  const rowOf = (sample: number, at: number): number => Math.ceil((sample * rate) / measures[at].samplesPerFrame);
  const starts = measures.map(({ firstSample }, at) => rowOf(firstSample, at));
  const ends = measures.map(({ endSample }, at) => rowOf(endSample, at));
  const first = Math.max(sampleAt(segments[0], range.from, rate), Math.min(...starts));
  const last = Math.min(sampleAt(segments[segments.length - 1], range.to, rate), Math.max(...ends));
  const edges = [first, ...[...starts, ...ends].filter((row) => row > first && row < last), last];
  edges.sort((one, other) => one - other);

  for (let at = 1; at < edges.length && first < last; at++) {
    const [from, to] = [edges[at - 1], edges[at]];
    const present = fields.filter((_, field) => starts[field] <= from && to <= ends[field]);
    if (from === to || present.length === 0) continue;
    const firstFrame = Math.floor(from / rate);
    const span = { firstFrame, frames: Math.ceil(to / rate) - firstFrame, rowsPerFrame: rate, splitFrames: true };
    let row = firstFrame * rate;
    for await (const piece of reader.dirfile.tables(present, { ...span, ...options, strings: true })) {
      const [low, high] = [Math.max(from - row, 0), Math.min(to - row, piece.rows)];
      row += piece.rows;
      if (high <= low) continue;
      const columnOf = (field: string): Column =>
        present.includes(field) ? sliceOf(piece.columns[field], low, high) : new Float64Array(high - low).fill(NaN);
      const columns = Object.fromEntries(fields.map((field) => [field, columnOf(field)]));
      yield { columns, rows: high - low, firstFrame: piece.firstFrame };
      if (row >= to) break;
    }
  }
}

/** The first column is the clock as it is stored, or INDEX. */
export async function writeCsv(
  layout: Layout,
  names: readonly string[],
  range: Range,
  signal: AbortSignal,
  write: (text: string) => Promise<void>,
): Promise<void> {
  const fields = [...new Set([layout.axis.clock ?? 'INDEX', ...names])];
  await write(csvHeader(fields));
  for (const section of sectionsIn(layout, binned(range, 1))) {
    await section.member.use(async (reader) => {
      for await (const piece of rowsOf(reader, layout, section, fields, range, { signal }))
        for (const text of csvRows(fields, piece)) await write(text);
    });
  }
}

/** A CARRAY, as of a resonator sweep, against another or against INDEX, which then counts its elements. */
async function pathOfArrays({ dirfile }: Reader, x: string, y: string): Promise<Drawing> {
  const ys = await dirfile.array(y, { type: 'float64' });
  const xs = x === 'INDEX' ? ys.map((_, at) => at) : await dirfile.array(x, { type: 'float64' });
  const [across, up] = [xs, ys].map((values): Interval => boundsOf(values, 1, [0]) ?? [0, 0]);
  const thinner = new PathThinner(across, up, PATH_CELLS);
  ys.forEach((value, at) => thinner.add(xs[at], value));
  return { numbers: thinner.path };
}

export async function pathOf(
  layout: Layout,
  x: string,
  y: string,
  range: Range,
  signal: AbortSignal,
): Promise<Drawing> {
  const newest = layout.sections.at(-1)?.member;
  const ofArrays = await newest
    ?.use(async (reader) => (await reader.field(y).measure()).type === 'CARRAY' && pathOfArrays(reader, x, y))
    .catch((error) => ({ numbers: new Float64Array(), problem: problemOf(error) }));
  if (ofArrays) return ofArrays;
  const curves = await Promise.all([x, y].map((name) => curveOf(layout, name, binned(range, BOUNDS_BINS), signal)));
  const [xs, ys] = curves.map(({ numbers }) => boundsOf(numbers, 3, [1, 2]));
  let problem = curves[0].problem ?? curves[1].problem;
  if (!xs || !ys) return { numbers: new Float64Array(), problem };
  const thinner = new PathThinner(xs, ys, PATH_CELLS);
  const fields = [...new Set([x, y])];
  async function add(reader: Reader, section: Section): Promise<void> {
    for await (const { columns, rows } of rowsOf(reader, layout, section, fields, range, { signal, type: 'float64' })) {
      const [across, up] = [columns[x], columns[y]] as Float64Array[];
      for (let row = 0; row < rows; row++) thinner.add(across[row], up[row]);
    }
  }
  for (const section of sectionsIn(layout, binned(range, 1))) {
    await section.member.use((reader) => add(reader, section)).catch((error) => (problem ??= problemOf(error)));
    thinner.lift();
  }
  return { numbers: thinner.path, problem, reach: Math.min(...curves.map(({ reach = -Infinity }) => reach)) };
}
