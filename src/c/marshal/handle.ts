import type { Instance } from '../../runtime/instance.js';

/** An open dirfile: C's `DIRFILE *`. */
export class DIRFILE {
  declare private readonly opaque: never;
}

export interface HandleState {
  readonly instance: Instance;
  pointer: number;
  /** A parser callback is running, so GetData is in the middle of using the handle. */
  parsing: boolean;
  /** What a parser callback threw, until the call that ran it returns. */
  thrown?: { error: unknown };
  description: string;
  /** Lets go of what is kept by the handle, which a `WeakRef` holds until the running script yields. */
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
  instance.allowResting();
  abandoned.register(handle, state, state);
  return handle;
}

export function stateOf(handle: unknown, caller: string): HandleState {
  const state = states.get(handle as DIRFILE);
  if (state === null) throw new Error(`${caller}: the dirfile is closed`);
  if (state === undefined) throw new TypeError(`${caller}: the first argument must be a handle from gd_open`);
  return state;
}

/** Gives back the descriptors, and lets the instance's memory go. */
export function releaseHandle(handle: DIRFILE): void {
  const state = states.get(handle);
  if (!state) return;
  states.set(handle, null);
  abandoned.unregister(state);
  state.onRelease?.(handle);
  state.instance.release();
}
