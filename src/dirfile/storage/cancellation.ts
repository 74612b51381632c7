import { systemError } from '../../host/system-errors.js';

/** Another thread sets the flag to end the present call, which then fails at its next read of a file. */
export const cancellation: { flag?: Int32Array } = {};

export function requireNotCancelled(): void {
  if (cancellation.flag && Atomics.load(cancellation.flag, 0)) throw systemError('ECANCELED', 'The call was stopped');
}
