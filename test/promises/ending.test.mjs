// Rule 3 on worker threads.
import path from 'node:path';
import { expect, test } from 'vitest';
import { numbers, opened } from '../support/dirfiles.mjs';
import { folderWith, namesIn } from '../support/files.mjs';
import { runScript } from '../support/processes.mjs';
import { WAIT_LIMIT } from '../support/waiting.mjs';

const LOGGER = `
  let log = await (await import('getdata-wasm/promises')).Dirfile.open(args[0], { create: true, encoding: 'gzip' });
  await log.add('a RAW UINT8 1');
  await log.append('a', [1, 2]);`;
const LIMIT = { timeout: WAIT_LIMIT };

test.each([
  ['runs out of work', '', 0],
  ['calls process.exit', 'process.exit(3)', 3],
  ['throws', 'throw new Error("oops")', 1],
  ['exits in the middle of a call', 'log.add("k CONST UINT8 1"); log.sync(); process.exit()', 0],
  [
    'drops the dirfile',
    'log = null; while (!fs.existsSync(args[0] + "/a.gz")) { gc(); await new Promise(setImmediate); }',
    0,
  ],
])('a logger that %s keeps its samples', (_, ending, status) => {
  const folder = path.join(folderWith(), 'new');
  expect(runScript(`${LOGGER}${ending}`, [folder], { ...LIMIT, flags: ['--expose-gc'] }).status).toBe(status);
  expect([namesIn(folder), numbers(opened(folder), 'a')]).toEqual([
    ['a.gz', 'format'],
    [1, 2],
  ]);
});

test('a logger that is killed keeps what it synced', () => {
  const folder = path.join(folderWith(), 'new');
  const { signal } = runScript(`${LOGGER} await log.sync(); process.kill(process.pid, 'SIGKILL');`, [folder], LIMIT);
  expect([signal, numbers(opened(folder, { write: true }), 'a')]).toEqual(['SIGKILL', [1, 2]]);
});

test('a close that fails at exit is printed, and sets the status', () => {
  const source = `${LOGGER} fs.rmSync(args[0], { recursive: true });`;
  expect(runScript(source, [path.join(folderWith(), 'new')], LIMIT)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('could not close'),
  });
});

test('workers start on demand, and the exit listener lasts only while a writable dirfile is open', () => {
  const source = `
    let workers = 0;
    process.on('worker', () => workers++);
    const { Dirfile: Threaded } = await import('getdata-wasm/promises');
    await new Promise(setImmediate);
    const seen = [workers];
    const before = process.listenerCount('exit');
    const log = await Threaded.open(args[0], { create: true });
    seen.push(workers, process.listenerCount('exit') - before);
    await log[Symbol.asyncDispose]();
    await Threaded.open(args[0]);
    console.log(...seen, workers, process.listenerCount('exit') - before);`;
  expect(runScript(source, [path.join(folderWith(), 'new')], LIMIT)).toMatchObject({
    status: 0,
    stdout: '0 1 1 1 0\n',
  });
});
