import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { numbers, opened } from '../support/dirfiles.mjs';
import { folderWith, namesIn, textOf } from '../support/files.mjs';
import { lines } from '../support/lines.mjs';
import { CLI, FULL_SWEEPS, hasRealDirfiles, REAL_DIRFILES } from '../support/paths.mjs';
import { started } from '../support/processes.mjs';
import { WAIT_LIMIT } from '../support/waiting.mjs';
import { attempt, inShell, printed } from './command.mjs';

const FORMAT = 'count RAW UINT8 2\nvolts LINCOM count 2 0\nvolts/units STRING V\nbroken BIT absent 1\n';
const small = () => folderWith({ format: FORMAT, count: Uint8Array.of(1, 2, 3, 4, 5, 6, 7) });

test.each(['info', 'export', 'tail', 'copy', 'plot', 'view'])('%s has help, and wants arguments', (command) => {
  expect(printed(command, '--help')).toMatch(new RegExp(`^Usage: getdata-wasm ${command} `));
  expect(attempt(command)).toMatchObject({ status: 2, stderr: expect.stringContaining(`${command} --help`) });
});

test.each(['export', 'tail', 'plot'])('%s offers the nearest names', (command) => {
  expect(attempt(command, small(), 'Volt')).toMatchObject({
    status: 1,
    stderr: 'getdata-wasm: there is no field Volt. Did you mean volts?\n',
  });
});

test.each([['info'], ['export', 'a'], ['tail', 'a', '-n', '900000', '-f'], ['plot', ...Array(60).fill('a')]])(
  '%s ends quietly in head',
  (command, ...rest) => {
    const format = `a RAW UINT8 1\n${lines(5000, (at) => `k${at} CONST UINT8 1`)}`;
    const folder = folderWith({
      format,
      a: Uint8Array.from({ length: command === 'plot' ? 500 : 1e6 }, (_, at) => at),
    });
    const { status, stdout, stderr } = inShell('COLUMNS=300 "$@" | head -n 1', command, folder, ...rest);
    expect([status, stderr, stdout.split('\n').length]).toEqual([0, '', 2]);
  },
);

describe('info', () => {
  test('gives each field, or its problem', () => {
    const text = printed('info', small());
    expect(text).toMatch(new RegExp(`frames: 3\nfragments: 1\nencodings: none\nsize: ${FORMAT.length + 7} bytes\n`));
    expect(text).toMatch(/broken +BIT +\? .*absent\n[^]* volts +LINCOM +float64, 2 a frame, to sample 7 \[V\]\n/);
  });

  test('as JSON, for the names that match', () => {
    expect(JSON.parse(printed('info', small(), 'v*s', '--json'))).toMatchObject({
      frames: 3,
      encodings: ['none'],
      fields: [{ name: 'volts', type: 'LINCOM', dataType: 'float64', samplesPerFrame: 2, length: 7, units: 'V' }],
    });
  });
});

describe('tail', () => {
  test('prints the last whole frames', () => {
    expect(printed('tail', small(), 'count', '-n', '2')).toBe('count\n3\n4\n5\n6\n');
  });

  test('follows, and prints each frame once', async () => {
    const folder = small();
    const child = started(process.execPath, [CLI, 'tail', folder, 'count', 'volts', '-n', '1', '-f']);
    await vi.waitUntil(() => child.output().endsWith('6,12.0\n'), { timeout: WAIT_LIMIT });
    fs.appendFileSync(path.join(folder, 'count'), Uint8Array.of(8, 9));
    await vi.waitUntil(() => child.output().endsWith('8,16.0\n'), { timeout: WAIT_LIMIT });
    expect(await child.kill('SIGINT')).toBe('count,volts\n5,10.0\n6,12.0\n7,14.0\n8,16.0\n');
  });
});

test('copy writes the chosen fields and frames, once', () => {
  const target = path.join(folderWith(), 'copy');
  const words = ['copy', small(), target, 'volts', '--encoding', 'flac', '--frames', '2'];
  expect(printed(...words)).toBe('');
  expect([namesIn(target), numbers(opened(target), 'volts')]).toEqual([
    ['count.flac', 'format'],
    [2, 4, 6, 8],
  ]);
  expect(attempt(...words)).toMatchObject({ status: 1, stderr: expect.stringContaining('never overwrites') });
});

