import { fileURLToPath } from 'node:url';
import { toModulePath, toStoredPath } from '../../host/windows-paths.js';
import { type Charset, utf8 } from '../../runtime/charset.js';
import { POINTER_SIZE } from '../../runtime/memory.js';
import { bytesOf, type gd_triplet_t } from '../types.js';
import type { Call, Parameter } from './bind.js';
import type { DIRFILE } from './handle.js';

/** How many elements C will touch, judged from the earlier arguments. */
export type Count = (call: Call) => number;

export function describe(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  return typeof value === 'object' ? `an object (${value.constructor?.name ?? 'Object'})` : `a ${typeof value}`;
}

export const dirfile: Parameter<DIRFILE> = (_, call) => call.state.pointer;

export function nullable<T>(parameter: Parameter<T>): Parameter<T | null> {
  return (value, call) => (value === null ? 0 : parameter(value, call));
}

export function double(value: number, call: Call): number {
  return typeof value === 'number' ? value : call.refuse(TypeError, `must be a number, not ${describe(value)}`);
}

function integer(least: number, most: number): (value: number, call: Call) => number {
  return (value, call) =>
    Number.isInteger(double(value, call)) && value >= least && value <= most
      ? value
      : call.refuse(RangeError, `must be an integer from ${least} to ${most}, not ${value}`);
}

const safeInteger = integer(Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);
const safeCount = integer(0, Number.MAX_SAFE_INTEGER);

export const int = integer(-(2 ** 31), 2 ** 31 - 1);
export const unsigned = integer(0, 2 ** 32 - 1);
/** Signed too, because that is what JavaScript's bit operators give. */
export const flags = integer(-(2 ** 31), 2 ** 32 - 1);
export const offset = (value: number, call: Call): bigint => BigInt(safeInteger(value, call));
export const size = (value: number, call: Call): bigint => BigInt(safeCount(value, call));
/** An `unsigned long` index. Any that WASM's 32 bits cannot hold is out of bounds anyway. */
export const index: Parameter<number> = (value, call) => Math.min(safeCount(value, call), 2 ** 32 - 1);

function storeText(value: string, call: Call, charset: Charset): number {
  if (typeof value !== 'string') call.refuse(TypeError, `must be a string, not ${describe(value)}`);
  if (value.includes('\0'))
    call.refuse(TypeError, `holds a NUL, which would end the C string: ${JSON.stringify(value)}`);
  return call.store(charset.encode(value));
}

export const text = (value: string, call: Call): number => storeText(value, call, call.instance.charset);

export function pathText(value: string | URL): string {
  return value instanceof URL || (typeof value === 'string' && value.startsWith('file://'))
    ? fileURLToPath(value)
    : value;
}

function pathIn(form: (given: string) => string): Parameter<string | URL> {
  return (value, call) => {
    const given = pathText(value);
    return storeText(typeof given === 'string' ? form(given) : given, call, utf8);
  };
}

/** The path of a dirfile. */
export const directory = pathIn(toModulePath);
/** A path that a format file will hold. */
export const path = pathIn(toStoredPath);

export function requireLength(value: ArrayLike<unknown>, needed: number, call: Call): void {
  if (typeof value !== 'object' || typeof value?.length !== 'number')
    call.refuse(TypeError, `must be an array, not ${describe(value)}`);
  if (value.length < needed)
    call.refuse(RangeError, `is too small: it has ${value.length} elements, and ${needed} are needed`);
}

function list<T>(count: Count, element: (value: T, call: Call) => number): Parameter<readonly T[]> {
  return (values, call) => {
    const needed = count(call);
    requireLength(values, needed, call);
    const pointers = Uint32Array.from({ length: needed }, (_, at) => element(values[at], call));
    return needed === 0 ? call.allocateZeroed(POINTER_SIZE) : call.store(bytesOf(pointers));
  };
}

export const texts = (count: Count): Parameter<readonly string[]> => list(count, text);

/** Names of inputs to an alteration, where `null` keeps the old one. */
export const textsOrNulls = (count: Count): Parameter<readonly (string | null)[]> =>
  list<string | null>(count, (value, call) => (value === null ? 0 : text(value, call)));

export function doubles(count: Count): (values: ArrayLike<number>, call: Call) => number {
  return (values, call) => {
    const needed = count(call);
    requireLength(values, needed, call);
    return call.store(bytesOf(Float64Array.from({ length: needed }, (_, at) => double(values[at], call))));
  };
}

/** Interleaved: real part, imaginary part. */
export const complexes = (count: Count): Parameter<ArrayLike<number>> => doubles((call) => 2 * count(call));

/** `[real, imaginary]`. WASM's calling convention passes it by address, as it does the next. */
export const complex = complexes(() => 1);

export function triplet(value: gd_triplet_t, call: Call): number {
  const { i, u, r } = (value ?? {}) as { i?: unknown; u?: unknown; r?: unknown };
  if (typeof r === 'number') return call.store(bytesOf(Float64Array.of(r)));
  if (typeof i === 'bigint' && BigInt.asIntN(64, i) === i) return call.store(bytesOf(BigInt64Array.of(i)));
  if (typeof u === 'bigint' && BigInt.asUintN(64, u) === u) return call.store(bytesOf(BigUint64Array.of(u)));
  return call.refuse(TypeError, 'must be { i: bigint }, { u: bigint } or { r: number }, within 64 bits');
}
