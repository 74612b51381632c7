import { systemError } from '../../host/system-errors.js';

/** Another thread sets the flag to end the present call, which then fails at its next read of a file. */
export const stopping: { flag?: Int32Array } = {};

export function requireNotStopped(): void {
  if (stopping.flag && Atomics.load(stopping.flag, 0)) throw systemError('ECANCELED', 'The call was stopped');
}
