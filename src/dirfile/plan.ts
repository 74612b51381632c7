// Works out, once for each field, how it can be read.
import * as gd from '../c/index.js';
import { requireString } from './arguments.js';
import { GetDataError } from './errors.js';
import type { Session } from './session.js';

export interface Plan {
  /** The caller's field code, as a C string. */
  readonly code: number;
  /** The entry's own name, without alias or suffix. */
  readonly name: string;
  readonly nativeType: number;
  readonly perFrame: number;
  readonly isRaw: boolean;
  /** The RAW fields that it is made from. None, for a field made from INDEX alone. */
  readonly raws: readonly RawInput[];
  /** Whether any of them is other than unencoded. */
  readonly encoded: boolean;
  /** A read may be split into blocks of this many samples, and no byte differs from one whole read. */
  readonly blockSamples: number;
  /** The same for `chunks`, which splits every field. */
  readonly chunkUnit: number;
  /** Past its end, GetData may answer with samples made of uninitialised memory. */
  readonly overruns: boolean;
  /** Bytes that GetData may write beyond each of its buffers. */
  readonly headroom: number;
  /** GetData writes an MPLEX of mixed rates with the wrong samples, some from beyond the array. */
  readonly misplacesWrites: boolean;
  /** Whether it is known that writing cannot harm a fragment. */
  writeChecked: boolean;
}

export interface RawInput {
  name: string;
  encoding: number;
  perFrame: number;
}

/** With the buffers that GetData adds, a block of doubles stays within the second-level cache. */
export const BLOCK_SAMPLES = 32_768;
const DEEPEST_NESTING = 30;
/** GetData reads an input once for every path to it, so shared inputs can double the work at each level. */
const MOST_INPUT_READS = 10_000;
const LARGEST_SAMPLE = gd.GD_SIZE(gd.GD_COMPLEX128);

interface Node {
  entry: gd.gd_entry_t;
  inputs: Node[];
  depth: number;
  reads: number;
  uses: number;
  /** It, or an input, is asked for its imaginary part. */
  imaginary: boolean;
}

function tooDeep(problem: string): GetDataError {
  return new GetDataError(gd.GD_E_RECURSE_LEVEL, `Recursion too deep: ${problem}`);
}

/** Every entry that a field is made from, itself last. GetData is left to report inputs that are missing. */
function explore(session: Session, field: string): Node[] {
  requireString(field, 'the field');
  const nodes = new Map<string, Node | null>();
  const finished: Node[] = [];

  function visit(code: string, level: number): Node[] {
    const resolved = session.native('gdw_resolve', code);
    if (resolved === 0) return [];
    const name = session.instance.memory.text(resolved, session.instance.charset);
    let node = nodes.get(name);
    if (node === null) throw tooDeep(`the field ${name} is defined in terms of itself`);
    if (level + (node?.depth ?? 1) > DEEPEST_NESTING) throw tooDeep(`the field ${field} is nested more than ${DEEPEST_NESTING} deep`);
    if (!node) {
      nodes.set(name, null);
      const entry = session.run((D) => gd.gd_entry(D, name)) as gd.gd_entry_t;
      const inputs = ('in_fields' in entry ? entry.in_fields : []).flatMap((input) => visit(input, level + 1));
      const depth = 1 + Math.max(0, ...inputs.map((input) => input.depth));
      node = { entry, inputs, depth, reads: inputs.reduce((sum, input) => sum + input.reads, 1), uses: 0, imaginary: false };
      nodes.set(name, node);
      finished.push(node);
    }
    node.imaginary ||= code.endsWith('.i');
    return [node];
  }

  const [root] = visit(field, 0);
  if (!root) throw new GetDataError(gd.GD_E_BAD_CODE, `Field not found: ${field}`);
  root.uses = 1;
  for (const node of finished.toReversed()) for (const input of node.inputs) input.uses += node.uses;
  return finished;
}

/** Throws before GetData is asked about a field that would take it all but for ever. */
export function requireTractable(session: Session, field: string): Node[] {
  const nodes = explore(session, field);
  if (nodes[nodes.length - 1].reads > MOST_INPUT_READS) throw tooDeep(`the field ${field} would read its inputs more than ${MOST_INPUT_READS} times over`);
  return nodes;
}

const ofType = (nodes: Node[], type: number): Node[] => nodes.filter(({ entry }) => entry.field_type === type);

