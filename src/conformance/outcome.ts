// Runs one case.
import { onInterruption } from '../host/interruption.js';
import { type Case, parseCases, type Step } from './cases.js';
import type { Connection } from './connection.js';
import { type Difference, judge } from './judge.js';
import { Unsupported } from './protocol.js';
import { StepSelection } from './requirements.js';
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
}

export async function runCase(
  item: Case,
  selection: StepSelection,
  connection: Connection,
  strict: boolean,
): Promise<Outcome> {
  if (selection.skipReason) return { status: 'skipped', reason: selection.skipReason };
  const { adapter, greeting } = await connection.open();
  const workspace = new Workspace();
  const forget = onInterruption(() => workspace.remove());
  const failure = (step: Step): Outcome => ({
    status: 'failed',
    call: step.source,
    location: `${item.file}:${step.line}`,
  });

  /** Gives an outcome if the step ends the case, by failing or by causing it to be skipped. */
  async function runStep(step: Step): Promise<Outcome | undefined> {
    try {
      const answer = await workspace.perform(step, adapter);
      const difference = judge(step, step.expected, answer, strict, greeting.supports?.anyErrorCode);
      return difference && { ...failure(step), reason: 'the answer differs', ...difference };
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
    if (outcome?.status !== 'failed') outcome = { ...failure(step), reason: (error as Error).message };
  } finally {
    forget();
    workspace.remove();
  }
  const leftOut = [...selection.leftOut.keys()].map(({ source }) => source);
  return outcome ?? { status: 'passed', ...(leftOut.length > 0 && { leftOut }) };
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
  const { status } = await runCase(control, new StepSelection(control, greeting), connection, false);
  return status === 'passed' ? undefined : { status, reason: `it does not open a valid dirfile either: "${field}"` };
}
