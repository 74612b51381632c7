// Many dirfiles as one.
import fs from 'node:fs';
import path from 'node:path';
import { createRequire } from 'node:module';
import { describe, expect, onTestFinished, test } from 'vitest';
import { attempt, printed } from '../cli/command.mjs';
import { dirfileWith, failure } from '../support/dirfiles.mjs';
import { query } from '../support/duckdb.mjs';
import { folderWith, openDescriptors } from '../support/files.mjs';
import { ROOT } from '../support/paths.mjs';
import { succeed } from '../support/processes.mjs';
import { randomFrom } from '../support/random.mjs';

// Its worker threads run the built code.
const { DirfileSet } = createRequire(import.meta.url)('../../dist/lib/tools.cjs');
const T = 1_700_000_000;
const clock = (from, length) => Uint32Array.from({ length }, (_, at) => T + from + at);

/** Each dirfile is given as its fields' samples. A field's rate follows from the length of `time`, unless it is given. */
function folderOf(dirfiles) {
  const files = {};
  for (const [name, { more = '', ...fields }] of Object.entries(dirfiles)) {
    files[`${name}/format`] = '';
    for (const [field, given] of Object.entries(fields)) {
      const [samples, rate = samples.length / fields.time.length || 1] = Array.isArray(given) ? given : [given];
      files[`${name}/format`] +=
        `${field} RAW ${samples.constructor.name.replace(/^Big|Array$/g, '').toUpperCase()} ${rate}\n`;
      files[`${name}/${field}`] = samples;
    }
    files[`${name}/format`] += more;
  }
  return folderWith(files);
}

async function opened(source, options) {
  const set = await DirfileSet.open(source, { time: 'time', ...options });
  onTestFinished(() => set.close());
  return set;
}

/** Their names are not in the order of their clocks. `a` gets wider, and the middle one has no `b`. */
const night = () =>
  folderOf({
    9: { time: clock(0, 3), a: Uint8Array.of(1, 2, 3), b: Int16Array.of(7, 8, 9) },
    10: { time: Uint32Array.of(0, T + 4, T + 5), a: Int16Array.of(-4, 5, 6) },
    11: { time: clock(6, 2), a: Int16Array.of(7, 8), b: Int16Array.of(1, 2) },
  });
const between = (from, to) => ({ between: { field: 'time', from: T + from, to: new Date(1000 * (T + to)) } });

async function collected(pieces) {
  const all = [];
  for await (const piece of pieces) all.push(piece);
  return all;
}

