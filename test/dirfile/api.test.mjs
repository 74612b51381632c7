import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import { Dirfile, GetDataError } from 'getdata-wasm';
import { describe, expect, test } from 'vitest';
import { created, dirfileWith, failure, numbers, opened, reopened } from '../support/dirfiles.mjs';
import { folderWith, namesIn, snapshot, textOf } from '../support/files.mjs';
import { ON_THREADS } from '../support/paths.mjs';

const FORMAT =
  'a RAW INT16 2\nb RAW UINT8 2\nk CONST FLOAT64 2.5\nlist CARRAY INT32 1 2 3\nwords SARRAY x y z\ntwice LINCOM a k 0\na/units STRING V';
const DATA = { a: Int16Array.of(1, 2, 3, 5, 8, 13), b: Uint8Array.of(0, 1, 2, 0, 1, 7) };
const plain = (options) => dirfileWith(FORMAT, DATA, options);

describe('opening', () => {
  test('takes the directory, its format file, a URL, or a file that names it', () => {
    const root = folderWith({ 'data/run 1/format': 'k CONST UINT8 4\n', 'data/now.cur': 'run 1\r\nignored\n' });
    const paths = ['data/run 1', 'data/run 1/format', 'data/now.cur'].map((name) => path.join(root, name));
    expect([...paths, pathToFileURL(paths[0])].map((given) => opened(given).constant('k'))).toEqual([4, 4, 4, 4]);
  });

  test('creates, truncates or insists on being first', () => {
    const { path: folder } = plain();
    expect(() => Dirfile.open(folder, { exclusive: true })).toThrow(failure('GD_E_EXISTS'));
    expect(opened(folder, { create: true }).has('a')).toBe(true);
    expect([opened(folder, { truncate: true }).fields(), namesIn(folder)]).toEqual([['INDEX'], ['format']]);
  });

  test("fails with GetData's code, status and message", () => {
    const folder = folderWith({ format: 'a RAW UINT8 0\n' });
    expect(() => Dirfile.open(folder)).toThrow(GetDataError);
    expect(() => Dirfile.open(folder)).toThrow(
      expect.objectContaining({
        code: 'GD_E_FORMAT',
        status: -1,
        message: expect.stringMatching(/^Samples per frame out of range on line 1/),
      }),
    );
  });

  test('lets onSyntaxError skip or mend a line', () => {
    const onSyntaxError = ({ lineNumber, line }) =>
      lineNumber === 1 ? 'ignore' : { line: line.replace('UINT9', 'UINT8') };
    expect(dirfileWith('bad LINE 1\nk CONST UINT9 3', {}, { onSyntaxError }).constant('k')).toBe(3);
  });
});

describe('samples', () => {
  test('are read whole, by range, as a type, or into an array', () => {
    const dirfile = plain();
    const into = new Float32Array(8);
    expect(dirfile.read('a')).toEqual(DATA.a);
    expect(dirfile.read('a', { firstFrame: 1, frames: 1, type: 'int64' })).toEqual(BigInt64Array.of(3n, 5n));
    expect(dirfile.read('twice', { firstSample: 5, samples: 9, type: 'complex128' })).toEqual(Float64Array.of(32.5, 0));
    expect(dirfile.read('a', { firstFrame: 2, into })).toEqual(Float32Array.of(8, 13));
    expect([into[1], dirfile.read('INDEX').length]).toEqual([13, 3]);
  });

  test('come in chunks', () => {
    expect([...plain().chunks('a', { firstSample: 1, chunkSamples: 2 })].map((chunk) => [...chunk])).toEqual([
      [2, 3],
      [5, 8],
      [13],
    ]);
  });

  test('are written from the start, at a place, or at the end', () => {
    const dirfile = plain();
    expect([
      dirfile.write('a', [9]),
      dirfile.write('twice', [10, 20], { firstFrame: 1 }),
      dirfile.append('a', [-1n]),
    ]).toEqual([1, 2, 1]);
    expect(new Int16Array(Uint8Array.from(fs.readFileSync(path.join(dirfile.path, 'a'))).buffer)).toEqual(
      Int16Array.of(9, 2, 4, 8, 8, 13, -1),
    );
  });

  test.each(['', '/ENCODING text', '/ENCODING gzip'])(
    'are appended to a format that has no files yet: %s',
    (directive) => {
      const dirfile = dirfileWith(`${directive}\nv RAW UINT8 1`);
      dirfile.append('v', [4]);
      dirfile.append('v', [5]);
      expect(numbers(reopened(dirfile), 'v')).toEqual([4, 5]);
    },
  );

  test('of a SINDIR are strings', () => {
    const dirfile = plain();
    dirfile.add('label SINDIR b words');
    expect(dirfile.readStrings('label', { firstFrame: 1 })).toEqual(['z', 'x', 'y', null]);
  });

  test('are counted and searched', () => {
    const dirfile = plain();
    expect([dirfile.frameCount(), dirfile.findFrame('a', 4)]).toEqual([3, 1.25]);
    expect(dirfile.info('twice')).toEqual({ nativeType: 'float64', samplesPerFrame: 2, firstSample: 0, endSample: 6 });
  });
});

