import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const NATIVE = path.join(ROOT, 'build/native');
export const CLI = path.join(ROOT, 'dist/lib/cli.cjs');

/** Real dirfiles are kept beside the repository, for those who have them. */
export const REAL_DIRFILES = path.join(ROOT, '../shared/dirfiles');
export const hasRealDirfiles = fs.existsSync(path.join(REAL_DIRFILES, 'expected.json'));

/** glibc's atan2 depends on the processor unless it is told not to use these. */
export const ORACLE_ENV = { ...process.env, GLIBC_TUNABLES: 'glibc.cpu.hwcaps=-AVX2,-FMA,-FMA4,-AVX' };
export const ORACLE = [path.join(NATIVE, 'oracle')];

/** Set by `npm run test:sweeps`, which leaves out none of the points that `npm test` only samples. */
export const FULL_SWEEPS = Boolean(process.env.FULL_SWEEPS);

/** Set while the tests of Dirfile run against getdata-wasm/promises, whose threads no stand-in for `fs` reaches. */
export const ON_THREADS = process.env.DIRFILE_CLASS === 'promises';
