// Fills in the answers of a hand-listed case file from the native oracle, and its levels from the model.
import fs from 'node:fs';
import path from 'node:path';
import { parseCases } from '../../src/conformance/cases.ts';
import { isWithin } from '../../src/conformance/levels.ts';
import { levelLines } from '../../src/conformance/printing.ts';
import { recordCases } from '../../src/conformance/recording.ts';
import { ORACLE, ORACLE_ENV, ROOT } from '../support/paths.mjs';
import { WAIT_LIMIT } from '../support/waiting.mjs';
import { levelled } from './levelling.mjs';

const LEVEL_LINE = /^ +(@@|\?>)/;

export const caseFiles = () =>
  fs
    .readdirSync(path.join(ROOT, 'cases'))
    .filter((name) => name.endsWith('.cases'))
    .map((name) => path.join(ROOT, 'cases', name));

/** The file's text with every answer as native GetData gives it. */
export async function recorded(file) {
  const bare = fs
    .readFileSync(file, 'utf8')
    .split('\n')
    .filter((line) => !LEVEL_LINE.test(line));
  const text = await recordCases(bare.join('\n'), file, ORACLE, { env: ORACLE_ENV, timeout: WAIT_LIMIT });
  const lines = text.split('\n');
  const levelsAfter = new Map();
  for (const item of parseCases(text, file)) {
    for (const step of (await levelled(item)).steps) {
      let last = step.line - 1;
      while (/^ /.test(lines[last + 1] ?? '')) last++;
      // A step of a set-up serves several cases, and has the lowest level that any of them gives it.
      const earlier = levelsAfter.get(last);
      if (!earlier || !isWithin(earlier, step.level ?? 'getdata')) levelsAfter.set(last, step);
    }
  }
  return lines
    .flatMap((line, at) => [line, ...(levelsAfter.has(at) ? levelLines(levelsAfter.get(at)) : [])])
    .join('\n');
}
