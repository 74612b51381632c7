// Dirfile against plain arrays: whatever is done to a field, in any encoding, it holds what was written.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { created, numbers, opened } from '../support/dirfiles.mjs';
import { namesIn } from '../support/files.mjs';
import { FULL_SWEEPS } from '../support/paths.mjs';
import { ENCODINGS } from '../support/values.mjs';

const numRuns = Number(process.env.MODEL_RUNS ?? (FULL_SWEEPS ? 40 : 10));
const field = fc.constantFrom('a', 'b', 'c');
const values = fc.array(fc.oneof(fc.integer({ min: 0, max: 2 }), fc.integer({ min: 0, max: 30_000 })), {
  minLength: 1,
  maxLength: 12,
});
const position = fc.integer({ min: 0, max: 40 });
const operation = fc.oneof(
  { weight: 3, arbitrary: fc.record({ verb: fc.constant('append'), field, values }) },
  { weight: 3, arbitrary: fc.record({ verb: fc.constant('write'), field, values, position }) },
  {
    weight: 3,
    arbitrary: fc.record({ verb: fc.constant('read'), field, position, count: fc.integer({ min: 0, max: 20 }) }),
  },
  { weight: 2, arbitrary: fc.record({ verb: fc.constantFrom('sync', 'flush', 'rawClose', 'count', 'reopen'), field }) },
);

describe.each(ENCODINGS)('%s', (encoding) => {
  test('writes, appends and reads in any order', () => {
    const setting = fc.record({
      byteOrder: fc.constantFrom('little', 'big'),
      openLimit: fc.constantFrom(0, 0, 2, 3),
      offset: fc.constantFrom(0, 0, 3),
    });
    const property = fc.property(
      setting,
      fc.array(operation, { minLength: 5, maxLength: 30, size: 'max' }),
      ({ byteOrder, openLimit, offset }, operations) => {
        let dirfile = created({ encoding, byteOrder, openLimit });
        dirfile.alterFragment(0, { frameOffset: offset });
        const model = { a: [], b: [], c: [] };
        for (const name of Object.keys(model)) dirfile.add(`${name} RAW INT32 1`);

        for (const { verb, field: name, values: samples, position: at, count } of operations) {
          const stored = model[name];
          if (verb === 'append') {
            stored.push(...samples);
            dirfile.append(name, samples);
          } else if (verb === 'write') {
            while (stored.length < at) stored.push(0);
            stored.splice(at, samples.length, ...samples);
            dirfile.write(name, samples, { firstSample: offset + at });
          } else if (verb === 'read')
            expect(numbers(dirfile, name, { firstSample: at, samples: count })).toEqual(
              [...Array(offset).fill(0), ...stored].slice(at, at + count),
            );
          else if (verb === 'count')
            expect([dirfile.frameCount(), dirfile.info(name).endSample]).toEqual([
              offset + model.a.length,
              offset + stored.length,
            ]);
          else if (verb === 'reopen') {
            dirfile.close();
            dirfile = opened(dirfile.path, { write: true, openLimit });
          } else dirfile[verb](name);
        }
        dirfile.close();
        const reader = opened(dirfile.path);
        for (const [name, stored] of Object.entries(model))
          expect(numbers(reader, name, { firstSample: offset })).toEqual(stored);
        reader.close();
        expect(namesIn(dirfile.path)).toHaveLength(4);
      },
    );
    fc.assert(property, { seed: 5, numRuns: encoding === 'lzma' ? Math.ceil(numRuns / 8) : numRuns });
  });

  test('reads anywhere in a field longer than the decoder buffers', () => {
    const samples = Int32Array.from(
      { length: encoding === 'text' || encoding === 'sie' ? 20_000 : 600_000 },
      (_, at) => at,
    );
    const dirfile = created({ encoding });
    dirfile.add('a RAW INT32 1');
    dirfile.write('a', samples);
    // FLAC takes the sum of the lengths read so far for its position.
    const starts = [
      100,
      10,
      ...fc.sample(fc.noBias(fc.integer({ min: 0, max: samples.length })), { seed: 1, numRuns: 12 }),
      samples.length - 3,
      0,
    ];
    for (const firstSample of starts)
      expect(dirfile.read('a', { firstSample, samples: 10 })).toEqual(samples.slice(firstSample, firstSample + 10));
  });
});

describe('converting files', () => {
  const samples = [1, 300, -2, 7, 7, 30_000];
  const storage = fc.record({
    encoding: fc.constantFrom(...ENCODINGS.filter((name) => name !== 'lzma')),
    byteOrder: fc.constantFrom('little', 'little', 'big'),
    frameOffset: fc.constantFrom(0, 1, 2),
  });
  const conversion = fc.oneof(
    fc
      .tuple(storage, fc.subarray(['encoding', 'byteOrder', 'frameOffset'], { minLength: 1 }))
      .map(([all, keys]) => ['alterFragment', 1, Object.fromEntries(keys.map((key) => [key, all[key]]))]),
    fc.constantFrom('int32', 'float64', 'int16', 'complex128').map((dataType) => ['alter', 'a', { dataType }]),
    fc.constantFrom(['move', 'a', 2], ['move', 'a', 1]),
  );

  test('keeps every sample in its frame, or refuses and changes nothing', () => {
    const outcomes = { done: 0, refused: 0 };
    fc.assert(
      fc.property(
        storage,
        storage,
        fc.array(conversion, { minLength: 1, maxLength: 3 }),
        (first, second, conversions) => {
          const dirfile = created();
          [first, second].forEach((settings, at) =>
            dirfile.alterFragment(dirfile.include(`part${at}`, { create: true }), settings),
          );
          dirfile.add('a RAW INT16 2', { fragment: 1 });
          dirfile.write('a', samples);
          for (const [method, ...args] of conversions) {
            try {
              dirfile[method](...args);
              outcomes.done++;
            } catch (error) {
              expect(error.message).toMatch(/Nothing was changed/);
              outcomes.refused++;
            }
            expect(numbers(dirfile, 'a', { firstFrame: first.frameOffset })).toEqual(samples);
          }
          dirfile.close();
          expect(numbers(opened(dirfile.path), 'a', { firstFrame: first.frameOffset })).toEqual(samples);
          expect(namesIn(dirfile.path)).toHaveLength(4);
        },
      ),
      { seed: 3, numRuns: 6 * numRuns },
    );
    expect(outcomes.done).toBeGreaterThan(outcomes.refused);
  });
});
