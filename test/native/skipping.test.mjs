// Runs vitest on a few tests, with a list that says that the oracle and strace cannot be had.
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { expect, test } from 'vitest';
import { folderWith } from '../support/files.mjs';
import { ROOT } from '../support/paths.mjs';
import { run } from '../support/processes.mjs';

const own = (file) => JSON.stringify(path.join(ROOT, file));

const TESTS = `
  import { execFile, spawnSync } from 'node:child_process';
  import { promisify } from 'node:util';
  import { skipWhatCannotRun } from ${own('test/support/skipping.mjs')};
  import { ORACLE } from ${own('test/support/paths.mjs')};
  skipWhatCannotRun('skipped.txt');

  test('starts it', () => promisify(execFile)(ORACLE[0]));
  test('has another program start it', () => expect(spawnSync('sh', ['-c', ORACLE[0]]).status).toBe(7));
  test('catches the exception', () => {
    try { spawnSync(ORACLE[0]); } catch { throw new Error('wrapped'); }
  });
  describe('a group', () => {
    beforeAll(() => void spawnSync('strace'));
    test.each([1, 2])('%s', () => expect.unreachable());
  });
  test('only names a program', async () =>
    expect(await promisify(execFile)('echo', ['strace'])).toEqual({ stdout: 'strace\\n', stderr: '' }));
  test('fails for a reason of its own', () => expect(spawnSync('false').status).toBe(0));`;

test('a test that starts what the system lacks is skipped and reported, and no other is', () => {
  const cwd = folderWith({
    'skipped.txt': 'oracle\tthis is a Mac\nstrace\tthis system lacks strace\n',
    'a.test.mjs': TESTS,
    'vitest.config.mjs': `import { skipReporter } from ${own('test/support/skipping.mjs')};
      export default { test: { globals: true, reporters: ['default', skipReporter] } };`,
  });
  const { status, stdout } = run(process.execPath, [path.join(ROOT, 'node_modules/vitest/vitest.mjs'), 'run'], { cwd });
  const output = stripVTControlCharacters(stdout);
  expect(output).toContain('1 failed | 1 passed | 5 skipped');
  expect(output).toMatch(/Skipped 3 tests, because this is a Mac:\n +3 {2}a.test.mjs\n/);
  expect(output).toMatch(/Skipped 2 tests, because this system lacks strace:\n +2 {2}a.test.mjs\n/);
  expect(status).toBe(1);
});
