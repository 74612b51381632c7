// Reads a table from each dirfile of a set in turn, with the same columns whatever each one has.
import * as gd from '../../c/constants.js';
import { ARRAY_TYPES } from '../../c/types.js';
import { SAMPLE_TYPES } from '../../dirfile/basics/names.js';
import type { AnySamples } from '../../dirfile/handle/transfer.js';
import {
  type ColumnType,
  type FieldDescription,
  GetDataError,
  type Resampling,
  type TablesOptions,
} from '../../dirfile/index.js';
import type { Column } from '../../dirfile/tables/column.js';
import { isAggregating, resamplingOf } from '../../dirfile/tables/grid.js';
import { type AnyTable, tableOf } from '../../dirfile/tables/table.js';
import type { Abortable, Dirfile } from '../../promises/index.js';
import { covers, describeSound, isPresent, type SetField } from './fields.js';
import type { Part } from './parts.js';

export interface ColumnPlan {
  name: string;
  type: ColumnType | 'string';
  resample: Resampling;
}

export interface TablePlan {
  columns: ColumnPlan[];
  rowsPerFrame: number;
  framesPerRow: number;
}

const PIECE_VALUES = 1 << 22;

function columnFor({ name, dataType, isComplete, problem }: SetField, options: TablesOptions): ColumnPlan {
  const badType = (reason: string): Error => new GetDataError(gd.GD_E_BAD_TYPE, `The field ${name} ${reason}`);
  if (problem !== undefined || dataType === undefined) throw new GetDataError(gd.GD_E_BAD_CODE, `${problem}`);
  if (dataType === 'complex64' || dataType === 'complex128')
    throw badType(`is complex: ask for its parts, ${name}.r and ${name}.i`);
  if (dataType === 'string' && !options.strings) throw badType('holds strings: pass strings: true');
  if (dataType === 'string') return { name, type: dataType, resample: 'hold' };
  if (!isComplete && options.type?.includes('int'))
    throw badType(`is NaN where a dirfile lacks it, which the type ${options.type} cannot hold`);
  const resample = resamplingOf({ resample: options.resample ?? 'hold' }, name);
  const keepsType = (resample === 'hold' || resample === 'or') && options.at === undefined;
  return { name, resample, type: options.type ?? (keepsType ? dataType : 'float64') };
}

function rateFor(fields: readonly SetField[], { rowsPerFrame, framesPerRow, at }: TablesOptions): number {
  if (framesPerRow !== undefined || at !== undefined) return 1;
  if (typeof rowsPerFrame === 'number') return rowsPerFrame;
  const changing = fields.find(({ rates }) => rates.length > 1);
  if (changing && rowsPerFrame === undefined) {
    const rates = changing.rates.map(({ samplesPerFrame, path }) => `${samplesPerFrame} in ${path}`).join(', but ');
    throw new GetDataError(
      gd.GD_E_DIMENSION,
      `The samples per frame of ${changing.name} are ${rates}. Choose the table's rate with rowsPerFrame or --rows-per-frame.`,
    );
  }
  const rates = new Set(fields.flatMap((field) => field.rates.map(({ samplesPerFrame }) => samplesPerFrame)));
  return rowsPerFrame === 'slowest' ? Math.min(...rates) : Math.max(...rates);
}

export function planFor(fields: readonly SetField[], options: TablesOptions): TablePlan {
  const columns = fields.map((field) => columnFor(field, options));
  return { columns, rowsPerFrame: rateFor(fields, options), framesPerRow: options.framesPerRow ?? 1 };
}

/** A column with no value in any row. */
export function blank({ type }: ColumnPlan, rows: number): Column {
  if (type === 'string') return new Array<string | null>(rows).fill(null);
  const values = new ARRAY_TYPES[SAMPLE_TYPES[type]](rows);
  return type.startsWith('float') ? (values as Float64Array<ArrayBuffer>).fill(NaN) : values;
}

const hasBigints = (values: Column): boolean => values instanceof BigInt64Array || values instanceof BigUint64Array;

