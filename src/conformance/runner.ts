import { type Case, type Level, loadCases } from './cases.js';
import { type AdapterSource, Connection } from './connection.js';
import { featuresOf, labelOf } from './features.js';
import { atLevel, checkLevel } from './levels.js';
import { type Outcome, runCase, checkOpensValidDirfile } from './outcome.js';
import type { ProcessOptions } from './process-adapter.js';
import { isOpening, StepSelection } from './requirements.js';
import { select, unknownTags } from './tags.js';
import { checkUlps, expectedAt } from './tolerance.js';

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
  /** Runs only the cases that have one of these tags. A feature, such as `gzip` or `LINCOM`, is a tag too. */
  tags?: string[];
  /** Leaves out the cases that have one of these tags. */
  skipTags?: string[];
  /** Makes only the checks of this level and those below it. Default: `'getdata'`, which makes them all. */
  level?: Level;
  /** How far a floating-point number may be from the expected one, in units in the last place. Default: 0. */
  ulps?: number;
  /**
   * Also runs the cases tagged `defect`, where GetData is wrong, or `undefined`, where C does not define the result.
   * Below the level `getdata` they always run, and expect the Standard's answer.
   */
  all?: boolean;
  /** Also compares error texts, the order of names, permissions, and the bytes of format files and compressed files. */
  strict?: boolean;
  /**
   * The names of cases that are expected to fail. Each counts as skipped if it gets a wrong answer, and as failed if it
   * passes or the adapter crashes. Put `crash: ` before the name of one in which the adapter is known to crash.
   */
  knownFailures?: string[];
  /** Starts no more cases once one has failed. */
  bail?: boolean;
  /** How many copies of the adapter to run at once. Default: 1. */
  jobs?: number;
  /** A folder in which each failed case leaves its files, in a folder of its own. */
  keep?: string;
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
  /** How long the case took, in seconds. */
  seconds?: number;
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
  /** How many of the skipped cases are known failures. */
  known?: number;
  /** The level that was tested. */
  level?: Level;
  /** The largest floating-point error in a case that passed, in units in the last place, if the option `ulps` is set. */
  ulps?: number;
  /** How many of the selected cases were not started, because of the option `bail`. */
  notRun?: number;
  /** What was odd about the options, such as a tag that no case has. */
  warnings?: string[];
  /** True if no case failed and at least one ran. */
  ok: boolean;
  /** The result of each selected case, in the order of the cases. */
  results: CaseResult[];
}

/** Goes before the name of a known failure in which the adapter crashes. */
export const CRASH_MARK = 'crash: ';

function whyOff(item: Case, { all, level = 'getdata', names = [], tags = [] }: ConformanceOptions): string | undefined {
  if (level !== 'getdata') return undefined;
  const tag = item.tags.find((name) => OFF_BY_DEFAULT.includes(name));
  return tag && !all && !tags.includes(tag) && !names.includes(item.name)
    ? `tagged ${tag}, so off by default`
    : undefined;
}

function describe(
  { steps }: Case,
  selection: StepSelection,
  level: Level,
): Pick<CaseResult, 'input' | 'features' | 'size'> {
  const used = selection.skipReason ? steps : steps.filter((step) => !selection.leftOut.has(step));
  return {
    input: used.some((step) => expectedAt(step, level).error) ? 'invalid' : 'valid',
    features: [...new Set(used.flatMap(featuresOf).map(labelOf))],
    size: steps.reduce((size, { source, text = [] }) => size + source.length + text.join('').length, 0),
  };
}

function asKnownFailure(outcome: Outcome, mayCrash: boolean): Outcome {
  if (outcome.crashed && !mayCrash) {
    const advice = `It is a known failure, but not a known crash. To allow that, put "${CRASH_MARK}" before its name.`;
    return { ...outcome, reason: `${outcome.reason}\n${advice}` };
  }
  if (outcome.status === 'failed')
    return { ...outcome, status: 'skipped', known: true, reason: `known failure: ${outcome.reason}` };
  if (outcome.status === 'passed')
    return { ...outcome, status: 'failed', known: true, reason: 'it passed, but is on the list of known failures' };
  return outcome;
}

/** Maps the name of each known failure to whether it may crash. */
export function parseKnownFailures(entries: string[], cases: Case[]): Map<string, boolean> {
  const names = new Set(cases.map(({ name }) => name));
  return new Map(
    entries.map((entry) => {
      const mayCrash = !names.has(entry) && entry.startsWith(CRASH_MARK);
      const name = mayCrash ? entry.slice(CRASH_MARK.length) : entry;
      if (!names.has(name)) throw new RangeError(`the list of known failures names no case: ${name}`);
      return [name, mayCrash];
    }),
  );
}

