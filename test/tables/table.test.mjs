import fs from 'node:fs';
import path from 'node:path';
import { tableFromArrays } from 'apache-arrow';
import { describe, expect, test } from 'vitest';
import { created, dirfileWith, failure, numbers, opened, reopened } from '../support/dirfiles.mjs';
import { folderWith } from '../support/files.mjs';

const run = () =>
  dirfileWith('time RAW FLOAT64 1\nbolo RAW INT16 2\nticks RAW UINT64 1\nz RAW COMPLEX64 1', {
    time: Float64Array.of(100, 101, 102),
    bolo: Int16Array.of(1, 3, 5, 7, 9, 11),
    ticks: BigUint64Array.of(2n ** 64n - 3n, 2n ** 64n - 2n, 2n ** 64n - 1n),
    z: Float32Array.of(1, 2, 3, 4, 5, 6),
  });

describe('table', () => {
  test.each([
    [{}, Float64Array.of(100, 100, 101, 101, 102, 102), Int16Array.of(1, 3, 5, 7, 9, 11)],
    [{ rowsPerFrame: 'slowest' }, Float64Array.of(100, 101, 102), Int16Array.of(1, 5, 9)],
    [{ resample: 'linear', firstFrame: 1 }, Float64Array.of(101, 101.5, 102, 102), Float64Array.of(5, 7, 9, 11)],
    [{ framesPerRow: 2, resample: 'mean' }, Float64Array.of(100.5, 102), Float64Array.of(4, 10)],
    [{ between: { field: 'time', from: 100.5, to: 102 } }, Float64Array.of(101, 101), Int16Array.of(5, 7)],
    [{ between: { field: 'time', from: 200n, to: 300n } }, new Float64Array(), new Int16Array()],
  ])('with %o', (options, time, bolo) => {
    expect(run().table(['time', 'bolo'], options)).toMatchObject({ columns: { time, bolo }, rows: time.length });
  });

  test('goes into Arrow as it is', () => {
    const arrow = tableFromArrays(run().table(['time', 'bolo', 'ticks']).columns);
    expect(arrow.schema.fields.map(String)).toEqual(['time: Float64', 'bolo: Int16', 'ticks: Uint64']);
    expect([arrow.numRows, arrow.get(5).toJSON()]).toEqual([6, { time: 102, bolo: 11, ticks: 2n ** 64n - 1n }]);
  });

  test('keeps the order asked, whatever the names', () => {
    const names = ['b', '7', '__proto__', '2'];
    const files = Object.fromEntries(names.map((name, at) => [name, Uint8Array.of(at)]));
    const dirfile = dirfileWith(names.map((name) => `${name} RAW UINT8 1`).join('\n'), files);
    for (const { columns } of [dirfile.table(names), ...dirfile.tables(names)])
      expect(Object.entries(columns)).toEqual(names.map((name) => [name, files[name]]));
  });

  test('takes the parts of a complex field, and refuses the field and strings by name', () => {
    const dirfile = run();
    dirfile.add('words SARRAY a b');
    dirfile.add('label SINDIR bolo words');
    expect(dirfile.table(['z.i']).columns['z.i']).toEqual(Float32Array.of(2, 4, 6));
    expect(() => dirfile.table(['time', 'z'])).toThrow(failure('GD_E_BAD_TYPE', /z is complex.*z\.r and z\.i/));
    expect(() => dirfile.table(['label'])).toThrow(failure('GD_E_BAD_TYPE', /label holds strings/));
  });

  test('has strings if asked, which are held', () => {
    const dirfile = dirfileWith('i RAW UINT8 1\nfast RAW UINT8 2\nwords SARRAY a b\nlabel SINDIR i words', {
      i: Uint8Array.of(1, 0, 7, 1),
      fast: new Uint8Array(5),
    });
    const { columns } = dirfile.table(['label', 'fast'], { strings: true, resample: 'mean' });
    expect(columns.label).toEqual(['b', 'b', 'a', 'a', null]);
  });

  test('resamples each field in its own way, and gives the type asked for', () => {
    const options = { framesPerRow: 2, resample: { bolo: 'mean', ticks: 'or' } };
    expect(run().table(['time', 'bolo', 'ticks'], options).columns).toEqual({
      time: Float64Array.of(100, 102),
      bolo: Float64Array.of(4, 10),
      ticks: BigUint64Array.of(2n ** 64n - 1n, 2n ** 64n - 1n),
    });
    expect(run().table(['bolo'], { rowsPerFrame: 1, resample: 'or' }).columns.bolo).toEqual(Int16Array.of(3, 7, 11));
    for (const Type of [Float64Array, Float32Array, Int32Array, BigInt64Array]) {
      const type = Type.name.replace(/^Big|Array$/g, '').toLowerCase();
      const of = (...values) => Type.from(values, Type === BigInt64Array ? BigInt : Number);
      const { columns } = run().table(['time', 'bolo'], { framesPerRow: 2, resample: { bolo: 'mean' }, type });
      expect(columns).toEqual({ time: of(100, 102), bolo: of(4, 10) });
    }
  });

  describe('takes no padding for data', () => {
    const late = () =>
      dirfileWith(
        '/FRAMEOFFSET 2\nn RAW INT16 1\nv LINCOM n 0.5 273\nlist CARRAY UINT8 9\ni INDIR n list\nwords SARRAY a\ns SINDIR n words',
        { n: Int16Array.of(100, 100) },
      );

    test('in a read', () => {
      expect([numbers(late(), 'v'), numbers(late(), 'n')]).toEqual([
        [NaN, NaN, 323, 323],
        [0, 0, 100, 100],
      ]);
      expect([late().read('i')[0], late().readStrings('s')[0]]).toEqual([0n, null]);
    });

    test.each([
      [{ framesPerRow: 4, resample: 'mean' }, [323], [100]],
      [{ framesPerRow: 3, resample: 'min' }, [323, 323], [100, 100]],
      [{ framesPerRow: 2, resample: 'max' }, [NaN, 323], [NaN, 100]],
      [{ frames: 1, framesPerRow: 4, resample: 'mean' }, [NaN], [NaN]],
      [{ resample: 'mean' }, [NaN, NaN, 323, 323], [NaN, NaN, 100, 100]],
      [{ firstFrame: 1, frames: 2, rowsPerFrame: 2, resample: 'linear' }, [NaN, NaN, 323, 323], [NaN, NaN, 100, 100]],
      [{ type: 'float32' }, [NaN, NaN, 323, 323], [NaN, NaN, 100, 100]],
      [{ type: 'int32' }, [0, 0, 323, 323], [0, 0, 100, 100]],
      [{}, [NaN, NaN, 323, 323], [0, 0, 100, 100]],
    ])('with %o', (options, v, n) => {
      expect(Object.values(late().table(['v', 'n'], options).columns).map((column) => [...column])).toEqual([v, n]);
    });
  });

  test('holds an MPLEX value through rows that are far apart', () => {
    const count = Uint8Array.from({ length: 300_000 }, (_, at) => Number(at % 90_000 === 0));
    const dirfile = dirfileWith('count RAW UINT8 1\nm MPLEX INDEX count 1', { count }, { lookback: 0 });
    expect([...dirfile.table(['m'], { framesPerRow: 100_000 }).columns.m]).toEqual([0n, 90_000n, 180_000n]);
  });

  test('sees samples that are not yet on disk', () => {
    const dirfile = created({ encoding: 'gzip' });
    dirfile.add('a RAW UINT8 1');
    dirfile.append('a', [1, 2]);
    expect(dirfile.table(['a', 'INDEX']).columns).toEqual({ a: Uint8Array.of(1, 2), INDEX: BigUint64Array.of(0n, 1n) });
  });

  test('that is too large for memory is refused, and points to tables', () => {
    const folder = folderWith({ format: 'a RAW FLOAT64 1\nb LINCOM a 1 0\n', a: '' });
    fs.truncateSync(path.join(folder, 'a'), 2 ** 40);
    const dirfile = opened(folder);
    expect(() => dirfile.table(['a', 'b'])).toThrow(/137438953472 rows.*tables\(\)/);
    expect(dirfile.tables(['a', 'b'], { chunkRows: 5 }).next().value.rows).toBe(5);
    expect(dirfile.table(['a', 'b'], { framesPerRow: 2 ** 30 }).rows).toBe(128);
  });

  test.each([
    [[], {}, /at least one name/],
    ['time', {}, /an array/],
    [['time', 'time'], {}, /time is given twice/],
    [['absent'], {}, /absent/],
    [['time'], { resample: 'median' }, /hold, linear, mean, min, max, or, not median/],
    [['time'], { resample: { time: 'median' } }, /not median/],
    [['time'], { resample: { tiem: 'mean' } }, /names tiem/],
    [['time'], { resample: 'or' }, /time holds floats/],
    [['time'], { type: 'complex64' }, /type must be/],
    [['time'], { rowsPerFrame: 0 }, /at least 1/],
    [['time'], { rowsPerFrame: 1.5 }, /rowsPerFrame/],
    [['time'], { rowsPerFrame: 1, framesPerRow: 2 }, /cannot go with/],
    [['time'], { frames: 1, between: { field: 'time' } }, /cannot go with/],
    [['time'], { between: { field: 'time', from: NaN } }, /from is NaN/],
    [['time'], { between: { field: 'z' } }, /complex/],
    [['time'], { frame: 1 }, /frame/],
  ])('refuses %j with %j', (fields, options, message) => {
    expect(() => run().table(fields, options)).toThrow(message);
    expect(() => [...run().tables(fields, options)]).toThrow(message);
  });

  test('refuses to select by a falling field', () => {
    const dirfile = dirfileWith('t RAW UINT8 1', { t: Uint8Array.of(3, 2, 1) });
    expect(() => dirfile.table(['t'], { between: { field: 't', from: 1, to: 3 } })).toThrow(
      /rising field, and t falls/,
    );
  });
});

