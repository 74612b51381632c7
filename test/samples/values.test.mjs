// Rule 2, by example. getdata-wasm/c keeps each wrong value.
import fs from 'node:fs';
import path from 'node:path';
import * as gd from 'getdata-wasm/c';
import { describe, expect, test } from 'vitest';
import { dirfileWith, doubles, failure, handleOn, numbers, opened } from '../support/dirfiles.mjs';
import { folderWith } from '../support/files.mjs';
import { arrayTypeOf, valuesIn } from './generating.mjs';
import { convert, TYPES, UNSPECIFIED } from './standard.mjs';

const counting = (length, first = 1) => Float64Array.from({ length }, (_, at) => first + at);

describe('inputs of two rates', () => {
  const mixed = () =>
    dirfileWith('f RAW FLOAT64 4\ns RAW FLOAT64 1\nm MULTIPLY f s\np PHASE m 1', { f: counting(12), s: counting(3) });

  test('are paired wherever the read starts', () => {
    const dirfile = mixed();
    expect([doubles(handleOn(dirfile.path), 'm', 2, 3), numbers(dirfile, 'm', { firstSample: 3, samples: 2 })]).toEqual(
      [
        [4, 5],
        [4, 10],
      ],
    );
  });

  test('and under a PHASE', () => {
    const dirfile = mixed();
    expect([doubles(handleOn(dirfile.path), 'p', 5), numbers(dirfile, 'p', { samples: 5 })]).toEqual([
      [2, 3, 4, 5, 12],
      [2, 3, 4, 10, 12],
    ]);
  });

  test('of which one is far faster', () => {
    const dirfile = dirfileWith('f RAW FLOAT64 100001\ns RAW FLOAT64 1\nm MULTIPLY s f', {
      f: counting(300_003),
      s: counting(3),
    });
    expect(numbers(dirfile, 'm')).toEqual([1, 2 * 100_002, 3 * 200_003]);
  });
});

test.each([
  ['1 -1700000000', 1700000001.25, 'float32', 1.25],
  ['1000 0', 0.25, 'int32', 250],
])('LINCOM c %s of %d, read as %s, is converted once', (terms, value, type, expected) => {
  const dirfile = dirfileWith(`c RAW FLOAT64 1\nt LINCOM c ${terms}`, { c: Float64Array.of(value) });
  const theirs = new (arrayTypeOf(type))(1);
  gd.gd_getdata(handleOn(dirfile.path), 't', 0, 0, 0, 1, gd[`GD_${type.toUpperCase()}`], theirs);
  expect([theirs[0], dirfile.read('t', { type })[0]]).toEqual([0, expected]);
});

test.each(TYPES)('%s converts to every type as in C', (from) => {
  const edges = [
    0,
    1,
    -1,
    127,
    -128,
    200,
    32_767,
    -32_768,
    40_000,
    2 ** 31 - 1,
    -(2 ** 31),
    3e9,
    2 ** 53,
    -(2 ** 40),
    2 ** 63,
    1e19,
  ];
  const samples = arrayTypeOf(from).from(edges, (value) => (from.endsWith('int64') ? BigInt(value) : value));
  const dirfile = dirfileWith(`a RAW ${from.toUpperCase()} 1`, { a: samples });
  for (const type of TYPES) {
    const found = valuesIn(dirfile.read('a', { type }), type);
    const expected = valuesIn(samples, from).map((value, at) =>
      convert(value, type) === UNSPECIFIED ? found[at] : convert(value, type),
    );
    expect(found, type).toEqual(expected);
  }
});

test('the argument of a negative integer is π', () => {
  expect(dirfileWith('a RAW INT8 1', { a: Int8Array.of(-1, 1) }).read('a.a')).toEqual(Float64Array.of(Math.PI, 0));
});

