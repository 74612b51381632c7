import { expect, test } from 'vitest';
import { dirfileWith } from '../support/dirfiles.mjs';
import { randomFrom } from '../support/random.mjs';

const T = 1_700_000_000;
const clockOf = (values, rate = 1) => dirfileWith(`t RAW FLOAT64 ${rate}`, { t: Float64Array.from(values) });
const ramp = (length, first) => Array.from({ length }, (_, at) => first + at);
const endsOf = (segments) =>
  segments.map(({ frames, times }) => [frames[0], frames.at(-1), times[0] - T, times.at(-1) - T]);

test('breaks at dropouts, gaps and resets, and bridges those that are within the tolerance', () => {
  const dirfile = clockOf([...ramp(20, T), 0, NaN, 5e9, ...ramp(20, T + 23), ...ramp(20, T + 100), ...ramp(20, T + 7)]);
  expect(endsOf(dirfile.timeline('t'))).toEqual([
    [0, 20, 0, 20],
    [23, 43, 23, 43],
    [43, 63, 100, 120],
    [63, 83, 7, 27],
  ]);
  expect(endsOf(dirfile.timeline('t', { tolerance: 4 }))).toEqual([
    [0, 43, 0, 43],
    [43, 63, 100, 120],
    [63, 83, 7, 27],
  ]);
  expect(endsOf(dirfile.timeline('t', { from: T + 9.5, to: T + 11.5, lastFrame: 62 }))).toEqual([[9, 12, 9, 12]]);
});

test('a coarse clock has each value at the first sample that shows it', () => {
  const [{ frames, times }] = clockOf(
    ramp(41, 0).map((at) => T + (at >> 2)),
    2,
  ).timeline('t');
  expect([[...frames.slice(0, 3)], [...times.slice(0, 3)]]).toEqual([
    [0, 2, 4],
    [T, T + 1, T + 2],
  ]);
});

test.each([1, 2, 3])('gives each sample its time to within the tolerance, in few points (seed %i)', (seed) => {
  const random = randomFrom(seed);
  let time = T;
  // The clock jitters, and its rate wanders.
  const values = ramp(30_000, 0).map((at) => (time += 1 + 0.3 * Math.sin(at / (700 * seed)) + 0.2 * random.fraction()));
  const dirfile = clockOf(values);
  for (const tolerance of [0, 3, 50, 2000]) {
    const [{ frames, times }, ...others] = dirfile.timeline('t', { tolerance });
    let [after, worst] = [1, 0];
    values.forEach((value, frame) => {
      while (frames[after] <= frame) after++;
      const share = (frame - frames[after - 1]) / (frames[after] - frames[after - 1]);
      worst = Math.max(worst, Math.abs(times[after - 1] + share * (times[after] - times[after - 1]) - value));
    });
    expect(others).toEqual([]);
    expect(worst).toBeLessThanOrEqual(tolerance);
    expect(frames.length).toBeLessThan((2 * (time - T)) / tolerance + 20);
  }
});

test('refuses wrong options', () => {
  const dirfile = clockOf(ramp(5, T));
  expect(() => dirfile.timeline('t', { tolerance: -1 })).toThrow(/from 0 up/);
  expect(() => dirfile.timeline('t', { from: NaN })).toThrow(/NaN/);
});
