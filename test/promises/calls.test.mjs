// What getdata-wasm/promises does beyond the plain class.
import fs from 'node:fs';
import { availableParallelism } from 'node:os';
import path from 'node:path';
import { inspect } from 'node:util';
import { Worker } from 'node:worker_threads';
import * as plain from 'getdata-wasm';
import { Dirfile, GetDataError, TrapError } from 'getdata-wasm/promises';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { failure } from '../support/dirfiles.mjs';
import { folderWith, namesIn, OLD_TIME, touch } from '../support/files.mjs';
import { WAIT_LIMIT } from '../support/waiting.mjs';

afterEach(() => vi.restoreAllMocks());

async function opened(folder, options) {
  const dirfile = await Dirfile.open(folder, options);
  onTestFinished(() => dirfile[Symbol.asyncDispose]().catch(() => {}));
  return dirfile;
}

const small = (format = 'k CONST UINT8 1\n') =>
  folderWith({ format: `a RAW UINT8 1\nscaled LINCOM a k 0\n${format}`, a: Uint8Array.of(1, 2, 3) });

/** Its field takes hours to read. */
function endless() {
  const folder = folderWith({ format: 'a RAW UINT8 1\nb LINCOM a 2 0\nc LINCOM a 3 0\n', a: '' });
  fs.truncateSync(path.join(folder, 'a'), 2 ** 42);
  return folder;
}
const THINNED = { framesPerRow: 2 ** 40, resample: 'max' };

/** The workers that are sent an operation, from now on. */
function workersGiven(operation) {
  const sent = vi.spyOn(Worker.prototype, 'postMessage');
  return () => [...new Set(sent.mock.contexts.filter((_, at) => sent.mock.calls[at][0].operation === operation))];
}

test('has every member of the plain class', () => {
  const members = Object.getOwnPropertyNames(plain.Dirfile.prototype);
  expect(members.filter((name) => !(name in Dirfile.prototype))).toEqual([]);
});

test('errors keep their class, code and status', async () => {
  const dirfile = await opened(small());
  const error = await dirfile.read('absent').catch((thrown) => thrown);
  expect(error).toBeInstanceOf(GetDataError);
  expect([GetDataError, error.code, error.status]).toEqual([plain.GetDataError, 'GD_E_BAD_CODE', -3]);
  await expect(dirfile.read('a', { frames: -1 })).rejects.toThrow(RangeError);
  await expect(dirfile.read('a', { type: () => {} })).rejects.toThrow(TypeError);
  await expect(Dirfile.open(path.join(dirfile.path, 'absent'))).rejects.toThrow(failure('GD_E_IO'));
  await expect(Dirfile.open(dirfile.path, { threads: 0 })).rejects.toThrow(/threads/);
});

