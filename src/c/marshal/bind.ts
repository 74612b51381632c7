import type { Scalar } from '../../../wasm/types.js';
import type { Charset } from '../../runtime/charset.js';
import type { Instance } from '../../runtime/instance.js';
import type { Memory } from '../../runtime/memory.js';
import { type HandleState, stateOf } from './handle.js';

/** Turns one JavaScript argument into its C form, or throws. */
export type Parameter<T> = (value: T, call: Call) => Scalar;

/** Turns a C result into JavaScript. `outputs` makes the trailing arguments that C fills in. */
export interface Result<R> {
  outputs?(call: Call): Scalar[];
  take(raw: Scalar, call: Call, outputs: Scalar[]): R;
}

/** One call into GetData, and the C memory that lives as long as it. */
export class Call {
  readonly instance: Instance;
  readonly memory: Memory;
  /** The argument being converted. */
  position = 0;
  /** Set by a parameter that copies data back out. */
  afterwards?: (raw: Scalar) => void;
  private readonly allocations: number[] = [];

  constructor(
    readonly name: string,
    readonly values: readonly unknown[],
    readonly state: HandleState,
  ) {
    this.instance = state.instance;
    this.memory = state.instance.memory;
  }

  /** An earlier argument, which has passed its check as a number. */
  number(position: number): number {
    return this.values[position] as number;
  }

  allocateZeroed(size: number): number {
    const address = this.own(this.instance.allocate(size));
    this.memory.bytes.subarray(address, address + size).fill(0);
    return address;
  }

  store(bytes: Uint8Array): number {
    return this.own(this.instance.store(bytes));
  }

  /** Frees `address` when the call ends. */
  own(address: number): number {
    this.allocations.push(address);
    return address;
  }

  text(address: number, charset: Charset = this.instance.charset): string | null {
    return address === 0 ? null : this.memory.text(address, charset);
  }

  /** Asks GetData something without the caller being able to tell. */
  quietly(name: string, ...values: Scalar[]): number {
    return this.hushed(() => Number(this.instance.call(name, this.state.pointer, ...values)));
  }

  /** The address of the name of the entry that the C string `code` leads to, or 0. */
  resolve(code: number): number {
    return this.hushed(() => this.instance.shim((c) => c._gdw_resolve(this.state.pointer, code))) >>> 0;
  }

  private hushed(ask: () => number): number {
    const { instance, state } = this;
    instance.shim((c) => c._gdw_begin_quiet(state.pointer));
    const answer = ask();
    instance.shim((c) => c._gdw_end_quiet(state.pointer));
    return answer;
  }

  refuse(kind: new (message: string) => Error, problem: string): never {
    throw new kind(`${this.name}: argument ${this.position + 1} ${problem}`);
  }

  run<R>(symbol: string, parameters: readonly Parameter<never>[], result: Result<R>): R {
    return this.scoped(() => {
      const passed = parameters.map((parameter, position) => {
        this.position = position;
        return parameter(this.values[position] as never, this);
      });
      const outputs = result.outputs?.(this) ?? [];
      const raw = this.instance.call(symbol, ...passed, ...outputs);
      const { thrown } = this.state;
      this.state.thrown = undefined;
      if (thrown) throw thrown.error;
      this.afterwards?.(raw);
      return result.take(raw, this, outputs);
    });
  }

  /** Frees what `work` allocates through this call, however it ends. */
  scoped<R>(work: () => R): R {
    try {
      return work();
    } finally {
      for (const address of this.allocations) this.instance.free(address);
    }
  }
}

/** The JavaScript function for the C function `symbol`, whose first parameter is the dirfile. */
export function bind<A extends unknown[], R>(
  symbol: string,
  parameters: { [K in keyof A]: Parameter<A[K]> },
  result: Result<R>,
): (...values: A) => R {
  const name = symbol.replace(/64$/, '');
  const bound = (...values: A): R => new Call(name, values, stateOf(values[0], name)).run(symbol, parameters, result);
  return Object.defineProperty(bound, 'name', { value: name });
}
