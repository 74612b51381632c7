// The field specification lines of dirfile-format(5). A parameter is a function, since it may name a later scalar.
import { convert, TYPES } from '../../samples/standard.mjs';
import { forbid, leaveTo, literalOf } from './tokens.mjs';

/** Each field type's first Version, and its least and greatest number of parameters. */
const KINDS = {
  RAW: [0, 2, 2],
  LINCOM: [0, 3, 10],
  LINTERP: [0, 2, 2],
  BIT: [0, 2, 3],
  MULTIPLY: [2, 2, 2],
  PHASE: [4, 2, 2],
  CONST: [6, 2, 2],
  STRING: [6, 1, 1],
  SBIT: [7, 2, 3],
  POLYNOM: [7, 3, 7],
  DIVIDE: [8, 2, 2],
  RECIP: [8, 2, 2],
  CARRAY: [8, 1, Infinity],
  WINDOW: [9, 4, 4],
  MPLEX: [9, 3, 4],
  INDIR: [10, 2, 2],
  SINDIR: [10, 2, 2],
  SARRAY: [10, 0, Infinity],
};
const LETTERS = {
  c: 'uint8',
  u: 'uint16',
  s: 'int16',
  U: 'uint32',
  i: 'int32',
  S: 'int32',
  f: 'float32',
  d: 'float64',
};

/** Whether an integer type holds the value as it is. */
export const fits = (value, type) =>
  (typeof value === 'bigint' || Number.isInteger(value)) && convert(BigInt(value), type) === BigInt(value);

function typeOf(word, version) {
  if (Object.hasOwn(LETTERS, word)) return version < 8 ? LETTERS[word] : leaveTo('api', 'a type of an earlier Version');
  const type = { FLOAT: 'float32', DOUBLE: 'float64' }[word] ?? TYPES.find((name) => name.toUpperCase() === word);
  if (!type) forbid('types');
  return version < (type.startsWith('complex') ? 7 : 5) ? leaveTo('api', 'a type of a later Version') : type;
}

function constantOf(word, type, { scope, notes }) {
  const isInteger = type.includes('int');
  const value = literalOf(word, scope.version, isInteger, notes) ?? forbid('CONST');
  const isHeld = isInteger
    ? typeof value === 'bigint' && fits(value, type)
    : type.startsWith('complex') || !Array.isArray(value);
  if (!isHeld) leaveTo('getdata', 'a constant that its type does not hold');
  return typeof value === 'bigint' && !isInteger ? Number(value) : value;
}

/** Gives a function that takes a way to look a scalar up. `type` is left out where any number will do. */
function parameterOf(word, type, { scope, notes }) {
  const checked = (value) => {
    if (!type) return typeof value === 'bigint' ? Number(value) : value;
    if (type === 'float64') return Array.isArray(value) ? leaveTo('getdata', 'a complex parameter') : Number(value);
    return fits(value, type) ? BigInt(value) : leaveTo('getdata', 'a parameter that is no such integer');
  };
  const literal = literalOf(word, scope.version, type?.includes('int'), notes);
  if (literal !== undefined) {
    if (type?.includes('int') && typeof literal !== 'bigint') leaveTo('getdata', 'an integer written as a float');
    const value = checked(literal);
    return Object.assign(() => value, { value });
  }
  const [, code, index] = /^([^<>&|;]+)(?:<(0|[1-9]\d*)>)?$/.exec(word) ?? leaveTo('getdata', 'an odd parameter');
  if (scope.version < (index ? 8 : 6)) leaveTo('api', 'a named parameter of a later Version');
  notes.add('parameters');
  return (scalarOf) => checked(scalarOf(code, index));
}

function lincom(words, parameter, { scope, notes }) {
  const count = literalOf(words[0], scope.version, true, notes);
  if (count === undefined && scope.version < 7) leaveTo('api', 'a LINCOM with no count before Version 7');
  if (count !== undefined && !/^\d+$/.test(words[0])) leaveTo('getdata', 'an odd count');
  const terms = count === undefined ? words : words.slice(1);
  if (count < 1 || count > 3 || terms.length < 3 * Number(count ?? 1)) forbid('LINCOM');
  if (terms.length !== 3 * Number(count ?? Math.min(Math.floor(terms.length / 3), 3)))
    leaveTo('getdata', 'words to spare');
  const inputs = terms.filter((_, at) => at % 3 === 0);
  return { inputs, parameters: terms.filter((_, at) => at % 3).map((word) => parameter(word)) };
}

function window([input, check, operator, threshold], parameter) {
  if (!/^(EQ|NE|[GL][ET]|SET|CLR)$/.test(operator) || /;[-+0.]*[1-9]/.test(threshold)) forbid('WINDOW');
  const type = { EQ: 'int64', NE: 'int64', SET: 'uint64', CLR: 'uint64' }[operator] ?? 'float64';
  return { inputs: [input, check], operator, parameters: [parameter(threshold, type)] };
}

function membersOf(kind, words, name, context) {
  const { version } = context.scope;
  const parameter = (word, type) => parameterOf(word, type, context);
  const [first, ...rest] = words;
  switch (kind) {
    case 'RAW': {
      if (name.includes('/')) forbid('META');
      const [type, rate] = [typeOf(first, version), parameter(rest[0], 'int32')];
      return rate.value < 1 ? leaveTo('api', 'a rate below 1') : { type, parameters: [rate] };
    }
    case 'CONST':
    case 'CARRAY': {
      const type = typeOf(first, version);
      if (rest.length === 0) leaveTo('getdata', 'an empty list');
      return { type, values: rest.map((word) => constantOf(word, type, context)) };
    }
    case 'STRING':
    case 'SARRAY':
      return words.length > 0 ? { values: words } : leaveTo('getdata', 'an empty list');
    case 'LINCOM':
      return lincom(words, parameter, context);
    case 'WINDOW':
      return window(words, parameter);
    case 'MPLEX': {
      const parameters = words.slice(2).map((word) => parameter(word, 'int32'));
      return parameters[1]?.value < 0 ? forbid('MPLEX') : { inputs: words.slice(0, 2), parameters };
    }
    case 'BIT':
    case 'SBIT':
      if (rest.length > 1 && version < 1) leaveTo('api', 'a count of bits in Version 0');
      return { inputs: [first], parameters: rest.map((word) => parameter(word, 'int32')) };
    case 'PHASE':
      return { inputs: [first], parameters: [parameter(rest[0], 'int64')] };
    case 'POLYNOM':
    case 'RECIP':
      return { inputs: [first], parameters: rest.map((word) => parameter(word)) };
    case 'MULTIPLY':
    case 'DIVIDE':
      return { inputs: words };
    default:
      return { inputs: [first], source: rest[0] };
  }
}

/** `words` are the tokens after the field's name. */
export function parseField([kind, ...words], name, context) {
  if (!Object.hasOwn(KINDS, kind ?? '')) forbid('fields');
  const [since, least, most] = KINDS[kind];
  if (context.scope.version < since) leaveTo('api', 'a field type of a later Version');
  if (words.length < least) forbid(kind);
  if (words.length > most) leaveTo('getdata', 'words to spare');
  context.notes.add(kind);
  return { kind, inputs: [], parameters: [], ...membersOf(kind, words, name, context) };
}