describe('plot', () => {
  function withGlitch() {
    const a = new Float32Array(1_000_000);
    a[500_001] = 100;
    const format = 'a RAW FLOAT32 10\na/units STRING K\nflat LINCOM a 0 7\nnone RAW FLOAT32 1\nt LINCOM INDEX 2 0\n';
    return folderWith({ format, a, none: new Float32Array(9).fill(NaN) });
  }

  test('shows a glitch of one sample in the terminal', () => {
    const [heading, top] = printed('plot', withGlitch(), 'a').split('\n');
    expect([heading.trim(), top]).toEqual(['a [K]', expect.stringMatching(/^ +100 ┤ {31,33}[⠁-⣿]$/)]);
  });

  test('and in an SVG, beside a flat field and one with no numbers', () => {
    const file = path.join(folderWith(), 'a.svg');
    printed('plot', withGlitch(), 'a', 'flat', 'none', '-x', 't', '-o', file);
    const svg = textOf(file);
    const heights = [...svg.matchAll(/<path d="([^"]*)" fill="none"/g)].map(([, line]) =>
      [...line.matchAll(/[ML]\d+ ([\d.]+)/g)].map(([, y]) => Number(y)),
    );
    expect(heights[0].filter((y) => y < 150)).toEqual([0]);
    expect([heights.length, new Set(heights[1]).size]).toEqual([2, 1]);
    expect(svg).toMatch(/>a \[K\]<[^]*>no finite values<[^]*>150000<[^]*>t</);
    expect(svg).not.toMatch(/NaN|Infinity/);
  });
});

test("a dirfile's own text stays text", () => {
  const name = '=cmd(1),"x"';
  const folder = folderWith({
    format: `a RAW UINT8 1\n=cmd(1),\\"x\\" PHASE a 0\na/units STRING "<script>\\e[2J\\x9b&"\nnote STRING \\e]0;x\\a\n`,
    a: 'xy',
  });
  expect(printed('export', folder, name)).toBe(`"'=cmd(1),""x"""\n120\n121\n`);
  for (const words of [
    ['info', folder],
    ['info', folder, '--json'],
    ['plot', folder, 'a'],
  ]) {
    const text = printed(...words);
    expect(text).toContain('<script>\\u001b[2J');
    expect(text.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
  }
  const file = path.join(folderWith(), 'a.svg');
  printed('plot', folder, 'a', '-o', file);
  expect(textOf(file)).toMatch(/>a \[&#60;script&#62;\\u001b\[2J[^<&]*&#38;\]</);
});

test('long work shows its progress on a terminal, and clears it', () => {
  const folder = folderWith({ format: 'a RAW UINT8 1\n', a: new Uint8Array(3e7) });
  const onTerminal = 'script -qec "$(printf "%q " "$@")" /dev/null';
  expect(inShell(onTerminal, 'plot', folder, 'a').stdout).toMatch(/Reading \d+ %\r.\[K +a\r\n/);
});

describe.skipIf(!hasRealDirfiles)('on real dirfiles', () => {
  const real = (name) => path.join(REAL_DIRFILES, name);

  test.skipIf(!FULL_SWEEPS).each(['blast-2012', 'roach-sweep'])(
    'info and copy take %s, which has no samples',
    (name) => {
      const target = path.join(folderWith(), 'copy');
      printed('copy', real(name), target);
      const [source, copy] = [real(name), target].map((folder) => JSON.parse(printed('info', folder, '--json')).fields);
      const kinds = (fields) => fields.map((field) => [field.name, field.type, field.units, field.values]);
      expect(source.length).toBeGreaterThan(50);
      expect(kinds(copy)).toEqual(kinds(source));
    },
  );

  test('export, tail and plot take blast-stage', () => {
    const bytes = fs.readFileSync(path.join(real('blast-stage'), 'x_stage'));
    const rows = Array.from({ length: bytes.length / 2 }, (_, at) => `${bytes.readUInt16BE(2 * at)}\n`);
    expect(printed('export', real('blast-stage'), 'x_stage')).toBe(`x_stage\n${rows.join('')}`);
    expect(printed('tail', real('blast-stage'), 'x_stage')).toBe(`x_stage\n${rows.slice(-50).join('')}`);
    expect(printed('plot', real('blast-stage'), 'x_stage', '-x', 'y_stage')).toMatch(/x_stage\n[^]*⣿[^]*y_stage\n$/);
  });
});

test('words after -- are names, whatever they look like', () => {
  const folder = folderWith({ format: '--x RAW UINT8 1\n-1 RAW UINT8 1\n', '--x': 'a', '-1': 'b' });
  for (const command of ['export', 'tail']) expect(printed(command, folder, '--', '--x', '-1')).toMatch(/\n97,98\n$/);
  printed('copy', '--frames', '1', '--', folder, path.join(folder, 'copy'), '--x', '-1');
  expect(namesIn(path.join(folder, 'copy'))).toEqual(['--x', '-1', 'format']);
});
