// CARRAYs as the columns of a table, with a row for each element.
import type { FieldDescription, Samples, TablesOptions } from '../dirfile/index.js';
import { type AnyTable, tableOf } from '../dirfile/tables/table.js';
import type { Input } from './input.js';
import type { GivenRows } from './ranges.js';

export const isByIndex = (columns: readonly FieldDescription[]): boolean =>
  columns.some(({ type }) => type === 'CARRAY');

/** The input to read these columns from. If they are CARRAYs, its frames are their elements, and INDEX counts those. */
export function inputFor(input: Input, columns: readonly FieldDescription[], rows: GivenRows): Input {
  const array = columns.find(({ type }) => type === 'CARRAY');
  if (!array) return input;
  const { dirfile, span } = input;
  const vector = columns.find(({ type }) => type !== 'CARRAY' && type !== 'INDEX');
  if (vector)
    throw new Error(`${array.name} is a CARRAY and ${vector.name} is a vector field, so they have no rows in common`);
  if (!dirfile || span.clock || (rows.rowsPerFrame ?? rows.framesPerRow ?? rows.resamplings[0]) !== undefined)
    throw new Error(
      `${array.name} is a CARRAY, which has no times or rate. --first-frame and --frames choose its elements`,
    );
  const longest = columns.reduce(
    (most, { type, length = 0 }) => (type === 'CARRAY' ? Math.max(most, length) : most),
    0,
  );

  const table = async (
    fields: readonly string[],
    { firstFrame = 0, frames = 0, type }: TablesOptions,
  ): Promise<AnyTable> => {
    const columnOf = async (field: string): Promise<Samples> =>
      field === 'INDEX'
        ? Uint32Array.from({ length: frames }, (_, row) => firstFrame + row)
        : dirfile.array(field, { start: firstFrame, length: frames, type });
    return tableOf(fields, [await Promise.all(fields.map(columnOf)), firstFrame]);
  };
  return {
    ...input,
    describe: async (name) => (name === 'INDEX' ? { name, type: 'INDEX', length: longest } : input.describe(name)),
    emptyTable: (fields, { type }) => table(fields, { type }),
    async *tables(fields, options) {
      if (options.frames) yield await table(fields, options);
    },
  };
}
