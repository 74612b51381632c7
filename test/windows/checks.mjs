// Runs on Windows, in a project that has the package installed.
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { Dirfile } from 'getdata-wasm';
import * as gd from 'getdata-wasm/c';
import { ReferenceAdapter, runConformance } from 'getdata-wasm/conformance';
import { Dirfile as Threaded } from 'getdata-wasm/promises';

assert.equal(process.platform, 'win32');
const CLI = path.resolve('node_modules/getdata-wasm/dist/lib/cli.cjs');
const ENCODINGS = ['none', 'text', 'sie', 'gzip', 'bzip2', 'lzma', 'flac'];

const newPath = (parent = os.tmpdir()) => path.join(fs.mkdtempSync(path.join(parent, 'run 1 °')), 'd');
const numbers = (dirfile, field) => [...dirfile.read(field)];

function node(...words) {
  const { status, stdout, stderr } = spawnSync(process.execPath, words, { encoding: 'utf8' });
  return { status, output: stdout + stderr };
}
const scriptWords = (source, ...args) => [
  '--input-type=module',
  '-e',
  `import fs from 'node:fs'; import { Dirfile } from 'getdata-wasm'; const args = process.argv.slice(1); ${source}`,
  ...args,
];

function made(options = {}, folder = newPath()) {
  const dirfile = Dirfile.open(folder, { create: true, ...options });
  dirfile.add('a RAW INT16 1');
  dirfile.append('a', [1, 2]);
  return dirfile;
}

function stored(folder, field = 'a') {
  const reader = Dirfile.open(folder);
  const values = numbers(reader, field);
  reader.close();
  return values;
}

test("the README's example", () => {
  const [, example] = /```js\n(.*?)```/s.exec(fs.readFileSync('README.md', 'utf8'));
  fs.writeFileSync('readme.mjs', example);
  const promised = [...example.matchAll(/console\.log.*\/\/ (.*)/g)].map(([, output]) => `${output}\n`);
  assert.deepEqual(node('readme.mjs'), { status: 0, output: promised.join('') });
});

for (const [kind, parent] of [
  ['a drive', os.tmpdir()],
  ['a share', '\\\\server\\share'],
]) {
  test(`every spelling of a path on ${kind}, in both layers`, () => {
    const folder = newPath(parent);
    made({}, folder).close();
    const pointer = path.join(path.dirname(folder), 'now.cur');
    const relativePointer = path.join(path.dirname(folder), 'near.cur');
    fs.writeFileSync(pointer, `${folder}\r\n`);
    fs.writeFileSync(relativePointer, '.\\d\\\r\n');
    const spellings = [
      folder,
      `${folder}\\`,
      folder.replaceAll('\\', '/'),
      `${folder}\\..\\d`,
      path.toNamespacedPath(folder),
      pathToFileURL(folder),
      pathToFileURL(folder).href,
    ];
    for (const given of [...spellings, path.join(folder, 'format'), pointer, relativePointer])
      assert.deepEqual(stored(given), [1, 2], String(given));
    for (const given of spellings) {
      const D = gd.gd_open(given, gd.GD_RDONLY);
      assert.deepEqual(
        [gd.gd_dirfilename(D), gd.gd_fragmentname(D, 0), gd.gd_raw_filename(D, 'a'), gd.gd_nframes(D)],
        [folder, `${folder}\\format`, `${folder}\\a`, 2],
      );
      gd.gd_close(D);
    }
    assert.throws(() => Dirfile.open(`${folder}\\absent`), {
      message: `Error opening ${folder}\\absent: No such file or directory`,
    });
    assert.deepEqual(node(CLI, 'dirfile2ascii', folder, '-i', 'a'), { status: 0, output: '1\n2\n' });
    assert.match(node(CLI, 'checkdirfile', folder).output, /Found 2 frames/);
  });

  test(`fragments and tables named by paths on ${kind}`, () => {
    const [dirfile, elsewhere] = [made(), path.dirname(newPath(parent))];
    fs.mkdirSync(path.join(dirfile.path, 'sub'));
    fs.writeFileSync(path.join(elsewhere, 'lut'), '0 0\r\n1 10\r\n');
    dirfile.include('sub\\part', { create: true });
    dirfile.add('far RAW INT8 1', { fragment: dirfile.include(path.join(elsewhere, 'part'), { create: true }) });
    dirfile.append('far', [7]);
    dirfile.add({ name: 'x', type: 'LINTERP', input: 'a', table: path.join(elsewhere, 'lut') });
    dirfile.close();
    assert.match(fs.readFileSync(path.join(dirfile.path, 'format'), 'utf8'), /INCLUDE sub\/part/);
    const reader = Dirfile.open(dirfile.path);
    assert.deepEqual(
      reader.fragments().map((fragment) => fragment.path),
      [`${dirfile.path}\\format`, `${dirfile.path}\\sub\\part`, `${elsewhere}\\part`],
    );
    assert.deepEqual(
      [numbers(reader, 'x'), numbers(reader, 'far'), reader.fileOf('x')],
      [[10, 20], [7], `${elsewhere}\\lut`],
    );
  });
}

