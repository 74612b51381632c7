// What a handle remembers about a text or SIE file never changes the values that it reads.
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { failure, numbers, opened } from '../support/dirfiles.mjs';
import { OLD_TIME, textOf, touch } from '../support/files.mjs';
import { randomFrom } from '../support/random.mjs';
import { recordsFrom, replaceByRename, STORAGE, stored, textFrom } from './growing-files.mjs';

const filled = (length, value) => Array(length).fill(value);

/** Runs of numbers with one to seven digits. */
function valuesFrom(random, length) {
  const values = [];
  while (values.length < length)
    values.push(...filled(random.pick([1, 1, 1, 2, 9]), random.between(1, 10 ** random.between(1, 6))));
  return values.slice(0, length);
}

describe.each(['text', 'sie'])('%s', (encoding) => {
  const { encode } = STORAGE[encoding];

  test.each([0, 1, 2, 3, 4, 5])('agrees with an array through any changes, with seed %i', (seed) => {
    const random = randomFrom(seed);
    // The first file has more blocks than a text index has seek points.
    let model = valuesFrom(random, seed === 0 ? 150_000 : 9000);
    const { folder, file } = stored(encoding, model);
    const [reader, writer] = [opened(folder), opened(folder, { write: true })];
    const anyLength = () => random.pick([0, 3, model.length, random.between(1, 12_000)]);

    function check() {
      reader.rawClose();
      for (let reads = 0, next = 0; reads < 6; reads++) {
        if (random.chance(0.3)) expect(reader.frameCount()).toBe(model.length);
        const near = random.pick([0, next, model.length, random.between(0, model.length)]);
        const firstSample = Math.max(near + random.pick([0, 0, -1, 1, -70, 3000]), 0);
        const samples = random.pick([1, 64, 2500]);
        next = firstSample + samples;
        expect(numbers(reader, 'a', { firstSample, samples }).join()).toBe(model.slice(firstSample, next).join());
      }
    }

    const changes = {
      append() {
        const added = valuesFrom(random, random.pick([1, 5, 1500]));
        writer.append('a', added);
        model.push(...added);
      },
      appendInHalves() {
        const value = random.between(2_000_000, 3_000_000);
        const bytes = encoding === 'text' ? Buffer.from(`${value}\n`) : recordsFrom([[model.length, value]]);
        const cut = random.between(1, bytes.length - 1);
        fs.appendFileSync(file, bytes.subarray(0, cut));
        const before = model;
        // A last line needs no newline, so its digits so far are a sample. Half a record is none.
        if (encoding === 'text') model = [...before, Number(bytes.subarray(0, cut).toString())];
        check();
        fs.appendFileSync(file, bytes.subarray(cut));
        model = [...before, value];
      },
      overwrite() {
        const firstSample = random.between(0, model.length);
        const values = valuesFrom(random, random.between(1, 20));
        writer.write('a', values, { firstSample });
        model.splice(firstSample, values.length, ...values);
      },
      truncate: () => fs.writeFileSync(file, encode((model = model.slice(0, anyLength())))),
      rewrite: () => fs.writeFileSync(file, encode((model = valuesFrom(random, anyLength())))),
      replace: () => replaceByRename(file, encode((model = valuesFrom(random, anyLength())))),
    };
    const names = [...Object.keys(changes), 'append', 'append', 'appendInHalves', 'overwrite'];
    // With an odd seed, every change falls within one tick of the file system's clock.
    const tick = Math.floor(Date.now() / 1000) + 60;
    for (let step = 0; step < 40; step++) {
      check();
      changes[seed === 0 && step < 10 ? 'append' : random.pick(names)]();
      writer.rawClose();
      touch(file, seed % 2 ? tick : OLD_TIME + step + 1);
    }
    check();
  });
});

describe('a text file is counted again', () => {
  const [head, tail] = [textFrom(filled(3000, 1)), textFrom(filled(3000, 2))];
  const tick = Math.floor(Date.now() / 1000) + 60;
  const inPlace = (file, text) => fs.writeFileSync(file, text);

  // Each change alters the count, and leaves as much else as it can the same.
  test.each([
    ['if it is another file', replaceByRename, `${head}345\n${tail}2\n`, tick],
    ['if it has changed without growing', inPlace, `${head}345\n${tail}`, tick + 1],
    ['if it is shorter', inPlace, `${head}3\n${tail}`, tick],
    ['if it has another start', inPlace, `111\n${head.slice(4)}3\n4\n${tail}2\n`, tick],
    ['if it has another end, within one tick', inPlace, `${head}3\n4\n${tail.slice(4)}222\n`, tick],
    ['if it has grown, with other bytes before its old end', inPlace, `${head}34567\n${head}`, tick + 1],
  ])('%s', (_, change, text, time) => {
    const { folder, file } = stored('text', []);
    fs.writeFileSync(file, `${head}3\n4\n${tail}`);
    touch(file, tick);
    const reader = opened(folder);
    expect(reader.frameCount()).toBe(6002);
    change(file, text);
    touch(file, time);
    const values = text.trim().split('\n').map(Number);
    expect(reader.frameCount()).toBe(values.length);
    expect(numbers(reader, 'a', { firstSample: 5000 })).toEqual(values.slice(5000));
  });
});

