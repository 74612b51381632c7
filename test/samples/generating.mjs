// Nested fields of every type, as files for GetData and as a description for the model.
import { TYPES } from './standard.mjs';

const ARRAYS = [
  Uint8Array,
  Int8Array,
  Uint16Array,
  Int16Array,
  Uint32Array,
  Int32Array,
  BigUint64Array,
  BigInt64Array,
  Float32Array,
  Float64Array,
  Float32Array,
  Float64Array,
];
export const arrayTypeOf = (type) => ARRAYS[TYPES.indexOf(type)];

/** The model's values for a typed array. */
export function valuesIn(samples, type) {
  if (type.startsWith('complex'))
    return Array.from({ length: samples.length / 2 }, (_, at) => [samples[2 * at], samples[2 * at + 1]]);
  return Array.from(samples, type.startsWith('float') ? Number : BigInt);
}

const written = (value) => (Array.isArray(value) ? value.join(';') : value);
const TABLES = [
  [
    [-4, 1],
    [0, -3],
    [4, 9],
    [8, 8],
  ],
  [
    [8, 0],
    [4, 2],
    [0, -6],
  ],
  [
    [-8, 0],
    [2, 5],
    [2, -1],
    [4, 3],
    [4, 7],
    [6, 1],
  ],
];

/** Numbers are small multiples of a quarter, so that sums and products are exact in whatever order. */
export function generateFields(random, frames) {
  const { between, pick, chance } = random;
  const [fields, files, lines] = [{}, {}, []];
  const quarter = () => between(-12, 12) / 4;
  const scalar = () => (chance(0.08) ? [quarter(), 0.5] : quarter());
  /** Fields whose values are rounded. Whatever turns on the last bit must not be made from them. */
  const inexact = new Set();

  for (let at = between(2, 4); at > 0; at--) {
    const [name, type, rate, frameOffset] = [
      `raw${at}`,
      pick(TYPES),
      pick([1, 1, 2, 3, 4, 5, 7, 12]),
      pick([0, 0, 0, 1, 3]),
    ];
    const length = Math.max(rate * frames + between(-2 * rate, rate), 0) * (type.startsWith('complex') ? 2 : 1);
    const number = () => (/^(float|complex)/.test(type) ? quarter() : between(type[0] === 'u' ? 0 : -3, 6));
    const samples = arrayTypeOf(type).from({ length }, () => (type.endsWith('int64') ? BigInt(number()) : number()));
    fields[name] = { kind: 'RAW', rate, frameOffset, values: valuesIn(samples, type) };
    files[name] = samples;
    files[`${name}_format`] =
      `/ENCODING none\n/FRAMEOFFSET ${frameOffset}\n${name} RAW ${type.toUpperCase()} ${rate}\n`;
    lines.push(`/INCLUDE ${name}_format`);
  }

  for (let at = 0, count = between(2, 5); at < count; at++) {
    const name = `f${at}`;
    const any = (allowInexact = true) => {
      const names = Object.keys(fields).filter((other) => allowInexact || !inexact.has(other));
      const input = chance(0.05) ? 'INDEX' : pick(chance(0.5) ? names.slice(-2) : names);
      return input + (chance(0.15) ? pick(allowInexact ? ['.r', '.i', '.m', '.a'] : ['.r', '.i']) : '');
    };
    const exact = () => any(false);
    const field = pick([
      () => {
        const terms = Array.from({ length: between(1, 3) }, () => [scalar(), quarter()]);
        return { kind: 'LINCOM', inputs: terms.map(() => any()), terms };
      },
      () => ({ kind: 'MULTIPLY', inputs: [any(), any()] }),
      () => ({ kind: 'DIVIDE', inputs: [any(), exact()] }),
      () => ({ kind: 'RECIP', inputs: [exact()], dividend: scalar() }),
      () => ({ kind: 'POLYNOM', inputs: [exact()], coefficients: Array.from({ length: between(2, 6) }, scalar) }),
      () => ({ kind: 'LINTERP', inputs: [exact()], table: pick(TABLES) }),
      () => ({ kind: pick(['BIT', 'SBIT']), inputs: [exact()], firstBit: pick([0, 1, 33]), bits: between(1, 5) }),
      () => ({ kind: 'PHASE', inputs: [any()], shift: between(-9, 9) }),
      () => ({ kind: 'PHASE', inputs: [any()], shift: between(-2, 2) }),
      () => ({ kind: 'INDIR', inputs: [exact()], array: [quarter(), 2, -1.5, 7] }),
      () => ({
        kind: 'WINDOW',
        inputs: [any(), exact()],
        operator: pick(['EQ', 'NE', 'GE', 'GT', 'LE', 'LT', 'SET', 'CLR']),
        threshold: between(0, 3),
      }),
      () => ({ kind: 'MPLEX', inputs: [any(), exact()], count: between(0, 2) }),
    ])();
    fields[name] = field;
    const { kind, inputs, terms, table, array } = field;
    const rounds = ['DIVIDE', 'RECIP', 'LINTERP', 'POLYNOM'].includes(kind);
    if (rounds || inputs.some((input) => inexact.has(input.split('.')[0]) || /\.[ma]$/.test(input))) inexact.add(name);
    if (table) files[`${name}_table`] = table.map((row) => `${row.join(' ')}\n`).join('');
    if (array) lines.push(`${name}_array CARRAY FLOAT64 ${array.join(' ')}`);
    const parameters = [
      table && `${name}_table`,
      array && `${name}_array`,
      field.dividend,
      ...(field.coefficients ?? []),
      field.firstBit,
      field.bits,
      field.shift,
      field.operator,
      field.threshold,
      field.count,
    ];
    const tokens = terms ? terms.flatMap((term, which) => [inputs[which], ...term]) : [...inputs, ...parameters];
    lines.push([name, kind, ...tokens.filter((token) => token !== undefined).map(written)].join(' '));
  }
  const index = pick(Object.keys(fields).filter((name) => !inexact.has(name)));
  fields.label = { kind: 'SINDIR', inputs: [index], array: ['zero', 'one', 'two'] };
  lines.push('words SARRAY zero one two', `label SINDIR ${index} words`);
  return { fields, files: { ...files, format: `${lines.join('\n')}\n` } };
}