test('relative paths, and one with no drive', () => {
  made({}, 'near').close();
  const whole = path.resolve('near');
  for (const given of ['near', '.\\near', 'share\\..\\near', whole.slice(2), `${whole.slice(0, 2)}near`]) {
    assert.equal(Dirfile.open(given).path, whole);
    assert.equal(gd.gd_dirfilename(gd.gd_open(given, gd.GD_RDONLY)), whole);
  }
});

for (const encoding of ENCODINGS) {
  test(`the lifecycle in ${encoding}`, () => {
    const writer = made({ encoding, durable: true });
    writer.rawClose();
    writer.sync();
    const reader = Dirfile.open(writer.path);
    assert.deepEqual(numbers(reader, 'a'), [1, 2]);
    reader.rawClose();
    writer.append('a', [3]);
    writer.sync();
    writer.write('a', [-10]);
    writer.add('x LINCOM a 2 0');
    writer.flush();
    fs.utimesSync(path.join(writer.path, 'format'), 1e9, 1e9);
    assert.equal(reader.desync({ reopen: true }), true);
    assert.deepEqual(numbers(reader, 'x'), [-20, 4, 6]);
    reader.close();
    writer.add('dropped CONST UINT8 1');
    writer.discard();
    assert.equal(Dirfile.open(writer.path).has('dropped'), false);
    assert.equal(fs.readdirSync(writer.path).length, 2);
  });

  test(`a killed writer of ${encoding} is recovered`, () => {
    const folder = newPath();
    node(
      ...scriptWords(
        `const d = Dirfile.open(args[0], { create: true, encoding: args[1] }); d.add('a RAW INT16 1'); d.append('a', [1, 2]); d.sync(); process.kill(process.pid, 'SIGKILL')`,
        folder,
        encoding,
      ),
    );
    Dirfile.open(folder, { write: true }).close();
    assert.deepEqual([stored(folder), fs.readdirSync(folder).length], [[1, 2], 2]);
  });
}

test('a reader that holds a gzip file stops a flush, which loses nothing', () => {
  const writer = made({ encoding: 'gzip' });
  writer.flush();
  const reader = Dirfile.open(writer.path);
  reader.read('a', { samples: 1 });
  writer.append('a', [3]);
  assert.throws(() => writer.flush(), { code: 'GD_E_IO', message: /a\.gz.*no file that is open/ });
  reader.close();
  writer.close();
  assert.deepEqual(stored(writer.path), [1, 2, 3]);
});

test('a flush waits for a reader that soon lets go', async () => {
  const writer = made({ encoding: 'gzip' });
  writer.flush();
  const reader = spawn(
    process.execPath,
    scriptWords(`fs.openSync(args[0]); console.log('held'); setTimeout(() => {}, 300)`, path.join(writer.path, 'a.gz')),
  );
  await once(reader.stdout, 'data');
  writer.append('a', [3]);
  writer.close();
  assert.deepEqual(stored(writer.path), [1, 2, 3]);
});

