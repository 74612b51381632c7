// The check of the API reference, which `npm run lint` runs, must be able to fail.
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, namesIn, textOf } from '../support/files.mjs';
import { ROOT } from '../support/paths.mjs';
import { run } from '../support/processes.mjs';

const ADDITIONS = `
export declare function bareFunction(): void;
export declare const bareVariable: number;
export type BareType = string[];
export declare class BareClass {
  bareProperty: number;
  get bareAccessor(): number;
  bareMethod(): void;
}
/** Documented, but made from a type that is not exported. */
export type Outer = Inner;
/** Documented, unlike its member. */
interface Inner {
  bareInnerProperty: number;
}
/** See {@link nowhereToBeFound}. */
export declare function linksBadly(): void;
/** See {@link gd_open}. */
export declare function linksWell(): void;
`;

test('an undocumented public member of any kind, or a broken link, fails the check', () => {
  expect(JSON.parse(textOf(ROOT, 'package.json')).scripts.lint).toContain('&& typedoc --emit none');
  const declarations = namesIn(path.join(ROOT, 'dist/lib')).filter((name) => name.endsWith('.d.cts'));
  const files = [
    ...['package.json', 'tsconfig.json', 'typedoc.config.mjs', 'scripts/tsconfig.docs.json'],
    ...['scripts/typedoc-plugin.mjs', ...declarations.map((name) => `dist/lib/${name}`)],
  ];
  const cwd = folderWith(Object.fromEntries(files.map((name) => [name, textOf(ROOT, name)])));
  fs.symlinkSync(path.join(ROOT, 'node_modules'), path.join(cwd, 'node_modules'));
  fs.appendFileSync(path.join(cwd, 'dist/lib/c.d.cts'), ADDITIONS);

  const { status, stdout, stderr } = run(path.join(ROOT, 'node_modules/.bin/typedoc'), ['--emit', 'none'], { cwd });
  const output = stdout + stderr;
  expect(status).toBeGreaterThan(0);
  for (const name of ADDITIONS.match(/\bbare\w+/gi))
    expect(output).toMatch(new RegExp(`\\.${name} .*does not have any documentation`));
  expect(output).toMatch(/link.*nowhereToBeFound/);
  expect(output).not.toContain('linksWell');
});
