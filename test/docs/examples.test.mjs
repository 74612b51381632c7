// Runs the examples of the README and the manual against the built package. docs/testing.md gives the conventions.
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, textOf } from '../support/files.mjs';
import { CLI, ROOT } from '../support/paths.mjs';
import { run } from '../support/processes.mjs';
import { codeBlocksOf, pagesIn } from './markdown.mjs';

const SIMULATE = 'node examples/simulate.mjs scan';

/** The shell commands that run a code block, each with what the page says that it prints. */
function stepsOf({ language, code }) {
  if (language === 'js') {
    const output = [...code.matchAll(/console\.log\(.*; \/\/ (.*)/g)].map(([, line]) => `${line}\n`).join('');
    return [{ command: 'node --input-type=module', input: code, output }];
  }
  if (language !== 'console') return [];
  return [...code.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)].map(([, command, output]) => ({ command, output }));
}

const stepsOn = (page) => codeBlocksOf(textOf(ROOT, page)).flatMap(stepsOf);

/** A folder in which the package is installed. Its `npx` only runs what is installed, so it never asks a registry. */
function newProject() {
  const cwd = folderWith({ 'node_modules/.bin/npx': '#!/bin/sh\nexec "$@"\n' });
  const bin = path.join(cwd, 'node_modules/.bin');
  fs.chmodSync(path.join(bin, 'npx'), 0o755);
  fs.symlinkSync(CLI, path.join(bin, 'getdata-wasm'));
  fs.symlinkSync(process.execPath, path.join(bin, 'node'));
  fs.symlinkSync(ROOT, path.join(cwd, 'node_modules/getdata-wasm'));
  fs.symlinkSync(path.join(ROOT, 'node_modules/apache-arrow'), path.join(cwd, 'node_modules/apache-arrow'));
  fs.symlinkSync(path.join(ROOT, 'examples'), path.join(cwd, 'examples'));
  // With FORCE_COLOR set, console.log would colour its numbers.
  return { cwd, env: { ...process.env, FORCE_COLOR: undefined, PATH: `${bin}:${process.env.PATH}` } };
}

/** Returns the folder in which the examples ran. */
function runExamples(page) {
  const steps = stepsOn(page);
  if (textOf(ROOT, page).includes(SIMULATE) && !steps.some(({ command }) => command === SIMULATE))
    steps.unshift({ command: SIMULATE, output: '' });
  const project = newProject();
  for (const { command, input, output } of steps) {
    const { status, stdout, stderr } = run('bash', ['-o', 'pipefail', '-c', command], { ...project, input });
    expect({ status, stdout, stderr }, input ?? command).toEqual({ status: 0, stdout: output, stderr: '' });
  }
  return project.cwd;
}

test("the README's examples print what it shows, and draw its picture", () => {
  expect(textOf(runExamples('README.md'), 'plot.svg')).toBe(textOf(ROOT, 'docs/manual/plot.svg'));
});

test.each(['gd_sync', 'gd_raw_close', 'gd_flush', 'gd_desync', 'gd_close', 'gd_discard'])(
  'the README has an example of %s',
  (name) => {
    expect(stepsOn('README.md').map(({ input }) => input)).toContainEqual(expect.stringContaining(`gd.${name}(`));
  },
);

test.each(pagesIn('docs/manual').filter((page) => stepsOn(page).length > 0))(
  'the examples in %s print what it shows',
  (page) => void runExamples(page),
);
