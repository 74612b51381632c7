// What the Standard requires of each call of a reader, in the form in which case files hold it.
import { isUtf8 } from 'node:buffer';
import * as gd from 'getdata-wasm/c';
import { ARRAY_TYPES } from '../../../src/c/types.ts';
import { convert, UNSPECIFIED } from '../../samples/standard.mjs';
import { isBlank, isClose, PASSES_GAPS_ON, typeName, valuesIn } from '../modelled.mjs';
import { fits } from './fields.mjs';
import { Forbidden, leaveTo } from './tokens.mjs';

const MOST_SAMPLES = 2000;
const COMPUTED = ['LINCOM', 'MULTIPLY', 'DIVIDE', 'RECIP', 'POLYNOM', 'LINTERP'];

function stringValue(text) {
  const bytes = Buffer.from(text, 'latin1');
  return isUtf8(bytes) ? bytes.toString() : { text: bytes.toString('hex') };
}

const codeOf = (code) =>
  (code?.text ? Buffer.from(code.text, 'hex') : Buffer.from(code || leaveTo('api', 'no field code'))).toString(
    'latin1',
  );

function encoded(values, type) {
  const ArrayType = ARRAY_TYPES[type];
  const elements = ArrayType.from(values.flat(), ArrayType.name.startsWith('Big') ? BigInt : Number);
  return { bytes: Buffer.from(elements.buffer).toString('hex') };
}

/** Whether the type holds the value, but for rounding. What becomes of any other value is up to the API. */
function isHeld(value, type) {
  if (Array.isArray(value) && !type.startsWith('complex')) return false;
  return !type.includes('int') || fits(value, type);
}

/**
 * Puts the model's values in the type that was asked for. A computed sample keeps GetData's last bits if those are
 * all that differs, since the Standard does not give the order of the arithmetic.
 */
function samplesAnswer(values, type, recorded, { isComputed = false, hasSingles = false, mayPad = false } = {}) {
  const name = type === gd.GD_STRING ? 'string' : (typeName(type) ?? leaveTo('api', 'no type of sample'));
  const got = recorded.error ? [] : valuesIn(recorded.result, type);
  const [open, padding] = [[], []];
  const blank = name === 'string' ? null : convert(0n, name);
  let level = 'standard';
  const wanted = values.map((value, at) => {
    const isTooWide = isComputed && name.includes('int') && typeof value === 'number' && Math.abs(value) > 2 ** 53;
    const converted = name === 'string' || value === UNSPECIFIED ? value : convert(value, name);
    if (converted === UNSPECIFIED || isTooWide) {
      (value === UNSPECIFIED && mayPad && at < got.length && isBlank(got[at]) ? padding : open).push(at);
      return at < got.length ? got[at] : blank;
    }
    if (name === 'string') return stringValue(value);
    if (!isHeld(value, name)) level = 'api';
    const needsDouble =
      /float64|complex128/.test(name) && [converted].flat().some((part) => Math.abs(Math.fround(part) - part) > 0);
    if (isComputed && hasSingles && needsDouble) leaveTo('getdata', 'the precision of arithmetic on singles');
    const isSame = at < got.length && String(got[at]) === String(converted);
    return isSame || (isComputed && at < got.length && isClose(got[at], converted, name)) ? got[at] : converted;
  });
  if (values.length > 0 && open.length + padding.length === values.length) level = 'api';
  return { level, result: name === 'string' ? wanted : encoded(wanted, type), open, padding };
}

function read(model, [code, frame, sample, frames, samples, type], recorded) {
  if (![frame, sample, frames, samples].every((count) => count >= 0 && count < 2 ** 40))
    leaveTo('api', 'a position that only the API explains');
  const name = model.vector(codeOf(code), true);
  const { standard, notes } = model;
  const { kind } = standard.field(name);
  if ((kind === 'SINDIR') !== (type === gd.GD_STRING)) leaveTo('api', 'the wrong type for the field');
  const [first, asked] = [frame * standard.rate(name) + sample, frames * standard.rate(name) + samples];
  const countTo = (end) => Math.max(Math.min(asked, end - first), 0);
  const count = countTo(standard.end(name));
  if (count > MOST_SAMPLES) leaveTo('api', 'a long read');
  const values = Array.from({ length: count }, (_, at) => standard.value(name, first + at));
  const answer = samplesAnswer(values, type, recorded, {
    isComputed: COMPUTED.some((other) => notes.has(other)) || notes.has('suffixes'),
    hasSingles: model.hasSingles,
    mayPad: PASSES_GAPS_ON.includes(kind) && kind !== 'INDIR',
  });
  const [least, most] = standard.ends(name).map(countTo);
  if (count < asked) notes.add('end');
  const isEmptyOrAny = least === 0 && most > 0 && count === 0;
  return { ...answer, ...(least < most && { count: [least, most] }), ...(isEmptyOrAny && { level: 'api' }) };
}

function numbers(model, kind, [code, type], recorded) {
  const { values, isInexact } = model.scalar(codeOf(code), [kind]);
  if (isInexact && type !== gd.GD_FLOAT32 && type !== gd.GD_COMPLEX64) leaveTo('getdata', 'a rounded constant');
  if (type === gd.GD_STRING) leaveTo('api', 'the wrong type for the field');
  return samplesAnswer(values, type, recorded, {
    isComputed: model.notes.has('suffixes'),
    hasSingles: model.hasSingles,
  });
}

/** Only a read is required to understand a representation suffix. */
const plain = (code) => (/\.[rimaz]$/.test(codeOf(code)) ? leaveTo('getdata', 'a suffix') : codeOf(code));
const strings = (model, kind, code) => model.scalar(plain(code), [kind]).values.map(stringValue);

function rate(model, [code]) {
  model.find(plain(code));
  try {
    return { result: model.standard.rate(model.vector(plain(code), true)) };
  } catch (error) {
    if (error instanceof Forbidden) leaveTo('api', 'the rate of a field that lacks an input');
    throw error;
  }
}

/** Each takes the model, the call's arguments and GetData's answer. It may throw `Forbidden` or `Unsettled`. */
export const ANSWERS = {
  gd_getdata: read,
  gd_nframes: (model) => ({ result: model.frameCount() }),
  gd_spf: rate,
  gd_field_list: (model) => ({ result: model.fieldNames().map(stringValue) }),
  gd_get_constant: (model, ...call) => numbers(model, 'CONST', ...call),
  gd_get_carray: (model, ...call) => numbers(model, 'CARRAY', ...call),
  gd_get_string: (model, [code]) => ({ result: strings(model, 'STRING', code)[0] }),
  gd_get_sarray: (model, [code]) => ({ result: strings(model, 'SARRAY', code) }),
};
