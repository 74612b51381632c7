// A field may be called "log.txt" or "a.gz". Only the format says how its file is encoded.
import { describe, expect, test } from 'vitest';
import { created, dirfileWith, failure, numbers, opened, reopened } from '../support/dirfiles.mjs';
import { folderWith, namesIn, snapshot, textOf } from '../support/files.mjs';
import { startedScript } from '../support/processes.mjs';
import { ENCODINGS } from '../support/values.mjs';

const NAMES = [
  'log.txt',
  'log.gz',
  'log.bz2',
  'log.xz',
  'log.lzma',
  'log.sie',
  'log.flac',
  'log.slm',
  'log.zst',
  'raw.zip',
];
/** As bytes, these are a line and a half. */
const SAMPLES = [1, 2, 10, 4, 5];

test.each(ENCODINGS)('a killed writer of %s loses no synced sample, whatever the name', async (encoding) => {
  const folder = folderWith();
  const source = `
    const dirfile = Dirfile.open(args[0], { create: true, encoding: args[1] });
    for (const name of ${JSON.stringify(NAMES)}) {
      dirfile.add(name + ' RAW UINT8 1');
      dirfile.append(name, [${SAMPLES}]);
    }
    dirfile.sync();
    process.kill(process.pid, 'SIGKILL');`;
  expect((await startedScript(source, [folder, encoding]).ended).signal).toBe('SIGKILL');
  const dirfile = opened(folder, { write: true });
  expect(NAMES.map((name) => numbers(dirfile, name))).toEqual(NAMES.map(() => SAMPLES));
});

test('such a file is not taken for that of the field "log" in another encoding', () => {
  const dirfile = created({ encoding: 'none' });
  for (const name of [...NAMES, 'log']) {
    dirfile.add(`${name} RAW UINT8 1`);
    dirfile.append(name, [name.length]);
  }
  const reader = reopened(dirfile);
  expect(['log', 'log.txt'].map((name) => numbers(reader, name))).toEqual([[3], [7]]);
});

describe('a lock on log.txt that states no encoding', () => {
  test.each([
    ['is unencoded', '/ENCODING none\nlog.txt RAW UINT8 1\n', '1\n2'],
    ['belongs to no field', '/ENCODING none\n', '1\n2'],
    ['is text', '/ENCODING text\nlog RAW UINT8 1\n', '1\n'],
    ['is text by its suffix alone', 'log RAW UINT8 1\n', '1\n'],
  ])('where the file %s', (_, format, expected) => {
    const lock = '{"version":1,"file":"log.txt"}\n{"linesFrom":0}\n';
    const folder = folderWith({ format, 'log.txt': '1\n2', '.getdata-wasm/0-0-1-0-0-0-aaaaaa.0.lines': lock });
    opened(folder, { write: true }).close();
    expect([textOf(folder, 'log.txt'), namesIn(folder)]).toEqual([expected, ['format', 'log.txt']]);
  });
});

describe.each([
  ['text', 'log.txt'],
  ['sie', 'log.sie'],
  ['gzip', 'log.gz'],
])('"log" in the encoding %s and an unencoded "%s"', (encoding, twin) => {
  const lines = [`${twin} RAW UINT8 1`, 'log RAW UINT8 1'];
  const SHARED = failure('GD_E_UNSUPPORTED', /share.? its file|one file/);

  test.each([0, 1])('cannot both be added, with that of fragment %i first', (first) => {
    const dirfile = dirfileWith('/ENCODING none\n/INCLUDE part', { part: `/ENCODING ${encoding}\n` });
    dirfile.add(lines[first], { fragment: first });
    expect(() => dirfile.add(lines[1 - first], { fragment: 1 - first })).toThrow(SHARED);
  });

  test('are neither written nor deleted if a format has both', () => {
    const part = `/ENCODING ${encoding}\n${lines[1]}\n`;
    const dirfile = dirfileWith(`/ENCODING none\n${lines[0]}\n/INCLUDE part`, { part, [twin]: '1\n' });
    const before = snapshot(dirfile.path);
    for (const field of [twin, 'log']) {
      expect(() => dirfile.write(field, [7])).toThrow(SHARED);
      expect(() => dirfile.delete(field, { data: true })).toThrow(SHARED);
    }
    dirfile.close();
    expect(snapshot(dirfile.path)).toEqual(before);
  });
});

test('the format file is not taken for the data of a compressed field called "format"', () => {
  const dirfile = created({ encoding: 'gzip' });
  dirfile.add('format RAW UINT8 1');
  dirfile.append('format', SAMPLES);
  expect(numbers(reopened(dirfile), 'format')).toEqual(SAMPLES);
});
