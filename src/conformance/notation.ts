// The values in case files: JSON, with GetData's constants, doubles, 64-bit integers and samples.
import * as gd from '../c/constants.js';
import { isRecord, tagged, type Value } from './protocol.js';
import { formatElements, formatSamples, parseSamples, TYPE_NAMES, type TypeName } from './samples.js';

function constant(name: string): number {
  const value = (gd as Record<string, unknown>)[name.trim()];
  if (typeof value !== 'number') throw new SyntaxError(`there is no constant ${name.trim()}`);
  return value;
}

const TOKENS = new RegExp(
  [
    /(hex|text)"([0-9a-f]*)"/,
    /("(?:[^"\\]|\\.)*")/,
    new RegExp(`(${TYPE_NAMES.join('|')})\\[([^\\]]*)\\]`),
    /(GD_\w+(?: *\| *GD_\w+)*)/,
    /(-?\d+)n/,
    /(-?(?:nan|inf|\d+(?:\.\d+(?:e[-+]?\d+)?|e[-+]?\d+))|#[0-9a-f]{16})/,
    /([a-z_]\w*)(?=:)/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'g',
);

function toJson(_: string, ...[tag, digits, quoted, type, list, names, integer, double, key]: string[]): string {
  if (tag) return `{"${tag === 'hex' ? 'bytes' : tag}":"${digits}"}`;
  if (type) return `{"bytes":"${parseSamples(type as TypeName, list).toString('hex')}"}`;
  if (names) return String(names.split('|').reduce((all, name) => all | constant(name), 0));
  if (integer) return `{"int":"${integer}"}`;
  if (double) return `{"f64":"${parseSamples('FLOAT64', double).reverse().toString('hex')}"}`;
  return quoted ?? `"${key}"`;
}

/** Parses values separated by commas. */
export function parseValues(source: string): Value[] {
  return JSON.parse(`[${source.replace(TOKENS, toJson)}]`) as Value[];
}

/** `type` says how to show samples. */
export function formatValue(value: Value | undefined, type?: unknown): string {
  if (Array.isArray(value)) return `[${value.map((item) => formatValue(item, type)).join(', ')}]`;
  if (!isRecord(value)) return String(JSON.stringify(value));

  const [double, integer, bytes, text] = (['f64', 'int', 'bytes', 'text'] as const).map((tag) => tagged(value, tag));
  if (double?.length === 16)
    return formatElements(Buffer.from(double, 'hex').reverse(), gd.GD_FLOAT64)
      .join()
      .replace(/^-?\d+$/, '$&.0');
  if (integer !== undefined) return `${integer}n`;
  if (bytes !== undefined) return formatSamples(Buffer.from(bytes, 'hex'), type);
  if (text !== undefined) return `text"${text}"`;
  return `{${Object.entries(value)
    .map(([key, member]) => `${key}: ${formatValue(member, type)}`)
    .join(', ')}}`;
}
