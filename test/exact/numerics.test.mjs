import fc from 'fast-check';
import * as gd from 'getdata-wasm/c';
import { afterAll, describe, expect, test } from 'vitest';
import { expectSameAsNative, hex, onOracle, onWasm, step, stopOracle } from '../support/oracle.mjs';
import { arrayOf, edgeValues, EDGE_FLOATS, ordinary, TYPE_NAMES, typeCode } from '../support/values.mjs';
import { differOnlyInNaNs } from './verdict.mjs';

afterAll(stopOracle);

const countOf = (type, values) => values.byteLength / gd.GD_SIZE(typeCode(type));
const setUp = (format, files = {}) => [
  step('write', 'd/format', `/ENCODING none\n${format}\n`),
  ...Object.entries(files).map(([name, contents]) =>
    step('write', `d/${name}`, typeof contents === 'string' ? contents : hex(contents)),
  ),
  step('gd_open', '$DIR/d', gd.GD_RDWR),
];
const readAs = (field, count, type) => step('gd_getdata', field, 0, 0, 0, count, typeCode(type));

const DERIVED = {
  lincom1: 'LINCOM 1 a 2.5 -1',
  lincom2: 'LINCOM 2 a 0.1 3 b -7 0.5',
  lincom3: 'LINCOM 3 a 1e10 0 b 3 1 b -0.25 2',
  clincom: 'LINCOM 2 a 1;2 3;-4 b 0.5;0.25 0',
  polynom2: 'POLYNOM a 1 -2 0.3',
  polynom5: 'POLYNOM a 1 -2 0.3 4 -0.05 6',
  cpolynom: 'POLYNOM a 1;1 2 0.5;-3',
  bit: 'BIT a 3 9',
  sbit: 'SBIT a 20 44',
  multiply: 'MULTIPLY a b',
  divide: 'DIVIDE a b',
  inverse: 'DIVIDE b a',
  recip: 'RECIP a 3',
  crecip: 'RECIP a 3;-2',
  phase: 'PHASE a 2',
  linterp: 'LINTERP a real',
  clinterp: 'LINTERP a complex',
  windowEq: 'WINDOW b a EQ 1',
  windowGt: 'WINDOW a a GT 100',
  windowSet: 'WINDOW b a SET 129',
  mplex: 'MPLEX b a 1 3',
  indir: 'INDIR a list',
  early: 'PHASE INDEX -3',
};

describe.each(TYPE_NAMES)('the edge values of %s', (stored) => {
  const values = edgeValues(stored);
  const count = countOf(stored, values);
  const files = {
    a: values,
    b: Float64Array.from({ length: count }, (_, at) => ((at * 37) % 23) / 4 - 2),
    real: '-5 1\n0 2.5\n300 -1e12\n',
    complex: '0 1;2\n10 -3;4e9\n',
  };
  const format = [
    `a RAW ${stored} 1`,
    'b RAW FLOAT64 1',
    'list CARRAY FLOAT64 -1.5 300 1e19',
    ...Object.entries(DERIVED).map((pair) => pair.join(' ')),
  ].join('\n');

  test('read through every field type as every data type', async () => {
    const reads = ['a', 'a.r', 'a.m', 'a.a', ...Object.keys(DERIVED)].flatMap((field) =>
      TYPE_NAMES.map((type) => readAs(field, count, type)),
    );
    const answers = await expectSameAsNative([...setUp(format, files), ...reads, readAs('a.i', count, 'FLOAT64')]);
    expect(answers.filter(({ error }) => error)).toEqual([]);
  });

  test('written to every data type, directly and through derived fields', async () => {
    const through = ['', 'lincom', 'recip', 'bit', 'linterp'];
    const targets = TYPE_NAMES.flatMap((type) => through.map((kind) => `${kind}${type}`));
    const lines = TYPE_NAMES.flatMap((type) => [
      ...through.map((kind) => `${kind ? `under_${kind}` : ''}${type} RAW ${type} 1`),
      `lincom${type} LINCOM under_lincom${type} 0.3 -2`,
      `recip${type} RECIP under_recip${type} 7`,
      `bit${type} BIT under_bit${type} 2 11`,
      `linterp${type} LINTERP under_linterp${type} real`,
    ]);
    const empty = Object.fromEntries(TYPE_NAMES.map((type) => [`under_bit${type}`, '']));
    const writes = targets.map((field) => step('gd_putdata', field, 0, 0, 0, count, typeCode(stored), hex(values)));
    const answers = await expectSameAsNative([
      ...setUp(lines.join('\n'), { ...empty, real: '0 0\n10 1000\n' }),
      ...writes,
      step('gd_close'),
    ]);
    expect(answers.slice(-writes.length - 1, -1).map(({ result }) => result)).toEqual(writes.map(() => count));
  });

  test('stored in constants and arrays of every type, and read back after a rewrite', async () => {
    const adds = TYPE_NAMES.flatMap((type) => [
      step('gd_add_carray', `array${type}`, typeCode(type), count, typeCode(stored), hex(values), 0),
      step('gd_add_const', `const${type}`, typeCode(type), typeCode(stored), hex(values.subarray(-12)), 0),
    ]);
    const reads = TYPE_NAMES.flatMap((type) => [
      step('gd_carrays', typeCode(type)),
      step('gd_constants', typeCode(type)),
    ]);
    await expectSameAsNative([
      ...setUp(''),
      ...adds,
      ...reads,
      step('gd_close'),
      step('gd_open', '$DIR/d', gd.GD_RDONLY),
      ...reads,
    ]);
  });
});

