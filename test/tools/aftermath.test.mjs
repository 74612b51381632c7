// What a crash leaves at the ends of files is neither hidden nor allowed to cost the sound part.
import fs from 'node:fs';
import path from 'node:path';
import zlib from 'node:zlib';
import { Dirfile as Threaded } from 'getdata-wasm/promises';
import { convert, repair, verify } from 'getdata-wasm/tools';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { attempt, printed } from '../cli/command.mjs';
import { created, failure, numbers, opened } from '../support/dirfiles.mjs';
import { folderWith, snapshot, textOf } from '../support/files.mjs';

const counting = (length, from = 0) => Int32Array.from({ length }, (_, at) => from + at);
const target = () => path.join(folderWith(), 'copy');
/** Stored gzip has 15 bytes before its data, so this has just so many samples. */
const cutAfter = (values, samples) => zlib.gzipSync(values, { level: 0 }).subarray(0, 15 + 4 * samples);

function warnings() {
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
  return () => spy.mock.calls.map(([, { code }]) => code);
}

describe('half a sample', () => {
  const TORN = '12345\n12346\n12';

  test.each([
    ['a.txt', TORN],
    ['a', Buffer.alloc(9)],
    ['a.gz', zlib.gzipSync(Buffer.alloc(9))],
  ])('in %s stops convert, until it is repaired', async (name, bytes) => {
    const folder = folderWith({ format: 'a RAW INT32 1\n', [name]: bytes });
    const before = snapshot(folder);
    await expect(convert(folder, { encoding: 'sie' })).rejects.toEqual(failure('GD_E_IO', /half a sample.*repair/));
    expect(snapshot(folder)).toEqual(before);
    await repair(folder);
    await convert(folder, { encoding: 'sie' });
    expect(numbers(opened(folder), 'a')).toEqual(name === 'a.txt' ? [12345, 12346] : [0, 0]);
  });

  test('in a text file is copied as it is, or with a warning if the field is named', () => {
    const [source, codes] = [opened(folderWith({ format: 'a RAW INT32 1\n', 'a.txt': TORN })), warnings()];
    const [whole, start, onReport] = [target(), target(), vi.fn()];
    source.copyTo(whole, { encoding: 'gzip', onReport });
    source.copyTo(start, { frames: 2, onReport });
    expect([textOf(whole, 'a.txt'), textOf(start, 'a.txt')]).toEqual([TORN, '12345\n12346\n']);
    expect(onReport.mock.calls.map(([{ broken }]) => broken.map(({ field }) => field))).toEqual([['a'], []]);
    source.copyTo(target(), { fields: ['a'] });
    expect(codes()).toEqual(['GETDATA_TORN_LINE']);
  });
});

describe('repair', () => {
  test('empties no field by trimming', async () => {
    const folder = folderWith({
      format: 'a RAW INT32 1\nb RAW INT32 1\npart RAW INT32 10\n/INCLUDE sub\n',
      sub: '/FRAMEOFFSET 90\nlate RAW INT32 1\n',
      ...{ a: counting(100), b: counting(90), part: counting(3), late: counting(10) },
    });
    await repair(folder, { trim: true });
    const sizes = ['a', 'b', 'part', 'late'].map((name) => fs.statSync(path.join(folder, name)).size / 4);
    expect(sizes).toEqual([90, 90, 3, 10]);
  });

  test.each(['flac', 'gzip', 'bzip2', 'lzma'])('mends %s files that are cut within their headers', async (encoding) => {
    const dirfile = created({ encoding });
    const files = ['a', 'b'].map((field) => {
      dirfile.add(`${field} RAW INT32 1`);
      dirfile.append(field, counting(100));
      dirfile.flush();
      return dirfile.fileOf(field);
    });
    dirfile.close();
    files.forEach((file, at) => fs.truncateSync(file, 5 * at));
    const { changes } = await repair(dirfile.path, { dryRun: true });
    expect(await repair(dirfile.path)).toMatchObject({ changes, problems: [] });
    expect(await verify(dirfile.path)).toMatchObject({ problems: [], files: 2, samples: 0 });
  });
});

