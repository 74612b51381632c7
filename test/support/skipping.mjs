// Skips the tests that start a program which this system cannot have, such as the oracle. No test has to say what it
// needs: the attempt to start the program is what skips it. On Debian 12 the list is empty, and nothing here acts.
import childProcess from 'node:child_process';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import path from 'node:path';
import { promisify } from 'node:util';
import { NATIVE, ROOT } from './paths.mjs';

/** `./build.sh tests` writes it. Each line has a need, a tab, and the reason why it is not met. */
export const SKIPPED_LIST = path.join(ROOT, 'build/skipped.txt');

/** These count anywhere in a command, because other programs are told to start or run them. */
const NEEDS_BY_TEXT = { [NATIVE]: 'oracle', 'examples/adapter.py': 'libgetdata.so.8', 'process.setuid(': 'setuid' };

let reasons = new Map();

function needsOf(command, args) {
  const words = [command, ...(Array.isArray(args) ? args : [])].map(String);
  const named = Object.keys(NEEDS_BY_TEXT).filter((text) => words.some((word) => word.includes(text)));
  return [...named.map((text) => NEEDS_BY_TEXT[text]), path.basename(command)];
}

const testsOf = (task) => (task.type === 'test' ? [task] : (task.tasks ?? []).flatMap(testsOf));

/** Skips the running test or, from `beforeAll`, the whole group. A test that catches the exception is still skipped. */
function skip(reason) {
  const { current } = globalThis.__vitest_worker__;
  const tests = current ? testsOf(current) : [];
  if (tests.length === 0) throw new Error(`${reason}. Start it within a test or beforeAll, where that can be skipped.`);
  for (const test of tests) test.meta.skippedBecause = reason;
  tests[0].context.skip(reason);
}

/** For a need that does not show in the command. */
export function skipWithout(need) {
  if (reasons.has(need)) skip(reasons.get(need));
}

export function skipWhatCannotRun(list) {
  const lines = fs.existsSync(list) ? fs.readFileSync(list, 'utf8').split('\n').filter(Boolean) : [];
  reasons = new Map(lines.map((line) => line.split('\t')));
  if (reasons.size === 0) return;

  const guarded =
    (start) =>
    (command, ...rest) => {
      for (const need of needsOf(command, rest[0])) skipWithout(need);
      return start(command, ...rest);
    };
  for (const name of ['spawn', 'spawnSync', 'execFile', 'execFileSync']) {
    const start = childProcess[name];
    childProcess[name] = guarded(start);
    if (start[promisify.custom]) childProcess[name][promisify.custom] = guarded(start[promisify.custom]);
  }
  syncBuiltinESMExports();
}

/** A vitest reporter, which ends the run by saying what was skipped and why. */
export const skipReporter = {
  onTestRunEnd(modules) {
    const counts = new Map();
    for (const module of modules)
      for (const test of module.children.allTests()) {
        const reason = test.meta().skippedBecause;
        if (!reason) continue;
        const files = counts.get(reason) ?? counts.set(reason, new Map()).get(reason);
        const file = path.relative(module.project.config.root, module.moduleId);
        files.set(file, (files.get(file) ?? 0) + 1);
      }
    for (const [reason, files] of counts) {
      const total = [...files.values()].reduce((sum, count) => sum + count);
      console.log(`\nSkipped ${total} ${total === 1 ? 'test' : 'tests'}, because ${reason}:`);
      for (const [file, count] of [...files].sort()) console.log(`${String(count).padStart(6)}  ${file}`);
    }
  },
};
