// Ranges by real clocks, which have dropouts and resets.
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { dirfileWith, failure, numbers, opened } from '../support/dirfiles.mjs';
import { folderWith } from '../support/files.mjs';
import { FULL_SWEEPS } from '../support/paths.mjs';
import { randomFrom } from '../support/random.mjs';

const T = 1_700_000_000;
const counting = (length, from = T) => Uint32Array.from({ length }, (_, at) => from + at);
const typeOf = (values) => values.constructor.name.replace(/^Big|Array$/g, '').toUpperCase();
const clockWith = (time, more = '', rate = 1) => dirfileWith(`time RAW ${typeOf(time)} ${rate}\n${more}`, { time });
const spanOf = (dirfile, from, to, more) => Object.values(dirfile.framesBetween({ field: 'time', from, to, ...more }));
const joined = (...parts) => Uint32Array.from(parts.flatMap((part) => [...part]));

describe('between', () => {
  test.each([
    ['zeros in the middle', counting(1000).fill(0, 450, 550), T + 100, T + 700, [100, 600]],
    ['zeros at both ends', counting(1000).fill(0, 0, 5).fill(0, 995), T + 100, T + 110, [100, 10]],
    ['zeros at both ends, and no bounds', counting(1000).fill(0, 0, 5).fill(0, 995), undefined, undefined, [5, 990]],
    ['a spike', counting(1000).fill(0xffffffff, 499, 501), T + 100, T + 900, [100, 800]],
    ['a spike, and no end', counting(1000).fill(0xffffffff, 499, 501), T + 600, undefined, [600, 400]],
    ['a spike longer than the rest', counting(1000).fill(0xffffffff, 10, 990), T + 5, T + 995, [5, 990]],
    ['a dip to a time in range', counting(1000).fill(T + 105, 700, 703), T + 100, T + 110, [100, 10]],
    ['a spike to a time in range', counting(1000).fill(T + 805, 70, 73), T + 800, T + 810, [800, 10]],
    ['a spike of two ticks', counting(1000).fill(T + 72, 70, 71), T + 72, T + 73, [72, 1]],
    ['a spike before a gap', joined(counting(50), [2 ** 31], counting(50, T + 900)), T + 40, T + 910, [40, 21]],
    [
      'a count from 1 that comes back',
      joined(counting(50), counting(90, 1), counting(50, T + 140)),
      0,
      T + 150,
      [0, 150],
    ],
    ['a high last value', counting(1000).fill(4e9, 999), T + 990, undefined, [990, 9]],
    ['a low stuck end', counting(1000).fill(7, 980), undefined, undefined, [0, 980]],
    ['a last value in range', counting(1000).fill(T + 105, 999), T + 100, T + 110, [100, 10]],
    ['a high first value', counting(1000).fill(4e9, 0, 1), T, undefined, [1, 999]],
    ['random ends', joined([5, 3e9, 9e8], counting(99), [4e9, 12, 0, 2e9]), undefined, undefined, [3, 99]],
    ['a spike before its last value', counting(1000).fill(4e9, 998, 999), T + 990, undefined, [990, 10]],
    ['one value before a long gap', joined([T - 3000], counting(99)), undefined, undefined, [1, 99]],
    ['one value after a short gap', joined(counting(99), [T + 900]), undefined, undefined, [0, 100]],
    ['two values beside long gaps', joined([7, 8], counting(99), counting(2, 4e9)), undefined, undefined, [0, 103]],
    ['two values after a reset', joined(counting(99), [7, 8]), 0, 10, [99, 2]],
    [
      'one value after a gap like its others',
      joined(counting(9), counting(9, T + 1e4), counting(9, T + 2e4), [T + 3e4]),
      undefined,
      undefined,
      [0, 28],
    ],
    ['a slow end', joined(counting(99), [T + 1e4, T + 2e4, T + 3e4, T + 4e4, T + 5e4]), undefined, undefined, [0, 104]],
    ['a true start at 0', counting(100, 0), 0, 10, [0, 10]],
    ['a true start at 0, and dropouts', counting(100, 0).fill(0, 40, 50), undefined, 10, [0, 10]],
    ['a coarse start at 0', Uint32Array.of(0, 0, 0, 1, 1, 1, 2, 2, 2), 0, 2, [0, 6]],
    ['a way through 0', Int16Array.of(-4, -3, 0, -1, 0, 1, 2), 0, 2, [4, 2]],
    ['an end at 0', Int16Array.of(-3, -2, -1, 0), -1, 5, [2, 2]],
    ['NaN', Float64Array.of(NaN, 1, NaN, 3, NaN), undefined, undefined, [1, 3]],
    ['nothing but zeros', new Uint32Array(9), undefined, undefined, [0, 0]],
    ['a reset that the range meets once', joined(counting(300), counting(700)), T + 400, T + 410, [700, 10]],
    ['a reset, and no bounds', joined(counting(300), counting(700)), undefined, undefined, [0, 1000]],
    ['a step back within the range', joined(counting(300), counting(700, T + 290)), T + 100, T + 500, [100, 410]],
    [
      'a step forward and later one back',
      joined(counting(99), counting(500, T + 119), counting(99, T + 599)),
      T + 219,
      T + 229,
      [199, 10],
    ],
  ])('a clock with %s', (_, time, from, to, expected) => {
    expect(spanOf(clockWith(time), from, to)).toEqual(expected);
  });

  test.each([
    ['a reset', joined(counting(500), counting(500)), T + 100, T + 110, /frame 500.*frame 100 and at frame 600/],
    ['a reset that it overtakes', joined(counting(300), counting(700)), T + 100, T + 500, /frame 100 and at frame 400/],
    ['a reset behind zeros', joined(counting(500), [0, 0], counting(500)), T, T + 1, /frame 0 and at frame 502/],
    ['a wrap', Uint8Array.from(counting(700, 0)), 0, 5, /frame 256.*frame 0 and at frame 256/],
    ['a step back', joined(counting(300), counting(700, T + 290)), T + 295, T + 500, /frame 295 and at frame 305/],
  ])('refuses a range that it meets twice, by %s', (_, time, from, to, message) => {
    const [dirfile, between] = [clockWith(time), { field: 'time', from, to }];
    expect(() => dirfile.table(['time'], { between })).toThrow(failure('GD_E_DOMAIN', message));
    expect(() => dirfile.copyTo(path.join(folderWith(), 'copy'), { between })).toThrow(message);
  });

  test('takes one side of a reset, which describeClock finds', () => {
    const dirfile = clockWith(joined([0], counting(499), counting(500), [0]));
    expect(dirfile.describeClock('time')).toEqual({
      stretches: [
        { firstFrame: 1, frames: 499, first: T, last: T + 498 },
        { firstFrame: 500, frames: 500, first: T, last: T + 499 },
      ],
      step: 1,
      resolution: 1,
      perSecond: 1,
    });
    expect(spanOf(dirfile, T + 100, T + 110, { lastFrame: 499 })).toEqual([101, 10]);
    expect(spanOf(dirfile, T + 100, T + 110, { firstFrame: 500 })).toEqual([600, 10]);
  });

  test.each([
    ['', Float64Array.from(counting(9), (second) => second + 0.25)],
    ['ms', Float64Array.from(counting(9), (second) => second * 1000 + 250)],
    ['us', BigInt64Array.from(counting(9), (second) => BigInt(second) * 10n ** 6n + 250_000n)],
    ['ns', BigUint64Array.from(counting(9), (second) => BigInt(second) * 10n ** 9n + 250_000_000n)],
  ])('takes dates on a clock in the units "%s"', (units, time) => {
    const dirfile = clockWith(time, `time/units STRING "${units}"`);
    expect(spanOf(dirfile, new Date('2023-11-14T22:13:22.250Z'), new Date('2023-11-14T22:13:25.250Z'))).toEqual([2, 3]);
    expect(spanOf(dirfile, new Date('2023-11-14T22:13:22.251Z'), new Date('2023-11-14T22:13:25.251Z'))).toEqual([3, 3]);
    expect(() => spanOf(dirfile, new Date('never'))).toThrow(/from is an invalid Date/);
  });

  test('sees a clock that has grown, been written over, or been replaced', () => {
    const dirfile = clockWith(counting(1000));
    expect(spanOf(dirfile, T + 990)).toEqual([990, 10]);
    dirfile.append('time', [0, 0xffffffff]);
    expect(spanOf(dirfile, T + 990, T + 2000)).toEqual([990, 10]);
    dirfile.append('time', counting(8, T + 1002));
    expect(spanOf(dirfile, T + 990)).toEqual([990, 20]);
    dirfile.write('time', counting(500, T - 5000));
    dirfile.append('time', T + 1010);
    expect(spanOf(dirfile, T - 4990, T - 4980)).toEqual([10, 10]);

    dirfile.flush();
    const [reader, file] = [opened(dirfile.path), path.join(dirfile.path, 'time')];
    expect(spanOf(reader, T, T + 510)).toEqual([500, 10]);
    fs.writeFileSync(`${file}.new`, joined(counting(500), numbers(reader, 'time', { firstFrame: 500 }), [T + 1011]));
    fs.renameSync(`${file}.new`, file);
    expect(spanOf(reader, T, T + 510)).toEqual([0, 510]);
  });

  test.runIf(process.env.DIRFILE_CLASS === 'plain')('scans a clock once, and then only its new frames', () => {
    const dirfile = opened(folderWith({ format: 'time RAW UINT32 1\n', time: counting(1e6) }));
    const reads = vi.spyOn(fs, 'readSync');
    function bytesToFind(from, expected) {
      reads.mockClear();
      expect(spanOf(dirfile, from, from + 10)).toEqual(expected);
      return reads.mock.results.reduce((sum, { value }) => sum + value, 0);
    }
    try {
      expect(bytesToFind(T + 5, [5, 10])).toBeGreaterThanOrEqual(4e6);
      expect(bytesToFind(T + 500_000, [500_000, 10])).toBeLessThan(5e4);
      fs.appendFileSync(path.join(dirfile.path, 'time'), counting(1000, T + 1e6));
      expect(bytesToFind(T + 1e6, [1e6, 10])).toBeLessThan(5e4);
    } finally {
      reads.mockRestore();
    }
  });
});

