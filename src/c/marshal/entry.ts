// Converts between JavaScript objects and C's `gd_entry_t`.
import { entry as layout } from '../../../wasm/out/layout.js';
import { utf8 } from '../../runtime/charset.js';
import { POINTER_SIZE } from '../../runtime/memory.js';
import * as gd from '../constants.js';
import type { gd_entry_input_t, gd_entry_t } from '../entry.js';
import type { gd_triplet_t } from '../types.js';
import type { Invocation, Converter, Result } from './bind.js';
import { resolvedField } from './counts.js';
import * as check from './parameters.js';
import { address, safely } from './results.js';

type MemberName = Exclude<keyof typeof layout, 'size'>;
type MemberValues = Partial<Record<MemberName, unknown>>;

/** Reads and writes one member of the struct. `entry` has the members read so far, which may give an array's length. */
interface MemberCodec<T = never> {
  read(at: number, call: Invocation, entry: MemberValues): unknown;
  write(at: number, value: T, call: Invocation): void;
}

// Each value is converted before the view is taken, because converting can grow the memory.
const setInt = (at: number, value: number, call: Invocation): void => call.memory.view.setInt32(at, value, true);

const int: MemberCodec<number> = {
  read: (at, call) => call.memory.view.getInt32(at, true),
  write: (at, value, call) => setInt(at, check.int(value, call), call),
};
const unsigned: MemberCodec<number> = {
  read: (at, call) => call.memory.pointer(at),
  write: (at, value, call) => setInt(at, check.unsigned(value, call), call),
};
const wide: MemberCodec<number> = {
  read: (at, call) => safely(call.memory.view.getBigInt64(at, true), call),
  write: (at, value, call) => call.memory.view.setBigInt64(at, check.offset(value, call), true),
};
const double: MemberCodec<number> = {
  read: (at, call) => call.memory.view.getFloat64(at, true),
  write: (at, value, call) => call.memory.view.setFloat64(at, check.double(value, call), true),
};
const text: MemberCodec<string | null> = {
  read: (at, call) => call.text(call.memory.pointer(at)),
  write: (at, value, call) => setInt(at, value === null ? 0 : check.text(value, call), call),
};
const path: MemberCodec<string> = {
  read: (at, call) => call.text(call.memory.pointer(at), utf8),
  write: (at, value, call) => setInt(at, Number(check.path(value, call)), call),
};
const threshold: MemberCodec<gd_triplet_t> = {
  read(at, { memory: { view } }, { windop }) {
    if (windop === gd.GD_WINDOP_EQ || windop === gd.GD_WINDOP_NE) return { i: view.getBigInt64(at, true) };
    if (windop === gd.GD_WINDOP_SET || windop === gd.GD_WINDOP_CLR) return { u: view.getBigUint64(at, true) };
    return { r: view.getFloat64(at, true) };
  },
  write(at, value, call) {
    const from = check.triplet(value, call);
    call.memory.bytes.copyWithin(at, from, from + Float64Array.BYTES_PER_ELEMENT);
  },
};

function array<T>(
  element: MemberCodec<T>,
  size: number,
  capacity: number,
  length: (entry: MemberValues) => number,
): MemberCodec<T[]> {
  return {
    read: (at, call, entry) =>
      Array.from({ length: length(entry) }, (_, slot) => element.read(at + slot * size, call, entry)),
    write(at, values, call) {
      check.requireLength(values, 0, call);
      if (values.length > capacity)
        call.refuse(RangeError, `has a list of ${values.length} where C has room for ${capacity}`);
      values.forEach((value, slot) => element.write(at + slot * size, value, call));
    },
  };
}

const SCALAR_SLOTS = gd.GD_MAX_POLYORD + 1;
const terms = (entry: MemberValues): number => entry.n_fields as number;
const coefficients = (entry: MemberValues): number => (entry.poly_ord as number) + 1;
const reals = (capacity: number, length: (entry: MemberValues) => number): MemberCodec =>
  array(double, 8, capacity, length);
const complexes = (capacity: number, length: (entry: MemberValues) => number): MemberCodec =>
  reals(2 * capacity, (entry) => 2 * length(entry));
const inputs = (length: (entry: MemberValues) => number): MemberCodecs => ({
  in_fields: array(text, POINTER_SIZE, gd.GD_MAX_LINCOM, length),
});

/**
 * The members `scalar` and `scalar_ind`. C leaves rubbish in the slots that a field does not use, so those are reported
 * as `null` and -1.
 */
function scalars(
  length: (entry: MemberValues) => number,
  isUsed: (slot: number, entry: MemberValues) => boolean = () => true,
): MemberCodecs {
  const slots = (entry: MemberValues): number[] => Array.from({ length: length(entry) }, (_, slot) => slot);
  return {
    scalar: {
      ...array(text, POINTER_SIZE, SCALAR_SLOTS, length),
      read: (at, call, entry) =>
        slots(entry).map((slot) => (isUsed(slot, entry) ? text.read(at + slot * POINTER_SIZE, call, entry) : null)),
    },
    scalar_ind: {
      ...array(int, 4, SCALAR_SLOTS, length),
      read: (at, call, entry) =>
        (entry.scalar as unknown[]).map((name, slot) => (name === null ? -1 : int.read(at + slot * 4, call, entry))),
    },
  };
}

type MemberCodecs = Partial<Record<MemberName, MemberCodec>>;

