import { type Case, loadCases } from './cases.js';
import { type AdapterSource, Connection } from './connection.js';
import { featuresOf, labelOf } from './features.js';
import { type Outcome, runCase, unfounded } from './outcome.js';
import type { ProcessOptions } from './process-adapter.js';
import { isOpening, Plan } from './requirements.js';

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

export interface CaseResult extends Outcome {
  name: string;
  tags: string[];
  spec: string;
  /** Whether it tests that valid input is taken, or that invalid input is refused. */
  input?: 'valid' | 'invalid';
  /** What it uses, such as `BIT fields`. Absent for a case that is off by default. */
  features?: string[];
  /** The characters in its steps: a measure of how simple it is. */
  size?: number;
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

type Filters = Pick<ConformanceOptions, 'names' | 'tags' | 'skipTags'>;

export function select(cases: Case[], { names = [], tags = [], skipTags = [] }: Filters): Case[] {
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

function describe({ steps }: Case, plan: Plan): Pick<CaseResult, 'input' | 'features' | 'size'> {
  const used = plan.obstacle ? steps : steps.filter((step) => !plan.leftOut.has(step));
  return {
    input: used.some(({ expected }) => expected.error) ? 'invalid' : 'valid',
    features: [...new Set(used.flatMap(featuresOf).map(labelOf))],
    size: steps.reduce((size, { source, text = [] }) => size + source.length + text.join('').length, 0),
  };
}

function asKnownFailure(outcome: Outcome): Outcome {
  if (outcome.status === 'failed')
    return { ...outcome, status: 'skipped', known: true, reason: `known failure: ${outcome.reason}` };
  if (outcome.status === 'passed')
    return { ...outcome, status: 'failed', known: true, reason: 'it passed, but is on the list of known failures' };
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
    let doubt: Promise<Outcome | undefined> | undefined;

    async function outcomeOf(item: Case): Promise<Outcome> {
      const plan = new Plan(item, greeting);
      let outcome = await runCase(item, plan, connection, strict);
      const opened = item.steps.some((step) => isOpening(step) && !step.expected.error && !plan.leftOut.has(step));
      if (outcome.status === 'passed' && !opened) outcome = (await (doubt ??= unfounded(connection))) ?? outcome;
      return { ...outcome, ...describe(item, plan) };
    }

    for (const item of selected) {
      const reason = whyOff(item, options);
      const outcome: Outcome = reason ? { status: 'skipped', reason } : await outcomeOf(item);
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
