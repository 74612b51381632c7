// Runs one case.
import { onInterruption } from '../host/interruption.js';
import { type Case, parseCases, type Step } from './cases.js';
import type { Connection } from './connection.js';
import { type Difference, judge } from './judge.js';
import { Unsupported } from './protocol.js';
import { Plan } from './requirements.js';
import { Unstageable, Workspace } from './workspace.js';

export interface Outcome extends Partial<Difference> {
  status: 'passed' | 'failed' | 'skipped';
  /** It is on the list of known failures, and ran. */
  known?: boolean;
  reason?: string;
  /** The step that failed, and where it stands. */
  call?: string;
  location?: string;
  /** The steps that the adapter does not support, and that the case could do without. */
  leftOut?: string[];
}

export async function runCase(item: Case, plan: Plan, connection: Connection, strict: boolean): Promise<Outcome> {
  if (plan.obstacle) return { status: 'skipped', reason: plan.obstacle };
  const { adapter, greeting } = await connection.open();
  const workspace = new Workspace();
  const forget = onInterruption(() => workspace.remove());
  const failure = (step: Step): Outcome => ({
    status: 'failed',
    call: step.source,
    location: `${item.file}:${step.line}`,
  });

  /** The outcome, if the step settles it. */
  async function take(step: Step): Promise<Outcome | undefined> {
    try {
      const answer = await workspace.perform(step, adapter);
      const difference = judge(step, step.expected, answer, strict, greeting.supports?.anyErrorCode);
      return difference && { ...failure(step), reason: 'the answer differs', ...difference };
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      if (error instanceof Unstageable) return { status: 'skipped', reason: error.message };
      plan.leaveOut(step, error.message);
      // A field that is declined must not earn a pass from the lesser checks around it.
      const reason = step.verb === 'gd_getdata' ? error.message : plan.obstacle;
      return reason ? { status: 'skipped', reason } : undefined;
    }
  }

  let outcome: Outcome | undefined;
  let step = item.steps[0];
  try {
    for (step of item.steps) {
      if (!plan.leftOut.has(step)) outcome = await take(step);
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
  const leftOut = [...plan.leftOut.keys()].map(({ source }) => source);
  return outcome ?? { status: 'passed', ...(leftOut.length > 0 && { leftOut }) };
}

/** A refusal proves nothing unless the adapter opens some dirfile. Gives what becomes of such passes, if they are void. */
export async function unfounded(connection: Connection): Promise<Outcome | undefined> {
  const { greeting } = await connection.open();
  const { supports = {} } = greeting;
  const field = supports.fieldTypes?.includes('RAW') === false ? '' : `a RAW ${supports.dataTypes?.[0] ?? 'UINT8'} 1`;
  const opening =
    supports.calls?.includes('gd_open') === false ? 'gd_cbopen("$DIR/d", 0, null)' : 'gd_open("$DIR/d", 0)';
  const [control] = parseCases(
    `== control\nwrite("d/format")\n  | ${field}\nwrite("d/a", hex"${'00'.repeat(16)}")\n${opening}`,
    'control',
  );
  const { status } = await runCase(control, new Plan(control, greeting), connection, false);
  return status === 'passed' ? undefined : { status, reason: `it does not open a valid dirfile either: "${field}"` };
}