test('edits that convert, move and delete data', () => {
  const dirfile = made();
  dirfile.read('a');
  dirfile.alter('a', { dataType: 'float64' });
  dirfile.alterFragment(0, { encoding: 'bzip2' });
  dirfile.add('b RAW UINT8 1');
  dirfile.read('a');
  dirfile.move('a', dirfile.include('part', { create: true, encoding: 'text' }));
  dirfile.delete('b', { data: true });
  dirfile.close();
  assert.deepEqual(
    [stored(dirfile.path), fs.readdirSync(dirfile.path)],
    [
      [1, 2],
      ['a.txt', 'format', 'part'],
    ],
  );
});

test('an edit that is killed half done is finished', () => {
  const dying = `const rename = fs.renameSync; fs.renameSync = (...paths) => { if (paths[1].endsWith('format')) process.kill(process.pid, 'SIGKILL'); rename(...paths); };`;
  const source = newPath();
  made({}, source).close();
  assert.notEqual(
    node(
      ...scriptWords(
        `const d = Dirfile.open(args[0], { write: true }); ${dying} d.alterFragment(0, { encoding: 'gzip' })`,
        source,
      ),
    ).status,
    0,
  );
  assert.throws(() => Dirfile.open(source), { code: 'GD_E_UNCLEAN_DB' });
  Dirfile.open(source, { write: true }).close();
  assert.deepEqual(
    [stored(source), fs.readdirSync(source)],
    [
      [1, 2],
      ['a.gz', 'format'],
    ],
  );
});

test('names that differ only in case', () => {
  const dirfile = made();
  assert.throws(() => dirfile.add('Format RAW UINT8 1'), /is the fragment/);
  assert.throws(() => dirfile.add('A RAW UINT8 1'), /share its file with a/);
  dirfile.rename('a', 'A');
  dirfile.close();
  assert.deepEqual(
    [stored(dirfile.path, 'A'), fs.readdirSync(dirfile.path)],
    [
      [1, 2],
      ['A', 'format'],
    ],
  );

  fs.appendFileSync(path.join(dirfile.path, 'format'), 'a RAW INT16 1\nFORMAT RAW UINT8 1\n');
  const both = Dirfile.open(dirfile.path, { write: true });
  assert.throws(() => both.write('FORMAT', [1]), /is the fragment/);
  for (const field of ['a', 'A']) assert.throws(() => both.write(field, [9]), /have one file/);
  assert.throws(() => both.delete('a', { data: true }), /shares its file/);
  both.close();
  assert.deepEqual(stored(dirfile.path, 'A'), [1, 2]);
});

for (const encoding of ['none', 'gzip']) {
  test(`follow keeps up with a writer of ${encoding}, and does not hold it up`, async () => {
    const first = made({ encoding });
    first.close();
    const source = `const d = Dirfile.open(args[0], { write: true }); for (let n = 3; n <= 8; n++) { d.append('a', [n]); d.flush(); await new Promise((go) => setTimeout(go, 60)); } d.close();`;
    const ended = once(spawn(process.execPath, scriptWords(source, first.path)), 'exit');
    const seen = [];
    for await (const { data, replaced } of Dirfile.open(first.path).follow(['a'], {
      interval: 10,
      signal: AbortSignal.timeout(300_000),
    })) {
      assert.equal(replaced, false);
      if (seen.push(...data.a) >= 8) break;
    }
    assert.deepEqual(
      [seen, await ended],
      [
        [1, 2, 3, 4, 5, 6, 7, 8],
        [0, null],
      ],
    );
  });
}

