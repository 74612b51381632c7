// A frame becomes visible whole, whatever the encodings of its fields.
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { dirfileWith, numbers, opened } from '../support/dirfiles.mjs';
import { folderWith } from '../support/files.mjs';
import { startedScript } from '../support/processes.mjs';

describe.each([
  ['none', 'gzip'],
  ['text', 'flac'],
  ['sie', 'bzip2'],
  ['gzip', 'none'],
  ['none', 'none'],
])('with a reference field in %s and another in %s', (first, second) => {
  const format = `/ENCODING ${first}\nt RAW INT16 1\n/INCLUDE part\n/REFERENCE t\n`;
  const part = `/ENCODING ${second}\na RAW INT16 1\n`;
  const frames = (...times) => ({ t: times, a: times.map((time) => time + 10) });

  test.each([
    ['nothing more', () => {}],
    ['a count', (writer) => expect(writer.frameCount()).toBe(4)],
    ['a read of the reference', (writer) => expect(numbers(writer, 't')).toEqual([1, 2, 3, 4])],
    ['a look at its length', (writer) => expect(writer.info('t').endSample).toBe(4)],
    ['a sync of it', (writer) => writer.sync('t')],
    ['a sync of the other', (writer) => writer.sync('a')],
    ['an overwrite of it', (writer) => writer.write('t', [1])],
  ])('a reader counts no frame that a field lacks, after %s', (_, step) => {
    const writer = dirfileWith(format, { part });
    writer.appendFrames(frames(1, 2));
    writer.sync();
    writer.appendFrames(frames(3));
    writer.appendFrames(frames(4));
    step(writer);
    const reader = opened(writer.path);
    const count = reader.frameCount();
    expect(count).toBeGreaterThanOrEqual(2);
    expect(numbers(reader, 'a', { frames: count })).toEqual([11, 12, 13, 14].slice(0, count));
    writer.sync();
    expect([numbers(reader, 't'), numbers(reader, 'a')]).toEqual([
      [1, 2, 3, 4],
      [11, 12, 13, 14],
    ]);
  });

  test('a kill leaves no zeros in the place of samples', async () => {
    const folder = folderWith({ format, part });
    const source = `
      const dirfile = Dirfile.open(args[0], { write: true }), frames = ${frames};
      dirfile.appendFrames(frames(1, 2));
      dirfile.sync();
      dirfile.appendFrames(frames(3, 4));
      process.kill(process.pid, 'SIGKILL');`;
    await startedScript(source, [folder]).ended;
    const dirfile = opened(folder, { write: true });
    dirfile.appendFrames(frames(5));
    const times = numbers(dirfile, 't');
    expect([
      [1, 2, 5],
      [1, 2, 3, 4, 5],
    ]).toContainEqual(times);
    expect(numbers(dirfile, 'a', { frames: times.length })).toEqual(frames(...times).a);
  });

  test.each(['sync', 'flush'])('a copy has one end though the writer goes on, and calls %s', (call) => {
    const writer = dirfileWith(format, { part });
    writer.appendFrames(frames(1, 2));
    writer[call]();
    const copy = path.join(folderWith(), 'copy');
    const onProgress = () => {
      writer.appendFrames(frames(9));
      writer[call]();
    };
    opened(writer.path).copyTo(copy, { onProgress });
    expect(['t', 'a'].map((field) => numbers(opened(copy), field))).toEqual([
      [1, 2],
      [11, 12],
    ]);
  });
});

test('a dirfile at rest is copied whole, though a field is longer than the reference', () => {
  const folder = folderWith({ format: 't RAW UINT8 1\na RAW UINT8 1\n', t: '\x01', a: '\x02\x03' });
  const copy = path.join(folderWith(), 'copy');
  opened(folder).copyTo(copy);
  expect(numbers(opened(copy), 'a')).toEqual([2, 3]);
});
