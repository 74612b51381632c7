// Several fields, row by row.
import * as gd from '../../c/index.js';
import { checkOptions } from '../basics/arguments.js';
import { fitsInMemory } from '../basics/sample-arrays.js';
import { endOfLoop, hasSoundStart, mostThatReads, placeOfDamage } from '../samples/sound-start.js';
import type { FieldPlan } from '../session/plans.js';
import type { Session } from '../session/session.js';
import { columnsAt, piecesOfTimes } from './at.js';
import { type Column, column, columnType } from './column.js';
import { endingBy, type Grid, isAggregating, isBefore, partsOf, resamplingOf, rowCount, sampleFrom } from './grid.js';
import {
  checkFields,
  checkRate,
  parseValues,
  planOfColumn,
  type Table,
  TABLE_KINDS,
  type TableOptions,
  TABLES_KINDS,
  type TablesOptions,
} from './options.js';
import { spanOf } from './span.js';

/** A column that was read before the table's end was known, and the grid that it was read for. */
export interface PartialColumn {
  field: string;
  values: Column;
  grid: Grid;
}

/** A piece has no more values than this, and is made from no more samples, unless a single row is. */
const [PIECE_VALUES, PIECE_SAMPLES] = [1 << 19, 1 << 24];
/** But each read has a fixed cost, so a piece of many fields has longer columns, as far as the second number allows. */
const [LEAST_COLUMN_BYTES, MOST_PIECE_BYTES] = [1 << 17, 48 << 20];

function rowsPerFrameFor(plans: FieldPlan[], { rowsPerFrame = 'fastest', framesPerRow }: TableOptions): number {
  if (framesPerRow !== undefined) return 1;
  if (typeof rowsPerFrame === 'number') return rowsPerFrame;
  const rates = plans.map(({ perFrame }) => perFrame).sort((one, other) => one - other);
  return rates[rowsPerFrame === 'slowest' ? 0 : rates.length - 1];
}

/** The grid that the options ask for, before any field has ended it. */
export function gridFor(session: Session, fields: readonly string[], options: TableOptions): Grid {
  checkFields(fields);
  const values = parseValues(fields, options);
  const plans = fields.map((field) => planOfColumn(session, field, options));
  checkRate(options);
  const { framesPerRow = 1 } = options;
  const rowsPerFrame = rowsPerFrameFor(plans, options);
  const { firstFrame, frames } = spanOf(session, options);
  return { firstFrame, rowsPerFrame, framesPerRow, ...values, end: { sample: firstFrame + frames, rate: 1 } };
}

export function endedBy(session: Session, fields: readonly string[], grid: Grid): Grid {
  session.retryQueued();
  const plans = fields.map((field) => session.plans.of(field));
  return plans.reduce((sofar, plan) => {
    const [rate, limit] = [plan.perFrame, sampleFrom(grid.end, plan.perFrame)];
    return endingBy(sofar, { sample: session.endUpTo(plan, limit), rate });
  }, grid);
}

function requireRoom(session: Session, fields: readonly string[], grid: Grid): Grid {
  const sizes = fields.map((field) => gd.GD_SIZE(columnType(session.plans.of(field), grid)));
  const perRow = sizes.reduce((sum, size) => sum + size);
  const fits = (tried: Grid): boolean =>
    fitsInMemory(rowCount(tried) * Math.max(...new Set(sizes)), rowCount(tried) * perRow);
  if (fits(grid)) return grid;
  const shortest = endedBy(session, fields, grid);
  if (fits(shortest)) return shortest;
  const size = `${rowCount(shortest)} rows (${((rowCount(shortest) * perRow) / 2 ** 30).toFixed(1)} GiB)`;
  throw new RangeError(
    `A table of ${size} does not fit in memory at once; take it in pieces with tables(), or thin it with framesPerRow`,
  );
}

/**
 * The columns of `wanted`, each up to the end of the shortest field so far. A compressed field is read
 * just after it is measured, while its blocks are in the cache.
 */
