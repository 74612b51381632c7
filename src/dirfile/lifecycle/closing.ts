// The three ways in which a Dirfile ends.
import { checkOptions } from '../basics/arguments.js';
import { quietly } from '../storage/files.js';
import { DirfileState } from './dirfile-state.js';
import { finishAll, finishSamples } from './flushing.js';

/** The options of `discard`. */
export interface DiscardOptions {
  /** Close even if samples cannot be written. Those that were never synced are then lost. */
  force?: boolean;
}

export function closeDirfile(state: DirfileState): void {
  finishAll(state.session);
  state.release();
}

export function discardDirfile(state: DirfileState, options: DiscardOptions): void {
  checkOptions(options, { force: 'boolean' });
  try {
    if (!state.crashed) finishSamples(state.session);
  } catch (error) {
    if (!options.force || state.isReleased) throw error;
    // A log whose data file someone else has changed would make every later recovery fail. If that cannot be
    // found out now, the log stays, and recovery decides.
    quietly(() => state.session.disk.locks.dropOutdated());
  }
  state.release();
}

/** The end of a `using` block. No caller is left to retry a failed close, so the dirfile is released even then. */
export function disposeDirfile(state: DirfileState): void {
  try {
    if (!state.closed) closeDirfile(state);
  } finally {
    state.release();
  }
}
