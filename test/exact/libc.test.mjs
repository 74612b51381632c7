// Where GetData leans on the C library, and musl's answers are not glibc's.
import fc from 'fast-check';
import * as gd from 'getdata-wasm/c';
import { afterAll, expect, test } from 'vitest';
import { expectSameAsNative, hex, step, stopOracle } from '../support/oracle.mjs';
import { edgeValues, ordinary, TYPE_NAMES, typeCode } from '../support/values.mjs';

afterAll(stopOracle);

const sample = (arbitrary, numRuns) => fc.sample(arbitrary, { seed: 7, numRuns });
const joined = (pieces, maxLength) =>
  fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength }).map((list) => list.join(''));

const NUMBERS = [
  ...`0 -0 +5 007 08 0x 0x1f 0X.8p1 0x1p 0x.p1 1e 1e+ 1e+2 .5 5. . - + e5 1.2.3 1d5 1,5 ;5 5; ; 1;2;3 255 256 -129 65536 4294967295 4294967296
  4294967297 -2147483649 9223372036854775807 9223372036854775808 -9223372036854775808 -9223372036854775809 18446744073709551615
  18446744073709551616 -18446744073709551615 1e308 1.7976931348623157e308 1.7976931348623159e308 1e309 2.2250738585072014e-308
  2.2250738585072011e-308 2.2250738585072012e-308 1e-310 5e-324 2e-324 1e-400 0e-400 0e999999999999 1e-99999999999999999999 0x1p-1074 0x1.8p-1074
  0x1p-1075 0x1.fffffffffffff8p1023 0x1.00000000000008p0 0x1.000000000000081p0 9007199254740993 9007199254740993.0 9007199254740993.0000001 1e22 1e23
  3.4028235e38 3.4028236e38 1.4e-45 7e-46 16777217 1.00000005960464477539062500001 inf -INF infinity infinit infinityx in nan -nan +NaN nan() nan(5)
  -nan(0x7ffffffffffff) nan(0xfffffffffffffffff) nan(zz) nan(5 na nanx -nan;-nan inf;-inf`.split(/\s+/),
  `0.${'0'.repeat(400)}1e401`,
  `${'9'.repeat(300)}.5`,
  ...sample(joined(['0', '1', '9', '7', '.', 'e', '-', '+', 'x', 'p', 'f', ';', 'nan', 'inf', '308'], 6), 600),
  ...sample(fc.oneof(ordinary(1e6), fc.noBias(fc.double())), 400).flatMap((value) => [
    String(value),
    value.toExponential(7),
    value.toExponential(24),
  ]),
];

test.each([10, 8])('strtod, strtoll and printf: numbers in a Version %i format', async (version) => {
  const lines = NUMBERS.flatMap((text, at) => [
    ...['FLOAT64', 'COMPLEX128', 'INT64', 'UINT64'].map((type) => `${type}_${at} CONST ${type} ${text}`),
    `l${at} LINCOM 1 INDEX ${text} 0`,
    `m${at} MPLEX INDEX INDEX ${text} 1`,
    `n${at} LINCOM ${text} INDEX 1 0`,
  ]);
  const answers = await expectSameAsNative([
    step('write', 'd/format', `/VERSION ${version}\n${lines.join('\n')}\n`),
    step(
      'gd_cbopen',
      '$DIR/d',
      gd.GD_RDWR,
      lines.map(() => gd.GD_SYNTAX_IGNORE),
    ),
    ...[gd.GD_COMPLEX128, gd.GD_UINT64].map((type) => step('gd_constants', type)),
    step('gd_rewrite_fragment', 0),
  ]);
  expect(answers[1].callbacks.length).toBeGreaterThan(1000);
  expect(answers[2].result.bytes.length / 32).toBeGreaterThan(4000);
});

test('strtol and atoi: indices, offsets and versions beyond 32 bits', async () => {
  const texts = ['4294967297', '4294967306', '-4294967295', '9223372036854775808', '0x100000001', '010', 'x'];
  await expectSameAsNative(
    texts.flatMap((text) => [
      step(
        'write',
        'd/format',
        `/FRAMEOFFSET ${text.slice(0, 11)}\nc CARRAY UINT8 4 5 6 7 8 9 10 11 12 13 14\np PHASE INDEX c<${text}>\n/VERSION ${text}\nq SINDIR INDEX s\n`,
      ),
      step('gd_cbopen', '$DIR/d', gd.GD_RDONLY, [gd.GD_SYNTAX_IGNORE]),
      step('gd_frameoffset', 0),
      step('gd_entry', 'p'),
      step('gd_close'),
    ]),
  );
});

test.each(TYPE_NAMES)('scanf and printf: the text encoding of %s', async (type) => {
  const values = edgeValues(type);
  const count = values.byteLength / gd.GD_SIZE(typeCode(type));
  const last = type.startsWith('COMPLEX') ? '3;4' : '3';
  await expectSameAsNative([
    step('write', 'd/format', `/ENCODING text\na RAW ${type} 1\nb RAW ${type} 1\n`),
    step('gd_open', '$DIR/d', gd.GD_RDWR),
    step('gd_putdata', 'b', 0, 2, 0, count, typeCode(type), hex(values)),
    step('gd_getdata', 'b', 0, 0, 0, count + 2, typeCode(type)),
    ...NUMBERS.slice(0, 250).flatMap((text) => [
      step(
        'write',
        'd/a.txt',
        ` ${text}${type.startsWith('COMPLEX') && !text.includes(';') ? `;${text}` : ''}\r\n${last}`,
      ),
      step('gd_getdata', 'a', 0, 0, 0, 3, typeCode(type)),
      step('gd_getdata', 'a', 0, gd.GD_HERE, 0, 1, typeCode(type)),
      step('gd_raw_close', 'a'),
    ]),
  ]);
});

