import { Invocation } from './bind.js';
import { type DIRFILE, stateOf } from './handle.js';
import { text } from './parameters.js';

/** The name of the entry that a field code leads to, past aliases and suffixes; `null` if there is none. */
export function resolveCode(D: DIRFILE, code: string): string | null {
  const call = new Invocation('resolveCode', [D, code], stateOf(D, 'resolveCode'));
  return call.scoped(() => call.text(call.resolve(text(code, call))));
}
