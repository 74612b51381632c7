// The commands as process 1, to which the kernel delivers only the signals that it has a handler for.
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { folderWith, namesIn, textOf } from '../support/files.mjs';
import { CLI } from '../support/paths.mjs';
import { run, started } from '../support/processes.mjs';
import { WAIT_LIMIT } from '../support/waiting.mjs';

const UNSHARE = ['--map-root-user', '--pid', '--fork', '--mount-proc', '--kill-child'];
const canUnshare = run('unshare', [...UNSHARE, 'true']).status === 0;
const until = (condition) => vi.waitUntil(condition, { timeout: WAIT_LIMIT });

function endless() {
  const folder = folderWith({ format: 'a RAW FLOAT64 1\n', a: '' });
  fs.truncateSync(path.join(folder, 'a'), 2 ** 36);
  return folder;
}

function asProcessOne(...words) {
  const pidFile = path.join(folderWith(), 'pid');
  const line = ['echo $$ > "$0"; exec "$@"', pidFile, 'unshare', ...UNSHARE, process.execPath, CLI, ...words];
  const child = started('bash', ['-c', ...line]);
  function signal(name) {
    const pid = Number(textOf(pidFile));
    process.kill(Number.parseInt(textOf(`/proc/${pid}/task/${pid}/children`)), name);
    return child.ended;
  }
  return { ...child, signal };
}

describe.runIf(canUnshare)('as process 1', () => {
  describe.each([
    ['SIGHUP', 129],
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ])('%s', (signal, status) => {
    test.each([
      ['export', (target) => ['a', '-o', target]],
      ['copy', (target) => [target, '--encoding', 'bzip2']],
    ])('ends %s, which leaves nothing', async (command, wordsFor) => {
      const into = folderWith();
      const child = asProcessOne(command, endless(), ...wordsFor(path.join(into, 'out')));
      await until(() => namesIn(into).length > 0);
      expect([(await child.signal(signal)).status, namesIn(into)]).toEqual([status, []]);
    });

    test.each([
      ['export', 'a'],
      ['tail', 'a', '-f'],
      ['dirfile2ascii', 'a', '-n', '2000000'],
    ])('ends %s while it prints', async (command, ...words) => {
      const child = asProcessOne(command, endless(), ...words);
      await until(() => child.output() !== '');
      expect((await child.signal(signal)).status).toBe(status);
    });
  });

  test('a command keeps its status and its descriptors', () => {
    const folder = folderWith({ format: 'a RAW UINT8 1\n', a: Uint8Array.of(1), log: 'before\n' });
    const inShell = (words) =>
      run('bash', ['-c', `"$@" ${words}`, 'bash', 'unshare', ...UNSHARE, process.execPath, CLI], { cwd: folder });
    expect(['export . a -o /dev/fd/40 40>> log', 'export . b', 'export'].map((words) => inShell(words).status)).toEqual(
      [0, 1, 2],
    );
    expect(textOf(folder, 'log')).toBe('before\na\n1\n');
  });
});
