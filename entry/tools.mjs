// Written by scripts/write-entries.mjs.
import { createRequire } from 'node:module';

export const {
  convert,
  diff,
  repair,
  verify,
} = createRequire(import.meta.url)('./tools.cjs');
