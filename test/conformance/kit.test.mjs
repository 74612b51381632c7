import fs from 'node:fs';
import path from 'node:path';
import * as gd from 'getdata-wasm/c';
import { formatCase, loadCases, parseCases, ReferenceAdapter, runConformance } from 'getdata-wasm/conformance';
import { describe, expect, test } from 'vitest';
import { hasAnswer } from '../../src/conformance/levels.ts';
import { folderWith } from '../support/files.mjs';
import { FULL_SWEEPS, ORACLE, ORACLE_ENV, ROOT } from '../support/paths.mjs';
import { WAIT_LIMIT } from '../support/waiting.mjs';
import { ignoringTheCount, neverShifting, wrapped } from './flaws.mjs';
import { keyOf } from './generating.mjs';

const cases = loadCases();
const failures = ({ results }) => results.filter(({ status }) => status === 'failed');
const failedNames = (report) => failures(report).map(({ name }) => name);

describe('the cases', () => {
  test('are at least 300, with distinct names and steps', () => {
    expect(
      cases.filter(({ tags }) => !tags.includes('defect') && !tags.includes('undefined')).length,
    ).toBeGreaterThanOrEqual(300);
    expect(new Set(cases.map(({ name }) => name)).size).toBe(cases.length);
    expect(new Set(cases.map(keyOf)).size).toBe(cases.length);
  });

  test('each rest on a section that its man page has', () => {
    const folder = path.join(ROOT, 'build/src/getdata/man');
    const hasSection = (spec) => {
      const [, page, section] = /^(\S+)\(\d\) (.+)$/.exec(spec);
      const file = fs.readdirSync(folder).find((name) => name.startsWith(`${page}.`));
      return new RegExp(`^\\.S[HS] "?${section}`, 'm').test(fs.readFileSync(path.join(folder, file), 'utf8'));
    };
    expect([...new Set(cases.map(({ spec }) => spec))].filter((spec) => !hasSection(spec))).toEqual([]);
  });

  test.each([
    ['the reference', () => new ReferenceAdapter(), cases],
    ['the oracle', ORACLE, cases.filter((_, at) => FULL_SWEEPS || at % 5 === 0)],
  ])('pass strictly on %s', async (_, adapter, chosen) => {
    const report = await runConformance({
      adapter,
      cases: chosen,
      env: ORACLE_ENV,
      timeout: WAIT_LIMIT,
      all: true,
      strict: true,
    });
    expect(failures(report)).toEqual([]);
    expect(report).toMatchObject({ ok: true, passed: chosen.length });
  });

  test('on a defect or undefined behaviour are off by default', async () => {
    const { results } = await runConformance({ adapter: () => new ReferenceAdapter(), tags: ['conversions'] });
    const off = results.filter(({ tags }) => tags.includes('defect') || tags.includes('undefined'));
    expect(off.length).toBeGreaterThan(0);
    expect(results.filter(({ status }) => status === 'skipped')).toEqual(off);
  });

  test('call every function of getdata-wasm/c', () => {
    const called = new Set(
      cases.filter(({ tags }) => !tags.includes('defect')).flatMap(({ steps }) => steps.map(({ verb }) => verb)),
    );
    expect(Object.keys(gd).filter((name) => name.startsWith('gd_') && !called.has(name))).toEqual([]);
  });

  test('read back as they are printed', () => {
    const partsOf = (step) => {
      const { verb, handle, args, expected, source, text, level = 'getdata', rules, standard } = step;
      return [verb, handle, args, expected, source, text, hasAnswer(step) && level, rules, standard];
    };
    const essentials = ({ name, spec, steps }) => JSON.stringify([name, spec, steps.map(partsOf)]);
    expect(parseCases(cases.map(formatCase).join('\n'), 'printed.cases').map(essentials)).toEqual(
      cases.map(essentials),
    );
  });

  test('name the line of a mistake', () => {
    expect(() => parseCases('== x\ngd_sync(GD_NONSENSE)\n', 'mine.cases')).toThrow(
      'mine.cases:2: there is no constant GD_NONSENSE',
    );
  });
});

