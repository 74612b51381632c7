import fs from 'node:fs';
import path from 'node:path';
import zlib from 'node:zlib';
import * as gd from 'getdata-wasm/c';
import {
  describeFailure,
  DirfileAdapter,
  loadCases,
  parseCases,
  ReferenceAdapter,
  runConformance,
  textReport,
} from 'getdata-wasm/conformance';
import { describe, expect, test } from 'vitest';
import { pageOf } from '../../src/conformance/api-rules.ts';
import { KNOWN } from '../../src/conformance/features.ts';
import { hasAnswer, isWithin, rulesBehind } from '../../src/conformance/levels.ts';
import { chooseCases } from '../../src/conformance/runner.ts';
import { STANDARD_RULES } from '../../src/conformance/standard-rules.ts';
import { textOf } from '../support/files.mjs';
import { FULL_SWEEPS, ROOT } from '../support/paths.mjs';
import { randomFrom } from '../support/random.mjs';
import { changingSamples, offBy, wrapped } from './flaws.mjs';
import { manPage } from './levelling.mjs';

const cases = loadCases();
const reference = () => new ReferenceAdapter();
const dirfile = () => new DirfileAdapter();
const named = (...names) => cases.filter(({ name }) => names.includes(name));
const failed = ({ results }) => results.filter(({ status }) => status === 'failed');
const listed = (file) => textOf(ROOT, file).match(/^[^#\n].*/gm) ?? [];
const sampled = (all, step) => all.filter((_, at) => FULL_SWEEPS || at % step === 0);
const standard = chooseCases(cases, { level: 'standard' });
const statusOf = async (adapter, name, options) =>
  (await runConformance({ adapter, cases: named(name), names: [name], ...options })).results[0].status;

describe('the level standard', () => {
  const wrongInGetData = listed('cases/getdata-failures.txt');

  test('is passed by Dirfile, also where GetData is wrong', async () => {
    const names = [...new Set([...sampled(standard, 50).map(({ name }) => name), ...wrongInGetData])];
    const report = await runConformance({ adapter: dirfile, cases, names, level: 'standard' });
    expect(failed(report)).toEqual([]);
    expect(report.passed).toBe(names.length);
  });

  test('is passed by GetData, but for the cases on its list', async () => {
    const names = [...sampled(standard, 50).map(({ name }) => name), ...sampled(wrongInGetData, 10)];
    const options = { cases, names, level: 'standard', knownFailures: wrongInGetData };
    const report = await runConformance({ adapter: reference, ...options });
    expect(failed(report)).toEqual([]);
    expect(report.skipped).toBe(report.known);
    expect(report.passed).toBeGreaterThan(FULL_SWEEPS ? 2400 : 45);
  });

  test('only reads, and with few calls', () => {
    const calls = new Set(standard.flatMap(({ steps }) => steps.filter(hasAnswer).map(({ verb }) => verb)));
    expect([...calls].sort()).toEqual(dirfile().send({ call: 'hello' }).supports.calls.sort());
  });

  test('has no case under a topic of writing or editing', () => {
    expect(standard.filter(({ tags }) => /^(writing|editing)-/.test(tags[0])).map(({ name }) => name)).toEqual([]);
    expect(named('a rate of 100 is named')[0].tags).toEqual(['field-types', 'members']);
  });

  test.each([
    'a gzip file of three streams is counted',
    'the line /INCLUDE p a/b is refused',
    'the line /INCLUDE p a| is refused',
    'a rate of zero is a syntax error',
    'the line x RAW UINT8 -1 is refused',
  ])('does not require that %s', (name) => {
    expect([named(name).length, standard.some((item) => item.name === name)]).toEqual([1, false]);
  });

  test("expects the Standard's samples where rates differ, and the level getdata expects GetData's", async () => {
    const name = 'LINCOM at rates 3:2 is read from sample 1';
    const run = (adapter, level) => runConformance({ adapter, cases: named(name), names: [name], level });
    const [right, wrong] = ['FLOAT64[0, 1, 2, 2, 3, 4]', 'FLOAT64[0, 0, 1, 2, 2, 3]'];
    expect(failed(await run(reference, 'standard'))).toMatchObject([{ expected: right, actual: wrong }]);
    expect(failed(await run(dirfile, 'getdata'))).toMatchObject([{ expected: wrong, actual: right }]);
    expect((await run(dirfile, 'standard')).ok).toBe(true);
  });

  test.each([
    [NaN, ['passed', 'passed', 'failed']],
    [99, ['passed', 'failed', 'failed']],
  ])('takes any padding; with %d the levels give %j', async (padding, statuses) => {
    const padded = wrapped((request, pass) => {
      const answer = pass();
      const bytes = Buffer.from(Float64Array.of(padding).buffer).toString('hex');
      return answer.result?.bytes
        ? { ...answer, result: { bytes: answer.result.bytes.replace(/^0{32}/, bytes + bytes) } }
        : answer;
    });
    const results = [];
    for (const level of ['standard', 'api', 'getdata'])
      results.push(await statusOf(padded, 'PHASE behind at rate 1', { level }));
    expect(results).toEqual(statuses);
  });

  test('leaves the end of a shifted field open, but not that of a RAW field', async () => {
    const endingAtFour = changingSamples((samples, { args }) =>
      samples.subarray(0, Math.max(4 - args[1] - args[2], 0)),
    );
    const short = changingSamples((samples) => samples.subarray(0, 3));
    const level = 'standard';
    expect(await statusOf(endingAtFour, 'PHASE behind at rate 1', { level })).toBe('passed');
    expect(await statusOf(short, 'PHASE behind at rate 1', { level })).toBe('failed');
    expect(await statusOf(short, 'RAW UINT8 at rate 1', { level })).toBe('failed');
  });

  test('takes any error code, which the level api does not', async () => {
    const recoded = wrapped((_, pass) => {
      const answer = pass();
      return answer.error ? { ...answer, error: -99 } : answer;
    });
    const name = 'an unknown WINDOW operator is a syntax error';
    expect([
      await statusOf(recoded, name, { level: 'standard' }),
      await statusOf(recoded, name, { level: 'api' }),
    ]).toEqual(['passed', 'failed']);
  });

  /** Changes the dirfile as it is opened, which is how a reader with the fault would see it. */
  const misreading = (name, change) =>
    wrapped((request, pass) => {
      const file = request.call === 'gd_open' && path.join(request.args[0], name);
      if (file && fs.existsSync(file)) fs.writeFileSync(file, change(fs.readFileSync(file)));
      return pass();
    }, DirfileAdapter);
  const firstMember = (bytes) => zlib.gzipSync(zlib.inflateRawSync(bytes.subarray(bytes[3] ? 12 : 10)));

  test.each([
    [
      'ignores /ENDIAN big',
      misreading('format', (text) => String(text).replace('big', 'little')),
      /INT16 in big order/,
    ],
    ['reads only the first member', misreading('a.gz', firstMember), /three streams is read$/],
    [
      'wraps offsets at 65,536',
      wrapped(
        (request, pass) =>
          pass(
            request.call === 'gd_getdata'
              ? { ...request, args: request.args.with(2, request.args[2] & 0xffff) }
              : request,
          ),
        DirfileAdapter,
      ),
      /long ready-made gzip field/,
    ],
  ])('catches a reader of gzip that %s', async (_, adapter, name) => {
    const report = await runConformance({
      adapter,
      cases: standard.filter(({ tags }) => tags.includes('ready-made')),
      tags: ['gzip'],
      level: 'standard',
    });
    expect(failed(report).map((result) => result.name)).toContainEqual(expect.stringMatching(name));
    expect(report.passed).toBeGreaterThan(10);
  });

  const rewriting = (name, from, to) => misreading(name, (text) => String(text).replaceAll(from, to));

  test.each([
    ['a lone carriage return parts tokens', rewriting('format', '\r', '\n')],
    ['a lone carriage return does not end a comment', rewriting('format', '\r', '\n')],
    ['/ENDIAN little in a fragment ends the arm order of its parent', rewriting('part', 'little', 'little arm')],
    ['ready-made gzip files of one name lie in two folders', rewriting('format', 'two/', 'one/')],
    ['a FLOAT32 sample of text is a single when it is read through a LINCOM', rewriting('format', '32', '64')],
    ['a sample index is above 2^32', misreading('a.sie', (bytes) => bytes.fill(0, 14, 18).fill(0, 24, 28))],
    ['MPLEX a b 1 holds a match from 5000 samples back', misreading('b', (bytes) => bytes.fill(0, 0, 900))],
    ['rates of 49:1 are paired without rounding', changingSamples((samples) => samples.with(49, samples[48]))],
    ['the argument of a FLOAT64 zero is 0, whatever its sign', changingSamples((samples) => samples.with(0, Math.PI))],
    ['/INCLUDE p a| is refused where p has a field', rewriting('format', '|', '')],
  ])('fails a reader that misses that %s', async (name, adapter) => {
    const options = { level: 'standard', ulps: 4 };
    const statuses = [await statusOf(dirfile, name, options), await statusOf(adapter, name, options)];
    expect(statuses).toEqual(['passed', 'failed']);
  });

  test('gives the example reader the score that its page states', async () => {
    const page = textOf(ROOT, 'docs/manual/first-reader.md');
    const known = listed('examples/reader-failures.txt');
    const report = await runConformance({
      adapter: ['python3', path.join(ROOT, 'examples/reader.py')],
      cases: FULL_SWEEPS ? cases : [...new Set([...sampled(cases, 15), ...named(...known)])],
      level: 'standard',
      ulps: 4,
      knownFailures: known,
    });
    expect([failed(report), report.known]).toEqual([[], known.length]);
    if (FULL_SWEEPS)
      expect(page).toContain(
        `${report.passed} passed, ${known.length} failed, ${report.skipped - known.length} skipped`,
      );
  });
});

test('GetData passes the level api, but for cases that are tagged', async () => {
  const chosen = sampled(cases, 150).filter(({ tags }) => !tags.includes('defect') && !tags.includes('undefined'));
  const report = await runConformance({ adapter: reference, cases: chosen, level: 'api' });
  expect([failed(report), report.skipped]).toEqual([[], 0]);
  expect(report.passed).toBeGreaterThan(chosen.length / 2);
});

describe('rules', () => {
  test('stand behind every check below the level getdata', () => {
    const bare = sampled(cases, 20).filter((item) =>
      item.steps.some((step) => hasAnswer(step) && isWithin(step, 'api') && rulesBehind(step, item).length === 0),
    );
    expect(bare.map(({ name }) => name)).toEqual([]);
  });

  test('cite sections that the Standard has, and the pages that describe each call', () => {
    for (const { source } of STANDARD_RULES.values()) {
      const [, page, section] = /^(\S+)\(5\) (.+)$/.exec(source);
      expect(manPage(page), source).toMatch(new RegExp(`^\\.S[HS] "?${section}`, 'm'));
    }
    const undescribed = [...KNOWN.calls.keys()].filter(
      (call) => !pageOf(call) || !manPage(pageOf(call).page).includes(call),
    );
    expect(undescribed).toEqual([]);
  });

  test.each([
    [
      'standard',
      'MULTIPLY at rates 3:2 is read from sample 1',
      reference,
      /rule: .*floor\(n \* s2 \/ s1\).*\[dirfile-format\(5\) Field Types\]/,
    ],
    [
      'api',
      'close writes an added field',
      wrapped((request, pass) => pass(request.call === 'gd_close' ? { ...request, call: 'gd_discard' } : request)),
      /rule: +gd_add.* adds .*\[gd_add\w*\(3\) DESCRIPTION\]/,
    ],
  ])('are shown with a failure at the level %s', async (level, name, adapter, rule) => {
    const [failure] = failed(await runConformance({ adapter, cases: named(name), level }));
    expect(describeFailure(failure)).toMatch(rule);
  });
});

describe('ulps', () => {
  const name = 'DIVIDE at rates 2:3';
  const run = (options) => runConformance({ adapter: offBy(3), cases: named(name), level: 'standard', ...options });

  test('allow an error up to their number, and the largest is reported', async () => {
    const report = await run({ ulps: 4 });
    expect(report).toMatchObject({ ok: true, ulps: 3 });
    expect(textReport(report)).toContain(`Largest error in a case that passed: 3 ulps, in "${name}"`);
    expect(textReport(await run({ ulps: 2 }))).toMatch(/off by: +3 ulps[^]*0 passed, 1 failed/);
  });

  test.each([
    ['FLOAT32[1.0000001]', 'FLOAT32[1]', true],
    ['FLOAT32[1.0000002]', 'FLOAT32[1]', false],
    ['FLOAT64[5e-324]', 'FLOAT64[0]', true],
    ['FLOAT64[1e-300]', 'FLOAT64[0]', false],
    ['FLOAT64[nan]', 'FLOAT64[1]', false],
    ['FLOAT64[inf]', 'FLOAT64[1.7976931348623157e308]', false],
    ['FLOAT64[-inf]', 'FLOAT64[inf]', false],
    ['FLOAT64[1, 1]', 'FLOAT64[1]', false],
    ['COMPLEX128[1, 1e-17]', 'COMPLEX128[1, 0]', true],
    ['INT64[2]', 'INT64[1]', false],
    ['1.0000000000000002', '1.0', true],
  ])('with 1, that %s will do for %s is %s', async (actual, expected, ok) => {
    const caseWith = (result) =>
      parseCases(
        `== x\ngd_open("d", 0)\ngd_getdata("a", 0, 0, 0, 2, GD_${/^[A-Z]\w+/.exec(result) ?? 'NULL'})\n  => ${result}`,
        'x',
      );
    const answer = caseWith(actual)[0].steps[1].expected;
    const adapter = () => ({
      send: ({ call }) => ({ hello: { protocol: 1 }, gd_getdata: answer })[call] ?? { result: 0, error: 0 },
    });
    expect((await runConformance({ adapter, cases: caseWith(expected), ulps: 1 })).ok).toBe(ok);
  });
});

test.each([[{ level: 'all' }], [{ ulps: -1 }], [{ ulps: 0.5 }], [{ jobs: 0 }], [{ level: 'api', strict: true }]])(
  '%j is refused',
  async (options) => {
    await expect(runConformance({ adapter: reference, cases: [], ...options })).rejects.toThrow(RangeError);
  },
);

test.each([
  ['level: most', 'a level is standard, api or getdata'],
  ['gd_nframes()\n  @@ standard nonsense', 'there is no rule "nonsense"'],
  ['gd_nframes()\n  ?> 5', 'takes an object'],
])('a case file may not have %j', (lines, message) => {
  expect(() => parseCases(`== x\n${lines}`, 'mine.cases')).toThrow(message);
});

describe('cases that were unfair', () => {
  test.each(['the literal -9223372036854775809 as a CONST', 'a folder in place of a text file cannot be swapped'])(
    '%s is a defect',
    (name) => expect(named(name)[0].tags).toContain('defect'),
  );

  test('to take a suffix in gd_spf fails only the cases of that quirk', async () => {
    const adapter = wrapped((request, pass) =>
      pass(
        request.call === 'gd_spf' ? { ...request, args: [request.args[0].replace(/(.)\.[rimaz]$/, '$1')] } : request,
      ),
    );
    const chosen = cases.filter(({ steps }) => steps.some(({ source }) => /^gd_spf\(".+\.[rimaz]"/.test(source)));
    const failures = failed(await runConformance({ adapter, cases: chosen }));
    expect(failures.map(({ name }) => name)).toContain('the suffix r of UINT8, where gd_spf refuses the suffix');
    expect(failures.filter(({ tags }) => !tags.includes('quirk'))).toEqual([]);
  });
});

describe('the reference passes whatever it declares', () => {
  const reading = cases.filter(({ steps }) => !steps.some(({ source }) => /GD_(RDWR|CREAT)/.test(source)));
  const declared = (supports) =>
    wrapped((request, pass) => {
      if (request.call === 'hello') return { ...pass(), supports };
      const isUndeclared = request.call.startsWith('gd_') && supports.calls?.includes(request.call) === false;
      return isUndeclared ? { failure: 'it was not declared' } : pass();
    });
  const THREE = { calls: ['gd_open', 'gd_getdata', 'gd_nframes'] };

  test('with three calls, where descriptors are counted', async () => {
    const report = await runConformance({ adapter: declared(THREE), cases, tags: FULL_SWEEPS ? [] : ['descriptors'] });
    expect(failed(report)).toEqual([]);
    expect(report.passed).toBeGreaterThan(0);
  });

  test.each(Array.from({ length: FULL_SWEEPS ? 8 : 2 }, (_, seed) => seed))(
    'with the subset of seed %d',
    async (seed) => {
      const { chance } = randomFrom(seed);
      const supports = {};
      for (const [kind, names] of Object.entries(KNOWN))
        if (kind === 'calls' || chance(0.4))
          supports[kind] = [...names.keys()].filter(
            (name) => /^(gd_open|RAW|UINT8|GD_RDWR|10)$/.test(name) || chance(seed % 2 ? 0.9 : 0.6),
          );
      const chosen = cases.filter((_, at) => at % (FULL_SWEEPS ? 4 : 100) === seed % 4);
      const report = await runConformance({
        adapter: declared(supports),
        cases: FULL_SWEEPS ? [...new Set([...chosen, ...reading.filter((_, at) => at % 2 === seed % 2)])] : chosen,
      });
      expect(failed(report)).toEqual([]);
      expect(report.passed).toBeGreaterThan(0);
    },
  );

  test.each([
    ['close of a read-only dirfile changes nothing', { calls: ['gd_open'] }, 'needs gd_'],
    [
      'asking for the pointer of INDIR INDEX INDEX is one error',
      { calls: ['gd_open', 'gd_error_count'] },
      'needs gd_tell',
    ],
    ['PHASE behind at rate 1', { dataTypes: ['UINT8'] }, 'needs the type FLOAT64'],
    ['GD_IGNORE_DUPS keeps the first definition', { openFlags: ['GD_PEDANTIC'] }, 'needs the flag GD_IGNORE_DUPS'],
  ])('and %j is skipped, not passed, under %j', async (name, supports, reason) => {
    const { results } = await runConformance({ adapter: declared(supports), cases: named(name) });
    expect(results).toMatchObject([{ status: 'skipped', reason: expect.stringContaining(reason) }]);
  });

  test('and every flag that it may declare is one of getdata.h', () => {
    expect([...KNOWN.openFlags.keys()].filter((name) => !(name in gd))).toEqual([]);
  });
});
