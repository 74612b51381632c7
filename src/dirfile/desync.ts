import * as gd from '../c/constants.js';
import { checkOptions, type OptionKinds } from './arguments.js';
import type { Core } from './core.js';

export interface DesyncOptions {
  /** Go by the path again, so that a link, a `.cur` file or a name that now leads elsewhere counts as a change. */
  pathCheck?: boolean;
  /** After a change, open the dirfile anew. */
  reopen?: boolean;
  /** Let `reopen` drop metadata changes that are not yet written. Otherwise it refuses. */
  discardChanges?: boolean;
}

const KINDS: OptionKinds<DesyncOptions> = { pathCheck: 'boolean', reopen: 'boolean', discardChanges: 'boolean' };

export function desync(core: Core, options: DesyncOptions): boolean {
  checkOptions(options, KINDS);
  const { pathCheck = false, reopen, discardChanges } = options;
  const changed = (pathCheck && core.isReplaced()) || core.session.desync(pathCheck ? gd.GD_DESYNC_PATHCHECK : 0);
  if (changed && reopen) core.reopen({ pathCheck, discardChanges });
  return changed;
}
