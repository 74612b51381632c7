// A table whose rows lie at given times, as those of another instrument.
import * as gd from '../../c/index.js';
import { describe } from '../../c/marshal/parameters.js';
import { checkOptions, requireString } from '../basics/arguments.js';
import { BLOCK_SAMPLES } from '../handle/transfer.js';
import type { Magnitude } from '../samples/finding.js';
import { startOf } from '../session/extents.js';
import type { FieldPlan } from '../session/plans.js';
import type { Session } from '../session/session.js';
import { Clock, requireTime, type Time } from './clock/clock.js';
import { type Places, placesOf } from './clock/places.js';
import { elapsed } from './clock/scan.js';
import { type Column, converted, windowType } from './column.js';
import { isAggregating, type Resampling, resamplingOf } from './grid.js';
import {
  type At,
  checkFields,
  parseValues,
  planOfColumn,
  type TableOptions,
  TABLES_KINDS,
  type TablesOptions,
} from './options.js';
import { bitwiseOr, interpolate, SampleWindow, SPARSE } from './resampling.js';
import { isSummary, Summarizer } from './summarizer.js';

/** Which of the times get a row. The others are there only to give their neighbours' intervals. */
export type Rows = [from: number, to: number];

const PIECE_ROWS = 1 << 16;
const PIECE_VALUES = 1 << 19;
const RANGES_AND_RATES = ['firstFrame', 'frames', 'between', 'rowsPerFrame', 'framesPerRow', 'strings'] as const;

export function checkAt(fields: readonly string[], options: TableOptions): At {
  checkFields(fields);
  const at = options.at as At;
  checkOptions(at, { field: 'any', times: 'any', firstFrame: 'count', lastFrame: 'count' });
  requireString(at.field, 'at.field');
  if (!Array.isArray(at.times) && !(ArrayBuffer.isView(at.times) && 'length' in at.times))
    throw new TypeError(`at.times must be an array or a typed array, not ${describe(at.times)}`);
  const clash = RANGES_AND_RATES.find((name) => options[name] !== undefined && options[name] !== false);
  if (clash) throw new TypeError(`at cannot go with ${clash}`);
  const { type = gd.GD_FLOAT64 } = parseValues(fields, options);
  if (!(type & gd.GD_IEEE754))
    throw new TypeError('at gives NaN outside the data, so its type must be float64 or float32');
  return at;
}

/** The options of each piece of a long table. A piece also has the time before it and the one after. */
export function piecesOfTimes(fields: readonly string[], given: TablesOptions): Generator<[TableOptions, Rows]> {
  checkOptions(given, TABLES_KINDS);
  const at = checkAt(fields, given);
  const { chunkRows = Math.min(Math.ceil(PIECE_VALUES / fields.length), PIECE_ROWS), ...options } = given;
  if (chunkRows === 0) throw new RangeError('a piece must hold at least one row');
  const times = (at.times as Time[]).slice();
  return (function* () {
    for (let row = 0; row < times.length; row += chunkRows) {
      const [from, end] = [Math.max(row - 1, 0), Math.min(row + chunkRows, times.length)];
      yield [{ ...options, at: { ...at, times: times.slice(from, end + 1) } }, [row - from, end - from]];
    }
  })();
}

export function requireRising(times: readonly Magnitude[]): void {
  const wrong = times.findIndex((time, row) => !(time >= (times[row - 1] ?? -Infinity)));
  if (wrong >= 0)
    throw new RangeError(
      `at.times must rise for mean, min, max and or, but ${times[wrong]} follows ${times[wrong - 1] ?? 'nothing'}`,
    );
}

/** The time at which each row's interval ends: that of the next row. The last is as long as the one before. */
function intervalEnds(times: readonly Magnitude[]): Magnitude[] {
  requireRising(times);
  const last = times.at(-1);
  if (last === undefined) return [];
  const length = elapsed(times.at(-2) ?? last, last);
  const isWhole = typeof last === 'bigint' && Number.isInteger(length);
  return [...times.slice(1), isWhole ? last + BigInt(length) : Number(last) + length];
}

/** The rows that have a time, in the order of that. */
function byTime(times: readonly Magnitude[]): number[] {
  const rows = [...times.keys()].filter((row) => !Number.isNaN(times[row]));
  return rows.sort((one, other) => (times[one] < times[other] ? -1 : Number(times[one] > times[other])));
}

/** Where the rows lie, and where their intervals end. */
interface Layout {
  order: number[];
  starts: Places;
  ends?: Places;
  /** The clock's rate. */
  perFrame: number;
}

