// Rule 1, by example.
import fs from 'node:fs';
import path from 'node:path';
import * as gd from 'getdata-wasm/c';
import { describe, expect, test } from 'vitest';
import { created, dirfileWith, doubles, failure, handleOn, numbers, opened, reopened } from '../support/dirfiles.mjs';
import { folderWith, namesIn, snapshot, textOf } from '../support/files.mjs';
import { randomFrom } from '../support/random.mjs';

const NEW = 'added CONST UINT8 1';
const bytes = (count) => Buffer.alloc(count, 1);

/** The format after `change` and a close. */
function edited(format, change, files = {}, options = {}) {
  const dirfile = opened(folderWith({ format, ...files }), { write: true, ...options });
  change(dirfile);
  dirfile.close();
  return textOf(dirfile.path, 'format');
}

function afterAdding(format, files) {
  const dirfile = dirfileWith(format, files);
  dirfile.add(NEW);
  return reopened(dirfile);
}

function expectRefusal(dirfile, change, error) {
  const before = snapshot(dirfile.path);
  expect(() => change(dirfile)).toThrow(error);
  dirfile.close();
  expect([snapshot(dirfile.path), namesIn(dirfile.path)]).toEqual([
    before,
    expect.not.arrayContaining(['.getdata-wasm']),
  ]);
}

describe('what was not asked stays', () => {
  test('the reference field', () => {
    const dirfile = afterAdding('time RAW UINT8 1\nb RAW UINT8 1', { time: bytes(6), b: bytes(12) });
    expect([dirfile.reference, dirfile.frameCount()]).toEqual(['time', 6]);
  });

  test('the first field of a new dirfile as its reference, even before an earlier fragment gets one', () => {
    const dirfile = created();
    const fragment = dirfile.include('part', { create: true });
    for (const name of ['time', 'aux']) dirfile.add(`${name} RAW UINT8 1`);
    dirfile.add('early RAW UINT8 1', { fragment });
    dirfile.append('time', [1, 2, 3]);
    expect(reopened(dirfile).frameCount()).toBe(3);
  });

  test("an included fragment's byte order, even when its parent's is changed", () => {
    const files = { sub: 'b RAW UINT16 1\n', b: Uint16Array.of(1, 2) };
    expect(numbers(afterAdding('/INCLUDE sub\n/ENDIAN big', files), 'b')).toEqual([1, 2]);
    const dirfile = dirfileWith('/ENDIAN little\n/INCLUDE sub', files);
    dirfile.alterFragment(0, { byteOrder: 'big', frameOffset: 2 });
    expect([numbers(reopened(dirfile), 'b'), textOf(dirfile.path, 'sub')]).toEqual([[1, 2], files.sub]);
  });

  test('old syntax in an included fragment', () => {
    expect(numbers(afterAdding('INCLUDE sub', { sub: 'b RAW u 1\n', b: Uint16Array.of(5) }), 'b')).toEqual([5]);
  });

  test('the digits of a parameter', () => {
    expect(afterAdding('t LINCOM 1 x 1 1572374891.1234567').entry('t').terms[0].offset).toBe(1572374891.1234567);
  });

  test('an unknown encoding', () => {
    const format = '/ENCODING zstd level=7\nk CONST UINT8 1\n';
    expect(edited(format, (dirfile) => dirfile.set('k', 2))).toBe(format.replace('UINT8 1', 'UINT8 2'));
  });

  test('a name that no recent version allows, when the byte order changes', () => {
    const dirfile = dirfileWith('x RAW u 1\nA&B RAW u 1', { x: Uint16Array.of(1), 'A&B': Uint16Array.of(2) });
    dirfile.alterFragment(0, { byteOrder: 'big' });
    expect([numbers(reopened(dirfile), 'A&B'), textOf(dirfile.path, 'x')]).toEqual([[2], '\0\x01']);
  });

  test('the table of a LINTERP that moves to another folder', () => {
    const dirfile = dirfileWith('t LINTERP INDEX table\n/INCLUDE sub/part', { table: '0 0\n1 2\n', 'sub/part': '' });
    dirfile.move('t', 1);
    expect(numbers(reopened(dirfile), 't', { samples: 2 })).toEqual([0, 2]);
  });

  test('the indices of fragments, when one is included before them', () => {
    const dirfile = created();
    const [first, second] = ['first', 'second'].map((file) => dirfile.include(file, { create: true }));
    expect(dirfile.include('inner', { create: true, parent: first })).toBe(3);
    dirfile.add(NEW, { fragment: second });
    dirfile.close();
    expect(textOf(dirfile.path, 'second')).toBe(`${NEW}\n`);
  });
});

