// The entries that a field is made from.
import * as gd from '../../c/index.js';
import { requireString } from '../basics/arguments.js';
import { GetDataError } from '../basics/errors.js';
import type { Handle } from '../handle/handle.js';

const DEEPEST_NESTING = 30;
/** GetData reads an input once for every path to it, so shared inputs can double the work at each level. */
const MOST_INPUT_READS = 10_000;

export interface InputNode {
  entry: gd.gd_entry_t;
  inputs: InputNode[];
  depth: number;
  reads: number;
}

function tooDeep(problem: string): GetDataError {
  return new GetDataError(gd.GD_E_RECURSE_LEVEL, `Recursion too deep: ${problem}`);
}

/** Every entry that a field is made from, itself last. GetData is left to report inputs that are missing. */
function explore(handle: Handle, field: string): InputNode[] {
  requireString(field, 'the field');
  const nodes = new Map<string, InputNode | null>();
  const finished: InputNode[] = [];

  function visit(code: string, level: number): InputNode[] {
    const name = handle.resolve(code);
    if (name === null) return [];
    let node = nodes.get(name);
    if (node === null) throw tooDeep(`the field ${name} is defined in terms of itself`);
    if (level + (node?.depth ?? 1) > DEEPEST_NESTING)
      throw tooDeep(`the field ${field} is nested more than ${DEEPEST_NESTING} deep`);
    if (!node) {
      nodes.set(name, null);
      const entry = handle.run((D) => gd.gd_entry(D, name)) as gd.gd_entry_t;
      const inputs = ('in_fields' in entry ? entry.in_fields : []).flatMap((input) => visit(input, level + 1));
      const depth = 1 + Math.max(0, ...inputs.map((input) => input.depth));
      node = { entry, inputs, depth, reads: inputs.reduce((sum, input) => sum + input.reads, 1) };
      nodes.set(name, node);
      finished.push(node);
    }
    return [node];
  }

  const [root] = visit(field, 0);
  if (!root) throw handle.notFound(field);
  return finished;
}

/** Throws before GetData is asked about a field that would take it all but for ever. */
export function requireTractable(handle: Handle, field: string): InputNode[] {
  const nodes = explore(handle, field);
  if (nodes[nodes.length - 1].reads > MOST_INPUT_READS)
    throw tooDeep(`the field ${field} would read its inputs more than ${MOST_INPUT_READS} times over`);
  return nodes;
}

export const ofType = (nodes: InputNode[], type: number): InputNode[] =>
  nodes.filter(({ entry }) => entry.field_type === type);

export function rawInputsOf(handle: Handle, field: string): string[] {
  return ofType(explore(handle, field), gd.GD_RAW_ENTRY).map(({ entry }) => entry.field);
}

export function validate(handle: Handle, field: string): void {
  requireTractable(handle, field);
  handle.run((D) => gd.gd_validate(D, field));
}

/** A field's rate; 0 for a scalar, or a field that is broken. */
export function rateOrZero(handle: Handle, code: string): number {
  const rate = gd.gd_spf(handle.D, handle.resolve(code) ?? code);
  // A failure may leave GetData's recursion count raised.
  if (rate === 0) handle.instance.shim((c) => c._gdw_reset_recursion(handle.pointer));
  return rate;
}