test('scalars are read and set, and stay so', () => {
  let dirfile = plain();
  dirfile.set('k', -0.5);
  dirfile.set('list', [7, 8], { start: 1 });
  dirfile.set('words', ['p', 'q r', '']);
  dirfile.set('a/units', 'mV');
  dirfile = reopened(dirfile);
  expect([dirfile.constant('k'), dirfile.constant('k', 'complex128'), dirfile.constant('list', 'int64')]).toEqual([
    -0.5,
    [-0.5, 0],
    1n,
  ]);
  expect([
    [...dirfile.array('list', { type: 'int32' })],
    dirfile.strings('words', { start: 1 }),
    dirfile.string('a/units'),
  ]).toEqual([[1, 7, 8], ['q r', ''], 'mV']);
  expect(numbers(dirfile, 'twice', { samples: 2 })).toEqual([-0.5, -1]);
});

describe('entries', () => {
  test.each([
    ['RAW UINT32 5', { dataType: 'uint32', samplesPerFrame: 5 }],
    [
      'LINCOM v 2 1;3 b list<1> 0',
      {
        terms: [
          { input: 'v', scale: 2, offset: [1, 3] },
          { input: 'b', scale: { field: 'list', index: 1, value: 2 }, offset: 0 },
        ],
      },
    ],
    ['LINTERP v table', { input: 'v', table: 'table' }],
    ['BIT v 2 3', { input: 'v', firstBit: 2, bits: 3 }],
    ['SBIT v 1 4', { input: 'v', firstBit: 1, bits: 4 }],
    ['MULTIPLY v b', { inputs: ['v', 'b'] }],
    ['DIVIDE b v', { inputs: ['b', 'v'] }],
    ['RECIP v k', { input: 'v', dividend: { field: 'k', value: 2.5 } }],
    ['PHASE v -3', { input: 'v', shift: -3 }],
    ['POLYNOM v 1 2 3', { input: 'v', coefficients: [1, 2, 3] }],
    ['WINDOW v b GE 1.5', { input: 'v', check: 'b', operator: 'GE', threshold: 1.5 }],
    ['MPLEX v b 1 3', { input: 'v', counter: 'b', countValue: 1, period: 3 }],
    ['INDIR b list', { input: 'b', array: 'list' }],
    ['SINDIR b words', { input: 'b', array: 'words' }],
    ['CONST FLOAT64 0.5', { dataType: 'float64', value: 0.5 }],
    ['CARRAY FLOAT64 1 2', { dataType: 'float64', values: Float64Array.of(1, 2) }],
    ['STRING "a b"', { value: 'a b' }],
    ['SARRAY p q', { values: ['p', 'q'] }],
  ])('the line %s and its object add the same field', (spec, members) => {
    const dirfile = plain();
    const definition = { type: spec.split(' ')[0], ...members };
    dirfile.add(`line ${spec}`);
    dirfile.add({ name: 'object', ...definition });
    const reader = reopened(dirfile);
    for (const name of ['line', 'object'])
      expect(reader.entry(name)).toEqual({ name, fragment: 0, hidden: false, ...definition });
  });

  test('are listed and matched', () => {
    const dirfile = plain();
    dirfile.hide('b');
    dirfile.alias('other', 'a');
    dirfile.add({ name: 'a/gain', type: 'CONST', dataType: 'uint8', value: 3 });
    expect(dirfile.fields({ type: 'RAW' })).toEqual(['a', 'other']);
    expect(dirfile.fields({ type: 'RAW', hidden: true, aliases: false })).toEqual(['a', 'b']);
    expect(dirfile.fields({ parent: 'a' }).sort()).toEqual(['gain', 'units']);
    expect([dirfile.match(/^a\/U/i), dirfile.match('^(k|list)$', { syntax: 'extended' })]).toEqual([
      ['a/units'],
      ['k', 'list'],
    ]);
    expect([dirfile.aliases('a'), dirfile.aliasTarget('other'), dirfile.fileOf('other')]).toEqual([
      ['a', 'other'],
      'a',
      path.join(dirfile.path, 'a'),
    ]);
    dirfile.unhide('b');
    expect([dirfile.entry('b').hidden, dirfile.tokenize('x "y z" # w')]).toEqual([false, ['x', 'y z']]);
  });

  test('are altered by members or by a line, and data is converted', () => {
    const dirfile = plain();
    dirfile.alter('a', { dataType: 'float32' });
    dirfile.alter('twice LINCOM a 3 1');
    dirfile.alter('list', { values: [5, 6] });
    const reader = reopened(dirfile);
    expect([
      reader.read('a'),
      numbers(reader, 'twice', { samples: 2 }),
      [...reader.array('list', { type: 'int8' })],
    ]).toEqual([Float32Array.from(DATA.a), [4, 7], [5, 6]]);
  });

  test('are renamed and moved with their data and references', () => {
    // GetData writes the input "a" as "a.z", which must follow too.
    const first = plain();
    first.set('k', 2.5);
    const dirfile = reopened(first, { write: true });
    fs.mkdirSync(path.join(dirfile.path, 'sub'));
    dirfile.rename('a', 'bias');
    dirfile.move('bias', dirfile.include('sub/part', { create: true }));
    const reader = reopened(dirfile);
    expect([
      numbers(reader, 'twice', { samples: 2 }),
      reader.string('bias/units'),
      namesIn(path.join(reader.path, 'sub')),
    ]).toEqual([[2.5, 5], 'V', ['bias', 'part']]);
  });

  test('are deleted only as far as asked', () => {
    const dirfile = plain();
    expect(() => dirfile.delete('k')).toThrow(failure('GD_E_DELETE'));
    dirfile.delete('k', { dereference: true });
    expect(numbers(dirfile, 'twice', { samples: 1 })).toEqual([2.5]);
    dirfile.delete('b');
    dirfile.delete('a', { data: true, metafields: true, force: true });
    expect(() => dirfile.validate('twice')).toThrow(failure('GD_E_BAD_CODE'));
    expect(namesIn(dirfile.path)).toEqual(['b', 'format']);
  });
});

