/**
 * Tests any dirfile implementation against the Dirfile Standards, or against GetData.
 *
 * You supply an adapter, which answers requests with your implementation. `runConformance` sends it the calls of each
 * case, and compares its answers with those that its level requires. docs/manual/conformance.md is the guide.
 */
export { type Case, type Level, loadCases, parseCases, type StandardAnswer, type Step } from './cases.js';
export { compareDirfile, type CompareOptions, type FieldResult } from './compare.js';
export type { AdapterSource } from './connection.js';
export { DirfileAdapter } from './dirfile-adapter.js';
export { type Adapter, AdapterError, type Answer, type Greeting, type Request, type Value } from './protocol.js';
export { formatCase } from './printing.js';
export { ReferenceAdapter } from './reference-adapter.js';
export { describeFailure, jsonReport, junitReport, textReport } from './reports.js';
export { type CaseResult, type ConformanceOptions, type ConformanceReport, runConformance } from './runner.js';
export { markdownReport } from './scorecard.js';
export type { Rule } from './standard-rules.js';
export type { Supports } from './supports.js';
