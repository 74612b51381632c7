import fs from 'node:fs';
import path from 'node:path';
import * as gd from 'getdata-wasm/c';
import {
  compareDirfile,
  loadCases,
  markdownReport,
  parseCases,
  runConformance,
  textReport,
} from 'getdata-wasm/conformance';
import { describe, expect, test } from 'vitest';
import { ProcessAdapter } from '../../src/conformance/process-adapter.ts';
import { folderWith } from '../support/files.mjs';
import { ORACLE, ORACLE_ENV } from '../support/paths.mjs';
import { WAIT_LIMIT } from '../support/waiting.mjs';
import { declaring, ignoringTheCount, neverShifting, wrapped } from './flaws.mjs';

const cases = loadCases();
const named = (...names) => cases.filter(({ name }) => names.includes(name));
const withStatus = ({ results }, wanted) => results.filter(({ status }) => status === wanted);
const namesOf = (results) => results.map(({ name }) => name);
const REFUSAL = { result: 0, error: gd.GD_E_FORMAT };

/** Every file of the dirfile that a request opens, as one text. */
function textOpenedBy({ call, args }) {
  if (!/^gd_(cb)?open$/.test(call) || !fs.statSync(args[0], { throwIfNoEntry: false })?.isDirectory()) return '';
  const files = fs.readdirSync(args[0], { recursive: true }).map((name) => path.join(args[0], name));
  return files
    .filter((file) => fs.lstatSync(file).isFile())
    .map((file) => fs.readFileSync(file, 'latin1'))
    .join('\n');
}

/** Native GetData, which is quick, refusing whatever `isBeyond` it. */
const limited = (supports, isBeyond) => () => {
  const oracle = new ProcessAdapter(ORACLE, { env: ORACLE_ENV, timeout: WAIT_LIMIT });
  return {
    send(request) {
      if (request.call === 'hello') return { protocol: 1, supports };
      return request.call !== 'reset' && isBeyond(request) ? REFUSAL : oracle.send(request);
    },
    stop: () => oracle.stop(),
  };
};

test('a reader with three calls passes at least 600 cases, of every vector field type', async () => {
  const calls = ['gd_open', 'gd_getdata', 'gd_nframes'];
  const report = await runConformance({
    cases,
    adapter: limited({ write: false, calls }, ({ call }) => !calls.includes(call)),
  });
  expect(withStatus(report, 'failed')).toEqual([]);
  const valid = withStatus(report, 'passed').filter(({ input }) => input === 'valid');
  expect(valid.length).toBeGreaterThanOrEqual(600);
  const types = 'RAW LINCOM LINTERP BIT SBIT MULTIPLY DIVIDE RECIP PHASE POLYNOM WINDOW MPLEX INDIR SINDIR'.split(' ');
  expect([...new Set(valid.flatMap(({ features }) => features))]).toEqual(
    expect.arrayContaining(types.map((type) => `${type} fields`)),
  );
  expect(valid.find(({ name }) => name === 'a half-written sample is not read').leftOut).toEqual(['gd_eof("a")']);
});

test.each([
  [{ dataTypes: ['UINT8', 'INT16', 'FLOAT64'] }, /COMPLEX|INT(32|64)|FLOAT32|\d;\d/, 'the type COMPLEX128'],
  [{ directives: ['ENDIAN'] }, /^\/(INCLUDE|FRAMEOFFSET|ALIAS|VERSION|NAMESPACE)/m, 'the directive INCLUDE'],
  [{ suffixes: ['r'] }, /\b[az]\.[ima]\b/, 'the suffix .m'],
  [{ versions: [8] }, /WINDOW|SINDIR|^\/(ALIAS|VERSION [^8])/m, 'Standards Version 10'],
])('what %j leaves out is skipped, not failed', async (supports, beyond, missing) => {
  const isBeyond = (request) =>
    beyond.test(textOpenedBy(request)) || (request.call === 'gd_getdata' && beyond.test(request.args[0]));
  const report = await runConformance({
    cases,
    tags: ['fields', 'syntax', 'conversions', 'scopes'],
    adapter: limited({ write: false, ...supports }, isBeyond),
  });
  expect(withStatus(report, 'failed')).toEqual([]);
  expect(report.passed).toBeGreaterThan(50);
  expect(withStatus(report, 'skipped').map(({ reason }) => reason)).toContain(`needs ${missing}`);
});

test.each([
  ['COMPLEX128', 'fields', /complex|suffix/],
  ['CONST', 'syntax', /parameter|64-bit/],
])('a fault with %s fails only the cases of %s that are about it', async (word, tag, topic) => {
  const report = await runConformance({
    cases,
    tags: [tag],
    adapter: limited({}, (request) => textOpenedBy(request).includes(word)),
  });
  expect(report.failed).toBeGreaterThan(0);
  expect(namesOf(withStatus(report, 'failed')).filter((name) => !topic.test(name))).toEqual([]);
});

test.each([
  [{ fieldTypes: ['raw'] }, /"supports.fieldTypes" holds the unknown name "raw"; it takes RAW, /],
  [{ calls: ['gd_getData'] }, /unknown name "gd_getData"/],
  [{ versions: [11] }, /unknown name 11/],
  [{ fieldtypes: ['RAW'] }, /"supports.fieldtypes" is unknown/],
  [{ write: 'no' }, /must be true or false/],
])('%j is an error', async (supports, message) => {
  await expect(runConformance({ cases, adapter: declaring(supports) })).rejects.toThrow(message);
});

