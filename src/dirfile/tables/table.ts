// Several fields, row by row.
import * as gd from '../../c/index.js';
import { checkOptions, type OptionKinds, requireCount, requireString } from '../basics/arguments.js';
import { GetDataError } from '../basics/errors.js';
import type { Samples } from '../basics/names.js';
import { fitsInMemory } from '../basics/sample-arrays.js';
import type { FieldPlan } from '../session/plans.js';
import type { Session } from '../session/session.js';
import { column, columnType } from './column.js';
import { endingBy, type Grid, isBefore, partsOf, type Resampling, RESAMPLINGS, rowCount } from './grid.js';
import { SPAN_KINDS, spanOf, type SpanOptions } from './span.js';

/** The options of `table`. */
export interface TableOptions extends SpanOptions {
  /** The table's rate. Default: `'fastest'`, that of the fastest field. */
  rowsPerFrame?: 'fastest' | 'slowest' | number;
  /** Gives one row for so many frames, to thin the data. It cannot go with `rowsPerFrame`. */
  framesPerRow?: number;
  /** How each row gets its value. `'hold'`, the default, keeps each field's type; the others give doubles. */
  resample?: Resampling;
}

/** The options of `tables`. */
export interface TablesOptions extends TableOptions {
  /** About how many rows a piece has. Pieces are whole frames. Default: what takes a few megabytes. */
  chunkRows?: number;
}

/** Several fields as columns of one length. */
export interface Table<Field extends string = string, Column = Samples> {
  /** One array for each field, all `rows` long. */
  columns: Record<Field, Column>;
  /** The number of rows. */
  rows: number;
  /** The frame of the first row. */
  firstFrame: number;
}

/** The array that a column is, under these options. */
export type ColumnFor<Options> =
  Options extends Record<'resample', Exclude<Resampling, 'hold'>> ? Float64Array : Samples;

/** A column that was read before the table's end was known, and the grid that it was read for. */
export interface PartialColumn {
  values: Samples;
  grid: Grid;
}

export const TABLE_KINDS: OptionKinds<TableOptions> = {
  ...SPAN_KINDS,
  rowsPerFrame: 'any',
  framesPerRow: 'count',
  resample: 'any',
};
export const TABLES_KINDS: OptionKinds<TablesOptions> = { ...TABLE_KINDS, chunkRows: 'count' };
/** A piece has no more values than this, and is made from no more samples, unless a single row is. */
const [PIECE_VALUES, PIECE_SAMPLES] = [1 << 19, 1 << 24];

function planOfColumn(session: Session, field: string): FieldPlan {
  requireString(field, 'each field');
  const plan = session.plans.of(field);
  const badType = (problem: string): Error => new GetDataError(gd.GD_E_BAD_TYPE, `The field ${field} ${problem}`);
  if (plan.nativeType === gd.GD_STRING) throw badType('holds strings, which no table does: read it with readStrings()');
  if (plan.nativeType & gd.GD_COMPLEX) throw badType(`is complex: ask for its parts, ${field}.r and ${field}.i`);
  return plan;
}

function rowsPerFrameFor(plans: FieldPlan[], { rowsPerFrame, framesPerRow }: TableOptions): number {
  if (rowsPerFrame === 0 || framesPerRow === 0)
    throw new RangeError('rowsPerFrame and framesPerRow must be at least 1');
  if (framesPerRow !== undefined) {
    if (rowsPerFrame !== undefined) throw new TypeError('rowsPerFrame cannot go with framesPerRow');
    return 1;
  }
  const rates = plans.map(({ perFrame }) => perFrame).sort((one, other) => one - other);
  if (rowsPerFrame === undefined || rowsPerFrame === 'fastest') return rates[rates.length - 1];
  if (rowsPerFrame === 'slowest') return rates[0];
  requireCount(rowsPerFrame, "rowsPerFrame, if not 'fastest' or 'slowest',");
  return rowsPerFrame;
}

/** The grid that the options ask for, before any field has ended it. */
export function gridFor(session: Session, fields: readonly string[], options: TableOptions): Grid {
  if (!Array.isArray(fields) || fields.length === 0)
    throw new TypeError('the fields must be an array of at least one name');
  const plans = fields.map((field) => planOfColumn(session, field));
  if (new Set(fields).size < fields.length)
    throw new TypeError(`the field ${fields.find((field, at) => fields.indexOf(field) < at)} is given twice`);
  const { resample = 'hold', framesPerRow = 1 } = options;
  if (!RESAMPLINGS.includes(resample))
    throw new TypeError(`resample must be one of ${RESAMPLINGS.join(', ')}, not ${String(resample)}`);
  const rowsPerFrame = rowsPerFrameFor(plans, options);
  const { firstFrame, frames } = spanOf(session, options);
  return { firstFrame, rowsPerFrame, framesPerRow, resample, end: { sample: firstFrame + frames, rate: 1 } };
}

