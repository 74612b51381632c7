// Each defect of docs/corrections.md: getdata-wasm/c keeps it, and Dirfile gives the right result or refuses.
// The cases tagged "defect" show that native GetData has the same ones.
import fs from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import * as gd from 'getdata-wasm/c';
import { describe, expect, test, vi } from 'vitest';
import {
  created,
  dirfileWith,
  doubles,
  failure,
  handleOn,
  numbers,
  opened,
  put,
  reopened,
} from '../support/dirfiles.mjs';
import { folderWith, namesIn, relink, snapshot, textOf, touch } from '../support/files.mjs';
import { ON_THREADS } from '../support/paths.mjs';
import { succeed } from '../support/processes.mjs';

const counting = (format = '') => folderWith({ format: `a RAW UINT8 1\n${format}\n`, a: Buffer.of(1, 2, 3, 4) });
const writable = (folder, options) => opened(folder, { write: true, ...options });
const age = (folder) => touch(path.join(folder, 'format'));

function stored(encoding, samples) {
  const dirfile = created({ encoding });
  dirfile.add('a RAW INT32 1');
  dirfile.write('a', samples);
  dirfile.close();
  return dirfile.path;
}

describe('reopening', () => {
  test('after GD_TRUNC', () => {
    const [theirs, ours] = [counting(), counting()];
    const D = handleOn(theirs, gd.GD_RDWR | gd.GD_TRUNC);
    gd.gd_add_spec(D, 'b RAW UINT8 1', 0);
    put(D, 'b', [7]);
    gd.gd_flush(D, null);
    age(theirs);
    expect([gd.gd_desync(D, gd.GD_DESYNC_REOPEN), namesIn(theirs)]).toEqual([1, ['format']]);

    const dirfile = opened(ours, { truncate: true });
    dirfile.add('b RAW UINT8 1');
    dirfile.write('b', [7]);
    dirfile.flush();
    age(ours);
    expect([dirfile.desync({ reopen: true }), numbers(dirfile, 'b')]).toEqual([true, [7]]);
  });

  test('after GD_EXCL', () => {
    const root = folderWith();
    const D = handleOn(path.join(root, 'theirs'), gd.GD_RDWR | gd.GD_CREAT | gd.GD_EXCL);
    const dirfile = opened(path.join(root, 'ours'), { exclusive: true });
    dirfile.sync();
    for (const name of ['theirs', 'ours']) age(path.join(root, name));
    expect([gd.gd_desync(D, gd.GD_DESYNC_REOPEN), gd.gd_nframes(D)]).toEqual([gd.GD_E_EXISTS, gd.GD_E_BAD_DIRFILE]);
    expect([dirfile.desync({ reopen: true }), dirfile.frameCount()]).toEqual([true, 0]);
  });

  function retargeted(write) {
    const root = folderWith({ 'A/format': 'k CONST UINT8 1\n', 'B/format': 'k CONST UINT8 2\n' });
    const link = path.join(root, 'L');
    relink(link, 'A');
    const [D, dirfile] = [handleOn(link, write ? gd.GD_RDWR : gd.GD_RDONLY), opened(link, { write })];
    relink(link, 'B');
    age(path.join(root, write ? 'A' : 'B'));
    return { D, dirfile, constants: () => [gd.gd_constants(D, gd.GD_UINT8)[0], dirfile.constant('k')] };
  }

  test('read-only, with a path check, after a link is retargeted', () => {
    const { D, dirfile, constants } = retargeted(false);
    expect([1, 2].map(() => gd.gd_desync(D, gd.GD_DESYNC_PATHCHECK | gd.GD_DESYNC_REOPEN))).toEqual([1, 1]);
    expect([1, 2].map(() => dirfile.desync({ pathCheck: true, reopen: true }))).toEqual([true, false]);
    expect(constants()).toEqual([1, 2]);
  });

  test('read-write, with no path check, after a link is retargeted', () => {
    const { D, dirfile, constants } = retargeted(true);
    expect([gd.gd_desync(D, gd.GD_DESYNC_REOPEN), dirfile.desync({ reopen: true })]).toEqual([1, true]);
    expect(constants()).toEqual([2, 1]);
  });
});