export function readColumns(
  session: Session,
  wanted: readonly string[],
  fields: readonly string[],
  start: Grid,
): PartialColumn[] {
  let grid = start;
  return wanted.map((field, at) => {
    grid = endedBy(session, [field], grid);
    if (at === 0) grid = requireRoom(session, fields, grid);
    const values = column(session, field, grid);
    // An open decoder can take tens of megabytes.
    for (const file of session.plans.of(field).files) if (file.encoding.isCompressed) session.files.close(file);
    return { field, values, grid };
  });
}

export const shortestOf = (partials: readonly PartialColumn[]): Grid =>
  partials.reduce((grid, partial) => endingBy(grid, partial.grid.end), partials[0].grid);

/** The grid of the last row alone, if a partial column has aggregated samples from beyond the table's end into it. */
export function lastRowToRedo(partial: PartialColumn, grid: Grid): Grid | undefined {
  const rows = rowCount(grid);
  const resample = Array.isArray(partial.values) ? 'hold' : resamplingOf(grid, partial.field);
  if (rows === 0 || !isAggregating(resample) || !isBefore(grid.end, partial.grid.end)) return undefined;
  return { ...grid, firstFrame: grid.firstFrame + Math.floor((rows - 1) / grid.rowsPerFrame) * grid.framesPerRow };
}

/** JavaScript lists keys such as "7" before all others. The proxy keeps the columns in the caller's order even so. */
function inOrder(fields: readonly string[], columns: Record<string, Column>): Record<string, Column> {
  if (Object.keys(columns).every((name, at) => name === fields[at])) return columns;
  const ownKeys = (): (string | symbol)[] => [
    ...new Set([...fields.filter((field) => Object.hasOwn(columns, field)), ...Reflect.ownKeys(columns)]),
  ];
  return new Proxy(columns, { ownKeys });
}

/** A table with any kind of column. */
export type AnyTable = Table<string, Column>;

/** A table as it goes between threads: its columns, all of one length, and the frame of its first row. */
export type Columns = [columns: Column[], firstFrame: number];

export function tableOf(fields: readonly string[], [columns, firstFrame]: Columns): AnyTable {
  const named = Object.fromEntries(fields.map((field, at) => [field, columns[at]]));
  return { columns: inOrder(fields, named), rows: columns[0].length, firstFrame };
}

function trimmed(columns: readonly Column[], grid: Grid): Columns {
  const rows = rowCount(grid);
  const cut = (values: Column): Column => (Array.isArray(values) ? values.slice(0, rows) : values.subarray(0, rows));
  return [columns.map((values) => (values.length === rows ? values : cut(values))), grid.firstFrame];
}

export const assemble = (fields: readonly string[], columns: readonly Column[], grid: Grid): AnyTable =>
  tableOf(fields, trimmed(columns, grid));

export function withLastRows(values: Column, last: Column, grid: Grid): Column {
  (values as Float64Array).set(last as Float64Array, rowCount(grid) - last.length);
  return values;
}

export function wholeColumns(session: Session, fields: readonly string[], options: TableOptions): Columns {
  checkOptions(options, TABLE_KINDS);
  if (options.at !== undefined) return columnsAt(session, fields, options);
  const partials = readColumns(session, fields, fields, gridFor(session, fields, options));
  const grid = shortestOf(partials);
  const columns = partials.map((partial, at) => {
    const last = lastRowToRedo(partial, grid);
    return last ? withLastRows(partial.values, column(session, fields[at], last), grid) : partial.values;
  });
  return trimmed(columns, grid);
}

export const table = (session: Session, fields: readonly string[], options: TableOptions): AnyTable =>
  tableOf(fields, wholeColumns(session, fields, options));

