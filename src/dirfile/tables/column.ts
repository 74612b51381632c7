// One field's value for each row of a grid, in flat memory.
import * as gd from '../../c/index.js';
import type { NumericType } from '../../c/types.js';
import type { Samples } from '../basics/names.js';
import { allocateSamples } from '../basics/sample-arrays.js';
import { convertSamples } from '../handle/converting.js';
import { type AnySamples, BLOCK_SAMPLES } from '../handle/transfer.js';
import { read, readStrings } from '../samples/reading.js';
import { startOf } from '../session/extents.js';
import type { FieldPlan } from '../session/plans.js';
import type { Session } from '../session/session.js';
import { type Grid, isAggregating, isBefore, type Resampling, resamplingOf, rowCount, sampleFrom } from './grid.js';
import { bitwiseOr, interpolate, SampleWindow, shrunk, SPARSE } from './resampling.js';
import { isSummary, Summarizer } from './summarizer.js';

/** The column of a SINDIR field. A row is `null` where the field has no string. */
export type Strings = (string | null)[];
export type Column = Samples | Strings;

const naturalType = ({ nativeType }: FieldPlan, resample: Resampling): NumericType =>
  resample === 'hold' || resample === 'or' ? (nativeType as NumericType) : gd.GD_FLOAT64;

export function columnType(plan: FieldPlan, grid: Pick<Grid, 'resample' | 'type'>): NumericType {
  return grid.type ?? naturalType(plan, resamplingOf(grid, plan.code));
}

/** Arithmetic cannot use bigints, so those are read as doubles. Other types are quickest as they are. */
export function windowType({ nativeType }: FieldPlan, resample: Resampling): NumericType {
  return resample !== 'or' && gd.GD_SIZE(nativeType) === 8 ? gd.GD_FLOAT64 : (nativeType as NumericType);
}

/** Converts as a read does, except that NaN becomes an integer's 0. */
export function converted(session: Session, values: AnySamples, from: NumericType, to: NumericType): AnySamples {
  if (from === to) return values;
  const out = allocateSamples('a column', values.length, to) as AnySamples;
  for (let at = 0; at < values.length; at += BLOCK_SAMPLES) {
    const block = values.subarray(at, at + BLOCK_SAMPLES);
    const numbers = from & gd.GD_IEEE754 && !(to & gd.GD_IEEE754) ? block.map((value) => value || 0) : block;
    out.set(convertSamples(session, numbers, from, to) as AnySamples, at);
  }
  return out;
}

/** A row lies `share` of a sample after `sample`. The samples up to the next row are those from `from` up to `to`. */
type RowMaker = (sample: number, share: number, from: number, to: number) => number;

/** The rows lie about `step` samples apart, among the samples from `first` up to `end`. */
function rowMaker(
  session: Session,
  plan: FieldPlan,
  resample: Resampling,
  type: NumericType,
  { step, first, end }: Record<'step' | 'first' | 'end', number>,
): RowMaker {
  if (isSummary(resample)) {
    const summarizer = new Summarizer(session, plan, end);
    return (sample, _, from, to) => summarizer.rowValue(resample, sample, from, to);
  }
  const isSparse = resample !== 'or' && step > SPARSE && !plan.isMultiplexed;
  const size = isSparse ? 2 : Math.min(2 * BLOCK_SAMPLES, end + 1 - first);
  const limit = resample === 'linear' ? session.endUpTo(plan, end + 1) : end;
  const window = new SampleWindow(session, plan, resample === 'hold' ? type : windowType(plan, resample), size, limit);
  if (resample === 'linear') return (sample, share) => interpolate(window, sample, share);
  if (resample === 'hold') return (sample) => window.at(sample);
  return (sample, _, from, to) => (from < to ? bitwiseOr(window, from, to) : window.at(sample));
}

