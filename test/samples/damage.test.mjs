// Damage is never returned as samples, and does not cost the sound part.
import fs from 'node:fs';
import path from 'node:path';
import zlib from 'node:zlib';
import * as gd from 'getdata-wasm/c';
import { Dirfile as Threaded } from 'getdata-wasm/promises';
import { describe, expect, test } from 'vitest';
import { created, dirfileWith, failure, handleOn, numbers, opened, reopened } from '../support/dirfiles.mjs';
import { folderWith, namesIn, snapshot } from '../support/files.mjs';
import { run } from '../support/processes.mjs';
import { randomFrom } from '../support/random.mjs';

const random = randomFrom(7);
const SAMPLES = Int16Array.from({ length: 300_000 }, () => random.between(0, 3000));
const BYTES = Buffer.from(SAMPLES.buffer);
const FORMAT = 'a RAW INT16 1\nx LINCOM a 1 0';

const through = ([command, ...words], input) => run(command, words, { input, encoding: 'buffer' }).stdout;
const flipped = (bytes, at) => Buffer.from(bytes).fill(bytes[at] ^ 16, at, at + 1);
const isStart = (samples) =>
  Buffer.compare(
    Buffer.from(samples.buffer, samples.byteOffset, samples.byteLength),
    BYTES.subarray(0, samples.byteLength),
  ) === 0;
const caught = (work) => {
  try {
    return work();
  } catch (error) {
    return error;
  }
};

function flac(samples) {
  const dirfile = created({ encoding: 'flac' });
  dirfile.add('a RAW INT16 1');
  dirfile.write('a', samples);
  dirfile.close();
  return fs.readFileSync(path.join(dirfile.path, 'a.flac'));
}

describe.each([0, 1 << 25])('with a cache of %d bytes', (cacheSize) => {
  const holding = (name, bytes) => dirfileWith(FORMAT, { [name]: bytes }, { cacheSize });

  test.each([
    ['a.bz2', ['bzip2', '-1']],
    ['a.xz', ['xz', '-0', '--block-size=100000']],
  ])('a read of %s meets the checksum of each block', (name, tool) => {
    const sound = through(tool, BYTES);
    const dirfile = holding(name, flipped(sound, sound.length >> 1));
    const windows = [0, 140_000, 150_000, 160_000].map((firstSample) =>
      caught(() => dirfile.read('a', { firstSample, samples: 5 })),
    );
    expect(windows[0]).toEqual(SAMPLES.slice(0, 5));
    expect(windows[3]).toEqual(failure('GD_E_IO', /damaged/));
    expect(isStart(dirfile.read('a', { samples: windows[3].readableSamples }))).toBe(true);
    expect(windows[3].readableSamples).toBeGreaterThanOrEqual(90_000);
    expect(() => dirfile.read('a', { samples: 300_000 })).toThrow(failure('GD_E_IO'));
  });

  test('a gzip file that decodes to more than was stored fails a read of all that was', () => {
    const longer = zlib.gzipSync(Buffer.concat([Buffer.alloc(600_000), BYTES]));
    const dirfile = holding('a.gz', Buffer.concat([longer.subarray(0, -8), zlib.gzipSync(BYTES).subarray(-8)]));
    expect(() => dirfile.read('a', { samples: 300_000 })).toThrow(failure('GD_E_IO', /checksum/));
  });

  test('a file with a wrong checksum stays refused, even after a reopen, until it is replaced', () => {
    const sound = zlib.gzipSync(BYTES, { level: 0 });
    const dirfile = holding('a.gz', flipped(sound, 1000));
    const refusal = failure('GD_E_IO', /0 samples can be read/);
    expect(() => dirfile.read('a')).toThrow(refusal);
    for (const step of [() => {}, () => dirfile.rawClose(), () => dirfile.alterFragment(0, { protection: 'format' })]) {
      step();
      expect(() => dirfile.read('x', { samples: 1000 })).toThrow(refusal);
    }
    fs.writeFileSync(path.join(dirfile.path, 'new'), sound);
    fs.renameSync(path.join(dirfile.path, 'new'), path.join(dirfile.path, 'a.gz'));
    expect(isStart(dirfile.read('a'))).toBe(true);
  });

  test.each([
    ['a.gz', () => zlib.gzipSync(BYTES)],
    ['a.bz2', () => through(['bzip2', '-1'], BYTES)],
    ['a.xz', () => through(['xz', '-0'], BYTES)],
    ['a.flac', () => flac(SAMPLES)],
  ])('every way of reading gives the start of a cut %s, and the error counts it', (name, make) => {
    const sound = make();
    for (const end of [Buffer.alloc(0), Buffer.alloc(4096)]) {
      const dirfile = holding(name, Buffer.concat([sound.subarray(0, -100), end]));
      const [start, copy] = [SAMPLES.slice(0, 10), path.join(folderWith(), 'copy')];
      dirfile.copyTo(copy, { fields: ['a'], frames: 10 });
      expect([
        ...dirfile.chunks('a', { frames: 10 }),
        dirfile.table(['a', 'x'], { frames: 10 }).columns.a,
        ...[...dirfile.tables(['a'], { frames: 10 })].map(({ columns }) => columns.a),
        opened(copy).read('a'),
      ]).toEqual(Array(4).fill(start));
      const { readableSamples: samples, message, damage } = caught(() => dirfile.read('a'));
      expect([damage, message]).toEqual(['cut', expect.stringContaining(`first ${samples} samples can be read`)]);
      expect(samples).toBeGreaterThan(240_000);
      expect(isStart(dirfile.read('a', { samples }))).toBe(true);
      expect(() => dirfile.read('a', { samples: samples + 1 })).toThrow(message);
    }
  });
});

