import fs from 'node:fs';
import path from 'node:path';
import { Dirfile } from 'getdata-wasm';
import { describe, expect, test } from 'vitest';
import { generateFields } from '../samples/generating.mjs';
import { failure, numbers, opened } from '../support/dirfiles.mjs';
import { folderWith, namesIn, snapshot } from '../support/files.mjs';
import { doublesOnOracle } from '../support/oracle.mjs';
import { FULL_SWEEPS, hasRealDirfiles, REAL_DIRFILES } from '../support/paths.mjs';
import { randomFrom } from '../support/random.mjs';

const ENCODINGS = ['none', 'text', 'sie', 'gzip', 'bzip2', 'lzma', 'flac'];
const newPath = () => path.join(folderWith(), 'copy');
const ramp = (length, from = 0) => Int16Array.from({ length }, (_, at) => from + at);

function source() {
  const elsewhere = folderWith({ 'cal.lut': '0 0\n100 50\n' });
  const folder = folderWith({
    format: `time RAW FLOAT64 1
      a RAW INT16 4
      unused RAW INT16 1
      count RAW UINT8 1
      gains CARRAY FLOAT64 1 0.1
      volts LINCOM alias gains<1> 3
      volts/units STRING "V #1"
      volts/twice LINCOM volts 2 0
      /ALIAS alias a
      kelvin LINTERP p_b ${elsewhere}/cal.lut
      early PHASE a -6
      late PHASE a 9
      held MPLEX a count 1
      frame LINCOM INDEX 10 0
      /HIDDEN gains
      /INCLUDE sub/format p_\n`,
    'sub/format': '/ENDIAN big\n/FRAMEOFFSET 2\nb RAW UINT16 2\n',
    'sub/b': Uint8Array.from({ length: 72 }, (_, at) => (at % 2) * at),
    time: Float64Array.from(ramp(20, 1000)),
    a: ramp(80),
    unused: ramp(20),
    count: Uint8Array.from({ length: 20 }, (_, at) => Number(at % 11 === 1)),
  });
  return { folder, elsewhere, dirfile: opened(folder) };
}

