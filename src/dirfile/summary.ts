import * as gd from '../c/index.js';
import type { Core } from './core.js';
import { listFragments } from './fragments.js';
import { list } from './listing.js';

function orProblem(find: () => unknown): unknown {
  try {
    return find();
  } catch (error) {
    return `unknown (${(error as Error).message})`;
  }
}

/** What `console.log` shows. It must never throw. */
export function summarize(core: Core): object {
  const { path } = core;
  if (core.closed || core.crashed) return { path, [core.closed ? 'closed' : 'crashed']: true };
  const { session } = core;
  return {
    path,
    writable: session.settings.write,
    frames: orProblem(() => session.countFrames()),
    fragments: gd.gd_nfragments(session.handle),
    encodings: orProblem(() => [...new Set(listFragments(session).map(({ encoding }) => encoding ?? 'unknown'))]),
    fields: orProblem(() => list(session, {})),
  };
}
