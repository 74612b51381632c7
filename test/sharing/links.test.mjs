// A data file that is a symbolic link stays one.
import fs from 'node:fs';
import path from 'node:path';
import { repair } from 'getdata-wasm/tools';
import { expect, test } from 'vitest';
import { failure, numbers, opened } from '../support/dirfiles.mjs';
import { folderWith, namesIn } from '../support/files.mjs';

function linked(bytes) {
  const format = '/ENCODING none\n/ENDIAN little\na RAW INT16 1\n/INCLUDE sub/format\n';
  const root = folderWith({ 'run/format': format, 'run/sub/format': '', 'big/a': Buffer.from(bytes) });
  const [run, big] = ['run', 'big'].map((name) => path.join(root, name));
  fs.symlinkSync('../big/a', path.join(run, 'a'));
  const state = () => [fs.readlinkSync(path.join(run, 'a')), namesIn(big), [...fs.readFileSync(path.join(big, 'a'))]];
  return { run, state };
}

test.each([
  ['type', (dirfile) => dirfile.alter('a', { dataType: 'int32' })],
  ['byte order', (dirfile) => dirfile.alterFragment(0, { byteOrder: 'big' })],
  ['encoding', (dirfile) => dirfile.alterFragment(0, { encoding: 'gzip' })],
  ['directory', (dirfile) => dirfile.move('a', 1)],
])('a new %s is refused', (_, edit) => {
  const { run, state } = linked([1, 0, 2, 0]);
  const dirfile = opened(run, { write: true });
  expect(() => edit(dirfile)).toThrow(failure('GD_E_UNSUPPORTED', /symbolic link to .*big.*in the link's place/));
  dirfile.append('a', [3]);
  dirfile.close();
  expect(state()).toEqual(['../big/a', ['a'], [1, 0, 2, 0, 3, 0]]);
});

test('repair mends the file that the link leads to', async () => {
  const { run, state } = linked([1, 0, 2, 0, 3]);
  await repair(run, { threads: 1 });
  expect([state(), numbers(opened(run), 'a')]).toEqual([
    ['../big/a', ['a'], [1, 0, 2, 0]],
    [1, 2],
  ]);
});
