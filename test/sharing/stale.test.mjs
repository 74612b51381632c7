// A data file is read and written only under the format that describes it, and only as it is on disk now.
import fs from 'node:fs';
import path from 'node:path';
import * as gd from 'getdata-wasm/c';
import { describe, expect, test } from 'vitest';
import { dirfileWith, failure, handleOn, numbers, opened } from '../support/dirfiles.mjs';
import { folderWith, namesIn, snapshot } from '../support/files.mjs';
import { ENCODINGS } from '../support/values.mjs';

const OUT_OF_DATE = failure('GD_E_IO', /changed how the format stores .*desync\(\{ reopen: true \}\)/);
const BUSY = failure('GD_E_IO', /is being written by process/);

/** Each is an edit, and the name that `a` has afterwards. */
const EDITS = {
  encoding: [(dirfile, now) => dirfile.alterFragment(0, { encoding: now === 'gzip' ? 'none' : 'gzip' }), 'a'],
  type: [(dirfile) => dirfile.alter('a', { dataType: 'float32' }), 'a'],
  'byte order': [(dirfile) => dirfile.alterFragment(0, { byteOrder: 'big' }), 'a'],
  name: [(dirfile) => dirfile.rename('a', 'b'), 'b'],
};

function logger(encoding) {
  const dirfile = dirfileWith(`/ENCODING ${encoding}\nt RAW INT16 1\na RAW INT16 1\nother RAW INT16 1`);
  dirfile.appendFrames({ t: [1, 2], a: [1, 2] });
  return dirfile;
}

function edited(folder, edit) {
  const editor = opened(folder, { write: true });
  edit(editor);
  editor.close();
}

describe.each(['none', 'text', 'sie', 'gzip', 'flac'])('%s', (encoding) => {
  describe.each(Object.entries(EDITS))("another handle's change of the %s", (_, [change, name]) => {
    const edit = (dirfile) => change(dirfile, encoding);

    test.each(['nothing', 'sync'])('is refused while a writer has called %s since it wrote', (call) => {
      const writer = logger(encoding);
      writer[call]?.();
      const editor = opened(writer.path, { write: true });
      const before = snapshot(writer.path);
      expect(() => edit(editor)).toThrow(BUSY);
      expect(snapshot(writer.path)).toEqual(before);
      writer.appendFrames({ t: [3, 4], a: [3, 4] });
      writer.close();
      expect(numbers(opened(writer.path), 'a')).toEqual([1, 2, 3, 4]);
    });

    test('stops a writer that had flushed, until it reopens', () => {
      const writer = logger(encoding);
      writer.flush();
      edited(writer.path, edit);
      const before = snapshot(writer.path);
      expect(() => writer.appendFrames({ t: [3], a: [3] })).toThrow(OUT_OF_DATE);
      expect(() => writer.append('a', [3])).toThrow(OUT_OF_DATE);
      expect(snapshot(writer.path)).toEqual(before);
      expect(writer.desync({ reopen: true })).toBe(true);
      writer.appendFrames({ t: [3, 4], [name]: [3, 4] });
      writer.close();
      expect([numbers(opened(writer.path), name), namesIn(writer.path).length]).toEqual([[1, 2, 3, 4], 3]);
    });

    test.each([false, true])('gives a reader the values or a refusal (it has read before: %s)', (hasRead) => {
      const writer = logger(encoding);
      writer.close();
      const reader = opened(writer.path);
      if (hasRead) reader.read('a');
      edited(writer.path, edit);
      try {
        expect(numbers(reader, 'a')).toEqual([1, 2]);
      } catch (error) {
        expect(error).toEqual(OUT_OF_DATE);
        expect(reader.desync({ reopen: true })).toBe(true);
        expect(numbers(reader, name)).toEqual([1, 2]);
      }
    });
  });

  test('an edit of other fields stops nobody', () => {
    const writer = logger(encoding);
    writer.sync();
    const reader = opened(writer.path);
    edited(writer.path, (editor) => {
      editor.add('volts LINCOM a 2 0');
      editor.append('other', [5]);
      editor.alter('other', { dataType: 'int32' });
      editor.rename('other', 'another');
    });
    writer.flush();
    writer.appendFrames({ t: [3], a: [3] });
    writer.close();
    expect([numbers(reader, 'a'), reader.frameCount()]).toEqual([[1, 2, 3], 3]);
  });
});

