// What a user sees of a package that was installed from source with scripts turned off.
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, textOf } from '../support/files.mjs';
import { ROOT } from '../support/paths.mjs';
import { run } from '../support/processes.mjs';

const PACKAGE = 'node_modules/getdata-wasm';
const { exports, bin, scripts } = JSON.parse(textOf(ROOT, 'package.json'));

function projectWith(files) {
  const cwd = folderWith(Object.fromEntries(Object.entries(files).map(([name, text]) => [`${PACKAGE}/${name}`, text])));
  for (const name of ['package.json', 'entry'])
    fs.cpSync(path.join(ROOT, name), path.join(cwd, PACKAGE, name), { recursive: true });
  return (...args) => run(process.execPath, args, { cwd });
}

test('a checkout has the script that package managers run to build it', () => {
  expect(scripts.prepare).toBe('./build.sh');
});

test('every entry point says so, to import and to require', () => {
  const names = Object.keys(exports).filter((name) => !name.endsWith('.json'));
  const source = `for (const name of ${JSON.stringify(names.map((name) => `getdata-wasm${name.slice(1)}`))}) {
    try { require(name); } catch (error) { console.log(error.code); }
    import(name).catch((error) => console.log(error.code));
  }`;
  expect(projectWith({})('-e', source).stdout).toBe('GETDATA_NOT_BUILT\n'.repeat(2 * names.length));
});

test.each([
  ['a checkout', { 'build.sh': '' }, /run this in \/.*getdata-wasm:\n {2}npm run build\n/],
  ['a git URL', {}, /clone it.*\n {2}npm run build && npm pack\n/],
])('an import by name, and the command, say what to run for %s', (_, files, advice) => {
  const node = projectWith(files);
  for (const { status, stderr } of [
    node('--input-type=module', '-e', "import { Dirfile } from 'getdata-wasm';"),
    node(path.join(PACKAGE, bin['getdata-wasm']), 'info'),
  ]) {
    expect([status, stderr]).toEqual([1, expect.stringMatching(/has not been built.*install scripts turned off/)]);
    expect(stderr).toMatch(advice);
  }
});

test('another failure to load is left as it is', () => {
  const node = projectWith({ 'dist/lib/index.cjs': "require('./absent.cjs');" });
  expect(node('-e', "require('getdata-wasm')").stderr).toContain("Cannot find module './absent.cjs'");
});
