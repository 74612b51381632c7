// A dirfile as the Standard defines it: field codes resolved, and samples computed by the tests' model.
import { UNSPECIFIED } from '../../samples/standard.mjs';
import { WithZeroArgument } from '../modelled.mjs';
import { Format, fullName, TOP } from './format.mjs';
import { storedSamples, tableOf } from './storage.mjs';
import { forbid, Forbidden, leaveTo } from './tokens.mjs';

const SCALARS = ['CONST', 'CARRAY', 'STRING', 'SARRAY'];
const INDEX = { kind: 'INDEX', name: 'INDEX', inputs: [], parameters: [], notes: new Set(['INDEX']) };
/** GetData's own limit is 32, and the Standard has none. */
const DEEPEST_FIELD = 30;

/** Leaves open more than the model of `Dirfile` does: extrapolation, and how a fraction becomes an integer. */
class Strict extends WithZeroArgument {
  plainValue(code, n) {
    const { kind, inputs, operator, table, stored, frameOffset, rate } = this.field(code);
    if (kind === 'RAW') {
      const at = n - frameOffset * rate;
      return at >= 0 && at < stored.length ? stored.at(at) : UNSPECIFIED;
    }
    const tested = inputs?.[{ BIT: 0, SBIT: 0, INDIR: 0, SINDIR: 0, LINTERP: 0, WINDOW: 1, MPLEX: 1 }[kind]];
    if (!tested) return super.plainValue(code, n);
    const value = this.value(tested, Math.floor((n * this.rate(tested)) / this.rate(code)));
    if (value === UNSPECIFIED || Array.isArray(value)) return UNSPECIFIED;
    const isSettled = table
      ? table.some(([x]) => x <= value) && table.some(([x]) => x >= value)
      : /^[GL]/.test(operator) || Number.isInteger(Number(value));
    return isSettled ? super.plainValue(code, n) : UNSPECIFIED;
  }

  /** The earliest and the latest sample at which the Standard lets a field end. */
  ends(code) {
    const { kind, inputs, shift } = this.field(code);
    if (!inputs) return [this.end(code), this.end(code)];
    const all = inputs.map((input) => this.ends(input).map((end) => (end * this.rate(code)) / this.rate(input)));
    const [earliest, latest] = [0, 1].map((side) => Math.min(...all.map((ends) => ends[side])));
    return kind === 'PHASE' && shift
      ? [earliest - Math.max(shift, 0), Infinity]
      : [Math.floor(earliest), Math.ceil(latest)];
  }
}

export class ModelDirfile {
  standard = new Strict({});
  /** The rules that the answer now being worked out depends on. */
  notes = new Set();
  /** Whether that answer comes from single-precision samples, and so may be computed in that precision. */
  hasSingles = false;

  constructor(folder) {
    this.format = new Format(folder);
    const { reference, entries } = this.format;
    this.reference = reference
      ? this.#named(fullName(reference.code, reference.scope))
      : [...entries.values()].find(({ kind }) => kind === 'RAW');
    if (reference && this.reference?.kind !== 'RAW') forbid('REFERENCE');
    // An input need not exist. Any other fault may be reported on opening or on reading, so neither is required.
    for (const entry of entries.values()) {
      try {
        if (entry.kind === 'ALIAS') this.#named(entry.name);
        else if (!SCALARS.includes(entry.kind)) this.#describe(entry, false, 0);
      } catch (error) {
        if (!(error instanceof Forbidden)) throw error;
      }
    }
  }

