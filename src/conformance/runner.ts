import { type Case, loadCases, type Step } from './cases.js';
import { type AdapterSource, Connection } from './connection.js';
import { type Difference, judge } from './judge.js';
import type { ProcessOptions } from './process-adapter.js';
import { type Adapter, Unsupported } from './protocol.js';
import { unmetRequirement } from './requirements.js';
import { Workspace } from './workspace.js';

/** Cases with these tags record what GetData does but no specification asks for. */
const OFF_BY_DEFAULT = ['defect', 'undefined'];

export interface ConformanceOptions extends ProcessOptions {
  adapter: AdapterSource;
  /** Default: the cases in this package. */
  cases?: Case[];
  /** Only cases with one of these names. A name that is no case's whole name matches as a part. */
  names?: string[];
  /** Only cases with one of these tags. */
  tags?: string[];
  skipTags?: string[];
  /** Also the cases tagged `defect` or `undefined`. */
  all?: boolean;
  /** Also compare error texts, and the bytes of format and compressed files. */
  strict?: boolean;
  /** Names of cases that must fail. They count as skipped, and as failed if they pass. */
  knownFailures?: string[];
  onResult?(result: CaseResult, done: number, total: number): void;
}

export interface CaseResult extends Partial<Difference> {
  name: string;
  tags: string[];
  spec: string;
  status: 'passed' | 'failed' | 'skipped';
  /** It is on the list of known failures, and ran. */
  known?: boolean;
  reason?: string;
  /** The step that failed, and where it stands. */
  call?: string;
  location?: string;
}

export interface ConformanceReport {
  adapter: string;
  passed: number;
  failed: number;
  skipped: number;
  /** No case failed, and at least one ran. */
  ok: boolean;
  results: CaseResult[];
}

type Outcome = Omit<CaseResult, 'name' | 'tags' | 'spec'>;

function select(cases: Case[], { names = [], tags = [], skipTags = [] }: ConformanceOptions): Case[] {
  const whole = new Set(cases.map(({ name }) => name));
  const isNamed = ({ name }: Case): boolean =>
    names.some((wanted) => (whole.has(wanted) ? name === wanted : name.includes(wanted)));
  const hasTag = (item: Case, list: string[]): boolean => item.tags.some((tag) => list.includes(tag));
  return cases.filter(
    (item) =>
      (names.length === 0 || isNamed(item)) && (tags.length === 0 || hasTag(item, tags)) && !hasTag(item, skipTags),
  );
}

function whyOff(item: Case, { all, names = [], tags = [] }: ConformanceOptions): string | undefined {
  const tag = item.tags.find((name) => OFF_BY_DEFAULT.includes(name));
  return tag && !all && !tags.includes(tag) && !names.includes(item.name)
    ? `tagged ${tag}, so off by default`
    : undefined;
}

async function runCase(item: Case, adapter: Adapter, connection: Connection, strict: boolean): Promise<Outcome> {
  const workspace = new Workspace();
  const failure = (step: Step): Outcome => ({
    status: 'failed',
    call: step.source,
    location: `${item.file}:${step.line}`,
  });
  let outcome: Outcome = { status: 'passed' };
  let step = item.steps[0];
  try {
    try {
      for (step of item.steps) {
        const difference = judge(step, step.expected, await workspace.perform(step, adapter), strict);
        if (!difference) continue;
        outcome = { ...failure(step), reason: 'the answer differs', ...difference };
        break;
      }
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      outcome = { status: 'skipped', reason: error.message };
    }
    await adapter.send({ call: 'reset' });
  } catch (error) {
    await connection.drop();
    if (outcome.status !== 'failed') outcome = { ...failure(step), reason: (error as Error).message };
  } finally {
    workspace.remove();
  }
  return outcome;
}

function asKnownFailure(outcome: Outcome): Outcome {
  if (outcome.status === 'failed')
    return { ...outcome, status: 'skipped', known: true, reason: `known failure: ${outcome.reason}` };
  if (outcome.status === 'passed')
    return { status: 'failed', known: true, reason: 'it passed, but is on the list of known failures' };
  return outcome;
}

/** Runs the cases against an adapter. Rejects only if the adapter fails the handshake, or the options are wrong. */
export async function runConformance(options: ConformanceOptions): Promise<ConformanceReport> {
  const { cases = loadCases(), knownFailures = [], strict = false } = options;
  const stranger = knownFailures.find((name) => !cases.some((item) => item.name === name));
  if (stranger !== undefined) throw new RangeError(`the list of known failures names no case: ${stranger}`);

  const connection = new Connection(options.adapter, options);
  const selected = select(cases, options);
  const results: CaseResult[] = [];
  try {
    const { greeting } = await connection.open();
    for (const item of selected) {
      const reason = whyOff(item, options) ?? unmetRequirement(item, greeting.supports);
      const outcome: Outcome = reason
        ? { status: 'skipped', reason }
        : await runCase(item, (await connection.open()).adapter, connection, strict);
      const { name, tags, spec } = item;
      results.push({ name, tags, spec, ...(knownFailures.includes(name) ? asKnownFailure(outcome) : outcome) });
      options.onResult?.(results[results.length - 1], results.length, selected.length);
    }
    const [passed, failed, skipped] = ['passed', 'failed', 'skipped'].map(
      (status) => results.filter((result) => result.status === status).length,
    );
    const ok = failed === 0 && results.some(({ status, known }) => status === 'passed' || known);
    return { adapter: String(greeting.name ?? 'unnamed'), passed, failed, skipped, ok, results };
  } finally {
    await connection.drop();
  }
}
