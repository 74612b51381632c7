// Choosing fields and times on the command line, and what export makes of each kind of field.
import fs from 'node:fs';
import path from 'node:path';
import zlib from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { query } from '../support/duckdb.mjs';
import { folderWith, namesIn } from '../support/files.mjs';
import { hasRealDirfiles, REAL_DIRFILES } from '../support/paths.mjs';
import { attempt, inShell, printed } from './command.mjs';

/** 2023-11-14T22:13:20Z. */
const T = 1_700_000_000;
const counting = (length, from) => Uint32Array.from({ length }, (_, at) => from + at);
const clocked = (time = counting(1000, T).fill(0, 995), more = '') =>
  folderWith({ format: `time RAW ${time instanceof Uint32Array ? 'UINT32' : 'INT64'} 1\n${more}`, time });
const rowsOf = (text) => text.trimEnd().split('\n').slice(1);

describe('times', () => {
  test.each([
    ['export', '--from 2023-11-14T22:15 --to 2023-11-14T23:15:02+01:00', 100, 2],
    ['export', '--from 20231114T221500.5Z --to 2023-11-15', 101, 894],
    ['export', '--last 1.5m', 905, 90],
    ['tail', '--last 90s', 905, 90],
  ])('%s %s, whatever the local zone', (command, flags, first, count) => {
    const { stdout } = inShell(
      'TZ=Asia/Tokyo "$@"',
      command,
      clocked(),
      'INDEX',
      '--time',
      'time',
      ...flags.split(' '),
    );
    expect(rowsOf(stdout).map(Number)).toEqual([...counting(count, first)]);
  });

  test('keep their nanoseconds', () => {
    const time = BigInt64Array.from(counting(9, 0), (at) => BigInt(T) * 10n ** 9n + BigInt(at));
    const flags = ['--time', 'time', '--from', '2023-11-14T22:13:20.000000007'];
    expect(printed('export', clocked(time, 'time/units STRING ns\n'), 'INDEX', ...flags)).toBe('INDEX\n7\n8\n');
  });

  test('--last means the end of a clock that was reset, where a range is refused', () => {
    const folder = clocked(Uint32Array.of(...counting(50, T), ...counting(30, T)));
    expect(printed('export', folder, 'INDEX', '--time', 'time', '--last', '2s')).toBe('INDEX\n78\n79\n');
    expect(attempt('export', folder, '--time', 'time', '--from', `${T + 5}`)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/frame 5 and at frame 55\. Choose by --first-frame/),
    });
  });

  test('a range that selects nothing says what there is', () => {
    const [folder, into, flags] = [clocked(), folderWith(), ['--time', 'time', '--from', '2024-01-01']];
    const stderr = `getdata-wasm: the range selects no frames: time runs from ${T} (2023-11-14T22:13:20Z) to ${T + 994} (2023-11-14T22:29:54Z)\n`;
    expect(attempt('export', folder, ...flags)).toMatchObject({ status: 0, stdout: 'time\n', stderr });
    expect(attempt('plot', folder, 'time', ...flags)).toMatchObject({ status: 1, stderr });
    expect(attempt('copy', folder, path.join(into, 'copy'), ...flags)).toMatchObject({ status: 1, stderr });
    expect(namesIn(into)).toEqual([]);
    expect(attempt('tail', folder, 'time', '--first-frame', '2000').stderr).toMatch(/no frames.* 0 up to 1000/);
  });

  test.each([
    ['--from 2023-02-30', /--from takes a number, or a date/],
    ['--last 90', /90s, 10m or 2h/],
    ['--last 1h --to 5', /cannot go with/],
  ])('refuses %s', (flags, message) => {
    const stderr = expect.stringMatching(message);
    expect(attempt('export', clocked(), '--time', 'time', ...flags.split(' '))).toMatchObject({ status: 2, stderr });
  });
});

const mixed = () =>
  folderWith({
    format: `a1 RAW FLOAT32 2\na1/units STRING K\na1/quantity STRING Temperature\na2 RAW UINT8 2\nz RAW COMPLEX64 1
words SARRAY =x "b,c"\ns SINDIR a2 words\nbad BIT absent 1\nnone RAW UINT8 1\n`,
    a1: Float32Array.of(1, NaN, 3, 5),
    a2: Uint8Array.of(0, 1, 4, 1),
    z: Float32Array.of(1, 2, 3, 4),
    none: '',
  });

