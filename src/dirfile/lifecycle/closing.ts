// The three ways in which a Dirfile ends.
import { checkOptions } from '../basics/arguments.js';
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

/** Logged samples whose data file someone else has changed would make every later recovery fail. */
function dropUnrecoverable(state: DirfileState): void {
  try {
    state.session.disk.locks.dropOutdated();
  } catch {
    // A file that cannot be examined now keeps its log, and recovery decides.
  }
}

export function discardDirfile(state: DirfileState, options: DiscardOptions): void {
  checkOptions(options, { force: 'boolean' });
  try {
    if (!state.crashed) finishSamples(state.session);
  } catch (error) {
    if (!options.force || state.isReleased) throw error;
    dropUnrecoverable(state);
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
