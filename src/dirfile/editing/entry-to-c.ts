// From Dirfile's entries to C's gd_entry_t.
import * as gd from '../../c/index.js';
import { describe } from '../../c/marshal/parameters.js';
import { checkOptions, type OptionKinds, requireString } from '../basics/arguments.js';
import type { NewEntry, Parameter } from '../basics/entry.js';
import {
  type Complex,
  FIELD_TYPES,
  type FieldType,
  SAMPLE_TYPES,
  valueOf,
  WINDOW_OPERATORS,
  type WindowOperator,
} from '../basics/names.js';
import { toStrings, toValues } from './scalars.js';

const MEMBERS: Record<FieldType, string[]> = {
  RAW: ['dataType', 'samplesPerFrame'],
  LINCOM: ['terms'],
  LINTERP: ['input', 'table'],
  BIT: ['input', 'firstBit', 'bits'],
  SBIT: ['input', 'firstBit', 'bits'],
  MULTIPLY: ['inputs'],
  DIVIDE: ['inputs'],
  RECIP: ['input', 'dividend'],
  PHASE: ['input', 'shift'],
  POLYNOM: ['input', 'coefficients'],
  WINDOW: ['input', 'check', 'operator', 'threshold'],
  MPLEX: ['input', 'counter', 'countValue', 'period'],
  INDIR: ['input', 'array'],
  SINDIR: ['input', 'array'],
  INDEX: [],
  CONST: ['dataType', 'value'],
  CARRAY: ['dataType', 'values'],
  STRING: ['value'],
  SARRAY: ['values'],
};

/** Collects the scalar references among an entry's parameters, as it hands back their literals. */
class Parameters {
  readonly scalar: (string | null)[] = Array<null>(gd.GD_MAX_POLYORD + 1).fill(null);
  readonly scalar_ind: number[] = Array<number>(gd.GD_MAX_POLYORD + 1).fill(-1);

  literal<T>(slot: number, parameter: Parameter<T>, placeholder: T): T {
    if (typeof parameter !== 'object' || parameter === null || !('field' in parameter)) return parameter as T;
    checkOptions(parameter, { field: 'string', index: 'count', value: 'any' } as OptionKinds<typeof parameter>);
    this.scalar[slot] = parameter.field;
    this.scalar_ind[slot] = parameter.index ?? -1;
    return placeholder;
  }

  integer(slot: number, parameter: Parameter, what: string): number {
    const value = this.literal(slot, parameter, 1);
    if (Number.isSafeInteger(value)) return value;
    throw new TypeError(
      `${what} must be a whole number or { field }, not ${typeof value === 'number' ? value : describe(value)}`,
    );
  }

  complex(slot: number, parameter: Parameter<number | Complex>, what: string): number[] {
    const value: unknown = this.literal(slot, parameter, 1);
    if (typeof value === 'number') return [value, 0];
    if (Array.isArray(value) && value.length === 2 && value.every((part) => typeof part === 'number')) return value;
    throw new TypeError(`${what} must be a number, [real, imaginary] or { field }, not ${describe(value)}`);
  }

  threshold(operator: WindowOperator, parameter: Parameter<number | bigint>): gd.gd_triplet_t {
    const value = this.literal(0, parameter, 0);
    if (typeof value !== 'number' && typeof value !== 'bigint')
      throw new TypeError(`threshold must be a number, not ${describe(value)}`);
    if (operator === 'EQ' || operator === 'NE') return { i: BigInt(value) };
    return operator === 'SET' || operator === 'CLR' ? { u: BigInt(value) } : { r: Number(value) };
  }
}

function listOf<T>(list: T[], least: number, most: number, what: string): T[] {
  if (Array.isArray(list) && list.length >= least && list.length <= most) return list;
  throw new TypeError(`${what} must be an array of ${least === most ? least : `${least} to ${most}`}`);
}

