// The pool of running WASM modules. Those of closed dirfiles are reused, because V8 collects its whole heap after
// every few new memories.
import createModule from '../../wasm/out/getdata.cjs';
import type { GetDataModule, HostCalls, ModuleSettings } from '../../wasm/types.js';
import { moduleBytes } from '../host/assets.js';
import { restore, type Snapshot, takeSnapshot } from './snapshot.js';

/** A build of the module. The default is the one that ships. */
export interface Program {
  create: typeof createModule;
  compiled: WebAssembly.Module;
  extraCalls?: HostCalls;
}

/** A running module, and the host calls of the instance that is using it. */
export interface PoolSlot {
  module: GetDataModule;
  calls: HostCalls;
}

const NO_ADDRESS_SPACE =
  'There is no memory for another dirfile: Node reserves about 10 GB of address space for each one that is open. ' +
  'If that is limited (ulimit -v), raise the limit, or run node with --disable-wasm-trap-handler (from Node 20.15).';
const MOST_IDLE = 3;
/** Memory that has been used is much quicker than fresh, so a module that has grown is also kept, for a moment. */
const [MOST_IDLE_BYTES, IDLE_MILLISECONDS] = [96 << 20, 1000];
let expiry: NodeJS.Timeout | undefined;
let idle: { slot: PoolSlot; evict(): void }[] = [];
let shipped: Program | undefined;
/** The memory of a module that has just started. It is not taken from the first, so that a script with one dirfile starts sooner. */
let pristine: { snapshot: Snapshot; size: number } | undefined;

function shippedProgram(): Program {
  return (shipped ??= { create: createModule, compiled: new WebAssembly.Module(moduleBytes()) });
}

/** The glue keeps an Error from its start-up. A stack trace in it would keep the caller, and so the handle, alive. */
function withoutStackTraces(create: Program['create'], settings: ModuleSettings): void {
  const limit = Error.stackTraceLimit;
  Reflect.set(Error, 'stackTraceLimit', 0);
  try {
    create(settings);
  } finally {
    Reflect.set(Error, 'stackTraceLimit', limit);
  }
}

export function start(calls: HostCalls, program: Program): PoolSlot {
  const slot = { calls } as PoolSlot;
  const hostCalls: HostCalls = { ...program.extraCalls };
  for (const name in calls) hostCalls[name] ??= (a, b, c, d, e) => slot.calls[name](a, b, c, d, e);
  const settings: ModuleSettings = {
    hostCalls,
    noFSInit: true,
    // An abort also throws, with the same words.
    printErr: () => {},
    wasmBinary: new ArrayBuffer(0),
    instantiate: (imports) => new WebAssembly.Instance(program.compiled, imports),
  };
  try {
    withoutStackTraces(program.create, settings);
  } catch (error) {
    throw error instanceof RangeError ? new RangeError(NO_ADDRESS_SPACE, { cause: error }) : error;
  }
  slot.module = settings as ModuleSettings & GetDataModule;
  return slot;
}

/** The shipped module, with its memory as at the start. */
export function acquireSlot(calls: HostCalls): PoolSlot {
  const reused = idle.pop();
  if (reused && pristine) {
    reused.evict();
    restore(reused.slot.module, pristine.snapshot);
    return Object.assign(reused.slot, { calls });
  }
  const isFirst = shipped === undefined;
  const slot = start(calls, shippedProgram());
  if (!isFirst) pristine ??= { snapshot: takeSnapshot(slot.module), size: slot.module.HEAPU8.length };
  return slot;
}

/** Returns a slot to the pool. `evict` is called when another instance takes it. */
export function releaseSlot(slot: PoolSlot, evict: () => void): void {
  const sizeOf = ({ module }: PoolSlot): number => module.HEAPU8.length;
  const bytes = idle.reduce((sum, other) => sum + sizeOf(other.slot), sizeOf(slot));
  if (!pristine || idle.length >= MOST_IDLE || bytes > MOST_IDLE_BYTES) return;
  idle.push({ slot, evict });
  if (sizeOf(slot) > pristine.size) (expiry ??= setTimeout(dropGrown, IDLE_MILLISECONDS).unref()).refresh();
}

/** What differs in a slot's memory from that of a fresh one, over which it can be restored. */
export const changesIn = ({ module }: PoolSlot): Snapshot => takeSnapshot(module, pristine?.snapshot);

export const hasIdleSlot = (): boolean => idle.length > 0;

function dropGrown(): void {
  idle = idle.filter(({ slot }) => slot.module.HEAPU8.length === pristine?.size);
}
