import type { Shim } from '../../wasm/types.js';
import { Exit } from '../host/standard-streams.js';
import { utf8 } from './charset.js';
import { Instance, type InstanceOptions } from './instance.js';
import { POINTER_SIZE } from './memory.js';

export type Main = (shim: Shim) => (count: number, argv: number) => void;

/** Runs an exported C `main` that ends in `exit`, in an instance of its own, and returns its status. */
export function runProgram(main: Main, argv: readonly string[], options?: InstanceOptions): number {
  const instance = new Instance(options);
  const pointers = [...argv.map((word) => instance.store(utf8.encode(word))), 0];
  const list = instance.allocate(pointers.length * POINTER_SIZE);
  pointers.forEach((pointer, index) => instance.memory.view.setUint32(list + index * POINTER_SIZE, pointer, true));
  try {
    return Number(instance.shim((c) => main(c)(argv.length, list)));
  } catch (error) {
    if (error instanceof Exit) return error.status;
    throw error;
  } finally {
    instance.host.release();
  }
}
