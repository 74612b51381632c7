// Converts between the protocol's values and JavaScript's, for the adapters that come with this package.
import { bytesOf } from '../c/types.js';
import { toHostPath, utf8 } from '../runtime/charset.js';
import { fromDouble, isRecord, tagged, toDouble, type Value } from './protocol.js';

/** The entry members and the functions whose numbers are sent as doubles, and not as JSON integers. */
const DOUBLES = new Set([
  'm',
  'b',
  'a',
  'cm',
  'cb',
  'ca',
  'dividend',
  'cdividend',
  'r',
  'gd_framenum',
  'gd_framenum_subset',
]);

function mapValues<T, U>(record: Record<string, T>, map: (value: T, key: string) => U): Record<string, U> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value, key)]));
}

export function decode(value: Value): unknown {
  if (Array.isArray(value)) return value.map(decode);
  if (!isRecord(value)) return value;
  const [double, integer, bytes, text] = (['f64', 'int', 'bytes', 'text'] as const).map((tag) => tagged(value, tag));
  if (double !== undefined) return toDouble(double);
  if (integer !== undefined) return BigInt(integer);
  if (bytes !== undefined) return Buffer.from(bytes, 'hex');
  return text !== undefined ? utf8.decode(Buffer.from(text, 'hex')) : mapValues(value, decode);
}

export function encode(value: unknown, name: string): Value {
  if (typeof value === 'number') return DOUBLES.has(name) ? fromDouble(value) : value;
  if (typeof value === 'bigint') return { int: String(value) };
  if (typeof value === 'string')
    return typeof toHostPath(value) === 'string' ? value : { text: utf8.encode(value).toString('hex') };
  if (ArrayBuffer.isView(value)) return { bytes: Buffer.from(bytesOf(value)).toString('hex') };
  if (Array.isArray(value)) return value.map((item) => encode(item, name));
  if (value === undefined) return 0;
  return value === null ? null : mapValues(value as Record<string, unknown>, encode);
}
