// What the server sends for a range, against plain loops over the samples that the test wrote.
import fs from 'node:fs';
import path from 'node:path';
import zlib from 'node:zlib';
import { expect, test } from 'vitest';
import { folderWith } from '../support/files.mjs';
import { randomFrom } from '../support/random.mjs';
import { FLIGHT, flipBit, writeFlight } from '../support/rough-dirfiles.mjs';
import { eventually, viewing } from './viewing.mjs';

const T = FLIGHT.start;
const isGap = ([, least]) => Number.isNaN(least);
const ramp = (length, first = 0, Type = Float64Array) => Type.from({ length }, (_, at) => first + at);

/** Each sample in range is within a point at most two bins before it, and each point's extremes are samples there. */
function expectTrue(rows, samples, timeOf, { from, to, step }) {
  const points = rows.filter((row) => !isGap(row));
  expect(rows.length).toBeLessThanOrEqual((2 * (to - from)) / step + 8);
  const unmet = points.map(([, least, greatest]) => new Set([least, greatest]));
  const missed = [];
  for (let sample = 0, first = 0; sample < samples.length; sample++) {
    const [time, value] = [timeOf(sample), samples[sample]];
    if (Number.isNaN(time) || Number.isNaN(value)) continue;
    while (first < points.length && points[first][0] < time - 3 * step) first++;
    let isShown = false;
    for (let at = first; at < points.length && points[at][0] <= time + step; at++) {
      isShown ||= points[at][1] <= value && value <= points[at][2];
      unmet[at].delete(value);
    }
    if (!isShown && time > from + step && time < to - step) missed.push(sample);
  }
  expect({ missed: missed.slice(0, 3), invented: unmet.flatMap((values) => [...values]).slice(0, 3) }).toEqual({
    missed: [],
    invented: [],
  });
}

test.each([
  [1, 1, 150_000],
  [2, 7, 30_000],
  [3, 70_000, 3],
])('random ranges show every sample and invent none (seed %i, %i a frame)', async (seed, rate, frames) => {
  const random = randomFrom(seed);
  const a = Float32Array.from({ length: rate * frames }, () => random.fraction() ** 30 * 1000);
  a.fill(NaN, 5000, 9000);
  // The clock loses some packets, and twice jumps ahead.
  const isLong = frames > 9;
  const trueTime = ramp(frames).map((frame) => T + frame + (isLong ? 5000 * Math.floor((3 * frame) / frames) : 0));
  const lostWith = new Map();
  for (const [at, length] of (isLong ? [1, 10, 100, 1000] : []).entries())
    for (let frame = 0; frame < length; frame++) lostWith.set((at + 1) * 4093 + frame, length);
  const time = trueTime.map((value, frame) => (lostWith.has(frame) ? 0 : value));
  const view = await viewing(folderWith({ format: `time RAW FLOAT64 1\na RAW FLOAT32 ${rate}\n`, time, a }));
  const { axis } = await view.json('state');
  expect(axis).toMatchObject({ from: T, to: time.at(-1) + 1, isDate: true, label: 'time [UTC]' });

  for (let round = 0; round < 14; round++) {
    const width = (axis.to - axis.from) / 2 ** round;
    const from = axis.from + random.fraction() * (axis.to - axis.from - width);
    const range = { from, to: from + width, step: width / 300 };
    // A dropout that is narrower than a bin is bridged, and its samples keep their places.
    const timeOf = (sample) => {
      const frame = Math.floor(sample / rate);
      return (lostWith.get(frame) ?? 0) >= range.step ? NaN : trueTime[frame] + (sample % rate) / rate;
    };
    const { rows } = await view.curve('a', range.from, range.to, range.step);
    expectTrue(rows, a, timeOf, range);
  }
});

