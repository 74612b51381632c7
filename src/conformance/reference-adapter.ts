import * as gd from '../c/index.js';
import { releaseHandle, stateOf } from '../c/marshal/handle.js';
import { openIn } from '../c/marshal/open.js';
import { bytesOf, sampleSize } from '../c/types.js';
import { toHostPath, utf8 } from '../runtime/charset.js';
import { Instance } from '../runtime/instance.js';
import {
  type Adapter,
  type Answer,
  fromDouble,
  type Greeting,
  isRecord,
  PROTOCOL_VERSION,
  type Request,
  tagged,
  toDouble,
  type Value,
} from './protocol.js';
import { Surroundings } from './surroundings.js';

type Binding = (...values: unknown[]) => unknown;

/** The protocol's bound on the samples in one answer. */
const MOST_BYTES = 16 << 20;
/** GetData can write past the samples that it returns. */
const CLEARED_BEYOND = 1 << 16;
let output: Uint8Array | undefined;

/** One buffer serves every answer. `use` gives the bytes that it wants, and they are cleared for the next. */
function withOutput(use: (out: Uint8Array) => number): Uint8Array {
  output ??= new Uint8Array(MOST_BYTES);
  const bytes = output.slice(0, use(output));
  output.fill(0, 0, 2 * bytes.length + CLEARED_BEYOND);
  return bytes;
}

/** Members of an entry, and calls, whose numbers are doubles. */
const DOUBLES = new Set([
  'm',
  'b',
  'a',
  'cm',
  'cb',
  'ca',
  'dividend',
  'cdividend',
  'r',
  'gd_framenum',
  'gd_framenum_subset',
]);

function mapValues<T, U>(record: Record<string, T>, map: (value: T, key: string) => U): Record<string, U> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value, key)]));
}

function decode(value: Value): unknown {
  if (Array.isArray(value)) return value.map(decode);
  if (!isRecord(value)) return value;
  const [double, integer, bytes, text] = (['f64', 'int', 'bytes', 'text'] as const).map((tag) => tagged(value, tag));
  if (double !== undefined) return toDouble(double);
  if (integer !== undefined) return BigInt(integer);
  if (bytes !== undefined) return Buffer.from(bytes, 'hex');
  return text !== undefined ? utf8.decode(Buffer.from(text, 'hex')) : mapValues(value, decode);
}

function encode(value: unknown, name: string): Value {
  if (typeof value === 'number') return DOUBLES.has(name) ? fromDouble(value) : value;
  if (typeof value === 'bigint') return { int: String(value) };
  if (typeof value === 'string')
    return typeof toHostPath(value) === 'string' ? value : { text: utf8.encode(value).toString('hex') };
  if (ArrayBuffer.isView(value)) return { bytes: Buffer.from(bytesOf(value)).toString('hex') };
  if (Array.isArray(value)) return value.map((item) => encode(item, name));
  if (value === undefined) return 0;
  return value === null ? null : mapValues(value as Record<string, unknown>, encode);
}

/** getdata-wasm/c as an adapter. */
export class ReferenceAdapter implements Adapter {
  private readonly handles = new Map<string, gd.DIRFILE>();
  /** Handles whose names have been given to others, as after a close that failed. A reset still ends them. */
  private readonly replaced: gd.DIRFILE[] = [];
  private readonly surroundings = new Surroundings();
  private callbacks: unknown[] = [];

  send({ call, handle = '', args = [] }: Request): Answer | Greeting | Record<string, string> {
    try {
      const { extras } = this.surroundings;
      if (call === 'hello')
        return { protocol: PROTOCOL_VERSION, name: `GetData ${gd.GD_GETDATA_VERSION}, getdata-wasm`, extras };
      if (call === 'reset') return this.stop();
      if (extras.includes(call)) return this.surroundings.answer(call, args);
      if (!String(call).startsWith('gd_') || !(call in gd)) return { unsupported: `there is no call ${call}` };
      return this.answer(call, handle, args.map(decode));
    } catch (error) {
      return { failure: String(error) };
    }
  }

  stop(): Record<string, string> {
    const open = [...this.replaced.splice(0), ...this.handles.values()];
    this.handles.clear();
    this.surroundings.restore();
    for (const D of open) if (gd.gd_discard(D) !== 0) releaseHandle(D);
    return {};
  }

