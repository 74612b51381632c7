// npm run record runs this file with --update, which rewrites the answers.
import path from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { stopOracle } from '../support/oracle.mjs';
import { caseFiles, recorded } from './recording.mjs';

afterAll(stopOracle);

test.each(caseFiles().map((file) => [path.basename(file), file]))(
  "the answers in %s are native GetData's",
  async (_, file) => {
    await expect(await recorded(file)).toMatchFileSnapshot(file);
  },
);
