import type { GetDataModule, Scalar, Shim, WasmFunction } from '../../wasm/types.js';
import { Disk } from '../host/disk.js';
import { Host, type TextReviewer } from '../host/host.js';
import { Exit } from '../host/standard-streams.js';
import { type Charset, utf8 } from './charset.js';
import { Memory } from './memory.js';
import { leaveSeat, type Program, type Seat, start, takeSeat } from './modules.js';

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

/** One running copy of GetData, with its own memory and descriptors. */
export class Instance {
  readonly memory: Memory;
  readonly host: Host;
  readonly charset: Charset;
  /** Answers GetData's parser callback, given the address of its data. */
  onSyntaxError: (data: number) => number = () => 0;
  /** Set for good once the code has crashed. */
  trap?: TrapError;
  private readonly module: GetDataModule;
  private readonly errnoAddress: number;
  private seat?: Seat;

  constructor({ disk = new Disk(), charset = utf8, reviewText, program }: InstanceOptions = {}) {
    this.charset = charset;
    this.host = new Host(disk, reviewText);
    const calls = { ...this.host.calls, syntax_error: (data: number) => this.onSyntaxError(data >>> 0) };
    const seat = program ? start(calls, program) : takeSeat(calls);
    if (!program) this.seat = seat;
    this.module = seat.module;
    this.memory = new Memory(this.module);
    this.host.mount(this.module.FS, this.memory);
    this.errnoAddress = this.module._gdw_errno();
  }

  /** For hot paths. Call `enter` before the function, and pass what it throws to `crash`. */
  exported(name: string): WasmFunction {
    return this.module[`_${name}`];
  }

  /** Some of GetData's messages quote errno without setting it, so each call starts from none. */
  enter(): void {
    if (this.trap) throw this.trap;
    this.memory.view.setInt32(this.errnoAddress, 0, true);
  }

  crash(cause: unknown): Error {
    if (cause instanceof Exit) return cause;
    const reason = cause instanceof Error ? cause.message : String(cause);
    this.trap ??= new TrapError(`GetData crashed (${reason}). This dirfile is closed; others are not affected.`, {
      cause,
    });
    this.host.release();
    return this.trap;
  }

  /** Gives back the descriptors, and the module. No call may be under way. */
  release(): void {
    const { seat } = this;
    this.host.release();
    this.seat = undefined;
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
}
