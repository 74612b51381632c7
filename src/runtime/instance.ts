import type { GetDataModule, HostCalls, Scalar, Shim, WasmFunction } from '../../wasm/types.js';
import { Disk } from '../host/disk.js';
import { Host, type TextReviewer } from '../host/host.js';
import { Exit } from '../host/standard-streams.js';
import { type Charset, utf8 } from './charset.js';
import { Memory } from './memory.js';
import { acquireSlot, changesIn, hasIdleSlot, type PoolSlot, type Program, releaseSlot, start } from './pool.js';
import { heapSizeOf, restore, type Snapshot } from './snapshot.js';

/**
 * GetData's code crashed, where native GetData would have ended the process. The dirfile is closed, as if its writer
 * had been killed, and later calls on it throw this error again. Other dirfiles are unharmed.
 */
export class TrapError extends Error {
  /** Always `'TrapError'`. */
  override readonly name = 'TrapError';
}

export interface InstanceOptions {
  disk?: Disk;
  charset?: Charset;
  reviewText?: TextReviewer;
  program?: Program;
}

/** Created up front, so that its stack trace keeps no caller's objects alive. */
const EVICTED = new TrapError('This dirfile is closed.');

/**
 * V8 collects its whole heap after every few new memories, so thousands of them take quadratic time.
 * Beyond this many open dirfiles, the one used longest ago is suspended: its memory is copied out, and its pool slot reused.
 */
const MOST_RUNNING = 256;
/** A larger heap takes too long to copy out and back. */
const LARGEST_SUSPENDED_HEAP = 1 << 20;
const running = new Set<Instance>();
let clock = 0;

/** One running copy of GetData, with its own memory and descriptors. */
export class Instance {
  readonly memory: Memory;
  readonly host: Host;
  readonly charset: Charset;
  /** Answers GetData's parser callback, given the address of its data. */
  onSyntaxError: (data: number) => number = () => 0;
  /** Set for good once the code has crashed. */
  trap?: TrapError;
  private readonly calls: HostCalls;
  private readonly errnoAddress: number;
  /** Its module while it runs, and a copy of its memory while it is suspended. */
  private activeModule?: GetDataModule;
  private snapshot?: Snapshot;
  /** Set while its module is one from the pool. */
  private slot?: PoolSlot;
  private lastUse = ++clock;
  private callbacks = 0;

  constructor({ disk = new Disk(), charset = utf8, reviewText, program }: InstanceOptions = {}) {
    this.charset = charset;
    this.host = new Host(disk, reviewText);
    this.calls = { ...this.host.calls, syntax_error: (data: number) => this.callBack(data >>> 0) };
    const slot = program ? start(this.calls, program) : this.findSlot();
    if (!program) this.slot = slot;
    this.activeModule = slot.module;
    this.memory = new Memory(this);
    this.host.mount(slot.module.FS, this.memory);
    this.errnoAddress = slot.module._gdw_errno();
  }

  /** Do not keep it: any call on another instance may suspend this one, which then resumes in another module. */
  get module(): GetDataModule {
    return this.activeModule ?? this.resume();
  }

  /** Lets it be suspended between calls. From then on it cannot be garbage-collected until it is released. */
  allowSuspending(): void {
    if (this.slot) running.add(this);
  }

  /** For hot paths; valid while `module` is the same. Call `enter` before the function, and pass what it throws to `crash`. */
  exported(name: string): WasmFunction {
    return this.module[`_${name}`];
  }

  /** Some of GetData's messages quote errno without setting it, so each call starts from none. */
  enter(): void {
    if (this.trap) throw this.trap;
    this.lastUse = ++clock;
    this.memory.view.setInt32(this.errnoAddress, 0, true);
  }

  crash(cause: unknown): Error {
    if (cause instanceof Exit) return cause;
    const reason = cause instanceof Error ? cause.message : String(cause);
    this.trap ??= new TrapError(`GetData crashed (${reason}). This dirfile is closed; others are not affected.`, {
      cause,
    });
    running.delete(this);
    this.host.release();
    return this.trap;
  }

  /** Gives back the descriptors, and the module. No call may be under way. */
  release(): void {
    const { slot } = this;
    this.host.release();
    running.delete(this);
    if (this.snapshot) this.trap = EVICTED;
    this.slot = this.snapshot = undefined;
    if (slot && !this.trap) releaseSlot(slot, () => (this.trap = EVICTED));
  }

  call(name: string, ...values: Scalar[]): Scalar {
    this.enter();
    try {
      return this.exported(name)(...values);
    } catch (error) {
      throw this.crash(error);
    }
  }

  shim<T>(call: (shim: Shim) => T): T {
    this.enter();
    try {
      return call(this.module);
    } catch (error) {
      throw this.crash(error);
    }
  }

  allocate(size: number): number {
    const address = size < 2 ** 32 ? Number(this.call('malloc', Math.max(size, 1))) >>> 0 : 0;
    if (address === 0)
      throw new RangeError(`${size} bytes do not fit in the 4 GiB that one dirfile can use; move less at a time`);
    return address;
  }

  /** Copies bytes in, with a NUL after them. */
  store(bytes: Uint8Array): number {
    const address = this.allocate(bytes.length + 1);
    this.memory.bytes.set(bytes, address);
    this.memory.bytes[address + bytes.length] = 0;
    return address;
  }

  free(address: number): void {
    if (!this.trap) this.call('free', address);
  }

  private callBack(data: number): number {
    this.callbacks++;
    try {
      return this.onSyntaxError(data);
    } finally {
      this.callbacks--;
    }
  }

  private findSlot(): PoolSlot {
    while (running.size >= MOST_RUNNING && !hasIdleSlot()) {
      let oldest: Instance | undefined;
      for (const other of running)
        if (other.callbacks === 0 && other.lastUse < (oldest?.lastUse ?? Infinity)) oldest = other;
      if (!oldest) break;
      oldest.suspend();
    }
    return acquireSlot(this.calls);
  }

  private suspend(): void {
    const slot = this.slot as PoolSlot;
    running.delete(this);
    if (heapSizeOf(slot.module) > LARGEST_SUSPENDED_HEAP) return;
    this.snapshot = changesIn(slot);
    this.slot = this.activeModule = undefined;
    releaseSlot(slot, () => {});
  }

  private resume(): GetDataModule {
    if (!this.snapshot) throw EVICTED;
    const slot = this.findSlot();
    restore(slot.module, this.snapshot);
    this.host.moveTo(slot.module.FS);
    this.snapshot = undefined;
    this.slot = slot;
    running.add(this);
    this.lastUse = ++clock;
    return (this.activeModule = slot.module);
  }
}
