// Looks entries up.
import * as gd from '../../c/index.js';
import { requireString } from '../basics/arguments.js';
import type { Entry, Parameter } from '../basics/entry.js';
import { type Complex, FIELD_TYPES, nameOf, SAMPLE_TYPES, type SampleType, WINDOW_OPERATORS } from '../basics/names.js';
import type { Handle } from '../handle/handle.js';
import { readArray, readConstant, readStringArray } from './scalars.js';

/** GetData keeps a FLOAT32 constant as a double. */
const KEPT_AS: Partial<Record<SampleType, SampleType>> = { float32: 'float64', complex64: 'complex128' };

const typeName = (type: number): SampleType => nameOf(SAMPLE_TYPES, type) as SampleType;
const realOrComplex = (parts: number[], at: number): number | Complex =>
  parts[2 * at + 1] === 0 ? parts[2 * at] : [parts[2 * at], parts[2 * at + 1]];

function membersFromC(handle: Handle, entry: gd.gd_entry_t): object {
  const [input, second] = 'in_fields' in entry ? entry.in_fields : [];
  function parameter<T>(slot: number, value: T): Parameter<T> {
    const field = 'scalar' in entry ? entry.scalar[slot] : null;
    if (field === null || !('scalar' in entry)) return value;
    const index = entry.scalar_ind[slot];
    return { field, ...(index >= 0 && { index }), ...((entry.flags & gd.GD_EN_CALC) !== 0 && { value }) };
  }

  switch (entry.field_type) {
    case gd.GD_RAW_ENTRY:
      return { dataType: typeName(entry.data_type), samplesPerFrame: parameter(0, entry.spf) };
    case gd.GD_LINCOM_ENTRY:
      return {
        terms: entry.in_fields.map((name, at) => ({
          input: name,
          scale: parameter(at, realOrComplex(entry.cm, at)),
          offset: parameter(at + gd.GD_MAX_LINCOM, realOrComplex(entry.cb, at)),
        })),
      };
    case gd.GD_LINTERP_ENTRY:
      return { input, table: entry.table };
    case gd.GD_BIT_ENTRY:
    case gd.GD_SBIT_ENTRY:
      return { input, firstBit: parameter(0, entry.bitnum), bits: parameter(1, entry.numbits) };
    case gd.GD_MULTIPLY_ENTRY:
    case gd.GD_DIVIDE_ENTRY:
      return { inputs: entry.in_fields };
    case gd.GD_INDIR_ENTRY:
    case gd.GD_SINDIR_ENTRY:
      return { input, array: second };
    case gd.GD_RECIP_ENTRY:
      return { input, dividend: parameter(0, realOrComplex(entry.cdividend, 0)) };
    case gd.GD_PHASE_ENTRY:
      return { input, shift: parameter(0, entry.shift) };
    case gd.GD_POLYNOM_ENTRY:
      return { input, coefficients: entry.a.map((_, at) => parameter(at, realOrComplex(entry.ca, at))) };
    case gd.GD_WINDOW_ENTRY:
      return {
        input,
        check: second,
        operator: nameOf(WINDOW_OPERATORS, entry.windop),
        threshold: parameter(0, Object.values(entry.threshold)[0]),
      };
    case gd.GD_MPLEX_ENTRY:
      return { input, counter: second, countValue: parameter(0, entry.count_val), period: parameter(1, entry.period) };
    case gd.GD_CONST_ENTRY: {
      const dataType = typeName(entry.const_type);
      return { dataType, value: readConstant(handle, entry.field, KEPT_AS[dataType] ?? dataType) };
    }
    case gd.GD_CARRAY_ENTRY:
      return { dataType: typeName(entry.const_type), values: readArray(handle, entry.field, {}) };
    case gd.GD_SARRAY_ENTRY:
      return { values: readStringArray(handle, entry.field, {}) };
    case gd.GD_STRING_ENTRY:
      return { value: readStringArray(handle, entry.field, {})[0] };
    case gd.GD_INDEX_ENTRY:
      return {};
  }
}

export function entryOf(handle: Handle, field: string): Entry {
  requireString(field, 'the field');
  const entry = handle.run((D) => gd.gd_entry(D, field)) as gd.gd_entry_t;
  const [type, hidden] = [nameOf(FIELD_TYPES, entry.field_type), (entry.flags & gd.GD_EN_HIDDEN) !== 0];
  return { name: entry.field, type, ...membersFromC(handle, entry), fragment: entry.fragment_index, hidden } as Entry;
}

export function tokenize(handle: Handle, line: string): string[] {
  requireString(line, 'the line');
  const tokens: string[] = [];
  const next = (text: string | null): string | null => handle.run((D) => gd.gd_strtok(D, text));
  for (let token = next(line); token !== null; token = next(null)) tokens.push(token);
  return tokens;
}

export function hasField(handle: Handle, field: string): boolean {
  requireString(field, 'the field');
  return handle.resolve(field) !== null;
}

export function aliasesOf(handle: Handle, field: string): string[] {
  return handle.run((D) => gd.gd_aliases(D, field)) as string[];
}

export function aliasTargetOf(handle: Handle, name: string): string {
  return handle.run((D) => gd.gd_alias_target(D, name)) as string;
}

export function fileOfField(handle: Handle, field: string): string {
  const pathOf = entryOf(handle, field).type === 'LINTERP' ? gd.gd_linterp_tablename : gd.gd_raw_filename;
  return handle.run((D) => pathOf(D, field)) as string;
}
