// Fills in the expected answers of a case file from the native oracle.
import fs from 'node:fs';
import path from 'node:path';
import { parseCases } from '../../src/conformance/cases.ts';
import { answerLines } from '../../src/conformance/printing.ts';
import { onOracle } from '../support/oracle.mjs';
import { ROOT } from '../support/paths.mjs';

const ANSWER_LINE = /^ +(=>|~>|!!)/;
const TEXT_LINE = /^ +\|/;

export const caseFiles = () =>
  fs
    .readdirSync(path.join(ROOT, 'cases'))
    .filter((name) => name.endsWith('.cases'))
    .map((name) => path.join(ROOT, 'cases', name));

/** The file's text with every answer as native GetData gives it. */
export async function recorded(file) {
  const lines = fs
    .readFileSync(file, 'utf8')
    .split('\n')
    .filter((line) => !ANSWER_LINE.test(line));
  const answersAfter = new Map();
  for (const { name, steps } of parseCases(lines.join('\n'), file)) {
    const { answers, failure } = await onOracle(steps);
    if (failure) throw new Error(`${name}: ${steps[answers.length]?.source}: ${failure.message}`);
    steps.forEach((step, at) => {
      let last = step.line - 1;
      while (TEXT_LINE.test(lines[last + 1] ?? '')) last++;
      answersAfter.set(last, answerLines(step, answers[at]));
    });
  }
  return lines.flatMap((line, at) => [line, ...(answersAfter.get(at) ?? [])]).join('\n');
}
