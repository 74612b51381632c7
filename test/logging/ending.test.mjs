// The ways in which a program ends without closing its dirfile.
import path from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { numbers, opened } from '../support/dirfiles.mjs';
import { folderWith, namesIn } from '../support/files.mjs';
import { ROOT } from '../support/paths.mjs';
import { runScript, script, started } from '../support/processes.mjs';
import { WAIT_LIMIT } from '../support/waiting.mjs';

const logging = (encoding) => `
  let dirfile = Dirfile.open(args[0], { create: true, encoding: '${encoding}' });
  dirfile.add('a RAW INT16 1');
  dirfile.append('a', new Int16Array(100));`;
const COLLECT = 'for (let turn = 0; turn < 5; turn++) { gc(); await new Promise((go) => setTimeout(go, 10)); }';
const KILL = "process.kill(process.pid, 'SIGKILL');";

function inWorker(source) {
  const whole = `const { Dirfile } = require('getdata-wasm'), args = [require('node:worker_threads').workerData]; ${source}`;
  return `const { Worker } = await import('node:worker_threads');
    new Worker(${JSON.stringify(whole)}, { eval: true, execArgv: [], workerData: args[0] }).on('exit', () => { ${KILL} });`;
}

describe.each([
  ['gzip', 'a.gz'],
  ['none', 'a'],
])('a logger with the encoding %s keeps its run', (encoding, file) => {
  const log = logging(encoding);
  test.each([
    ['runs out of work', log, 0],
    ['calls process.exit', `${log} dirfile.sync(); process.exit(3);`, 3],
    ['throws', `${log} throw new Error('unhandled');`, 1],
    ['rejects', `${log} Promise.reject(new Error('unhandled'));`, 1],
    ['lets it be collected', `(() => { ${log} })(); ${COLLECT} ${KILL}`, null],
    ['is a worker that ends', inWorker(log), null],
    ['is a worker that exits', inWorker(`${log} process.exit();`), null],
    ['closes it in its own exit listener', `${log} process.on('exit', () => dirfile.close()); process.exit();`, 0],
  ])('if it %s', (_, source, status) => {
    const folder = folderWith();
    const outcome = runScript(source, [folder], { flags: ['--expose-gc'] });
    expect([outcome.status, status === 1 ? '' : outcome.stderr]).toEqual([status, '']);
    expect([namesIn(folder), opened(folder).frameCount()]).toEqual([[file, 'format'], 100]);
  });
});

test("the program's own exit listener can still write, or discard", () => {
  const [written, discarded] = [folderWith(), folderWith()];
  script(`${logging('gzip')} process.on('exit', () => dirfile.append('a', [7]));`, [written]);
  script(`${logging('gzip')} process.on('exit', () => dirfile.discard());`, [discarded]);
  expect([opened(written).frameCount(), opened(discarded).has('a')]).toEqual([101, false]);
});

test.each([
  ['at exit, which makes the status 1', '', 1],
  ['at exit, where a status of its own stays', 'process.exit(4);', 4],
  ['on collection', `dirfile = null; ${COLLECT}`, 0],
])('a failure to close is printed %s', (_, ending, status) => {
  const source = `${logging('gzip')} fs.writeFileSync(args[0] + '/a.gz', 'theirs'); ${ending}`;
  expect(runScript(source, [folderWith()], { flags: ['--expose-gc'] })).toMatchObject({
    status,
    stderr: expect.stringMatching(/^getdata-wasm: could not close .*replaced or changed a.gz.*\n$/),
  });
});

test('the process is listened to only while a writable dirfile is open, and never for a signal', () => {
  const source = `
    const count = () => ['exit', 'newListener', 'SIGINT', 'SIGTERM'].map((name) => process.listenerCount(name));
    const before = count(), added = () => count().map((number, at) => number - before[at]), seen = [];
    Dirfile.open(args[0]);
    seen.push(added());
    const writers = Array.from({ length: 20 }, () => Dirfile.open(args[0], { write: true }));
    seen.push(added());
    writers.forEach((writer, at) => (at % 2 ? writer.close() : writer.discard()));
    console.log(JSON.stringify([...seen, added()]));`;
  expect(script(source, [folderWith({ format: '' })]).map(String)).toEqual(['0,0,0,0', '1,1,0,0', '0,0,0,0']);
});

test('a dirfile that is being followed is not collected', () => {
  const source = `
    const batches = Dirfile.open(args[0], { write: true }).follow(['a']);
    ${COLLECT}
    console.log((await batches.next()).value.frames);`;
  expect(script(source, [folderWith({ format: 'a RAW UINT8 1\n', a: 'xyz' })], { flags: ['--expose-gc'] })).toBe(3);
});

test('the example logger stops on Ctrl-C, and goes on when started again', async () => {
  const folder = path.join(folderWith(), 'log');
  let frames = 0;
  for (const signal of ['SIGINT', 'SIGKILL', 'SIGINT']) {
    const logger = started(process.execPath, [path.join(ROOT, 'examples/logger.mjs'), folder]);
    await vi.waitFor(() => expect(logger.output()).toMatch(/\n.*\n/), { timeout: WAIT_LIMIT });
    const counts = (await logger.kill(signal)).match(/\d+/g).map(Number);
    expect(counts[0]).toBeGreaterThan(frames);
    frames = counts.at(-1);
  }
  const times = numbers(opened(folder), 'time');
  expect([namesIn(folder), times.length, times]).toEqual([['format', 'free.gz', 'time.gz'], frames, times.toSorted()]);
});
