// What Node, or the shell that starts it, may forbid.
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { folderWith } from '../support/files.mjs';
import { ROOT } from '../support/paths.mjs';
import { script } from '../support/processes.mjs';

const sample = () =>
  folderWith({
    format: 'a RAW UINT8 1\n/INCLUDE sub/part\n',
    'sub/part': 'x LINTERP a table\n',
    'sub/table': '0 0\n1 2\n',
    a: '\x01\x02',
  });
const ATTEMPT =
  'const attempt = (work) => { try { return work(); } catch (error) { return `${error.name} ${error.code}: ${error.message}`; } };';
const printed = (expression) => `${ATTEMPT} console.log(JSON.stringify(${expression}));`;

describe("under Node's permission model", () => {
  const FLAG = process.allowedNodeEnvironmentFlags.has('--permission') ? '--permission' : '--experimental-permission';
  const allowing = (...folders) => ({
    flags: [FLAG, '--no-warnings', ...[ROOT, ...folders].map((folder) => `--allow-fs-read=${path.join(folder, '*')}`)],
  });

  test('both layers read a dirfile that is allowed', () => {
    const folder = sample();
    const source = printed(`[[...Dirfile.open(args[0]).read('x')], gd.gd_nframes(gd.gd_open(args[0], 0))]`);
    expect(script(source, [folder], allowing(folder))).toEqual([[2, 4], 2]);
  });

  test.each(['none', 'text', 'sie', 'gzip'])(
    'a sync of %s says that fsync is forbidden, and close works',
    (encoding) => {
      const folder = folderWith({ format: `/ENCODING ${encoding}\na RAW INT16 1\n` });
      const flags = [...allowing(folder).flags, `--allow-fs-write=${path.join(folder, '*')}`];
      const source = `const dirfile = Dirfile.open(args[0], { write: true });
      dirfile.append('a', [1, 2]);
      ${printed(`[attempt(() => dirfile.sync()), attempt(() => dirfile.close() ?? 'closed'), [...Dirfile.open(args[0]).read('a')]]`)}`;
      expect(script(source, [folder], { flags })).toEqual([
        expect.stringMatching(/GD_E_IO.*permission model.*fsync/),
        'closed',
        [1, 2],
      ]);
    },
  );

  test('each refusal names the permission', () => {
    const [folder, other] = [sample(), sample()];
    const source = printed(`[
      () => Dirfile.open(args[1]),
      () => gd.gd_error_string(gd.gd_open(args[1], 0)),
      () => Dirfile.open(args[0], { write: true }).append('a', [3]),
      () => Dirfile.open(args[0], { write: true }).rename('a', 'b'),
      () => Dirfile.open(args[0] + '/new', { create: true }),
    ].map(attempt)`);
    const [read, write] = [
      /^(GetDataError GD_E_IO|Error opening).*--allow-fs-read/,
      /^GetDataError GD_E_(IO|CREAT).*--allow-fs-write/,
    ].map((pattern) => expect.stringMatching(pattern));
    expect(script(source, [folder, other], allowing(folder))).toEqual([read, read, write, write, write]);
  });
});

test('a limit on address space is named, with its remedy', () => {
  const under = ['sh', '-c', 'ulimit -v 8000000; exec "$@"', 'sh'];
  const source = printed(`attempt(() => Dirfile.open(args[0]).frameCount())`);
  expect(script(source, [sample()], { under })).toMatch(/^RangeError.*ulimit -v.*--disable-wasm-trap-handler/);
  expect(script(source, [sample()], { under, flags: ['--disable-wasm-trap-handler'] })).toBe(2);
});

test('an absolute path works when the working directory is gone', () => {
  const gone = fs.mkdtempSync(path.join(folderWith(), 'gone'));
  const source = `process.chdir(args[1]); fs.rmdirSync(args[1]);
    const d = Dirfile.open(args[0], { write: true }); d.rename('a', 'b'); d.alterFragment(0, { encoding: 'gzip' }); d.append('b', [3]); d.close();
    ${printed(`[[...Dirfile.open(args[0]).read('x')], gd.gd_nframes(gd.gd_open(args[0], 0)), attempt(() => Dirfile.open('near'))]`)}`;
  expect(script(source, [sample(), gone])).toEqual([[2, 4, 6], 3, expect.stringMatching(/GD_E_IO.*working directory/)]);
});