test('sscanf: numbers in a lookup table', async () => {
  await expectSameAsNative(
    NUMBERS.slice(0, 300).flatMap((text) => [
      step('write', 'd/format', 'y LINTERP INDEX table\n'),
      step('write', 'd/table', `0 ${text}\n2 ${text.includes(';') ? '1;1' : '1'} and a remark\n`),
      step('gd_open', '$DIR/d', gd.GD_RDONLY),
      step('gd_getdata', 'y', 0, 1, 0, 1, gd.GD_FLOAT64),
      step('gd_close'),
    ]),
  );
});

test('qsort: rows with equal x keep their order', async () => {
  const tables = sample(fc.array(fc.integer({ min: 0, max: 6 }), { minLength: 8, maxLength: 60, size: 'max' }), 40);
  await expectSameAsNative(
    tables.flatMap((keys) => [
      step('write', 'd/format', 'x LINCOM INDEX 0.25 0.125\ny LINTERP x table\n'),
      step('write', 'd/table', keys.map((key, row) => `${key} ${row}\n`).join('')),
      step('gd_open', '$DIR/d', gd.GD_RDONLY),
      step('gd_getdata', 'y', 0, 0, 0, 28, gd.GD_FLOAT64),
      step('gd_close'),
    ]),
  );
});

test('regular expressions, and what is said about wrong ones', async () => {
  const names = ['a', 'ab', 'aab', 'AB', 'a_b', 'b1', 'a+', 'a{2}', '(a)', 'T_°C', 'é', 'ns.ab'];
  const pieces = [
    'a',
    'b',
    'B',
    '.',
    '*',
    '+',
    '?',
    '|',
    '(',
    ')',
    '\\(',
    '\\)',
    '\\1',
    '[',
    ']',
    '[^a]',
    '[a-',
    '[b-a]',
    '[[:digit:]]',
    '[[:nope:]]',
    '[[.a.]]',
    '[[=a=]]',
    '{2}',
    '{',
    '\\{1,\\}',
    '{2,1}',
    '^',
    '$',
    '\\w',
    '\\b',
    '\\<',
    '\\d',
    '\\',
    '°',
    'É',
    '\\p{L}',
    '(?i)',
    '(?=a)',
  ];
  const flavours = [
    0,
    gd.GD_REGEX_EXTENDED,
    gd.GD_REGEX_EXTENDED | gd.GD_REGEX_ICASE,
    gd.GD_REGEX_PCRE,
    gd.GD_REGEX_PCRE | gd.GD_REGEX_UNICODE | gd.GD_REGEX_ICASE,
    gd.GD_REGEX_PCRE | gd.GD_REGEX_JAVASCRIPT,
  ];
  const answers = await expectSameAsNative([
    step('write', 'd/format', names.map((name) => `${name} CONST UINT8 1\n`).join('')),
    step('gd_open', '$DIR/d', gd.GD_RDONLY),
    ...sample(joined(pieces, 4), 700).flatMap((pattern) =>
      flavours.map((flags) => step('gd_match_entries', pattern, gd.GD_ALL_FRAGMENTS, gd.GD_ALL_ENTRIES, flags)),
    ),
  ]);
  expect(answers.filter(({ result }) => result?.length > 0).length).toBeGreaterThan(300);
  expect(new Set(answers.map(({ message }) => message)).size).toBeGreaterThan(15);
});

test.each(['text', 'sie'])(
  'streams: %s files longer than the buffer are read, written and flushed at the same moments',
  async (encoding) => {
    const position = fc.integer({ min: 0, max: 2500 });
    const length = fc.integer({ min: 1, max: 1500 });
    const access = fc.oneof(
      fc.tuple(position, length).map(([first, count]) => step('gd_getdata', 'a', 0, first, 0, count, gd.GD_INT32)),
      fc
        .tuple(position, length)
        .map(([first, count]) =>
          step(
            'gd_putdata',
            'a',
            0,
            first,
            0,
            count,
            gd.GD_INT32,
            hex(Int32Array.from({ length: count }, (_, at) => 1000 + ((first + at * 7) % 9000))),
          ),
        ),
    );
    const file = `d/a.${encoding === 'text' ? 'txt' : 'sie'}`;
    await expectSameAsNative(
      sample(fc.array(access, { minLength: 8, maxLength: 8 }), 12).flatMap((accesses) => [
        step('write', 'd/format', `/ENCODING ${encoding}\na RAW INT32 1\n`),
        step('write', file, ''),
        step('gd_open', '$DIR/d', gd.GD_RDWR),
        step(
          'gd_putdata',
          'a',
          0,
          0,
          0,
          4200,
          gd.GD_INT32,
          hex(Int32Array.from({ length: 4200 }, (_, at) => 1000 + at)),
        ),
        ...accesses.flatMap((next) => [next, step('bytes', file)]),
        step('gd_close'),
      ]),
    );
  },
);