describe('flushing', () => {
  test.each([
    ['gd_sync', 'sync'],
    ['gd_flush', 'flush'],
    ['gd_raw_close', 'rawClose'],
  ])('%s of a code with a suffix', (name, method) => {
    expect(gd[name](handleOn(counting()), 'a.r')).toBe(gd.GD_E_BAD_CODE);
    const dirfile = dirfileWith('/ENCODING text\na RAW UINT8 1');
    dirfile.write('a', [7]);
    dirfile[method]('a.r');
    expect(textOf(dirfile.path, 'a.txt')).toBe('7\n');
  });

  test('closing every data file, and then discarding', () => {
    const [theirs, ours] = [counting(), counting()];
    const [D, dirfile] = [handleOn(theirs), writable(ours)];
    gd.gd_add_spec(D, 'k CONST UINT8 1', 0);
    gd.gd_raw_close(D, null);
    gd.gd_discard(D);
    dirfile.add('k CONST UINT8 1');
    dirfile.rawClose();
    dirfile.discard();
    expect([opened(theirs).has('k'), opened(ours).has('k')]).toEqual([true, false]);
  });
});

test.skipIf(ON_THREADS)('finishing a compressed file on a failing disk', () => {
  const [theirs, ours] = [stored('flac', [1, 2]), stored('flac', [1, 2])];
  const [D, dirfile, before] = [handleOn(theirs), writable(ours), snapshot(ours)];
  put(D, 'a', [7]);
  dirfile.write('a', [7]);
  const full = vi.spyOn(fs, 'writeSync').mockImplementation(() => {
    throw Object.assign(new Error('ENOSPC: no space left on device'), { code: 'ENOSPC' });
  });
  try {
    expect(gd.gd_flush(D, 'a')).toBe(0);
    expect(() => dirfile.flush('a')).toThrow(failure('GD_E_IO', /no space left/i));
  } finally {
    full.mockRestore();
  }
  expect(snapshot(ours)).toMatchObject(before);
});

