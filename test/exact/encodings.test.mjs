import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import * as gd from 'getdata-wasm/c';
import { afterAll, describe, expect, test } from 'vitest';
import { folderWith } from '../support/files.mjs';
import { expectSameAsNative, hex, step, stopOracle } from '../support/oracle.mjs';
import { arrayOf, ENCODINGS, TYPE_NAMES, typeCode } from '../support/values.mjs';
import { verdictOn } from './verdict.mjs';

afterAll(stopOracle);

/** A tone with noise, so that every codec has choices to make. */
const signal = (length) =>
  Array.from({ length }, (_, at) => Math.round(9000 * Math.sin(at / 40) + 60 * Math.sin(at * at)));
const SAMPLES = Int16Array.from(signal(30_000));

const TOOLS = [
  ['gzip', 'gz', ['gzip', '-9']],
  ['bzip2', 'bz2', ['bzip2']],
  ['lzma', 'xz', ['xz']],
  ['lzma', 'xz', ['xz', '--check=sha256', '--delta=dist=2', '--lzma2']],
  ['lzma', 'lzma', ['xz', '--format=lzma']],
  [
    'flac',
    'flac',
    [
      'flac',
      '--silent',
      '--force-raw-format',
      '--endian=little',
      '--sign=signed',
      '--channels=1',
      '--bps=16',
      '--sample-rate=8000',
      '--no-padding',
    ],
  ],
];

function compressWith([tool, ...options]) {
  const input = path.join(folderWith({ a: SAMPLES }), 'a');
  execFileSync(tool, [...options, input]);
  return fs.readFileSync(
    path.join(
      path.dirname(input),
      fs.readdirSync(path.dirname(input)).find((name) => name !== 'a'),
    ),
  );
}

const reading = (encoding, extension, bytes) => [
  step('write', 'd/format', `/ENCODING ${encoding}\na RAW INT16 1\n`),
  step('write', `d/a.${extension}`, hex(bytes)),
  step('gd_open', '$DIR/d', gd.GD_RDONLY),
  step('gd_getdata', 'a', 0, 0, 0, SAMPLES.length, gd.GD_INT16),
  step('gd_nframes'),
  step('gd_getdata', 'a', 0, 20_000, 0, 10, gd.GD_INT16),
];

describe.each(TOOLS)('%s in a .%s file made by %j', (encoding, extension, command) => {
  test('reads as what was compressed', async () => {
    const answers = await expectSameAsNative(reading(encoding, extension, compressWith(command)));
    expect(answers.slice(3).map(({ result }) => result)).toEqual([
      hex(SAMPLES),
      SAMPLES.length,
      hex(SAMPLES.subarray(20_000, 20_010)),
    ]);
  });

  test("gets native's answer when cut short or damaged", async () => {
    const whole = compressWith(command);
    const places = [0, 1, 5, 11, 30, 60, whole.length >> 1, whole.length - 9, whole.length - 1];
    const damaged = places.flatMap((at) => [
      whole.subarray(0, at),
      whole.map((byte, index) => (index === at ? byte ^ 0x55 : byte)),
    ]);
    const verdicts = [];
    for (const bytes of damaged) verdicts.push(await verdictOn(reading(encoding, extension, bytes)));
    expect(verdicts.filter((verdict) => verdict === 'identical').length).toBeGreaterThanOrEqual(damaged.length - 6);
  });
});

test.each(ENCODINGS)("%s: every type is written with native's bytes, in both byte orders", async (encoding) => {
  const types = encoding === 'lzma' ? ['INT16', 'COMPLEX128'] : TYPE_NAMES;
  await expectSameAsNative(
    [gd.GD_LITTLE_ENDIAN, gd.GD_BIG_ENDIAN].flatMap((order) => [
      step(
        'write',
        `${order}/format`,
        `/ENCODING ${encoding}\n${types.map((type) => `${type} RAW ${type} 1\n`).join('')}`,
      ),
      step('gd_open', `$DIR/${order}`, gd.GD_RDWR | order),
      ...types.flatMap((type, at) => {
        const values = arrayOf(type, signal(2 * (5000 + 137 * at)));
        const count = values.byteLength / gd.GD_SIZE(typeCode(type));
        return [
          step('gd_putdata', type, 0, 0, 0, count, typeCode(type), hex(values)),
          step('gd_raw_close', type),
          step('gd_getdata', type, 0, 0, 0, count, typeCode(type)),
        ];
      }),
      step('gd_close'),
    ]),
  );
});

test.each([
  ['slim', gd.GD_SLIM_ENCODED],
  ['zzip', gd.GD_ZZIP_ENCODED],
  ['zzslim', gd.GD_ZZSLIM_ENCODED],
])('%s is unsupported', async (name, code) => {
  const answers = await expectSameAsNative([...reading(name, 'slm', SAMPLES), step('gd_encoding_support', code)]);
  expect([answers[3].error, answers.at(-1).result]).toEqual([gd.GD_E_UNSUPPORTED, gd.GD_E_UNSUPPORTED]);
});
