// npm run record runs this file with --update, which rewrites the answers.
import path from 'node:path';
import { GD_E_INTERNAL_ERROR } from 'getdata-wasm/c';
import { afterAll, expect, test } from 'vitest';
import { loadCases } from '../../src/conformance/cases.ts';
import { stopOracle, withOracle } from '../support/oracle.mjs';
import { FULL_SWEEPS, ROOT } from '../support/paths.mjs';
import { generated, RULES } from './generating.mjs';
import { verdictsOn } from './modelled.mjs';
import { caseFiles, recorded } from './recording.mjs';

afterAll(stopOracle);

test.each(caseFiles().map((file) => [path.basename(file), file]))(
  "the answers in %s are native GetData's",
  async (_, file) => {
    await expect(await recorded(file)).toMatchFileSnapshot(file);
  },
);

test.each(FULL_SWEEPS ? RULES : ['rates', 'paths'])(
  "the generated cases of %s follow their rules, with native GetData's answers",
  async (topic) => {
    await expect(await generated(topic)).toMatchFileSnapshot(path.join(ROOT, `cases/generated/${topic}.cases`));
  },
);

test('no default case demands what GetData itself calls an internal error', () => {
  const tagsOfFaulty = loadCases()
    .filter(({ steps }) => steps.some(({ expected }) => expected.error === GD_E_INTERNAL_ERROR))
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
