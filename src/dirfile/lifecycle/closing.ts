// The three ways in which a Dirfile ends.
import { checkOptions } from '../basics/arguments.js';
import { finishAll, finishSamples } from './flushing.js';
import { Lifetime } from './lifetime.js';

export function closeDirfile(lifetime: Lifetime): void {
  finishAll(lifetime.opening);
  lifetime.release();
}

function giveUpConflicts(lifetime: Lifetime): void {
  try {
    lifetime.opening.disk.claims.dropOutdated();
  } catch {
    // What cannot be examined is left for recovery to judge.
  }
}

export function discardDirfile(lifetime: Lifetime, options: { force?: boolean }): void {
  checkOptions(options, { force: 'boolean' });
  try {
    if (!lifetime.crashed) finishSamples(lifetime.opening);
  } catch (error) {
    if (!options.force || lifetime.closed) throw error;
    giveUpConflicts(lifetime);
  }
  lifetime.release();
}

/** Nobody could retry, so after a failure it lets go and then throws. */
export function disposeDirfile(lifetime: Lifetime): void {
  try {
    if (!lifetime.closed && !lifetime.crashed) closeDirfile(lifetime);
  } finally {
    lifetime.release();
  }
}