/** A clock, and for each sample the number of resets before it, or -1 for a dropout. */
function roughClock({ between, pick, chance, fraction }, length) {
  const Type = pick([Uint32Array, Float64Array, BigInt64Array]);
  const [pace, jitter] = Type === Float64Array ? [pick([0.01, 1, 60]), pick([0, 0.5])] : [pick([0.2, 1, 1, 1000]), 0];
  const resets = chance(0.3) ? [between(length >> 2, (3 * length) >> 2)] : [];
  const [values, stretches] = [[], []];
  for (let [at, now] = [0, T]; at < length; at++) {
    now += pace;
    if (resets.includes(at)) now = T - pick([0, 1e6]);
    // A few samples between a reset and a gap could as well be a dropout. So could those between an end and a long gap.
    else if (chance(1 / length) && !resets.some((reset) => at > reset && at < reset + 40))
      now += pace * between(10, at < 20 || at > length - 20 ? 900 : 5000);
    values.push(now + pace * jitter * fraction());
    stretches.push(resets.filter((reset) => reset <= at).length);
  }
  const drop = (from, to, value) => {
    for (let at = from; at < to; at++) [values[at], stretches[at]] = [value(), -1];
  };
  const rubbish = [
    () => 0,
    () => 0,
    () => 0xffffffff,
    () => 1,
    () => between(1, 1e9),
    () => pick([1, 3]) * between(1e9, 1.3e9),
  ];
  if (Type === Float64Array) rubbish.push(() => NaN);
  // A dropout has a course to come back to only if the clock runs on both sides of it.
  for (let at = between(40, length); at < length; at += between(40, length)) {
    const end = at + pick([1, 1, 2, between(3, length >> 3)]);
    if (end < length - 40 && resets.every((reset) => reset < at - 40 || reset > end + 40)) drop(at, end, pick(rubbish));
    at = end;
  }
  if (chance(0.3)) drop(0, between(1, 9), () => 0);
  if (chance(0.3)) drop(length - between(1, 9), length, () => 0);
  // A wild end is told by the clock that runs beside it, so it goes only where no gap is near.
  const runsEvenly = (from) =>
    values.slice(from, from + 20).every((value, at) => Math.abs(value - values[from] - at * pace) <= pace);
  if (chance(0.5) && runsEvenly(0)) drop(0, between(1, 4), pick(rubbish));
  if (chance(0.5) && runsEvenly(length - 20)) drop(length - between(1, 4), length, pick(rubbish));
  return {
    time: Type.from(values, Type === BigInt64Array ? (value) => BigInt(Math.floor(value)) : undefined),
    stretches,
  };
}

