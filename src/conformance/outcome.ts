// Runs one case.
import { onInterruption } from '../host/interruption.js';
import { type Case, type Level, parseCases, type Step } from './cases.js';
import type { Connection } from './connection.js';
import { type Difference, errorLabel } from './judge.js';
import { rulesBehind } from './levels.js';
import { type Answer, excerpt, ReportedFailure, Unsupported } from './protocol.js';
import { StepSelection } from './requirements.js';
import type { Rule } from './standard-rules.js';
import { assess, type Criteria, expectedAt } from './tolerance.js';
import { SetupUnsupported, Workspace } from './workspace.js';

/** What happened when a case was run. */
export interface Outcome extends Partial<Difference> {
  /** A case is skipped if it is off by default, needs something unsupported, or fails as a known failure. */
  status: 'passed' | 'failed' | 'skipped';
  /** True if the case ran and is on the list of known failures. */
  known?: boolean;
  /** Why the case failed or was skipped. */
  reason?: string;
  /** The step that failed, as it is written in the case file. */
  call?: string;
  /** Where that step is, as `file:line`. */
  location?: string;
  /** The steps that the adapter does not support, and that the case passed without. */
  leftOut?: string[];
  /** What the failure has in common with others of its kind: the call, and the expected and the actual error. */
  cause?: string;
  /** True if the adapter exited, hung or broke the protocol, and so gave no answer. */
  crashed?: boolean;
  /** The level of the check that failed. */
  level?: Level;
  /** The rules that this check rests on, if its level is `standard` or `api`. */
  rules?: Rule[];
  /** The text files that the case had written when it failed, such as `d/format`, by their paths. */
  files?: Record<string, string>;
  /** The folder in which the failed case's files were kept. */
  kept?: string;
  /** The largest error of a floating-point number, in units in the last place. It is absent if there was none. */
  ulps?: number;
}

export interface CaseOptions extends Criteria {
  /** The folder in which to keep the files of a case that fails. */
  keep?: string;
}

export const WRONG_RESULT = 'wrong result';

function causeOf({ verb }: Step, expected: Answer, actual: Answer, anyErrorCode: boolean): string {
  if (expected.error === actual.error) return `${verb}: ${WRONG_RESULT}`;
  const nameOf = ({ error }: Answer): string => (error ? errorLabel(error, anyErrorCode) : 'success');
  return `${verb}: expected ${expected.error && anyErrorCode ? 'an error' : nameOf(expected)}, got ${nameOf(actual)}`;
}

function textFilesBefore(step: Step, { steps }: Case): Record<string, string> {
  const files = new Map<string, string>();
  for (const { verb, args } of steps.slice(0, steps.indexOf(step))) {
    const [name, text, times = 1] = args as [string, unknown, number?];
    if ((verb === 'write' || verb === 'append') && typeof text === 'string')
      files.set(name, (verb === 'append' ? (files.get(name) ?? '') : '') + text.repeat(times));
  }
  return Object.fromEntries([...files].map(([name, text]) => [name, excerpt(text, 2000)]));
}

export async function runCase(
  item: Case,
  selection: StepSelection,
  connection: Connection,
  options: CaseOptions,
): Promise<Outcome> {
  if (selection.skipReason) return { status: 'skipped', reason: selection.skipReason };
  const { adapter, greeting } = await connection.open();
  const workspace = new Workspace();
  const forget = onInterruption(() => workspace.remove());
  const failure = (step: Step): Outcome => ({
    status: 'failed',
    call: step.source,
    location: `${item.file}:${step.line}`,
    level: step.level ?? 'getdata',
    rules: rulesBehind(step, item),
    files: textFilesBefore(step, item),
  });
  const anyErrorCode = greeting.supports?.anyErrorCode || options.level === 'standard';
  let ulps = 0;

  /** Gives an outcome if the step ends the case, by failing or by causing it to be skipped. */
  async function runStep(step: Step): Promise<Outcome | undefined> {
    try {
      const answer = await workspace.perform(step, adapter);
      const { difference, ulps: error } = assess(step, answer, { ...options, anyErrorCode });
      ulps = difference ? error : Math.max(ulps, error);
      if (!difference) return undefined;
      const cause = causeOf(step, expectedAt(step, options.level), answer, anyErrorCode);
      return { ...failure(step), reason: 'the answer differs', cause, ...difference };
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      if (error instanceof SetupUnsupported) return { status: 'skipped', reason: error.message };
      selection.leaveOut(step, error.message);
      // Reading is the point of such a case, so it must not pass on its other checks when the adapter declines to read.
      const reason = step.verb === 'gd_getdata' ? error.message : selection.skipReason;
      return reason ? { status: 'skipped', reason } : undefined;
    }
  }

  let outcome: Outcome | undefined;
  let step = item.steps[0];
  try {
    for (step of item.steps) {
      if (!selection.leftOut.has(step)) outcome = await runStep(step);
      if (outcome) break;
    }
    await adapter.send({ call: 'reset' });
  } catch (error) {
    await connection.drop();
    const { message: reason } = error as Error;
    // What follows these words quotes the adapter, and may differ from case to case.
    const cause = `${step.verb}: ${reason.split(/[:;\n]|, but was/)[0]}`;
    const crashed = !(error instanceof ReportedFailure);
    outcome = outcome?.status === 'failed' ? { ...outcome, crashed } : { ...failure(step), reason, cause, crashed };
  }
  try {
    if (outcome?.status === 'failed' && options.keep !== undefined)
      outcome.kept = workspace.keep(options.keep, item.name);
  } finally {
    forget();
    workspace.remove();
  }
  const leftOut = [...selection.leftOut.keys()].map(({ source }) => source);
  return { ...(outcome ?? { status: 'passed', ...(leftOut.length > 0 && { leftOut }) }), ...(ulps > 0 && { ulps }) };
}

/**
 * An adapter that refuses every dirfile would pass each case that expects an open to fail. This checks that it opens a
 * valid one. If it does not, the result is the outcome that those cases get instead of a pass.
 */
export async function checkOpensValidDirfile(connection: Connection): Promise<Outcome | undefined> {
  const { greeting } = await connection.open();
  const { supports = {} } = greeting;
  const field = supports.fieldTypes?.includes('RAW') === false ? '' : `a RAW ${supports.dataTypes?.[0] ?? 'UINT8'} 1`;
  const opening =
    supports.calls?.includes('gd_open') === false ? 'gd_cbopen("$DIR/d", 0, null)' : 'gd_open("$DIR/d", 0)';
  const [control] = parseCases(
    `== control\nwrite("d/format")\n  | ${field}\nwrite("d/a", hex"${'00'.repeat(16)}")\n${opening}`,
    'control',
  );
  const criteria = { level: 'getdata', strict: false, ulps: 0 } as const;
  const { status, cause } = await runCase(control, new StepSelection(control, greeting), connection, criteria);
  const reason = `it does not open a valid dirfile either: "${field}"`;
  return status === 'passed' ? undefined : { status, cause, reason };
}