test('a reset of the reference ends a handle whose name was used again', () => {
  const folder = folderWith({ format: '/ENCODING text\na RAW UINT8 1\n' });
  const reference = new ReferenceAdapter();
  reference.send({ call: 'gd_open', handle: 'D', args: [folder, gd.GD_RDWR] });
  reference.send({ call: 'gd_putdata', handle: 'D', args: ['a', 0, 0, 0, 1, gd.GD_UINT8, { bytes: '07' }] });
  reference.send({ call: 'gd_open', handle: 'D', args: [folder, gd.GD_RDONLY] });
  const stored = () => fs.readFileSync(path.join(folder, 'a.txt'), 'utf8');
  expect(stored()).toBe('');
  reference.send({ call: 'reset' });
  expect(stored()).toBe('7\n');
});

describe('an adapter that is wrong in one way is caught', () => {
  const swapping = (from, to) =>
    wrapped((request, pass) => pass(request.call === from ? { ...request, call: to } : request));
  const saturating = wrapped((request, pass) => {
    if (request.call !== 'gd_getdata' || request.args[5] !== gd.GD_UINT8) return pass();
    const answer = pass({ ...request, args: request.args.with(5, gd.GD_FLOAT64) });
    const values = new Float64Array(Uint8Array.from(Buffer.from(answer.result.bytes, 'hex')).buffer);
    return { ...answer, result: { bytes: Buffer.from(Uint8ClampedArray.from(values)).toString('hex') } };
  });

  test.each([
    ['a close that drops metadata', swapping('gd_close', 'gd_discard'), 'close', 'close writes an added field'],
    ['a discard that keeps it', swapping('gd_discard', 'gd_close'), 'close', 'discard drops an added field'],
    [
      'a desync that always says 0',
      wrapped(({ call }, pass) => (call === 'gd_desync' ? { result: 0, error: 0 } : pass())),
      'desync',
      'an edited format file is a desync',
    ],
    [
      'a saturating cast',
      saturating,
      'conversions',
      'the extremes of INT16 as floats, and wrapped into other integers',
    ],
    ['a BIT that never shifts', neverShifting, 'selections', 'BIT of 2 from bit 33'],
    ['a reader that ignores the count', ignoringTheCount, 'rates', 'RAW UINT8 at rate 1'],
    ['a saturating cast of floats, when asked', saturating, 'undefined', 'negative FLOAT64 read as unsigned wraps'],
  ])('%s', async (_, adapter, tag, name) => {
    const report = await runConformance({ adapter, cases, tags: [tag], names: [name.slice(0, 12)] });
    expect(failedNames(report)).toContain(name);
    expect(report.ok).toBe(false);
  });
});

test.each([
  ['other error texts', (answer) => ({ ...answer, message: 'other words' }), 'an unknown field cannot be read'],
  [
    'another order of names',
    (answer) => (Array.isArray(answer.result) ? { ...answer, result: answer.result.toReversed() } : answer),
    'affixes nest',
  ],
])('only strict runs mind %s', async (_, change, name) => {
  const adapter = wrapped((request, pass) => change(pass()));
  const verdicts = [
    await runConformance({ adapter, cases, names: [name] }),
    await runConformance({ adapter, cases, names: [name], strict: true }),
  ];
  expect(verdicts.map(({ ok }) => ok)).toEqual([true, false]);
});

test.each([
  [{ write: false }, 'close writes an added field', 'needs writing'],
  [{ fieldTypes: ['RAW'] }, 'POLYNOM of second order', 'needs POLYNOM fields'],
  [{ encodings: ['none'] }, 'gzip is recognised by its extension', 'needs the gzip encoding'],
  [{ calls: ['gd_open'] }, 'an untouched dirfile is in sync', 'needs gd_desync'],
])('what an adapter declares, %j, skips the rest', async (supports, name, reason) => {
  const adapter = wrapped(({ call }, pass) => (call === 'hello' ? { protocol: 1, supports } : pass()));
  expect(await runConformance({ adapter, cases, names: [name] })).toMatchObject({
    ok: false,
    failed: 0,
    results: [{ status: 'skipped', reason }],
  });
});

// Whether the system's library is sound is not ours to say, so this asks only what any GetData can do.
test("the Python example drives the system's GetData", async () => {
  const report = await runConformance({
    adapter: ['python3', path.join(ROOT, 'examples/adapter.py')],
    cases,
    names: ['RAW is read by frame and by sample', 'an untouched dirfile is in sync', 'an unknown field cannot be read'],
  });
  expect(report).toMatchObject({ passed: 3, failed: 0 });
});
