// A number as text.
import type { FieldDescription } from '../dirfile/index.js';

/** The fewest digits that read back as the same value of the field's type. */
export function numberText(value: number | bigint, dataType: FieldDescription['dataType']): string {
  if (typeof value === 'bigint' || (dataType !== 'float32' && dataType !== 'complex64')) return String(value);
  const shortened = [6, 7, 8, 9].map((digits) => Number(value.toPrecision(digits)));
  return String(shortened.find((short) => Math.fround(short) === value) ?? value);
}