test('between selects what a linear filter does, or refuses where that finds two stretches', () => {
  const outcomes = { some: 0, refused: 0 };
  for (let seed = 0; seed < (FULL_SWEEPS ? 1500 : 60); seed++) {
    const random = randomFrom(seed);
    const [length, rate] = [seed % 50 === 0 ? 150_000 : random.between(200, 2000), random.pick([1, 1, 5])];
    const { time, stretches } = roughClock(random, length);
    // Half of them grow after their first scan.
    const known = random.pick([length, random.between(0, length)]);
    const dirfile = clockWith(time.subarray(0, known), '', rate);
    dirfile.describeClock('time');
    dirfile.append('time', time.subarray(known));
    const sound = time.filter((_, at) => stretches[at] >= 0);
    for (let trial = 0; trial < 6; trial++) {
      const bound = () => Number(random.pick(sound)) + random.pick([0, 0, 0.5, -3]);
      const [from, to] = [bound(), bound()].sort((one, other) => one - other);
      const frames = Array.from({ length: Math.floor(length / rate) }, (_, frame) => frame).filter(
        (frame) => stretches[frame * rate] >= 0 && time[frame * rate] >= from && time[frame * rate] < to,
      );
      const again = frames.find((frame) => stretches[frame * rate] !== stretches[frames[0] * rate]);
      const [what, find] = [`seed ${seed}: ${from} to ${to}`, () => spanOf(dirfile, from, to)];
      if (again !== undefined) expect(find, what).toThrow(`at frame ${frames[0]} and at frame ${again}.`);
      else if (frames.length === 0) expect(find()[1], what).toBe(0);
      else expect(find(), what).toEqual([frames[0], frames.at(-1) + 1 - frames[0]]);
      if (frames.length > 0) outcomes[again === undefined ? 'some' : 'refused']++;
    }
    dirfile.close();
  }
  expect(Math.min(outcomes.some, outcomes.refused), JSON.stringify(outcomes)).toBeGreaterThan(10);
});