test('what one thread has found to be corrupt, the others refuse too', async () => {
  const folder = folderWith({ format: FORMAT, 'a.gz': flipped(zlib.gzipSync(BYTES, { level: 0 }), 1000) });
  const dirfile = await Threaded.open(folder, { threads: 3 });
  await expect(dirfile.read('a')).rejects.toEqual(failure('GD_E_IO'));
  const windows = await Promise.allSettled(Array.from({ length: 6 }, () => dirfile.read('a', { samples: 1000 })));
  expect(windows.map(({ status }) => status)).toEqual(Array(6).fill('rejected'));
  await dirfile.close();
});

test.each([
  [
    'two FLAC files joined',
    'a.flac',
    () => Buffer.concat([flac(SAMPLES.subarray(0, 50_000)), flac(SAMPLES.subarray(50_000, 100_000))]),
  ],
  [
    'a FLAC length that is too short',
    'a.flac',
    () => flac(SAMPLES.subarray(0, 50_000)).fill(Buffer.of(0, 0, 0x90, 0), 22, 26),
  ],
  [
    'a second bzip2 stream with a damaged start',
    'a.bz2',
    () =>
      Buffer.concat([
        through(['bzip2'], BYTES.subarray(0, 100_000)),
        flipped(through(['bzip2'], BYTES.subarray(0, 9)), 0),
      ]),
  ],
])('%s: neither read in part nor rewritten', (_, name, make) => {
  const dirfile = dirfileWith(FORMAT, { [name]: make() });
  const before = snapshot(dirfile.path);
  expect(dirfile.read('a', { firstSample: 30_000, samples: 3 })).toEqual(SAMPLES.slice(30_000, 30_003));
  for (const use of [() => dirfile.read('a'), () => dirfile.frameCount(), () => dirfile.append('a', [1])])
    expect(use).toThrow(failure('GD_E_IO'));
  expect(() => {
    dirfile.write('x', [1]);
    dirfile.close();
  }).toThrow(failure('GD_E_IO'));
  dirfile.discard({ force: true });
  expect(snapshot(dirfile.path)).toEqual(before);
});

test('a whole read of a FLAC file meets its MD5', () => {
  const dirfile = dirfileWith(FORMAT, { 'a.flac': flipped(flac(SAMPLES), 30) });
  expect(() => dirfile.read('a')).toThrow(failure('GD_E_IO', /checksum/));
});

describe('a text file', () => {
  const text = (type, lines) => dirfileWith(`a RAW ${type} 1`, { 'a.txt': lines });

  test.each([
    ['INT32', '07\n08\n09\n010\n', [7, 8, 9, 10]],
    ['INT8', '\ufeff-128\r\n+127\r0\n', [-128, 127, 0]],
    ['FLOAT64', '1e3\n.5\n-inf\nNaN\n', [1000, 0.5, -Infinity, NaN]],
  ])('of %s is decimal', (type, lines, values) => {
    const dirfile = text(type, lines);
    expect(numbers(dirfile, 'a')).toEqual(values);
    expect(values.flatMap((_, firstSample) => numbers(dirfile, 'a', { firstSample, samples: 1 }))).toEqual(values);
  });

  test.each([
    ...['1e3', '1.5', '0x10', '1 2', '2147483648', '7\0', 'abc', '-'].map((line) => ['INT32', line]),
    ...['1,5', '0x1p3', '1e999', '1e', '1;2'].map((line) => ['FLOAT64', line]),
    ['UINT8', '-1'],
    ['UINT8', '256'],
    ['UINT64', '18446744073709551616'],
    ['FLOAT32', '1e39'],
  ])('of %s refuses the line %j, and names it', (type, line) => {
    const dirfile = text(type, `1\n\n${line}\n4\n`);
    for (const range of [{}, { firstSample: 1, samples: 1 }])
      expect(() => dirfile.read('a', range)).toThrow(failure('GD_E_IO', /a\.txt.* line 3 /));
    expect([0, 2].flatMap((firstSample) => numbers(dirfile, 'a', { firstSample, samples: 1 }))).toEqual([1, 4]);
  });
});