const PARTS = [
  0,
  -0,
  1,
  -3,
  0.1,
  1e-17,
  1e154,
  -1e155,
  1e300,
  9e307,
  -Number.MAX_VALUE,
  1e-154,
  -1e-300,
  2.2e-308,
  1e-310,
  -5e-324,
  Infinity,
  -Infinity,
];
const pairsOf = (values) => values.flatMap((first) => values.map((second) => [first, second]));

test('complex division and multiplication of huge, tiny, zero and infinite operands', async () => {
  const operands = pairsOf(pairsOf(PARTS));
  const [a, b] = [0, 1].map((side) => Float64Array.from(operands.flatMap((pair) => pair[side])));
  const format =
    'a RAW COMPLEX128 1\nb RAW COMPLEX128 1\nquotient DIVIDE a b\nproduct MULTIPLY a b\nrecip RECIP b 1e300\ncrecip RECIP b 1e-300;4';
  const reads = ['quotient', 'product', 'recip', 'crecip'].flatMap((field) =>
    ['COMPLEX128', 'COMPLEX64'].map((type) => readAs(field, operands.length, type)),
  );
  const answers = await expectSameAsNative([...setUp(format, { a, b }), ...reads]);
  expect(answers.at(-2).result.bytes).toHaveLength(operands.length * 32);
});

test('hypot, atan2 and complex division of 100,000 seeded operands', async () => {
  const draw = (seed) =>
    Float64Array.from([
      ...pairsOf(EDGE_FLOATS).flat(),
      ...fc.sample(fc.oneof(ordinary(10), fc.noBias(fc.double({ noNaN: true }))), { seed, numRuns: 200_000 }),
    ]);
  const [a, b] = [draw(1), draw(2).reverse()];
  const reads = [
    readAs('a.m', a.length / 2, 'FLOAT64'),
    readAs('a.a', a.length / 2, 'FLOAT64'),
    readAs('q', a.length / 2, 'COMPLEX128'),
  ];
  await expectSameAsNative([...setUp('a RAW COMPLEX128 1\nb RAW COMPLEX128 1\nq DIVIDE a b', { a, b }), ...reads]);
});

describe('NaN signs and payloads', () => {
  const NANS = BigUint64Array.of(
    0x7ff8000000000000n,
    0xfff8000000000000n,
    0x7ff8123400000001n,
    0xfff4567800000000n,
    0x7ff0000000000001n,
  );
  const NANS32 = Uint32Array.of(0x7fc00000, 0xffc00000, 0x7fc12345, 0xff923456, 0x7f800001);

  test.each([
    ['FLOAT64', NANS],
    ['FLOAT32', NANS32],
  ])('pass from %s through every field type', async (stored, a) => {
    const format = [
      `a RAW ${stored} 1`,
      'b RAW FLOAT64 1',
      'list CARRAY FLOAT64 1 2',
      ...Object.entries(DERIVED).map((pair) => pair.join(' ')),
    ].join('\n');
    const files = { a, b: arrayOf('FLOAT64', [1, -2, 3, 0.5, 7]), real: '0 1\n1 2\n', complex: '0 1;2\n10 -3;4\n' };
    const reads = ['a', 'a.m', 'a.a', ...Object.keys(DERIVED)].flatMap((field) =>
      TYPE_NAMES.map((type) => readAs(field, a.length, type)),
    );
    await expectSameAsNative([...setUp(format, files), ...reads]);
  });

  test('where two different NaNs meet, the result is a NaN, and every other sample is exact', async () => {
    const values = [...NANS.subarray(0, 3), ...new BigUint64Array(Float64Array.of(2, Infinity).buffer)];
    const operands = pairsOf(pairsOf(values));
    const [a, b] = [0, 1].map((side) => BigUint64Array.from(operands.flatMap((pair) => pair[side])));
    const fields = {
      product: 'MULTIPLY a b',
      quotient: 'DIVIDE a b',
      sum: 'LINCOM 2 a 1;1 0 b 2 0',
      real: 'MULTIPLY a.r b.i',
      square: 'POLYNOM a 1 2 3',
    };
    const format = [
      'a RAW COMPLEX128 1',
      'b RAW COMPLEX128 1',
      ...Object.entries(fields).map((pair) => pair.join(' ')),
    ].join('\n');
    const steps = [
      ...setUp(format, { a, b }),
      ...[...Object.keys(fields), 'a.m', 'a.a'].map((field) => readAs(field, operands.length, 'COMPLEX128')),
    ];
    const [native, ours] = [await onOracle(steps), await onWasm(steps)].map(({ answers }) =>
      answers.slice(-7).map(({ result }) => result),
    );
    expect(native.map((result, at) => differOnlyInNaNs(result, ours[at], gd.GD_COMPLEX128))).toEqual(
      native.map(() => true),
    );
  });
});

test('counts times rates beyond 32 bits', async () => {
  const ramp = Uint8Array.from({ length: 300_000 }, (_, at) => at % 251);
  const format = '/FRAMEOFFSET 300000\na RAW UINT8 30000\nb RAW UINT8 30000\np MULTIPLY a b';
  const answers = await expectSameAsNative([
    ...setUp(format, { a: ramp, b: ramp.toReversed() }),
    step('gd_getdata', 'p', 300_000, 0, 10, 0, gd.GD_UINT16),
    step('gd_getdata', 'a', 0, 9e9 - 2 ** 33 - 2, 0, 4, gd.GD_UINT8),
  ]);
  expect(answers.at(-2).result.bytes).toHaveLength(ramp.length * 4);
});