describe('fragments', () => {
  test('are included, altered and removed', () => {
    let dirfile = plain();
    const index = dirfile.include('part', { create: true, namespace: 'n', prefix: 'p_', encoding: 'gzip' });
    dirfile.add({ name: 'n.p_c', type: 'RAW', dataType: 'uint16', samplesPerFrame: 1 }, { fragment: index });
    dirfile.write('n.p_c', [258]);
    dirfile.alterFragment(index, {
      encoding: 'none',
      byteOrder: 'big',
      namespace: 'm',
      suffix: '_s',
      protection: 'data',
    });
    dirfile = reopened(dirfile, { write: true });
    expect(dirfile.fragments()[1]).toEqual({
      index,
      path: path.join(dirfile.path, 'part'),
      parent: 0,
      encoding: 'none',
      byteOrder: 'big',
      frameOffset: 0,
      protection: 'data',
      namespace: 'm',
      prefix: 'p_',
      suffix: '_s',
    });
    expect([numbers(dirfile, 'm.p_c_s'), textOf(dirfile.path, 'c')]).toEqual([[258], '\x01\x02']);
    expect(() => dirfile.write('m.p_c_s', [1])).toThrow(failure('GD_E_PROTECTED'));
    dirfile.uninclude(index, { deleteFiles: true });
    expect([reopened(dirfile).fragments().length, namesIn(dirfile.path)]).toEqual([1, ['a', 'b', 'c', 'format']]);
  });

  test('the reference field and the Standards Version can be set', () => {
    const dirfile = dirfileWith('a RAW UINT8 1\nb RAW UINT8 1', { a: 'x', b: 'xyz' });
    dirfile.reference = 'b';
    dirfile.standards = 8;
    expect([reopened(dirfile).frameCount(), textOf(dirfile.path, 'format')]).toEqual([
      3,
      expect.stringContaining('/VERSION 8'),
    ]);
  });
});

