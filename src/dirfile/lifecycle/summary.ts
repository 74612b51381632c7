import * as gd from '../../c/index.js';
import { listFragments } from '../format/fragments.js';
import { list } from '../format/listing.js';
import { DirfileState } from './dirfile-state.js';

function orProblem(find: () => unknown): unknown {
  try {
    return find();
  } catch (error) {
    return `unknown (${(error as Error).message})`;
  }
}

/** What `console.log` shows. It must never throw. */
export function summarize(state: DirfileState): object {
  const { path } = state;
  if (state.closed) return { path, [state.crashed ? 'crashed' : 'closed']: true };
  const { session } = state;
  return {
    path,
    writable: session.settings.write,
    frames: orProblem(() => session.countFrames()),
    fragments: gd.gd_nfragments(session.D),
    encodings: orProblem(() => [...new Set(listFragments(session).map(({ encoding }) => encoding ?? 'unknown'))]),
    fields: orProblem(() => list(session, {})),
  };
}
