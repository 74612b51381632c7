import { carray } from '../../../wasm/out/layout.js';
import type { Scalar } from '../../../wasm/types.js';
import { fromModulePath, withSystemPaths } from '../../host/windows-paths.js';
import { type Charset, utf8 } from '../../runtime/charset.js';
import { POINTER_SIZE } from '../../runtime/memory.js';
import type { ErrorCode } from '../codes.js';
import { ARRAY_TYPES, bytesOf, isNumericType, sampleSize, type TypedArray } from '../types.js';
import type { Invocation, Result } from './bind.js';
import type { Count } from './parameters.js';

export const address = (raw: Scalar): number => Number(raw) >>> 0;

export const nothing: Result<void> = { take: () => {} };
/** An `int`, a `long` or a `double`. */
export const number: Result<number> = { take: Number };
export const unsignedNumber: Result<number> = { take: address };

/** Zero, or one of the error codes `E`. */
export function status<E extends number = ErrorCode>(): Result<0 | NoInfer<E>> {
  return number as Result<0 | E>;
}

export function safely(value: Scalar, call: Invocation): number {
  if (Number.isSafeInteger(Number(value))) return Number(value);
  throw new RangeError(`${call.name}: the answer, ${value}, is no safe integer`);
}

/** An offset or a count of 64 bits. */
export const wideNumber: Result<number> = { take: safely };

function textResult(
  owned: boolean,
  charset?: Charset,
  reword = (text: string, _: Invocation) => text,
): Result<string | null> {
  return {
    take(raw, call) {
      const text = call.text(owned ? call.own(address(raw)) : address(raw), charset);
      return text && reword(text, call);
    },
  };
}

/** A string that GetData keeps. An "owned" one is the caller's to free, which happens when the call ends. */
export const borrowedText = textResult(false);
export const ownedText = textResult(true);
/** The name of a file, which need not be a path. */
export const borrowedName = textResult(false, utf8);
export const borrowedPath = textResult(false, utf8, fromModulePath);
export const ownedPath = textResult(true, utf8, fromModulePath);
export const ownedMessage = textResult(true, utf8, (message, { instance: { host } }) =>
  host.denial && message.endsWith('Permission denied')
    ? `${withSystemPaths(message)}. ${host.denial}`
    : withSystemPaths(message),
);

export function textsAt(list: number, call: Invocation): string[] {
  return call.memory.pointers(list).map((item) => call.memory.text(item, call.instance.charset));
}

function unlessNull<R>(take: (address: number, call: Invocation, outputs: Scalar[]) => R): Result<R | null>['take'] {
  return (raw, call, outputs) => (raw === 0 ? null : take(address(raw), call, outputs));
}

export const textList: Result<string[] | null> = { take: unlessNull(textsAt) };

export const textLists: Result<string[][] | null> = {
  take: unlessNull((lists, call) => call.memory.pointers(lists).map((list) => textsAt(list, call))),
};

/** For a C function that returns a status and fills in a list of `count` strings. The result is that list. */
export function filledTexts(count: Count): Result<string[] | null> {
  return {
    outputs: (call) => [call.allocateZeroed((count(call) + 1) * POINTER_SIZE)],
    take: (failed, call, [list]) => (failed ? null : textsAt(address(list), call)),
  };
}

function copySamples(from: number, count: number, type: number, call: Invocation): TypedArray {
  const size = count * sampleSize(type);
  const samples = new (isNumericType(type) ? ARRAY_TYPES[type] : Uint8Array)(new ArrayBuffer(size));
  bytesOf(samples).set(call.memory.bytes.subarray(from, from + size));
  return samples;
}

/**
 * An array of `count` values, of the type in argument `typePosition`. They are counted before the call, because
 * counting them afterwards would clear the call's error.
 */
export function values(typePosition: number, count: Count): Result<TypedArray | null> {
  const counted = new WeakMap<Invocation, number>();
  return {
    outputs(call) {
      counted.set(call, count(call));
      return [];
    },
    take: unlessNull((from, call) => copySamples(from, counted.get(call) ?? 0, call.number(typePosition), call)),
  };
}

/** A list of `gd_carray_t`. C marks its end with an array of length 0. */
export function arrays(typePosition: number): Result<TypedArray[] | null> {
  return {
    take: unlessNull((list, call) => {
      const found: TypedArray[] = [];
      for (let item = list, length; (length = call.memory.pointer(item + carray.n)) > 0; item += carray.size) {
        found.push(copySamples(call.memory.pointer(item + carray.d), length, call.number(typePosition), call));
      }
      return found;
    }),
  };
}
