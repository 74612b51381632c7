// What the kit does to make a failure easy to act on.
import path from 'node:path';
import * as gd from 'getdata-wasm/c';
import {
  DirfileAdapter,
  junitReport,
  loadCases,
  parseCases,
  runConformance,
  textReport,
} from 'getdata-wasm/conformance';
import { describe, expect, test } from 'vitest';
import { select } from '../../src/conformance/tags.ts';
import { folderWith, namesIn, textOf } from '../support/files.mjs';
import { CLI, ROOT } from '../support/paths.mjs';
import { run } from '../support/processes.mjs';
import { WAIT_LIMIT } from '../support/waiting.mjs';
import { neverShifting, wrapped } from './flaws.mjs';
import { TOPICS } from './rules/topics.mjs';

const cases = loadCases(path.join(ROOT, 'cases'));
const fields = cases.filter(({ tags }) => tags.includes('fields'));
const refusingLincom = wrapped((request, pass) => {
  const isLincom = request.call === 'gd_open' && textOf(request.args[0], 'format').includes('LINCOM');
  return isLincom ? { result: 0, error: gd.GD_E_FORMAT } : pass();
});

test("an error is given by its number where its code need not be GetData's", async () => {
  const text = textReport(await runConformance({ adapter: refusingLincom, cases: fields, level: 'standard' }));
  expect(text).toMatch(/=== gd_open: expected success, got error -1 [^]*actual: +0 with error -1/);
  expect(text).not.toContain('GD_E_FORMAT');
});

test('failures with one cause form one group, and show their format', async () => {
  const report = await runConformance({ adapter: refusingLincom, cases: fields });
  const text = textReport(report);
  expect(report.failed).toBeGreaterThan(4);
  expect(text.match(/^===.*/gm)).toEqual([`=== gd_open: expected success, got GD_E_FORMAT (${report.failed} failed)`]);
  expect(text).toMatch(/files: +d\/format\n +\| a RAW .*\n +\| x LINCOM/);
});

test('bail stops at the first failure, and says so', async () => {
  const report = await runConformance({ adapter: refusingLincom, cases: fields, bail: true });
  expect([report.failed, report.results.at(-1).status, report.results.length + report.notRun]).toEqual([
    1,
    'failed',
    fields.length,
  ]);
  expect(textReport(report)).toContain(`Cases not started: ${report.notRun}\n`);
});

test('jobs run at once, and give the same results in the same order', async () => {
  let [busy, most] = [0, 0];
  const adapter = wrapped(async (_, pass) => {
    most = Math.max(most, ++busy);
    await new Promise(setImmediate);
    busy--;
    return pass();
  }, DirfileAdapter);
  const outcomes = async (jobs) =>
    (await runConformance({ adapter, cases: fields.slice(0, 12), level: 'standard', jobs })).results.map(
      ({ name, status }) => [name, status],
    );
  expect(await outcomes(1)).toEqual(await outcomes(3));
  expect(most).toBe(3);
});

test('keep leaves the files of each failed case, replaces nothing, and mends paths into them', async () => {
  const keep = folderWith();
  const steps =
    'write("d/format", "/INCLUDE $DIR/d/part\\n")\nwrite("d/part", "")\ngd_open("$DIR/d", 0)\ngd_nfragments()';
  const own = parseCases(`== ../is wrong\n${steps}\n  => 9\n== is right\n${steps}\n  => 2`, 'own');
  await runConformance({ adapter: neverShifting, cases: own, keep });
  const { results } = await runConformance({ adapter: neverShifting, cases: own, keep });
  expect(namesIn(keep)).toEqual(['is-wrong', 'is-wrong-2']);
  expect(textOf(results[0].kept, 'd/format')).toBe(`/INCLUDE ${keep}/is-wrong-2/d/part\n`);
});

describe('a known failure', () => {
  const name = 'LINCOM scales and shifts';
  const options = { cases: fields, names: [name, 'INDEX counts frames'] };
  const failing = (fail) => wrapped((request, pass) => (request.args?.[0] === 'x' ? fail() : pass()));
  const crashing = failing(() => {
    throw new Error('crashed on purpose');
  });

  test('is reported apart from skipped cases, and the last line keeps its form', async () => {
    const report = await runConformance({ ...options, adapter: refusingLincom, knownFailures: [name] });
    expect(textReport(report)).toMatch(/\nKnown failures: 1\. .*\n1 passed, 0 failed, 1 skipped\n$/);
    expect(junitReport(report)).toMatch(
      /<testsuite .*time="\d+\.\d{3}"[^]*time="\d+\.\d{3}"><skipped type="known failure"/,
    );
  });

  test.each([
    ['crashes', crashing, name, false],
    ['is known to crash', crashing, `crash: ${name}`, true],
    ['answers with a failure', failing(() => ({ failure: 'not yet' })), name, true],
  ])('that %s', async (_, adapter, entry, ok) => {
    expect((await runConformance({ ...options, adapter, knownFailures: [entry] })).ok).toBe(ok);
  });
});