describe('fields', () => {
  test('are by default all that can be read, and the rest are listed', () => {
    expect(attempt('export', mixed())).toMatchObject({
      status: 0,
      stdout: `s,z.r,z.i,a1,a2\n'=x,1.0,2.0,1.0,0\n"b,c",1.0,2.0,NaN,1\n,3.0,4.0,3.0,4\n"b,c",3.0,4.0,5.0,1\n`,
      stderr: expect.stringMatching(/^.*left out bad: .*absent.*\n.*left out none: it has no samples\n$/),
    });
  });

  test('that are damaged are left out only if the range reaches the damage', () => {
    const packed = zlib.gzipSync(counting(100_000, 0));
    const format = '/ENCODING gzip\na RAW UINT32 1\ncut RAW UINT32 1\n';
    const folder = folderWith({ format, 'a.gz': packed, 'cut.gz': packed.subarray(0, -100) });
    expect(printed('export', folder, '--frames', '2')).toBe('a,cut\n0,0\n1,1\n');
    expect(attempt('export', folder, '--first-frame', '99999')).toMatchObject({
      stdout: 'a\n99999\n',
      stderr: expect.stringContaining('left out cut: '),
    });
  });

  test('may be patterns', () => {
    const [folder, target] = [mixed(), path.join(folderWith(), 'copy')];
    expect(printed('tail', folder, 'a2', 'A?', 'z*.i', '-n', '1')).toBe('a2,a1,z.i\n4,3.0,4.0\n1,5.0,4.0\n');
    expect(printed('plot', folder, 'a*')).toMatch(/a1 \[K\]\n[^]*a2\n/);
    printed('copy', folder, target, 'a*');
    expect(namesIn(target)).toEqual(['a1', 'a2', 'format']);
    expect(attempt('export', folder, 'q*')).toMatchObject({ status: 1, stderr: 'getdata-wasm: no field matches q*\n' });
  });

  test('are each resampled in their own way', () => {
    const flags = '--rows-per-frame 1 --resample a2=or --resample mean --nan-as-null'.split(' ');
    expect(printed('export', mixed(), 'a1', 'a2', ...flags)).toBe('a1,a2\n1.0,1\n4.0,5\n');
    expect(printed('export', mixed(), 'a1', '--frames', '1', '--nan-as-null')).toBe('a1\n1.0\n""\n');
  });

  test('go into Parquet with their meaning, and with gaps that avg skips', async () => {
    const [folder, file] = [mixed(), path.join(folderWith(), 'out.parquet')];
    printed('export', folder, 'a1', 's', 'z', '--nan-as-null', '-o', file);
    expect((await query(`SELECT avg(a1), list(s)::JSON, sum("z.i") FROM '${file}'`)).getRows()).toEqual([
      [3, '["=x","b,c",null,"b,c"]', 12],
    ]);
    const [[key, value]] = (
      await query(`SELECT decode(key), decode(value) FROM parquet_kv_metadata('${file}')`)
    ).getRows();
    expect([key, JSON.parse(value)]).toMatchObject([
      'getdata-wasm',
      {
        version: 1,
        source: folder,
        firstFrame: 0,
        frames: 2,
        rowsPerFrame: 2,
        fields: { a1: { units: 'K', quantity: 'Temperature', samplesPerFrame: 2 }, 'z.i': { samplesPerFrame: 1 } },
      },
    ]);
  });

  test('that cut the table short are named', () => {
    const folder = mixed();
    fs.truncateSync(path.join(folder, 'a2'), 1);
    expect(attempt('export', folder, 'a1', 'a2')).toMatchObject({
      status: 0,
      stdout: 'a1,a2\n1.0,0\n',
      stderr: 'getdata-wasm: a2 ends at frame 0.5 and cuts the table short: a1 goes on to frame 2\n',
    });
  });

  test('of a copy give the copied frames, although a PHASE brought more', () => {
    const [folder, target] = [clocked(counting(9, 10), 'before PHASE time -3\n'), path.join(folderWith(), 'copy')];
    printed('copy', folder, target, '--first-frame', '3', '--frames', '3');
    expect(attempt('export', target)).toMatchObject({
      stdout: 'time,before\n13,10\n14,11\n15,12\n',
      stderr: expect.stringMatching(/before starts at frame 3.*--first-frame 0/),
    });
  });
});

describe('CARRAYs', () => {
  const sweep = () => folderWith({ format: 'f CARRAY UINT32 10 20 30\nk CARRAY COMPLEX128 3;4 0;1 1;0 9\n' });

  test('export and plot by index', () => {
    expect(attempt('export', sweep())).toMatchObject({
      stdout: 'f,k.r,k.i\n10,3.0,4.0\n20,0.0,1.0\n30,1.0,0.0\n',
      stderr: expect.stringContaining('f ends at element 3'),
    });
    expect(printed('export', sweep(), 'INDEX', 'k.m', '--frames', '2')).toBe('INDEX,k.m\n0,5.0\n1,1.0\n');
    expect(printed('plot', sweep(), 'k.m')).toMatch(/k\.m\n[^]*[\u2801-\u28ff][^]*index\n$/);
  });

  test('do not go with vectors', () => {
    expect(attempt('export', clocked(undefined, 'k CARRAY UINT8 1 2\n'), 'time', 'k')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('k is a CARRAY and time is a vector field'),
    });
  });

  test.skipIf(!hasRealDirfiles)('of a real resonator sweep', () => {
    const folder = path.join(REAL_DIRFILES, 'roach-sweep');
    const rows = rowsOf(printed('export', folder, 'sweep.lo_freqs', 'sweep.K158'));
    expect([rows.length, rows[1], rows[2]]).toEqual([2001, '836041319.0,NaN,NaN', '836041369.0,-410.25,-33.0']);
    expect(printed('plot', folder, 'sweep.K15?.m', '-x', 'sweep.lo_freqs')).toMatch(
      /K158\.m\n[^]*K159\.m\n[^]*lo_freqs\n$/,
    );
  });
});

test.each(['x.npy', 'x.H5', 'x.csv.gz'])('export refuses to write CSV as %s', (name) => {
  const into = folderWith();
  const { status, stderr } = attempt('export', clocked(), '-o', path.join(into, name));
  expect([status, stderr, namesIn(into)]).toEqual([2, expect.stringMatching(/CSV \(\.csv\) and Parquet/), []]);
});
