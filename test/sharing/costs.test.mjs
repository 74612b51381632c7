// What sharing costs, counted in system calls and bytes.
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { dirfileWith, opened } from '../support/dirfiles.mjs';
import { randomFrom } from '../support/random.mjs';
import { ENCODINGS } from '../support/values.mjs';

afterEach(() => vi.restoreAllMocks());

function statsIn(work) {
  const spies = ['statSync', 'lstatSync', 'fstatSync', 'existsSync', 'readdirSync'].map((name) => vi.spyOn(fs, name));
  work();
  const count = spies.reduce((sum, spy) => sum + spy.mock.calls.length, 0);
  vi.restoreAllMocks();
  return count;
}

// The counts are those of release 345f0ec: for a short read, a whole read, an append, and a frame.
describe.each([
  ['none', 0, 1, 1, 1],
  ['text', 0, 0, 2, 2],
  ['sie', 1, 3, 3, 3],
  ['gzip', 1, 2, 0, 0],
])('%s', (encoding, ...released) => {
  test('a small read or append makes at most one more stat than in the release', () => {
    const writer = dirfileWith(`/ENCODING ${encoding}\na RAW INT16 1`);
    const reader = opened(writer.path);
    const calls = [
      () => reader.read('a', { firstSample: 5, samples: 2 }),
      () => reader.read('a'),
      () => writer.append('a', Int16Array.of(1)),
      () => writer.appendFrames({ a: [1] }),
    ];
    writer.append('a', new Int16Array(10));
    writer.flush();
    fs.utimesSync(writer.fileOf('a'), 1.5, 1.5);
    const counts = calls.map((call) => {
      for (let warm = 0; warm < 3; warm++) call();
      return statsIn(call);
    });
    counts.forEach((count, at) => expect(count, `call ${at}`).toBeLessThanOrEqual(released[at] + 1));
  });
});

test.each(ENCODINGS)('follow of %s reads what is new, and not the file', async (encoding) => {
  const { double } = randomFrom(1);
  const noise = (length) => Int32Array.from({ length }, () => new Int32Array(Float64Array.of(double()).buffer)[0]);
  const writer = dirfileWith(`/ENCODING ${encoding}\na RAW INT32 1`);
  writer.append('a', noise(200_000));
  writer.flush();
  const batches = opened(writer.path, { cacheSize: 0 }).follow(['a'], { from: 'end', interval: 1 });
  async function oneMore() {
    const next = batches.next();
    await sleep(10);
    writer.append('a', noise(1));
    writer.sync();
    expect((await next).value.frames).toBe(1);
  }
  // The first batches compare samples that lie in the data file.
  for (let at = 0; at < 3; at++) await oneMore();
  const read = vi.spyOn(fs, 'readSync');
  for (let at = 0; at < 4; at++) await oneMore();
  const bytes = read.mock.results.reduce((sum, { value }) => sum + value, 0);
  expect(bytes).toBeLessThan(fs.statSync(writer.fileOf('a')).size / 2);
});
