// Failures and habits of network file systems.
import fs from 'node:fs';
import path from 'node:path';
import { Dirfile } from 'getdata-wasm';
import * as gd from 'getdata-wasm/c';
import { afterEach, expect, test, vi } from 'vitest';
import { created, dirfileWith, failure, handleOn, numbers, opened, put, reopened } from '../support/dirfiles.mjs';
import { folderWith, textOf } from '../support/files.mjs';
import { script, started, succeed } from '../support/processes.mjs';
import { WAIT_LIMIT } from '../support/waiting.mjs';

const ESTALE = 116;
afterEach(() => vi.restoreAllMocks());

/** As Node reports an errno that libuv has no name for. */
function unnamed(errno, syscall) {
  const code = `Unknown system error -${errno}`;
  return Object.assign(new Error(`${code}: ${code}, ${syscall}`), { code, errno: -errno, syscall });
}

const failOnce = (call, errno) =>
  vi.spyOn(fs, call).mockImplementationOnce(() => {
    throw unnamed(errno, call);
  });

test("every errno becomes GD_E_IO with the C library's text, and allows a retry", () => {
  const list = 'import errno, json, os; print(json.dumps({n: os.strerror(n) for n in errno.errorcode}))';
  const texts = Object.entries(JSON.parse(succeed('python3', ['-c', list])));
  expect(texts.length).toBeGreaterThan(120);
  const dirfile = dirfileWith('/ENCODING none\na RAW UINT8 1', { a: '' });
  const D = handleOn(dirfile.path);
  for (const [errno, text] of texts) {
    dirfile.append('a', [1]);
    failOnce('fsyncSync', Number(errno));
    expect(() => dirfile.sync(), errno).toThrow(failure('GD_E_IO', new RegExp(`: ${text.replace(/\W/g, '.')}`)));
    dirfile.sync();

    put(D, 'a', [1]);
    failOnce('fsyncSync', Number(errno));
    expect([gd.gd_sync(D, 'a'), gd.gd_error_string(D), gd.gd_sync(D, 'a')], errno).toEqual([
      gd.GD_E_IO,
      `Error writing a: ${text}`,
      0,
    ]);
  }
});

test('a quota that stops a sync loses no metadata', () => {
  const dirfile = created({ durable: true });
  dirfile.add('k CONST UINT8 7');
  failOnce('fsyncSync', 122);
  expect(() => dirfile.sync()).toThrow(failure('GD_E_IO', /Disk quota exceeded/));
  expect(reopened(dirfile).constant('k')).toBe(7);
});

const CALLS = [
  'openSync',
  'statSync',
  'lstatSync',
  'fstatSync',
  'readSync',
  'writeSync',
  'readFileSync',
  'readdirSync',
  'renameSync',
  'mkdirSync',
  'unlinkSync',
];

/** Fails the host call numbered `at` of `work`, and tells whether there was one. */
function withStaleHandle(at, work) {
  const real = { ...fs };
  let count = 0;
  for (const name of CALLS) {
    fs[name] = (...args) => {
      if (count++ === at) throw unnamed(ESTALE, name);
      return real[name](...args);
    };
  }
  try {
    work();
  } finally {
    for (const name of CALLS) fs[name] = real[name];
  }
  return count > at;
}

test.each([
  ['open', (_, folder) => Dirfile.open(folder, { write: true }).close()],
  ['read', (dirfile) => dirfile.read('x')],
  ['append', (dirfile) => dirfile.append('a', [3])],
  ['add', (dirfile) => dirfile.add('b RAW UINT8 1')],
  ['rename', (dirfile) => dirfile.rename('a', 'b')],
  ['include', (dirfile) => dirfile.include('part', { create: true })],
  ['desync', (dirfile) => dirfile.desync({ pathCheck: true })],
])('a stale handle at any point of %s gives a GetDataError', (_, work) => {
  const errors = new Set();
  for (let at = 0, isStruck = true; isStruck; at++) {
    const dirfile = dirfileWith('/ENCODING none\na RAW UINT8 1\nx LINTERP a table', {
      a: '\x01\x02',
      table: '0 0\n1 2\n',
    });
    isStruck = withStaleHandle(at, () => {
      try {
        work(dirfile, dirfile.path);
      } catch (error) {
        errors.add(
          error.code === 'GD_E_IO' && /Stale file handle/.test(error.message)
            ? 'as it should be'
            : (error.cause ?? error).stack,
        );
      }
    });
    expect(numbers(reopened(dirfile), 'x').slice(0, 2)).toEqual([2, 4]);
  }
  expect([...errors]).toEqual(['as it should be']);
});