describe('a set', () => {
  test('goes by the clocks, widens types, and has NaN for a field that is absent', async () => {
    const set = await opened(night());
    const expected = { a: Int16Array.of(2, 3, -4, 5, 6, 7), b: Float64Array.of(8, 9, NaN, NaN, NaN, 1) };
    expect(await set.table(['a', 'b'], between(1, 7))).toEqual({ columns: expected, rows: 6, firstFrame: 1 });
    const pieces = await collected(set.tables(['a', 'b'], { ...between(1, 7), chunkRows: 2 }));
    expect(pieces.map(({ firstFrame, columns: { a, b } }) => [firstFrame, a, b.constructor])).toEqual([
      [1, Int16Array.of(2, 3), Float64Array],
      [3, Int16Array.of(-4, 5), Float64Array],
      [5, Int16Array.of(6), Float64Array],
      [6, Int16Array.of(7), Float64Array],
    ]);
    expect((await set.table(['b'], between(4, 6))).columns.b).toEqual(Float64Array.of(NaN, NaN));
    expect((await set.table(['a'], { framesPerRow: 2, resample: 'mean' })).columns.a).toEqual(
      Float64Array.of(1.5, 3, 0.5, 6, 7.5),
    );
    expect((await set.table(['a'], between(50, 60))).rows).toBe(0);
  });

  test('opens only the dirfiles that a range needs, and keeps none open', async () => {
    const folder = night();
    const set = await opened(
      ['11', '10', '9'].map((name) => path.join(folder, name)),
      { threads: 1 },
    );
    const before = openDescriptors();
    for (const name of ['9', '11']) fs.rmSync(path.join(folder, name), { recursive: true });
    expect((await set.table(['a'], between(4, 6))).columns.a).toEqual(Int16Array.of(5, 6));
    const pieces = set.tables(['a'], { ...between(4, 6), chunkRows: 1 });
    await pieces.next();
    await pieces.return();
    expect(openDescriptors()).toBe(before);
    await expect(set.table(['a'])).rejects.toThrow(path.join(folder, '9'));
    await set.close();
    await expect(set.table(['a'])).rejects.toThrow(/is closed/);
  });

  test('has rows at given times', async () => {
    const [set, times] = [await opened(night()), [T + 6.5, T + 0.5, T + 3, T + 4]];
    const options = { at: { field: 'time', times }, resample: 'linear' };
    const [a, b] = [Float64Array.of(7.5, 1.5, NaN, 5), Float64Array.of(1.5, 7.5, NaN, NaN)];
    expect((await set.table(['a', 'b'], options)).columns).toEqual({ a, b });
    const pieces = await collected(set.tables(['a'], { ...options, chunkRows: 3 }));
    expect(pieces.flatMap(({ columns }) => [...columns.a])).toEqual([...a]);
  });

  test('loses no row to a field that is short, has no file, or starts late', async () => {
    const more = 'gone RAW UINT8 1\nlate PHASE time -1\n';
    const folder = folderOf({
      x: { time: clock(0, 2), short: [Uint8Array.of(1, 2, 3), 2], more },
      y: { time: clock(2, 1), gone: Uint8Array.of(5) },
    });
    expect((await (await opened(folder)).table(['short', 'gone', 'late'])).columns).toEqual({
      short: Float64Array.of(1, 2, 3, NaN, NaN, NaN),
      gone: Float64Array.of(NaN, NaN, NaN, NaN, 5, 5),
      late: Float64Array.of(NaN, NaN, T, T, NaN, NaN),
    });
  });

  test('keeps short and late fields in step when frames are split, and does not round them', async () => {
    const folder = folderOf({
      x: {
        time: clock(0, 3),
        short: [Uint8Array.of(1, 2, 3, 4, 5), 3],
        big: BigInt64Array.of(2n ** 60n + 1n, 0n, 0n),
        more: 'late PHASE short -4\nlateBig PHASE big -1\n',
      },
    });
    const set = await opened(folder);
    const pieces = await collected(set.tables(['short', 'late'], { chunkRows: 2, splitFrames: true }));
    expect(pieces.map(({ rows }) => rows)).toEqual([2, 1, 2, 1, 2, 1]);
    expect(['short', 'late'].map((name) => pieces.flatMap(({ columns }) => [...columns[name]]))).toEqual([
      [1, 2, 3, 4, 5, NaN, NaN, NaN, NaN],
      [NaN, NaN, NaN, NaN, 1, 2, 3, 4, 5],
    ]);
    const flags = await set.table(['late'], { rowsPerFrame: 1, resample: 'or' });
    expect(flags.columns.late).toEqual(Float64Array.of(NaN, 3, 7));
    await expect(set.table(['lateBig'])).rejects.toThrow(/would round/);
  });

  test('has the envelope that one dirfile with all its samples has', async () => {
    const random = randomFrom(3);
    const a = Int16Array.from({ length: 45 }, () => random.between(-999, 999));
    const b = Float32Array.from({ length: 15 }, (_, at) => (at < 4 || at > 10 ? random.between(0, 99) : NaN));
    const set = await opened(
      folderOf({
        // The samples that run on past the clock are no part of the set.
        x: { time: clock(0, 4), a: [Int16Array.of(...a.slice(0, 12), 30_000), 3], b: b.slice(0, 4) },
        y: { time: clock(10, 7), a: Int32Array.from(a.slice(12, 33)), more: '/FRAMEOFFSET 100\n' },
        z: { time: clock(20, 4), a: a.slice(33), b: b.slice(11) },
      }),
    );
    const one = dirfileWith('a RAW INT16 3\nb RAW FLOAT32 1\n', { a, b });
    for (const points of [1, 2, 4, 7, 15, 100]) {
      for (const range of [{}, { firstFrame: 3, frames: 20 }])
        expect(await set.envelope(['a', 'b'], { points, ...range })).toEqual(
          one.envelope(['a', 'b'], { points, ...range }),
        );
    }
    expect(await set.envelope(['a'], { points: 3, ...between(12, 22) })).toEqual(
      one.envelope(['a'], { points: 3, firstFrame: 6, frames: 7 }),
    );
    await expect(set.envelope(['nothing'])).rejects.toThrow(/nothing/);
    await expect(set.envelope(['a'], { points: 0 })).rejects.toThrow(RangeError);
  });

  test('describes its dirfiles, gaps and fields, and leaves out one with no times', async () => {
    const [folder, skipped] = [night(), []];
    fs.cpSync(path.join(folderOf({ x: { time: new Uint32Array(5) } }), 'x'), path.join(folder, 'dead'), {
      recursive: true,
    });
    fs.symlinkSync('11', path.join(folder, 'current'));
    const description = await (await opened(folder, { onSkip: (dirfile) => skipped.push(dirfile) })).describe();
    expect(description).toMatchObject({
      frames: 8,
      dirfiles: [
        { path: path.join(folder, '9'), firstFrame: 0, frames: 3, first: T, last: T + 2 },
        { path: path.join(folder, '10'), firstFrame: 3, first: T + 4 },
        { path: path.join(folder, '11'), firstFrame: 6, last: T + 7 },
      ],
      gaps: [{ from: T + 2, to: T + 4, before: path.join(folder, '10') }],
      skipped: [{ path: path.join(folder, 'dead') }],
      fields: [
        { name: 'a', dataType: 'int16', dirfiles: 3 },
        { name: 'b', dataType: 'float64', dirfiles: 2 },
        { name: 'time', dataType: 'uint32' },
      ],
    });
    expect(skipped).toEqual(description.skipped);
  });

  test('refuses clocks that overlap, but not a coarse one that goes on', async () => {
    const overlapping = folderOf({ x: { time: clock(0, 5) }, y: { time: clock(4, 5) } });
    await expect(opened(overlapping)).rejects.toThrow(failure('GD_E_DOMAIN', /overlap: .*\/x runs.*\/y runs/));
    const coarse = folderOf({
      x: { time: Uint32Array.of(T, T, T + 1, T + 1, T + 2) },
      y: { time: Uint32Array.of(T + 2, T + 3) },
    });
    expect(await (await opened(coarse)).framesBetween(between(2, 3).between)).toEqual({ firstFrame: 4, frames: 2 });
  });

  test('refuses by name what would give wrong values', async () => {
    const folder = folderOf({
      x: {
        time: clock(0, 2),
        a: Uint8Array.of(1, 2),
        big: BigInt64Array.of(2n ** 60n + 1n, 0n),
        more: 'v PHASE a 0\nv/units STRING K\n',
      },
      y: { time: clock(2, 1), a: Uint8Array.of(3, 4), more: 'v PHASE a 0\nv/units STRING mK\nt LINTERP a lost\n' },
      z: { time: Uint32Array.of(...clock(10, 9), ...clock(10, 9)) },
    });
    const set = await opened(folder);
    await expect(set.table(['a'])).rejects.toThrow(/of a are 1 in .*\/x, but 2 in .*\/y.*rowsPerFrame/);
    expect((await set.table(['a'], { frames: 3, rowsPerFrame: 2 })).columns.a).toEqual(Uint8Array.of(1, 1, 2, 2, 3, 4));
    await expect(set.table(['v'])).rejects.toThrow(/units of v are K in .*\/x, but mK in .*\/y/);
    await expect(set.table(['big'])).rejects.toThrow(/would round 1152921504606846977/);
    await expect(set.table(['big'], { type: 'int64' })).rejects.toThrow(/int64 cannot hold/);
    await expect(set.table(['t'])).rejects.toThrow(/In .*\/y: .*lost/);
    await expect(set.table(['nothing'])).rejects.toThrow(/nothing/);
    await expect(set.table(['time'], between(0, 12))).rejects.toThrow(/In .*\/z: .*twice/);
    await expect(opened(folder, { time: 'a' })).rejects.toThrow(/In .*\/z: /);
  });
});

