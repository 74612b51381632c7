// The lint rules that keep the layout of docs/architecture.md.
import path from 'node:path';
import { ESLint } from 'eslint';
import { expect, test } from 'vitest';
import { ROOT } from '../support/paths.mjs';

const eslint = new ESLint({ cwd: ROOT });

test.each([
  ['down', 'dirfile/samples/plan.ts', '../basics/names.js', []],
  ['up', 'dirfile/basics/names.ts', '../samples/plan.js', ['imports/point-down']],
  ['up to another layer', 'host/disk.ts', '../c/index.js', ['imports/point-down']],
  ['to a neighbour', 'dirfile/format/listing.ts', '../samples/plan.js', ['imports/point-down']],
  ['from no room', 'dirfile/loose.ts', './basics/names.js', ['imports/point-down']],
  ['round in a circle', 'dirfile/samples/inputs.ts', './reading.js', ['imports/no-circle']],
])('an import of a type that points %s', async (_, file, target, rules) => {
  const filePath = path.join(ROOT, 'src', file);
  const [{ messages }] = await eslint.lintText(`import type { A } from '${target}';\nexport type B = A;\n`, {
    filePath,
  });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(rules);
});