test.each(['statSync', 'readSync', 'openSync'])(
  'follow rides out a failure of %s, but not one that lasts',
  async (call) => {
    const folder = folderWith({ format: 'a RAW UINT8 1\n', a: '\x01' });
    const batches = opened(folder).follow(['a'], { interval: 1, patience: 2000 });
    await batches.next();
    fs.appendFileSync(path.join(folder, 'a'), '\x02');
    const spy = failOnce(call, ESTALE);
    expect((await batches.next()).value).toMatchObject({
      data: { a: Uint8Array.of(2) },
      replaced: false,
      metadataChanged: false,
    });

    fs.appendFileSync(path.join(folder, 'a'), '\x03');
    spy.mockImplementation(() => {
      throw unnamed(ESTALE, call);
    });
    const last = await batches.next().catch((error) => error);
    spy.mockRestore();
    expect(last).toEqual(failure('GD_E_IO', /Stale file handle/));
  },
);

test('a file under a lease is waited for', async () => {
  const folder = folderWith({ format: 'a RAW UINT8 1\n', a: '\x07' });
  const holder = started('python3', [
    '-c',
    `import fcntl, os, signal, sys, time
signal.signal(signal.SIGIO, lambda *_: (time.sleep(0.2), os._exit(0)))
fcntl.fcntl(os.open(sys.argv[1], os.O_RDWR), fcntl.F_SETLEASE, fcntl.F_WRLCK)
print('held', flush=True)
time.sleep(600)`,
    path.join(folder, 'a'),
  ]);
  await vi.waitFor(() => expect(holder.output()).toBe('held\n'), WAIT_LIMIT);
  expect(numbers(opened(folder), 'a')).toEqual([7]);
});

test('without statx, a growing field and an edited format are no restart', () => {
  const folder = folderWith({ format: 'a RAW UINT8 1\n', a: '\x01' });
  const source = `const seen = [];
    for await (const { data, replaced } of Dirfile.open(args[0]).follow(['a'], { interval: 1 })) {
      seen.push(...data.a, ...(replaced ? ['replaced'] : []));
      if (seen.length >= 4) break;
      if (data.a.length === 0) continue;
      await new Promise((go) => setTimeout(go, 20));
      fs.appendFileSync(args[0] + '/format', '# more\\n');
      fs.appendFileSync(args[0] + '/a', Uint8Array.of(seen.length + 1));
    }
    console.log(JSON.stringify(seen));`;
  const log = path.join(folderWith(), 'log');
  const under = ['strace', '-f', '-o', log, '-e', 'trace=statx', '-e', 'inject=statx:error=ENOSYS'];
  expect(script(source, [folder], { under })).toEqual([1, 2, 3, 4]);
  expect(textOf(log)).toContain('INJECTED');
});

// A hard link stands in for a disk that ignores case. npm run test:windows has the real thing.
test('a file that is known by two spellings is written by neither', () => {
  const dirfile = dirfileWith(
    '/ENCODING none\na RAW UINT8 1\nA RAW UINT8 1\nFormat RAW UINT8 1\nb RAW UINT8 1\nB RAW UINT8 1',
    { a: '\x01', b: '', B: '' },
  );
  for (const [from, to] of [
    ['a', 'A'],
    ['format', 'Format'],
  ])
    fs.linkSync(path.join(dirfile.path, from), path.join(dirfile.path, to));
  expect(() => dirfile.write('A', [2])).toThrow(failure('GD_E_UNSUPPORTED', /A and a have one file/));
  expect(() => dirfile.write('Format', [2])).toThrow(failure('GD_E_UNSUPPORTED', /is the fragment/));
  expect([dirfile.write('b', [2]), dirfile.write('B', [3]), numbers(dirfile, 'b'), numbers(dirfile, 'a')]).toEqual([
    1,
    1,
    [2],
    [1],
  ]);
});
