// getdata-wasm/c against getdata.h, as the native compiler sees it.
import fs from 'node:fs';
import path from 'node:path';
import * as gd from 'getdata-wasm/c';
import { expect, test } from 'vitest';
import { folderWith } from '../support/files.mjs';
import { ROOT } from '../support/paths.mjs';
import { succeed } from '../support/processes.mjs';

const HEADER = path.join(ROOT, 'build/include/getdata.h');
const preprocessed = (...flags) => succeed('gcc', ['-DGD_NO_LEGACY_API', '-E', '-P', ...flags, HEADER]);

test('every function of the header is bound, and no other', () => {
  const declared = new Set([...preprocessed().matchAll(/\b(gd_\w+) *\((?!\*)/g)].map(([, name]) => name));
  const wanted = [...declared].filter((name) => !/64$|^gd_(alloc_funcs|free_entry_strings)$/.test(name));
  expect(wanted.length).toBeGreaterThan(170);
  expect(
    Object.keys(gd)
      .filter((name) => name.startsWith('gd_'))
      .sort(),
  ).toEqual(wanted.sort());
});

test('every constant of the header is exported with its native value', () => {
  const macros = [...preprocessed('-dM').matchAll(/^#define (GD_\w+) +(\S.*)$/gm)].filter(
    ([, , value]) => !/["{]|__|\b(int|struct|long)\b/.test(value),
  );
  const members = [...preprocessed().matchAll(/\bGD_\w+/g)];
  const names = [...new Set([...macros.map(([, name]) => name), ...members.flat()])].filter(
    (name) => !/_API$/.test(name),
  );
  const folder = folderWith({
    'print.c': `#include <stdio.h>\n#include "${HEADER}"\nint main(void) {${names.map((name) => `printf("${name} %lld\\n", (long long)(${name}));`).join('\n')}}`,
  });
  succeed('gcc', ['-w', 'print.c', '-o', 'print'], { cwd: folder });
  const native = succeed('./print', [], { cwd: folder })
    .trim()
    .split('\n')
    .map((line) => line.split(' '));

  expect(names).toEqual(expect.arrayContaining(['GD_E_RAW_IO', 'GD_E_FLUSH', 'GD_DESYNC_REOPEN', 'GD_COMPLEX128']));
  expect(native.map(([name]) => [name, String(gd[name])])).toEqual(native);
  expect(fs.readFileSync(HEADER, 'utf8')).toContain(`GD_GETDATA_VERSION "${gd.GD_GETDATA_VERSION}"`);
});