/** A place in a field's samples. One that misses a sample only by rounding is on it. */
function sampleAt({ samples, errors }: Places, row: number, scale: number): number {
  const place = samples[row] * scale;
  const nearest = Math.round(place);
  return Math.abs(place - nearest) <= errors[row] * scale + 4 * Number.EPSILON * place ? nearest : place;
}

function columnAt(session: Session, plan: FieldPlan, resample: Resampling, layout: Layout): Float64Array<ArrayBuffer> {
  const { order, starts, ends, perFrame } = layout;
  const out = new Float64Array(starts.samples.length).fill(NaN);
  const placed = order.filter((row) => !Number.isNaN(starts.samples[row]));
  if (placed.length === 0) return out;
  const [start, scale] = [startOf(session, plan), plan.perFrame / perFrame];
  const furthest = placed.reduce((most, row) => Math.max(most, (ends ?? starts).samples[row]), 0);
  // The two more are for rounding, and for the sample that `'linear'` looks ahead to.
  const end = session.endUpTo(plan, Math.ceil(furthest * scale) + 2);
  const reach = Math.abs(starts.samples[placed[placed.length - 1]] - starts.samples[placed[0]]) * scale;
  const isSparse = !isAggregating(resample) && !plan.isMultiplexed && reach / placed.length > SPARSE;
  const size = isSparse ? 2 : Math.min(2 * BLOCK_SAMPLES, Math.ceil(reach) + SPARSE);
  const window = new SampleWindow(session, plan, windowType(plan, resample), size, end);
  const summarizer = new Summarizer(session, plan, end);

  for (const row of placed) {
    const place = sampleAt(starts, row, scale);
    const sample = Math.floor(place);
    if (sample >= end) continue;
    const from = Math.max(Math.ceil(place), start);
    const to = ends && isAggregating(resample) ? Math.min(Math.ceil(sampleAt(ends, row, scale)), end) : from;
    if (from >= to && sample < start) continue;
    if (isSummary(resample)) out[row] = summarizer.rowValue(resample, sample, from, to);
    else if (from < to) out[row] = unsigned(plan, bitwiseOr(window, from, to));
    else out[row] = resample === 'linear' ? interpolate(window, sample, place - sample) : Number(window.at(sample));
  }
  return out;
}

/** JavaScript's `|` gives signed results. */
const unsigned = ({ nativeType }: FieldPlan, bits: number): number =>
  nativeType === gd.GD_UINT32 ? bits >>> 0 : Number(bits);

/** An interval that goes beyond the clock's last sample ends with that sample. */
function endPlaces(clock: Clock, at: At, times: readonly Magnitude[], starts: Places): Places {
  const ends = intervalEnds(times);
  const places = placesOf(clock, ends, byTime(ends), at);
  const stretchEnds = clock.course.stretches.map((stretch) => stretch[stretch.length - 1].end);
  starts.samples.forEach((start, row) => {
    const limit = Math.min(
      stretchEnds.find((end) => end > start) ?? NaN,
      ((at.lastFrame ?? Infinity) + 1) * clock.perFrame,
    );
    if (!(places.samples[row] >= start && places.samples[row] < limit)) places.samples[row] = limit;
  });
  return places;
}

export function columnsAt(
  session: Session,
  fields: readonly string[],
  options: TableOptions,
  rows?: Rows,
): [columns: Column[], firstFrame: number] {
  const at = checkAt(fields, options);
  const values = parseValues(fields, options);
  const plans = fields.map((field) => planOfColumn(session, field, options));
  const clock = new Clock(session, at.field);
  const times = Array.from(at.times, (time) => {
    requireTime(time, 'each of at.times');
    return clock.valueOf(time);
  });
  const [from, to] = rows ?? [0, times.length];
  const order = byTime(times).filter((row) => row >= from && row < to);
  const starts = placesOf(clock, times, order, at);
  const needsEnds = fields.some((field) => isAggregating(resamplingOf(values, field)));
  const layout = {
    order,
    starts,
    ends: needsEnds ? endPlaces(clock, at, times, starts) : undefined,
    perFrame: clock.perFrame,
  };

  const columns = plans.map((plan) => {
    const all = columnAt(session, plan, resamplingOf(values, plan.code), layout);
    return converted(session, rows ? all.slice(from, to) : all, gd.GD_FLOAT64, values.type ?? gd.GD_FLOAT64);
  });
  const first = starts.samples.find((sample) => !Number.isNaN(sample)) ?? 0;
  return [columns, Math.floor(first / clock.perFrame)];
}
