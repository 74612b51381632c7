import * as gd from '../../c/constants.js';
import { checkOptions, type OptionKinds } from '../basics/arguments.js';
import { DirfileState } from './dirfile-state.js';

/** The options of `desync`. */
export interface DesyncOptions {
  /** Look the path up again, so that a link, a `.cur` file or a name that now leads elsewhere counts as a change. */
  pathCheck?: boolean;
  /** After a change, open the dirfile anew. */
  reopen?: boolean;
  /** Let `reopen` drop metadata changes that are not yet written. Otherwise it refuses. */
  discardChanges?: boolean;
}

const KINDS: OptionKinds<DesyncOptions> = { pathCheck: 'boolean', reopen: 'boolean', discardChanges: 'boolean' };

export function desync(state: DirfileState, options: DesyncOptions): boolean {
  checkOptions(options, KINDS);
  const { pathCheck = false, reopen, discardChanges } = options;
  const changed = (pathCheck && state.isReplaced()) || state.session.desync(pathCheck ? gd.GD_DESYNC_PATHCHECK : 0);
  if (changed && reopen) state.reopen({ pathCheck, discardChanges });
  return changed;
}
