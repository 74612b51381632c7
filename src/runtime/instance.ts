import fs from 'node:fs';
import createModule from '../../wasm/out/getdata.cjs';
import type { GetDataModule, HostCalls, Scalar, Shim, WasmFunction } from '../../wasm/types.js';
import { Disk } from '../host/disk.js';
import { Host, type TextReviewer } from '../host/host.js';
import { Exit } from '../host/standard-streams.js';
import { type Charset, utf8 } from './charset.js';
import { Memory } from './memory.js';

/** GetData's code crashed, where native GetData would have ended the process. Other dirfiles are unharmed. */
export class TrapError extends Error {
  override readonly name = 'TrapError';
}

/** A build of the module. The default is the one that ships. */
export interface Program {
  create: typeof createModule;
  compiled: WebAssembly.Module;
  extraCalls?: HostCalls;
}

export interface InstanceOptions {
  disk?: Disk;
  charset?: Charset;
  reviewText?: TextReviewer;
  program?: Program;
}

let shipped: Program | undefined;

function shippedProgram(): Program {
  // The same relative path holds from src/runtime and from dist/lib.
  const location = new URL('../../wasm/out/getdata.wasm', import.meta.url);
  return (shipped ??= { create: createModule, compiled: new WebAssembly.Module(fs.readFileSync(location)) });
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

  constructor({ disk = new Disk(), charset = utf8, reviewText, program = shippedProgram() }: InstanceOptions = {}) {
    this.charset = charset;
    this.host = new Host(disk, reviewText);
    this.module = withoutStackTraces(program.create, {
      hostCalls: { ...this.host.calls, ...program.extraCalls, syntax_error: (data) => this.onSyntaxError(data >>> 0) },
      noFSInit: true,
      // An abort also throws, with the same words.
      printErr: () => {},
      instantiateWasm: (imports, receive) => {
        const instance = new WebAssembly.Instance(program.compiled, imports);
        receive(instance);
        return instance.exports;
      },
    });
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
