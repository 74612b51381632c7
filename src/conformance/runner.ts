import { type Case, loadCases } from './cases.js';
import { type AdapterSource, Connection } from './connection.js';
import { featuresOf, labelOf } from './features.js';
import { type Outcome, runCase, checkOpensValidDirfile } from './outcome.js';
import type { ProcessOptions } from './process-adapter.js';
import { isOpening, StepSelection } from './requirements.js';

/** Cases with these tags record what GetData does but no specification asks for. */
const OFF_BY_DEFAULT = ['defect', 'undefined'];

/** The options of {@link runConformance}. */
export interface ConformanceOptions extends ProcessOptions {
  /** The implementation to test. */
  adapter: AdapterSource;
  /** The cases to choose from. Default: those that come with this package. */
  cases?: Case[];
  /**
   * Runs only the cases with these names. Text that is no case's whole name selects every case whose name contains it.
   */
  names?: string[];
  /** Runs only the cases that have one of these tags. */
  tags?: string[];
  /** Leaves out the cases that have one of these tags. */
  skipTags?: string[];
  /**
   * Also runs the cases tagged `defect`, where GetData is wrong, or `undefined`, where C does not define the result.
   */
  all?: boolean;
  /** Also compares error texts, the order of names, permissions, and the bytes of format files and compressed files. */
  strict?: boolean;
  /** The names of cases that are expected to fail. Each counts as skipped if it fails, and as failed if it passes. */
  knownFailures?: string[];
  /** Called after each case, with the number of cases that are done and the number selected. */
  onResult?(result: CaseResult, done: number, total: number): void;
}

/** The result of one case. */
export interface CaseResult extends Outcome {
  /** The case's name. */
  name: string;
  /** The case's tags. The first is the name of its file. */
  tags: string[];
  /** The man page, and the section of it, that specifies the behaviour. */
  spec: string;
  /** Whether the case tests that valid input is accepted, or that invalid input is refused. */
  input?: 'valid' | 'invalid';
  /** The features that the case uses, such as `BIT fields`. It is absent if the case was off by default. */
  features?: string[];
  /** The number of characters in the case's steps. Reports use it to show the simplest failure first. */
  size?: number;
}

/** The results of a run. */
export interface ConformanceReport {
  /** The name that the adapter gave in its greeting, or `unnamed`. */
  adapter: string;
  /** How many cases passed. */
  passed: number;
  /** How many cases failed. */
  failed: number;
  /** How many of the selected cases were skipped, known failures included. */
  skipped: number;
  /** True if no case failed and at least one ran. */
  ok: boolean;
  /** The result of each selected case, in the order in which they ran. */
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

function describe({ steps }: Case, selection: StepSelection): Pick<CaseResult, 'input' | 'features' | 'size'> {
  const used = selection.skipReason ? steps : steps.filter((step) => !selection.leftOut.has(step));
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

/**
 * Runs the conformance cases against an adapter.
 * @returns The report, whether or not the cases pass. It rejects only if the adapter fails the handshake, or if the
 *   options are wrong.
 */
export async function runConformance(options: ConformanceOptions): Promise<ConformanceReport> {
  const { cases = loadCases(), knownFailures = [], strict = false } = options;
  const unknownName = knownFailures.find((name) => !cases.some((item) => item.name === name));
  if (unknownName !== undefined) throw new RangeError(`the list of known failures names no case: ${unknownName}`);

  const connection = new Connection(options.adapter, options);
  const selected = select(cases, options);
  const results: CaseResult[] = [];
  try {
    const { greeting } = await connection.open();
    let openCheck: Promise<Outcome | undefined> | undefined;

    async function outcomeOf(item: Case): Promise<Outcome> {
      const selection = new StepSelection(item, greeting);
      let outcome = await runCase(item, selection, connection, strict);
      const opened = item.steps.some((step) => isOpening(step) && !step.expected.error && !selection.leftOut.has(step));
      if (outcome.status === 'passed' && !opened)
        outcome = (await (openCheck ??= checkOpensValidDirfile(connection))) ?? outcome;
      return { ...outcome, ...describe(item, selection) };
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
