// A field may be called "log.txt" or "a.gz". Only the format says how its file is encoded.
import { describe, expect, test } from 'vitest';
import { created, numbers, opened, reopened } from '../support/dirfiles.mjs';
import { folderWith, namesIn, textOf } from '../support/files.mjs';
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
