// Sample-index files that start with the optional nine-byte header, which GetData's NEWS for 0.9.3 describes.
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { dirfileWith, numbers, reopened } from '../support/dirfiles.mjs';

const HEADER = Buffer.from('ffffffffffffffff81', 'hex');
const ARRAYS = { UINT8: Uint8Array, INT16: Int16Array, FLOAT32: Float32Array, FLOAT64: Float64Array };

/** One record for each run of equal values. */
const recordsOf = (type, values) =>
  Buffer.concat(
    values
      .flatMap((value, at) => (value === values[at + 1] ? [] : [BigInt64Array.of(BigInt(at)), ARRAYS[type].of(value)]))
      .map(({ buffer }) => Buffer.from(buffer)),
  );

const withHeader = (type, values, rest = []) =>
  dirfileWith(`/ENCODING sie\na RAW ${type} 1`, { 'a.sie': Buffer.concat([HEADER, recordsOf(type, values), ...rest]) });

describe.each(Object.keys(ARRAYS))('%s', (type) => {
  test('is counted, and read in any order', () => {
    const dirfile = withHeader(type, [5, 5, 6, 6, 7]);
    expect(dirfile.frameCount()).toBe(5);
    expect(numbers(dirfile, 'a', { firstSample: 3, samples: 9 })).toEqual([6, 7]);
    expect(numbers(dirfile, 'a')).toEqual([5, 5, 6, 6, 7]);
  });

  test.each([0, 3])('with a header and %i bytes of a record has no samples', (bytes) => {
    const dirfile = withHeader(type, [], [Buffer.alloc(bytes)]);
    expect([dirfile.frameCount(), numbers(dirfile, 'a', { samples: 2 })]).toEqual([0, []]);
  });

  test('takes any writes, and keeps its header', () => {
    const values = (minLength) => fc.array(fc.nat(2), { minLength, maxLength: 8 });
    const property = fc.property(values(0), fc.array(fc.tuple(fc.nat(10), values(1))), (first, writes) => {
      const [dirfile, model] = [withHeader(type, first), [...first]];
      for (const [firstSample, samples] of writes) {
        dirfile.write('a', samples, { firstSample });
        while (model.length < firstSample) model.push(0);
        model.splice(firstSample, samples.length, ...samples);
        expect(numbers(dirfile, 'a')).toEqual(model);
      }
      const reader = reopened(dirfile);
      expect(numbers(reader, 'a')).toEqual(model);
      reader.close();
      expect(fs.readFileSync(path.join(dirfile.path, 'a.sie')).subarray(0, HEADER.length)).toEqual(HEADER);
    });
    fc.assert(property, { seed: 9, numRuns: 25 });
  });

  test('is retyped whole', () => {
    const dirfile = withHeader(type, [5, 5, 6, 6, 7]);
    dirfile.alter('a', { dataType: 'int32' });
    expect(reopened(dirfile).read('a')).toEqual(Int32Array.of(5, 5, 6, 6, 7));
  });
});
