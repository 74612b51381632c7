import { fileURLToPath } from 'node:url';
import { toModulePath, toStoredPath } from '../../host/windows-paths.js';
import { type Charset, utf8 } from '../../runtime/charset.js';
import { POINTER_SIZE } from '../../runtime/memory.js';
import { bytesOf, type gd_triplet_t } from '../types.js';
import type { Invocation, Converter } from './bind.js';
import type { DIRFILE } from './handle.js';

/** Works out, from a call's earlier arguments, how many elements of an array C will read or write. */
export type Count = (call: Invocation) => number;

export function describe(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  return typeof value === 'object' ? `an object (${value.constructor?.name ?? 'Object'})` : `a ${typeof value}`;
}

export const dirfile: Converter<DIRFILE> = (_, call) => call.state.pointer;

export function nullable<T>(convert: Converter<T>): Converter<T | null> {
  return (value, call) => (value === null ? 0 : convert(value, call));
}

export function double(value: number, call: Invocation): number {
  return typeof value === 'number' ? value : call.refuse(TypeError, `must be a number, not ${describe(value)}`);
}

function integer(least: number, most: number): (value: number, call: Invocation) => number {
  return (value, call) =>
    Number.isInteger(double(value, call)) && value >= least && value <= most
      ? value
      : call.refuse(RangeError, `must be an integer from ${least} to ${most}, not ${value}`);
}

const safeInteger = integer(Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);
const safeCount = integer(0, Number.MAX_SAFE_INTEGER);

export const int = integer(-(2 ** 31), 2 ** 31 - 1);
export const unsigned = integer(0, 2 ** 32 - 1);
/** A set of bits. Negative numbers are accepted, because JavaScript's `|` gives one when bit 31 is set. */
export const flags = integer(-(2 ** 31), 2 ** 32 - 1);
export const offset = (value: number, call: Invocation): bigint => BigInt(safeInteger(value, call));
export const size = (value: number, call: Invocation): bigint => BigInt(safeCount(value, call));
/** An `unsigned long` index, which has 32 bits in WASM. A larger one is clamped, and is still out of bounds. */
export const index: Converter<number> = (value, call) => Math.min(safeCount(value, call), 2 ** 32 - 1);

function storeText(value: string, call: Invocation, charset: Charset): number {
  if (typeof value !== 'string') call.refuse(TypeError, `must be a string, not ${describe(value)}`);
  if (value.includes('\0'))
    call.refuse(TypeError, `holds a NUL, which would end the C string: ${JSON.stringify(value)}`);
  return call.store(charset.encode(value));
}

export const text = (value: string, call: Invocation): number => storeText(value, call, call.instance.charset);

export function pathText(value: string | URL): string {
  return value instanceof URL || (typeof value === 'string' && value.startsWith('file://'))
    ? fileURLToPath(value)
    : value;
}

function pathIn(form: (given: string) => string): Converter<string | URL> {
  return (value, call) => {
    const given = pathText(value);
    return storeText(typeof given === 'string' ? form(given) : given, call, utf8);
  };
}

/** The path of a dirfile. */
export const directory = pathIn(toModulePath);
/** A path that will be written into a format file. */
export const path = pathIn(toStoredPath);

export function requireLength(value: ArrayLike<unknown>, needed: number, call: Invocation): void {
  if (typeof value !== 'object' || typeof value?.length !== 'number')
    call.refuse(TypeError, `must be an array, not ${describe(value)}`);
  if (value.length < needed)
    call.refuse(RangeError, `is too small: it has ${value.length} elements, and ${needed} are needed`);
}

function list<T>(count: Count, element: (value: T, call: Invocation) => number): Converter<readonly T[]> {
  return (values, call) => {
    const needed = count(call);
    requireLength(values, needed, call);
    const pointers = Uint32Array.from({ length: needed }, (_, at) => element(values[at], call));
    return needed === 0 ? call.allocateZeroed(POINTER_SIZE) : call.store(bytesOf(pointers));
  };
}

export const texts = (count: Count): Converter<readonly string[]> => list(count, text);

/** The inputs of a field that is being altered, where `null` keeps the present one. */
export const textsOrNulls = (count: Count): Converter<readonly (string | null)[]> =>
  list<string | null>(count, (value, call) => (value === null ? 0 : text(value, call)));

export function doubles(count: Count): (values: ArrayLike<number>, call: Invocation) => number {
  return (values, call) => {
    const needed = count(call);
    requireLength(values, needed, call);
    return call.store(bytesOf(Float64Array.from({ length: needed }, (_, at) => double(values[at], call))));
  };
}

/** A list of complex numbers: the real and then the imaginary part of each. */
export const complexes = (count: Count): Converter<ArrayLike<number>> => doubles((call) => 2 * count(call));

/** One complex number, as `[real, imaginary]`. C takes it by value, which in WASM means by address. */
export const complex = complexes(() => 1);

/** A `gd_triplet_t`. C takes this union by value, which in WASM means by address. */
export function triplet(value: gd_triplet_t, call: Invocation): number {
  const { i, u, r } = (value ?? {}) as { i?: unknown; u?: unknown; r?: unknown };
  if (typeof r === 'number') return call.store(bytesOf(Float64Array.of(r)));
  if (typeof i === 'bigint' && BigInt.asIntN(64, i) === i) return call.store(bytesOf(BigInt64Array.of(i)));
  if (typeof u === 'bigint' && BigInt.asUintN(64, u) === u) return call.store(bytesOf(BigUint64Array.of(u)));
  return call.refuse(TypeError, 'must be { i: bigint }, { u: bigint } or { r: number }, within 64 bits');
}