/** The cases that the options choose, each with only the checks of the level. */
export function chooseCases(cases: Case[], options: Omit<ConformanceOptions, 'adapter'>): Case[] {
  const { level = 'getdata', names, tags, skipTags } = options;
  checkLevel(level);
  const reduced = select(cases, { names }).map((item) => atLevel(item, level) ?? { ...item, steps: [] });
  return select(reduced, { tags, skipTags }).filter(({ steps }) => level === 'getdata' || steps.length > 0);
}

function totalsOf(results: CaseResult[]): Pick<ConformanceReport, 'passed' | 'failed' | 'skipped' | 'known' | 'ok'> {
  const [passed, failed, skipped] = ['passed', 'failed', 'skipped'].map(
    (status) => results.filter((result) => result.status === status).length,
  );
  const known = results.filter((result) => result.known && result.status === 'skipped').length;
  return { passed, failed, skipped, known, ok: failed === 0 && passed + known > 0 };
}

/**
 * Runs the conformance cases against an adapter.
 * @returns The report, whether or not the cases pass. It rejects only if the adapter fails the handshake, or if the
 *   options are wrong.
 */
export async function runConformance(options: ConformanceOptions): Promise<ConformanceReport> {
  const { cases = loadCases(), level = 'getdata', strict = false, ulps = 0, jobs = 1, keep } = options;
  checkUlps(ulps);
  if (!Number.isInteger(jobs) || jobs < 1) throw new RangeError(`jobs takes a whole number from 1 up, not ${jobs}`);
  const knownFailures = parseKnownFailures(options.knownFailures ?? [], cases);
  const selected = chooseCases(cases, options);
  if (strict && level !== 'getdata')
    throw new RangeError("strict compares GetData's own choices, so it needs the level getdata");

  const connections = [new Connection(options.adapter, options)];
  const results: CaseResult[] = [];
  let [next, done, isStopped] = [0, 0, false];
  try {
    const { greeting } = await connections[0].open();
    let openCheck: Promise<Outcome | undefined> | undefined;

    async function outcomeOf(item: Case, connection: Connection): Promise<Outcome> {
      options.onTrace?.(`== ${item.name}`);
      const selection = new StepSelection(item, greeting);
      const mayKeep = !knownFailures.has(item.name) || options.names?.includes(item.name);
      let outcome = await runCase(item, selection, connection, {
        level,
        strict,
        ulps,
        keep: mayKeep ? keep : undefined,
      });
      const opened = item.steps.some(
        (step) => isOpening(step) && !expectedAt(step, level).error && !selection.leftOut.has(step),
      );
      if (outcome.status === 'passed' && !opened)
        outcome = (await (openCheck ??= checkOpensValidDirfile(connection))) ?? outcome;
      return { ...outcome, ...describe(item, selection, level) };
    }

    async function work(connection: Connection): Promise<void> {
      while (next < selected.length && !isStopped) {
        const [at, started] = [next++, performance.now()];
        const { name, tags, spec } = selected[at];
        const reason = whyOff(selected[at], options);
        const outcome: Outcome = reason ? { status: 'skipped', reason } : await outcomeOf(selected[at], connection);
        const mayCrash = knownFailures.get(name);
        const seconds = Math.round(performance.now() - started) / 1000;
        results[at] = {
          name,
          tags,
          spec,
          ...(mayCrash === undefined ? outcome : asKnownFailure(outcome, mayCrash)),
          seconds,
        };
        if (options.bail && results[at].status === 'failed') isStopped = true;
        done++;
        options.onResult?.(results[at], done, selected.length);
      }
    }

    // Adapters in this process share its working folder, so one that changes it must run alone.
    const mustRunAlone = typeof options.adapter === 'function' && greeting.extras?.includes('chdir');
    while (!mustRunAlone && connections.length < Math.min(jobs, selected.length))
      connections.push(new Connection(options.adapter, options));
    const errors: unknown[] = [];
    const stop = (error: unknown): void => {
      errors.push(error);
      isStopped = true;
    };
    await Promise.all(connections.map((connection) => work(connection).catch(stop)));
    if (errors.length > 0) throw errors[0];

    const errorsWithin = results.map((result) => (result.status === 'passed' && result.ulps) || 0);
    return {
      adapter: String(greeting.name ?? 'unnamed'),
      level,
      ...totalsOf(results),
      ...(ulps > 0 && { ulps: Math.max(0, ...errorsWithin) }),
      ...(done < selected.length && { notRun: selected.length - done }),
      warnings: unknownTags(cases, options).map((tag) => `there is no tag "${tag}"`),
      results,
    };
  } finally {
    await Promise.all(connections.map((connection) => connection.drop()));
  }
}
