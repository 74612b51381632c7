// Holds the reads of a case against the model of the Standard. Native GetData supplies only the entries and RAW samples.
import fs from 'node:fs';
import * as gd from 'getdata-wasm/c';
import { ARRAY_TYPES } from '../../src/c/types.ts';
import { toDouble } from '../../src/conformance/protocol.ts';
import { isQuestion } from '../../src/conformance/requirements.ts';
import { convert, Standard, TYPES, UNSPECIFIED } from '../samples/standard.mjs';

const MOST_SAMPLES = 1000;
export const typeName = (type) => TYPES.find((name) => gd[`GD_${name.toUpperCase()}`] === type);
const nameIn = (pattern, value) =>
  Object.keys(gd).flatMap((name) => (gd[name] === value && pattern.exec(name)?.[1]) || [])[0];
const pairs = (list) => list.flatMap((real, at) => (at % 2 ? [] : [[real, list[at + 1]]]));
const parameters = (doubles) =>
  pairs(doubles.map(({ f64 }) => toDouble(f64))).map(([real, imaginary]) => (imaginary ? [real, imaginary] : real));

export function valuesIn(result, type) {
  if (Array.isArray(result)) return result;
  const elements = [...new ARRAY_TYPES[type](Uint8Array.from(Buffer.from(result.bytes, 'hex')).buffer)];
  if (typeName(type).startsWith('complex')) return pairs(elements);
  return typeName(type).includes('int') ? elements.map(BigInt) : elements;
}

class Unmodelled extends Error {}

/** A real zero has the argument 0, whatever its sign. A complex one may also be taken to lie on the branch cut. */
export class WithZeroArgument extends Standard {
  value(code, n) {
    return code.endsWith('.a') && this.plainValue(code, n) === 0 ? 0 : super.value(code, n);
  }
}

/** The fields that are read through one handle, under names that the model can split. */
class Fields {
  standard = new WithZeroArgument({});
  #names = new Map([['INDEX', 'INDEX']]);

  constructor(perform, folder) {
    this.folder = folder;
    this.learn = async (verb, ...args) => {
      const { result, error } = await perform(verb, args);
      if (error) throw new Unmodelled();
      return result;
    };
  }