/** Copies values into a column of the same or a wider type. */
export function put(column: Column, values: Column, firstRow: number, name: string): void {
  const [target, source] = [column, values] as AnySamples[];
  if (!Array.isArray(column) && hasBigints(column) === hasBigints(values)) return target.set(source, firstRow);
  const convert = (hasBigints(column) ? BigInt : Number) as (value: number) => number;
  for (let row = 0; row < source.length; row++)
    target[firstRow + row] = Array.isArray(column) ? source[row] : convert(source[row]);
  const rounded = hasBigints(values) ? source.find((value) => BigInt(Number(value)) !== (value as unknown)) : undefined;
  if (rounded === undefined) return;
  const problem = `The field ${name} needs a float column, to hold NaN or its values in other dirfiles, and that would round ${rounded}`;
  throw new GetDataError(gd.GD_E_BAD_TYPE, `${problem}. Allow it with type: 'float64' or --type float64.`);
}

function fitted(plan: ColumnPlan, values: Column | undefined, rows: number): Column {
  if (values?.length === rows && values.constructor === blank(plan, 0).constructor) return values;
  const column = blank(plan, rows);
  if (values) put(column, values, 0, plan.name);
  return column;
}

export const resamplingFor = (columns: readonly ColumnPlan[]): Record<string, Resampling> =>
  Object.fromEntries(columns.map(({ name, resample }) => [name, resample]));

/** The clock ends the rows. A field that would cut them short is read by itself, and NaN makes up the rest. */
export async function* readPart(
  dirfile: Dirfile,
  part: Part,
  clock: string,
  { columns, rowsPerFrame, framesPerRow }: TablePlan,
  { type, chunkRows, splitFrames, signal }: Abortable<TablesOptions>,
): AsyncGenerator<AnyTable, void, undefined> {
  const names = columns.map(({ name }) => name);
  const found = await describeSound(dirfile, names, part);
  const isWhole = found.map((field) => covers(field, part));
  const whole = columns.filter((_, at) => isWhole[at]);
  const rate = framesPerRow > 1 ? { framesPerRow } : { rowsPerFrame };
  const { firstFrame, frames } = part;
  const options = { ...rate, firstFrame, frames, type, splitFrames, strings: true as const, signal };

  /** How many rows come before the field's start. An integer column has zeros there. */
  function paddedRows({ firstSample = 0, samplesPerFrame = 1 }: FieldDescription, resample: Resampling): number {
    const rows = ((firstSample - firstFrame * samplesPerFrame) * rowsPerFrame) / (samplesPerFrame * framesPerRow);
    return isAggregating(resample) ? Math.floor(rows) : Math.ceil(rows);
  }

  // These are given the first piece's length, so that their pieces line up with the others.
  const alone: AsyncIterator<AnyTable, void>[] = [];
  let done = 0;
  async function readAlone(at: number, rows: number): Promise<Column> {
    const { name, resample } = columns[at];
    alone[at] ??= dirfile.tables([name], { ...options, resample, chunkRows: rows });
    const { value: piece } = await alone[at].next();
    const values = fitted(columns[at], piece?.columns[name], rows);
    const padded = Math.max(paddedRows(found[at], resample) - done, 0);
    return Array.isArray(values) ? values : (values as Float64Array<ArrayBuffer>).fill(NaN, 0, padded);
  }

  const together = whole.length > 0 ? whole.map(({ name }) => name) : [clock];
  // The dirfile would size its pieces for the whole fields only, which may be one of thousands.
  const ownRows =
    chunkRows ?? (whole.length < columns.length ? Math.ceil(PIECE_VALUES / Math.max(columns.length, 8)) : undefined);
  for await (const piece of dirfile.tables(together, {
    ...options,
    resample: resamplingFor(whole),
    chunkRows: ownRows,
  })) {
    const values = columns.map(async (column, at) => {
      if (isWhole[at]) return fitted(column, piece.columns[column.name], piece.rows);
      return isPresent(found[at]) ? readAlone(at, piece.rows) : blank(column, piece.rows);
    });
    yield tableOf(names, [await Promise.all(values), piece.firstFrame + part.member.shift]);
    done += piece.rows;
  }
}