describe('with a reference field and clock that is cut short', () => {
  const times = counting(10_000, 1000);
  const made = () =>
    folderWith({
      format: 't RAW INT32 1\nb RAW INT32 2\nahead PHASE t 7\n/INCLUDE sub\n',
      sub: '/ENCODING text\ntext RAW INT32 1\n',
      't.gz': cutAfter(times, 3617),
      'b.gz': zlib.gzipSync(counting(20_000)),
      'text.txt': '0\n1\n2\nx\n4\n',
    });

  async function gathered(loop, valuesOf) {
    const values = [];
    try {
      for await (const item of loop) values.push(...valuesOf(item));
    } catch ({ damage }) {
      return [values, damage];
    }
    return [values];
  }

  test.each(['plain', 'threaded'])('%s loops yield all that is sound, and then throw', async (kind) => {
    const dirfile = kind === 'plain' ? opened(made()) : await Threaded.open(made(), { threads: 2 });
    for (const [field, values, damage] of [
      ['t', counting(3617, 1000), 'cut'],
      ['ahead', counting(3610, 1007), 'cut'],
      ['INDEX', BigUint64Array.from(counting(3617), BigInt), 'cut'],
      ['text', counting(3), 'line'],
    ]) {
      const expected = [[...values].map(Number), damage];
      for (const chunkSamples of [undefined, 1000])
        expect(await gathered(dirfile.chunks(field, { chunkSamples }), (chunk) => Array.from(chunk, Number))).toEqual(
          expected,
        );
      for (const fields of [[field], ['b', field]]) {
        const loop = dirfile.tables(fields, { rowsPerFrame: 1, chunkRows: 1000 });
        expect(await gathered(loop, ({ columns }) => Array.from(columns[field], Number)), field).toEqual(expected);
      }
    }
    const means = dirfile.tables(['t'], { framesPerRow: 1000, resample: 'mean' });
    expect(await gathered(means, ({ columns }) => columns.t)).toEqual([[1499.5, 2499.5, 3499.5], 'cut']);
    await dirfile.close();
  });

  test('a range works if it ends before the damage', () => {
    const dirfile = opened(made());
    const span = (range) => dirfile.framesBetween({ field: 't', ...range });
    expect(span({ from: 1010, to: 4616 })).toEqual({ firstFrame: 10, frames: 3606 });
    expect(span({ from: 1010, lastFrame: 3616 })).toEqual({ firstFrame: 10, frames: 3607 });
    expect(dirfile.table(['INDEX', 'b'], { frames: 3617 }).rows).toBe(7234);
    for (const use of [
      () => span({ to: 4618 }),
      () => span({ from: 1010, lastFrame: 3617 }),
      () => dirfile.describeClock('t'),
      () => dirfile.table(['INDEX'], { frames: 3618 }),
    ])
      expect(use).toThrow(failure('GD_E_IO', /first 3617 samples/));
  });

  test('export does the same, and gives INDEX of a range without any reference file', () => {
    const folder = made();
    expect(printed('export', folder, 'b', '--time', 't', '--from', '1010', '--to', '1011')).toBe('b\n20\n21\n');
    expect(attempt('export', folder, 'b', '--time', 't', '--last', '1s').stderr).toMatch(/cut short/);
    fs.rmSync(path.join(folder, 't.gz'));
    expect(printed('export', folder, 'INDEX', 'b', '--frames', '1')).toBe('INDEX,b\n0,0\n0,1\n');
  });
});

test.each(['sie', 'none'])('a vast hole in %s costs verify nothing, and copy warns of it', async (encoding) => {
  const dirfile = created({ encoding });
  dirfile.add('a RAW INT32 1');
  dirfile.append('a', [1, 2]);
  dirfile.write('a', [7], { firstFrame: 2 ** 36 });
  dirfile.close();
  const { problems, notes, samples } = await verify(dirfile.path);
  expect([problems, notes.map(({ kind }) => kind), samples]).toEqual([
    [],
    encoding === 'sie' ? [] : ['sparse'],
    2 ** 36 + 1,
  ]);

  const [source, codes] = [opened(dirfile.path), warnings()];
  source.copyTo(target(), { frames: 2 });
  const onProgress = () => expect.unreachable('far enough');
  expect(() => source.copyTo(target(), { onProgress })).toThrow('far enough');
  expect(codes()).toEqual(['GETDATA_VAST_FIELD']);
});

test('a text line that is out of range is told so', () => {
  const dirfile = opened(folderWith({ format: 'a RAW UINT8 1\n', 'a.txt': '256\n' }));
  expect(() => dirfile.read('a')).toThrow(/line 1 .*out of the type's range/);
});

describe('a folder of dirfiles', () => {
  const night = () =>
    folderWith({
      ...{ 'h0/format': 't RAW INT32 1\n', 'h0/t': counting(60, 1000).fill(2e9, 59) },
      ...{ 'h1/format': 't RAW INT32 1\n', 'h1/t': counting(60, 1060).fill(2e9, 0, 1).fill(3, 59) },
    });

  test('is read as one despite wild values at the ends of its clocks', () => {
    expect(printed('export', night(), '--time', 't', '--last', '2s')).toBe('t\n1117\n1118\n');
  });

  test('is named as such by the commands that take one dirfile', () => {
    const folder = night();
    for (const words of [['verify'], ['tail', 't'], ['copy', target()]])
      expect(attempt(words[0], folder, ...words.slice(1)).stderr).toMatch(/a folder of dirfiles.*h0.*info, export/);
  });
});
