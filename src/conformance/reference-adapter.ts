import * as gd from '../c/index.js';
import { releaseHandle, stateOf } from '../c/marshal/handle.js';
import { openIn } from '../c/marshal/open.js';
import { sampleSize } from '../c/types.js';
import { Instance } from '../runtime/instance.js';
import { type Adapter, type Answer, type Greeting, PROTOCOL_VERSION, type Request } from './protocol.js';
import { decode, encode } from './values.js';
import { ExtraRequests } from './extra-requests.js';

type Binding = (...values: unknown[]) => unknown;

/** The most bytes of samples that the protocol allows in one answer. */
const MOST_BYTES = 16 << 20;
/** GetData can write past the samples that it returns, so this many more bytes are cleared. */
const CLEARED_BEYOND = 1 << 16;
let output: Uint8Array | undefined;

/**
 * Lends `use` the buffer that all answers share. `use` returns how many bytes it filled. Those are copied out, and the
 * buffer is cleared for the next answer.
 */
function withOutput(use: (out: Uint8Array) => number): Uint8Array {
  output ??= new Uint8Array(MOST_BYTES);
  const bytes = output.slice(0, use(output));
  output.fill(0, 0, 2 * bytes.length + CLEARED_BEYOND);
  return bytes;
}

/** GetData itself as an adapter, by way of `getdata-wasm/c`. Use it to see the right answer to any request. */
export class ReferenceAdapter implements Adapter {
  private readonly handles = new Map<string, gd.DIRFILE>();
  /** Handles whose names were used again while they were still open, as after a failed close. `stop` discards them. */
  private readonly replaced: gd.DIRFILE[] = [];
  private readonly extraRequests = new ExtraRequests();
  private callbacks: unknown[] = [];

  /**
   * Answers one request, synchronously. It does not throw: a request that is malformed, or that crashes GetData, is
   * answered with `{ failure }`.
   */
  send({ call, handle = '', args = [] }: Request): Answer | Greeting | Record<string, string> {
    try {
      const { extras } = this.extraRequests;
      if (call === 'hello')
        return { protocol: PROTOCOL_VERSION, name: `GetData ${gd.GD_GETDATA_VERSION}, getdata-wasm`, extras };
      if (call === 'reset') return this.stop();
      if (extras.includes(call)) return this.extraRequests.answer(call, args);
      if (!String(call).startsWith('gd_') || !(call in gd)) return { unsupported: `there is no call ${call}` };
      return this.answer(call, handle, args.map(decode));
    } catch (error) {
      return { failure: String(error) };
    }
  }

  /** Discards every handle and undoes the extra requests, as `reset` does. The adapter can be used again afterwards. */
  stop(): Record<string, string> {
    const open = [...this.replaced.splice(0), ...this.handles.values()];
    this.handles.clear();
    this.extraRequests.restore();
    for (const D of open) if (gd.gd_discard(D) !== 0) releaseHandle(D);
    return {};
  }

  /**
   * Sets a handle's recursion depth back to 0. GetData leaves it raised after some failed reads, and fails every read
   * once it reaches 32. The protocol has no request for this.
   * @param handle The name that the handle was opened under.
   */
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
      const isAffected = call !== 'gd_invalid_dirfile' && this.extraRequests.affectOpen;
      const opened = isAffected ? this.openUnderExtraRequests(args) : (binding(...args) as gd.DIRFILE);
      this.extraRequests.applyTo(stateOf(opened, call).instance.host);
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

  /** Applies the extra requests before the open. `gd_open` makes its own instance, which would be too late for that. */
  private openUnderExtraRequests([path, flags, callback = null]: unknown[]): gd.DIRFILE {
    const instance = new Instance();
    this.extraRequests.applyTo(instance.host);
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