describe('at', () => {
  /** `fast` is the time in tenths of a second, counted from T. */
  const instrument = (time = Float64Array.from(counting(10))) =>
    dirfileWith(`time RAW ${typeOf(time)} 1\nfast RAW UINT32 10\nbits RAW UINT32 1`, {
      time,
      fast: counting(10 * time.length, 0),
      bits: Uint32Array.from(time, (_, at) => 2 ** (31 - at)),
    });
  const rowsAt = (dirfile, field, times, options) =>
    dirfile.table([field], { at: { field: 'time', times }, ...options }).columns[field];

  test('holds or interpolates, in any order, and is NaN outside the data', () => {
    const times = [T + 2.25, T - 1, T + 9, new Date(1000 * T + 500), NaN, 0, BigInt(T), T + 9.5];
    expect(rowsAt(instrument(), 'fast', times)).toEqual(Float64Array.of(22, NaN, 90, 5, NaN, NaN, 0, NaN));
    expect(rowsAt(instrument(), 'fast', times, { resample: 'linear', type: 'float32' })).toEqual(
      Float32Array.of(22.5, NaN, 90, 5, NaN, NaN, 0, NaN),
    );
  });

  test('misses no sample by rounding', () => {
    const times = Float64Array.from({ length: 90 }, (_, at) => T + at / 10);
    expect(rowsAt(instrument(), 'fast', times)).toEqual(Float64Array.from(times.keys()));
  });

  test('goes across dropouts, and spreads the frames of a coarse clock', () => {
    const rough = instrument(counting(20).fill(0, 3, 6).fill(0xffffffff, 10, 11));
    expect([...rowsAt(rough, 'fast', [T + 4.5, T + 10])]).toEqual([45, 100]);
    const coarse = instrument(Uint32Array.of(T, T, T + 1, T + 1, T + 2, T + 2));
    expect([...rowsAt(coarse, 'fast', [T + 0.25, T + 1, T + 1.75])]).toEqual([5, 20, 35]);
  });

  test('aggregates from each time to the next, whole or in pieces', () => {
    const options = {
      at: { field: 'time', times: [T - 1, T, T + 2, T + 3, T + 5] },
      resample: { fast: 'mean', bits: 'or' },
    };
    const [fast, bits] = [
      [NaN, 9.5, 24.5, 39.5, 59.5],
      [NaN, 0xc0000000, 0x20000000, 0x18000000, 0x06000000],
    ];
    const dirfile = instrument();
    for (const pieces of [
      [dirfile.table(['fast', 'bits'], options)],
      [...dirfile.tables(['fast', 'bits'], { ...options, chunkRows: 2 })],
    ])
      expect(['fast', 'bits'].map((name) => pieces.flatMap(({ columns }) => [...columns[name]]))).toEqual([fast, bits]);
  });

  test('refuses a time that the clock shows twice', () => {
    const dirfile = instrument(joined(counting(10), counting(15)));
    expect(() => rowsAt(dirfile, 'fast', [T + 3])).toThrow(failure('GD_E_DOMAIN', /at frame 3 and at frame 13/));
    expect([...rowsAt(dirfile, 'fast', [T + 12])]).toEqual([220]);
    expect([
      ...dirfile.table(['fast'], { at: { field: 'time', times: [T + 3], firstFrame: 10 } }).columns.fast,
    ]).toEqual([130]);
  });

  test.each([
    [[T], { frames: 1 }, /at cannot go with frames/],
    [[T], { type: 'int32' }, /float64 or float32/],
    [T, {}, /at.times must be an array/],
    [['noon'], {}, /must be a number/],
    [[T + 1, T], { resample: 'mean' }, /must rise/],
  ])('refuses %j with %j', (times, options, message) => {
    expect(() => rowsAt(instrument(), 'fast', times, options)).toThrow(message);
  });
});
