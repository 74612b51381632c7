// The values in case files: JSON, with GetData's constants, doubles, 64-bit integers and samples.
import * as gd from '../c/constants.js';
import { isRecord, tagged, type Value } from './protocol.js';
import { formatElements, formatSamples, parseSamples, TYPE_NAMES, type TypeName } from './samples.js';

function constant(name: string): number {
  const value = (gd as Record<string, unknown>)[name.trim()];
  if (typeof value !== 'number') throw new SyntaxError(`there is no constant ${name.trim()}`);
  return value;
}

const REWRITES: [RegExp, (...groups: string[]) => Value][] = [
  [/(hex|text)"([0-9a-f]*)"/y, (_, tag, digits) => ({ [tag === 'hex' ? 'bytes' : tag]: digits })],
  [/"(?:[^"\\]|\\.)*"/y, (quoted) => JSON.parse(quoted) as string],
  [
    new RegExp(`(${TYPE_NAMES.join('|')})\\[([^\\]]*)\\]`, 'y'),
    (_, name, list) => ({ bytes: parseSamples(name as TypeName, list).toString('hex') }),
  ],
  [/GD_\w+(?: *\| *GD_\w+)*/y, (names) => names.split('|').reduce((all, name) => all | constant(name), 0)],
  [/(-?\d+)n/y, (_, digits) => ({ int: digits })],
  [
    /-?(?:nan|inf|\d+(?:\.\d+(?:e[-+]?\d+)?|e[-+]?\d+))|#[0-9a-f]{16}/y,
    (word) => ({ f64: parseSamples('FLOAT64', word).reverse().toString('hex') }),
  ],
  [/([a-z_]\w*)(?=:)/y, (key) => key],
];

/** Parses values separated by commas. */
export function parseValues(source: string): Value[] {
  let json = '';
  scan: for (let at = 0; at < source.length;) {
    for (const [pattern, rewrite] of REWRITES) {
      pattern.lastIndex = at;
      const match = pattern.exec(source);
      if (!match) continue;
      json += JSON.stringify(rewrite(...match));
      at += match[0].length;
      continue scan;
    }
    json += source[at++];
  }
  return JSON.parse(`[${json}]`) as Value[];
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
