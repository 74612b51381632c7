// Written by scripts/write-entries.mjs.
import { createRequire } from 'node:module';

export const {
  DirfileSet,
  convert,
  diff,
  repair,
  verify,
} = createRequire(import.meta.url)('./tools.cjs');
