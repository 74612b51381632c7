// Where a field starts and ends. Samples in the write buffer count, so this needs no `planRead`.
import type { Handle } from '../handle/handle.js';
import type { FieldPlan } from './plans.js';

/** The first sample for which every input has data. */
export function startOf(handle: Handle, plan: FieldPlan): number {
  return handle.checkedIfFailed(handle.transfer.bound(plan.code, 'start'));
}

/**
 * The sample after the last. A field made from INDEX alone ends with the dirfile.
 * @param trimmed How many samples to leave out at the end of each RAW input.
 */
export function endOf(handle: Handle, plan: FieldPlan, trimmed = 0): number {
  if (plan.files.length === 0) return handle.countFrames() * plan.perFrame;
  return handle.checkedIfFailed(handle.transfer.bound(plan.code, 'end', trimmed));
}
