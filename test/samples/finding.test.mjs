import fs from 'node:fs';
import { expect, test, vi } from 'vitest';
import { dirfileWith, failure } from '../support/dirfiles.mjs';
import { randomFrom } from '../support/random.mjs';

const counting = (length, first = 0) => Float64Array.from({ length }, (_, at) => first + at);
const timed = (t, rate = 1, type = 'FLOAT64') => dirfileWith(`t RAW ${type} ${rate}`, { t });

test('a value that GetData would look for for ever', () => {
  expect(timed(counting(10, 100), 2).findFrame('t', 105)).toBe(2.5);
});

test('a NaN is no match', () => {
  const dirfile = timed(counting(40).with(20, NaN));
  expect([25, 20].map((value) => dirfile.findFrame('t', value))).toEqual([25, 20]);
});

test('64-bit times keep their last digits', () => {
  const start = 1_700_000_000_000_000_001n;
  const dirfile = timed(BigInt64Array.of(start, start + 4n, start + 8n), 1, 'INT64');
  expect([start + 5n, start - 2n, start + 8n].map((value) => dirfile.findFrame('t', value))).toEqual([1.25, -0.5, 2]);
});

test('a field that cannot be searched says why', () => {
  expect(() => timed(Float64Array.of(NaN, 1)).findFrame('t', 1)).toThrow(failure('GD_E_DOMAIN'));
  expect(() => timed(Float64Array.of(1, 1, 1)).findFrame('t', 1)).toThrow(failure('GD_E_RANGE'));
  expect(() => timed(counting(4), 1, 'COMPLEX128').findFrame('t', 1)).toThrow(failure('GD_E_DOMAIN', /complex/));
  expect(() => timed(counting(4)).findFrame('t', '1')).toThrow(TypeError);
});

test('the reads are few, even across a long gap', () => {
  const dirfile = timed(counting(1_000_000).fill(NaN, 400_000, 600_000));
  const reads = vi.spyOn(fs, 'readSync');
  const found = [123_456.5, 500_000, 2e6].map((value) => dirfile.findFrame('t', value));
  const count = reads.mock.calls.length;
  reads.mockRestore();
  expect(found).toEqual([123_456.5, 500_000, 2e6]);
  expect(count).toBeLessThan(3 * 5 * Math.log2(1_000_000));
});

/** `points` are [sample, value], in order, with rising values. */
function linearSearch(points, value) {
  const line = ([n0, v0], [n1, v1]) => n0 + ((value - v0) / (v1 - v0)) * (n1 - n0);
  const [first, last] = [points[0], points.at(-1)];
  if (value < first[1])
    return line(
      first,
      points.find(([, other]) => other !== first[1]),
    );
  if (value > last[1])
    return line(
      last,
      points.findLast(([, other]) => other !== last[1]),
    );
  const at = points.findIndex(([, other]) => other >= value);
  return points[at][1] === value ? points[at][0] : line(points[at - 1], points[at]);
}

test('agrees with a linear search', () => {
  let compared = 0;
  for (let seed = 0; seed < 300; seed++) {
    const { between, pick, chance } = randomFrom(seed);
    const [rate, offset, sign, gaps, shift] = [
      between(1, 4),
      pick([0, 0, 2]),
      pick([1, -1]),
      pick([0, 0.2, 0.7]),
      pick([0, 1, -3]),
    ];
    let level = between(-5, 5);
    const values = Float64Array.from({ length: between(2, 60) }, () =>
      chance(gaps) ? NaN : (level += pick([0, 0, 1, 2.5])),
    );
    const format = `/FRAMEOFFSET ${offset}\nother RAW UINT8 1\nt RAW FLOAT64 ${rate}\nturned LINCOM t ${sign} 0\nx PHASE turned ${shift}`;
    const dirfile = dirfileWith(format, { t: values, other: Buffer.alloc(between(0, 40)) });
    for (let round = 0; round < 12; round++) {
      const range = { firstFrame: pick([undefined, between(0, 8)]), lastFrame: pick([undefined, between(0, 30)]) };
      const isInside = (sample) =>
        sample >= (range.firstFrame ?? 0) * rate && sample < ((range.lastFrame ?? Infinity) + 1) * rate;
      const points = [...values]
        .map((value, at) => [offset * rate + at - shift, value])
        .filter(([sample, value]) => isInside(sample) && !Number.isNaN(value));
      const value = chance(0.5) ? between(-16, 140) / 2 : (pick(points)?.[1] ?? 0);
      const find = () => dirfile.findFrame('x', sign * value, range);
      if (new Set(points.map(([, other]) => other)).size < 2) expect(find).toThrow(/domain|Singular/);
      else {
        expect(find(), `seed ${seed}, ${value} in ${JSON.stringify(range)}`).toBeCloseTo(
          linearSearch(points, value) / rate,
          9,
        );
        compared++;
      }
    }
    dirfile.close();
  }
  expect(compared).toBeGreaterThan(2000);
});
