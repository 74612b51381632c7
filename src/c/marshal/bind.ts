import type { Scalar } from '../../../wasm/types.js';
import type { Charset } from '../../runtime/charset.js';
import type { Instance } from '../../runtime/instance.js';
import type { Memory } from '../../runtime/memory.js';
import { type HandleState, stateOf } from './handle.js';

/** Turns one JavaScript argument into its C form, or throws. */
export type Converter<T> = (value: T, call: Invocation) => Scalar;

/** Turns what a C function returns into its JavaScript result. */
export interface Result<R> {
  /** Allocates the trailing arguments that C fills in, which the JavaScript function does not take. */
  outputs?(call: Invocation): Scalar[];
  take(raw: Scalar, call: Invocation, outputs: Scalar[]): R;
}

/** One call into GetData. It converts the arguments, and owns the C memory that they need until the call ends. */
export class Invocation {
  readonly instance: Instance;
  readonly memory: Memory;
  /** The index of the argument that is being converted, for error messages. */
  position = 0;
  /** Runs when C has returned. A converter sets it to copy samples back into the caller's array. */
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

  /** Gives an earlier argument, which its converter has already checked to be a number. */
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

  /** Makes an extra call, such as one to learn a buffer's size, and leaves the handle's error state as it was. */
  quietly(name: string, ...values: Scalar[]): number {
    return this.preservingErrors(() => Number(this.instance.call(name, this.state.pointer, ...values)));
  }

  /**
   * Looks up the field code in the C string `code`. Gives the address of the field's real name, or 0 if there is none.
   */
  resolve(code: number): number {
    return this.preservingErrors(() => this.instance.shim((c) => c._gdw_resolve(this.state.pointer, code))) >>> 0;
  }

  private preservingErrors(ask: () => number): number {
    const { instance, state } = this;
    instance.shim((c) => c._gdw_begin_quiet(state.pointer));
    const answer = ask();
    instance.shim((c) => c._gdw_end_quiet(state.pointer));
    return answer;
  }

  refuse(kind: new (message: string) => Error, problem: string): never {
    throw new kind(`${this.name}: argument ${this.position + 1} ${problem}`);
  }

  run<R>(symbol: string, converters: readonly Converter<never>[], result: Result<R>): R {
    return this.scoped(() => {
      const passed = converters.map((convert, position) => {
        this.position = position;
        return convert(this.values[position] as never, this);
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

/**
 * Makes the JavaScript function for the C function `symbol`, whose first parameter is the dirfile.
 *
 * The result's parameters have no names, so a public binding declares its own type. TypeScript checks that type against
 * the converters.
 */
export function bind<A extends unknown[], R>(
  symbol: string,
  converters: { [K in keyof A]: Converter<A[K]> },
  result: Result<R>,
): (...values: A) => R {
  const name = symbol.replace(/64$/, '');
  const bound = (...values: A): R =>
    new Invocation(name, values, stateOf(values[0], name)).run(symbol, converters, result);
  return Object.defineProperty(bound, 'name', { value: name });
}