export function endedBy(session: Session, fields: readonly string[], grid: Grid): Grid {
  session.retryQueued();
  const plans = fields.map((field) => session.plans.of(field));
  return plans.reduce((sofar, plan) => endingBy(sofar, { sample: session.endOf(plan), rate: plan.perFrame }), grid);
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
    return { values, grid };
  });
}

export const shortestOf = (partials: readonly PartialColumn[]): Grid =>
  partials.reduce((grid, partial) => endingBy(grid, partial.grid.end), partials[0].grid);

/** The grid of the last row alone, if a partial column has aggregated samples from beyond the table's end into it. */
export function lastRowToRedo(partial: PartialColumn, grid: Grid): Grid | undefined {
  const rows = rowCount(grid);
  if (rows === 0 || grid.resample === 'hold' || grid.resample === 'linear' || !isBefore(grid.end, partial.grid.end))
    return undefined;
  return { ...grid, firstFrame: grid.firstFrame + Math.floor((rows - 1) / grid.rowsPerFrame) * grid.framesPerRow };
}

/** JavaScript lists keys such as "7" before all others. The proxy keeps the columns in the caller's order even so. */
function inOrder(fields: readonly string[], columns: Record<string, Samples>): Record<string, Samples> {
  if (Object.keys(columns).every((name, at) => name === fields[at])) return columns;
  const ownKeys = (): (string | symbol)[] => [
    ...new Set([...fields.filter((field) => Object.hasOwn(columns, field)), ...Reflect.ownKeys(columns)]),
  ];
  return new Proxy(columns, { ownKeys });
}

export function assemble(fields: readonly string[], columns: readonly Samples[], grid: Grid): Table {
  const rows = rowCount(grid);
  const trimmed = columns.map((values) => (values.length === rows ? values : values.subarray(0, rows)));
  return {
    columns: inOrder(fields, Object.fromEntries(fields.map((field, at) => [field, trimmed[at]]))),
    rows,
    firstFrame: grid.firstFrame,
  };
}

export function withLastRows(values: Samples, last: Samples, grid: Grid): Samples {
  (values as Float64Array).set(last as Float64Array, rowCount(grid) - last.length);
  return values;
}

export function wholeColumns(session: Session, fields: readonly string[], options: TableOptions): [Samples[], Grid] {
  checkOptions(options, TABLE_KINDS);
  const partials = readColumns(session, fields, fields, gridFor(session, fields, options));
  const grid = shortestOf(partials);
  const columns = partials.map((partial, at) => {
    const last = lastRowToRedo(partial, grid);
    return last ? withLastRows(partial.values, column(session, fields[at], last), grid) : partial.values;
  });
  return [columns, grid];
}

export const table = (session: Session, fields: readonly string[], options: TableOptions): Table =>
  assemble(fields, ...wholeColumns(session, fields, options));

export function framesPerPiece(session: Session, fields: readonly string[], grid: Grid, chunkRows?: number): number {
  if (chunkRows === 0) throw new RangeError('a piece must hold at least one row');
  const framesOf = (rows: number): number => Math.floor((rows * grid.framesPerRow) / grid.rowsPerFrame);
  const perFrame = fields.reduce((sum, field) => sum + session.plans.of(field).perFrame, 0);
  const usual = Math.min(framesOf(PIECE_VALUES / fields.length), Math.floor(PIECE_SAMPLES / perFrame));
  return Math.max(chunkRows === undefined ? usual : framesOf(chunkRows), 1);
}

/** `present` gives the dirfile's session, which may be another by the next piece. */
export function tables(
  present: () => Session,
  given: readonly string[],
  options: TablesOptions,
): Generator<Table, void, undefined> {
  checkOptions(options, TABLES_KINDS);
  const grid = endedBy(present(), given, gridFor(present(), given, options));
  const fields = [...given];
  const frames = framesPerPiece(present(), fields, grid, options.chunkRows);
  return (function* () {
    for (const part of partsOf(grid, frames)) {
      const columns = fields.map((field) => column(present(), field, part));
      yield assemble(fields, columns, part);
    }
  })();
}
