// Counting and reading a growing text or SIE file costs what is new. The cost is the bytes that are read from the disk.
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { numbers, opened } from '../support/dirfiles.mjs';
import { stored } from './growing-files.mjs';

const series = (first, count) => Array.from({ length: count }, (_, at) => ((first + at) * 7919) % 1_000_003);

/** A few blocks of 4 KiB. The smallest long file below is four times this, and the largest a hundred times or more. */
const BOUND = 32 * 1024;

async function bytesRead(work) {
  const real = fs.readSync;
  let total = 0;
  fs.readSync = (...values) => {
    const length = real(...values);
    total += length;
    return length;
  };
  try {
    await work();
  } finally {
    fs.readSync = real;
  }
  return total;
}

function expectSeries(dirfile, firstSample, samples, field = 'a') {
  expect(numbers(dirfile, field, { firstSample, samples })).toEqual(series(firstSample, samples));
}

describe.each([
  ['text', 20_000],
  ['text', 500_000],
  ['sie', 20_000],
  ['sie', 500_000],
])('%s of %i samples', (encoding, length) => {
  const values = series(0, length);

  /** A reader and a writer that have each counted the file once. */
  function handles() {
    const { folder } = stored(encoding, values);
    const [reader, writer] = [opened(folder), opened(folder, { write: true })];
    expect([reader.frameCount(), writer.frameCount()]).toEqual([length, length]);
    return { reader, writer };
  }

  test('an idle count is cheap, whether the file is old or has just been written', async () => {
    const { reader, writer } = handles();
    const old = await bytesRead(() => expect(reader.frameCount()).toBe(length));
    expect(old).toBeLessThanOrEqual(encoding === 'text' ? 0 : BOUND);
    writer.append('a', [1]);
    for (let poll = 0; poll < 3; poll++) {
      reader.rawClose();
      expect(await bytesRead(() => expect(reader.frameCount()).toBe(length + 1))).toBeLessThan(BOUND);
    }
  });

  test('a logger that flushes every frame, and a reader that closes its file, read only near the end', async () => {
    const { reader, writer } = handles();
    for (let end = length; end < length + 2000; end += 100) {
      const logging = await bytesRead(() => {
        writer.append('a', series(end, 100));
        writer.flush();
      });
      reader.rawClose();
      const reading = await bytesRead(() => expectSeries(reader, end, 100));
      expect(logging).toBeLessThan(BOUND);
      expect(reading).toBeGreaterThan(0);
      expect(reading).toBeLessThan(BOUND);
    }
  });

  test('reads at the start, near the end and near recent reads are cheap', async () => {
    const { reader } = handles();
    const places = [length / 4, length / 2];
    for (const place of places) expectSeries(reader, place, 64);
    for (const first of [length - 64, 0, ...places.flatMap((place) => [place - 500, place + 500]), length - 1000]) {
      reader.rawClose();
      expect(await bytesRead(() => expectSeries(reader, first, 64)), `from ${first}`).toBeLessThan(BOUND);
    }
  });

  test('follow reads only the ends, whether it is idle or live', async () => {
    const { reader, writer } = handles();
    const batches = reader.follow(['a'], { from: 'end', interval: 1 });
    for (let end = length; end < length + 50; end += 10) {
      const cost = await bytesRead(async () => {
        // Timers fire in order, so the follower polls at least once before the append.
        const next = batches.next();
        await new Promise(setImmediate);
        await sleep(1);
        writer.append('a', series(end, 10));
        const { firstFrame, data } = (await next).value;
        expect([firstFrame, [...data.a]]).toEqual([end, series(end, 10)]);
      });
      // Each poll counts the field several times, and rereads its first and latest samples.
      expect(cost).toBeLessThan(8 * BOUND);
    }
    await batches.return();
  });
});

test('each of thousands of text fields keeps its count', async () => {
  const fields = Array.from({ length: 2000 }, (_, at) => `f${at}`);
  const { folder } = stored('text', series(0, 20), fields);
  const reader = opened(folder);
  const count = () => expect(fields.map((field) => reader.info(field).endSample)).toEqual(fields.map(() => 20));
  expect(await bytesRead(count)).toBeGreaterThan(0);
  expect(await bytesRead(count)).toBe(0);
});
