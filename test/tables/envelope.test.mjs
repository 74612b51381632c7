import { expect, test } from 'vitest';
import { dirfileWith, failure } from '../support/dirfiles.mjs';
import { randomFrom } from '../support/random.mjs';
import { arrayOf, TYPE_NAMES } from '../support/values.mjs';

/** By the definition: the samples whose times lie in the point's share of the frames, or else the one in force. */
function expected(values, { rate, start, firstFrame, frames, points }, pick) {
  return Float64Array.from({ length: points }, (_, point) => {
    const [from, to] = [point, point + 1].map((edge) =>
      Math.ceil(((firstFrame * points + edge * frames) * rate) / points),
    );
    const numbers = values
      .slice(Math.max(Math.min(from, to - 1) - start, 0), Math.max(to - start, 0))
      .filter((value) => !Number.isNaN(value));
    return numbers.length > 0 ? numbers.reduce((best, value) => (pick(value, best) ? value : best)) : NaN;
  });
}

test.each(TYPE_NAMES.filter((type) => !type.startsWith('COMPLEX')))(
  'the envelope of %s is that of its samples',
  (type) => {
    const random = randomFrom(TYPE_NAMES.indexOf(type));
    for (const [length, encoding] of [
      [40, 'none'],
      [3000, 'gzip'],
      [300_000, 'none'],
    ]) {
      const [rate, offset] = [random.between(1, 7), random.between(0, 3)];
      const odd = type.startsWith('FLOAT') ? [NaN, NaN, -0, 0, Infinity] : [0, -1];
      const samples = arrayOf(
        type,
        Array.from({ length }, () => (random.chance(0.2) ? random.pick(odd) : random.between(0, 1e6))),
      );
      const dirfile = dirfileWith(`/ENCODING ${encoding}\n/FRAMEOFFSET ${offset}\na RAW ${type} ${rate}\nb PHASE a 0`);
      dirfile.write('a', samples);
      const values = Array.from(samples, Number);
      for (const range of [{}, { firstFrame: random.between(0, 5), frames: random.between(1, length) }]) {
        const points = random.between(1, 100);
        const { min, max, ...division } = dirfile.envelope(['a', 'b'], { points, ...range });
        expect(division).toEqual({ points, firstFrame: 0, frames: offset + Math.ceil(length / rate), ...range });
        const place = { rate, start: offset * rate, ...division };
        const [least, most] = [expected(values, place, (a, b) => a < b), expected(values, place, (a, b) => a > b)];
        expect([min, max]).toEqual([
          { a: least, b: least },
          { a: most, b: most },
        ]);
      }
    }
  },
);

test('an envelope ends with its longest field, and takes a range by time', () => {
  const dirfile = dirfileWith('t RAW UINT8 1\na RAW UINT8 2\nz RAW COMPLEX64 1', {
    t: Buffer.of(10, 20, 30, 40),
    a: Buffer.of(1, 2, 3, 4),
    z: '',
  });
  expect(dirfile.envelope(['t', 'a'], { points: 2 }).max).toEqual({
    t: Float64Array.of(20, 40),
    a: Float64Array.of(4, NaN),
  });
  expect(dirfile.envelope(['a'], { points: 1, between: { field: 't', from: 20, to: 30 } }).min.a).toEqual(
    Float64Array.of(3),
  );
  expect(() => dirfile.envelope(['z'])).toThrow(failure('GD_E_BAD_TYPE'));
  expect(() => dirfile.envelope(['a'], { points: 0 })).toThrow(RangeError);
});