/** Rows that are made from padding alone are left as they come. */
function resampled(session: Session, plan: FieldPlan, grid: Grid, resample: Resampling, type: NumericType): AnySamples {
  const { perFrame, code } = plan;
  const { firstFrame, rowsPerFrame, framesPerRow, firstRow = 0 } = grid;
  const rows = rowCount(grid);
  const out = allocateSamples(code, rows, type) as AnySamples;
  if (rows === 0) return out;
  if (rowsPerFrame === perFrame && framesPerRow === 1) {
    if (read(session, code, { firstFrame, firstSample: firstRow, samples: rows, into: out }).length < rows)
      throw shrunk(plan);
    return out;
  }

  const [start, end] = [startOf(session, plan), sampleFrom(grid.end, perFrame)];
  const step = Math.floor((framesPerRow * perFrame) / rowsPerFrame);
  const remainder = (framesPerRow * perFrame) % rowsPerFrame;
  // The row lies `carried / rowsPerFrame` of a sample after `sample`.
  let sample = firstFrame * perFrame + Math.floor((firstRow * perFrame) / rowsPerFrame);
  let carried = (firstRow * perFrame) % rowsPerFrame;
  const valueOf = rowMaker(session, plan, resample, type, { step, first: sample, end });
  for (let row = 0; row < rows; row++) {
    const nextCarried = (carried + remainder) % rowsPerFrame;
    const next = sample + step + (nextCarried < carried ? 1 : 0);
    const from = Math.max(sample + (carried ? 1 : 0), start);
    out[row] = valueOf(sample, carried / rowsPerFrame, from, Math.min(next + (nextCarried ? 1 : 0), end));
    sample = next;
    carried = nextCarried;
  }
  return out;
}

/** How many rows at the top have nothing but the padding before the field's start. */
function paddedRows(session: Session, plan: FieldPlan, grid: Grid, resample: Resampling): number {
  const start = { sample: startOf(session, plan), rate: plan.perFrame };
  if (start.sample <= grid.firstFrame * plan.perFrame) return 0;
  if (!isBefore(start, grid.end)) return rowCount(grid);
  const before = rowCount({ ...grid, end: start });
  if (!isAggregating(resample)) return before;
  // The last row before the start has the first sample in its interval, unless the next row lies just there.
  const next = {
    sample: grid.firstFrame * grid.rowsPerFrame + (grid.firstRow ?? 0) + before * grid.framesPerRow,
    rate: grid.rowsPerFrame,
  };
  return isBefore(start, next) ? before - 1 : before;
}

/** Strings cannot be averaged, so they are always held. */
function stringColumn(session: Session, plan: FieldPlan, grid: Grid): Strings {
  const { firstFrame, rowsPerFrame, framesPerRow, firstRow = 0 } = grid;
  const end = sampleFrom(grid.end, plan.perFrame);
  const samples = (framesPerRow * plan.perFrame) / rowsPerFrame > SPARSE ? 1 : BLOCK_SAMPLES;
  let [first, strings]: [number, Strings] = [0, []];
  return Array.from({ length: rowCount(grid) }, (_, row) => {
    const sample =
      firstFrame * plan.perFrame + Math.floor(((firstRow + row) * framesPerRow * plan.perFrame) / rowsPerFrame);
    if (sample >= first + strings.length) {
      first = sample;
      strings = readStrings(session, plan.code, { firstSample: sample, samples: Math.min(samples, end - sample) });
      if (strings.length === 0) throw shrunk(plan);
    }
    return strings[sample - first];
  });
}

export function column(session: Session, field: string, grid: Grid): Column {
  const plan = session.plans.of(field);
  // INDEX can be read anywhere, so only measuring it meets the damage of the reference field.
  if (grid.mayMeetDamage && plan.files.length === 0) session.endUpTo(plan, sampleFrom(grid.end, plan.perFrame));
  if (plan.nativeType === gd.GD_STRING) return stringColumn(session, plan, grid);
  const resample = resamplingOf(grid, field);
  const type = columnType(plan, grid);
  const isFloat = (type & gd.GD_IEEE754) !== 0;
  const made = resample === 'hold' && isFloat ? type : naturalType(plan, resample);
  const out = converted(session, resampled(session, plan, grid, resample, made), made, type);
  const padded = paddedRows(session, plan, grid, resample);
  if (isFloat) out.fill(NaN, 0, padded);
  else new Uint8Array(out.buffer).fill(0, 0, padded * out.BYTES_PER_ELEMENT);
  return out;
}