describe('samples', () => {
  test.each(['bzip2', 'flac'])('seeking in %s', (encoding) => {
    const folder = stored(
      encoding,
      Int32Array.from({ length: 600_000 }, (_, at) => at),
    );
    const [D, dirfile] = [handleOn(folder, gd.GD_RDONLY), opened(folder)];
    const starts = [100, 10, 500_000, 4096, 4000];
    expect(starts.flatMap((first) => doubles(D, 'a', 10, first)[0])).not.toEqual(starts);
    expect(starts.map((firstSample) => dirfile.read('a', { firstSample, samples: 10 })[0])).toEqual(starts);
  });

  test('reading a compressed field while writing it', () => {
    const [theirs, ours] = [stored('gzip', [1, 2, 3, 4]), stored('gzip', [1, 2, 3, 4])];
    const [D, dirfile] = [handleOn(theirs), writable(ours)];
    put(D, 'a', [9]);
    doubles(D, 'a', 2, 1);
    gd.gd_close(D);
    dirfile.write('a', [9]);
    dirfile.read('a', { firstSample: 1, samples: 2 });
    expect(numbers(opened(theirs), 'a')).not.toEqual([9, 2, 3, 4]);
    expect(numbers(reopened(dirfile), 'a')).toEqual([9, 2, 3, 4]);
  });

  test('counting an SIE field while writing it', () => {
    const [D, dirfile] = [handleOn(stored('sie', [1])), writable(stored('sie', [1]))];
    put(D, 'a', [2, 3], 1);
    dirfile.append('a', [2, 3]);
    expect(gd.gd_eof(D, 'a')).toBeLessThan(3);
    expect(dirfile.info('a').endSample).toBe(3);
  });

  test('reading an empty SIE field, or past the end of one', () => {
    const [empty, short] = [stored('sie', []), stored('sie', [1])];
    const D = handleOn(empty, gd.GD_RDONLY);
    expect([doubles(D, 'a', 1), gd.gd_error(D)]).toEqual([[], gd.GD_E_IO]);
    expect(() => doubles(handleOn(short, gd.GD_RDONLY), 'a', 1, 5)).toThrow(gd.TrapError);
    expect([numbers(opened(empty), 'a'), numbers(opened(short), 'a', { firstSample: 5, samples: 1 })]).toEqual([
      [],
      [],
    ]);
  });

  test('rereading an SIE file that has a header', () => {
    const file = Buffer.from('ffffffffffffffff00' + '01000000000000000500' + '02000000000000000600', 'hex');
    const folder = folderWith({ format: '/ENCODING sie\na RAW INT16 1\n', 'a.sie': file });
    const [D, dirfile] = [handleOn(folder, gd.GD_RDONLY), opened(folder)];
    expect([doubles(D, 'a', 3), numbers(dirfile, 'a')]).toEqual(Array(2).fill([5, 5, 6]));
    expect(doubles(D, 'a', 3)).not.toEqual([5, 5, 6]);
    expect(numbers(dirfile, 'a')).toEqual([5, 5, 6]);
  });

  test('after 31 failed reads', () => {
    const folder = counting('x BIT absent 1');
    const [D, dirfile] = [handleOn(folder), opened(folder)];
    for (let failed = 0; failed < 40; failed++) {
      doubles(D, 'x', 1);
      expect(() => dirfile.read('x')).toThrow(failure('GD_E_BAD_CODE'));
    }
    expect([doubles(D, 'a', 1), gd.gd_error(D)]).toEqual([[], gd.GD_E_RECURSE_LEVEL]);
    expect(numbers(dirfile, 'a')).toEqual([1, 2, 3, 4]);
  });

  test('the first write to a format with no data files or /ENCODING', () => {
    const folder = folderWith({ format: 'a RAW UINT8 1\n' });
    const D = handleOn(folder);
    put(D, 'a', [7]);
    writable(folder).write('a', [7]);
    expect([gd.gd_error(D), textOf(folder, 'a')]).toEqual([gd.GD_E_UNKNOWN_ENCODING, '\x07']);
  });

  test('overwriting text with a longer number', () => {
    const [theirs, ours] = [1, 2].map(() =>
      folderWith({ format: '/ENCODING text\na RAW UINT8 1\n', 'a.txt': '1\n2\n3\n4\n' }),
    );
    const [D, dirfile] = [handleOn(theirs), writable(ours)];
    put(D, 'a', [200], 1);
    gd.gd_close(D);
    dirfile.write('a', [200], { firstSample: 1 });
    dirfile.close();
    expect([doubles(handleOn(theirs), 'a', 4), textOf(ours, 'a.txt')]).toEqual([[1, 200, 4], '1\n200\n3\n4\n']);
  });

  test('a LINCOM of two terms, read as complex', () => {
    const folder = counting('x LINCOM 2 a 1 0 a 2 0');
    const out = new Float64Array(8);
    gd.gd_getdata(handleOn(folder), 'x', 0, 0, 0, 4, gd.GD_COMPLEX128, out);
    expect([[...out], [...opened(folder).read('x', { type: 'complex128' })]]).toEqual([
      [3, 0, 2, 0, 7, 0, 4, 0],
      [3, 0, 6, 0, 9, 0, 12, 0],
    ]);
  });

  test('FLOAT64 above 2^31 as UINT32', () => {
    const folder = folderWith({ format: '/ENCODING none\na RAW UINT32 1\n' });
    put(handleOn(folder), 'a', [3e9]);
    writable(folder).append('a', [3e9]);
    expect(numbers(opened(folder), 'a')).toEqual([2 ** 31, 3e9]);
  });

  test('a PHASE that lands on sample -1', () => {
    const folder = counting('x PHASE a -1');
    expect([doubles(handleOn(folder), 'x', 3), numbers(opened(folder), 'x', { samples: 3 })]).toEqual([
      [1, 2, 3],
      [0, 1, 2],
    ]);
  });

  test('a descending lookup table', () => {
    const folder = counting('x LINTERP a table');
    fs.writeFileSync(path.join(folder, 'table'), '4 0\n3 10\n2 10\n1 40\n');
    expect(doubles(handleOn(folder), 'x', 4)).not.toEqual([40, 10, 10, 0]);
    expect(numbers(opened(folder), 'x')).toEqual([40, 10, 10, 0]);
  });

  test('a read that met half a sample', () => {
    const folder = folderWith({ format: 'a RAW UINT16 1\n', a: Buffer.of(1, 0, 2) });
    const [D, dirfile] = [handleOn(folder, gd.GD_RDONLY), opened(folder)];
    doubles(D, 'a', 2);
    dirfile.read('a', { samples: 2 });
    fs.appendFileSync(path.join(folder, 'a'), Buffer.of(0, 3, 0));
    expect([doubles(D, 'a', 1, 1), numbers(dirfile, 'a', { firstSample: 1, samples: 1 })]).toEqual([[768], [2]]);
  });

  test('a gzip file of two members', () => {
    const folder = folderWith({ format: 'a RAW UINT8 1\n', 'a.gz': Buffer.concat([gzipSync('abc'), gzipSync('d')]) });
    expect([gd.gd_nframes(handleOn(folder)), opened(folder).frameCount()]).toEqual([1, 4]);
  });

  test.each([
    ['gzip', 'gz'],
    ['bzip2', 'bz2'],
    ['xz', 'xz'],
  ])('a %s file that was cut short', (tool, extension) => {
    const folder = folderWith({
      format: 'a RAW INT32 1\n',
      a: Int32Array.from({ length: 50_000 }, (_, at) => at * at),
    });
    succeed(tool, ['a'], { cwd: folder });
    fs.truncateSync(path.join(folder, `a.${extension}`), 20_000);
    expect(() => opened(folder).read('a')).toThrow(failure('GD_E_IO', new RegExp(`a\\.${extension}`)));
  });

  test.each(['_', '!'])('a metafield through an alias, beside names with %s for the slash', (mark) => {
    const metas = [...'bcefgh'];
    const neighbours = [...'bcefghjklnopqs'].map((letter) => `p${mark}${letter}`);
    const lines = metas.map((meta, at) => `p/${meta} PHASE a ${at % 3}`);
    const folder = counting(
      ['p STRING s', '/ALIAS o p', ...lines, ...neighbours.map((name) => `${name} STRING s`)].join('\n'),
    );
    const [D, dirfile] = [handleOn(folder), opened(folder)];
    expect(metas.map((meta) => gd.gd_validate(D, `o/${meta}`))).toContain(gd.GD_E_BAD_CODE);
    expect(metas.map((meta) => numbers(dirfile, `o/${meta}`)[0])).toEqual([1, 2, 3, 1, 2, 3]);
    expect(() => dirfile.read('o/x')).toThrow(failure('GD_E_BAD_CODE', /o\/x/));
  });

  test('an element beyond the end of a CARRAY', () => {
    expect(() => opened(counting('list CARRAY UINT8 1 2\nx LINCOM a list<9> 0')).read('x')).toThrow(
      failure('GD_E_BOUNDS', /element 9 of list/),
    );
  });
});