test('a text file is counted again if a replacement has its inode number and both its ends', async (context) => {
  const zeros = textFrom(filled(3000, 0));
  const { folder, file } = stored('text', filled(6001, 0));
  for (const name of ['statSync', 'fstatSync']) {
    const real = fs[name];
    vi.spyOn(fs, name).mockImplementation((...values) => {
      const status = real(...values);
      return status?.size > zeros.length ? Object.assign(status, { ino: values[1]?.bigint ? 1n : 1 }) : status;
    });
  }
  onTestFinished(() => vi.restoreAllMocks());
  const reader = opened(folder);
  expect(reader.frameCount()).toBe(6001);
  // The pauses put the two births, and the last change, in different ticks of the file system's clock.
  await sleep(20);
  replaceByRename(file, `${zeros}100\n${zeros}`);
  await sleep(20);
  touch(file);
  const { birthtimeMs, ctimeMs } = fs.statSync(file);
  if (birthtimeMs === 0 || birthtimeMs === ctimeMs) context.skip();
  expect(reader.frameCount()).toBe(6001);
});

test('a complex sample is counted once, wherever its line is cut', () => {
  const { folder, file } = stored('text', []);
  fs.writeFileSync(`${folder}/format`, '/ENCODING text\na RAW COMPLEX128 1\n');
  fs.writeFileSync(file, '1;2\n'.repeat(3000));
  const reader = opened(folder);
  expect(reader.frameCount()).toBe(3000);
  for (const byte of '34; 56\r\n\n') {
    fs.appendFileSync(file, byte);
    expect(reader.frameCount()).toBe(3001);
  }
  expect([...reader.read('a', { firstSample: 2999 })]).toEqual([1, 2, 34, 56]);
});

test('a writer appends at the end of a text file that has been cut short under it', () => {
  const { folder, file } = stored('text', [1, 2]);
  const writer = opened(folder, { write: true });
  writer.append('a', [3]);
  fs.truncateSync(file, 2);
  writer.append('a', [4]);
  expect(textOf(file)).toBe('1\n4\n');
});

describe('an SIE file', () => {
  function readerOf(pairs) {
    const { folder, file } = stored('sie', []);
    fs.writeFileSync(file, recordsFrom(pairs));
    return opened(folder);
  }

  test('is read as it is now after an overwrite that keeps its size and time', () => {
    const { folder, file } = stored('sie', [1, 1, 2, 2, 3, 3]);
    const reader = opened(folder);
    expect(numbers(reader, 'a', { samples: 1 })).toEqual([1]);
    fs.writeFileSync(file, STORAGE.sie.encode([7, 8, 8, 8, 8, 9]), { flag: 'r+' });
    touch(file, OLD_TIME);
    expect(numbers(reader, 'a', { firstSample: 1, samples: 5 })).toEqual([8, 8, 8, 8, 9]);
  });

  test('is refused where an index stays the same', () => {
    const reader = readerOf([[1, 5], ...filled(3000, [1, 6]), [2, 7]]);
    expect(() => reader.read('a')).toThrow(failure('GD_E_IO', /do not rise at record 2/));
  });

  test('is refused where an index falls, and read before and after that', () => {
    const reader = readerOf([9, 19, 4, 29, 39, 49].map((last, at) => [last, at]));
    expect(() => reader.read('a')).toThrow(failure('GD_E_IO'));
    expect(numbers(reader, 'a', { samples: 20 })).toEqual([...filled(10, 0), ...filled(10, 1)]);
    expect(numbers(reader, 'a', { firstSample: 40 })).toEqual(filled(10, 5));
  });

  test('with indices in any order gives stored values or an I/O error', () => {
    const random = randomFrom(1);
    const outcomes = new Set();
    for (let run = 0; run < 40; run++) {
      const index = (at) =>
        random.chance(0.8) ? 3 * at : random.pick([0, -2, 50, -(2n ** 63n), 2n ** 63n - 1n, 2 ** 40]);
      const reader = readerOf(Array.from({ length: 30 }, (_, at) => [index(at), 100 + at]));
      for (let reads = 0; reads < 10; reads++) {
        let values = [];
        try {
          values = numbers(reader, 'a', { firstSample: random.between(0, 100), samples: random.between(1, 100) });
          outcomes.add('values');
        } catch (error) {
          outcomes.add(error.code);
        }
        expect(values.filter((value) => value < 100 || value >= 130)).toEqual([]);
      }
      reader.close();
    }
    expect(outcomes).toEqual(new Set(['values', 'GD_E_IO']));
  });
});