  #named(name, depth = 0) {
    if (depth > DEEPEST_FIELD) leaveTo('api', 'a circle of aliases');
    if (name === 'INDEX') return INDEX;
    const [parent, meta, ...deeper] = name.split('/');
    const { entries } = this.format;
    const isBelowAlias = meta !== undefined && deeper.length === 0 && entries.get(parent)?.kind === 'ALIAS';
    const entry = entries.get(isBelowAlias ? `${this.#named(parent, depth + 1)?.name}/${meta}` : name);
    for (const note of entry?.notes ?? []) this.notes.add(note);
    if (entry?.kind !== 'ALIAS') return entry;
    if (/\.[rimaz]$/.test(entry.target)) leaveTo('getdata', 'an alias of a representation');
    return this.#named(fullName(entry.target, entry.scope), depth + 1);
  }

  /** The entry that a field code names, and the code's representation suffix. */
  find(code, scope = TOP) {
    const [, stem, suffix] = (scope.version >= 7 && /^(.+)\.([rimaz])$/s.exec(code)) || [];
    const represented = stem && this.#named(fullName(stem, scope));
    if (represented) {
      if (suffix === 'z' && scope.version < 10) leaveTo('api', 'the suffix .z before Version 10');
      this.notes.add('suffixes');
      return { entry: represented, suffix };
    }
    const entry = this.#named(fullName(code, scope));
    if (!entry && code === 'FILEFRAM') leaveTo('api', 'an old name of INDEX');
    if (entry) return { entry };
    // The Standard applies affixes to the names that a fragment defines, and is silent on those that it only uses.
    return scope.prefix || scope.suffix ? leaveTo('getdata', 'a name from outside its affixes') : forbid('missing');
  }

  /** The values of a scalar field of one of these kinds. */
  scalar(code, kinds, scope = TOP) {
    const { entry, suffix = 'z' } = this.find(code, scope);
    if (!kinds.includes(entry.kind)) leaveTo('api', 'a field of the wrong kind');
    if (suffix !== 'z' && !entry.type) leaveTo('api', 'a representation of a string');
    this.hasSingles ||= /float32|complex64/.test(entry.type);
    const isRounded = (value) => [value].flat().some((part) => !Object.is(Math.fround(part), part));
    const values = entry.values.map((value, at) => {
      this.standard.fields.scalar = { kind: 'RAW', rate: 1, frameOffset: 0, stored: entry.values };
      return suffix === 'z' ? value : this.standard.value(`scalar.${suffix}`, at);
    });
    // Such a constant may be held as a single or as a double.
    return { values, isInexact: /float32|complex64/.test(entry.type) && entry.values.some(isRounded) };
  }

  #exactScalar(code, kinds, scope) {
    try {
      const { values, isInexact } = this.scalar(code, kinds, scope);
      return isInexact || values.includes(UNSPECIFIED) ? leaveTo('getdata', 'a rounded constant') : values;
    } catch (error) {
      if (error instanceof Forbidden) leaveTo('api', 'a scalar that is missing');
      throw error;
    }
  }

  /** Gives the name under which `standard` knows a vector. Its files are read only if `withData` is set. */
  vector(code, withData, scope = TOP, depth = 0) {
    const { entry, suffix = 'z' } = this.find(code, scope);
    if (SCALARS.includes(entry.kind)) leaveTo('api', 'a scalar in place of a vector');
    if (entry.kind === 'SINDIR' && (depth > 0 || suffix !== 'z')) leaveTo('api', 'strings in place of numbers');
    return this.#add(entry, withData, depth) + (suffix === 'z' ? '' : `.${suffix}`);
  }

  #add(entry, withData, depth) {
    if (entry === INDEX) this.notes.add('INDEX');
    // A reader may well look at the reference field to learn how long INDEX is.
    if (entry === INDEX && withData && this.reference) this.reference.stored ??= storedSamples(this.reference);
    const field = this.#describe(entry, withData, depth);
    const name = `f${Object.keys(this.standard.fields).length}`;
    this.standard.fields[name] = field;
    return name;
  }

  #describe(entry, withData, depth) {
    if (depth > DEEPEST_FIELD) leaveTo('api', 'a circle of fields');
    const { kind, scope, fragment, operator, source } = entry;
    const scalarOf = (code, index) =>
      this.#exactScalar(code, index ? ['CARRAY'] : ['CONST', 'CARRAY'], scope)[index ?? 0] ??
      leaveTo('api', 'an element that is missing');
    const parameters = entry.parameters.map((parameter) => parameter(scalarOf));
    const [first, second] = parameters.map(Number);
    const bits = second ?? 1;
    if (kind === 'INDEX') return { kind };
    this.hasSingles ||= /float32|complex64/.test(entry.type);
    if (kind === 'RAW') {
      if (first < 1) leaveTo('api', 'a rate below 1');
      for (const rule of Object.keys(fragment.rules)) this.notes.add(rule).add(fragment.depth > 0 ? 'scope' : rule);
      if (fragment.encoding) this.notes.add(fragment.encoding === 'none' ? 'ENCODING' : fragment.encoding);
      const stored = withData ? (entry.stored ??= storedSamples(entry)) : [];
      return { kind, rate: first, frameOffset: fragment.frameOffset, stored, values: stored };
    }
    if (kind.endsWith('BIT') && (first < 0 || bits < 1 || first + bits > (scope.version < 5 ? 32 : 64)))
      leaveTo('api', 'bits that no integer has');
    if (kind === 'MPLEX' && second < 0) leaveTo('api', 'a period below 0');
    if (kind === 'PHASE' && Math.abs(first) > 2 ** 40) leaveTo('getdata', 'a shift beyond any file');
    const array = kind.endsWith('INDIR') && this.#exactScalar(source, [kind === 'INDIR' ? 'CARRAY' : 'SARRAY'], scope);
    const inputs = entry.inputs.map((code) => this.vector(code, withData, scope, depth + 1));
    if (new Set(inputs.map((input) => this.standard.rate(input))).size > 1) this.notes.add('rates');
    return {
      kind,
      inputs,
      array,
      operator,
      table: kind === 'LINTERP' && withData && tableOf(entry),
      terms: inputs.map((_, at) => parameters.slice(2 * at, 2 * at + 2)),
      coefficients: parameters,
      dividend: parameters[0],
      threshold: parameters[0],
      count: first,
      firstBit: first,
      bits,
      shift: kind === 'PHASE' ? first : 0,
    };
  }

  frameCount() {
    if (!this.reference) leaveTo('api', 'no reference field');
    const name = this.#add(this.reference, true, 0);
    if (this.reference.stored.isFooterShort) leaveTo('getdata', 'a size that may be taken from the last gzip footer');
    this.notes.add('frames');
    if (this.format.reference) this.notes.add('REFERENCE');
    return Math.floor(this.standard.end(name) / this.standard.rate(name));
  }

  fieldNames() {
    const { entries, hasHidden, notes } = this.format;
    if (hasHidden || [...entries.values()].some(({ kind, name }) => kind === 'ALIAS' || name.includes('/')))
      leaveTo('api', 'names that a list may leave out');
    this.notes = new Set(['list', ...['affixes', 'NAMESPACE', 'escapes'].filter((note) => notes.has(note))]);
    return ['INDEX', ...entries.keys()];
  }
}
