import * as gd from '../../c/index.js';
import { listFragments } from '../format/fragments.js';
import { list } from '../format/listing.js';
import { Lifetime } from './lifetime.js';

function orProblem(find: () => unknown): unknown {
  try {
    return find();
  } catch (error) {
    return `unknown (${(error as Error).message})`;
  }
}

/** What `console.log` shows. It must never throw. */
export function summarize(lifetime: Lifetime): object {
  const { path } = lifetime;
  if (lifetime.closed || lifetime.crashed) return { path, [lifetime.closed ? 'closed' : 'crashed']: true };
  const { opening } = lifetime;
  return {
    path,
    writable: opening.settings.write,
    frames: orProblem(() => opening.countFrames()),
    fragments: gd.gd_nfragments(opening.handle),
    encodings: orProblem(() => [...new Set(listFragments(opening).map(({ encoding }) => encoding ?? 'unknown'))]),
    fields: orProblem(() => list(opening, {})),
  };
}
