/**
 * Tests any dirfile implementation against GetData.
 *
 * You supply an adapter, which answers requests with your implementation. `runConformance` sends it the calls of each
 * case, and compares its answers with those recorded from GetData. docs/manual/conformance.md is the guide.
 */
export { type Case, loadCases, parseCases, type Step } from './cases.js';
export { compareDirfile, type CompareOptions, type FieldResult } from './compare.js';
export type { AdapterSource } from './connection.js';
export { type Adapter, AdapterError, type Answer, type Greeting, type Request, type Value } from './protocol.js';
export { formatCase } from './printing.js';
export { ReferenceAdapter } from './reference-adapter.js';
export { describeFailure, jsonReport, junitReport, textReport } from './reports.js';
export { type CaseResult, type ConformanceOptions, type ConformanceReport, runConformance } from './runner.js';
export { markdownReport } from './scorecard.js';
export type { Supports } from './supports.js';
