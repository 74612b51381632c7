// Samples as they are written in cases and reports: FLOAT32[1.5, -nan, #7fc00001].
import * as gd from '../c/constants.js';
import { ARRAY_TYPES, isNumericType, type NumericType } from '../c/types.js';

export const TYPE_NAMES = [
  'UINT8',
  'INT8',
  'UINT16',
  'INT16',
  'UINT32',
  'INT32',
  'UINT64',
  'INT64',
  'FLOAT32',
  'FLOAT64',
  'COMPLEX64',
  'COMPLEX128',
] as const;

export type TypeName = (typeof TYPE_NAMES)[number];

export const typeNameOf = (type: unknown): TypeName | undefined => TYPE_NAMES.find((name) => gd[`GD_${name}`] === type);

const NANS: Record<number, Record<string, string>> = {
  4: { nan: '7fc00000', '-nan': 'ffc00000' },
  8: { nan: '7ff8000000000000', '-nan': 'fff8000000000000' },
};

const isFloat = (type: number): boolean => (type & (gd.GD_IEEE754 | gd.GD_COMPLEX)) !== 0;

function formatElement(bytes: Buffer, type: NumericType): string {
  const [value] = new ARRAY_TYPES[type](Uint8Array.from(bytes).buffer);
  if (typeof value === 'bigint' || !isFloat(type)) return String(value);
  if (Number.isNaN(value)) {
    const bits = Buffer.from(bytes).reverse().toString('hex');
    return Object.entries(NANS[bytes.length]).find(([, known]) => known === bits)?.[0] ?? `#${bits}`;
  }
  if (Object.is(value, -0)) return '-0.0';
  if (!Number.isFinite(value)) return value < 0 ? '-inf' : 'inf';
  if (bytes.length === Float64Array.BYTES_PER_ELEMENT) return String(value);
  let digits = 1;
  while (Math.fround(Number(value.toPrecision(digits))) !== value) digits++;
  return String(Number(value.toPrecision(digits)));
}

/** Parses the text between the brackets of `INT16[1, 2]` into little-endian bytes. */
export function parseSamples(name: TypeName, list: string): Buffer {
  const words = list.split(/[\s,]+/).filter(Boolean);
  const elements = new ARRAY_TYPES[gd[`GD_${name}`]](words.length);
  const size = elements.BYTES_PER_ELEMENT;
  const bytes = Buffer.from(elements.buffer);
  words.forEach((word, at) => {
    const bits = word.startsWith('#') ? word.slice(1) : NANS[size]?.[word];
    const value = Number(word.replace('inf', 'Infinity'));
    if (bits) bytes.set(Buffer.from(bits, 'hex').reverse(), at * size);
    else if (Number.isNaN(value)) throw new SyntaxError(`"${word}" is not a number`);
    else elements[at] = typeof elements[at] === 'bigint' ? BigInt(word) : value;
  });
  return bytes;
}

/** The elements of `bytes`: two for each complex sample. */
export function formatElements(bytes: Buffer, type: NumericType): string[] {
  const size = ARRAY_TYPES[type].BYTES_PER_ELEMENT;
  return Array.from({ length: bytes.length / size }, (_, at) =>
    formatElement(bytes.subarray(at * size, (at + 1) * size), type),
  );
}

export function formatSamples(bytes: Buffer, type: unknown): string {
  if (typeof type !== 'number' || !isNumericType(type) || bytes.length % gd.GD_SIZE(type))
    return `hex"${bytes.toString('hex')}"`;
  return `${typeNameOf(type)}[${formatElements(bytes, type).join(', ')}]`;
}

/** Describes the first sample at which two arrays differ. `firstSample` is the number of their first sample. */
export function firstDifference(expected: Buffer, actual: Buffer, type: unknown, firstSample = 0): string | undefined {
  if (expected.equals(actual)) return undefined;
  const known = typeof type === 'number' && isNumericType(type) ? type : gd.GD_UINT8;
  const size = gd.GD_SIZE(known);
  let byte = 0;
  while (expected[byte] === actual[byte]) byte++;
  const sample = Math.floor(byte / size);
  const show = (bytes: Buffer): string => {
    const one = bytes.subarray(sample * size, (sample + 1) * size);
    return one.length < size ? 'no sample' : `${formatElements(one, known).join(';')} (bytes ${one.toString('hex')})`;
  };
  return `sample ${firstSample + sample}: expected ${show(expected)}, got ${show(actual)}`;
}