describe('an edit is refused, and changes nothing, if it would', () => {
  test.each([
    [
      'rewrite a protected fragment',
      { sub: '/PROTECT all\nx BIT a 1\n' },
      (dirfile) => dirfile.rename('a', 'b'),
      failure('GD_E_PROTECTED', /sub/),
    ],
    [
      'convert protected data',
      { sub: '/PROTECT data\nb RAW UINT8 1\n', b: 'x' },
      (dirfile) => dirfile.alter('b', { dataType: 'int32' }),
      failure('GD_E_PROTECTED'),
    ],
    [
      'also add to a second inclusion',
      { sub: '/INCLUDE part p_\n/INCLUDE part q_\n', part: '' },
      (dirfile) => dirfile.add(NEW, { fragment: 2 }),
      /q_added would appear/,
    ],
    [
      "take another field's file",
      { sub: '/INCLUDE part p_\n', part: 'a RAW UINT8 1\n' },
      (dirfile) => dirfile.rename('a', 'b'),
      /shares its file with p_a/,
    ],
    [
      "start on another field's file",
      { sub: '/INCLUDE part p_\n', part: '' },
      (dirfile) => dirfile.add('a RAW UINT8 1', { fragment: 2 }),
      /share its file with a/,
    ],
    [
      'overwrite a stray file',
      { sub: '', 'a.gz': 'precious' },
      (dirfile) => dirfile.alterFragment(0, { encoding: 'gzip' }),
      /a\.gz/,
    ],
    [
      'cut a fragment off from its inputs',
      { sub: 'x BIT a 1\n' },
      (dirfile) => dirfile.alterFragment(1, { prefix: 'p_' }),
      /no longer name a/,
    ],
    [
      'delete an alias that is in use',
      { sub: '/ALIAS b a\nx BIT b 1\n' },
      (dirfile) => dirfile.delete('b'),
      failure('GD_E_DELETE'),
    ],
    [
      'lose a value',
      { sub: '' },
      (dirfile) => dirfile.alter('a', { dataType: 'int8' }),
      failure('GD_E_RANGE', /200 at 1.*lossy/),
    ],
    [
      "lose a constant's value",
      { sub: 'k CONST FLOAT64 -1\n' },
      (dirfile) => dirfile.alter('k', { dataType: 'uint8' }),
      failure('GD_E_RANGE'),
    ],
    [
      'store what the parser reads otherwise',
      { sub: 'k CONST COMPLEX128 1\n' },
      (dirfile) => dirfile.set('k', [1, -0]),
      /would read back as 1/,
    ],
    [
      'include a file that does not parse',
      { sub: '', bad: 'x LINE 1\n' },
      (dirfile) => dirfile.include('bad'),
      failure('GD_E_FORMAT', /Line 1/),
    ],
    ['take a directive for a field', { sub: '' }, (dirfile) => dirfile.add('ENDIAN big'), failure('GD_E_FORMAT')],
  ])('%s', (_, files, change, error) => {
    expectRefusal(dirfileWith('a RAW UINT8 1\n/INCLUDE sub', { a: Buffer.of(1, 200), ...files }), change, error);
  });

  test('bring a skipped duplicate to life', () => {
    const dirfile = dirfileWith('k CONST UINT8 1\nk CONST UINT8 2', {}, { ignoreDuplicates: true });
    expectRefusal(dirfile, () => dirfile.delete('k'), /k would appear/);
  });
});

test('lossy retyping converts as C does', () => {
  const dirfile = dirfileWith('a RAW UINT8 1', { a: Buffer.of(1, 200) });
  dirfile.alter('a', { dataType: 'int8' }, { lossy: true });
  expect(numbers(reopened(dirfile), 'a')).toEqual([1, -56]);
});

describe("someone else's edit", () => {
  test('is never overwritten, and the message leads on', () => {
    const first = dirfileWith('k CONST UINT8 1');
    const second = opened(first.path, { write: true });
    first.add('one CONST UINT8 1');
    second.add('two CONST UINT8 2');
    first.close();
    expect(() => second.close()).toThrow(
      failure('GD_E_IO', /Someone else.*desync\(\{ reopen: true, discardChanges: true \}\)/),
    );
    expect(second.desync({ reopen: true, discardChanges: true })).toBe(true);
    second.add('two CONST UINT8 2');
    expect(reopened(second).fields({ type: 'CONST' })).toEqual(['k', 'one', 'two']);
  });

  test.each([
    ['two', undefined],
    ['one', /Someone else/],
  ])('to another fragment stands, unless the two clash: %s', (name, error) => {
    const first = dirfileWith('/INCLUDE sub', { sub: '' });
    const second = opened(first.path, { write: true });
    first.add('one CONST UINT8 1');
    second.add(`${name} CONST UINT8 2`, { fragment: 1 });
    first.close();
    if (error) expect(() => second.close()).toThrow(error);
    else second.close();
    expect(opened(first.path).fields({ type: 'CONST' })).toEqual([...new Set(['one', name])]);
  });
});

