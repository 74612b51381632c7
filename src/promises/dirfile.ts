import { availableParallelism } from 'node:os';
import { requireCount } from '../dirfile/basics/arguments.js';
import { parseOpenOptions } from '../dirfile/basics/settings.js';
import type * as plain from '../dirfile/index.js';
import { absolutePath } from '../dirfile/storage/location.js';
import { endIfForgotten, noteEnded } from './ending.js';
import { copied, type Properties } from './messages.js';
import { Placement } from './placement.js';
import * as spreading from './spreading.js';
import * as streams from './streams.js';

export interface OpenOptions extends plain.OpenOptions {
  /** The most worker threads over which a read-only dirfile spreads its reads. Default: the cores. */
  threads?: number;
}

/** Aborting the signal ends the call with an `AbortError`. */
export type Abortable<Options> = Options & { signal?: AbortSignal };
type Typed<Options, T extends plain.SampleType> = Abortable<Options> & { type: T };

/** Methods that only read, and that any thread may answer. */
const READING = [
  'readStrings',
  'frameCount',
  'info',
  'findFrame',
  'framesBetween',
  'constant',
  'array',
  'string',
  'strings',
  'fields',
  'match',
  'has',
  'entry',
  'validate',
  'aliases',
  'aliasTarget',
  'fileOf',
  'tokenize',
  'fragments',
] as const;
const IN_TURN = [
  'write',
  'append',
  'appendFrames',
  'set',
  'add',
  'alter',
  'rename',
  'move',
  'delete',
  'hide',
  'unhide',
  'alias',
  'include',
  'uninclude',
  'alterFragment',
  'sync',
  'flush',
  'rawClose',
  'desync',
] as const;

type Forwarded = Exclude<(typeof READING)[number] | (typeof IN_TURN)[number], 'constant' | 'array' | 'alter'>;
type Awaitable<Method> = Method extends (...args: infer A) => infer R ? (...args: A) => Promise<R> : never;
type Methods = { [Name in Forwarded]: Awaitable<plain.Dirfile[Name]> };

/** The methods that are just those of the plain `Dirfile`, awaited. */
interface SameMethods extends Methods {
  constant(field: string): Promise<number>;
  constant<T extends plain.SampleType>(field: string, type: T): Promise<plain.ValueOf<T>>;
  array<T extends plain.SampleType>(
    field: string,
    options: plain.ArrayOptions & { type: T },
  ): Promise<plain.SampleArrays[T]>;
  array(field: string, options?: plain.ArrayOptions): Promise<plain.Samples>;
  alter(spec: string, options?: plain.RecodeOptions): Promise<void>;
  alter(field: string, changes: plain.EntryChanges, options?: plain.RecodeOptions): Promise<void>;
}

const Forwarding = class {} as new () => SameMethods;

/** `Dirfile` on worker threads: the same methods, awaited. docs/promises.md says what differs. */
export class Dirfile extends Forwarding implements AsyncDisposable {
  readonly #placement: Placement;

  static {
    for (const name of [...READING, ...IN_TURN]) {
      const how = (READING as readonly string[]).includes(name) ? 'read' : 'inTurn';
      async function value(this: Dirfile, ...args: unknown[]): Promise<unknown> {
        return this.#placement[how]('method', [name, ...args.map((arg) => copied(arg))]);
      }
      Object.defineProperty(Forwarding.prototype, name, { value, writable: true, configurable: true });
    }
  }

  private constructor(placement: Placement) {
    super();
    if (!(placement instanceof Placement)) throw new TypeError('use Dirfile.open(path)');
    this.#placement = placement;
    endIfForgotten(this, placement);
  }

  static async open(path: string | URL, options: OpenOptions = {}): Promise<Dirfile> {
    const cores = availableParallelism();
    const { threads = cores, ...rest } = options ?? {};
    const { write } = parseOpenOptions(typeof options === 'object' && options !== null ? rest : options).settings;
    requireCount(threads, 'threads');
    if (threads === 0) throw new RangeError('threads must be at least 1');
    const placement = new Placement(absolutePath(path), rest, write, threads, cores);
    await placement.open();
    return new Dirfile(placement);
  }

  // Properties are as of the last call that has settled.

  get path(): string {
    return this.#placement.path;
  }

  get closed(): boolean {
    return this.#placement.closed;
  }

  get reference(): Properties['reference'] {
    return this.#placement.openProperties.reference;
  }

  get standards(): number {
    return this.#placement.openProperties.standards;
  }