  /** Undoes what a failed call left in GetData's recursion count. No request does this. */
  resetRecursion(handle: string): void {
    const { instance, pointer } = stateOf(this.handles.get(handle), 'resetRecursion');
    instance.shim((c) => c._gdw_reset_recursion(pointer));
  }

  private answer(call: string, handle: string, args: unknown[]): Answer {
    this.callbacks = [];
    const result = this.perform(call, handle, args);
    if ((call === 'gd_close' || call === 'gd_discard') && result === 0) this.handles.delete(handle);

    const D = call === 'gd_encoding_support' ? undefined : this.handles.get(handle);
    const answer: Answer = { result: encode(result, call), error: D ? gd.gd_error(D) : 0 };
    if (D && answer.error) answer.message = encode(gd.gd_error_string(D), 'message');
    if (this.callbacks.length > 0) answer.callbacks = encode(this.callbacks, 'callbacks');
    return answer;
  }

  private perform(call: string, handle: string, args: unknown[]): unknown {
    const binding = (gd as unknown as Record<string, Binding>)[call];
    if (call === 'gd_encoding_support') return binding(...args);
    if (call === 'gd_cbopen') args[2] = this.callbackFor(args[2]);
    if (call === 'gd_open' || call === 'gd_cbopen' || call === 'gd_invalid_dirfile') {
      const isGoverned = call !== 'gd_invalid_dirfile' && this.surroundings.concernOpening;
      const opened = isGoverned ? this.openGoverned(args) : (binding(...args) as gd.DIRFILE);
      this.surroundings.govern(stateOf(opened, call).instance.host);
      const earlier = this.handles.get(handle);
      if (earlier) this.replaced.push(earlier);
      return void this.handles.set(handle, opened);
    }

    const D = this.handles.get(handle);
    if (!D) return null;
    if (call === 'gd_parser_callback') return binding(D, this.callbackFor(args[0]));
    if (call === 'gd_getdata') return readVector(D, args);
    if (/^gd_get_(constant|carray)/.test(call)) return readScalar(D, binding, call, args);
    return binding(D, ...args);
  }

  /** `gd_open` and `gd_cbopen` make their own instance, which is out of reach until they return. */
  private openGoverned([path, flags, callback = null]: unknown[]): gd.DIRFILE {
    const instance = new Instance();
    this.surroundings.govern(instance.host);
    return openIn(instance, path as string, flags as number, callback as gd.gd_parser_callback_t | null, undefined);
  }

  private callbackFor(actions: unknown): gd.gd_parser_callback_t | null {
    if (!Array.isArray(actions)) return null;
    return (data) => {
      const { suberror, linenum, filename, line } = data;
      this.callbacks.push({ suberror, linenum, filename, line });
      const action: unknown = actions.shift() ?? gd.GD_SYNTAX_ABORT;
      if (typeof action !== 'string') return action as number;
      data.line = action;
      return gd.GD_SYNTAX_RESCAN;
    };
  }
}

function readVector(D: gd.DIRFILE, args: unknown[]): unknown {
  const [field, firstFrame, firstSample, frames, samples, type] = args as [
    string,
    number,
    number,
    number,
    number,
    number,
  ];
  const read = (out: Uint8Array | string[] | null): number =>
    gd.gd_getdata(D, field, firstFrame, firstSample, frames, samples, type, out);
  if (type === gd.GD_NULL) return read(null);
  if (type !== gd.GD_STRING) return withOutput((out) => read(out) * sampleSize(type));
  const strings: string[] = [];
  read(strings);
  return strings;
}

function readScalar(D: gd.DIRFILE, binding: Binding, call: string, args: unknown[]): unknown {
  let failed: unknown;
  const bytes = withOutput((out) => {
    failed = binding(D, ...args, out);
    if (failed) return 0;
    let count = args[2] as number;
    if (call === 'gd_get_constant') count = 1;
    if (call === 'gd_get_carray') count = gd.gd_array_len(D, (args[0] as string).replace(/(.)\.[rimaz]$/, '$1'));
    return count * sampleSize(args.at(-1) as number);
  });
  return failed || bytes;
}
