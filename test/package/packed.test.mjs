// The packed tarball, installed outside the checkout as a new user would.
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import esbuild from 'esbuild';
import { afterAll, beforeAll, expect, test } from 'vitest';
import webpack from 'webpack';
import { folderWith, textOf } from '../support/files.mjs';
import { ROOT } from '../support/paths.mjs';
import { run, succeed } from '../support/processes.mjs';
import { installPacked, newProject } from './installing.mjs';

const cwd = newProject();
const installed = path.join(cwd, 'node_modules/getdata-wasm');
const tool = (name) => path.join(ROOT, 'node_modules/.bin', name);
let tarball;

beforeAll(() => void (tarball = installPacked(cwd)), 600_000);
afterAll(() => fs.rmSync(cwd, { recursive: true }));

function runFile(name, source) {
  fs.writeFileSync(path.join(cwd, name), source);
  const { status, stdout, stderr } = run(process.execPath, ['--pending-deprecation', name], { cwd });
  expect([status, stderr]).toEqual([0, '']);
  return stdout;
}

test('passes its smoke test, with nothing else installed', () => {
  expect(succeed(process.execPath, ['smoke.mjs'], { cwd })).toBe('ok\n');
  expect(fs.readdirSync(path.join(cwd, 'node_modules')).filter((name) => !name.startsWith('.'))).toEqual([
    'getdata-wasm',
  ]);
});

test('works in a worker thread', () => {
  expect(runFile('worker.cjs', "new (require('node:worker_threads').Worker)('./smoke.mjs');")).toBe('ok\n');
});

test('leaves the process as it found it', () => {
  const [before, after] = JSON.parse(
    runFile(
      'effects.cjs',
      `
    const state = () => JSON.stringify([process.eventNames().map((name) => [String(name), process.listenerCount(name)]), Object.keys(globalThis), process.cwd(), process.exitCode, Error.stackTraceLimit]);
    const before = state();
    require('getdata-wasm').Dirfile.open('effects', { create: true }).close();
    const after = state();
    console.log(JSON.stringify([before, after]));`,
    ),
  );
  expect(after).toBe(before);
});

test("runs the README's example, which prints what its comments say", () => {
  const [, example] = /```js\n(.*?)```/s.exec(textOf(ROOT, 'README.md'));
  const promised = [...example.matchAll(/console\.log.*\/\/ (.*)/g)].map(([, output]) => `${output}\n`);
  expect(promised).not.toEqual([]);
  expect(runFile('readme.mjs', example)).toBe(promised.join(''));
});

test('has its command line, with the cases', () => {
  const command = path.join(cwd, 'node_modules/.bin/getdata-wasm');
  expect(
    succeed(command, ['conform', '--tag', 'close', '--timeout', '300', '--', command, 'adapter'], { cwd }),
  ).toMatch(/^\d\d passed, 0 failed/m);
});

test('carries its licence, and the notices of the C', () => {
  expect(textOf(installed, 'LICENSE')).toContain('GNU LESSER GENERAL PUBLIC LICENSE');
  const named = [...textOf(installed, 'NOTICE.md').matchAll(/`([\w.-]+\.txt)`/g)].map(([, name]) => name);
  expect(fs.readdirSync(path.join(installed, 'dist/licenses')).sort()).toEqual(named.sort());
});

test("loads none of the command line's libraries", () => {
  const source = `
    for (const entry of ['', '/c', '/promises', '/conformance', '/tools']) require('getdata-wasm' + entry);
    console.log(Object.keys(require.cache).join('\\n'));`;
  const hasLibrary = (file) => /class ByteWriter|tickFormat|myers_32/.test(textOf(file));
  const own = fs.readdirSync(path.join(installed, 'dist/lib')).map((name) => path.join(installed, 'dist/lib', name));
  expect(own.filter(hasLibrary).length).toBe(4);
  expect(runFile('loaded.cjs', source).trim().split('\n').filter(hasLibrary)).toEqual([]);
});

test('has no script that npm would run, or warn of, on installing', () => {
  const { scripts } = JSON.parse(textOf(installed, 'package.json'));
  expect(['preinstall', 'install', 'postinstall', 'prepare'].filter((name) => name in scripts)).toEqual([]);
});

