// Makes copies of the module, and reuses those of closed dirfiles: each new memory brings a garbage collection nearer.
import createModule from '../../wasm/out/getdata.cjs';
import type { GetDataModule, HostCalls } from '../../wasm/types.js';
import { moduleBytes } from '../host/assets.js';
import { restore, type Snapshot, takeSnapshot } from './snapshot.js';

/** A build of the module. The default is the one that ships. */
export interface Program {
  create: typeof createModule;
  compiled: WebAssembly.Module;
  extraCalls?: HostCalls;
}

/** A running module, and whoever now answers its calls. */
export interface Seat {
  module: GetDataModule;
  calls: HostCalls;
}

const NO_ADDRESS_SPACE =
  'There is no memory for another dirfile: Node reserves about 10 GB of address space for each one that is open. ' +
  'If that is limited (ulimit -v), raise the limit, or run node with --disable-wasm-trap-handler (from Node 20.15).';
const MOST_SPARE = 3;
/** Memory that has been used is much quicker than fresh, so a module that has grown is also kept, for a moment. */
const [MOST_SPARE_BYTES, SPARE_MILLISECONDS] = [96 << 20, 1000];
let expiry: NodeJS.Timeout | undefined;
let spare: { seat: Seat; evict(): void }[] = [];
let shipped: Program | undefined;
/** The memory of a module that has just started. The first module is spared the copying. */
let pristine: { snapshot: Snapshot; size: number } | undefined;

function shippedProgram(): Program {
  return (shipped ??= { create: createModule, compiled: new WebAssembly.Module(moduleBytes()) });
}

/** The glue keeps an Error from its start-up. A stack trace in it would keep the caller, and so the handle, alive. */
function withoutStackTraces(create: Program['create'], settings: Parameters<Program['create']>[0]): GetDataModule {
  const limit = Error.stackTraceLimit;
  Reflect.set(Error, 'stackTraceLimit', 0);
  try {
    return create(settings);
  } finally {
    Reflect.set(Error, 'stackTraceLimit', limit);
  }
}

export function start(calls: HostCalls, program: Program): Seat {
  const seat = { calls } as Seat;
  const hostCalls: HostCalls = { ...program.extraCalls };
  for (const name in calls) hostCalls[name] ??= (a, b, c, d) => seat.calls[name](a, b, c, d);
  let failure: unknown;
  seat.module = withoutStackTraces(program.create, {
    hostCalls,
    noFSInit: true,
    // An abort also throws, with the same words.
    printErr: () => {},
    instantiateWasm: (imports, receive) => {
      try {
        const instance = new WebAssembly.Instance(program.compiled, imports);
        receive(instance);
        return instance.exports;
      } catch (error) {
        // The glue would drop it, and go on with no functions.
        failure = error;
        return {};
      }
    },
  });
  if (failure) throw failure instanceof RangeError ? new RangeError(NO_ADDRESS_SPACE, { cause: failure }) : failure;
  return seat;
}

/** The shipped module, with its memory as at the start. */
export function takeSeat(calls: HostCalls): Seat {
  const reused = spare.pop();
  if (reused && pristine) {
    reused.evict();
    restore(reused.seat.module, pristine.snapshot);
    return Object.assign(reused.seat, { calls });
  }
  const isFirst = shipped === undefined;
  const seat = start(calls, shippedProgram());
  if (!isFirst) pristine ??= { snapshot: takeSnapshot(seat.module), size: seat.module.HEAPU8.length };
  return seat;
}

/** `evict` is called if the module goes to someone else. */
export function leaveSeat(seat: Seat, evict: () => void): void {
  const sizeOf = ({ module }: Seat): number => module.HEAPU8.length;
  const bytes = spare.reduce((sum, other) => sum + sizeOf(other.seat), sizeOf(seat));
  if (!pristine || spare.length >= MOST_SPARE || bytes > MOST_SPARE_BYTES) return;
  spare.push({ seat, evict });
  if (sizeOf(seat) > pristine.size) (expiry ??= setTimeout(dropGrown, SPARE_MILLISECONDS).unref()).refresh();
}

/** To be restored over the memory that `takeSeat` gives. */
export const changesIn = ({ module }: Seat): Snapshot => takeSnapshot(module, pristine?.snapshot);

export const hasSpareSeat = (): boolean => spare.length > 0;

function dropGrown(): void {
  spare = spare.filter(({ seat }) => seat.module.HEAPU8.length === pristine?.size);
}