test('describe lists each field, or its problem', () => {
  const format =
    'a RAW INT16 2\na/units STRING V\na/quantity STRING Bias\nk CONST UINT8 7\nt LINTERP a gone\nu LINCOM t 1 0\n/ALIAS lost nowhere';
  const dirfile = dirfileWith(format, { a: new Int16Array(5) });
  const { fields, ...whole } = dirfile.describe();
  expect(whole).toMatchObject({ path: dirfile.path, frames: 2, bytes: format.length + 11, encodings: ['none'] });
  const a = {
    name: 'a',
    type: 'RAW',
    dataType: 'int16',
    samplesPerFrame: 2,
    firstSample: 0,
    length: 5,
    units: 'V',
    quantity: 'Bias',
  };
  expect(fields.filter(({ name }) => name !== 'INDEX')).toEqual([
    a,
    { name: 'k', type: 'CONST', dataType: 'uint8', length: 1, values: ['7'] },
    { name: 't', type: 'LINTERP', problem: expect.stringContaining('gone') },
    { name: 'u', type: 'LINCOM', problem: expect.stringContaining('gone') },
    { name: 'lost', problem: 'lost is an alias of nowhere, which is not defined' },
  ]);
  expect(dirfile.describe({ match: /^a/ }).fields).toEqual([a]);
  expect(dirfile.describeField('a', { endFrame: 1 })).toEqual({ ...a, length: 2 });
});

