// The lint rules that keep the layout of docs/architecture.md.
import path from 'node:path';
import { ESLint } from 'eslint';
import { expect, test } from 'vitest';
import { ROOT } from '../support/paths.mjs';

const eslint = new ESLint({ cwd: ROOT });

test.each([
  ['down', 'dirfile/session/plans.ts', '../basics/names.js', []],
  ['up', 'dirfile/basics/names.ts', '../session/plans.js', ['imports/point-down']],
  ['up to another layer', 'host/disk.ts', '../c/index.js', ['imports/point-down']],
  ['to a neighbour', 'dirfile/follow/follow.ts', '../tables/grid.js', ['imports/point-down']],
  ['from no layer', 'dirfile/loose.ts', './basics/names.js', ['imports/point-down']],
  ['round in a circle', 'dirfile/session/data-files.ts', './session.js', ['imports/no-circle']],
])('an import of a type that points %s', async (_, file, target, rules) => {
  const filePath = path.join(ROOT, 'src', file);
  const [{ messages }] = await eslint.lintText(`import type { A } from '${target}';\nexport type B = A;\n`, {
    filePath,
  });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(rules);
});

test.each([
  ['node:fs', 'storage/files.ts', []],
  ['node:fs', 'session/session.ts', ['no-restricted-imports']],
  ['node:fs/promises', 'tables/copy.ts', ['no-restricted-imports']],
  ['fs', 'dirfile.ts', ['no-restricted-imports']],
])('an import of %s in %s', async (module, file, rules) => {
  const filePath = path.join(ROOT, 'src/dirfile', file);
  const [{ messages }] = await eslint.lintText(`import fs from '${module}';\nexport default fs;\n`, { filePath });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(rules);
});