/** It is less than 1 only if the options let frames be split. */
export function framesPerPiece(
  session: Session,
  fields: readonly string[],
  grid: Grid,
  options: TablesOptions,
): number {
  const { chunkRows, splitFrames } = options;
  if (chunkRows === 0) throw new RangeError('a piece must hold at least one row');
  const plans = fields.map((field) => session.plans.of(field));
  const perFrame = plans.reduce((sum, plan) => sum + plan.perFrame, 0);
  const rowBytes = plans.reduce((sum, plan) => sum + (gd.GD_SIZE(columnType(plan, grid)) || 8), 0);
  const longRows = Math.min(LEAST_COLUMN_BYTES * fields.length, MOST_PIECE_BYTES) / rowBytes;
  const rows = Math.max(Math.floor(chunkRows ?? Math.max(PIECE_VALUES / fields.length, longRows)), 1);
  if (splitFrames && rows < grid.rowsPerFrame) return rows / grid.rowsPerFrame;
  const frames = Math.floor((rows * grid.framesPerRow) / grid.rowsPerFrame);
  const mostSamples = Math.max(PIECE_SAMPLES, LEAST_COLUMN_BYTES * fields.length);
  return Math.max(chunkRows === undefined ? Math.min(frames, Math.floor(mostSamples / perFrame)) : frames, 1);
}

/** Measures the fields of a table that is to be read in pieces. Damage is left for the piece that meets it. */
export function beginPieces(session: Session, fields: readonly string[], grid: Grid): Grid {
  const plans = fields.map((field) => session.plans.of(field));
  session.readAhead(plans, grid.firstFrame, sampleFrom(grid.end, 1));
  session.retryQueued();
  return plans.reduce((sofar, plan) => {
    const { end, damage } = endOfLoop(session, plan, sampleFrom(grid.end, plan.perFrame));
    return endingBy(damage ? { ...sofar, mayMeetDamage: true } : sofar, { sample: end, rate: plan.perFrame });
  }, grid);
}

/** The rows of a piece that come before any damage. A row that would sum up samples on both sides of it is left out. */
export function soundPart(session: Session, fields: readonly string[], part: Grid): Grid {
  const { firstFrame, rowsPerFrame: rate, framesPerRow, firstRow = 0 } = part;
  const start = firstFrame * rate + firstRow;
  const firstRows = (rows: number): Grid => endingBy(part, { sample: start + rows * framesPerRow, rate });
  const soundRows = (most: number, field: string): number => {
    const plan = session.plans.of(field);
    return mostThatReads(
      most,
      (rows) => column(session, field, firstRows(rows)),
      (damage) => Math.floor(((placeOfDamage(session, plan, damage) * rate) / plan.perFrame - start) / framesPerRow),
    );
  };
  return firstRows(fields.reduce(soundRows, rowCount(part)));
}

export function endPieces(session: Session, fields: readonly string[]): void {
  session.files.dropCopies(fields.flatMap((field) => session.plans.of(field).files));
}

function tablesAt(
  present: () => Session,
  given: readonly string[],
  options: TablesOptions,
): Generator<AnyTable, void, undefined> {
  const pieces = piecesOfTimes(given, options);
  const fields = [...given];
  for (const field of fields) planOfColumn(present(), field, options);
  return (function* () {
    for (const piece of pieces) yield tableOf(fields, columnsAt(present(), fields, ...piece));
  })();
}

/** `present` gives the dirfile's session, which may be another by the next piece. */
export function tables(
  present: () => Session,
  given: readonly string[],
  options: TablesOptions,
): Generator<AnyTable, void, undefined> {
  checkOptions(options, TABLES_KINDS);
  if (options.at !== undefined) return tablesAt(present, given, options);
  const wanted = gridFor(present(), given, options);
  const fields = [...given];
  const frames = framesPerPiece(present(), fields, wanted, options);
  const grid = beginPieces(present(), fields, wanted);
  function pieceFor(part: Grid, isLast: boolean): AnyTable {
    const columns = fields.map((field) => column(present(), field, part));
    if (isLast) endPieces(present(), fields);
    return assemble(fields, columns, part);
  }
  return (function* () {
    for (const part of partsOf(grid, frames)) {
      let piece: AnyTable;
      try {
        piece = pieceFor(part, !isBefore(part.end, grid.end));
      } catch (error) {
        const sound = hasSoundStart(error) && soundPart(present(), fields, part);
        if (sound && rowCount(sound) > 0) yield pieceFor(sound, true);
        throw error;
      }
      yield piece;
    }
  })();
}