  async nameOf(code) {
    const [, stem = code, suffix = 'z'] = /^(.+)\.([rimaz])$/.exec(code) ?? [];
    if (!this.#names.has(stem)) {
      const field = await this.describe(await this.learn('gd_entry', stem.endsWith('.r') ? code : stem));
      this.#names.set(stem, `f${this.#names.size}`);
      this.standard.fields[this.#names.get(stem)] = field;
    }
    return this.#names.get(stem) + (suffix === 'z' ? '' : `.${suffix}`);
  }

  async describe(entry) {
    const kind = nameIn(/^GD_(\w+)_ENTRY$/, entry.field_type);
    if (kind === 'RAW') return this.stored(entry);
    const inputs = [];
    for (const code of entry.in_fields?.slice(0, kind.endsWith('INDIR') ? 1 : 3) ?? [])
      inputs.push(await this.nameOf(code));
    const { i, u, r } = entry.threshold ?? {};
    return {
      kind,
      inputs: entry.in_fields && inputs,
      terms: entry.cm && parameters(entry.cm).map((scale, at) => [scale, parameters(entry.cb)[at]]),
      coefficients: entry.ca && parameters(entry.ca),
      dividend: entry.cdividend && parameters(entry.cdividend)[0],
      firstBit: entry.bitnum,
      bits: entry.numbits,
      shift: entry.shift,
      count: entry.count_val,
      operator: nameIn(/^GD_WINDOP_(\w+)$/, entry.windop),
      threshold: r ? toDouble(r.f64) : (i ?? u)?.int,
      table: kind === 'LINTERP' && (await this.table(entry.field)),
      array: kind.endsWith('INDIR') && (await this.array(kind, entry.in_fields[1])),
    };
  }

  async stored({ field, spf: rate, data_type: type, fragment_index: fragment }) {
    const frameOffset = await this.learn('gd_frameoffset', fragment);
    const values = valuesIn(await this.learn('gd_getdata', field, frameOffset, 0, 0, MOST_SAMPLES, type), type);
    if (values.length === MOST_SAMPLES) throw new Unmodelled();
    return { kind: 'RAW', rate, frameOffset, values };
  }

  async table(field) {
    const text = fs.readFileSync(
      (await this.learn('gd_linterp_tablename', field)).replace('$DIR', this.folder),
      'utf8',
    );
    if (text.includes(';')) throw new Unmodelled();
    const rows = text.split('\n').map((line) => line.replace(/#.*/, '').trim());
    return rows.filter(Boolean).map((row) => row.split(/\s+/).map(Number));
  }

  async array(kind, field) {
    if (kind === 'SINDIR') return this.learn('gd_get_sarray', field);
    const type = await this.learn('gd_native_type', field);
    return valuesIn(await this.learn('gd_get_carray', field, type), type);
  }
}

/** The model computes in doubles, and GetData may in singles. */
export function isClose(got, wanted, type) {
  if (Array.isArray(wanted)) return wanted.every((part, at) => isClose(got[at], part, type));
  if (typeof wanted !== 'number' || got === wanted) return got === wanted;
  return Number.isNaN(wanted)
    ? Number.isNaN(got)
    : Math.abs(got - wanted) <= Math.abs(wanted) * (/32|x64/.test(type) ? 3e-7 : 1e-15);
}

/** gd_getdata(3) fills a gap with these, and says nothing of arithmetic on them. */
export const isBlank = (value) =>
  [value].flat().every((part) => part === 0n || part === 0 || part === null || Number.isNaN(part));
export const PASSES_GAPS_ON = ['RAW', 'PHASE', 'WINDOW', 'MPLEX', 'INDIR', 'SINDIR'];

async function verdictOn({ args: [code, frame, sample, frames, samples, type] }, { result }, fields) {
  const name = await fields.nameOf(code);
  const { standard } = fields;
  const first = frame * standard.rate(name) + sample;
  const count = Math.max(Math.min(frames * standard.rate(name) + samples, standard.end(name) - first), 0);
  if (type === gd.GD_NULL) return result === count ? 'agrees' : 'defect';
  const values = valuesIn(result, type);
  if (values.length !== count) return values.length > count ? 'overrun' : 'defect';

  const verdicts = values.map((got, at) => {
    const value = standard.value(name, first + at);
    if (value === UNSPECIFIED)
      return isBlank(got) && PASSES_GAPS_ON.includes(standard.field(name).kind) ? 'agrees' : 'unspecified';
    const wanted = type === gd.GD_STRING ? value : convert(value, typeName(type));
    if (wanted === UNSPECIFIED) return 'unspecified';
    return isClose(got, wanted, typeName(type)) ? 'agrees' : 'defect';
  });
  return ['defect', 'unspecified'].find((verdict) => verdicts.includes(verdict)) ?? 'agrees';
}

const isModelled = ({ verb, args, expected }) =>
  verb === 'gd_getdata' && args[1] !== gd.GD_HERE && !expected.error && expected.result !== null;

/** For each read of `steps` that the model covers: `agrees`, `unspecified`, `defect`, or `overrun` for too many samples. */
export async function verdictsOn(steps, workspace, adapter) {
  const verdicts = new Map();
  if (!steps.some(isModelled) || steps.some(({ verb }) => verb === 'gd_mplex_lookback')) return verdicts;
  let fields = {};
  for (const step of steps) {
    const { handle } = step;
    if (!isQuestion(step)) {
      fields = {};
      await workspace.perform(step, adapter);
    } else if (isModelled(step)) {
      fields[handle] ??= new Fields(
        (verb, args) => workspace.perform({ verb, handle, args }, adapter),
        workspace.folder,
      );
      try {
        verdicts.set(step, await verdictOn(step, step.expected, fields[handle]));
      } catch (error) {
        if (!(error instanceof Unmodelled)) throw error;
      }
    }
  }
  return verdicts;
}
