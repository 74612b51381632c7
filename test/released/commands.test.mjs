// Every command and flag of the released command line, each used so that its effect shows.
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { numbers, opened } from '../support/dirfiles.mjs';
import { folderWith, textOf } from '../support/files.mjs';
import { CLI } from '../support/paths.mjs';
import { run, started, succeed } from '../support/processes.mjs';
import { WAIT_LIMIT } from '../support/waiting.mjs';

const CASES = `
== reads a constant
tags: scalars
write("d/format", "k CONST UINT8 7\\n")
gd_open("$DIR/d", GD_RDONLY)
gd_get_constant("k", GD_UINT8)
  => UINT8[7]

== expects the wrong count
tags: wrong
write("d/format", "")
gd_open("$DIR/d", GD_RDONLY)
gd_nfragments()
  => 2

== expects the wrong words
tags: words
write("d/format", "")
gd_open("$DIR/d", GD_RDONLY)
gd_spf("absent")
  !! GD_E_BAD_CODE, "other words"

== records a defect
tags: defect
write("d/format", "")
gd_open("$DIR/d", GD_RDONLY)

== records undefined behaviour
tags: undefined
write("d/format", "")
gd_open("$DIR/d", GD_RDONLY)
`;

/** The dirfile `d` has six frames. In frame n, `t` is 10 + n, and `a` is 4n and 4n + 2. */
const workFolder = () =>
  folderWith({
    'd/format': 't RAW UINT8 1\na RAW INT16 2\na/units STRING V\n',
    'd/t': Uint8Array.of(10, 11, 12, 13, 14, 15),
    'd/a': Int16Array.from({ length: 12 }, (_, at) => 2 * at),
    'own/small.cases': CASES,
    known: 'expects the wrong count\n',
  });

const wordsOf = (line) => [CLI, ...line.split(' ')];
const attempt = (line, cwd = workFolder(), more = []) => run(process.execPath, [...wordsOf(line), ...more], { cwd });
const printed = (line, cwd = workFolder()) => succeed(process.execPath, wordsOf(line), { cwd });
const lines = (text) => text.trimEnd().split('\n');

const COMMANDS = ['info', 'export', 'tail', 'copy', 'plot', 'conform', 'compare', 'adapter', 'constants'];

test.each(['--help', '-h'])('%s describes the program, or one command', (flag) => {
  const help = printed(flag);
  for (const command of [...COMMANDS, 'checkdirfile', 'dirfile2ascii']) expect(help).toContain(`\n  ${command} `);
  for (const command of COMMANDS) expect(printed(`${command} ${flag}`)).toContain(`Usage: getdata-wasm ${command}`);
});

test.each(['--version', '-v'])('%s gives both versions', (flag) => {
  expect(printed(flag)).toMatch(/^getdata-wasm \d+\.\d+\.\d+.* \(GetData \d+\.\d+\.\d+\)\n$/);
});

test('info takes a pattern and --json', () => {
  expect(printed('info d')).toMatch(/^frames: 6$[^]*^ +a +RAW +int16/m);
  expect(JSON.parse(printed('info d a* --json'))).toMatchObject({
    frames: 6,
    fields: [{ name: 'a', type: 'RAW', dataType: 'int16', samplesPerFrame: 2, length: 12, units: 'V' }],
  });
});

/** The flags that choose frames, each with the samples of `a` that it leaves. */
const SPANS = [
  ['--first-frame 4', [16, 18, 20, 22]],
  ['--frames 2', [0, 2, 4, 6]],
  ['--time t --from 14', [16, 18, 20, 22]],
  ['--time t --to 12', [0, 2, 4, 6]],
  ['--threads 1 --first-frame 1 --frames 1', [4, 6]],
];

/** The flags that choose rows, each with the column that it makes of the first two frames of `a`. */
const ROWS = [
  ['--rows-per-frame fastest', [0, 2, 4, 6]],
  ['--rows-per-frame slowest', [0, 2, 4, 6]],
  ['--rows-per-frame 1', [0, 4]],
  ['--frames-per-row 2', [0]],
  ['--rows-per-frame 4 --resample hold', [0, 0, 2, 2, 4, 4, 6, 6]],
  ['--rows-per-frame 4 --resample linear', [0, 1, 2, 3, 4, 5, 6, 7]],
  ['--rows-per-frame 1 --resample mean', [1, 5]],
  ['--rows-per-frame 1 --resample min', [0, 4]],
  ['--rows-per-frame 1 --resample max', [2, 6]],
].map(([flags, column]) => [`--frames 2 ${flags}`, column]);

