// Format files and lookup tables as people save them, and users' text written into them.
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { created, failure, numbers, opened, reopened } from '../support/dirfiles.mjs';
import { folderWith } from '../support/files.mjs';

const FORMAT = 'a RAW UINT8 1\n/INCLUDE part\nunit STRING °C\n';
const PART = 'x LINCOM a 0.5 0\nt LINTERP a table\n';
const TABLE = '0 0.5\n2 1.5\n4 9.5\n';
const dirfileOf = (files) =>
  opened(folderWith({ format: FORMAT, part: PART, table: TABLE, a: Buffer.of(1, 3), ...files }));

test.each([
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['CR alone', (text) => text.replaceAll('\n', '\r')],
  ['tabs', (text) => text.replaceAll(' ', '\t')],
  ['trailing blanks and blank lines', (text) => text.replaceAll('\n', ' \t\n \n')],
  ['no final newline', (text) => text.trimEnd()],
  ['a byte-order mark', (text) => `\ufeff${text}`],
  ['UTF-16LE', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')],
  ['UTF-16BE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
  ['UTF-16 with no mark', (text) => Buffer.from(text, 'utf16le')],
])('files with %s give the clean result', (_, save) => {
  const dirfile = dirfileOf({ format: save(FORMAT), part: save(PART), table: save(TABLE) });
  expect([numbers(dirfile, 'a'), numbers(dirfile, 'x'), numbers(dirfile, 't'), dirfile.string('unit')]).toEqual([
    [1, 3],
    [0.5, 1.5],
    [1, 5.5],
    '°C',
  ]);
});

test.each([
  ['a decimal comma in a table', { table: TABLE.replaceAll('.', ',') }, 't', /line 1.*decimal comma/],
  ['a decimal comma in a parameter', { part: PART.replace('.', ',') }, 'x', /decimal comma/],
  ['a decimal comma in a constant', { part: 'k CONST FLOAT64 0,5\n' }, 'a', /decimal comma/],
  ['a thousands comma in a directive', { part: '/FRAMEOFFSET 1,000\n' }, 'a', /whole number/],
  ['a heading in a table', { table: `x y\n${TABLE}` }, 't', /line 1.*two numbers/],
  ['NUL bytes', { part: 'k CONST UINT8 1\0\0junk\n' }, 'a', /NUL/],
])('%s is an error that names the cause', (_, files, field, cause) => {
  expect(() => dirfileOf(files).read(field)).toThrow(cause);
});

describe('bytes that are not UTF-8', () => {
  const latin1 = () => folderWith({ format: Buffer.from('T_°C CONST UINT8 7\nunit STRING µV\n', 'latin1') });

  test('are listed, read back, and kept by a rewrite', () => {
    const dirfile = opened(latin1(), { write: true });
    const [name] = dirfile.fields({ type: 'CONST' });
    expect([name, dirfile.constant(name)]).toEqual(['T_\udcb0C', 7]);
    dirfile.add('k CONST UINT8 1');
    dirfile.close();
    expect(fs.readFileSync(path.join(dirfile.path, 'format'), 'latin1')).toMatch(/T_°C CONST[^]*unit STRING µV/);
  });

  test('are decoded as Latin-1 when asked', () => {
    const dirfile = opened(latin1(), { write: true, charset: 'latin1' });
    expect([dirfile.constant('T_°C'), dirfile.string('unit')]).toEqual([7, 'µV']);
    expect(() => dirfile.set('unit', 'Ω')).toThrow(/Latin-1/i);
  });
});

describe("users' text", () => {
  const text = fc
    .array(
      fc.constantFrom(
        'b',
        ' ',
        '\n',
        '\r',
        '\t',
        '"',
        '#',
        '\\',
        '/',
        '.',
        '<',
        ';',
        '°',
        '1',
        '\nevil CONST UINT8 1\n',
      ),
      { minLength: 1, maxLength: 5 },
    )
    .map((parts) => parts.join(''));
  const uses = {
    'a string': [
      (dirfile, value) => dirfile.add({ name: 's', type: 'STRING', value }),
      (dirfile) => dirfile.string('s'),
    ],
    'an array of strings': [
      (dirfile, value) => dirfile.add({ name: 's', type: 'SARRAY', values: ['x', value] }),
      (dirfile) => dirfile.strings('s')[1],
    ],
    'a name': [
      (dirfile, name) => dirfile.add({ name, type: 'STRING', value: '' }),
      (dirfile) => dirfile.fields({ type: 'STRING' })[0],
    ],
    'a new name': [(dirfile, name) => dirfile.rename('k', name), (dirfile) => dirfile.fields({ type: 'CONST' })[0]],
    'an alias': [(dirfile, name) => dirfile.alias(name, 'k'), (dirfile) => dirfile.fields({ type: 'alias' })[0]],
    'an input': [
      (dirfile, input) => dirfile.add({ name: 's', type: 'PHASE', input, shift: 1 }),
      (dirfile) => dirfile.entry('s').input,
    ],
    'a table': [
      (dirfile, table) => dirfile.add({ name: 's', type: 'LINTERP', input: 'INDEX', table }),
      (dirfile) => dirfile.entry('s').table,
    ],
  };

  test.each(Object.entries(uses))('as %s is stored as that text, or refused', (_, [store, load]) => {
    let stored = 0;
    fc.assert(
      fc.property(text, (value) => {
        const dirfile = created();
        dirfile.add('k CONST UINT8 1');
        let refusal;
        try {
          store(dirfile, value);
          stored++;
        } catch (error) {
          refusal = error;
        }
        const reader = reopened(dirfile);
        expect(reader.has('evil')).toBe(false);
        if (refusal) expect([refusal.name, reader.fields()]).toEqual(['GetDataError', ['k', 'INDEX']]);
        else expect(load(reader)).toBe(value);
      }),
      { seed: 2, numRuns: Number(process.env.MODEL_RUNS ?? 60) },
    );
    expect(stored).toBeGreaterThan(5);
  });

  test('a format line cannot hold a second line', () => {
    expect(() => created().add('k CONST UINT8 1\nevil CONST UINT8 1')).toThrow(failure('GD_E_FORMAT', /line/));
  });
});
