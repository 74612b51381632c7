// Works out, once for each field, how it can be read.
import * as gd from '../../c/index.js';
import type { NumericType } from '../../c/types.js';
import type { OpenFile } from '../../host/disk.js';
import { type HostPath, join } from '../../host/paths.js';
import { toHostPath } from '../../runtime/charset.js';
import { GetDataError } from '../basics/errors.js';
import * as own from '../session/bindings.js';
import { Opening } from '../session/opening.js';
import { requireKnownFormat } from '../storage/data-formats.js';
import { ofType, requireTractable } from './inputs.js';

export interface Plan {
  /** The caller's field code. */
  readonly code: string;
  /** The entry's own name, without alias or suffix. */
  readonly name: string;
  readonly nativeType: number;
  readonly perFrame: number;
  readonly isRaw: boolean;
  /** The code has a suffix such as `.r`. */
  readonly isPart: boolean;
  /** The RAW fields that it is made from. None, for a field made from INDEX alone. */
  readonly raws: readonly RawInput[];
  /** Whether any of them is other than unencoded. */
  readonly encoded: boolean;
  readonly compressed: boolean;
  readonly isMultiplexed: boolean;
  /** An integer type of at most 32 bits that holds every value exactly, if there is one. */
  readonly narrowType?: NumericType;
  /** Set if the samples lie in a file just as a typed array holds them, but for their byte order. */
  readonly layout?: { start: number; isSwapped: boolean };
  /** GetData writes an MPLEX of mixed rates with the wrong samples, some from beyond the array. */
  readonly misplacesWrites: boolean;
  /** Whether it is known that writing cannot harm a fragment. */
  writeChecked: boolean;
  /** The compressed file of a RAW field whose writes can be held back. Known once writing is checked. */
  heldFile?: HostPath;
  /** The file of a field with a `layout`, as GetData had it open when the disk had seen so many closings. */
  open?: { file: OpenFile; closings: number; isWritten: boolean };
}

export interface RawInput {
  name: string;
  fragment: number;
  encoding: number;
  compressed: boolean;
  /** Its file's path, without the suffix. */
  stem: HostPath;
  perFrame: number;
}

const COMPRESSED: number[] = [gd.GD_GZIP_ENCODED, gd.GD_BZIP2_ENCODED, gd.GD_LZMA_ENCODED, gd.GD_FLAC_ENCODED];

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

function rawInput(opening: Opening, { field: name, fragment_index: fragment }: gd.gd_entry_t): RawInput {
  const encoding = opening.run((D) => gd.gd_encoding(D, fragment));
  const { anchor } = opening.instance.host.file(own.gdw_directory_of(opening.handle, fragment));
  const stem = join(anchor, toHostPath(own.gdw_file_base(opening.handle, name) as string));
  requireKnownFormat(name, stem, encoding, opening.texts.fragments);
  return {
    name,
    fragment,
    encoding,
    compressed: COMPRESSED.includes(encoding),
    stem,
    perFrame: opening.run((D) => gd.gd_spf(D, name)),
  };
}

function narrowTypeOf(entry: gd.gd_entry_t): NumericType | undefined {
  if ('numbits' in entry && entry.numbits > 0 && entry.numbits < 32) return gd.GD_INT32;
  if (entry.field_type !== gd.GD_RAW_ENTRY || entry.data_type & (gd.GD_IEEE754 | gd.GD_COMPLEX)) return undefined;
  return gd.GD_SIZE(entry.data_type) <= 4 ? (entry.data_type as NumericType) : undefined;
}

function layoutOf(opening: Opening, { encoding, fragment, perFrame }: RawInput): Plan['layout'] {
  const order = gd.gd_endianness(opening.handle, fragment);
  if (encoding !== gd.GD_UNENCODED || order & gd.GD_ARM_ENDIAN) return undefined;
  return { start: gd.gd_frameoffset(opening.handle, fragment) * perFrame, isSwapped: (order & gd.GD_BIG_ENDIAN) !== 0 };
}

function makePlan(opening: Opening, field: string): Plan {
  const nodes = requireTractable(opening, field);
  const { entry } = nodes[nodes.length - 1];
  const name = entry.field;
  if (entry.field_type & gd.GD_SCALAR_ENTRY_BIT) {
    throw new GetDataError(gd.GD_E_DIMENSION, `Vector field expected, but scalar field given: ${field}`);
  }
  for (const node of nodes) requireIndicesInBounds(opening, node.entry);
  const nativeType = opening.run((D) => own.gdw_native_type(D, field));
  const perFrame = opening.run((D) => gd.gd_spf(D, name));
  if (perFrame === 0) throw new GetDataError(gd.GD_E_BAD_ENTRY, `The field ${field} has no samples per frame`);

  const raws = ofType(nodes, gd.GD_RAW_ENTRY).map((node) => rawInput(opening, node.entry));
  const rates = [...raws.map((raw) => raw.perFrame), ...ofType(nodes, gd.GD_INDEX_ENTRY).map(() => 1)];
  const mixedRates = rates.some((rate) => rate !== rates[0]);
  const isRaw = entry.field_type === gd.GD_RAW_ENTRY;
  const isPart = /\.[rimaz]$/.test(field) && opening.resolve(field.slice(0, -2)) === name;
  const isMultiplexed = ofType(nodes, gd.GD_MPLEX_ENTRY).length > 0;

  return {
    code: field,
    name,
    nativeType,
    perFrame,
    isRaw,
    isPart,
    isMultiplexed,
    narrowType: isPart ? undefined : narrowTypeOf(entry),
    layout: isRaw && !isPart ? layoutOf(opening, raws[0]) : undefined,
    raws,
    encoded: raws.some((raw) => raw.encoding !== gd.GD_UNENCODED),
    compressed: raws.some((raw) => raw.compressed),
    misplacesWrites: mixedRates && isMultiplexed,
    writeChecked: false,
    open: undefined,
  };
}

const plansByRevision = new WeakMap<object, Map<string, Plan>>();
/** Next to one small read of a file, even two lookups show. */
let last: { revision: object; plan: Plan } | undefined;

export function planFor(opening: Opening, field: string): Plan {
  if (last?.revision === opening.revision && last.plan.code === field) return last.plan;
  const plan = plansByRevision.get(opening.revision)?.get(field) ?? planAfresh(opening, field);
  last = { revision: opening.revision, plan };
  return plan;
}

export function planAfresh(opening: Opening, field: string): Plan {
  const plan = makePlan(opening, field);
  last = undefined;
  const plans = plansByRevision.get(opening.revision) ?? new Map<string, Plan>();
  plansByRevision.set(opening.revision, plans.set(field, plan));
  return plan;
}
