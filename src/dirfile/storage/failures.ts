// Failures of the disk, worded as GetData words its own.
import path from 'node:path';
import * as gd from '../../c/index.js';
import type { HostPath } from '../../host/paths.js';
import { causeOf, isSystemError, type SystemError } from '../../host/system-errors.js';
import { GetDataError, withAdvice } from '../basics/errors.js';

export interface Failure {
  /** Such as "writing". */
  action: string;
  path: HostPath;
  error: NodeJS.ErrnoException;
}

/** Another writer is in the way. It passes through GetData as a system error does. */
export class Conflict extends Error {
  readonly code = 'EBUSY';
}

/** `isQueued`: the operation that failed is waiting for a retry. */
export function errorFor({ action, path: file, error }: Failure, isQueued = false): GetDataError {
  if (error instanceof Conflict) return new GetDataError(gd.GD_E_IO, error.message, { cause: error });
  // A directory's path through /proc ends in the number of its descriptor.
  const name = path.basename(file.toString()).replace(/^\d+$/, 'the directory');
  const rest = isQueued ? '. What could not be written is held in memory, and the next call will try again' : '';
  const message = withAdvice(`Error ${action} ${name}: ${causeOf(error as SystemError)}${rest}`);
  return new GetDataError(gd.GD_E_IO, message, { cause: error });
}

/** Does work on a file outside GetData, and turns a system error into a `GetDataError`. */
export function reporting<T>(action: string, file: HostPath, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw isSystemError(error) ? errorFor({ action, path: file, error }) : error;
  }
}
