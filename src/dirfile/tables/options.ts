// What a caller may ask of a table.
import * as gd from '../../c/index.js';
import { describe } from '../../c/marshal/parameters.js';
import { type OptionKinds, requireCount, requireString } from '../basics/arguments.js';
import { GetDataError } from '../basics/errors.js';
import { SAMPLE_TYPES, type SampleArrays, type Samples, type SampleType, valueOf } from '../basics/names.js';
import type { FrameRange } from '../samples/finding.js';
import type { FieldPlan } from '../session/plans.js';
import type { Session } from '../session/session.js';
import { type Grid, type Resampling, resamplingOf, RESAMPLINGS } from './grid.js';
import { SPAN_KINDS, type SpanOptions } from './span.js';

/** The types that a column may have: all but the complex ones. */
export type ColumnType = Exclude<SampleType, `complex${string}`>;

/** The times at which a table's rows lie. `firstFrame` and `lastFrame` narrow the search, as to one side of a reset. */
export interface At extends FrameRange {
  /** This dirfile's clock. */
  field: string;
  /** Values of that clock, or dates, such as the samples of another instrument's clock. */
  times: ArrayLike<number | bigint | Date>;
}

/** The options of `table`. */
export interface TableOptions extends SpanOptions {
  /** The table's rate. Default: `'fastest'`, that of the fastest field. */
  rowsPerFrame?: 'fastest' | 'slowest' | number;
  /** Gives one row for so many frames, to thin the data. It cannot go with `rowsPerFrame`. */
  framesPerRow?: number;
  /**
   * How each row gets its value: one way for all fields, or one for each that is listed. `'hold'`, the default, and
   * `'or'` keep the field's type; the others give doubles.
   */
  resample?: Resampling | Readonly<Record<string, Resampling | undefined>>;
  /** The type to convert every column of numbers to. */
  type?: ColumnType;
  /** Puts a row at each of these times, instead of at a fixed rate. It cannot go with a range or a rate. */
  at?: At;
  /** Allows SINDIR fields, whose columns are arrays of strings. It cannot go with `at`. */
  strings?: boolean;
}

/** The options of `tables`. */
export interface TablesOptions extends TableOptions {
  /** About how many rows a piece has. Default: what takes a few megabytes, or up to 48 for many fields. */
  chunkRows?: number;
  /** Lets a frame that has more rows than a piece come in several. Otherwise pieces are whole frames. */
  splitFrames?: boolean;
}

/** Several fields as columns of one length. */
export interface Table<Field extends string = string, Column = Samples> {
  /** One array for each field, all `rows` long. */
  columns: Record<Field, Column>;
  /** The number of rows. */
  rows: number;
  /** The frame of the first row. With `at`, that of the first row whose time the clock shows, or 0. */
  firstFrame: number;
}

/** The array that a column is, under these options. */
export type ColumnFor<Options> =
  Options extends Record<'strings', true> ? NumbersFor<Options> | (string | null)[] : NumbersFor<Options>;

/** The array that a column of numbers is, under these options. */
type NumbersFor<Options> =
  Options extends Record<'type', infer Type extends ColumnType>
    ? SampleArrays[Type]
    : Options extends Record<'at', At> | Record<'resample', Exclude<Resampling, 'hold' | 'or'>>
      ? Float64Array
      : Samples;

export const TABLE_KINDS: OptionKinds<TableOptions> = {
  ...SPAN_KINDS,
  rowsPerFrame: 'any',
  framesPerRow: 'count',
  resample: 'any',
  type: 'any',
  at: 'any',
  strings: 'boolean',
};
export const TABLES_KINDS: OptionKinds<TablesOptions> = { ...TABLE_KINDS, chunkRows: 'count', splitFrames: 'boolean' };

export const COLUMN_TYPES = Object.fromEntries(
  Object.entries(SAMPLE_TYPES).filter(([, type]) => !(type & gd.GD_COMPLEX)),
);

export function checkFields(fields: readonly string[]): void {
  if (!Array.isArray(fields) || fields.length === 0)
    throw new TypeError('the fields must be an array of at least one name');
  for (const field of fields) requireString(field, 'each field');
  if (new Set(fields).size < fields.length)
    throw new TypeError(`the field ${fields.find((field, at) => fields.indexOf(field) < at)} is given twice`);
}

export function checkRate({ rowsPerFrame, framesPerRow }: TableOptions): void {
  if (rowsPerFrame === 0 || framesPerRow === 0)
    throw new RangeError('rowsPerFrame and framesPerRow must be at least 1');
  if (rowsPerFrame === undefined) return;
  if (framesPerRow !== undefined) throw new TypeError('rowsPerFrame cannot go with framesPerRow');
  if (rowsPerFrame !== 'fastest' && rowsPerFrame !== 'slowest')
    requireCount(rowsPerFrame, "rowsPerFrame, if not 'fastest' or 'slowest',");
}

/** The options that decide the columns' values and types, checked. */
export function parseValues(fields: readonly string[], options: TableOptions): Pick<Grid, 'resample' | 'type'> {
  const { resample = 'hold', type } = options;
  const isByField = typeof resample === 'object' && resample !== null;
  if (isByField && Object.prototype.toString.call(resample) !== '[object Object]')
    throw new TypeError(`resample must be a string or a plain object, not ${describe(resample)}`);
  for (const how of isByField ? Object.values(resample) : [resample]) {
    if (how !== undefined && !RESAMPLINGS.includes(how))
      throw new TypeError(`resample must be one of ${RESAMPLINGS.join(', ')}, not ${String(how)}`);
  }
  const known = new Set(fields);
  const stranger = isByField ? Object.keys(resample).find((field) => !known.has(field)) : undefined;
  if (stranger !== undefined) throw new TypeError(`resample names ${stranger}, which is not one of the table's fields`);
  return {
    resample: isByField ? { ...resample } : resample,
    type: type === undefined ? undefined : valueOf(COLUMN_TYPES, type, 'type'),
  };
}

/** Throws unless the field can be a column. */
export function planOfColumn(session: Session, field: string, { strings, resample = 'hold' }: TableOptions): FieldPlan {
  const plan = session.plans.of(field);
  const badType = (problem: string): Error => new GetDataError(gd.GD_E_BAD_TYPE, `The field ${field} ${problem}`);
  if (plan.nativeType === gd.GD_STRING) {
    if (strings) return plan;
    throw badType('holds strings: pass strings: true, or read it with readStrings()');
  }
  if (plan.nativeType & gd.GD_COMPLEX) throw badType(`is complex: ask for its parts, ${field}.r and ${field}.i`);
  if (plan.nativeType & gd.GD_IEEE754 && resamplingOf({ resample }, field) === 'or')
    throw badType("holds floats, which have no bits to combine: choose 'or' for the integer fields only");
  return plan;
}
