// Commits 966d9c1 and 345f0ec are released: programs written against them keep working, and what they stored is read.
import fs from 'node:fs';
import path from 'node:path';
import { loadCases } from 'getdata-wasm/conformance';
import { describe, expect, test } from 'vitest';
import { numbers, opened, reopened } from '../support/dirfiles.mjs';
import { folderWith, namesIn, textOf } from '../support/files.mjs';
import { ROOT } from '../support/paths.mjs';
import { script } from '../support/processes.mjs';
import { ENCODINGS } from '../support/values.mjs';
import { SAMPLES } from './contents.mjs';
import { surfaceOf } from './surface.mjs';

const LIBRARY = path.join(ROOT, 'dist/lib');
const HERE = path.join(ROOT, 'test/released');
const RELEASES = Object.fromEntries(
  namesIn(path.join(HERE, 'surfaces')).map((file) => [
    path.parse(file).name,
    JSON.parse(textOf(HERE, 'surfaces', file)),
  ]),
);

function lostFacts(folder, released) {
  const present = surfaceOf(folder, released);
  return Object.entries(released).flatMap(([entryPoint, places]) =>
    Object.entries(places).flatMap(([where, facts]) =>
      facts
        .filter((fact) => !present[entryPoint][where]?.includes(fact))
        .map((fact) => `${entryPoint} ${where}: ${fact}`),
    ),
  );
}

describe('the released types', () => {
  test.each(Object.keys(RELEASES))('of %s are all there, and none is narrower', (commit) => {
    expect(lostFacts(LIBRARY, RELEASES[commit])).toEqual([]);
  });

  test('would be missed', () => {
    const declarations = fs.readdirSync(LIBRARY).filter((name) => name.endsWith('.d.cts'));
    const narrowed = (name) =>
      textOf(LIBRARY, name)
        .replace('pedantic?: boolean;', '')
        .replace("charset?: 'utf8' | 'latin1'", "charset?: 'utf8'")
        .replace('pathCheck?: boolean', 'pathCheck: boolean')
        .replace('rawClose(field?:', 'rawClose(field:')
        .replace('unhide(', 'show(')
        .replace('threads?: number;', '')
        .replace('setOpenLimit(limit: number)', 'setOpenLimit(limit: 0)')
        .replace('skipTags?: string[];', '')
        .replaceAll('gd_raw_close', 'gd_close_raw');
    const folder = folderWith(Object.fromEntries(declarations.map((name) => [name, narrowed(name)])));
    expect(lostFacts(folder, RELEASES['345f0ec'])).toEqual(
      expect.arrayContaining([
        'getdata-wasm OpenOptions.pedantic: true',
        "getdata-wasm OpenOptions.charset: 'latin1'",
        'getdata-wasm DesyncOptions: requires []',
        'getdata-wasm Dirfile.rawClose: takes 0',
        'getdata-wasm Dirfile.unhide: takes 1',
        'getdata-wasm/promises OpenOptions.threads: number',
        'getdata-wasm/promises Dirfile.setOpenLimit(0): number',
        'getdata-wasm/conformance ConformanceOptions.skipTags: Array',
        'getdata-wasm/c values: gd_raw_close',
      ]),
    );
  });
});

const ENTRY_POINTS = Object.entries(RELEASES).flatMap(([commit, released]) =>
  Object.keys(released).map((entryPoint) => [entryPoint, commit]),
);

test.each(ENTRY_POINTS)('%s exports each name of %s, to import and to require', (entryPoint, commit) => {
  // DIRFILE is declared as a class, but exported as a type only.
  const names = RELEASES[commit][entryPoint].values.filter((name) => name !== 'DIRFILE');
  const source = `
    const { createRequire } = await import('node:module');
    console.log(JSON.stringify([await import(args[0]), createRequire(process.cwd() + '/')(args[0])].map(Object.keys)));`;
  expect(names.length).toBeGreaterThan(2);
  expect(script(source, [entryPoint])).toEqual([expect.arrayContaining(names), expect.arrayContaining(names)]);
});

test.each(namesIn(path.join(HERE, 'tags')))('every conformance tag in %s still has cases', (file) => {
  const present = new Set(loadCases().flatMap(({ tags }) => tags));
  const released = textOf(HERE, 'tags', file).trim().split(/\s+/);
  expect(released).toEqual(expect.arrayContaining(['defect', 'undefined', 'lifecycle']));
  expect(released.filter((tag) => !present.has(tag))).toEqual([]);
});

test.each(ENCODINGS)('a dirfile that the release wrote as %s is read whole, and takes more', (encoding) => {
  const folder = folderWith();
  fs.cpSync(path.join(HERE, 'dirfiles', encoding), folder, { recursive: true });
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