const BUNDLED = `
  import { Dirfile } from 'getdata-wasm';
  import { gd_nframes, gd_open } from 'getdata-wasm/c';
  import { loadCases } from 'getdata-wasm/conformance';
  import { Dirfile as Threaded } from 'getdata-wasm/promises';
  import { verify } from 'getdata-wasm/tools';
  const dirfile = Dirfile.open('d', { create: true, encoding: 'gzip' });
  dirfile.add('a RAW UINT8 1');
  dirfile.append('a', [1, 2]);
  dirfile.close();
  console.log(gd_nframes(gd_open('d', 0)), loadCases().length > 600);
  Threaded.open('d')
    .then((run) => Promise.all([run.table(['a', 'INDEX']), verify('d')]))
    .then(([{ columns }, { samples }]) => console.log(...columns.a, samples));`;

const byEsbuild = (format) => (entry, outfile) =>
  esbuild.build({ entryPoints: [entry], outfile, bundle: true, platform: 'node', format });
const byWebpack = (entry, file) =>
  promisify(webpack)({
    entry,
    target: 'node',
    mode: 'production',
    output: { path: path.dirname(file), filename: path.basename(file) },
  });

test.each([
  ['esbuild, to ESM', 'out.mjs', byEsbuild('esm')],
  ['esbuild, to CommonJS', 'out.cjs', byEsbuild('cjs')],
  ['webpack', 'out.js', byWebpack],
])('is bundled by %s, and runs with no node_modules', async (_, name, bundle) => {
  const [entry, elsewhere] = [path.join(cwd, 'bundled.mjs'), folderWith()];
  fs.writeFileSync(entry, BUNDLED);
  await bundle(entry, path.join(elsewhere, name));
  expect(succeed(process.execPath, [name], { cwd: elsewhere })).toBe('2 true\n1 2 2\n');
});

test('passes publint and attw', () => {
  expect(succeed(tool('publint'), ['--strict', tarball])).toContain('All good');
  expect(succeed(tool('attw'), [tarball])).toContain('No problems found');
});

test('has types that check a switch over error codes, and narrow results', () => {
  fs.writeFileSync(
    path.join(cwd, 'typed.mts'),
    `
    import { Dirfile, GetDataError } from 'getdata-wasm';
    import * as gd from 'getdata-wasm/c';
    const status = gd.gd_close(gd.gd_open('d', gd.GD_RDONLY));
    switch (status) {
      case 0: case gd.GD_E_ALLOC: case gd.GD_E_IO: case gd.GD_E_LINE_TOO_LONG: case gd.GD_E_UNCLEAN_DB: case gd.GD_E_INTERNAL_ERROR: break;
      // @ts-expect-error gd_close never answers this
      case gd.GD_E_BAD_CODE: break;
      default: status satisfies never;
    }
    using dirfile = Dirfile.open('d');
    dirfile.read('a', { type: 'int64' }) satisfies BigInt64Array;
    // @ts-expect-error this is a Float32Array
    dirfile.read('a', { type: 'float32' }) satisfies Float64Array;
    const entry = dirfile.entry('a');
    if (entry.type === 'PHASE') entry.input satisfies string;
    dirfile.add(entry);
    dirfile.add({ name: 'flag', type: 'BIT', input: 'a', firstBit: 3 });
    dirfile.append('a', 5);
    dirfile.table(['a', 'b'], { resample: 'mean' }).columns.b satisfies Float64Array;
    dirfile.table(['a', 'b'], { type: 'int32', resample: { b: 'or' } }).columns.b satisfies Int32Array;
    // @ts-expect-error that column was not asked for
    dirfile.table(['a']).columns.b;
    // @ts-expect-error a held column has its field's type
    dirfile.table(['a']).columns.a satisfies Float64Array;
    await using run = await (await import('getdata-wasm/promises')).Dirfile.open('d', { threads: 2 });
    (await run.table(['a'], { resample: 'min', signal: AbortSignal.abort() })).columns.a satisfies Float64Array;
    (await run.frameCount()) satisfies number;
    // @ts-expect-error there is no such code
    export const isMisspelt = (error: GetDataError) => error.code === 'GD_E_OI';`,
  );
  const options = [
    '--noEmit',
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2022',
    '--typeRoots',
    path.join(ROOT, 'node_modules/@types'),
    '--types',
    'node',
  ];
  expect(succeed(tool('tsc'), [...options, 'typed.mts'], { cwd })).toBe('');
});
