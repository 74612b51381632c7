// The limits of docs/performance.md.
import fs from 'node:fs';
import path from 'node:path';
import { Dirfile } from 'getdata-wasm';
import { describe, expect, test } from 'vitest';
import { numbers, opened } from '../support/dirfiles.mjs';
import { lines } from '../support/lines.mjs';
import { folderWith, openDescriptors } from '../support/files.mjs';
import { script, succeed } from '../support/processes.mjs';

const files = (count, file) => Object.fromEntries(Array.from({ length: count }, (_, at) => file(at)));
const chain = (depth) => `f0 RAW UINT8 1\n${lines(depth - 1, (at) => `f${at + 1} LINCOM f${at} 1 1`)}`;

describe('input past a limit gets a clear error, with memory and time capped', () => {
  const CAPPED = { under: ['sh', '-c', 'ulimit -t 90 && ulimit -d 1500000 && exec "$@"', 'sh'] };
  const errorOf = (folder, field) =>
    script(
      `try { Dirfile.open(args[0]).read(args[1]); } catch (error) { console.log(JSON.stringify(error.name + ' ' + error.message)); }`,
      [folder, field],
      CAPPED,
    );

  test.each([
    [
      'an include cycle',
      { format: '/INCLUDE part\n', part: '/INCLUDE format\n' },
      'a',
      /GetDataError Recursion too deep/,
    ],
    [
      'includes 100 deep',
      { format: '/INCLUDE p0\n', ...files(100, (at) => [`p${at}`, `/INCLUDE p${at + 1}\n`]) },
      'a',
      /GetDataError Recursion too deep/,
    ],
    [
      'includes that double 25 times',
      { format: '/INCLUDE p0\n', ...files(26, (at) => [`p${at}`, at < 25 ? `/INCLUDE p${at + 1}\n`.repeat(2) : '']) },
      'a',
      /at most 10000 fragments/,
    ],
    ['fields 31 deep', { format: chain(31), f0: 'x' }, 'f30', /nested more than 30 deep/],
    ['fields 50,000 deep', { format: chain(50_000), f0: 'x' }, 'f49999', /nested more than 30 deep/],
    [
      'fields that double 28 times',
      { format: `f0 RAW UINT8 1\n${lines(28, (at) => `f${at + 1} MULTIPLY f${at} f${at}`)}`, f0: 'x' },
      'f28',
      /more than 10000 times/,
    ],
    ['a field cycle', { format: 'x PHASE y 1\ny PHASE x 1\n' }, 'x', /defined in terms of itself/],
    ['an alias loop', { format: '/ALIAS w x\n/ALIAS x y\n/ALIAS y x\n' }, 'w', /GetDataError .*(loop|not found)/],
    [
      'a read that cannot fit',
      { format: '/FRAMEOFFSET 1000000000000\na RAW FLOAT64 1\n', a: '' },
      'a',
      /RangeError .*chunks\(\)/,
    ],
  ])('%s', (_, contents, field, message) => {
    expect(errorOf(folderWith(contents), field)).toMatch(message);
  });

  test.each([
    ['format', 'rm format && ln -s format format'],
    ['a data file', 'ln -s a a'],
    ['an include', 'ln -s part part && echo /INCLUDE part >> format'],
  ])('a link loop at %s', (_, command) => {
    const folder = folderWith({ format: '/ENCODING none\na RAW UINT8 1\n' });
    succeed('sh', ['-c', command], { cwd: folder });
    expect(errorOf(folder, 'a')).toMatch(/GetDataError .*Too many levels of symbolic links/);
  });

  test('a named pipe for a format file', () => {
    const folder = folderWith();
    succeed('mkfifo', [path.join(folder, 'format')]);
    expect(errorOf(folder, 'a')).toMatch(/not a regular file/);
  });
});

test('fields 30 deep are read', () => {
  expect(numbers(opened(folderWith({ format: chain(30), f0: '\x01' })), 'f29')).toEqual([30]);
});

describe('2,000 fields under 1,024 descriptors', () => {
  const append = (openLimit) => {
    const folder = folderWith({ format: lines(2000, (at) => `f${at} RAW UINT16 1`) });
    const outcome = script(
      `
      const dirfile = Dirfile.open(args[0], { write: true, openLimit: ${openLimit} });
      try {
        for (const round of [0, 1]) for (let at = 0; at < 2000; at++) dirfile.append('f' + at, [at + round]);
      } catch (error) {
        console.log(JSON.stringify(error.message));
      }
      dirfile.close();`,
      [folder],
      { under: ['sh', '-c', 'ulimit -n 1024 && exec "$@"', 'sh'] },
    );
    return { outcome, folder };
  };

  test.each([0, 900])('are appended to with an openLimit of %d', (openLimit) => {
    const { outcome, folder } = append(openLimit);
    expect(outcome).toBeNull();
    for (let at = 0; at < 2000; at++)
      expect(fs.readFileSync(path.join(folder, `f${at}`))).toEqual(Buffer.from(Uint16Array.of(at, at + 1).buffer));
  });
});

test('500 dirfiles are open at once, and closing them leaks no descriptor', () => {
  const folder = folderWith({ format: 'a RAW UINT8 1\n', a: '\x07' });
  const before = openDescriptors();
  const all = Array.from({ length: 500 }, () => Dirfile.open(folder));
  expect(new Set(all.map((dirfile) => dirfile.read('a')[0]))).toEqual(new Set([7]));
  for (const dirfile of all) dirfile.close();
  expect(openDescriptors()).toBe(before);
});

test.each([
  [
    'quietly, if it is a writable Dirfile',
    "const dirfile = Dirfile.open(args[0], { write: true }); dirfile.read('a'); dirfile.add('k CONST UINT8 1')",
    [],
  ],
  ['or a read-only one', "Dirfile.open(args[0]).read('a')", []],
  [
    'with a warning, if it is a C handle with changes',
    `const D = gd.gd_open(args[0], gd.GD_RDWR);
    gd.gd_getdata(D, 'a', 0, 0, 1, 0, gd.GD_UINT8, new Uint8Array(64));
    gd.gd_add_spec(D, 'k CONST UINT8 1', 0)`,
    ['GETDATA_NOT_CLOSED'],
  ],
])('a dirfile that is collected gives up its descriptors, %s', (_, change, warnings) => {
  const outcome = script(
    `
    const warnings = [], count = () => fs.readdirSync('/proc/self/fd').length;
    process.on('warning', ({ code }) => warnings.push(code));
    const before = count();
    (() => { ${change} })();
    const held = count() - before;
    for (let round = 0; round < 10; round++) gc(), await new Promise((resolve) => setTimeout(resolve, 10));
    const left = count() - before;
    console.log(JSON.stringify({ held, left, warnings }));`,
    [folderWith({ format: 'a RAW UINT8 1\n', a: 'x' })],
    { flags: ['--expose-gc', '--no-warnings'] },
  );
  expect(outcome).toEqual({ held: 2, left: 0, warnings });
});

test('a closed dirfile lets go of its parser callback before the script yields', () => {
  const stillHeld = script(
    `for (let round = 0; round < 20; round++) gd.gd_close(gd.gd_cbopen(args[0], 0, () => 0, Array(1e6).fill(0.5)));
    gc();
    console.log(Math.floor(process.memoryUsage().heapUsed / 8e6));`,
    [folderWith({ format: '' })],
    { flags: ['--expose-gc'] },
  );
  expect(stillHeld).toBeLessThan(10);
});