export function rawInputsOf(session: Session, field: string): string[] {
  return ofType(explore(session, field), gd.GD_RAW_ENTRY).map(({ entry }) => entry.field);
}

/** An MPLEX carries its last value from one read to the next, but only if nothing else reads it between. */
function multiplexingSplits(nodes: Node[]): boolean {
  const isOrHasMplex = (node: Node): boolean => node.entry.field_type === gd.GD_MPLEX_ENTRY || node.inputs.some(isOrHasMplex);
  return ofType(nodes, gd.GD_MPLEX_ENTRY).every((node) => node.uses === 1 && !node.inputs.some(isOrHasMplex));
}

/** GetData takes `list<9>` from beyond the end of a shorter CARRAY. */
function requireIndicesInBounds(session: Session, entry: gd.gd_entry_t): void {
  if (!('scalar' in entry)) return;
  entry.scalar.forEach((array, slot) => {
    const length = array === null ? 0 : gd.gd_array_len(session.handle, array);
    if (length === 0 || entry.scalar_ind[slot] < length) return;
    throw new GetDataError(gd.GD_E_BOUNDS, `${entry.field} needs element ${entry.scalar_ind[slot]} of ${array}, which has only ${length}`);
  });
}

function makePlan(session: Session, field: string): Plan {
  const nodes = requireTractable(session, field);
  const { entry } = nodes[nodes.length - 1];
  const name = entry.field;
  if (entry.field_type & gd.GD_SCALAR_ENTRY_BIT) {
    throw new GetDataError(gd.GD_E_DIMENSION, `Vector field expected, but scalar field given: ${field}`);
  }
  for (const node of nodes) requireIndicesInBounds(session, node.entry);
  const nativeType = session.run((D) => gd.gd_native_type(D, field));
  const perFrame = session.run((D) => gd.gd_spf(D, name));
  if (perFrame === 0) throw new GetDataError(gd.GD_E_BAD_ENTRY, `The field ${field} has no samples per frame`);

  const raws = ofType(nodes, gd.GD_RAW_ENTRY).map(({ entry: raw }) => ({
    name: raw.field,
    encoding: session.run((D) => gd.gd_encoding(D, raw.fragment_index)),
    perFrame: session.run((D) => gd.gd_spf(D, raw.field)),
  }));
  const rates = [...raws.map((raw) => raw.perFrame), ...ofType(nodes, gd.GD_INDEX_ENTRY).map(() => 1)];
  const fastest = Math.max(...rates);
  const mixedRates = rates.some((rate) => rate !== fastest);
  // GetData pairs samples of mixed rates counting from the start of each read, and rounds
  // negative positions the other way.
  const chunkUnit = mixedRates ? perFrame : 1;
  const splits =
    !(mixedRates && nodes.some((node) => 'shift' in node.entry && node.entry.shift < 0)) &&
    multiplexingSplits(nodes) &&
    ofType(nodes, gd.GD_LINTERP_ENTRY).every((node) => tableIsStrict(session, node.entry.field));

  return {
    code: session.instance.store(session.instance.charset.encode(field)),
    name,
    nativeType,
    perFrame,
    isRaw: entry.field_type === gd.GD_RAW_ENTRY,
    raws,
    encoded: raws.some((raw) => raw.encoding !== gd.GD_UNENCODED),
    blockSamples: !splits ? Infinity : mixedRates ? Math.ceil(BLOCK_SAMPLES / fastest) * perFrame : BLOCK_SAMPLES,
    chunkUnit,
    overruns: raws.length > 0 && nodes.some((node) => node.imaginary || node.inputs.filter((input) => !(input.entry.field_type & gd.GD_SCALAR_ENTRY_BIT)).length > 1),
    headroom: mixedRates && ofType(nodes, gd.GD_LINCOM_ENTRY).length > 0 ? Math.min(2 * fastest * LARGEST_SAMPLE, 2 ** 31) : 0,
    misplacesWrites: mixedRates && ofType(nodes, gd.GD_MPLEX_ENTRY).length > 0,
    writeChecked: false,
  };
}

function tableIsStrict(session: Session, name: string): boolean {
  session.run((D) => gd.gd_native_type(D, name));
  return session.native('gdw_table_is_strict', name) !== 0;
}

export function planFor(session: Session, field: string): Plan {
  let plan = session.plans.get(field);
  if (!plan) session.plans.set(field, (plan = makePlan(session, field)));
  return plan;
}
