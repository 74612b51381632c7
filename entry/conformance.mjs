// Written by scripts/write-entries.mjs.
import { createRequire } from 'node:module';

export const {
  AdapterError,
  DirfileAdapter,
  ReferenceAdapter,
  compareDirfile,
  describeFailure,
  formatCase,
  jsonReport,
  junitReport,
  loadCases,
  markdownReport,
  parseCases,
  runConformance,
  textReport,
} = createRequire(import.meta.url)('./conformance.cjs');
