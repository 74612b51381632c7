// Commit 966d9c1 is released: programs written against it keep working, and what it stored is read whole.
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { numbers, opened, reopened } from '../support/dirfiles.mjs';
import { folderWith, textOf } from '../support/files.mjs';
import { CLI, ROOT } from '../support/paths.mjs';
import { run, script } from '../support/processes.mjs';
import { ENCODINGS } from '../support/values.mjs';
import { SAMPLES } from './contents.mjs';
import { surfaceOf } from './surface.mjs';

const LIBRARY = path.join(ROOT, 'dist/lib');
const released = JSON.parse(textOf(ROOT, 'test/released/surface.json'));

function lostFacts(folder) {
  const present = surfaceOf(folder, released);
  return Object.entries(released).flatMap(([entryPoint, places]) =>
    Object.entries(places).flatMap(([where, facts]) =>
      facts.filter((fact) => !present[entryPoint][where]?.includes(fact)).map((fact) => `${where}: ${fact}`),
    ),
  );
}

describe('the released types', () => {
  test('are all there, and none is narrower', () => {
    expect(lostFacts(LIBRARY)).toEqual([]);
  });

  test('would be missed', () => {
    const declarations = fs.readdirSync(LIBRARY).filter((name) => name.endsWith('.d.cts'));
    const narrowed = (name) =>
      textOf(LIBRARY, name)
        .replace('pedantic?: boolean;', '')
        .replace("charset?: 'utf8' | 'latin1'", "charset?: 'utf8'")
        .replace('pathCheck?: boolean', 'pathCheck: boolean')
        .replace('rawClose(field?:', 'rawClose(field:')
        .replace('unhide(', 'show(');
    expect(lostFacts(folderWith(Object.fromEntries(declarations.map((name) => [name, narrowed(name)]))))).toEqual(
      expect.arrayContaining([
        'OpenOptions.pedantic: true',
        "OpenOptions.charset: 'latin1'",
        'DesyncOptions: requires []',
        'Dirfile.rawClose: takes 0',
        'Dirfile.unhide: takes 1',
      ]),
    );
  });
});

test.each(Object.keys(released))('%s exports each released name, to import and to require', (entryPoint) => {
  // DIRFILE is declared as a class, but exported as a type only.
  const names = released[entryPoint].values.filter((name) => name !== 'DIRFILE');
  const source = `
    const { createRequire } = await import('node:module');
    console.log(JSON.stringify([await import(args[0]), createRequire(process.cwd() + '/')(args[0])].map(Object.keys)));`;
  expect(names.length).toBeGreaterThan(2);
  expect(script(source, [entryPoint])).toEqual([expect.arrayContaining(names), expect.arrayContaining(names)]);
});

test.each([
  '--help',
  '-h',
  '--version',
  '-v',
  'adapter --help -h',
  'compare --timeout 1 --help -h',
  'conform --name a --name b --tag a --tag b --skip-tag a --skip-tag b --all --strict --list --help -h',
  'conform --known-failures a --write-known-failures a --output a --timeout 1 --cases a --help',
  ...['text', 'json', 'junit'].map((format) => `conform --format ${format} --list`),
  'checkdirfile test/released/dirfiles/none',
  'dirfile2ascii test/released/dirfiles/none time',
])('the command line takes %s', (words) => {
  expect(run(process.execPath, [CLI, ...words.split(' ')])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/./),
  });
});

test.each(ENCODINGS)('a dirfile that the release wrote as %s is read whole, and takes more', (encoding) => {
  const folder = folderWith();
  fs.cpSync(path.join(ROOT, 'test/released/dirfiles', encoding), folder, { recursive: true });
  const dirfile = opened(folder, { write: true });
  for (const [field, samples] of Object.entries(SAMPLES)) expect(dirfile.read(field), field).toEqual(samples);
  expect(numbers(dirfile, 'voltage')).toEqual([...SAMPLES.counts].map((count) => count / 2 + 1));
  expect([dirfile.string('volts/units'), [...dirfile.array('list')], dirfile.strings('words')]).toEqual([
    'µ V',
    [1, -2, 3],
    ['one', 'two words'],
  ]);
  expect([dirfile.reference, dirfile.frameCount(), dirfile.entry('gain').hidden]).toEqual(['time', 3, true]);
  expect(dirfile.fragments()).toMatchObject([{ encoding }, { encoding, byteOrder: 'big', namespace: 'aux' }]);

  dirfile.append('time', [4.5]);
  dirfile.add('later CONST UINT8 9');
  const reader = reopened(dirfile);
  expect([numbers(reader, 'time'), reader.constant('later')]).toEqual([[...SAMPLES.time, 4.5], 9]);
});
