// Works out, once for each field, how it can be read.
import * as gd from '../../c/index.js';
import { GetDataError } from '../basics/errors.js';
import * as own from '../session/bindings.js';
import { Opening } from '../session/opening.js';
import { BLOCK_SAMPLES } from '../session/transfer.js';
import { type InputNode, ofType, requireTractable } from './inputs.js';

export interface Plan {
  /** The caller's field code. */
  readonly code: string;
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

const LARGEST_SAMPLE = gd.GD_SIZE(gd.GD_COMPLEX128);

/** An MPLEX carries its last value from one read to the next, but only if nothing else reads it between. */
function multiplexingSplits(nodes: InputNode[]): boolean {
  const isOrHasMplex = (node: InputNode): boolean =>
    node.entry.field_type === gd.GD_MPLEX_ENTRY || node.inputs.some(isOrHasMplex);
  return ofType(nodes, gd.GD_MPLEX_ENTRY).every((node) => node.uses === 1 && !node.inputs.some(isOrHasMplex));
}

/** GetData takes `list<9>` from beyond the end of a shorter CARRAY. */
function requireIndicesInBounds(opening: Opening, entry: gd.gd_entry_t): void {
  if (!('scalar' in entry)) return;
  entry.scalar.forEach((array, slot) => {
    const length = array === null ? 0 : gd.gd_array_len(opening.handle, array);
    if (length === 0 || entry.scalar_ind[slot] < length) return;
    throw new GetDataError(
      gd.GD_E_BOUNDS,
      `${entry.field} needs element ${entry.scalar_ind[slot]} of ${array}, which has only ${length}`,
    );
  });
}

function makePlan(opening: Opening, field: string): Plan {
  const nodes = requireTractable(opening, field);
  const { entry } = nodes[nodes.length - 1];
  const name = entry.field;
  if (entry.field_type & gd.GD_SCALAR_ENTRY_BIT) {
    throw new GetDataError(gd.GD_E_DIMENSION, `Vector field expected, but scalar field given: ${field}`);
  }
  for (const node of nodes) requireIndicesInBounds(opening, node.entry);
  const nativeType = opening.run((D) => gd.gd_native_type(D, field));
  const perFrame = opening.run((D) => gd.gd_spf(D, name));
  if (perFrame === 0) throw new GetDataError(gd.GD_E_BAD_ENTRY, `The field ${field} has no samples per frame`);

  const raws = ofType(nodes, gd.GD_RAW_ENTRY).map(({ entry: raw }) => ({
    name: raw.field,
    encoding: opening.run((D) => gd.gd_encoding(D, raw.fragment_index)),
    perFrame: opening.run((D) => gd.gd_spf(D, raw.field)),
  }));
  const rates = [...raws.map((raw) => raw.perFrame), ...ofType(nodes, gd.GD_INDEX_ENTRY).map(() => 1)];
  const fastest = Math.max(...rates);
  const mixedRates = rates.some((rate) => rate !== fastest);
  // GetData pairs samples of mixed rates counting from the start of each read, and rounds
  // negative positions the other way.
  const chunkUnit = mixedRates ? perFrame : 1;
  const block = mixedRates ? Math.ceil(BLOCK_SAMPLES / fastest) * perFrame : BLOCK_SAMPLES;
  const splits =
    !(mixedRates && nodes.some((node) => 'shift' in node.entry && node.entry.shift < 0)) &&
    multiplexingSplits(nodes) &&
    ofType(nodes, gd.GD_LINTERP_ENTRY).every((node) => tableIsStrict(opening, node.entry.field));

  return {
    code: field,
    name,
    nativeType,
    perFrame,
    isRaw: entry.field_type === gd.GD_RAW_ENTRY,
    raws,
    encoded: raws.some((raw) => raw.encoding !== gd.GD_UNENCODED),
    blockSamples: splits ? block : Infinity,
    chunkUnit,
    overruns:
      raws.length > 0 &&
      nodes.some(
        (node) =>
          node.imaginary ||
          node.inputs.filter((input) => !(input.entry.field_type & gd.GD_SCALAR_ENTRY_BIT)).length > 1,
      ),
    headroom:
      mixedRates && ofType(nodes, gd.GD_LINCOM_ENTRY).length > 0 ? Math.min(2 * fastest * LARGEST_SAMPLE, 2 ** 31) : 0,
    misplacesWrites: mixedRates && ofType(nodes, gd.GD_MPLEX_ENTRY).length > 0,
    writeChecked: false,
  };
}

function tableIsStrict(opening: Opening, name: string): boolean {
  opening.run((D) => gd.gd_native_type(D, name));
  return opening.run((D) => own.gdw_table_is_strict(D, name));
}

const plansByRevision = new WeakMap<object, Map<string, Plan>>();

export function planFor(opening: Opening, field: string): Plan {
  return plansByRevision.get(opening.revision)?.get(field) ?? planAfresh(opening, field);
}

export function planAfresh(opening: Opening, field: string): Plan {
  const plan = makePlan(opening, field);
  const plans = plansByRevision.get(opening.revision) ?? new Map<string, Plan>();
  plansByRevision.set(opening.revision, plans.set(field, plan));
  return plan;
}
