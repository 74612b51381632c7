// npm run record runs this file with --update, which rewrites the answers.
import fs from 'node:fs';
import path from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { loadCases, parseCases } from '../../src/conformance/cases.ts';
import { stopOracle, withOracle } from '../support/oracle.mjs';
import { FULL_SWEEPS, ROOT } from '../support/paths.mjs';
import { generated, generatedTopic, isInternalError } from './generating.mjs';
import { failsAt } from './levelling.mjs';
import { verdictsOn } from './modelled.mjs';
import { caseFiles, recorded } from './recording.mjs';
import { TOPICS } from './rules/topics.mjs';

afterAll(stopOracle);

/** The texts that this run has made, by file. Under --update they reach the disk only when it ends. */
const fresh = new Map();

async function expectUpToDate(file, text) {
  fresh.set(file, text);
  await expect(text).toMatchFileSnapshot(file);
}

test.each(caseFiles().map((file) => [path.basename(file), file]))(
  "the answers in %s are native GetData's",
  async (_, file) => {
    await expectUpToDate(file, await recorded(file));
  },
);

const fileOf = (topic) => path.join(ROOT, `cases/generated/${topic}.cases`);

test.runIf(FULL_SWEEPS).each(Object.keys(TOPICS))(
  "the generated cases of %s follow their rules, with native GetData's answers",
  async (topic) => {
    await expectUpToDate(fileOf(topic), await generatedTopic(topic));
  },
);

test.skipIf(FULL_SWEEPS).each([
  ['field-types', 'rates'],
  ['directives', 'paths'],
])('so do those of %s/%s', async (topic, file) => {
  const text = await generated(topic, file);
  const whole = fs.readFileSync(fileOf(topic), 'utf8');
  const start = whole.indexOf(text.slice(0, text.indexOf('\n')));
  expect(whole.slice(start, start + text.length)).toBe(text);
});

const cases = loadCases();

test('the list of the cases that GetData fails at the level standard is up to date', async () => {
  const current = FULL_SWEEPS ? [...fresh].flatMap(([file, text]) => parseCases(text, file)) : cases;
  const names = current.filter(({ steps }) => steps.some((step) => failsAt(step, 'standard'))).map(({ name }) => name);
  const heading =
    '# The cases that GetData fails at --level standard, as a file for --known-failures. Made by npm run record.';
  await expect([heading, ...names.sort(), ''].join('\n')).toMatchFileSnapshot(
    path.join(ROOT, 'cases/getdata-failures.txt'),
  );
});

test('no default case demands an answer that a lower level forbids', () => {
  const isDefault = ({ tags }) => !tags.includes('defect') && !tags.includes('undefined');
  const wrong = cases.filter((item) => isDefault(item) && item.steps.some((step) => failsAt(step, 'api')));
  expect(wrong.map(({ name }) => name)).toEqual([]);
});

test("no default case demands an internal error of GetData's", () => {
  const tagsOfFaulty = cases
    .filter(({ steps }) => steps.some(isInternalError))
    .map(({ tags }) => tags.some((tag) => tag === 'defect' || tag === 'undefined'));
  expect(new Set(tagsOfFaulty)).toEqual(new Set([true]));
});

// The generated cases meet the model as they are made. The lifecycle cases read what the disk no longer holds.
test('of the listed cases, the model of the Standard faults only reads that are tagged', async () => {
  const faulted = [];
  for (const item of loadCases(path.join(ROOT, 'cases')).filter(({ tags }) => !tags.includes('lifecycle'))) {
    const verdicts = await withOracle((workspace, oracle) => verdictsOn(item.steps, workspace, oracle));
    if ([...verdicts.values()].some((verdict) => verdict === 'defect' || verdict === 'overrun')) faulted.push(item);
  }
  expect(
    faulted.filter(({ tags }) => !tags.includes('defect') && !tags.includes('undefined')).map(({ name }) => name),
  ).toEqual([]);
  expect(faulted.map(({ name }) => name)).toContain('a negative INT16 loses its sign as UINT32');
});
