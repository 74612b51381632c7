import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { folderWith, snapshot, textOf } from '../support/files.mjs';
import { CLI, NATIVE, ORACLE, ORACLE_ENV, ROOT } from '../support/paths.mjs';
import { run, succeed } from '../support/processes.mjs';
import { WAIT_LIMIT } from '../support/waiting.mjs';

const cli = (...words) => run(CLI, words, { env: ORACLE_ENV });
const lastLine = ({ stdout }) => stdout.trimEnd().split('\n').at(-1);
const PATIENT = ['--timeout', String(WAIT_LIMIT / 1000)];
const REFERENCE = [...PATIENT, '--', CLI, 'adapter'];
const flawed = (flaw, timeout = PATIENT) => [
  ...timeout,
  '--',
  process.execPath,
  path.join(ROOT, 'test/conformance/flawed-adapter.mjs'),
  flaw,
];
const STRUCK = 'POLYNOM of second order';
const LISTED = ['--cases', path.join(ROOT, 'cases')];
const TWO = [...LISTED, '--name', STRUCK, '--name', 'CONST converts to the type asked for'];

test('--help and --version succeed; a wrong command line gives 2', () => {
  expect(cli('--version').stdout).toMatch(/^getdata-wasm \d+\.\d+\.\d+ \(GetData 0\.11\.0\)\n$/);
  for (const words of [[], ['conform'], ['compare'], ['adapter'], ['constants']])
    expect(cli(...words, '--help')).toMatchObject({ status: 0, stdout: expect.stringMatching(/^Usage/) });
  for (const words of [
    [],
    ['nonsense'],
    ['conform'],
    ['conform', '--nonsense'],
    ['conform', '--format', 'yaml', ...REFERENCE],
    ['compare', ...REFERENCE],
  ]) {
    expect(cli(...words)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining('--help') });
  }
});

test('constants prints the values of getdata.h', () => {
  expect(cli('constants').stdout).toMatch(/^GD_E_BAD_CODE -3$/m);
  expect(JSON.parse(cli('constants', '--json').stdout)).toMatchObject({ GD_FLOAT64: 0x88, GD_RAW_ENTRY: 1 });
});

describe('conform', () => {
  test('passes the reference adapter on every listed case', () => {
    const result = cli('conform', ...LISTED, '--all', '--strict', ...REFERENCE);
    expect([result.status, lastLine(result)]).toEqual([
      0,
      expect.stringMatching(/^\d{3} passed, 0 failed, 0 skipped$/),
    ]);
  });

  test('shows the call, both values, the first differing sample, and a command that reruns the case', () => {
    const result = cli('conform', ...TWO, ...flawed('sample'));
    expect([result.status, lastLine(result)]).toEqual([1, '1 passed, 1 failed, 0 skipped']);
    expect(result.stdout).toMatch(
      /call: +gd_getdata\("x".*\n +expected: FLOAT64\[1, 6, 17\]\n +actual: .*\n +first at: sample 2/,
    );
    const rerun = /rerun: +npx getdata-wasm (.*)/.exec(result.stdout)[1];
    expect(lastLine(run('sh', ['-c', `"$0" ${rerun}`, CLI]))).toBe('0 passed, 1 failed, 0 skipped');
  });

  test.each([
    ['crash', /exited with status 1[^]*crashed on purpose/],
    ['hang', /no answer within 15 s/, ['--timeout', '15']],
    ['rubbish', /not JSON: some rubbish/],
  ])('fails one case for a %s, and restarts the adapter', (flaw, reason, timeout = PATIENT) => {
    const result = cli('conform', ...TWO, ...flawed(flaw, timeout));
    expect([result.status, lastLine(result), result.stdout]).toEqual([
      1,
      '1 passed, 1 failed, 0 skipped',
      expect.stringMatching(reason),
    ]);
  });

  test.each([
    [['cat'], /"hello" must hold/],
    [['false'], /exited with status 1/],
    [['no-such-program'], /could not start/],
  ])('ends at once when %j fails the handshake', (command, reason) => {
    expect(cli('conform', ...PATIENT, '--', ...command)).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(reason),
    });
  });

  test('fails when no case ran', () => {
    expect(cli('conform', '--name', 'no such case', ...REFERENCE)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('No case ran'),
    });
  });

  test('writes a list of known failures, which then excuses a failure and fails a pass', () => {
    const list = path.join(folderWith(), 'known');
    cli('conform', ...TWO, '--write-known-failures', list, ...flawed('sample'));
    expect(textOf(list)).toBe(`${STRUCK}\n`);
    expect(cli('conform', ...TWO, '--known-failures', list, ...flawed('sample')).status).toBe(0);
    expect(cli('conform', ...TWO, '--known-failures', list, ...REFERENCE)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('on the list of known failures'),
    });
  });

  test('reports as JSON and as JUnit', () => {
    expect(JSON.parse(cli('conform', ...TWO, '--format', 'json', ...flawed('sample')).stdout)).toMatchObject({
      passed: 1,
      failed: 1,
      results: [{ name: STRUCK, status: 'failed' }, {}],
    });
    const input = cli('conform', ...TWO, '--format', 'junit', ...flawed('sample')).stdout;
    const parse =
      'import sys, xml.etree.ElementTree as E; s = E.parse(sys.stdin).getroot(); print(s.get("tests"), s.find("*[failure]").get("name"))';
    expect(succeed('python3', ['-c', parse], { input })).toBe(`2 ${STRUCK}\n`);
  });

  test('prints a generated case, which then runs alone, and scores it in Markdown', () => {
    const folder = folderWith({ 'one.cases': cli('conform', '--print', '--name', 'BIT of 2 from bit 33').stdout });
    expect(textOf(folder, 'one.cases')).toMatch(
      /^== BIT of 2 from bit 33\n[^]*\| x BIT a 33 2\n[^]*=> UINT64\[0, 3, 3, 0\]\n {2}@@ standard BIT RAW\n$/,
    );
    expect(cli('conform', '--cases', folder, '--format', 'markdown', ...REFERENCE)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('| BIT fields | 1 of 1 |'),
    });
  });

  test('ends a hung adapter on Ctrl-C, and clears up', async () => {
    const [folder, TMPDIR] = [folderWith(), folderWith()];
    const script = `read hello; echo '{"protocol":1}'; read request; echo $$ > new; mv new pid; exec sleep 600`;
    const runner = spawn(CLI, ['conform', ...TWO, ...PATIENT, '--', 'sh', '-c', script], {
      cwd: folder,
      env: { ...process.env, TMPDIR },
    });
    await vi.waitFor(() => textOf(folder, 'pid'), WAIT_LIMIT);
    runner.kill('SIGINT');
    expect(await once(runner, 'exit')).toEqual([null, 'SIGINT']);
    const state = () => run('cat', [`/proc/${textOf(folder, 'pid').trim()}/status`]).stdout;
    await vi.waitFor(() => expect(state()).not.toMatch(/State:\s+[RS]/), WAIT_LIMIT);
    expect(fs.readdirSync(TMPDIR)).toEqual([]);
  });

  test('shows progress on a terminal', () => {
    const onTerminal = run('python3', [
      '-c',
      'import pty, sys; pty.spawn(sys.argv[1:])',
      CLI,
      'conform',
      ...TWO,
      ...REFERENCE,
    ]);
    expect(onTerminal.stdout).toMatch(/1\/2/);
    expect(cli('conform', ...TWO, ...REFERENCE).stderr).toBe('');
  });
});