test('conform starts a .cmd adapter, whose arguments stay text', () => {
  fs.writeFileSync(
    'echoing.cjs',
    `require('fs').writeFileSync('given', JSON.stringify(process.argv.splice(2))); process.argv.push('adapter'); require(${JSON.stringify(CLI)});`,
  );
  fs.writeFileSync('my adapter.cmd', `@"${process.execPath}" echoing.cjs %*\r\n`);
  const words = ['two words', 'a&echo>struck', '"&echo>struck', '^(x)|', 'C:\\folder\\', ''];
  const { status, output } = node(
    CLI,
    'conform',
    '--timeout',
    '300',
    '--name',
    'POLYNOM of second order',
    '--',
    'my adapter',
    ...words,
  );
  assert.equal(status, 0, output);
  assert.deepEqual([JSON.parse(fs.readFileSync('given')), fs.existsSync('struck')], [words, false]);
  assert.match(node(CLI, 'conform', '--', 'my adapter', '%PATH%').output, /would not take "%PATH%" as text/);
});

test('compare, from the command line', () => {
  const dirfile = made();
  dirfile.close();
  assert.deepEqual(node(CLI, 'compare', '--timeout', '300', dirfile.path, '--', process.execPath, CLI, 'adapter'), {
    status: 0,
    output: '2 passed, 0 failed, 0 skipped\n',
  });
});

test('info, copy, export, tail and plot', () => {
  const dirfile = made({ encoding: 'gzip' });
  dirfile.close();
  const [copy, file] = [newPath('\\\\server\\share'), newPath()];
  assert.deepEqual(node(CLI, 'copy', dirfile.path, copy, '--encoding', 'flac'), { status: 0, output: '' });
  assert.match(node(CLI, 'info', copy).output, /encodings: flac\n[^]*int16, 1 a frame, to sample 2/);
  assert.deepEqual(node(CLI, 'tail', copy, 'a', '-n', '1'), { status: 0, output: 'a\n2\n' });
  fs.writeFileSync(`${file}.csv`, 'old');
  assert.deepEqual(node(CLI, 'export', copy, 'a', '-o', `${file}.csv`), { status: 0, output: '' });
  assert.equal(fs.readFileSync(`${file}.csv`, 'utf8'), 'a\n1\n2\n');
  assert.deepEqual(node(CLI, 'plot', copy, 'a', '-o', `${file}.svg`), { status: 0, output: '' });
  assert.match(fs.readFileSync(`${file}.svg`, 'utf8'), /^<svg/);
});

test('worker threads: a logger that never closes, a table, and a reopen', async () => {
  const folder = newPath();
  const logger = `const log = await (await import('getdata-wasm/promises')).Dirfile.open(args[0], { create: true, encoding: 'gzip' });
    await Promise.all([log.add('a RAW INT16 1'), log.add('b LINCOM a 2 0'), log.append('a', [1, 2])]);`;
  assert.deepEqual(node(...scriptWords(logger, folder)), { status: 0, output: '' });
  const reader = await Threaded.open(pathToFileURL(folder), { threads: 2 });
  assert.deepEqual((await reader.table(['a', 'b'])).columns, { a: Int16Array.of(1, 2), b: Float64Array.of(2, 4) });
  fs.appendFileSync(path.join(folder, 'format'), 'c LINCOM a 3 0\n');
  fs.utimesSync(path.join(folder, 'format'), 1e9, 1e9);
  assert.equal(await reader.desync({ reopen: true }), true);
  assert.deepEqual([...(await reader.table(['b', 'c'])).columns.c], [3, 6]);
  await assert.rejects(reader.read('absent'), { code: 'GD_E_BAD_CODE' });
  await reader.close();
});

test('the conformance cases', { skip: process.argv.includes('--quick') }, async (context) => {
  const { results, passed } = await runConformance({ adapter: () => new ReferenceAdapter() });
  const failures = results.filter(({ status }) => status === 'failed');
  assert.deepEqual(
    failures.map(
      ({ name, call, expected, actual, reason }) => `${name}: ${call}: ${expected ?? reason}, not ${actual}`,
    ),
    [],
  );
  const unstaged = results.filter(({ reason }) => reason?.startsWith('this system'));
  assert.ok(unstaged.length > 0 && unstaged.length < passed / 50);
  context.diagnostic(`${passed} passed; ${unstaged.length} cannot be staged`);
});
