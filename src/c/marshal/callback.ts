import { parserData } from '../../../wasm/out/layout.js';
import { fromModulePath } from '../../host/windows-paths.js';
import { utf8 } from '../../runtime/charset.js';
import * as gd from '../constants.js';
import type { Invocation } from './bind.js';
import type { DIRFILE, HandleState } from './handle.js';
import { describe } from './parameters.js';

/** What a parser callback is told about a syntax error. */
export interface gd_parser_data_t {
  /** The handle that is being parsed. The callback may not close or reopen it. */
  readonly dirfile: DIRFILE;
  /** What is wrong: one of the `GD_E_FORMAT_` codes. */
  readonly suberror: number;
  /** The number of the line, counting from 1. */
  readonly linenum: number;
  /** The path of the format file. */
  readonly filename: string;
  /** The text of the line. Assign to it and return `GD_SYNTAX_RESCAN` to have other text parsed in its place. */
  line: string;
}

/**
 * A function that decides what to do about a syntax error. If it throws, parsing stops and the call that was parsing
 * throws the same.
 * @param extra The value that was given together with the callback.
 * @returns One of the `GD_SYNTAX_` actions.
 */
export type gd_parser_callback_t<Extra = unknown> = (data: gd_parser_data_t, extra: Extra) => number;

type Handler = (data: gd_parser_data_t) => number;

// A callback may refer to its handle. Stored in the instance, it would keep that handle from being collected.
const handlers = new WeakMap<DIRFILE, Handler>();
const forgetHandler = (handle: DIRFILE): void => void handlers.delete(handle);

function ask(handle: DIRFILE, { instance }: HandleState, at: number): number {
  const { memory, charset } = instance;
  const data: gd_parser_data_t = {
    dirfile: handle,
    suberror: memory.view.getInt32(at + parserData.suberror, true),
    linenum: memory.view.getInt32(at + parserData.linenum, true),
    filename: fromModulePath(memory.text(memory.pointer(at + parserData.filename), utf8)),
    line: memory.text(memory.pointer(at + parserData.line), charset),
  };
  const action = handlers.get(handle)?.(data);
  if (!Number.isInteger(action))
    throw new TypeError(`the parser callback must return a GD_SYNTAX_ code, not ${describe(action)}`);
  if (action === gd.GD_SYNTAX_RESCAN) {
    if (typeof data.line !== 'string' || data.line.includes('\0'))
      throw new TypeError('the line to rescan must be a string without NUL');
    // GetData leaks a blank line that it is asked to rescan, so the line is skipped, which has the same effect.
    if (/^\s*(#|$)/.test(data.line)) return gd.GD_SYNTAX_IGNORE;
    const line = instance.store(charset.encode(data.line));
    memory.view.setUint32(at + parserData.line, line, true);
  }
  return action as number;
}

function answerFor(reference: WeakRef<DIRFILE>, state: HandleState): (at: number) => number {
  return (at) => {
    state.pointer = state.instance.memory.pointer(at + parserData.dirfile);
    state.parsing = true;
    try {
      return ask(reference.deref() as DIRFILE, state, at);
    } catch (error) {
      // An exception that passed through the C parser would leave its files open, so it is thrown later.
      state.thrown = { error };
      return gd.GD_SYNTAX_ABORT;
    } finally {
      state.parsing = false;
    }
  };
}

/** Makes `callback` the handle's parser callback, and returns the C function that stands for it. */
export function installCallback<Extra>(
  handle: DIRFILE,
  callback: gd_parser_callback_t<Extra> | null,
  extra: Extra,
  call: Invocation,
): number {
  if (callback === null) return 0;
  if (typeof callback !== 'function') call.refuse(TypeError, `must be a function or null, not ${describe(callback)}`);
  handlers.set(handle, (data) => callback(data, extra));
  call.state.onRelease = forgetHandler;
  call.instance.onSyntaxError = answerFor(new WeakRef(handle), call.state);
  return call.instance.shim((c) => c._gdw_parser_callback());
}