describe('the commands', () => {
  test('list and draw a folder of dirfiles', () => {
    const folder = night();
    expect(printed('info', folder, '--time', 'time')).toMatch(
      /dirfiles: 3\n {2}9 {2}1700000000 \(2023-11-14T22:13:20Z\) to 1700000002 .*, 3 frames\n +gap of 2 s\n {2}10 [^]* b +RAW +float64, 1 a frame, in 2 of 3/,
    );
    expect(printed('plot', folder, '?', '--time', 'time')).toMatch(
      / a\n[^]* b\n[^]*22:13:24[^]*2023-11-14\n +time \[UTC\]\n$/,
    );
    expect(attempt('export', folder)).toMatchObject({ status: 2, stderr: expect.stringContaining('--time FIELD') });
    expect(attempt('export', folder, '--time', 'time', '-o', path.join(folder, '10/a')).stderr).toMatch(
      /data file of a/,
    );
  });

  test('take a night of rough dirfiles to Parquet, as the example does', async () => {
    const cwd = folderWith();
    succeed(process.execPath, [path.join(ROOT, 'examples/night.mjs')], { cwd });
    const sql = `SELECT count(*)::INT, arg_min(time, file_row_number), arg_max(time, file_row_number), avg(kelvin), avg(wind), count(wind)::INT, sum(flags)::INT
      FROM read_parquet('${cwd}/night.parquet', file_row_number = true)`;
    const [from, to] = ['2024-01-31T22:30Z', '2024-02-01T01:30Z'].map((date) => Date.parse(date) / 1000);
    // Half an hour at 1 K, an hour at 2 K with no wind gauge, and half an hour at 4 K. A flag of 4 comes every ten minutes.
    expect((await query(sql)).getRows()).toEqual([[7200, from, to - 1, expect.closeTo(2.25, 9), 7, 3600, 48]]);
  });
});
