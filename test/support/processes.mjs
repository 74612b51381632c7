// Child processes that use the built package, as a user's script would.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { folderWith } from './files.mjs';
import { ROOT } from './paths.mjs';

const IMPORTS =
  "import fs from 'node:fs'; import { Dirfile } from 'getdata-wasm'; import * as gd from 'getdata-wasm/c'; const args = process.argv.slice(1);";

export const run = (command, args, options) =>
  spawnSync(command, args, { cwd: ROOT, encoding: 'utf8', maxBuffer: 1 << 28, ...options });

export function succeed(command, args, options) {
  const { status, stdout, stderr } = run(command, args, options);
  expect(status, `${stdout}${stderr}`).toBe(0);
  return stdout;
}

const nodeCommand = (source, args, flags = []) => [
  process.execPath,
  ...flags,
  '--input-type=module',
  '-e',
  `${IMPORTS}\n${source}`,
  ...args,
];

/** Runs `source` with fs, Dirfile, gd and args in scope, and parses what it prints. `under` is a wrapping command. */
export function script(source, args = [], { under = [], flags, ...options } = {}) {
  const [command, ...rest] = [...under, ...nodeCommand(source, args, flags)];
  return JSON.parse(succeed(command, rest, options) || 'null');
}

/** Like `script`, for one that may fail. */
export function runScript(source, args = [], { flags, ...options } = {}) {
  const [command, ...rest] = nodeCommand(source, args, flags);
  return run(command, rest, options);
}

/** The script's system calls of these kinds that name something in `folder`, as "call name...". */
export function systemCalls(source, folder, kinds) {
  const log = path.join(folderWith(), 'log');
  script(source, [folder], { under: ['strace', '-y', '-o', log, '-e', `trace=${kinds}`] });
  return fs
    .readFileSync(log, 'utf8')
    .split('\n')
    .flatMap((line) => {
      const files = [...line.matchAll(/[<"](\/[^>"]*)[>"]/g)]
        .map(([, file]) => file)
        .filter((file) => file.startsWith(folder) || /^\/proc\/\d+\/fd\//.test(file));
      const names = files.map((file) => (file === folder ? '.' : path.basename(file).replace(/_\w{6}$/, '~')));
      return names.length > 0 ? [[/^[a-z]+?(?=at2?\(|\()/.exec(line)[0], ...names].join(' ')] : [];
    });
}

/** Starts a program that is killed when the test ends. `kill()` resolves with all that it printed. */
export function started(command, args) {
  const child = spawn(command, args, { cwd: ROOT, stdio: ['ignore', 'pipe', 'inherit'] });
  const closed = once(child, 'close');
  let output = '';
  child.stdout.setEncoding('utf8').on('data', (text) => (output += text));
  onTestFinished(() => void child.kill('SIGKILL'));
  return {
    pid: child.pid,
    output: () => output,
    ended: closed.then(([status, signal]) => ({ status, signal, output })),
    kill: async (signal = 'SIGKILL') => {
      child.kill(signal);
      await closed;
      return output;
    },
  };
}

export function startedScript(source, args) {
  const [command, ...rest] = nodeCommand(source, args);
  return started(command, rest);
}