describe.each(['export', 'tail'])('%s', (command) => {
  test.each([...SPANS, ...ROWS])('%s', (flags, column) => {
    const [header, ...rows] = lines(printed(`${command} d a ${flags}`));
    expect([header, rows.map(Number)]).toEqual(['a', column]);
  });

  test('takes the rate of the fastest or of the slowest field', () => {
    expect(printed(`${command} d t a --frames 1 --rows-per-frame fastest`)).toBe('t,a\n10,0\n10,2\n');
    expect(printed(`${command} d t a --frames 1 --rows-per-frame slowest`)).toBe('t,a\n10,0\n');
  });
});

test.each(['export d a', 'tail d a', 'plot d a', 'copy d new'])('%s checks --threads', (line) => {
  expect(attempt(`${line} --threads 0`)).toMatchObject({ status: 2, stderr: expect.stringMatching(/--threads takes/) });
});

test.each(['-o', '--output'])('export %s writes CSV or Parquet', (flag) => {
  const cwd = workFolder();
  expect(printed(`export d t ${flag} t.csv`, cwd) + printed(`export d t ${flag} t.parquet`, cwd)).toBe('');
  expect(textOf(cwd, 't.csv')).toBe('t\n10\n11\n12\n13\n14\n15\n');
  expect(textOf(cwd, 't.parquet')).toMatch(/^PAR1[^]+PAR1$/);
  expect(printed(`export d t ${flag} -`)).toBe(textOf(cwd, 't.csv'));
});

test.each([
  ['-n', '-f'],
  ['--last', '--follow'],
])('tail takes %s and %s', async (last, follow) => {
  const cwd = workFolder();
  expect(printed(`tail d t ${last} 2`, cwd)).toBe('t\n14\n15\n');
  const { output } = started(process.execPath, [CLI, 'tail', path.join(cwd, 'd'), 't', last, '1', follow]);
  await vi.waitFor(() => expect(output()).toBe('t\n15\n'), WAIT_LIMIT);
  fs.appendFileSync(path.join(cwd, 'd/t'), Uint8Array.of(16));
  await vi.waitFor(() => expect(output()).toBe('t\n15\n16\n'), WAIT_LIMIT);
});

describe('copy', () => {
  function copied(words) {
    const cwd = workFolder();
    printed(`copy d new ${words}`, cwd);
    return opened(path.join(cwd, 'new'));
  }

  test.each(SPANS)('%s', (flags, samples) => {
    const copy = copied(flags);
    expect(numbers(copy, 'a', { firstSample: copy.info('a').firstSample })).toEqual(samples);
  });

  test.each(['none', 'text', 'sie', 'gzip', 'bzip2', 'lzma', 'flac'])('one field, with --encoding %s', (encoding) => {
    const copy = copied(`t --encoding ${encoding}`);
    expect([copy.fragments()[0].encoding, copy.has('a')]).toEqual([encoding, false]);
    expect(numbers(copy, 't')).toEqual([10, 11, 12, 13, 14, 15]);
  });
});

describe('plot', () => {
  test.each([
    ['--first-frame 4', ''],
    ['--frames 2', ''],
    ['--rows-per-frame 1', ''],
    ['--frames-per-row 2', ''],
    ['--frames-per-row 2 --resample max', '--frames-per-row 2'],
  ])('%s changes the picture', (flags, without) => {
    expect(printed(`plot d a ${flags}`)).not.toBe(printed(`plot d a ${without}`.trim()));
  });

  test('--time, --from and --to draw the frames that they stand for', () => {
    const picture = printed('plot d a --time t --from 11 --to 14 --threads 1');
    expect(picture).toMatch(/a \[V\][^]*[\u2801-\u28ff][^]*frame\n$/);
    expect(picture).toBe(printed('plot d a --first-frame 1 --frames 3'));
  });

  test.each([
    ['-x', '-o'],
    ['--across', '--output'],
  ])('takes %s and %s', (across, output) => {
    const cwd = workFolder();
    expect(lines(printed(`plot d a ${across} t`, cwd)).at(-1)).toMatch(/^ +t$/);
    expect(printed(`plot d a ${output} a.svg`, cwd)).toBe('');
    expect(textOf(cwd, 'a.svg')).toMatch(/<svg[^]*a \[V\][^]*<\/svg>/);
  });
});

const REFERENCE = ['--timeout', String(WAIT_LIMIT / 1000), '--', process.execPath, CLI, 'adapter'];
const SILENT = ['--', process.execPath, '-e', 'process.stdin.resume()'];

