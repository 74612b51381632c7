// The option prettyPrint.
import { FIELD_TYPES } from '../basics/names.js';
import { EditedFormat } from './edited-format.js';

const WIDEST_NAME = 80;
const TYPE_WIDTH = 'MULTIPLY'.length;
const FIELD_LINE = new RegExp(
  String.raw`^[ \t]*([^\s/#"\\][^\s#"\\]*)[ \t]+(${Object.keys(FIELD_TYPES).join('|')})[ \t]+(.*)$`,
);

/** Lines up the types and parameters of a fragment's fields. One long name does not widen the column for all. */
export function alignColumns(format: EditedFormat, fragment: number): void {
  const text = format.textOf(fragment);
  const fields = Array.from({ length: text.lineCount }, (_, at) => ({
    number: at + 1,
    match: FIELD_LINE.exec(text.line(at + 1)),
  })).flatMap(({ number, match }) => (match ? [{ number, name: match[1], type: match[2], rest: match[3] }] : []));
  const lengths = fields.map(({ name }) => name.length);
  const mean = lengths.reduce((sum, length) => sum + length, 0) / lengths.length;
  const width = Math.min(
    lengths.reduce((a, b) => Math.max(a, b), 0),
    Math.floor(2 * mean),
    WIDEST_NAME,
  );
  for (const { number, name, type, rest } of fields) {
    format.put(fragment, number, [`${name.padEnd(width)} ${type.padEnd(TYPE_WIDTH)} ${rest}`]);
  }
}