test.each([
  ['byte order', { byteOrder: 'big' }],
  ['frame offset', { frameOffset: 4 }],
])('a new %s without recoding waits for a writer too, and then stops it', (_, changes) => {
  const writer = logger('none');
  const editor = opened(writer.path, { write: true });
  expect(() => editor.alterFragment(0, changes, { recode: false })).toThrow(BUSY);
  writer.flush();
  editor.alterFragment(0, changes, { recode: false });
  expect(() => writer.append('a', [3])).toThrow(OUT_OF_DATE);
});

test.each([
  ['type', (D) => gd.gd_alter_raw(D, 'a', gd.GD_INT32, 0, 1)],
  ['encoding', (D) => gd.gd_alter_encoding(D, gd.GD_GZIP_ENCODED, 0, 1)],
])('a new %s from native GetData, which knows no locks, stops a writer', (_, edit) => {
  const writer = logger('none');
  writer.append('other', [9]);
  writer.sync();
  const D = handleOn(writer.path);
  expect([edit(D), gd.gd_close(D)]).toEqual([0, 0]);
  expect(() => writer.append('a', [3])).toThrow(OUT_OF_DATE);
  expect(numbers(opened(writer.path), 'a')).toEqual([1, 2]);
});

test('a half-applied edit stops the readers of its files, and no others', () => {
  const folder = folderWith({ format: '/ENCODING none\na RAW UINT8 1\nb RAW UINT8 1\n', a: 'xy', b: 'z' });
  const reader = opened(folder);
  const steps = '{"version":1}\n{"from":"data_aaaaaa","to":"a","was":"2"}\n';
  fs.mkdirSync(path.join(folder, '.getdata-wasm'));
  fs.writeFileSync(path.join(folder, '.getdata-wasm/0-0-1-0-0-0-aaaaaa.commit'), steps);
  expect(() => reader.read('a')).toThrow(failure('GD_E_UNCLEAN_DB', /interrupted/));
  expect(numbers(reader, 'b')).toEqual([122]);
});

describe.each(ENCODINGS)('a read of %s gives what is on disk now', (encoding) => {
  function written(samples) {
    const dirfile = dirfileWith(`/ENCODING ${encoding}\na RAW INT16 1\nx MPLEX a a ${samples[0]}`);
    dirfile.append('a', samples);
    dirfile.flush();
    return dirfile;
  }

  test('after its file is replaced by a rename', () => {
    const reader = opened(written([1, 2, 3, 4]).path);
    expect([numbers(reader, 'a'), numbers(reader, 'x')]).toEqual([
      [1, 2, 3, 4],
      [1, 1, 1, 1],
    ]);
    fs.renameSync(written([5, 6, 7, 8, 9, 10]).fileOf('a'), reader.fileOf('a'));
    expect(numbers(reader, 'a', { samples: 2 })).toEqual([5, 6]);
    expect([numbers(reader, 'a'), reader.frameCount()]).toEqual([[5, 6, 7, 8, 9, 10], 6]);
    expect(numbers(reader, 'x', { firstSample: 2, samples: 1 })).toEqual([0]);
  });

  test('after another handle overwrites it', () => {
    const writer = written([1, 2, 3, 4]);
    const reader = opened(writer.path);
    expect(numbers(reader, 'a', { samples: 2 })).toEqual([1, 2]);
    writer.write('a', [7], { firstSample: 2 });
    writer.sync();
    expect(numbers(reader, 'a', { firstSample: 2, samples: 2 })).toEqual([7, 4]);
  });
});