describe('an MPLEX', () => {
  const multiplexed = (options) =>
    dirfileWith(
      'a RAW FLOAT64 1\nn RAW UINT8 1\nm MPLEX a n 1 2\ntwice MULTIPLY m m',
      { a: counting(100_000), n: Buffer.alloc(100_000).fill(1, 0, 1) },
      options,
    );

  test('looks back as far as it is told to', () => {
    const at = (firstSample, options) => multiplexed(options).read('m', { firstSample, samples: 1 })[0];
    expect([at(20), at(21), at(1, { lookback: 0 }), at(99_999, { lookback: Infinity })]).toEqual([1, NaN, NaN, 1]);
  });

  test('holds its value through a long read and through chunks, though it is used twice', () => {
    expect(new Set(multiplexed().read('twice'))).toEqual(new Set([1]));
    expect(new Set([...multiplexed().chunks('twice', { chunkSamples: 999 })].flatMap((chunk) => [...chunk]))).toEqual(
      new Set([1]),
    );
  });

  test('sees what has been written since', () => {
    const dirfile = multiplexed();
    dirfile.read('m', { samples: 5 });
    dirfile.write('a', [7]);
    expect(numbers(dirfile, 'm', { firstSample: 5, samples: 1 })).toEqual([7]);
  });
});

test('text with blank and long lines has one sample at each place', () => {
  const dirfile = dirfileWith('a RAW FLOAT64 1', { 'a.txt': `1\r\n\r\n2.${'0'.repeat(80)}\n  3 \n\n4\n\n` });
  expect([
    numbers(dirfile, 'a'),
    [3, 1, 2].map((firstSample) => dirfile.read('a', { firstSample, samples: 1 })[0]),
  ]).toEqual([
    [1, 2, 3, 4],
    [4, 2, 3],
  ]);
  dirfile.append('a', [5]);
  dirfile.write('a', [9], { firstSample: 1 });
  expect(numbers(dirfile, 'a')).toEqual([1, 9, 3, 4, 5]);
});

test('an SIE reader sees a last run that has since been lengthened', () => {
  const writer = dirfileWith('/ENCODING sie\na RAW UINT8 1');
  writer.append('a', [7, 7]);
  const reader = opened(writer.path);
  reader.read('a', { samples: 1 });
  writer.append('a', [7, 8]);
  expect(numbers(reader, 'a', { firstSample: 1, samples: 9 })).toEqual([7, 7, 8]);
});

describe('a syntax error quotes its line, and names its cause', () => {
  const LINES = [
    ['x LINCOM\u00a0a 1 0', /no-break space/],
    ['x\u2003BIT a 1', /unusual space \(U\+2003\)/],
    ['x lincom a 1 0', /write LINCOM, not lincom/],
    ['x RAW uint8 1', /write UINT8/],
    ['x CONST FLOAT64 \u22121', /minus sign/],
    ['x,RAW,UINT8,1', /not by commas/],
    ['x BIT', /Missing token/],
  ];

  test.each([...LINES, ['/include part', /write INCLUDE/], ['/ENDIAN Big', /lower case/]])(
    'in a file: %s',
    (line, cause) => {
      const open = () => opened(folderWith({ format: `# first\n${line}\n` }));
      for (const part of [cause, JSON.stringify(line), /line 2/i]) expect(open).toThrow(part);
    },
  );

  test.each(LINES)('when added: %s', (line, cause) => {
    const dirfile = dirfileWith('');
    for (const part of [failure('GD_E_FORMAT', cause), JSON.stringify(line)])
      expect(() => dirfile.add(line)).toThrow(part);
  });
});

describe('data in a format that is not built in', () => {
  test.each([
    ['', 'a.zst', /Zstd.*zstd -d/],
    ['/ENCODING zstd', 'other', /Zstd.*zstd -d/],
    ['/ENCODING none', 'a.slm', /slim.*unslim/],
    ['', 'a.slm', /slim.*unslim/],
    ['', 'raw.zip', /zip.*unzip/],
    ['/ENCODING zzip', 'other', /zip.*unzip/],
    ['/ENCODING brotli', 'other', /brotli.*Convert/],
  ])('is named, and nothing is written beside it: %s %s', (directive, file, message) => {
    const dirfile = dirfileWith(`${directive}\na RAW UINT8 1`, { [file]: 'data' });
    const uses = [
      () => dirfile.read('a'),
      () => dirfile.frameCount(),
      () => dirfile.append('a', [1]),
      () => dirfile.rename('a', 'b'),
    ];
    for (const use of uses) expect(use).toThrow(failure('GD_E_UNSUPPORTED', message));
    dirfile.close();
    expect(fs.readdirSync(dirfile.path).sort()).toEqual([file, 'format'].sort());
  });

  test('a zipped dirfile', () => {
    const file = path.join(folderWith({ 'run.zip': 'PK\x03\x04...' }), 'run.zip');
    expect(() => opened(file, { create: true })).toThrow(failure('GD_E_UNSUPPORTED', /zip archive.*unzip/));
  });
});
