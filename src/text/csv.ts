import type { Column } from '../dirfile/tables/column.js';
import type { AnyTable } from '../dirfile/tables/table.js';
import { csvCell } from './escaping.js';

/** Text takes many times the memory of the numbers that it spells, so it is handed on in slices of about this length. */
const SLICE_LENGTH = 1 << 16;

type Speller = (value: never) => string;

/** A float always has a point or an exponent, so that no reader takes its column for integers. */
function floatText(value: number): string {
  if (!Number.isInteger(value) || Math.abs(value) >= 1e21) return String(value);
  return Object.is(value, -0) ? '-0.0' : `${value}.0`;
}

/** `missing` is the cell for no value. */
function spellerOf(column: Column, missing: string, nanAsNull: boolean): Speller {
  if (Array.isArray(column)) return (text: string | null) => (text === null ? missing : csvCell(text) || '""');
  if (!(column instanceof Float64Array || column instanceof Float32Array)) return String;
  return nanAsNull ? (value: number) => (Number.isNaN(value) ? missing : floatText(value)) : floatText;
}

export const csvHeader = (fields: readonly string[]): string => `${fields.map(csvCell).join(',')}\n`;

export function* csvRows(fields: readonly string[], { columns, rows }: AnyTable, nanAsNull = false): Generator<string> {
  const values = fields.map((field) => columns[field]);
  // Most readers skip an empty line, which would lose the row.
  const missing = fields.length === 1 ? '""' : '';
  const spellers = values.map((column) => spellerOf(column, missing, nanAsNull));
  let text = '';
  for (let row = 0; row < rows; row++) {
    for (let at = 0; at < values.length; at++)
      text += spellers[at](values[at][row] as never) + (at + 1 < values.length ? ',' : '\n');
    if (text.length < SLICE_LENGTH && row + 1 < rows) continue;
    yield text;
    text = '';
  }
}