const COMMON: MemberCodecs = { field: text, field_type: int, fragment_index: int, flags: unsigned };
const oneInput = inputs(() => 1);
const twoInputs = inputs(() => 2);
const bits: MemberCodecs = { ...oneInput, bitnum: int, numbits: int, ...scalars(() => 2) };

const MEMBERS_BY_TYPE: Partial<Record<number, MemberCodecs>> = {
  [gd.GD_RAW_ENTRY]: { spf: unsigned, data_type: int, ...scalars(() => 1) },
  [gd.GD_LINCOM_ENTRY]: {
    n_fields: int,
    ...inputs(terms),
    m: reals(gd.GD_MAX_LINCOM, terms),
    b: reals(gd.GD_MAX_LINCOM, terms),
    cm: complexes(gd.GD_MAX_LINCOM, terms),
    cb: complexes(gd.GD_MAX_LINCOM, terms),
    ...scalars(
      () => SCALAR_SLOTS,
      (slot, entry) => slot % gd.GD_MAX_LINCOM < terms(entry),
    ),
  },
  [gd.GD_LINTERP_ENTRY]: { ...oneInput, table: path },
  [gd.GD_BIT_ENTRY]: bits,
  [gd.GD_SBIT_ENTRY]: bits,
  [gd.GD_MULTIPLY_ENTRY]: twoInputs,
  [gd.GD_DIVIDE_ENTRY]: twoInputs,
  [gd.GD_INDIR_ENTRY]: twoInputs,
  [gd.GD_SINDIR_ENTRY]: twoInputs,
  [gd.GD_PHASE_ENTRY]: { ...oneInput, shift: wide, ...scalars(() => 1) },
  [gd.GD_POLYNOM_ENTRY]: {
    ...oneInput,
    poly_ord: int,
    a: reals(SCALAR_SLOTS, coefficients),
    ca: complexes(SCALAR_SLOTS, coefficients),
    ...scalars(coefficients),
  },
  [gd.GD_RECIP_ENTRY]: { ...oneInput, dividend: double, cdividend: complexes(1, () => 1), ...scalars(() => 1) },
  [gd.GD_WINDOW_ENTRY]: { ...twoInputs, windop: int, threshold, ...scalars(() => 1) },
  [gd.GD_MPLEX_ENTRY]: { ...twoInputs, count_val: int, period: int, ...scalars(() => 2) },
  [gd.GD_CONST_ENTRY]: { const_type: int },
  [gd.GD_CARRAY_ENTRY]: { const_type: int, array_len: wide },
  [gd.GD_SARRAY_ENTRY]: { array_len: wide },
};

function membersOf(type: number): [MemberName, MemberCodec][] {
  return Object.entries({ ...COMMON, ...MEMBERS_BY_TYPE[type] }) as [MemberName, MemberCodec][];
}

/** An entry for `gd_alter_entry`. A name that is left out becomes `NULL`, which C takes to mean "no change". */
export const alteredEntry: Converter<gd_entry_input_t> = (entry, call) => {
  if (typeof entry?.field_type !== 'number') call.refuse(TypeError, 'must be an entry with a field_type');
  const start = call.allocateZeroed(layout.size);
  for (const [name, member] of membersOf(entry.field_type)) {
    const value = (entry as MemberValues)[name];
    if (value !== undefined) member.write(start + layout[name], value as never, call);
  }
  return start;
};

/** An entry to add. C would follow a `NULL` name without checking it, so a missing name is refused here. */
export const newEntry: Converter<gd_entry_input_t> = (entry, call) => {
  const start = Number(alteredEntry(entry, call));
  const {
    field,
    table,
    in_fields = [],
    n_fields = 0,
  } = entry as { field?: string; table?: string; in_fields?: string[]; n_fields?: number };
  const codecs = MEMBERS_BY_TYPE[entry.field_type];
  const wanted = codecs?.in_fields?.read(start + layout.in_fields, call, {
    n_fields: Math.min(Math.max(n_fields, 0), gd.GD_MAX_LINCOM),
  });
  if (typeof field !== 'string') call.refuse(TypeError, 'lacks its name, "field"');
  if (codecs?.table && table === undefined) call.refuse(TypeError, 'lacks its "table"');
  if ((wanted as unknown[] | undefined)?.includes(null))
    call.refuse(TypeError, `has too few "in_fields": ${in_fields.length}`);
  return start;
};

function takeEntry(start: number, call: Invocation): gd_entry_t {
  const entry: MemberValues = {};
  try {
    for (const [name, member] of membersOf(call.memory.view.getInt32(start + layout.field_type, true))) {
      entry[name] = member.read(start + layout[name], call, entry);
    }
  } finally {
    call.instance.call('gd_free_entry_strings', start);
  }
  return entry as gd_entry_t;
}

export const filledEntry: Result<gd_entry_t | null> = {
  outputs: (call) => [call.allocateZeroed(layout.size)],
  take: (failed, call, [start]) => (failed ? null : takeEntry(address(start), call)),
};

/** Counts the terms of the LINCOM, or the coefficients of the POLYNOM, that a call is about to alter. */
export const presentLength: check.Count = (call) => {
  const field = resolvedField(call);
  const start = call.allocateZeroed(layout.size);
  const entry = field && call.quietly('gd_entry', field, start) === 0 ? takeEntry(start, call) : undefined;
  if (entry?.field_type === gd.GD_LINCOM_ENTRY) return entry.n_fields;
  return entry?.field_type === gd.GD_POLYNOM_ENTRY ? entry.poly_ord + 1 : 0;
};
