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

describe('a code keeps its meaning', () => {
  const x = Uint8Array.of(7, 8, 9);
  const OLD_INDEX = 'x RAW c 1\nsec LINCOM 1 FILEFRAM 0.5 0';
  const seconds = (dirfile) => numbers(dirfile, 'sec', { samples: 3 });

  describe.each([4, 5])('FILEFRAM, under Version %i', (version) => {
    test.each([
      ['another encoding', (dirfile) => dirfile.alterFragment(0, { encoding: 'gzip' })],
      ['protection', (dirfile) => dirfile.alterFragment(0, { protection: 'data' })],
      ['new constants', (dirfile) => ['k', 'l'].forEach((name) => dirfile.add(`${name} CONST UINT8 1`))],
      ['an alias', (dirfile) => dirfile.alias('other', 'sec')],
      ['hiding', (dirfile) => dirfile.hide('sec')],
      ['a reference', (dirfile) => (dirfile.reference = 'x')],
      ['a field in a namespace', (dirfile) => dirfile.add('n.a PHASE x 0')],
      ['a fragment with a prefix', (dirfile) => dirfile.include('part', { create: true, prefix: 'p' })],
    ])('after %s', (_, change) => {
      const dirfile = dirfileWith(`/VERSION ${version}\n${OLD_INDEX}`, { x });
      change(dirfile);
      expect(seconds(dirfile)).toEqual([0, 0.5, 1]);
      const fresh = reopened(dirfile);
      expect([seconds(fresh), numbers(fresh, 'x')]).toEqual([[0, 0.5, 1], [...x]]);
      expect(doubles(handleOn(fresh.path, gd.GD_RDONLY), 'sec', 3)).toEqual([0, 0.5, 1]);
      expect(textOf(fresh.path, 'format')).toContain(OLD_INDEX);
    });
  });

  test('FILEFRAM in a new line that needs a later version', () => {
    const dirfile = dirfileWith('/VERSION 5\nx RAW UINT8 1', { x });
    dirfile.add('sec POLYNOM FILEFRAM 0 0 1');
    expect([seconds(dirfile), seconds(reopened(dirfile))]).toEqual(Array(2).fill([0, 1, 4]));
  });

  test('an alias for FILEFRAM leads nowhere, in the handle as in a fresh open', () => {
    const dirfile = dirfileWith(`/VERSION 5\n${OLD_INDEX}`, { x });
    dirfile.alias('frame', 'FILEFRAM');
    dirfile.add(NEW);
    expect(() => dirfile.read('frame', { samples: 1 })).toThrow(failure('GD_E_BAD_CODE'));
    dirfile.close();
    expect(gd.gd_validate(handleOn(dirfile.path, gd.GD_RDONLY), 'frame')).toBe(gd.GD_E_BAD_CODE);
  });

  test.each([
    ['a later version', (dirfile) => (dirfile.standards = 10)],
    ['a fragment whose version stays in force', (dirfile) => dirfile.include('part')],
  ])('%s is refused until FILEFRAM has been replaced', (_, change) => {
    const start = () => dirfileWith(`/VERSION 5\n${OLD_INDEX}`, { x, part: '/VERSION 8\n' });
    expectRefusal(start(), change, /in sec, FILEFRAM would no longer mean the field INDEX .*alter sec to use INDEX/);
    const dirfile = start();
    dirfile.alter('sec LINCOM 1 INDEX 0.5 0');
    change(dirfile);
    expect(seconds(reopened(dirfile))).toEqual([0, 0.5, 1]);
  });

  const NAMESPACED =
    '/VERSION 10\nx RAW UINT8 1\nq PHASE x 1\n/NAMESPACE a\nr PHASE .x 0\ni CONST UINT8 2\n/NAMESPACE ""';
  describe.each([
    ['an input', 'user LINCOM 1 a.r 1 0', /in user, a.r would mean the representation .r of \w+, not the field a.r/],
    ['a parameter', 'user LINCOM 1 x a.i 0', /in user, a.i would mean the representation .i of \w+, not the field a.i/],
  ])('%s that names a field of a namespace is not captured', (_, user, error) => {
    test.each([
      ['by a new field', '', (dirfile) => dirfile.add('a PHASE x 2')],
      ['by a new alias', '', (dirfile) => dirfile.alias('a', 'q')],
      ['by a renamed field', '', (dirfile) => dirfile.rename('q', 'a')],
      ['by an included field', '', (dirfile) => dirfile.include('part')],
      ['by an alias that gets its target', '/ALIAS a later', (dirfile) => dirfile.add('later PHASE x 2')],
    ])('%s', (_, more, change) => {
      const dirfile = dirfileWith(`${NAMESPACED}\n${user}\n${more}`, { x, part: 'a PHASE x 2\n' });
      const before = numbers(dirfile, 'user');
      expect(() => change(dirfile)).toThrow(error);
      expect(numbers(dirfile, 'user')).toEqual(before);
      expectRefusal(dirfile, change, error);
    });
  });

  test('a capture is noticed among small edits, and the advice works', () => {
    const dirfile = dirfileWith('/VERSION 10\nx RAW UINT8 1', { x });
    dirfile.add('first CONST UINT8 1');
    dirfile.add({ name: 'a.r', type: 'PHASE', input: 'x', shift: 0 });
    dirfile.add('user PHASE a.r 0');
    expect(() => dirfile.add('a PHASE x 2')).toThrow(/alter user to use a\.r\.z/);
    dirfile.alter('user PHASE a.r.z 0');
    dirfile.add('a PHASE x 2');
    expect([numbers(dirfile, 'user'), numbers(reopened(dirfile), 'user')]).toEqual([[...x], [...x]]);
  });

  test('a new namespace does not turn an input into a representation', () => {
    const files = { x, part: 'r LINCOM 1 INDEX 2 0\nuser PHASE r 0\n' };
    const start = () => dirfileWith('/VERSION 10\nx RAW UINT8 1\n/INCLUDE part', files);
    expectRefusal(start(), (dirfile) => dirfile.alterFragment(1, { namespace: 'x' }), /in user, r would/);
  });

  test.each([
    ['deleted', (dirfile) => dirfile.delete('p')],
    ['renamed', (dirfile) => dirfile.rename('p', 'q')],
  ])('a field that an input names with a leading dot is not %s', (_, change) => {
    const dirfile = dirfileWith('/VERSION 5\nx RAW UINT8 1\np PHASE x 0\nuser PHASE .p 0', { x });
    expect(numbers(dirfile, 'user')).toEqual([...x]);
    expectRefusal(dirfile, change, /in user, .p would no longer mean the field p/);
  });

  test('a field a.r is not deleted from under its user when a is a string', () => {
    const dirfile = dirfileWith(`${NAMESPACED}\na STRING text\nuser PHASE a.r 0`, { x });
    expect(numbers(dirfile, 'user')).toEqual([...x]);
    expectRefusal(dirfile, () => dirfile.delete('a.r'), /user/);
  });

  test('nor from under an alias called a', () => {
    const dirfile = dirfileWith(`${NAMESPACED}\n/ALIAS a a.r`, { x });
    expectRefusal(dirfile, () => dirfile.delete('a.r'), /in a, a.r would no longer mean/);
  });

  test('but it may change where that was asked', () => {
    const dirfile = dirfileWith('/VERSION 10\nx RAW UINT8 1\nuser PHASE later.r 0', { x });
    dirfile.add('later PHASE x 0');
    dirfile.rename('later', 'renamed');
    expect(numbers(dirfile, 'user')).toEqual([...x]);
    dirfile.delete('renamed', { force: true });
    expect(() => dirfile.read('user')).toThrow(failure('GD_E_BAD_CODE'));
    dirfile.alter('user PHASE x.i 0');
    expect(numbers(reopened(dirfile), 'user')).toEqual([0, 0, 0]);
  });
});

test('a deletion is refused for a user that names it with a leading dot, unless it is forced', () => {
  const dirfile = dirfileWith('/VERSION 5\na LINCOM 1 INDEX 1 0\nx LINCOM 1 .a 1 0');
  expect(() => dirfile.delete('a')).toThrow(/\bx\b/);
  dirfile.delete('a', { force: true });
  expect(reopened(dirfile).has('a')).toBe(false);
});
