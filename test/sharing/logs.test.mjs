// Every reader sees what a writer has synced, whether that writer is alive or dead, and without writing anything.
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { printed } from '../cli/command.mjs';
import { dirfileWith, numbers, opened } from '../support/dirfiles.mjs';
import { folderWith, snapshot } from '../support/files.mjs';
import { CLI, ROOT } from '../support/paths.mjs';
import { started, startedScript } from '../support/processes.mjs';
import { ENCODINGS } from '../support/values.mjs';
import { WAIT_LIMIT } from '../support/waiting.mjs';

const counting = (length, first = 0) => Array.from({ length }, (_, at) => first + at);

describe.each(ENCODINGS)('%s', (encoding) => {
  const format = `/ENCODING ${encoding}\n/ENDIAN big\n/FRAMEOFFSET 1\na RAW INT16 2\nx LINCOM a 2 0\nlate PHASE a 1\n`;
  const STEPS = (dirfile) => {
    dirfile.append('a', [1, 2]);
    dirfile.flush();
    dirfile.append('a', [3, 4]);
    dirfile.sync();
    dirfile.write('a', [9], { firstSample: 3 });
    dirfile.write('a', [7], { firstSample: 7 });
    dirfile.sync();
  };
  const SAMPLES = [0, 0, 1, 9, 3, 4, 0, 7];

  function expectVisible(folder) {
    const before = snapshot(folder);
    const reader = opened(folder);
    expect([numbers(reader, 'a'), reader.frameCount(), reader.info('x').endSample]).toEqual([SAMPLES, 4, 8]);
    expect(numbers(reader, 'x', { firstSample: 3, samples: 2 })).toEqual([18, 6]);
    expect(numbers(reader, 'late', { firstSample: 5 })).toEqual([0, 7]);
    expect([...reader.table(['a'], { firstFrame: 1 }).columns.a]).toEqual(SAMPLES.slice(2));
    const copy = path.join(folderWith(), 'copy');
    reader.copyTo(copy);
    expect([numbers(opened(copy), 'a'), snapshot(folder)]).toEqual([SAMPLES, before]);
  }

  test('a living writer', () => {
    const writer = dirfileWith(format);
    STEPS(writer);
    expectVisible(writer.path);
  });

  test('a dead one', async () => {
    const folder = folderWith({ format });
    const source = `(${STEPS})(Dirfile.open(args[0], { write: true })); process.kill(process.pid, 'SIGKILL');`;
    expect((await startedScript(source, [folder]).ended).signal).toBe('SIGKILL');
    const warnings = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    expectVisible(folder);
    warnings.mockRestore();
  });

  test('an open reader keeps up through syncs and flushes', () => {
    const writer = dirfileWith(`/ENCODING ${encoding}\na RAW INT32 1`);
    const reader = opened(writer.path);
    for (let at = 0; at < 8; at++) {
      writer.append('a', [at]);
      writer[at % 3 === 2 ? 'flush' : 'sync']();
      expect([reader.frameCount(), numbers(reader, 'a')]).toEqual([at + 1, counting(at + 1)]);
    }
  });
});

test('half a line of text is no sample while a writer has its lock on the file', async () => {
  const writer = dirfileWith('/ENCODING text\na RAW INT16 1');
  writer.append('a', [1, 2]);
  fs.appendFileSync(writer.fileOf('a'), '12');
  const reader = opened(writer.path);
  expect([reader.frameCount(), numbers(reader, 'a'), numbers(reader, 'a', { samples: 9 })]).toEqual([
    2,
    [1, 2],
    [1, 2],
  ]);
  expect((await reader.follow(['a']).next()).value.frames).toBe(2);
  fs.appendFileSync(writer.fileOf('a'), '3\n');
  expect(numbers(reader, 'a', { firstSample: 2, samples: 9 })).toEqual([123]);
});

test('nor does it become one when a writer that was already open appends after it', () => {
  const dirfile = dirfileWith('/ENCODING text\na RAW INT16 1', { 'a.txt': '1\n' });
  const other = opened(dirfile.path, { write: true });
  other.append('a', [2]);
  fs.appendFileSync(other.fileOf('a'), '12');
  dirfile.append('a', [3]);
  expect(numbers(dirfile, 'a')).toEqual([1, 2, 3]);
});

test('a long log of short and long runs is read at any place', () => {
  const writer = dirfileWith('/ENCODING gzip\na RAW INT32 1');
  const reader = opened(writer.path);
  const model = [];
  for (let round = 0; round < 400; round++) {
    const [length, firstSample] = [round % 97 ? 3 : 5000, round % 50 ? model.length : model.length >> 1];
    const samples = counting(length, round * 10_000);
    writer.write('a', samples, { firstSample });
    writer.sync();
    model.splice(firstSample, length, ...samples);
    const first = (round * 7919) % model.length;
    expect(numbers(reader, 'a', { firstSample: first, samples: 40 })).toEqual(model.slice(first, first + 40));
  }
  expect(numbers(reader, 'a')).toEqual(model);
});

test('the example logger is seen by the example follower, and by tail, info and copy', async () => {
  const folder = path.join(folderWith(), 'log');
  const example = (name, ...words) => started(process.execPath, [path.join(ROOT, 'examples', name), ...words]);
  const sees = (program, pattern) =>
    vi.waitFor(() => expect(program.output()).toMatch(pattern), { timeout: WAIT_LIMIT });
  const logger = example('logger.mjs', folder);
  await sees(logger, /^3 frames$/m);
  const [follower, tail] = [
    example('follow.mjs', folder, 'time'),
    started(process.execPath, [CLI, 'tail', folder, 'INDEX', 'free', '-f', '-n', '9999']),
  ];
  await sees(follower, /^0 [^]*^9 /m);
  await sees(tail, /^0(\.0)?,[^]*^9(\.0)?,/m);
  expect(Number(/(?:frames\W+)(\d+)/i.exec(printed('info', folder))[1])).toBeGreaterThanOrEqual(10);
  const copy = path.join(folderWith(), 'copy');
  printed('copy', folder, copy);
  const copied = opened(copy);
  expect(copied.frameCount()).toBeGreaterThanOrEqual(10);
  expect(copied.read('free')).toHaveLength(copied.frameCount());
});
