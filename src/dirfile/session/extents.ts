// Where a field starts and ends.
import type { Handle } from '../handle/handle.js';
import type { FieldPlan } from './plans.js';

/** The first sample for which every input has data. */
export function startOf(handle: Handle, plan: FieldPlan): number {
  return handle.checkedIfFailed(handle.transfer.bound(plan.code, 'start'));
}

/** For files that have just been brought up to date. Anything else asks `Session.endOf`. */
export function measureEnd(handle: Handle, plan: FieldPlan, trimmed = 0, limit = Infinity): number {
  return handle.checkedIfFailed(handle.transfer.bound(plan.code, 'end', trimmed, limit));
}