describe('the lifecycle', () => {
  const pending = () => {
    const dirfile = plain();
    dirfile.add('added CONST UINT8 1');
    return dirfile;
  };

  test.each([
    ['sync', true],
    ['flush', true],
    ['close', true],
    [Symbol.dispose, true],
    ['rawClose', false],
    ['discard', false],
  ])('%s writes the metadata: %s', (method, writes) => {
    const dirfile = pending();
    dirfile[method]();
    expect(opened(dirfile.path).has('added')).toBe(writes);
  });

  test('a failed close leaves the dirfile open, to try again', () => {
    const dirfile = pending();
    const format = path.join(dirfile.path, 'format');
    fs.rmSync(format);
    fs.mkdirSync(format);
    expect(() => dirfile.close()).toThrow(failure('GD_E_IO', /format/));
    expect([dirfile.closed, dirfile.constant('added')]).toEqual([false, 1]);
    fs.rmdirSync(format);
    expect(reopened(dirfile).constant('added')).toBe(1);
  });

  test('a reopening that fails, or would drop changes, leaves the dirfile as it was', () => {
    const dirfile = pending();
    fs.appendFileSync(path.join(dirfile.path, 'format'), 'bad LINE 1\n');
    expect(dirfile.desync()).toBe(true);
    expect(() => dirfile.desync({ reopen: true })).toThrow(/not yet written/);
    expect(() => dirfile.desync({ reopen: true, discardChanges: true })).toThrow(failure('GD_E_FORMAT'));
    expect(dirfile.constant('added')).toBe(1);
  });

  test('a closed dirfile says so', () => {
    const dirfile = plain();
    const chunks = dirfile.chunks('a');
    dirfile.close();
    for (const call of [() => dirfile.read('a'), () => dirfile.close(), () => dirfile.desync(), () => chunks.next()])
      expect(call).toThrow(failure('GD_E_BAD_DIRFILE', /is closed/));
    expect(() => dirfile[Symbol.dispose]()).not.toThrow();
  });
});

test.each([
  ['a misspelt option', (dirfile) => dirfile.read('a', { firstframe: 1 }), /no option "firstframe"/],
  ['a negative frame', (dirfile) => dirfile.write('a', [1], { firstFrame: -1 }), RangeError],
  ['an unknown type', (dirfile) => dirfile.read('a', { type: 'double' }), /float64/],
  ['a short array', (dirfile) => dirfile.read('a', { into: new Int16Array(2) }), /too small/],
  ['a string for samples', (dirfile) => dirfile.write('a', '12'), TypeError],
  ['half a complex sample', (dirfile) => dirfile.write('a', Float64Array.of(1), { type: 'complex128' }), /pairs/],
  ['an unknown field', (dirfile) => dirfile.append('absent', [1]), failure('GD_E_BAD_CODE', /absent/)],
  ['a scalar for a vector', (dirfile) => dirfile.read('k'), failure('GD_E_DIMENSION')],
  ['a name that is taken', (dirfile) => dirfile.rename('a', 'b'), failure('GD_E_DUPLICATE')],
  ['a write when read-only', (dirfile) => opened(dirfile.path).write('a', [1]), failure('GD_E_ACCMODE', /write: true/)],
])('%s gets a clear error, and changes nothing', (_, call, error) => {
  const dirfile = plain();
  const before = snapshot(dirfile.path);
  expect(() => call(dirfile)).toThrow(error);
  dirfile.close();
  expect(snapshot(dirfile.path)).toEqual(before);
});

test.skipIf(ON_THREADS)('console.log shows the path, frames and fields', () => {
  const dirfile = plain();
  expect(inspect(dirfile)).toMatch(/^Dirfile \{\s+path: .*frames: 3.*'twice'/s);
  expect(inspect(created())).toContain('frames: 0');
  dirfile.close();
  expect(inspect(dirfile)).toContain('closed: true');
});
