import type { Instance } from '../../runtime/instance.js';
import { Invocation, type Converter } from './bind.js';
import { type gd_parser_callback_t, installCallback } from './callback.js';
import { createHandle, type DIRFILE, releaseHandle, stateOf } from './handle.js';
import { directory, flags } from './parameters.js';
import { address } from './results.js';

/** Calls a C function that returns a `DIRFILE *`, in an instance that the handle then owns. */
export function construct(
  instance: Instance,
  name: string,
  values: readonly unknown[],
  parameters: (handle: DIRFILE) => Converter<never>[],
): DIRFILE {
  const handle = createHandle(instance, String(values[0]));
  const state = stateOf(handle, name);
  try {
    state.pointer = new Invocation(name, values, state).run(name, parameters(handle), { take: address });
    return handle;
  } catch (error) {
    releaseHandle(handle);
    throw error;
  }
}

/** Like `gd_cbopen`, in an instance that the caller has made, and so could set up first. */
export function openIn<Extra>(
  instance: Instance,
  ...values: [path: string | URL, flags: number, callback: gd_parser_callback_t<Extra> | null, extra: Extra]
): DIRFILE {
  return construct(instance, 'gd_cbopen', values, (handle) => [
    directory,
    flags,
    (_, call) => installCallback(handle, values[2], values[3], call),
    () => 0,
  ]);
}