describe('parsing', () => {
  const theirs = (folder) => handleOn(folder, gd.GD_RDONLY);

  test.each([
    ['-9223372036854775809', -(2 ** 63)],
    ['-18446744073709551615', -(2 ** 64)],
    ['-0xC000000000000000', -1.5 * 2 ** 63],
    ['-01400000000000000000000', -1.5 * 2 ** 63],
    ['" -13835058055282163712"', -1.5 * 2 ** 63],
  ])('the literal %s', (literal, value) => {
    const folder = folderWith({ format: `k CONST FLOAT64 ${literal}\nx RECIP INDEX ${literal}\n` });
    expect(doubles(theirs(folder), 'x', 1, 1)[0]).toBeGreaterThan(0);
    const dirfile = opened(folder);
    expect([dirfile.constant('k'), ...numbers(dirfile, 'x', { firstSample: 1, samples: 1 })]).toEqual([value, value]);
    for (const type of ['UINT64', 'INT64'])
      expect(() => dirfileWith(`k CONST ${type} ${literal}`)).toThrow(failure('GD_E_FORMAT', /literal/));
  });

  test('a /NAMESPACE at the end of an included fragment', () => {
    const folder = folderWith({ format: '/INCLUDE p\nb CONST UINT8 2\n', p: '/NAMESPACE m\na CONST UINT8 1\n' });
    expect(gd.gd_field_list(theirs(folder)).sort()).toEqual(['INDEX', 'm.a', 'm.b']);
    expect(opened(folder).fields().sort()).toEqual(['INDEX', 'b', 'm.a']);
  });

  test.each(['', '/VERSION 9\n', '/VERSION 10\n'])('a field added after one has one name for both, under %j', (top) => {
    const files = { p: '/INCLUDE q\n', q: '/VERSION 10\n/NAMESPACE m\na CONST UINT8 1\n' };
    const dirfile = dirfileWith(`${top}/INCLUDE p`, files);
    for (const line of ['x PHASE INDEX 1', 'y PHASE x 1', 'm.b CONST UINT8 2']) dirfile.add(line);
    const names = ['INDEX', 'm.a', 'm.b', 'x', 'y'];
    expect(reopened(dirfile).fields().sort()).toEqual(names);
    const D = theirs(dirfile.path);
    expect([gd.gd_field_list(D).sort(), doubles(D, 'y', 1)]).toEqual([names, [2]]);
    expect(textOf(dirfile.path, 'format').match(/NAMESPACE/g)).toHaveLength(1);
  });
});