function membersToC(entry: NewEntry, given: Parameters): object {
  switch (entry.type) {
    case 'RAW':
      return {
        data_type: valueOf(SAMPLE_TYPES, entry.dataType, 'dataType'),
        spf: given.integer(0, entry.samplesPerFrame, 'samplesPerFrame'),
      };
    case 'LINCOM':
      return {
        n_fields: listOf(entry.terms, 1, gd.GD_MAX_LINCOM, 'terms').length,
        in_fields: entry.terms.map((term) => term.input),
        cm: entry.terms.flatMap((term, at) => given.complex(at, term.scale, 'scale')),
        cb: entry.terms.flatMap((term, at) => given.complex(at + gd.GD_MAX_LINCOM, term.offset, 'offset')),
      };
    case 'LINTERP':
      return { in_fields: [entry.input], table: entry.table };
    case 'BIT':
    case 'SBIT':
      return {
        in_fields: [entry.input],
        bitnum: given.integer(0, entry.firstBit, 'firstBit'),
        numbits: given.integer(1, entry.bits, 'bits'),
      };
    case 'MULTIPLY':
    case 'DIVIDE':
      return { in_fields: listOf(entry.inputs, 2, 2, 'inputs') };
    case 'INDIR':
    case 'SINDIR':
      return { in_fields: [entry.input, entry.array] };
    case 'RECIP':
      return { in_fields: [entry.input], cdividend: given.complex(0, entry.dividend, 'dividend') };
    case 'PHASE':
      return { in_fields: [entry.input], shift: given.integer(0, entry.shift, 'shift') };
    case 'POLYNOM':
      return {
        in_fields: [entry.input],
        poly_ord: listOf(entry.coefficients, 2, gd.GD_MAX_POLYORD + 1, 'coefficients').length - 1,
        ca: entry.coefficients.flatMap((coefficient, at) => given.complex(at, coefficient, 'each coefficient')),
      };
    case 'WINDOW':
      return {
        in_fields: [entry.input, entry.check],
        windop: valueOf(WINDOW_OPERATORS, entry.operator, 'operator'),
        threshold: given.threshold(entry.operator, entry.threshold),
      };
    case 'MPLEX':
      return {
        in_fields: [entry.input, entry.counter],
        count_val: given.integer(0, entry.countValue, 'countValue'),
        period: given.integer(1, entry.period, 'period'),
      };
    case 'CONST':
    case 'CARRAY': {
      const const_type = valueOf(SAMPLE_TYPES, entry.dataType, 'dataType');
      const { count } = toValues(entry.type === 'CONST' ? entry.value : entry.values, const_type);
      if (entry.type === 'CONST' ? count !== 1 : count === 0)
        throw new RangeError(`a ${entry.type} cannot hold ${count} values`);
      return { const_type, array_len: count };
    }
    case 'STRING':
      requireString(entry.value, 'the value');
      return {};
    case 'SARRAY':
      return { array_len: toStrings(listOf(entry.values, 1, Infinity, 'values')).length };
  }
}

export function entryToC(entry: NewEntry): gd.gd_entry_input_t & { in_fields?: string[]; scalar: (string | null)[] } {
  const field_type = valueOf(FIELD_TYPES, entry?.type, "an entry's type");
  const own = MEMBERS[entry.type];
  const kinds = {
    name: 'string',
    type: 'any',
    fragment: 'count',
    hidden: 'boolean',
    ...Object.fromEntries(own.map((name) => [name, 'any'])),
  };
  checkOptions(entry, kinds as OptionKinds<NewEntry>);
  const missing = ['name', ...own].find((name) => (entry as Record<string, unknown>)[name] === undefined);
  if (missing) throw new TypeError(`a ${entry.type} entry needs "${missing}"`);

  const given = new Parameters();
  const members = membersToC(entry, given) as { in_fields?: string[] };
  for (const input of members.in_fields ?? []) requireString(input, 'each input');
  const flags = gd.GD_EN_COMPSCAL | (entry.hidden ? gd.GD_EN_HIDDEN : 0);
  return {
    field: entry.name,
    field_type,
    fragment_index: entry.fragment ?? 0,
    flags,
    ...members,
    ...given,
  } as ReturnType<typeof entryToC>;
}
