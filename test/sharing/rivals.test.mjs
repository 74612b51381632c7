// What a writer or reader does when another handle, or a mirror, gets in its way.
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { failure, opened } from '../support/dirfiles.mjs';
import { folderWith, OLD_TIME, touch } from '../support/files.mjs';

const BUSY = failure('GD_E_IO', /is being written by process/);
const OUT_OF_DATE = failure('GD_E_IO', /desync\(\{ reopen: true \}\)/);

const frame = (value) => ({ t: [value], a: [value], b: [value] });
const writer = (folder) => opened(folder, { write: true });
const contents = (folder) => ['t', 'a', 'b'].map((field) => [...opened(folder).read(field)]);

/** `t` and `a` have the first encoding, and `b` the second. Each has the sample 1. */
function made(first, second = first) {
  const folder = folderWith({
    format: `/ENCODING ${first}\nt RAW INT16 1\na RAW INT16 1\n/INCLUDE sub\n`,
    sub: `/ENCODING ${second}\nb RAW INT16 1\n`,
  });
  const dirfile = writer(folder);
  dirfile.appendFrames(frame(1));
  dirfile.close();
  return folder;
}

describe.each([
  ['gzip', 'none'],
  ['none', 'gzip'],
  ['flac', 'flac'],
])('frames in %s and %s', (first, second) => {
  test.each(['nothing', 'sync', 'read'])('have one writer until it flushes, after %s', (call) => {
    const folder = made(first, second);
    const [one, other] = [writer(folder), writer(folder)];
    one.appendFrames(frame(2));
    one[call]?.('a');
    expect(() => other.appendFrames(frame(9))).toThrow(BUSY);
    one.flush();
    other.appendFrames(frame(3));
    other.close();
    expect(contents(folder)).toEqual(Array(3).fill([1, 2, 3]));
  });
});

test('a refused write keeps no lock', () => {
  const folder = made('none');
  const [old, editor] = [writer(folder), writer(folder)];
  old.append('t', [2]);
  editor.rename('a', 'z');
  expect(() => old.appendFrames(frame(2))).toThrow(OUT_OF_DATE);
  editor.alter('b', { dataType: 'int32' });
  expect(() => editor.alter('t', { dataType: 'int32' })).toThrow(BUSY);
});

test('a reference field that someone has renamed is not taken for lost', () => {
  const folder = made('none');
  const old = writer(folder);
  writer(folder).rename('t', 'u');
  expect(() => old.appendFrames(frame(2))).toThrow(OUT_OF_DATE);
});

test('a writer that copies its dirfile keeps its lock', () => {
  const folder = made('bzip2');
  const dirfile = writer(folder);
  dirfile.append('a', [2]);
  dirfile.copyTo(path.join(folderWith({}), 'copy'));
  expect(() => writer(folder).rename('a', 'z')).toThrow(BUSY);
});

test.each([
  ['an append', (dirfile) => dirfile.append('a', [3]), [1, 2, 3]],
  ['an edit', (dirfile) => dirfile.alter('a', { dataType: 'int32' }), [1, 2]],
])('%s recovers after a writer that has ended since the open', (_, use, expected) => {
  const folder = made('gzip');
  const [early, ended] = [writer(folder), writer(folder)];
  ended.append('a', [2]);
  ended.sync();
  ended.discard({ force: true });
  use(early);
  early.close();
  expect([...opened(folder).read('a')]).toEqual(expected);
});

test.each([
  ['none', 'a'],
  ['text', 'a.txt'],
  ['sie', 'a.sie'],
])('a writer in %s is told that its file has been removed', (encoding, file) => {
  const folder = made(encoding);
  const dirfile = writer(folder);
  dirfile.append('a', [2]);
  fs.rmSync(path.join(folder, file));
  const REMOVED = failure('GD_E_IO', /Someone else has removed a/);
  expect(() => dirfile.append('a', [3])).toThrow(REMOVED);
  expect(() => dirfile.sync()).toThrow(REMOVED);
  dirfile.discard({ force: true });
});

test("a reader notices a mirror's new format, though the data file came first", () => {
  const folder = folderWith({ format: 'a RAW INT16 1\n', a: Buffer.from(Int16Array.of(7).buffer) });
  const mirror = (name, bytes) => {
    fs.writeFileSync(path.join(folder, 'part'), bytes);
    fs.renameSync(path.join(folder, 'part'), path.join(folder, name));
  };
  const reader = opened(folder);
  reader.read('a');
  mirror('a', Int32Array.of(7));
  reader.read('a');
  mirror('format', 'a RAW INT32 1\n');
  expect(() => reader.read('a')).toThrow(OUT_OF_DATE);
  reader.desync({ reopen: true });
  expect([...reader.read('a')]).toEqual([7]);
});

test('a mirror that keeps old logs still shows the present one', () => {
  const [folder, mirror] = [made('gzip'), folderWith({})];
  const [dirfile, expected] = [writer(folder), [1]];
  for (let value = 2; value < 10; value++) {
    dirfile.appendFrames(frame(value));
    dirfile.sync();
    fs.cpSync(folder, mirror, { recursive: true });
    expected.push(value);
    expect(contents(mirror)).toEqual(Array(3).fill(expected));
    dirfile.flush();
  }
});

test('frames that would overwrite samples, because the reference field has been cut, save those first', () => {
  const bytes = (...values) => Buffer.from(values);
  const folder = folderWith({ format: 't RAW UINT8 1\na RAW UINT8 1\n', t: bytes(1), a: bytes(101, 102, 103) });
  touch(path.join(folder, 't'), OLD_TIME - 3600);
  const warned = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => warned.mockRestore());
  const dirfile = writer(folder);
  dirfile.appendFrames({ t: [7], a: [77] });
  dirfile.appendFrames({ t: [8], a: [88] });
  expect([...dirfile.read('a')]).toEqual([101, 77, 88]);
  const saved = fs.readdirSync(folder).filter((name) => name.startsWith('overwritten-'));
  expect(warned.mock.calls).toEqual([[expect.stringContaining(saved[0]), { code: 'GETDATA_SAMPLES_SET_ASIDE' }]]);
  expect([...opened(path.join(folder, saved[0])).read('a', { firstFrame: 1 })]).toEqual([102, 103]);
});

test('no flipped bit in a log is read as other samples, or as fewer', () => {
  const folder = made('gzip');
  const dirfile = writer(folder);
  for (const value of [0x0102, 0x0304]) {
    dirfile.append('a', [value]);
    dirfile.sync();
  }
  const work = path.join(folder, '.getdata-wasm');
  const log = path.join(
    work,
    fs.readdirSync(work).find((name) => name.endsWith('.claim')),
  );
  const sound = fs.readFileSync(log);
  for (let at = 0; at < sound.length; at++) {
    fs.writeFileSync(log, sound.with(at, sound[at] ^ (1 << (at % 8))));
    const reader = opened(folder);
    expect([...reader.read('a', { samples: 1 })]).toEqual([1]);
    for (const range of [{}, { samples: 3 }]) {
      try {
        expect([...reader.read('a', range)], `byte ${at}`).toEqual([1, 0x0102, 0x0304]);
      } catch (error) {
        expect(error, `byte ${at}`).toEqual(failure('GD_E_IO', /log of synced samples for a is damaged/));
      }
    }
    reader.close();
  }
});
