import fs from 'node:fs';
import path from 'node:path';
import * as gd from 'getdata-wasm/c';
import { describe, expect, test } from 'vitest';
import { opened } from '../support/dirfiles.mjs';
import { folderWith, textOf } from '../support/files.mjs';
import { FULL_SWEEPS, hasRealDirfiles, REAL_DIRFILES } from '../support/paths.mjs';
import { succeed } from '../support/processes.mjs';
import { nativeState } from './native-state.mjs';

const NAMES = ['roach-timestream', 'roach-sweep', 'blast-stage', 'blast-2012', 'spider-mplex', 'kst-15count'];
/** Asking the oracle about each of 62,000 entries takes too long for every run. */
const isSlow = (name) => ['spider-mplex', 'roach-timestream'].includes(name) && !FULL_SWEEPS;

describe.skipIf(!hasRealDirfiles)('real dirfiles, if they are beside the repository', () => {
  for (const name of NAMES) {
    test.skipIf(isSlow(name))(`${name} takes an add, a rename and gzip`, { timeout: 1_800_000 }, async () => {
      const folder = folderWith();
      fs.cpSync(path.join(REAL_DIRFILES, name), folder, { recursive: true });
      succeed('chmod', ['-R', 'u+w', folder]);
      const samples = /2012|spider/.test(name) ? 0 : 12_000;
      const [expected, format] = [await nativeState(folder, samples), textOf(folder, 'format')];

      const dirfile = opened(folder, { write: true });
      dirfile.add('added CONST UINT8 1');
      dirfile.sync();
      expect(textOf(folder, 'format').slice(0, format.length)).toBe(format);
      const used = Object.values(expected.entries).flatMap(({ inputs }) => inputs);
      const old =
        dirfile.reference ?? dirfile.fields({ type: 'CARRAY' })[0] ?? used.find((code) => code in expected.entries);
      dirfile.rename(old, `${old}_2`);
      for (const { index } of dirfile.fragments()) dirfile.alterFragment(index, { encoding: 'gzip' });
      dirfile.close();

      const respelt = (code) =>
        code === old || code?.startsWith(`${old}/`) ? `${old}_2${code.slice(old.length)}` : code;
      const { entries, fragments, reference } = await nativeState(folder, samples);
      const { added, ...others } = entries;
      expect([added.values, reference]).toEqual([[1], respelt(expected.reference)]);
      expect(fragments).toEqual(expected.fragments.map((fragment) => ({ ...fragment, encoding: gd.GD_GZIP_ENCODED })));
      const renamed = Object.entries(expected.entries).map(([code, entry]) => [
        respelt(code),
        { ...entry, inputs: entry.inputs.map(respelt) },
      ]);
      expect(others).toEqual(Object.fromEntries(renamed));
    });
  }
});
