// appendFrames, and the option `exact`.
import { describe, expect, test } from 'vitest';
import { dirfileWith, failure, numbers, opened, reopened } from '../support/dirfiles.mjs';
import { folderWith, snapshot } from '../support/files.mjs';
import { startedScript } from '../support/processes.mjs';
import { ENCODINGS } from '../support/values.mjs';
import { WAIT_LIMIT } from '../support/waiting.mjs';

const FORMAT = 'a RAW FLOAT32 1\nb RAW INT16 2\nc RAW UINT64 1\nx LINCOM b 0.5 0\n/ALIAS other b';

describe.each(ENCODINGS)('%s', (encoding) => {
  test('a torn frame is overwritten, and a late field is padded', () => {
    const crashed = dirfileWith(`/ENCODING ${encoding}\n${FORMAT}`);
    expect(crashed.appendFrames({ a: [0.5, 1.5], other: [1, 2, 3, 4] })).toBe(2);
    crashed.append('b', [99]);
    const dirfile = reopened(crashed, { write: true });
    dirfile.appendFrames({ b: Int16Array.of(5, 6), c: [7n], a: [2.5] });
    expect([dirfile.frameCount(), dirfile.info('x').endSample]).toEqual([3, 6]);
    const reader = reopened(dirfile);
    expect(['a', 'b', 'c'].map((field) => numbers(reader, field))).toEqual([
      [0.5, 1.5, 2.5],
      [1, 2, 3, 4, 5, 6],
      [0, 0, 7],
    ]);
  });

  test('another process never sees a torn frame', async () => {
    const folder = folderWith({ format: `/ENCODING ${encoding}\na RAW INT32 1\nz RAW INT32 3\n` });
    const total = encoding === 'lzma' ? 40 : 400;
    const writer = startedScript(
      `const dirfile = Dirfile.open(args[0], { write: true });
      for (let at = 1; at <= ${total}; at++) {
        dirfile.appendFrames({ a: [at], z: [at, at, at] });
        if (at % 10 === 0) dirfile.flush();
        await new Promise((go) => setTimeout(go, 1));
      }`,
      [folder],
    );
    const [dirfile, seen] = [opened(folder), []];
    // Only the reference is followed, so nothing but the order of writing makes the other field whole.
    for await (const { firstFrame, frames, data } of dirfile.follow(['a'], { interval: 0, patience: WAIT_LIMIT })) {
      expect(numbers(dirfile, 'z', { firstFrame, frames })).toEqual([...data.a].flatMap((at) => [at, at, at]));
      if (seen.push(...data.a) === total) break;
    }
    expect([(await writer.ended).status, seen]).toEqual([0, seen.map((_, at) => at + 1)]);
  });
});

test.each([
  [{ a: [1], b: [1] }, /b has 1 samples.*2 a frame, are 2/],
  [{ a: [1, 2], b: [1, 2] }, /b has 2 samples/],
  [{ b: [1, 2] }, /reference field, a/],
  [{}, /reference field, a/],
  [{ a: [1], b: [1, 40_000] }, /b holds int16, and cannot take 40000/],
  [{ a: [1], b: [1, 1.5] }, /cannot take 1.5/],
  [{ a: [1], b: [NaN, 1] }, /cannot take NaN/],
  [{ a: [1], c: [-1n] }, /cannot take -1/],
  [{ a: [1e39] }, /a holds float32/],
  [{ a: [1], x: [1, 2] }, /RAW fields/],
  [{ a: [1], b: [1, 2], other: [1, 2] }, /twice/],
  [{ a: [1], absent: [1] }, /not found/],
  [{ a: [1], b: 'text' }, /b must be a typed array/],
  [new Map(), /must be an object/],
])('%o is refused before anything is written', (frames, message) => {
  const dirfile = dirfileWith(FORMAT);
  const before = snapshot(dirfile.path);
  expect(() => dirfile.appendFrames(frames)).toThrow(message);
  dirfile.close();
  expect(snapshot(dirfile.path)).toEqual(before);
});

test.each([
  ['/PROTECT data', 'GD_E_PROTECTED'],
  ['/FRAMEOFFSET 5', 'GD_E_RANGE'],
])('so is a field under %s', (directive, code) => {
  const dirfile = dirfileWith('a RAW UINT8 1\nb RAW UINT8 1\n/INCLUDE sub', { sub: `${directive}\nc RAW UINT8 1\n` });
  expect(() => dirfile.appendFrames({ a: [1], b: [1], c: [1] })).toThrow(failure(code));
  expect(Object.entries(snapshot(dirfile.path)).filter(([name, bytes]) => name.length === 1 && bytes)).toEqual([]);
});

test('a reference field that has lost its file does not send new frames over the old', () => {
  const dirfile = dirfileWith(`/ENCODING none\n${FORMAT}`, { b: Int16Array.of(1, 2) });
  const before = snapshot(dirfile.path);
  expect(() => dirfile.appendFrames({ a: [1], b: [3, 4] })).toThrow(failure('GD_E_IO', /reference field a is missing/));
  dirfile.close();
  expect(snapshot(dirfile.path)).toEqual(before);
});

test('many xz fields take frames without an encoder each', () => {
  const names = Array.from({ length: 8 }, (_, at) => `f${at}`);
  const dirfile = dirfileWith(`/ENCODING lzma\n${names.map((name) => `${name} RAW UINT8 1`).join('\n')}`);
  for (let at = 0; at < 200; at++) dirfile.appendFrames(Object.fromEntries(names.map((name) => [name, [at]])));
  const reader = reopened(dirfile);
  for (const name of names) expect(numbers(reader, name)).toEqual([...Array(200).keys()]);
});

describe('exact', () => {
  const format = `${FORMAT}\nk CONST INT16 0\nlist CARRAY UINT8 0 0\nlate PHASE b 0\nbits BIT b 0 3`;

  test.each([
    ['write', (dirfile) => dirfile.write('b', [1, 40_000])],
    ['append', (dirfile) => dirfile.append('b', Uint16Array.of(40_000))],
    ['a fraction', (dirfile) => dirfile.append('b', [0.5])],
    ['set', (dirfile) => dirfile.set('k', 40_000)],
    ['set of an array', (dirfile) => dirfile.set('list', [1, -1])],
    ['a write through PHASE', (dirfile) => dirfile.write('late', [40_000])],
    ['a write through LINCOM', (dirfile) => dirfile.write('x', Int16Array.of(20_000))],
    ['a write through BIT', (dirfile) => dirfile.write('bits', [8])],
  ])('refuses %s', (_, change) => {
    const dirfile = dirfileWith(format, { b: '\x05\0' }, { exact: true });
    const before = snapshot(dirfile.path);
    expect(() => change(dirfile)).toThrow(failure('GD_E_RANGE'));
    dirfile.close();
    expect(snapshot(dirfile.path)).toEqual(before);
  });

  test('takes what fits, and lets floats round', () => {
    const dirfile = dirfileWith(format, {}, { exact: true });
    dirfile.write('a', [0.1]);
    dirfile.write('b', [-32_768, 32_767]);
    dirfile.append('x', [16_000]);
    dirfile.write('bits', [7]);
    dirfile.set('k', -32_768);
    expect([numbers(dirfile, 'a'), numbers(dirfile, 'b'), dirfile.constant('k')]).toEqual([
      [Math.fround(0.1)],
      [-32_761, 32_767, 32_000],
      -32_768,
    ]);
  });

  test('without it, 40000 is -25536', () => {
    const dirfile = dirfileWith(format);
    dirfile.write('b', [40_000]);
    expect(numbers(dirfile, 'b')).toEqual([-25_536]);
  });
});