describe('conform', () => {
  const conform = (flags, cwd) => attempt(`conform --cases own ${flags}`.trim(), cwd, REFERENCE);

  test.each([
    ['', 1, '2 passed, 1 failed, 2 skipped'],
    ['--all', 1, '4 passed, 1 failed, 0 skipped'],
    ['--strict', 1, '1 passed, 2 failed, 2 skipped'],
    ['--name constant --name words', 0, '2 passed, 0 failed, 0 skipped'],
    ['--tag scalars --tag defect --tag undefined', 0, '3 passed, 0 failed, 0 skipped'],
    ['--skip-tag wrong --skip-tag words', 0, '1 passed, 0 failed, 2 skipped'],
    ['--known-failures known', 0, '2 passed, 0 failed, 3 skipped'],
    ['--format text', 1, '2 passed, 1 failed, 2 skipped'],
  ])('--cases own %s', (flags, status, summary) => {
    const result = conform(flags);
    expect([result.status, lines(result.stdout).at(-1)], result.stderr).toEqual([status, summary]);
  });

  test.each([
    ['markdown', /^\| All \| 1 of 2 \| 1 of 1 \|/m],
    ['json', /^\{[^]*"passed": 2,\s+"failed": 1,\s+"skipped": 2,/],
    ['junit', /<testsuite .* tests="5" failures="1" skipped="2">/],
  ])('--format %s', (format, report) => {
    expect(conform(`--format ${format}`).stdout).toMatch(report);
  });

  test('--output and --write-known-failures write their files', () => {
    const cwd = workFolder();
    const { stdout } = conform('--format json --output report --write-known-failures failures', cwd);
    expect(lines(stdout).at(-1)).toBe('2 passed, 1 failed, 2 skipped');
    expect(JSON.parse(textOf(cwd, 'report'))).toMatchObject({ passed: 2, failed: 1, ok: false });
    expect(textOf(cwd, 'failures')).toBe('expects the wrong count\n');
  });

  test('--list and --print need no adapter', () => {
    expect(printed('conform --cases own --tag scalars --list')).toBe('reads a constant\tsmall scalars\n');
    expect(printed('conform --cases own --tag scalars --print')).toMatch(/^== reads a constant\n[^]*=> UINT8\[7\]\n$/);
  });

  test("runs the package's own cases by default", () => {
    expect(attempt('conform --tag desync', workFolder(), REFERENCE)).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^\d\d+ passed, 0 failed/m),
    });
  });
});

test('compare reads a dirfile through an adapter', () => {
  expect(attempt('compare d', workFolder(), REFERENCE)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^[1-9] passed, 0 failed/m),
  });
});

test.each(['conform --cases own', 'compare d'])('%s gives up after --timeout', (line) => {
  expect(attempt(`${line} --timeout 0.25`, workFolder(), SILENT)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no answer within 0.25 s'),
  });
});

test('adapter greets in version 1 of the protocol', () => {
  const input = '{"call":"hello","args":[1]}\n';
  expect(JSON.parse(succeed(process.execPath, [CLI, 'adapter'], { input }))).toMatchObject({ protocol: 1 });
});

test('constants prints lines, or --json', () => {
  expect(lines(printed('constants'))).toContain('GD_E_BAD_CODE -3');
  expect(JSON.parse(printed('constants --json'))).toMatchObject({ GD_E_BAD_CODE: -3, GD_FLOAT64: 0x88 });
});

// These two are GetData's own programs. test/conformance/cli.test.mjs compares them with their native builds.
test.each([
  ['checkdirfile d', /No problems found[^]*Found 6 frames/],
  ['checkdirfile --help', /checkdirfile DIRFILE/],
  ['checkdirfile --version', /GetData \d/],
  ['dirfile2ascii --help', /--first-frame/],
  ['dirfile2ascii --version', /GetData \d/],
  ['dirfile2ascii -q -f 4 -n 1 -d , -p 03 d -i a -i a', /^016,016\n018,018\n$/],
  // GetData misspells "delimiter" in its table of options.
  [
    'dirfile2ascii --quiet --first-frame=4 --num-frames=1 --delimieter=, --precision=03 d -i a -i a',
    /^016,016\n018,018\n$/,
  ],
  ['dirfile2ascii -s 3 d -i a', /^0\n12\n$/],
  ['dirfile2ascii --skip=3 d -i a', /^0\n12\n$/],
  ['dirfile2ascii -f 5 -n 2 -z ? d -i t', /^15\n\?\n$/],
  ['dirfile2ascii -f 5 -n 2 --fill=? d -i t', /^15\n\?\n$/],
  ['dirfile2ascii -n 1 d -o t -u t -x t -X t -g t -G t -F t t', /^12 10 a A 10 10 10.000000 10.000000\n$/],
  ['dirfile2ascii -n 1 d -a t -A t -e t -E t', /^0x1.4p\+3 0X1.4P\+3 1.000000e\+01 1.000000E\+01\n$/],
])('%s', (line, output) => {
  expect(attempt(line).stdout).toMatch(output);
});

test.each(['-v', '--verbose'])('dirfile2ascii %s reports on standard error', (flag) => {
  expect(attempt(`dirfile2ascii ${flag} d t`)).toMatchObject({ status: 0, stderr: expect.stringMatching(/frames: 6/) });
});