describe('metadata', () => {
  test('converting a RAW field that was just added from an entry', () => {
    const [D, dirfile] = [handleOn(stored('none', [])), writable(stored('none', []))];
    gd.gd_add_raw(D, 'b', gd.GD_UINT8, 1, 0);
    expect(() => gd.gd_alter_encoding(D, gd.GD_TEXT_ENCODED, 0, 1)).toThrow(/divide by zero/);
    dirfile.add({ name: 'b', type: 'RAW', dataType: 'uint8', samplesPerFrame: 1 });
    dirfile.write('b', [7]);
    dirfile.alterFragment(0, { encoding: 'text' });
    expect(textOf(dirfile.path, 'b.txt')).toBe('7\n');
  });

  const including = (affixes) =>
    folderWith({ format: `/INCLUDE part ${affixes}\n`, part: 'k CONST UINT8 1\nk/m CONST UINT8 2\n' });

  test('rewriting an /INCLUDE with a namespace and a prefix', () => {
    const [theirs, ours] = [including('n.p_'), including('n.p_')];
    const [D, dirfile] = [handleOn(theirs), writable(ours)];
    gd.gd_add_spec(D, 'z CONST UINT8 1', 0);
    gd.gd_close(D);
    dirfile.add('z CONST UINT8 1');
    expect([opened(theirs).has('n.kp_'), reopened(dirfile).has('n.p_k')]).toEqual([true, true]);
  });

  test('removing a fragment, and changing affixes', () => {
    const D = handleOn(including('p_'));
    gd.gd_uninclude(D, 1, 0);
    expect(gd.gd_match_entries(D, null, gd.GD_ALL_FRAGMENTS, 0, 0)).not.toEqual(['INDEX']);
    const dirfile = writable(including('p_'));
    dirfile.alterFragment(1, { prefix: 'q_' });
    expect(dirfile.match(/./).sort()).toEqual(['INDEX', 'q_k', 'q_k/m']);
    dirfile.uninclude(1);
    expect(dirfile.match(/./)).toEqual(['INDEX']);
  });

  test('renaming the reference field', () => {
    const [theirs, ours] = [counting('/REFERENCE a'), counting('/REFERENCE a')];
    const [D, dirfile] = [handleOn(theirs), writable(ours)];
    gd.gd_rename(D, 'a', 'b', gd.GD_REN_DATA | gd.GD_REN_UPDB);
    gd.gd_close(D);
    dirfile.rename('a', 'b');
    expect([gd.gd_error(handleOn(theirs)), reopened(dirfile).reference]).toEqual([gd.GD_E_BAD_REFERENCE, 'b']);
  });

  test('renaming a field that is used with the suffix z', () => {
    const [theirs, ours] = [counting('x LINCOM a.z 2 0'), counting('x LINCOM a.z 2 0')];
    const [D, dirfile] = [handleOn(theirs), writable(ours)];
    gd.gd_rename(D, 'a', 'b', gd.GD_REN_DATA | gd.GD_REN_UPDB);
    gd.gd_close(D);
    dirfile.rename('a', 'b');
    expect([gd.gd_validate(handleOn(theirs), 'x'), numbers(reopened(dirfile), 'x')]).toEqual([
      gd.GD_E_BAD_CODE,
      [2, 4, 6, 8],
    ]);
  });

  test('a byte-order mark', () => {
    const folder = folderWith({ format: '\ufeffk CONST UINT8 1\n' });
    expect([gd.gd_field_list(handleOn(folder))[0], opened(folder).fields()[0]]).toEqual(['\ufeffk', 'k']);
  });

  test('a RAW line added to a fragment with another encoding', () => {
    const [theirs, ours] = [1, 2].map(() =>
      folderWith({ format: '/ENCODING none\n/INCLUDE part\n', part: '/ENCODING text\n' }),
    );
    gd.gd_add_spec(handleOn(theirs), 'a RAW UINT8 1', 1);
    writable(ours).add('a RAW UINT8 1', { fragment: 1 });
    expect([namesIn(theirs)[0], namesIn(ours)[0]]).toEqual(['a', 'a.txt']);
  });

  test('adding a field that the Standards Version lacks', () => {
    const [theirs, ours] = [1, 2].map(() => folderWith({ format: '/VERSION 6\nk CONST UINT8 1\n' }));
    const [D, dirfile] = [handleOn(theirs), writable(ours)];
    gd.gd_add_divide(D, 'x', 'INDEX', 'INDEX', 0);
    gd.gd_close(D);
    dirfile.add({ name: 'x', type: 'DIVIDE', inputs: ['INDEX', 'INDEX'] });
    expect([gd.gd_error(handleOn(theirs)), reopened(dirfile).has('x')]).toEqual([gd.GD_E_FORMAT, true]);
  });

  test('a frame offset can be raised by shifting the samples', () => {
    const dirfile = writable(counting());
    dirfile.alterFragment(0, { frameOffset: 2 }, { recode: false });
    expect(numbers(reopened(dirfile), 'a', { firstFrame: 2 })).toEqual([1, 2, 3, 4]);
  });

  test('deleting a field with several metafields', () => {
    const dirfile = writable(counting('k CONST UINT8 1\nk/p CONST UINT8 1\nk/q CONST UINT8 1\nk/r CONST UINT8 1'));
    dirfile.delete('k', { metafields: true });
    expect(reopened(dirfile).match(/k/)).toEqual([]);
  });

  test.each([
    ['renaming onto a file', '', (dirfile) => dirfile.rename('a', 'notes')],
    ['writing a RAW field called format', 'format RAW UINT8 1', (dirfile) => dirfile.write('format', [1])],
    [
      'writing an MPLEX of mixed rates',
      'count RAW UINT8 2\nx MPLEX a count 0 0',
      (dirfile) => dirfile.write('x', [1, 2]),
    ],
    ['raising a frame offset', '', (dirfile) => dirfile.alterFragment(0, { frameOffset: 2 })],
    ['a name with an empty namespace', '', (dirfile) => dirfile.add('a..b CONST UINT8 1')],
    ['moving onto a file', '/INCLUDE sub/part', (dirfile) => dirfile.move('a', 1)],
    ['an alias loop', '/ALIAS p q', (dirfile) => dirfile.alias('q', 'p')],
  ])('%s is refused', (_, format, change) => {
    const folder = counting(format);
    fs.mkdirSync(path.join(folder, 'sub'));
    for (const name of ['notes', 'sub/a', 'sub/part']) fs.writeFileSync(path.join(folder, name), '# precious');
    const before = snapshot(folder);
    const dirfile = writable(folder);
    expect(() => change(dirfile)).toThrow(expect.objectContaining({ name: 'GetDataError' }));
    dirfile.close();
    expect(snapshot(folder)).toEqual(before);
  });

  test.each([
    ['big-endian samples to text', { byteOrder: 'big' }, (dirfile) => dirfile.alterFragment(0, { encoding: 'text' })],
    ['big-endian samples to FLAC', { byteOrder: 'big' }, (dirfile) => dirfile.alterFragment(0, { encoding: 'flac' })],
    ['the type of big-endian samples', { byteOrder: 'big' }, (dirfile) => dirfile.alter('a', { dataType: 'int32' })],
    ['the type of FLAC samples', { encoding: 'flac' }, (dirfile) => dirfile.alter('a', { dataType: 'int32' })],
    [
      'the frame offset of gzip samples',
      { encoding: 'gzip' },
      (dirfile) => dirfile.alterFragment(0, { frameOffset: 1 }),
    ],
  ])('converting %s', (_, options, change) => {
    const dirfile = created(options);
    dirfile.alterFragment(0, { frameOffset: 2 });
    dirfile.add('a RAW INT16 1');
    dirfile.write('a', [5, -300]);
    change(dirfile);
    expect(doubles(handleOn(reopened(dirfile).path), 'a', 9)).toEqual([0, 0, 5, -300]);
  });
});