test('a spike of one sample shows at every scale, down to its own time', async () => {
  const view = await viewing(writeFlight(folderWith()));
  const spike = T + FLIGHT.spike / 100;
  for (let width = 3600; width > 0.05; width /= 4) {
    const [from, step] = [Math.max(spike - width * 0.6, T), width / 500];
    const { rows } = await view.curve('bolo', from, from + width, step);
    const found = rows.filter(([, , greatest]) => greatest > 200);
    expect(found.map(([, , greatest]) => greatest)).toEqual([250]);
    expect(Math.abs(found[0][0] - spike)).toBeLessThan(step < 0.005 ? 1e-6 : 2 * step);
  }
});

test('NaN and dropouts of the clock are gaps, and on frame numbers only NaN is', async () => {
  const view = await viewing(writeFlight(folderWith()));
  const gapsIn = ({ rows }, start) =>
    rows.flatMap((row, at) => (isGap(row) ? [[row[0] - start, rows[at + 1][0] - start]] : []));
  expect(gapsIn(await view.curve('az', T, T + 3600, 4), T)).toEqual([FLIGHT.dropout, FLIGHT.lostPointing]);
  expect(gapsIn(await view.curve('az', 0, 3600, 4, { clock: '' }), 0)).toEqual([FLIGHT.lostPointing]);
});

test('after a reset the axis goes on, and the line is broken', async () => {
  const time = Float64Array.of(...ramp(100, T), ...ramp(100, T + 20));
  const view = await viewing(folderWith({ format: 'time RAW FLOAT64 1\na RAW FLOAT64 1\n', time, a: ramp(200) }));
  expect((await view.json('state')).axis).toMatchObject({
    from: T,
    to: T + 200,
    resets: [{ at: T + 100, offset: 80 }],
  });
  const expected = [...ramp(200)].map((frame) => [T + frame, frame, frame]).toSpliced(100, 0, [T + 100, NaN, NaN]);
  expect((await view.curve('a', T, T + 200, 0.25)).rows).toEqual(expected);
});

test('a wrong value in the newest sample of the clock does not take the view with it', async () => {
  const time = ramp(100, T, Uint32Array).fill(0xffffffff, 99);
  const view = await viewing(folderWith({ format: 'time RAW UINT32 1\n', time }));
  expect((await view.json('state')).axis).toMatchObject({ from: T, to: T + 99 });
});

test('a field that doubles in length, is overwritten or starts again is drawn as it is now', async () => {
  const a = Int16Array.from({ length: 1_000_000 }, (_, at) => at % 7).fill(90, 300_001, 300_002);
  const folder = folderWith({ format: 'a RAW INT16 1\n', a });
  const [view, file] = [await viewing(folder), path.join(folder, 'a')];
  const peaks = async () =>
    (await view.curve('a', 0, 4e6, 4096)).rows
      .filter((row) => row[2] > 6)
      .map(([at, , most]) => [Math.floor(at / 4096), most]);
  const versionOf = async () => (await view.json('state', { field: 'a' })).fields[0].version;
  expect(await peaks()).toEqual([[73, 90]]);
  const version = await versionOf();

  for (let copies = 0; copies < 2; copies++) fs.appendFileSync(file, a);
  await eventually(async () =>
    expect(await peaks()).toEqual([
      [73, 90],
      [317, 90],
      [561, 90],
    ]),
  );
  expect(await versionOf()).toBe(version);

  const fd = fs.openSync(file, 'r+');
  fs.writeSync(fd, Int16Array.of(50), 0, 2, 2 * 300_001);
  fs.closeSync(fd);
  await eventually(async () => expect((await peaks())[0]).toEqual([73, 50]));
  expect(await versionOf()).not.toBe(version);

  fs.writeFileSync(file, new Int16Array(3_500_000).fill(-1).fill(70, 5000, 5001));
  await eventually(async () => expect(await peaks()).toEqual([[1, 70]]));
});