describe('a copy', () => {
  const FIELDS = ['volts', 'volts/twice', 'kelvin', 'early', 'late', 'held', 'frame', 'INDEX'];

  test.each(ENCODINGS)(
    'in %s reads in native GetData as the source does, once the source is gone',
    async (encoding) => {
      const [{ folder, elsewhere, dirfile }, target] = [source(), newPath()];
      const range = { firstFrame: 7, frames: 8 };
      dirfile.copyTo(target, { fields: FIELDS, ...range, encoding });
      const expected = await doublesOnOracle(folder, FIELDS, range);
      for (const gone of [folder, elsewhere]) fs.rmSync(gone, { recursive: true });
      expect(expected.map(({ length }) => length)).toEqual([32, 32, 16, 32, 32, 32, 8, 8]);
      expect(await doublesOnOracle(target, FIELDS, range)).toEqual(expected);
      expect(
        new Set(
          opened(target)
            .fragments()
            .map((fragment) => fragment.encoding),
        ),
      ).toEqual(new Set([encoding]));
    },
  );

  test('has what its fields need, and no more', () => {
    const [{ dirfile }, target] = [source(), newPath()];
    dirfile.copyTo(target, { fields: ['volts'], between: { field: 'time', from: 1005, to: 1008 } });
    const copy = opened(target);
    const names = ['INDEX', 'a', 'alias', 'gains', 'volts', 'volts/twice', 'volts/units'];
    expect(copy.match(/^/, { hidden: true }).sort()).toEqual(names);
    expect([copy.string('volts/units'), copy.aliasTarget('alias'), copy.fields()]).toEqual([
      'V #1',
      'a',
      expect.not.arrayContaining(['gains']),
    ]);
    expect([copy.frameCount(), fs.readFileSync(copy.fileOf('a'))]).toEqual([8, Buffer.from(ramp(12, 20).buffer)]);
  });

  test('with no options has every entry and frame', async () => {
    const [{ folder, dirfile }, target] = [source(), newPath()];
    const shares = [];
    dirfile.copyTo(target, { onProgress: (share) => void shares.push(share) });
    const copy = opened(target);
    const all = (of) => [of.match(/^/, { hidden: true }).sort(), of.reference, of.frameCount()];
    expect(all(copy)).toEqual(all(dirfile));
    const [fields, range] = [dirfile.fields(), { firstFrame: 2, frames: 18 }];
    expect(await doublesOnOracle(target, fields, range)).toEqual(await doublesOnOracle(folder, fields, range));
    expect(shares.at(-1)).toBe(1);
  });

  test('of a field made from INDEX alone ends where its range does', () => {
    const target = newPath();
    source().dirfile.copyTo(target, { fields: ['frame'], firstFrame: 3, frames: 2 });
    expect(numbers(opened(target), 'frame', { firstFrame: 3 })).toEqual([30, 40]);
  });

  test('takes edits and samples that are not yet on disk', () => {
    const [dirfile, target] = [opened(newPath(), { create: true, encoding: 'gzip' }), newPath()];
    dirfile.add('a RAW UINT8 1');
    dirfile.append('a', [4, 5]);
    dirfile.copyTo(target);
    expect([namesIn(target), numbers(opened(target), 'a')]).toEqual([
      ['a.gz', 'format'],
      [4, 5],
    ]);
  });

  test('never overwrites', () => {
    const { folder, dirfile } = source();
    const parent = folderWith({ file: 'x' });
    fs.mkdirSync(path.join(parent, 'empty'));
    fs.symlinkSync('absent', path.join(parent, 'link'));
    const before = snapshot(folder);
    for (const target of [folder, ...namesIn(parent).map((name) => path.join(parent, name))])
      expect(() => dirfile.copyTo(target)).toThrow(failure('GD_E_EXISTS', /never overwrites/));
    expect([snapshot(folder), namesIn(parent)]).toEqual([before, ['empty', 'file', 'link']]);
  });

  test.each([
    ['an absent field', { fields: ['a', 'absent'] }, /absent/],
    ['an unknown encoding', { encoding: 'zip' }, /encoding/],
    ['a damaged file that was asked for', { fields: ['a', 'b'] }, /b/],
    ['a callback that throws', { fields: ['a'], onProgress: () => expect.fail('enough') }, /enough/],
  ])('leaves nothing after %s', (_, options, message) => {
    const format = 'a RAW UINT8 1\n/INCLUDE more\n';
    const files = { format, more: '/ENCODING gzip\nb RAW UINT8 1\n', a: 'abc', 'b.gz': '\x1f\x8b broken' };
    const [dirfile, parent] = [
      opened(folderWith({ ...files, 'b.gz': Buffer.from(files['b.gz'], 'latin1') })),
      folderWith(),
    ];
    expect(() => dirfile.copyTo(path.join(parent, 'copy'), options)).toThrow(message);
    expect(namesIn(parent)).toEqual([]);
  });

  test.skipIf(!hasRealDirfiles).each(['blast-stage', 'kst-15count', 'roach-timestream'])(
    'of the real dirfile %s reads the same in native GetData',
    async (name) => {
      const [folder, target, range] = [path.join(REAL_DIRFILES, name), newPath(), { firstFrame: 5, frames: 10 }];
      const dirfile = opened(folder);
      dirfile.copyTo(target, { ...range, encoding: 'gzip' });
      const fields = dirfile.fields({ type: 'RAW' });
      expect(await doublesOnOracle(target, fields, range)).toEqual(await doublesOnOracle(folder, fields, range));
    },
  );
});

test('a generated field reads in its copy as in that range of its source', { timeout: 1_800_000 }, async () => {
  let compared = 0;
  for (let seed = 0; seed < (FULL_SWEEPS ? 600 : 50); seed++) {
    const random = randomFrom(seed);
    const { fields, files } = generateFields(random, 12);
    const range = { firstFrame: random.between(0, 10), frames: random.between(1, 8) };
    const chosen = [Object.keys(fields).at(-2), random.pick(Object.keys(fields))];
    const [original, target] = [Dirfile.open(folderWith(files), { lookback: Infinity }), newPath()];
    original.copyTo(target, { fields: chosen, ...range });
    const copy = Dirfile.open(target, { lookback: Infinity });
    for (const field of chosen) {
      const [expected, found] = [original, copy].map((of) =>
        of[field === 'label' ? 'readStrings' : 'read'](field, range),
      );
      expect(found, `Seed ${seed}, ${field} in ${JSON.stringify(range)}:\n${files.format}`).toEqual(expected);
      compared += expected.length;
    }
    for (const dirfile of [original, copy]) dirfile.close();
    await new Promise(setImmediate);
  }
  expect(compared).toBeGreaterThan(500);
});

test('a field made from FILEFRAM, the old name of INDEX, reads the same in a copy', () => {
  const source = opened(folderWith({ format: '/VERSION 5\nx RAW UINT8 1\nsec LINCOM 1 FILEFRAM 0.5 0\n', x: 'abc' }));
  const target = path.join(folderWith(), 'copy');
  source.copyTo(target);
  expect([...opened(target).read('sec')]).toEqual([0, 0.5, 1]);
});
