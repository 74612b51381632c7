import type { Samples, Table } from '../dirfile/index.js';
import { csvCell } from './text.js';

/** A float always has a point or an exponent, so that no reader takes its column for integers. */
function floatText(value: number): string {
  if (!Number.isInteger(value) || Math.abs(value) >= 1e21) return String(value);
  return Object.is(value, -0) ? '-0.0' : `${value}.0`;
}

const speller = (column: Samples): ((value: never) => string) =>
  column instanceof Float64Array || column instanceof Float32Array ? floatText : String;

export const csvHeader = (fields: readonly string[]): string => `${fields.map(csvCell).join(',')}\n`;

export function csvRows(fields: readonly string[], { columns, rows }: Table): string {
  const values = fields.map((field) => columns[field]);
  const spellers = values.map(speller);
  let text = '';
  for (let row = 0; row < rows; row++) {
    for (let at = 0; at < values.length; at++)
      text += spellers[at](values[at][row] as never) + (at + 1 < values.length ? ',' : '\n');
  }
  return text;
}