test('console.log shows what is known without asking', async () => {
  const dirfile = await opened(small(), { threads: 3 });
  expect(inspect(dirfile)).toMatch(/^Dirfile \{\s+path: .*writable: false,\s+threads: 3/s);
});

test('calls on a writable dirfile happen in the order made, with the samples as they then were', async () => {
  const dirfile = await opened(path.join(folderWith(), 'new'), { create: true, encoding: 'gzip' });
  const reused = new Uint8Array(1);
  const calls = [dirfile.add('a RAW UINT8 1')];
  for (let at = 0; at < 100; at++) calls.push(dirfile.append('a', reused.fill(at)), dirfile.frameCount());
  calls.push(dirfile.rename('a', 'b'), dirfile.read('b'), dirfile.close());
  const results = await Promise.all(calls);
  const counting = Array.from({ length: 100 }, (_, at) => at);
  expect(results.slice(1, 201)).toEqual(counting.flatMap((at) => [1, at + 1]));
  expect([[...results.at(-2)], reused.length]).toEqual([counting, 1]);
});

test('a refused argument stays whole', async () => {
  const [dirfile, samples] = [await opened(small(), { write: true }), Uint8Array.of(4, 5)];
  for (const wrong of [[samples], new DataView(samples.buffer)])
    await expect(dirfile.append('a', wrong)).rejects.toThrow(TypeError);
  await expect(dirfile.table(['a'], { frames: samples })).rejects.toThrow(TypeError);
  expect([...samples]).toEqual([4, 5]);
});

test('an array in shared memory is filled where it is', async () => {
  const into = new Uint8Array(new SharedArrayBuffer(3));
  await (await opened(small())).read('a', { into });
  expect([...into]).toEqual([1, 2, 3]);
});

describe('a read-only dirfile', () => {
  const many = (dirfile) => Promise.all(Array.from({ length: 12 }, () => dirfile.read('scaled')));
  const all = (...values) => Array(12).fill(Float64Array.from(values));

  test.each([1, 3])('spreads reads and a table over %i threads', async (threads) => {
    const dirfile = await opened(small('k CONST UINT8 1\nb PHASE a 0\nc PHASE a 0\n'), { threads });
    const readers = workersGiven('read');
    expect(await many(dirfile)).toEqual(all(1, 2, 3));
    expect(readers().length).toBe(threads);
    const columnReaders = workersGiven(threads === 1 ? 'table' : 'partialColumns');
    await dirfile.table(['a', 'b', 'c']);
    expect(columnReaders().length).toBe(threads);
  });

  test('has the same metadata on every thread, until it is reopened', async () => {
    const folder = small();
    const dirfile = await opened(folder, { threads: 3 });
    fs.writeFileSync(path.join(folder, 'format'), 'a RAW UINT8 1\nscaled LINCOM a 10 0\n');
    const [before, reopened, after] = [many(dirfile), dirfile.desync({ reopen: true }), many(dirfile)];
    expect([await before, await reopened, await after]).toEqual([all(1, 2, 3), true, all(10, 20, 30)]);
  });

  test('asks about a syntax error once', async () => {
    const onSyntaxError = vi.fn(() => 'ignore');
    const dirfile = await opened(small('k CONST UINT8 2\nbad LINE\n'), { threads: 3, onSyntaxError });
    expect([await many(dirfile), onSyntaxError.mock.calls.length]).toEqual([all(2, 4, 6), 1]);
  });

  test('shares its workers with other dirfiles', async () => {
    const openers = workersGiven('open');
    const dirfiles = await Promise.all(Array.from({ length: 20 }, () => opened(small(), { threads: 2 })));
    await Promise.all(dirfiles.map(many));
    expect(openers().length).toBeLessThanOrEqual(Math.max(availableParallelism(), 3));
  });
});

describe('a signal', () => {
  const drained = async (items) => {
    for await (const item of items) expect(item).toBeDefined();
  };

  test.each([
    ['table', (dirfile, signal) => dirfile.table(['b', 'c'], { ...THINNED, signal })],
    ['tables', (dirfile, signal) => drained(dirfile.tables(['b'], { ...THINNED, signal }))],
    ['chunks', (dirfile, signal) => drained(dirfile.chunks('b', { signal }))],
    ['read', (dirfile, signal) => dirfile.read('b', { samples: 2 ** 31, type: 'uint8', signal })],
    ['follow', (dirfile, signal) => drained(dirfile.follow(['a'], { from: 'end', signal }))],
    ['copyTo', (dirfile, signal, target) => dirfile.copyTo(target, { encoding: 'sie', signal })],
  ])('ends %s, and the dirfile goes on', async (_, start) => {
    const [dirfile, into] = [await opened(endless()), folderWith()];
    for (const signal of [AbortSignal.timeout(150), AbortSignal.abort()]) {
      const call = start(dirfile, signal, path.join(into, 'copy'));
      await expect(call).rejects.toMatchObject({ name: 'AbortError', code: 'ABORT_ERR' });
    }
    expect([await dirfile.read('b', { samples: 1 }), namesIn(into)]).toEqual([Float64Array.of(0), []]);
  });
});

test('a format that any thread finds out of date is reopened by desync', async () => {
  const folder = folderWith({ format: '/ENCODING none\na RAW INT16 1\nb RAW INT16 1\n', a: '\x01\0', b: '\x02\0' });
  const dirfile = await opened(folder, { threads: 2 });
  const readBoth = () => Promise.allSettled([dirfile.read('a'), dirfile.read('b')]);
  await readBoth();
  const editor = plain.Dirfile.open(folder, { write: true });
  editor.alter('b', { dataType: 'float32' });
  editor.close();
  touch(path.join(folder, 'format'), OLD_TIME);
  expect(await readBoth()).toMatchObject([{ value: Int16Array.of(1) }, { reason: failure('GD_E_IO', /desync/) }]);
  expect([await dirfile.desync({ reopen: true }), await dirfile.read('b')]).toEqual([true, Float32Array.of(2)]);
});

describe('a worker that dies', () => {
  test('fails its own calls only', async () => {
    const dirfile = await opened(endless(), { threads: 2 });
    const [busy, stop] = [workersGiven('table'), new AbortController()];
    const calls = ['b', 'c'].map((field) =>
      dirfile.table([field], { ...THINNED, signal: stop.signal }).catch((error) => error),
    );
    await vi.waitUntil(() => busy().length === 2, { timeout: WAIT_LIMIT });
    await busy()[0].terminate();
    const first = await Promise.race(calls);
    expect([first instanceof TrapError, first.message]).toEqual([true, expect.stringMatching(/thread .* has died/)]);
    stop.abort();
    expect((await Promise.all(calls)).map(({ name }) => name).sort()).toEqual(['AbortError', 'TrapError']);
    expect([await dirfile.desync(), await dirfile.read('c', { samples: 1 })]).toEqual([false, Float64Array.of(0)]);
  });

  test('loses nothing that was synced', async () => {
    const folder = path.join(folderWith(), 'new');
    const home = workersGiven('open');
    const dirfile = await opened(folder, { create: true, encoding: 'gzip' });
    await Promise.all([dirfile.add('a RAW UINT8 1'), dirfile.append('a', [1, 2]), dirfile.sync()]);
    await home()[0].terminate();
    await expect(dirfile.append('a', [3])).rejects.toThrow(TrapError);
    expect(dirfile.closed).toBe(true);
    const next = await opened(folder, { write: true });
    await next.append('a', [3]);
    expect([...(await next.read('a'))]).toEqual([1, 2, 3]);
    await next.close();
    expect(namesIn(folder)).toEqual(['a.gz', 'format']);
  });
});

describe.each([{ threads: 2 }, { write: true }])('arguments are captured at the call, with %o', (mode) => {
  const counting = () =>
    opened(folderWith({ format: 'a RAW UINT8 1\nb PHASE a 0\n', a: Uint8Array.of(0, 1, 2, 3) }), mode);
  async function collected(items) {
    const all = [];
    for await (const item of items) all.push(item);
    return all;
  }
  async function copiedBy(dirfile, fields, between) {
    const target = path.join(folderWith(), 'copy');
    await dirfile.copyTo(target, { fields, between });
    const copy = await opened(target);
    return copy.read('a', { firstFrame: (await copy.info('a')).firstSample });
  }
  class Range {
    field = 'a';
  }

  describe.each([
    ['a plain object', () => ({ field: 'a' })],
    ['an instance of a class', () => new Range()],
  ])('in %s', (_, newRange) => {
    test.each([
      ['table', async (dirfile, fields, between) => (await dirfile.table(fields, { between })).columns.a],
      [
        'tables',
        async (dirfile, fields, between) => (await collected(dirfile.tables(fields, { between })))[0].columns.a,
      ],
      ['framesBetween', async (dirfile, _, between) => [(await dirfile.framesBetween(between)).firstFrame]],
      ['copyTo', copiedBy],
    ])('by %s', async (_, call) => {
      const [dirfile, between] = [await counting(), newRange()];
      const calls = [0, 1, 2].map((from) => {
        const fields = ['a', 'b'];
        const result = call(dirfile, fields, Object.assign(between, { from, to: from + 1 }));
        fields.fill('absent');
        return result;
      });
      expect((await Promise.all(calls)).map((values) => [...values])).toEqual([[0], [1], [2]]);
    });
  });

  test('by an iterator that is read later', async () => {
    const [dirfile, fields, options] = [await counting(), ['a'], { firstFrame: 3 }];
    const [tables, chunks, batches] = [
      dirfile.tables(fields, options),
      dirfile.chunks('a', options),
      dirfile.follow(fields),
    ];
    [fields[0], options.firstFrame] = ['absent', 0];
    expect([(await tables.next()).value.columns.a, (await chunks.next()).value]).toEqual(
      Array(2).fill(Uint8Array.of(3)),
    );
    expect((await batches.next()).value.frames).toBe(4);
    await batches.return();
  });

  test('but tables throws a wrong one only when it is read', async () => {
    const tables = (await counting()).tables(['a'], { signal: 1 });
    await expect(tables.next()).rejects.toThrow(/signal/);
  });
});