describe('comforts', () => {
  test('one number is one sample', () => {
    const dirfile = dirfileWith('a RAW INT64 1');
    expect([dirfile.append('a', 5), dirfile.append('a', 2n ** 62n + 1n), dirfile.write('a', 6)]).toEqual([1, 1, 1]);
    expect(dirfile.read('a')).toEqual(BigInt64Array.of(6n, 2n ** 62n + 1n));
  });

  test('an entry object has the defaults of a format line', () => {
    const dirfile = dirfileWith('a RAW UINT8 1\nbit BIT a 1\nsbit SBIT a 1\nm MPLEX a a 2', { a: Uint8Array.of(2, 4) });
    dirfile.add({ name: 'own_bit', type: 'BIT', input: 'a', firstBit: 1 });
    dirfile.add({ name: 'own_sbit', type: 'SBIT', input: 'a', firstBit: 1 });
    const { period, ...mplex } = dirfile.entry('m');
    dirfile.add({ ...mplex, name: 'own_m' });
    const again = reopened(dirfile);
    for (const name of ['bit', 'sbit', 'm']) expect({ ...again.entry(`own_${name}`), name }).toEqual(again.entry(name));
    expect([period, numbers(again, 'own_bit')]).toEqual([0, [1, 0]]);
  });
});