  get openLimit(): number {
    return this.#placement.openProperties.openLimit;
  }

  // An assignment cannot be awaited, so each has a method.

  setReference(field: string): Promise<void> {
    return this.#placement.inTurn('assign', ['reference', field]);
  }

  setStandards(version: number): Promise<void> {
    return this.#placement.inTurn('assign', ['standards', version]);
  }

  setOpenLimit(limit: number): Promise<void> {
    return this.#placement.inTurn('assign', ['openLimit', limit]);
  }

  // Long calls, which take a signal.

  read<T extends plain.SampleType>(field: string, options: Typed<plain.ReadOptions, T>): Promise<plain.SampleArrays[T]>;
  read<A extends plain.Samples>(field: string, options: Abortable<plain.ReadOptions> & { into: A }): Promise<A>;
  read(field: string, options?: Abortable<plain.ReadOptions>): Promise<plain.Samples>;
  read(field: string, options: plain.ReadOptions = {}): Promise<plain.Samples> {
    return streams.read(this.#placement, field, options);
  }

  chunks<T extends plain.SampleType>(
    field: string,
    options: Typed<plain.ChunkOptions, T>,
  ): AsyncGenerator<plain.SampleArrays[T], void, undefined>;
  chunks<A extends plain.Samples>(
    field: string,
    options: Abortable<plain.ChunkOptions> & { into: A },
  ): AsyncGenerator<A, void, undefined>;
  chunks(field: string, options?: Abortable<plain.ChunkOptions>): AsyncGenerator<plain.Samples, void, undefined>;
  chunks(field: string, options: plain.ChunkOptions = {}): AsyncGenerator<plain.Samples, void, undefined> {
    return streams.chunks(() => this.#placement, field, options);
  }

  follow<F extends string, T extends plain.SampleType>(
    fields: readonly F[],
    options: Typed<plain.FollowOptions, T>,
  ): AsyncGenerator<plain.Batch<F, plain.SampleArrays[T]>, void>;
  follow<F extends string>(fields: readonly F[], options?: plain.FollowOptions): AsyncGenerator<plain.Batch<F>, void>;
  follow(fields: readonly string[], options: plain.FollowOptions = {}): AsyncGenerator<plain.Batch, void> {
    return streams.follow(() => this.#placement, copied(fields), options);
  }

  table<const F extends string, const O extends Abortable<plain.TableOptions> = object>(
    fields: readonly F[],
    options?: O,
  ): Promise<plain.Table<F, plain.ColumnFor<O>>>;
  async table(fields: readonly string[], options: plain.TableOptions = {}): Promise<plain.Table> {
    return spreading.table(this.#placement, copied(fields) as string[], ...streams.splitSignal(options));
  }

  tables<const F extends string, const O extends Abortable<plain.TablesOptions> = object>(
    fields: readonly F[],
    options?: O,
  ): AsyncGenerator<plain.Table<F, plain.ColumnFor<O>>, void, undefined>;
  async *tables(
    fields: readonly string[],
    options: plain.TablesOptions = {},
  ): AsyncGenerator<plain.Table, void, undefined> {
    yield* spreading.tables(this.#placement, copied(fields) as string[], ...streams.splitSignal(options));
  }

  async copyTo(path: string | URL, options: Abortable<plain.CopyOptions> = {}): Promise<void> {
    return spreading.copyTo(this.#placement, absolutePath(path), ...streams.splitSignal<plain.CopyOptions>(options));
  }

  // Ending

  close(): Promise<void> {
    return this.#ending(this.#placement.inTurn('method', ['close']));
  }

  discard(options: { force?: boolean } = {}): Promise<void> {
    return this.#ending(this.#placement.inTurn('method', ['discard', options]));
  }

  /** Closes, if that has not been done. Nobody could retry, so after a failure it lets go and then throws. */
  async [Symbol.asyncDispose](): Promise<void> {
    if (!this.closed) await this.#ending(this.#placement.inTurn('dispose', []));
  }

  [Symbol.for('nodejs.util.inspect.custom')](
    _: number,
    options: object,
    inspect: (value: unknown, options: object) => string,
  ): string {
    const { path, closed, isWritable: writable, threads } = this.#placement;
    return `Dirfile ${inspect(closed ? { path, closed } : { path, writable, threads }, options)}`;
  }

  async #ending(call: Promise<unknown>): Promise<void> {
    try {
      await call;
    } finally {
      if (this.closed) noteEnded(this.#placement);
    }
  }
}