const sample = () =>
  folderWith({
    format:
      'a RAW INT16 2\nx LINCOM a 0.1 -3\nz RAW COMPLEX64 1\nk CONST UINT8 1\na/units STRING V\nlost BIT absent 1\n',
    a: Int16Array.from({ length: 200_000 }, (_, at) => at * 7),
    z: Float32Array.of(1, -2, NaN, 1e-9),
  });

describe('compare', () => {
  test('passes the oracle, and writes nothing', () => {
    const folder = sample();
    const before = snapshot(folder);
    const result = cli('compare', folder, ...PATIENT, '--', ...ORACLE);
    expect([result.status, lastLine(result)]).toEqual([0, expect.stringMatching(/^[56] passed, 0 failed, 1 skipped$/)]);
    expect(snapshot(folder)).toEqual(before);
  });

  test('names the first difference in a field', () => {
    expect(cli('compare', sample(), ...flawed('sample'))).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/x.*sample 65537/s),
    });
  });

  test('says why a dirfile cannot be opened', () => {
    expect(cli('compare', path.join(folderWith(), 'absent'), ...REFERENCE)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('No such file'),
    });
  });
});

describe("GetData's tools", () => {
  test.each([
    'checkdirfile .',
    'checkdirfile broken',
    'checkdirfile absent',
    'checkdirfile',
    'checkdirfile --help',
    'dirfile2ascii -n 5 . a x',
    'dirfile2ascii -f 3-9 -s 2 -b -d , -p .10 . -x a -e x',
    'dirfile2ascii -n 3 -z ? . x z',
    'dirfile2ascii . --num-frames=2 --octal a -a x',
    'dirfile2ascii -f -1 -n 2 -v . -u a -g x',
    'dirfile2ascii . absent',
    'dirfile2ascii --nonsense',
    'dirfile2ascii --help',
    'dirfile2ascii --version',
    'dirfile2ascii',
  ])('%s gives the output and status of native', (line) => {
    const cwd = sample();
    fs.mkdirSync(path.join(cwd, 'broken'));
    fs.writeFileSync(path.join(cwd, 'broken/format'), 'a RAW UINT8 0\nb NONSENSE 1\n');
    const [tool, ...words] = line.split(' ');
    const outcome = ({ status, stdout, stderr }) => ({ status, stdout, stderr });
    expect(outcome(run(CLI, [tool, ...words], { cwd }))).toEqual(
      outcome(run(path.join(NATIVE, tool), words, { cwd, argv0: tool })),
    );
  });

  test('end quietly in a pipe to head', () => {
    expect(run('sh', ['-c', '"$0" dirfile2ascii . -i a | head -2', CLI], { cwd: sample() })).toMatchObject({
      stdout: '0\n7\n',
      stderr: '',
    });
  });
});
