// GetData's own test programs, natively and on the objects and host layer that ship.
import { execFile, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { runProgram } from '../../src/runtime/program.ts';
import { folderWith } from '../support/files.mjs';
import { ORACLE_ENV, ROOT } from '../support/paths.mjs';

const SUITE = path.join(ROOT, 'build/suite');
const OUTCOMES = { 0: 'pass', 77: 'skip' };

/** Programs that pass natively and must skip here. */
const NEED_WHAT_WASM_LACKS = {
  error_verbose: 'fork, to read its own standard error',
  error_verbose_prefix: 'fork, to read its own standard error',
  put_nofile: 'setrlimit, to run out of descriptors',
};

/** Natively too, a program may skip only for want of what neither build has, or because nothing is forbidden to root. */
const maySkip = (name) =>
  /^(legacy|slim|zzip|zzslim)_/.test(name) || (process.getuid() === 0 && /_(rofs|eaccess)$/.test(name));

const programs = [...fs.readFileSync(path.join(SUITE, 'src/programs.inc'), 'utf8').matchAll(/\((\w+)\)/g)].map(
  (match) => match[1],
);
const compiled = new WebAssembly.Module(fs.readFileSync(path.join(SUITE, 'wasm-suite.wasm')));
const createSuite = createRequire(import.meta.url)(path.join(SUITE, 'wasm-suite.cjs'));

function runOnWasm(name) {
  let module;
  const text = (address) => Buffer.from(module.HEAPU8.subarray(address, module.HEAPU8.indexOf(0, address))).toString();
  const onTexts =
    (count, act) =>
    (...values) => {
      try {
        return act(...values.map((value, at) => (at < count ? text(value >>> 0) : value))) ?? 0;
      } catch {
        return -1;
      }
    };
  const extraCalls = {
    // Every program starts with this command, and starting a shell from Node is slow.
    system: onTexts(1, (command) =>
      command === 'rm -rf dirfile'
        ? fs.rmSync('dirfile', { recursive: true, force: true })
        : spawnSync('sh', ['-c', command], { stdio: 'inherit' }).status,
    ),
    chdir: onTexts(1, (folder) => process.chdir(folder)),
    set_mode: onTexts(1, fs.chmodSync),
    symlink: onTexts(2, fs.symlinkSync),
    sleep: (seconds) => {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, seconds * 1000);
      return 0;
    },
  };
  process.chdir(folderWith());
  try {
    return runProgram((c) => c._run_test, ['suite', name], {
      program: { compiled, extraCalls, create: (settings) => createSuite((module = settings)) },
    });
  } finally {
    process.chdir(ROOT);
  }
}

const nativeStatus = new Map();

beforeAll(async () => {
  const script = 'cd "$(mktemp -d)" && { "$0" "$1" >&2; echo "$1 $?"; chmod -R u+rwx .; rm -rf "$PWD"; }';
  const run = promisify(execFile)('xargs', ['-n1', '-P4', 'sh', '-c', script, path.join(SUITE, 'native-suite')], {
    env: ORACLE_ENV,
  });
  run.child.stdin.end(programs.join('\n'));
  for (const line of (await run).stdout.trim().split('\n')) nativeStatus.set(...line.split(' '));
}, 600_000);

const tally = { native: { pass: 0, skip: 0 }, wasm: { pass: 0, skip: 0 } };
afterAll(() => console.log(`${programs.length} programs:`, tally));

test('the whole suite was found', () => {
  expect(programs).toHaveLength(1658);
});

test.each(programs)('%s', async (name) => {
  // Lets the test runner's own messages through between programs.
  await new Promise(setImmediate);
  const [native, wasm] = [nativeStatus.get(name), runOnWasm(name)].map((code) => OUTCOMES[code] ?? `exit ${code}`);
  expect(native).toBe(maySkip(name) && native === 'skip' ? 'skip' : 'pass');
  expect(wasm).toBe(name in NEED_WHAT_WASM_LACKS ? 'skip' : native);
  tally.native[native]++;
  tally.wasm[wasm]++;
});