describe('tags', () => {
  test('each row of the scorecard gives the tag that selects its cases', async () => {
    const report = await runConformance({
      adapter: wrapped((_, pass) => pass()),
      cases: fields.filter(({ tags }) => tags.length === 2),
    });
    const rows = [...textReport(report).matchAll(/^(?!All)\S.*? {2,}(\d+) of \d+(?: +(\d+) of \d+)? {3,}(\S+)$/gm)];
    expect(rows.map((row) => row[3])).toEqual(expect.arrayContaining(['field-types', 'LINCOM', 'FLOAT64', 'suffix-r']));
    const ran = fields.filter(({ name }) => report.results.some((result) => result.name === name));
    for (const [, valid, invalid = 0, tag] of rows)
      expect(select(ran, { tags: [tag] }).length, tag).toBe(Number(valid) + Number(invalid));
  });

  test('a feature may be written in either case, and skipped', () => {
    const gzip = select(cases, { tags: ['gzip'] });
    expect(gzip.map(({ name }) => name)).toContain('a file from the gzip tool is read');
    expect(select(cases, { tags: ['GZIP'] })).toEqual(gzip);
    expect(select(cases, { skipTags: ['gzip'] }).length).toBe(cases.length - gzip.length);
  });

  test('every case file and rule file belongs to a topic', () => {
    const files = ['cases', 'cases/generated'].flatMap((folder) => namesIn(path.join(ROOT, folder)));
    const topics = new Set(files.filter((name) => name.endsWith('.cases')).map((name) => path.parse(name).name));
    expect([...topics].sort()).toEqual(Object.keys(TOPICS).sort());
    for (const [topic, names] of Object.entries(TOPICS))
      expect(namesIn(path.join(ROOT, 'test/conformance/rules', topic))).toEqual(
        names.map((name) => `${name}.mjs`).sort(),
      );
  });
});

describe('the command', () => {
  const conform = (...words) => run(CLI, ['conform', '--timeout', String(WAIT_LIMIT / 1000), ...words]);
  const ONE = ['--cases', path.join(ROOT, 'cases'), '--name', 'POLYNOM of second order'];
  const flawed = (flaw) => ['--', process.execPath, path.join(ROOT, 'test/conformance/flawed-adapter.mjs'), flaw];

  test('shows the exchange, keeps the dirfile, warns of a tag, and repeats the level in its rerun', () => {
    const keep = folderWith();
    const flags = '--verbose --bail --jobs 2 --level standard --ulps 4 --skip-tag gzipp --keep'.split(' ');
    const { status, stdout, stderr } = conform(...ONE, ...flags, keep, ...flawed('sample'));
    expect(status).toBe(1);
    expect(stderr).toContain('warning: there is no tag "gzipp"; the nearest is "gzip"');
    expect(stderr).toMatch(/^> \{"call":"gd_getdata".*\n[^]*^< \{"result":\{"bytes"/m);
    expect(stderr).toMatch(/^! a word of warning$/m);
    expect(stdout).toMatch(/rerun: .*--level standard --ulps 4/);
    expect(textOf(/kept: +(.*)/.exec(stdout)[1], 'd/format')).toContain('POLYNOM');
  });

  test('marks a crash in the list of known failures that it writes', () => {
    const list = path.join(folderWith(), 'known');
    expect(conform(...ONE, '--write-known-failures', list, ...flawed('crash'))).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(`Wrote 1 known failure to ${list}.`),
    });
    expect(textOf(list)).toBe('crash: POLYNOM of second order\n');
  });

  test('says how to give a case of your own a level, if none has the one that is asked for', () => {
    const listing = (line) => {
      const folder = folderWith({ 'my.cases': `== x\n${line}\ngd_open("$DIR/d", 0)\n` });
      return conform('--cases', folder, '--level', 'standard', '--list');
    };
    expect(listing('').stderr).toMatch(/no chosen case has a check of the level standard; .*"level: standard"/);
    expect(listing('level: standard')).toMatchObject({ stdout: 'x\tmy\n', stderr: '' });
  });

  test("--record fills in GetData's answers, and keeps the rest of the file", () => {
    const lines = (first, second) =>
      [
        '# Mine.',
        '== x',
        'write("d/format")',
        '  | k CONST UINT8 7',
        'gd_open("$DIR/d", GD_RDONLY)',
        'gd_get_constant("k", GD_INT16)',
        ...first,
        'gd_spf("j")',
        ...second,
        '',
      ].join('\r\n');
    const file = path.join(folderWith({ 'my.cases': lines(['  => ???'], []) }), 'my.cases');
    const recorded = lines(['  => INT16[7]'], ['  !! GD_E_BAD_CODE, "Field not found: j"']);
    expect(conform('--record', file)).toMatchObject({ status: 0, stdout: recorded });
    expect(textOf(file)).toBe(recorded);
  });

  test('--record names the step that cannot be answered, and changes nothing', () => {
    const text = '== x\ngd_nframes()\n  => 5\ngd_nonsense()\n';
    const file = path.join(folderWith({ 'my.cases': text }), 'my.cases');
    expect(conform('--record', file)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('my.cases:4: gd_nonsense()'),
    });
    expect(textOf(file)).toBe(text);
  });

  test.each(['--level all', '--ulps 1.5'])('refuses %s', (flags) => {
    expect(conform(...flags.split(' '), '--', 'true')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(flags.split(' ')[0]),
    });
  });
});
