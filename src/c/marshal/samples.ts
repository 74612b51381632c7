import { POINTER_SIZE } from '../../runtime/memory.js';
import * as gd from '../constants.js';
import { bytesOf, sampleSize, type TypedArray } from '../types.js';
import type { Invocation, Converter } from './bind.js';
import { resolvedField } from './counts.js';
import { type Count, describe } from './parameters.js';

const [NUM_FRAMES, NUM_SAMPLES, TYPE] = [4, 5, 6];

function requireBytes(buffer: TypedArray | null, needed: number, call: Invocation): Uint8Array {
  if (buffer === null && needed === 0) return new Uint8Array();
  if (!ArrayBuffer.isView(buffer)) call.refuse(TypeError, `must be a typed array, not ${describe(buffer)}`);
  if (buffer.byteLength < needed)
    call.refuse(RangeError, `is too small: it has ${buffer.byteLength} bytes, and ${needed} are needed`);
  return bytesOf(buffer);
}

/** Samples that C reads, of the type in argument `typePosition`. */
export function samplesIn(typePosition: number, count: Count): Converter<TypedArray> {
  return (buffer, call) => {
    const needed = count(call) * sampleSize(call.number(typePosition));
    return call.store(requireBytes(buffer, needed, call).subarray(0, needed));
  };
}

/** Copies the caller's buffer into C memory, so that the bytes that C leaves alone are unchanged when copied back. */
function copyIn(bytes: Uint8Array, capacity: number, call: Invocation): { address: number; copyBack: () => void } {
  const address = call.allocateZeroed(capacity);
  const shared = bytes.subarray(0, capacity);
  call.memory.bytes.set(shared, address);
  return { address, copyBack: () => shared.set(call.memory.bytes.subarray(address, address + shared.length)) };
}

/** Samples that C writes, of the type in argument `typePosition`. */
export function samplesOut(typePosition: number, count: Count): Converter<TypedArray | null> {
  return (buffer, call) => {
    const needed = count(call) * sampleSize(call.number(typePosition));
    const { address, copyBack } = copyIn(requireBytes(buffer, needed, call), needed, call);
    call.afterwards = copyBack;
    return address;
  };
}

function vectorShape(call: Invocation): { count: number; perFrame: number } {
  const field = resolvedField(call);
  const perFrame = field && call.quietly('gd_spf', field) >>> 0;
  return { count: field && call.number(NUM_SAMPLES) + perFrame * call.number(NUM_FRAMES), perFrame };
}

/** The samples of a `gd_putdata`. */
export const vectorIn = samplesIn(TYPE, (call) => vectorShape(call).count);

function stringsOut(strings: (string | null)[], count: number, call: Invocation): number {
  if (!Array.isArray(strings)) call.refuse(TypeError, `must be an array for GD_STRING, not ${describe(strings)}`);
  const address = call.allocateZeroed(count * POINTER_SIZE);
  call.afterwards = (got) => {
    for (let at = 0; at < got; at++) strings[at] = call.text(call.memory.pointer(address + at * POINTER_SIZE));
  };
  return address;
}

/** The buffer of a `gd_getdata`. A LINCOM of mixed rates may return up to a frame more than was asked for. */
export const vectorOut: Converter<TypedArray | (string | null)[] | null> = (buffer, call) => {
  const { count, perFrame } = vectorShape(call);
  if (call.number(TYPE) === gd.GD_STRING) return stringsOut(buffer as string[], count + perFrame, call);

  const size = sampleSize(call.number(TYPE));
  const bytes = requireBytes(buffer as TypedArray | null, count * size, call);
  const isRaw = call.quietly('gd_entry_type', resolvedField(call) || call.store(new Uint8Array())) === gd.GD_RAW_ENTRY;
  const { address, copyBack } = copyIn(bytes, (count + (isRaw ? 0 : perFrame)) * size, call);
  call.afterwards = (got) => {
    requireBytes(bytes, Number(got) * size, call);
    copyBack();
  };
  return address;
};
