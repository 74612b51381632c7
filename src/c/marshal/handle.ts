import type { Instance } from '../../runtime/instance.js';

/**
 * A handle to an open dirfile, like C's `DIRFILE *`. Get one from `gd_open`, and end it with `gd_close` or
 * `gd_discard`.
 * @hideconstructor
 */
export class DIRFILE {
  declare private readonly opaque: never;
}

export interface HandleState {
  readonly instance: Instance;
  pointer: number;
  /** True while a parser callback runs, when GetData is in the middle of using the handle. */
  parsing: boolean;
  /** What a parser callback threw. It is thrown again once the C function that ran the callback has returned. */
  thrown?: { error: unknown };
  description: string;
  /**
   * Drops the parser callback when the handle is closed. A `WeakRef` keeps the handle alive until the running script
   * yields, so a loop that opens many dirfiles would otherwise keep every callback.
   */
  onRelease?: (handle: DIRFILE) => void;
}

// Nothing in a state may lead back to its handle, or the handle would never be collected.
const states = new WeakMap<DIRFILE, HandleState | null>();

const abandoned = new FinalizationRegistry<HandleState>(({ instance, pointer, description }) => {
  const unwritten =
    !instance.trap &&
    instance.shim((c) => c._gdw_has_unwritten_metadata(pointer) || c._gdw_has_unwritten_samples(pointer));
  instance.release();
  if (unwritten) {
    process.emitWarning(`The dirfile ${description} was never closed, and its unwritten changes are lost.`, {
      code: 'GETDATA_NOT_CLOSED',
    });
  }
});

export function createHandle(instance: Instance, description: string): DIRFILE {
  const handle = new DIRFILE();
  const state: HandleState = { instance, pointer: 0, parsing: false, description };
  states.set(handle, state);
  instance.allowSuspending();
  abandoned.register(handle, state, state);
  return handle;
}

export function stateOf(handle: unknown, caller: string): HandleState {
  const state = states.get(handle as DIRFILE);
  if (state === null) throw new Error(`${caller}: the dirfile is closed`);
  if (state === undefined) throw new TypeError(`${caller}: the first argument must be a handle from gd_open`);
  return state;
}

/** Marks the handle as closed, and releases its instance, with that instance's file descriptors and memory. */
export function releaseHandle(handle: DIRFILE): void {
  const state = states.get(handle);
  if (!state) return;
  states.set(handle, null);
  abandoned.unregister(state);
  state.onRelease?.(handle);
  state.instance.release();
}
