import type { GetDataModule, HostCalls, Scalar, Shim, WasmFunction } from '../../wasm/types.js';
import { Disk } from '../host/disk.js';
import { Host, type TextReviewer } from '../host/host.js';
import { Exit } from '../host/standard-streams.js';
import { type Charset, utf8 } from './charset.js';
import { Memory } from './memory.js';
import { changesIn, hasSpareSeat, leaveSeat, type Program, type Seat, start, takeSeat } from './modules.js';
import { heapSizeOf, restore, type Snapshot } from './snapshot.js';

/** GetData's code crashed, where native GetData would have ended the process. Other dirfiles are unharmed. */
export class TrapError extends Error {
  override readonly name = 'TrapError';
}

export interface InstanceOptions {
  disk?: Disk;
  charset?: Charset;
  reviewText?: TextReviewer;
  program?: Program;
}

/** Made at once, so that its stack trace holds on to no caller. */
const EVICTED = new TrapError('This dirfile is closed.');

/**
 * V8 collects its whole heap after every few new memories, so thousands of them take quadratic time.
 * Beyond this many open dirfiles, the one that was used longest ago rests, and gives its module to the next.
 */
const MOST_SEATED = 256;
/** A larger heap takes too long to put aside and bring back. */
const LARGEST_RESTING_HEAP = 1 << 20;
const seated = new Set<Instance>();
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
  /** Its module, or what it had in one. */
  private present?: GetDataModule;
  private snapshot?: Snapshot;
  /** Set while the module is its own to pass on. */
  private seat?: Seat;
  private lastUse = ++clock;
  private callbacks = 0;

  constructor({ disk = new Disk(), charset = utf8, reviewText, program }: InstanceOptions = {}) {
    this.charset = charset;
    this.host = new Host(disk, reviewText);
    this.calls = { ...this.host.calls, syntax_error: (data: number) => this.callBack(data >>> 0) };
    const seat = program ? start(this.calls, program) : this.findSeat();
    if (!program) this.seat = seat;
    this.present = seat.module;
    this.memory = new Memory(this);
    this.host.mount(seat.module.FS, this.memory);
    this.errnoAddress = seat.module._gdw_errno();
  }

  /** It may be another after any call on another instance. */
  get module(): GetDataModule {
    return this.present ?? this.wake();
  }

  /** Lets it rest between calls. It is then held until it is released. */
  allowResting(): void {
    if (this.seat) seated.add(this);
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
    seated.delete(this);
    this.host.release();
    return this.trap;
  }

  /** Gives back the descriptors, and the module. No call may be under way. */
  release(): void {
    const { seat } = this;
    this.host.release();
    seated.delete(this);
    if (this.snapshot) this.trap = EVICTED;
    this.seat = this.snapshot = undefined;
    if (seat && !this.trap) leaveSeat(seat, () => (this.trap = EVICTED));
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

  private findSeat(): Seat {
    while (seated.size >= MOST_SEATED && !hasSpareSeat()) {
      let oldest: Instance | undefined;
      for (const other of seated)
        if (other.callbacks === 0 && other.lastUse < (oldest?.lastUse ?? Infinity)) oldest = other;
      if (!oldest) break;
      oldest.rest();
    }
    return takeSeat(this.calls);
  }

  private rest(): void {
    const seat = this.seat as Seat;
    seated.delete(this);
    if (heapSizeOf(seat.module) > LARGEST_RESTING_HEAP) return;
    this.snapshot = changesIn(seat);
    this.seat = this.present = undefined;
    leaveSeat(seat, () => {});
  }

  private wake(): GetDataModule {
    if (!this.snapshot) throw EVICTED;
    const seat = this.findSeat();
    restore(seat.module, this.snapshot);
    this.host.moveTo(seat.module.FS);
    this.snapshot = undefined;
    this.seat = seat;
    seated.add(this);
    this.lastUse = ++clock;
    return (this.present = seat.module);
  }
}