describe("the user's text", () => {
  const FORMAT =
    '# head\r\n\r\n  a\tRAW  c  1 # counts\r\nx LINCOM a  1.50 0x10  # cal\r\nMETA a units STRING "m V"\r\n/HIDDEN  x # why\r\nk CARRAY FLOAT64 -nan 1.0 2.0';

  test.each([
    ['add', (dirfile) => dirfile.add(`${NEW} # mine`), (text) => `${text}\r\n${NEW} # mine\r\n`],
    ['rename', (dirfile) => dirfile.rename('a', 'b'), (text) => text.replace(/\ba\b/g, 'b')],
    ['rename a hidden field', (dirfile) => dirfile.rename('x', 'y z'), (text) => text.replace(/\bx\b/g, '"y z"')],
    ['set', (dirfile) => dirfile.set('k', [0.1], { start: 1 }), (text) => text.replace('1.0', '0.1')],
    ['alter', (dirfile) => dirfile.alter('x LINCOM a 1.5 2'), (text) => text.replace('0x10', '2')],
    ['delete', (dirfile) => dirfile.delete('x'), (text) => text.replace(/^(x|\/HIDDEN) .*\r\n/gm, '')],
  ])('survives %s', (_, change, expected) => {
    expect(edited(FORMAT, change, { a: 'x' })).toBe(expected(FORMAT));
  });

  test('keeps lines that onSyntaxError skipped or mended, and is not asked again', () => {
    const format = '/FUTURE 1\nk CONST UINT9 3\na RAW UINT8 1\n';
    let asked = 0;
    const onSyntaxError = ({ line }) => (asked++ === 0 ? 'ignore' : { line: line.replace('9', '8') });
    expect(edited(format, (dirfile) => dirfile.rename('a', 'b'), {}, { onSyntaxError })).toBe(
      format.replace('a RAW', 'b RAW'),
    );
    expect(asked).toBe(2);
  });

  test.each([
    ['a byte-order mark', (text) => Buffer.from(`\ufeff${text}`)],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
    ['CR alone', (text) => Buffer.from(text.replaceAll('\n', '\r'))],
    ['zeros at its end', (text) => Buffer.from(`${text}\0\0`)],
  ])('keeps %s', (_, save) => {
    const dirfile = opened(folderWith({ format: save('# °\ns STRING µ\n') }), { write: true });
    dirfile.add('t STRING Ω');
    expect(reopened(dirfile).string('t')).toBe('Ω');
    expect(fs.readFileSync(path.join(dirfile.path, 'format'))).toEqual(save('# °\ns STRING µ\nt STRING Ω\n'));
  });

  test('is written through a link, with its mode', () => {
    const root = folderWith({ 'd/other': '', master: '# shared\n' });
    fs.symlinkSync('../master', path.join(root, 'd/format'));
    fs.chmodSync(path.join(root, 'master'), 0o640);
    const dirfile = opened(path.join(root, 'd'), { write: true });
    dirfile.add(NEW);
    dirfile.close();
    expect([fs.readlinkSync(path.join(root, 'd/format')), textOf(root, 'master')]).toEqual([
      '../master',
      `# shared\n${NEW}\n`,
    ]);
    expect(fs.statSync(path.join(root, 'master')).mode & 0o777).toBe(0o640);
  });

  test('is aligned by prettyPrint', () => {
    expect(edited('a RAW UINT8 1 # c\n', (dirfile) => dirfile.add(NEW), {}, { prettyPrint: true })).toBe(
      'a     RAW      UINT8 1 # c\nadded CONST    UINT8 1\n',
    );
  });

  test.each([
    [10, '/VERSION 10\n# c\n/FRAMEOFFSET 1\na RAW UINT16 1\n'],
    [4, '# c\nFRAMEOFFSET 1\na RAW u 1\n'],
  ])('is put in the syntax of Version %i by setting standards', (version, expected) => {
    expect(edited('# c\nFRAMEOFFSET 1\n/VERSION 6\na RAW u 1\n', (dirfile) => (dirfile.standards = version))).toBe(
      expected,
    );
  });
});

