// What happens to dirfiles on worker threads, and to their iterators, when a program ends or forgets them.
import path from 'node:path';
import { describe, expect, test } from 'vitest';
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

describe('a worker that dies', () => {
  const WATCHED = `let worker; process.on('worker', (started) => (worker = started)); ${LOGGER}`;
  const LOST = [1, expect.stringMatching(/could not close .*new: its worker thread has died/)];

  test.each([
    ['as the process exits', 'worker.terminate(); process.exit();', LOST],
    ['under a status of its own', 'worker.terminate(); process.exit(3);', [3, LOST[1]]],
    ['unnoticed', 'await worker.terminate();', LOST],
    [
      'after one field was synced',
      'await log.add("k CONST UINT8 1"); await log.sync("a"); await worker.terminate();',
      LOST,
    ],
    ['after a sync', 'await log.sync(); worker.terminate(); process.exit();', [0, '']],
    ['and fails a call', 'await worker.terminate(); await log.close().catch(() => {});', [0, '']],
  ])('%s does not hang the exit', (_, ending, expected) => {
    const { status, stderr } = runScript(`${WATCHED}${ending}`, [path.join(folderWith(), 'new')], LIMIT);
    expect([status, stderr]).toEqual(expected);
  });

  /** Runs the logger with a worker that does `action` when it is told to close at exit. */
  function exitWith(action) {
    const preamble = `
      const { parentPort } = require('node:worker_threads');
      parentPort.on('message', ({ operation }) => { if (operation === 'exit') { ${action} } });`;
    const source = `
      const threads = (await import('node:worker_threads')).default;
      threads.Worker = class extends threads.Worker {
        constructor(file, options) {
          super(args[1] + 'require(' + JSON.stringify(file) + ')', { ...options, eval: true });
        }
      };
      ${LOGGER} process.exit();`;
    const folder = path.join(folderWith(), 'new');
    return { folder, ...runScript(source, [folder, preamble], LIMIT) };
  }
  const SLOW = 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 500);';

  test('in the middle of closing does not either', () => {
    const { status, stderr } = exitWith(`${SLOW} process.exit();`);
    expect([status, stderr]).toEqual(LOST);
  });

  test('is told from one that is slow', () => {
    const { status, folder } = exitWith(SLOW);
    expect([status, numbers(opened(folder), 'a')]).toEqual([0, [1, 2]]);
  });
});

test('iterators that are dropped are ended on their worker, and one that is kept goes on', () => {
  const source = `
    const { getEventListeners } = await import('node:events');
    const { Worker } = await import('node:worker_threads');
    const [{ postMessage }, ended] = [Worker.prototype, new Set()];
    Worker.prototype.postMessage = function (request, ...rest) {
      if (request.operation === 'endCursor') ended.add(request.args[0]);
      return postMessage.call(this, request, ...rest);
    };
    const { Dirfile: Threaded } = await import('getdata-wasm/promises');
    const [dirfile, { signal }] = [await Threaded.open(args[0]), new AbortController()];
    const kept = (await Threaded.open(args[0])).chunks('a');
    async function abandon() {
      for (const start of [() => dirfile.chunks('a', { signal }), () => dirfile.follow(['a'], { signal })]) {
        start();
        await start().next();
        await start().return();
      }
    }
    await abandon();
    while (ended.size < 6) { gc(); await new Promise(setImmediate); }
    console.log(ended.size, getEventListeners(signal, 'abort').length, ...(await kept.next()).value, dirfile.closed);`;
  const folder = folderWith({ format: 'a RAW UINT8 1\n', a: Uint8Array.of(7, 8) });
  expect(runScript(source, [folder], { ...LIMIT, flags: ['--expose-gc'] }).stdout).toBe('6 0 7 8 false\n');
});