test('anyErrorCode takes another code, but not a success', async () => {
  const chosen = named('an unknown field cannot be read', 'a rate of zero is a syntax error');
  const passes = async (supports, error) => {
    const recoded = (answer) => (answer.error ? { ...answer, error } : answer);
    return (await runConformance({ cases: chosen, adapter: declaring(supports, (_, pass) => recoded(pass())) })).passed;
  };
  expect([
    await passes({}, -99),
    await passes({ anyErrorCode: true }, -99),
    await passes({ anyErrorCode: true }, 0),
  ]).toEqual([0, 2, 0]);
});

test('an adapter that opens nothing earns nothing', async () => {
  const adapter = () => ({
    send: ({ call }) => (call === 'hello' ? { protocol: 1, supports: { anyErrorCode: true } } : REFUSAL),
  });
  const report = await runConformance({ cases, adapter });
  expect(report.passed).toBe(0);
  expect(report.results.find(({ name }) => name === 'a rate of zero is a syntax error').reason).toMatch(
    /does not open a valid dirfile/,
  );
});

test('a check that later ones rest on takes its case with it', async () => {
  const [item] = parseCases(
    '== x\nwrite("d/format", "")\ngd_open("$DIR/d", 0)\ngd_getdata("INDEX", 0, 0, 0, 0, GD_NULL)\ngd_tell("INDEX")',
    'x',
  );
  const report = await runConformance({ cases: [item], adapter: declaring({ calls: ['gd_open', 'gd_tell'] }) });
  expect(report.results).toMatchObject([{ status: 'skipped', reason: 'needs gd_getdata' }]);
});

describe('reports', () => {
  const chosen = named(
    'BIT of 33 from bit 31',
    'BIT of 2 from bit 1',
    'BIT of 9 from bit 7',
    'BIT of 31 from bit 33',
    'SBIT of 2 from bit 1',
    'UINT64 read as UINT64',
    'a rate of zero is a syntax error',
  );
  const report = () => runConformance({ cases: chosen, adapter: neverShifting });

  test('group failures under their likely cause, the simplest first', async () => {
    const text = textReport(await report());
    expect(text.match(/^(===|FAIL) .*/gm)).toEqual([
      '=== gd_getdata: wrong result, with BIT fields (4 failed)',
      'FAIL BIT of 2 from bit 1',
      'FAIL BIT of 9 from bit 7',
      'FAIL BIT of 33 from bit 31',
      'FAIL BIT of 31 from bit 33',
    ]);
    expect(text).toMatch(/^All +2 of 6 +1 of 1\n\n3 passed, 4 failed, 0 skipped\n$/m);
  });

  test('score valid and invalid input apart, in Markdown', async () => {
    const lines = markdownReport({ ...(await report()), adapter: '<b>|' }).split('\n');
    expect(lines[0]).toBe('Conformance of \\<b\\>\\|:');
    expect(lines).toEqual(
      expect.arrayContaining(['| BIT fields | 0 of 4 |  |  |', '| RAW fields | 2 of 6 | 1 of 1 |  |']),
    );
  });
});

describe('compare', () => {
  const sample = (files) =>
    folderWith({
      format: 'a RAW UINT8 2\nempty RAW UINT8 1\nabsent RAW UINT8 1\n',
      a: Uint8Array.of(1, 2, 3, 4, 5, 6),
      empty: '',
      ...files,
    });
  const failuresOf = async (adapter, folder = sample()) =>
    (await compareDirfile(folder, { adapter }))
      .filter(({ status }) => status === 'failed')
      .map(({ field, reason }) => `${field}: ${reason}`);
  const changing = (call, change) =>
    wrapped((request, pass) => (request.call === call ? { result: change(pass().result, request), error: 0 } : pass()));

  test('skips a field with no data', async () => {
    const results = await compareDirfile(sample(), { adapter: declaring({}) });
    expect(Object.fromEntries(results.map(({ field, status }) => [field, status]))).toEqual({
      a: 'passed',
      INDEX: 'passed',
      empty: 'skipped',
      absent: 'skipped',
    });
  });

  test.each([
    [
      'a wrong frame count',
      changing('gd_nframes', (frames) => frames + 1),
      /^\(frame count\): gd_nframes: expected 3, got 4/,
    ],
    [
      'a missing name',
      changing('gd_field_list', (names) => names.filter((name) => name !== 'INDEX')),
      /^\(field names\): .*missing: "INDEX"; extra: none/,
    ],
    [
      'samples past the end',
      changing('gd_getdata', ({ bytes }, { args }) => ({ bytes: bytes.padEnd(2 * args[4], '0') })),
      /^a: sample 6: expected no sample/,
    ],
    ['a count that is ignored', ignoringTheCount, /^a: sample 2: expected no sample/],
    ['a run that compares no sample', declaring({ fieldTypes: ['BIT'] }), /^\(samples\): no sample was compared/],
  ])('fails %s', async (_, adapter, failure) => {
    expect(await failuresOf(adapter)).toContainEqual(expect.stringMatching(failure));
  });
});