describe('numbers read back exactly', () => {
  const random = randomFrom(1);
  const values = Float64Array.of(
    ...Array.from({ length: 1000 }, random.double),
    -0,
    5e-324,
    -2e-310,
    -1e19,
    2 ** 64,
    1e21,
    Infinity,
    -Infinity,
    NaN,
    Number.MAX_VALUE,
  );

  test('from a format file', () => {
    const dirfile = created();
    dirfile.add({ name: 'list', type: 'CARRAY', dataType: 'float64', values });
    dirfile.add({ name: 'wide', type: 'CARRAY', dataType: 'uint64', values: [2n ** 64n - 1n] });
    dirfile.close();
    const [D, found] = [handleOn(dirfile.path), new Float64Array(values.length)];
    gd.gd_get_carray(D, 'list', gd.GD_FLOAT64, found);
    expect([found, opened(dirfile.path).constant('wide', 'uint64')]).toEqual([values, 2n ** 64n - 1n]);
  });

  test.each(['float64', 'float32', 'complex128', 'complex64'])('from the text encoding, as %s', (dataType) => {
    const samples = ['float64', 'complex128'].includes(dataType) ? values : Float32Array.from(values);
    const dirfile = created({ encoding: 'text' });
    dirfile.add({ name: 'a', type: 'RAW', dataType, samplesPerFrame: 1 });
    dirfile.write('a', samples, { firstSample: 2 });
    expect(
      reopened(dirfile)
        .read('a')
        .slice(dataType.startsWith('c') ? 4 : 2),
    ).toEqual(samples);
  });
});

describe('ordinary edits', () => {
  test.each([
    ['/VERSION 6\n', '/VERSION 6\n/VERSION 10\nx DIVIDE INDEX INDEX\n'],
    ['/VERSION 3\n', '/VERSION 5\n/VERSION 10\nx DIVIDE INDEX INDEX\n'],
    ['/NAMESPACE n\n', '/NAMESPACE n\n.x DIVIDE INDEX INDEX\n'],
  ])('a line is added after %j', (format, expected) => {
    expect(edited(format, (dirfile) => dirfile.add('x DIVIDE INDEX INDEX'))).toBe(expected);
  });

  test('a fragment hands its old version on to its parent as before', () => {
    const dirfile = dirfileWith('/INCLUDE sub\nk CONST UINT8 010', { sub: '/VERSION 6\n' });
    dirfile.add('x DIVIDE INDEX INDEX', { fragment: 1 });
    expect([reopened(dirfile).constant('k'), opened(dirfile.path).has('x')]).toEqual([10, true]);
  });

  test('a fragment in old syntax is included in a new dirfile', () => {
    const dirfile = created();
    fs.writeFileSync(path.join(dirfile.path, 'old'), 'b RAW u 1\n');
    dirfile.include('old');
    expect([reopened(dirfile).entry('b').dataType, opened(dirfile.path).standards]).toEqual(['uint16', 10]);
  });

  test('a RAW field moves to a fragment that has no data yet', () => {
    const dirfile = dirfileWith('a RAW UINT8 1\n/INCLUDE sub/part', { a: '\x07', 'sub/part': '' });
    dirfile.move('a', 1);
    expect(doubles(handleOn(reopened(dirfile).path), 'a', 2)).toEqual([7]);
  });

  test('a RAW field in a namespace keeps its data', () => {
    const dirfile = created();
    dirfile.add({ name: 'n.a', type: 'RAW', dataType: 'uint8', samplesPerFrame: 1 });
    dirfile.write('n.a', [7]);
    dirfile.rename('n.a', 'm.b');
    expect(numbers(reopened(dirfile), 'm.b')).toEqual([7]);
  });

  test("{ field: 'k<1>' } works at once", () => {
    const dirfile = dirfileWith('k CARRAY UINT8 2 3');
    dirfile.add({ name: 'x', type: 'LINCOM', terms: [{ input: 'INDEX', scale: { field: 'k<1>' }, offset: 0 }] });
    expect(numbers(dirfile, 'x', { samples: 2 })).toEqual([0, 3]);
  });

  test('a metafield that is an alias for nothing follows its parent', () => {
    expect(edited('k CONST UINT8 1\n/ALIAS k/m absent\n', (dirfile) => dirfile.rename('k', 'j'))).toBe(
      'j CONST UINT8 1\n/ALIAS j/m absent\n',
    );
  });

  test('a field moves out of a fragment whose version has no namespaces', () => {
    const dirfile = dirfileWith('/INCLUDE sub n.p_', { sub: '/VERSION 9\nk CONST UINT8 7\n' });
    dirfile.move('p_k', 0);
    expect(reopened(dirfile).constant('k')).toBe(7);
  });

  test('storage and affixes change in one call', () => {
    const dirfile = dirfileWith('/INCLUDE sub', { sub: 'a RAW UINT8 1\n', a: '\x07' });
    dirfile.alterFragment(1, { encoding: 'text', prefix: 'p_' });
    expect([reopened(dirfile).reference, textOf(dirfile.path, 'a.txt')]).toEqual(['p_a', '7\n']);
  });
});