test('a cut file shows its sound start and says why it ends, and a corrupt one shows nothing', async () => {
  const bytes = zlib.gzipSync(ramp(200_000, 0, Int32Array));
  const format = '/ENCODING gzip\nwhole RAW INT32 1\ncut RAW INT32 1\nbad RAW INT32 1\n';
  const folder = folderWith({
    format,
    'whole.gz': bytes,
    'cut.gz': bytes.subarray(0, bytes.length >> 1),
    'bad.gz': bytes,
  });
  flipBit(path.join(folder, 'bad.gz'), bytes.length - 6);
  const view = await viewing(folder);
  const { rows, problem } = await view.curve('cut', 0, 200_000, 1000);
  const readable = zlib.gunzipSync(bytes.subarray(0, bytes.length >> 1), { finishFlush: zlib.constants.Z_SYNC_FLUSH });
  expect([rows[0][1], rows.at(-1)[2], problem]).toEqual([
    0,
    (readable.length >> 2) - 1,
    expect.stringMatching(/cut short/),
  ]);
  expect(await view.curve('bad', 0, 200_000, 1000)).toEqual({ rows: [], problem: expect.stringMatching(/checksum/) });
});

test('one field against another is a ring, in few corners', async () => {
  const view = await viewing(writeFlight(folderWith()));
  const { rows } = await view.path('i', 'q', T, T + 3600);
  const steps = rows.slice(1).map(([x, y], at) => Math.hypot(x - rows[at][0], y - rows[at][1]));
  const corners = rows.filter(([x]) => !Number.isNaN(x));
  expect(corners.filter(([x, y]) => Math.abs(Math.hypot(x - 3, y) - 1) > 1e-6)).toEqual([]);
  expect(steps.filter((step) => step > 0.051)).toEqual([]);
  expect(new Set(corners.map(([x, y]) => Math.floor(Math.atan2(y, x - 3) * 10))).size).toBe(64);
  expect(rows.length).toBeLessThan(5000);
});

test('a folder is one run: in the order of the clocks, with gaps, other rates, and each new dirfile', async () => {
  const hour = (name, first, rate) => ({
    [`${name}/format`]: `time RAW FLOAT64 1\n${rate ? `a RAW FLOAT64 ${rate}\n` : ''}`,
    [`${name}/time`]: ramp(2, T + first),
    [`${name}/a`]: ramp(2 * rate, 10 * first),
  });
  const folder = folderWith({ ...hour('z', 0, 1), ...hour('y', 2, 2), ...hour('x', 4, 0), ...hour('w', 9, 1) });
  const view = await viewing(folder, '--time', 'time');
  const drawn = async () =>
    (await view.curve('a', T, T + 20, 1 / 16)).rows.map(([at, value]) => `${at - T}:${value}`).join(' ');
  expect(await drawn()).toBe('0:0 1:1 2:20 2.5:21 3:22 3.5:23 4:NaN 9:90 10:91');

  fs.mkdirSync(path.join(folder, 'a'));
  for (const [name, contents] of Object.entries(hour('a', 11, 1))) fs.writeFileSync(path.join(folder, name), contents);
  await eventually(async () => expect(await drawn()).toMatch(/ 10:91 11:110 12:111$/));
  expect(await view.json('state')).toMatchObject({ dirfiles: 5, frames: 10, problems: [] });
  expect(await (await view.get('csv', { field: 'a', from: T + 3, to: T + 5 })).text()).toBe(
    `time,a\n${T + 3}.0,22.0\n${T + 3}.0,23.0\n${T + 4}.0,NaN\n`,
  );
});

test('the CSV has every sample in the range, and a short field cuts no other short', async () => {
  const format = 'a RAW INT16 4\nshort RAW UINT8 1\n=x PHASE a 0\n';
  const view = await viewing(folderWith({ format, a: ramp(16, 0, Int16Array), short: Uint8Array.of(7, 8) }));
  const response = await view.get('csv', { field: ['=x', 'short'], from: 1.5, to: 2.6 });
  expect(response.headers.get('Content-Disposition')).toMatch(/^attachment; filename="[\w-]+\.csv"$/);
  expect(await response.text()).toBe("INDEX,'=x,short\n1,6,8\n1,7,8\n2,8,NaN\n2,9,NaN\n2,10,NaN\n");
});