test('an SIE file with an empty run, as GetData can write, is refused until GetData has converted it', () => {
  const record = (last, value) => Buffer.concat([Buffer.from(BigInt64Array.of(last).buffer), Buffer.of(value)]);
  const folder = folderWith({
    format: 'a RAW UINT8 1\n',
    'a.sie': Buffer.concat([record(1n, 5), record(1n, 6), record(2n, 7)]),
  });
  expect(() => opened(folder).read('a')).toThrow(failure('GD_E_IO', /gd_alter_encoding/));
  const D = handleOn(folder);
  gd.gd_alter_encoding(D, gd.GD_UNENCODED, 0, 1);
  gd.gd_close(D);
  expect(numbers(opened(folder), 'a')).toEqual([5, 5, 7]);
});

test.each(['gzip', 'flac', 'text'])('a huge gap in %s is refused at the call', (encoding) => {
  const dirfile = created({ encoding });
  for (const line of ['a RAW INT16 1', 'x LINCOM a 1 0']) dirfile.add(line);
  dirfile.append('a', [1]);
  for (const field of ['a', 'x'])
    expect(() => dirfile.write(field, [5], { firstFrame: 1.7e12 })).toThrow(failure('GD_E_RANGE', /1 GiB/));
  dirfile.append('a', [2]);
  expect(numbers(reopened(dirfile), 'a')).toEqual([1, 2]);
});

test('messages name a missing file, and the missing target of an alias', () => {
  const dirfile = dirfileWith('a RAW INT16 1\n/ALIAS b gone');
  for (const use of [() => dirfile.read('a'), () => dirfile.frameCount()])
    expect(use).toThrow(failure('GD_E_UNKNOWN_ENCODING', /data file of the field a is missing/));
  for (const use of [() => dirfile.read('b'), () => dirfile.entry('b')])
    expect(use).toThrow(failure('GD_E_BAD_CODE', /alias of gone/));
});

test('a copy of everything keeps what is broken as it is, lists it, and leaves holes', () => {
  const cut = zlib.gzipSync(BYTES).subarray(0, 5000);
  const folder = folderWith({
    format:
      'good RAW UINT8 1\nlost RAW UINT8 1\nholes RAW UINT8 1\nbad LINTERP good bad.lut\npipe LINTERP good pipe.lut\n/ALIAS alias gone\n/INCLUDE sub\n',
    sub: '/ENCODING gzip\n/ENDIAN big\n/FRAMEOFFSET 3\ncut RAW INT16 1\n',
    good: 'abc',
    holes: 'x',
    'cut.gz': cut,
    'bad.lut': '1,5 2\n',
    time: 'undeclared',
  });
  fs.truncateSync(path.join(folder, 'holes'), 20_000_000);
  expect(run('mkfifo', [path.join(folder, 'pipe.lut')]).status).toBe(0);
  const [source, target] = [opened(folder), path.join(folderWith(), 'copy')];
  let broken, leftBehind;
  source.copyTo(target, { onReport: (report) => ({ broken, leftBehind } = report) });
  expect([broken.map(({ field }) => field).sort(), leftBehind]).toEqual([
    ['alias', 'bad', 'cut', 'lost', 'pipe'],
    ['time'],
  ]);

  const copy = opened(target);
  expect([numbers(copy, 'good'), copy.info('holes').endSample]).toEqual([[97, 98, 99], 20_000_000]);
  expect(fs.statSync(copy.fileOf('holes')).blocks * 512).toBeLessThan(100_000);
  expect(namesIn(target)).not.toContain('lost');
  expect(fs.readFileSync(copy.fileOf('cut'))).toEqual(cut);
  expect(copy.read('cut', { frames: 9 })).toEqual(source.read('cut', { frames: 9 }));
  for (const { field } of broken)
    expect(() => copy.read(field), field).toThrow(expect.objectContaining({ name: 'GetDataError' }));
});
