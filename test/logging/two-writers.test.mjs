// Two handles on one dirfile, and files that change under a writer.
import fs from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { dirfileWith, failure, numbers, opened } from '../support/dirfiles.mjs';
import { folderWith, namesIn, snapshot } from '../support/files.mjs';
import { ENCODINGS } from '../support/values.mjs';

const COMPRESSED = ['gzip', 'bzip2', 'lzma', 'flac'];
const REPLACED = failure('GD_E_IO', /Someone else has replaced or changed a/);

function pair(encoding) {
  const first = dirfileWith(`/ENCODING ${encoding}\na RAW INT16 1\nb RAW INT16 1\nx LINCOM a 1 0`);
  return [first, opened(first.path, { write: true })];
}

describe.each(ENCODINGS)('%s', (encoding) => {
  test('handles on different fields go on working', () => {
    const [first, second] = pair(encoding);
    for (const value of [1, 2]) {
      first.append('a', [value]);
      second.append('b', [-value]);
      for (const dirfile of [first, second]) dirfile.sync();
      opened(first.path, { write: true }).close();
    }
    for (const dirfile of [first, second]) dirfile.close();
    expect(['a', 'b'].map((field) => numbers(opened(first.path), field))).toEqual([
      [1, 2],
      [-1, -2],
    ]);
    expect(namesIn(first.path)).toHaveLength(3);
  });

  test('appends to one field are all kept, or the second handle is refused', () => {
    const [first, second] = pair(encoding);
    for (const [at, dirfile] of [first, second, first].entries()) dirfile.append('a', [10 ** at]);
    first.close();
    if (!COMPRESSED.includes(encoding)) second.close();
    else {
      for (const call of ['sync', 'close', 'discard']) expect(() => second[call]()).toThrow(REPLACED);
      second.discard({ force: true });
    }
    expect(numbers(opened(first.path), 'a')).toEqual(COMPRESSED.includes(encoding) ? [1, 100] : [1, 10, 100]);
    expect(namesIn(first.path)).toHaveLength(2);
  });

  test.each(['a', 'x'])('a file that is replaced under a write to %s is left as it is', (field) => {
    const [first, second] = pair(encoding);
    second.append('b', [7, 8]);
    second.close();
    first.append(field, [1]);
    const [a, b] = ['a', 'b'].map((name) => first.fileOf(name));
    fs.renameSync(b, a);
    expect(() => first.close()).toThrow(REPLACED);
    expect(() => first.close()).toThrow(REPLACED);
    first.discard({ force: true });
    expect([numbers(opened(first.path), 'a'), namesIn(first.path).length]).toEqual([[7, 8], 2]);
  });
});

test('a refused writer keeps its samples, and writes them once the file is back', () => {
  const [dirfile] = pair('gzip');
  dirfile.append('a', [1, 2]);
  dirfile.append('b', [3]);
  const [file, bytes] = [dirfile.fileOf('a'), fs.readFileSync(dirfile.fileOf('a'))];
  fs.writeFileSync(file, gzipSync('xx'));
  expect(() => dirfile.close()).toThrow(REPLACED);
  expect(numbers(opened(dirfile.path), 'b')).toEqual([3]);
  fs.writeFileSync(file, bytes);
  dirfile.close();
  expect(numbers(opened(dirfile.path), 'a')).toEqual([1, 2]);
});

test("synced samples are safe from another handle's writes and edits", () => {
  const [first, second] = pair('gzip');
  first.append('a', [1]);
  first.sync();
  const busy = failure('GD_E_IO', /a.gz is being written by process/);
  expect(() => second.rename('a', 'c')).toThrow(busy);
  expect(() => second.alter('a RAW FLOAT32 1')).toThrow(busy);
  second.append('a', [2]);
  expect(() => second.close()).toThrow(busy);
  first.close();
  expect(numbers(opened(first.path), 'a')).toEqual([1]);
});

test('an overwrite of text does not bring back the file that another handle replaced', () => {
  const [first, second] = pair('text');
  first.append('a', [1, 2]);
  second.write('a', [9]);
  expect(() => first.write('a', [5], { firstSample: 1 })).toThrow(REPLACED);
  expect(numbers(opened(first.path), 'a')).toEqual([9, 2]);
});

test.each([
  ['a', 'xy', 'gzip'],
  ['a.gz', gzipSync('xy'), 'none'],
  ['a.gz', gzipSync('xy'), 'text'],
  ['a.txt', '1\n', 'flac'],
])('the file %s gets no twin from another encoding', (file, bytes, encoding) => {
  const folder = folderWith({ format: 'a RAW UINT8 1\n', [file]: bytes });
  const before = snapshot(folder);
  const dirfile = opened(folder, { write: true, encoding });
  const writes = [
    () => dirfile.append('a', [1]),
    () => dirfile.appendFrames({ a: [1] }),
    () => dirfile.add('b RAW UINT8 1'),
  ];
  for (const write of writes) expect(write).toThrow(failure('GD_E_UNSUPPORTED', /second one/));
  dirfile.close();
  expect(snapshot(folder)).toEqual(before);
});

test('nor from the encoding of the file beside it', () => {
  const dirfile = dirfileWith('a RAW UINT8 1\nb RAW UINT8 1', { a: 'x', 'b.gz': gzipSync('x') });
  dirfile.append('a', [1]);
  expect(() => dirfile.append('b', [1])).toThrow(/second one/);
  expect(fs.existsSync(path.join(dirfile.path, 'b'))).toBe(false);
});
