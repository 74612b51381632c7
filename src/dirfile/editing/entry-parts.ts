// From the entry objects that callers pass to definitions.
import * as gd from '../../c/index.js';
import { describe } from '../../c/marshal/parameters.js';
import { toStoredPath } from '../../host/windows-paths.js';
import { checkOptions, type OptionKinds, requireString } from '../basics/arguments.js';
import type { Entry, NewEntry, Parameter, Reference, ShortEntry } from '../basics/entry.js';
import { GetDataError } from '../basics/errors.js';
import {
  type Complex,
  FIELD_TYPES,
  type FieldType,
  SAMPLE_TYPES,
  valueOf,
  WINDOW_OPERATORS,
  type WindowOperator,
} from '../basics/names.js';
import { type CodePart, type Definition, type Part, typeWord } from '../format/definition.js';
import { spellNumber } from '../format/literals.js';
import type { Session } from '../session/session.js';
import { requireWholeName } from './new-names.js';
import { numberParts, toStrings, toValues } from './values.js';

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

const HAVE_DEFAULTS = ['bits', 'period'];

/** A field code, whose field need not exist yet. A leading dot is dropped, as GetData drops it. */
export function codePart(code: string, what: string): CodePart {
  requireString(code, what);
  if (code === '') throw new GetDataError(gd.GD_E_BAD_CODE, `${what} must name a field, but is empty`);
  return { code: code.replace(/^\.(?=.)/, '') };
}

function inputPart(code: string): CodePart {
  requireString(code, 'each input');
  requireWholeName(code);
  return codePart(code, 'each input');
}

function referencePart(reference: Reference<unknown>): Part {
  checkOptions(reference, { field: 'string', index: 'count', value: 'any' });
  const [, field = reference.field, written] = /^(.+)<(\d+)>$/s.exec(reference.field) ?? [];
  if (written !== undefined && reference.index !== undefined) {
    throw new TypeError(`the element of ${field} is given twice: in field, and as index`);
  }
  return { ...codePart(field, 'field'), index: written === undefined ? (reference.index ?? null) : Number(written) };
}

function parameter<T>(given: Parameter<T>, spell: (value: unknown) => string): Part {
  const isReference = typeof given === 'object' && given !== null && 'field' in given;
  return isReference ? referencePart(given) : { word: spell(given) };
}

const integer = (given: Parameter, what: string): Part =>
  parameter(given, (value) => {
    if (Number.isSafeInteger(value)) return String(value);
    throw new TypeError(
      `${what} must be a whole number or { field }, not ${typeof value === 'number' ? value : describe(value)}`,
    );
  });

const complex = (given: Parameter<number | Complex>, what: string): Part =>
  parameter(given, (value) => {
    if (typeof value === 'number') return spellNumber(value);
    if (Array.isArray(value) && value.length === 2 && value.every((part) => typeof part === 'number')) {
      return spellNumber(value[0], value[1]);
    }
    throw new TypeError(`${what} must be a number, [real, imaginary] or { field }, not ${describe(value)}`);
  });

const threshold = (given: Parameter<number | bigint>, operator: WindowOperator): Part =>
  parameter(given, (value) => {
    if (typeof value !== 'number' && typeof value !== 'bigint')
      throw new TypeError(`threshold must be a number, not ${describe(value)}`);
    return ['EQ', 'NE', 'SET', 'CLR'].includes(operator) ? String(BigInt(value)) : spellNumber(Number(value));
  });

function listOf<T>(list: T[], least: number, most: number, what: string): T[] {
  if (Array.isArray(list) && list.length >= least && list.length <= most) return list;
  throw new TypeError(`${what} must be an array of ${least === most ? least : `${least} to ${most}`}`);
}

function partsOf(session: Session, entry: NewEntry | ShortEntry): Part[] {
  switch (entry.type) {
    case 'RAW':
      return [
        typeWord(valueOf(SAMPLE_TYPES, entry.dataType, 'dataType')),
        integer(entry.samplesPerFrame, 'samplesPerFrame'),
      ];
    case 'LINCOM':
      return listOf(entry.terms, 1, gd.GD_MAX_LINCOM, 'terms').flatMap(({ input, scale, offset }) => [
        inputPart(input),
        complex(scale, 'scale'),
        complex(offset, 'offset'),
      ]);
    case 'LINTERP':
      requireString(entry.table, 'table');
      return [inputPart(entry.input), { text: toStoredPath(entry.table) }];
    case 'BIT':
    case 'SBIT':
      return [inputPart(entry.input), integer(entry.firstBit, 'firstBit'), integer(entry.bits ?? 1, 'bits')];
    case 'MULTIPLY':
    case 'DIVIDE':
      return listOf(entry.inputs, 2, 2, 'inputs').map((input) => inputPart(input));
    case 'INDIR':
    case 'SINDIR':
      return [inputPart(entry.input), inputPart(entry.array)];
    case 'RECIP':
      return [inputPart(entry.input), complex(entry.dividend, 'dividend')];
    case 'PHASE':
      return [inputPart(entry.input), integer(entry.shift, 'shift')];
    case 'POLYNOM': {
      const coefficients = listOf(entry.coefficients, 2, gd.GD_MAX_POLYORD + 1, 'coefficients');
      return [inputPart(entry.input), ...coefficients.map((item) => complex(item, 'each coefficient'))];
    }
    case 'WINDOW':
      valueOf(WINDOW_OPERATORS, entry.operator, 'operator');
      return [
        inputPart(entry.input),
        inputPart(entry.check),
        { word: entry.operator },
        threshold(entry.threshold, entry.operator),
      ];
    case 'MPLEX':
      return [
        inputPart(entry.input),
        inputPart(entry.counter),
        integer(entry.countValue, 'countValue'),
        integer(entry.period ?? 0, 'period'),
      ];
    case 'CONST':
    case 'CARRAY': {
      const type = valueOf(SAMPLE_TYPES, entry.dataType, 'dataType');
      const values = numberParts(session, toValues(entry.type === 'CONST' ? entry.value : entry.values, type), type);
      if (entry.type === 'CONST' ? values.length !== 1 : values.length === 0) {
        throw new RangeError(`a ${entry.type} cannot hold ${values.length} values`);
      }
      return [typeWord(type), ...values];
    }
    case 'STRING':
      requireString(entry.value, 'the value');
      return [{ text: entry.value }];
    case 'SARRAY':
      return toStrings(listOf(entry.values, 1, Infinity, 'values')).map((text) => ({ text }));
  }
}

export function definitionFrom(session: Session, entry: NewEntry | ShortEntry | Entry): Definition {
  valueOf(FIELD_TYPES, entry?.type, "an entry's type");
  if (entry.type === 'INDEX')
    throw new GetDataError(gd.GD_E_BAD_ENTRY, 'INDEX is part of every dirfile, and has no definition to add or alter');
  const members = MEMBERS[entry.type];
  const kinds = {
    name: 'string',
    type: 'any',
    fragment: 'count',
    hidden: 'boolean',
    ...Object.fromEntries(members.map((name) => [name, 'any'])),
  };
  checkOptions(entry, kinds as OptionKinds<NewEntry>);
  const missing = ['name', ...members].find(
    (name) => !HAVE_DEFAULTS.includes(name) && (entry as Record<string, unknown>)[name] === undefined,
  );
  if (missing) throw new TypeError(`a ${entry.type} entry needs "${missing}"`);
  const { name, type, fragment = 0, hidden = false } = entry;
  return { name, type, fragment, hidden, parts: partsOf(session, entry) };
}
