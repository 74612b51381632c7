// Written by scripts/write-entries.mjs.
import { createRequire } from 'node:module';

export const {
  Dirfile,
  GetDataError,
  TrapError,
} = createRequire(import.meta.url)('./promises.cjs');
