// Opening other people's dirfiles without editing them.
import fs from 'node:fs';
import path from 'node:path';
import { Dirfile } from 'getdata-wasm';
import { describe, expect, test } from 'vitest';
import { attempt } from '../cli/command.mjs';
import { failure, numbers, opened } from '../support/dirfiles.mjs';
import { folderWith, snapshot } from '../support/files.mjs';
import { hasRealDirfiles, REAL_DIRFILES } from '../support/paths.mjs';

const withFormat = (format, files) =>
  folderWith({ format: `a RAW UINT8 1\n${format}`, a: Uint8Array.of(2, 4), ...files });
const times = (factor) => `0 0\n1 ${factor}\n`;

describe('tableFolders', () => {
  const FORMAT = `far LINTERP a /flight/etc/far.lut\nnear LINTERP a near.lut\nown LINTERP a own.lut
dos LINTERP a "C:\\\\lut\\\\far.lut"\nlost LINTERP a lost.lut\n`;

  test('are searched in order, for the tables that are missing', () => {
    const first = folderWith({ 'far.lut': times(10), 'own.lut': times(-1) });
    const second = folderWith({ 'far.lut': times(-1), 'near.lut': times(20) });
    const dirfile = opened(withFormat(FORMAT, { 'own.lut': times(30) }), { tableFolders: [first, second] });
    expect(['far', 'near', 'own', 'dos'].map((field) => numbers(dirfile, field)[0])).toEqual([20, 40, 60, 20]);
    expect([dirfile.entry('far').table, dirfile.fileOf('far')]).toEqual([
      '/flight/etc/far.lut',
      path.join(first, 'far.lut'),
    ]);
    expect(dirfile.describeField('lost').problem).toMatch(/lost\.lut.*tableFolders/);

    const copy = path.join(folderWith(), 'copy');
    dirfile.copyTo(copy, { fields: ['far'] });
    expect(numbers(opened(copy), 'far')).toEqual([20, 40]);
  });

  test('outlast an edit, which does not write them', () => {
    const dirfile = opened(withFormat(FORMAT), { write: true, tableFolders: [folderWith({ 'far.lut': times(10) })] });
    dirfile.rename('a', 'b');
    expect(numbers(dirfile, 'far')).toEqual([20, 40]);
    dirfile.close();
    expect(opened(dirfile.path).entry('far')).toMatchObject({ input: 'b', table: '/flight/etc/far.lut' });
  });

  test.skipIf(!hasRealDirfiles)("find a flight's tables", () => {
    const folder = folderWith({ 'thermistor.lut': times(1) });
    const dirfile = opened(path.join(REAL_DIRFILES, 'blast-2012'), { tableFolders: [folder] });
    expect(dirfile.fileOf('T_RW')).toBe(path.join(folder, 'thermistor.lut'));
  });
});

describe('define', () => {
  const FORMAT = 'gain CONST FLOAT64 3\nv LINCOM a gain 0\nv/units STRING V\nw LINCOM v 2 0\n/ALIAS other w\n';

  test('adds and replaces fields for one handle, even after it reopens, and writes nothing', () => {
    const folder = withFormat(FORMAT);
    const before = snapshot(folder);
    const define = ['kelvin LINCOM a 0.5 273', 'kelvin/units STRING K', 'gain CONST FLOAT64 5', 'w POLYNOM v 0 0 1'];
    const dirfile = opened(folder, { define });
    const values = () => Object.values(dirfile.table(['kelvin', 'v', 'other']).columns).map((column) => [...column]);
    const expected = [
      [274, 275],
      [10, 20],
      [100, 400],
    ];
    expect([values(), dirfile.describeField('kelvin').units, snapshot(folder)]).toEqual([expected, 'K', before]);
    fs.appendFileSync(path.join(folder, 'format'), 'new CONST UINT8 1\n');
    expect([dirfile.desync({ reopen: true }), values()]).toEqual([true, expected]);
    expect(numbers(opened(folder), 'w')).toEqual([12, 24]);
  });

  test('keeps the metafields of a field that it gives another type', () => {
    const dirfile = opened(withFormat(FORMAT), { define: ['v RECIP a 8'] });
    expect([numbers(dirfile, 'w'), dirfile.string('v/units')]).toEqual([[8, 4], 'V']);
  });

  test.each([
    ['b RAW UINT8 1', /not RAW fields/],
    ['a LINCOM v 1 0', /a is already defined as RAW/],
    ['b lincom a 1 0', /write LINCOM.*/],
    ['/ENDIAN big', /defines no field/],
    ['b/units STRING K', /there is no field b/],
    ['b PHASE a 1\nc PHASE a 2', /more than one line/],
  ])('refuses %j', (line, message) => {
    expect(() => Dirfile.open(withFormat(FORMAT), { define: [line] })).toThrow(failure('GD_E_BAD_ENTRY', message));
  });

  test('needs an array, and a dirfile that is only read', () => {
    expect(() => Dirfile.open(withFormat(''), { define: 'b PHASE a 1' })).toThrow(/must be an array/);
    expect(() => Dirfile.open(withFormat(''), { define: ['b PHASE a 1'], write: true })).toThrow(
      /cannot go with write/,
    );
  });
});

const FLAWS = {
  'a duplicate': 'a RAW UINT16 1\n',
  'a torn line': 'c LINC\n',
  'a line of NULs': 'c LINCOM a 2\0\0\0 3\n',
  'a missing fragment': '/INCLUDE gone\n/REFERENCE in_gone\n',
  'a missing folder': '/INCLUDE gone/format\n',
};

test.each(Object.entries(FLAWS))('lenient skips %s', (_, flaw) => {
  const [folder, skipped] = [withFormat(`${flaw}b PHASE a 1\n`), []];
  expect(() => Dirfile.open(folder)).toThrow(/line 2/i);
  const onSyntaxError = ({ lineNumber }) => skipped.push(lineNumber) && 'ignore';
  const dirfile = opened(folder, { lenient: true, onSyntaxError });
  expect([dirfile.fields(), numbers(dirfile, 'b'), skipped]).toEqual([
    ['a', 'b', 'INDEX'],
    [4],
    flaw.includes('REFERENCE') ? [2, 0] : [2],
  ]);
});

test.runIf(process.env.DIRFILE_CLASS === 'plain')('the commands have all three', () => {
  const folder = withFormat('t LINTERP a /flight/t.lut\n/INCLUDE gone\na RAW UINT8 1\n');
  const [tables, into] = [folderWith({ 't.lut': times(10) }), folderWith()];
  expect(attempt('info', folder)).toMatchObject({ status: 1, stderr: expect.stringMatching(/gone.*\n.*--lenient/) });
  const words = ['export', folder, 'u', '--lenient', '--tables', tables, '--define', 'u LINCOM t 1 1', '-o'];
  expect(attempt(...words, path.join(into, 'u.csv'))).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/^.*skipped "\/INCLUDE gone".*line 3.*\n.*skipped "a RAW UINT8 1".*line 4.*\n$/),
  });
  expect(snapshot(into)).toEqual({ 'u.csv': 'u\n21.0\n41.0\n' });
  expect(attempt(...words, path.join(tables, 't.lut')).stderr).toMatch(/is the lookup table of t/);
});
