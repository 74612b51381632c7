import { availableParallelism } from 'node:os';
import { checkOptions, requireCount } from '../dirfile/basics/arguments.js';
import { parseOpenOptions } from '../dirfile/basics/settings.js';
import type * as plain from '../dirfile/index.js';
import { absolutePath } from '../dirfile/storage/location.js';
import type { AnyTable } from '../dirfile/tables/table.js';
import { endIfForgotten, noteEnded } from './auto-close.js';
import { Dispatcher } from './dispatcher.js';
import { copied } from './messages.js';
import type { ArgumentsOf } from './operations.js';
import * as parallel from './parallel.js';
import * as streams from './streams.js';

/** The options of the plain `Dirfile.open`, and the number of threads. */
export interface OpenOptions extends plain.OpenOptions {
  /** The most worker threads over which a read-only dirfile spreads its reads. Default: the number of cores. */
  threads?: number;
}

/** The options of a long call, with a signal to stop it. */
export type Abortable<Options> = Options & {
  /** Aborting it ends the call with an `AbortError`. The dirfile stays usable. */
  signal?: AbortSignal;
};
/** Options that name a sample type, which then decides the type of the result. */
type Typed<Options, T extends plain.SampleType> = Abortable<Options> & {
  /** The type to convert the samples to. */
  type: T;
};

/** Methods that only read, and that any thread may answer. */
const READING = [
  'readStrings',
  'frameCount',
  'info',
  'findFrame',
  'framesBetween',
  'describeClock',
  'timeline',
  'describe',
  'describeField',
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
const USING_CLOCKS: readonly string[] = ['framesBetween', 'describeClock', 'timeline'];
/** Methods that change something, and so must run in the order in which they were called. */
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

/**
 * A mapped type keeps only the last overload of a method, so `SameMethods` writes these out.
 * @hidden
 */
type Overloaded = 'constant' | 'array' | 'alter';
/**
 * The methods whose types are derived from the plain class.
 * @hidden
 */
type Forwarded = Exclude<(typeof READING)[number] | (typeof IN_TURN)[number], Overloaded>;

/**
 * Makes each method return a promise. Because it maps over `keyof`, each method keeps its doc comment.
 * @hidden
 */
type Promised<Methods> = {
  [Name in keyof Methods]: Methods[Name] extends (...args: infer A) => infer R ? (...args: A) => Promise<R> : never;
};

/**
 * The methods that differ from those of the plain `Dirfile` only in returning a promise.
 * @hidden
 */
interface SameMethods extends Promised<Pick<plain.Dirfile, Forwarded>> {
  /** Reads a CONST as a number. It rejects if a number cannot represent the value. */
  constant(field: string): Promise<number>;
  /** Reads a CONST, converted to `type`. */
  constant<T extends plain.SampleType>(field: string, type: T): Promise<plain.ValueOf<T>>;
  /** Reads a CARRAY, or a slice of it, converted to `options.type`. */
  array<T extends plain.SampleType>(
    field: string,
    options: plain.ArrayOptions & { type: T },
  ): Promise<plain.SampleArrays[T]>;
  /** Reads a CARRAY, or a slice of it, by default in the type in which it is stored. */
  array(field: string, options?: plain.ArrayOptions): Promise<plain.Samples>;
  /** Changes a field to match a line of a format file. By default, a RAW field's data file is converted. */
  alter(spec: string, options?: plain.RecodeOptions): Promise<void>;
  /** Changes some members of a field's definition. By default, a RAW field's data file is converted. */
  alter(field: string, changes: plain.EntryChanges, options?: plain.RecodeOptions): Promise<void>;
}

/**
 * The base class that gets the methods of `SameMethods`, from the static block of `Dirfile`.
 * @hidden
 */
const Forwarding = class {} as new () => SameMethods;

/** For our own tools, which need operations that are no methods. */
export let dispatcherOf: (dirfile: Dirfile) => Dispatcher;

/**
 * An open dirfile whose work is done on worker threads. It has the methods of the plain `Dirfile`, and gives the same
 * results and errors through promises.
 *
 * Calls on a writable dirfile run in the order in which they were made, so you need not await each one. A read-only
 * dirfile spreads its reads over several threads. docs/manual/promises.md lists all that differs.
 */
export class Dirfile extends Forwarding implements AsyncDisposable {
  readonly #dispatcher: Dispatcher;

  static {
    dispatcherOf = (dirfile) => dirfile.#dispatcher;
    for (const name of [...READING, ...IN_TURN]) {
      const isReading = (READING as readonly string[]).includes(name);
      const atHome = USING_CLOCKS.includes(name);
      async function value(this: Dirfile, ...args: unknown[]): Promise<unknown> {
        const call: ArgumentsOf<'method'> = [name, ...copied(args)];
        return isReading ? this.#dispatcher.read('method', call, { atHome }) : this.#dispatcher.change('method', call);
      }
      Object.defineProperty(Forwarding.prototype, name, { value, writable: true, configurable: true });
    }
  }

  private constructor(dispatcher: Dispatcher) {
    super();
    if (!(dispatcher instanceof Dispatcher)) throw new TypeError('use Dirfile.open(path)');
    this.#dispatcher = dispatcher;
    endIfForgotten(this, dispatcher);
  }

  /**
   * Opens a dirfile, by default for reading only.
   * @param path The dirfile's directory, its `format` file, or a text file whose first line names the directory.
   */
  static async open(path: string | URL, options: OpenOptions = {}): Promise<Dirfile> {
    const cores = availableParallelism();
    const { threads = cores, ...rest } = options ?? {};
    const { settings } = parseOpenOptions(typeof options === 'object' && options !== null ? rest : options);
    requireCount(threads, 'threads');
    if (threads === 0) throw new RangeError('threads must be at least 1');
    // Other threads open the dirfile later, when the working directory may be another, and must not warn again.
    const { write, tableFolders, onSyntaxError } = settings;
    const fixed = copied({ ...rest, tableFolders, onSyntaxError });
    const dispatcher = new Dispatcher(absolutePath(path), fixed, write, threads, cores);
    await dispatcher.open();
    return new Dirfile(dispatcher);
  }

  /** The path that was opened, made absolute. */
  get path(): string {
    return this.#dispatcher.path;
  }

  /** Whether the dirfile has been closed, or has crashed, as of the last call that has finished. */
  get closed(): boolean {
    return this.#dispatcher.closed;
  }

  /**
   * The RAW field whose length is the dirfile's, or `null` if there is none, as of the last call that has finished.
   * Change it with {@link Dirfile.setReference}.
   */
  get reference(): string | null {
    return this.#dispatcher.openProperties.reference;
  }

  /**
   * The Standards Version of the metadata, as of the last call that has finished. Change it with
   * {@link Dirfile.setStandards}.
   */
  get standards(): number {
    return this.#dispatcher.openProperties.standards;
  }

  /**
   * The most data files to keep open at once, or 0 for no limit, as of the last call that has finished. Change it with
   * {@link Dirfile.setOpenLimit}.
   */
  get openLimit(): number {
    return this.#dispatcher.openProperties.openLimit;
  }

  // An assignment cannot be awaited, so these methods take the place of the plain class's setters.

  /** Makes a RAW field the reference field, whose length is taken as the dirfile's. */
  setReference(field: string): Promise<void> {
    return this.#dispatcher.change('assign', ['reference', field]);
  }

  /** Rewrites every fragment in the syntax of another Standards Version. */
  setStandards(version: number): Promise<void> {
    return this.#dispatcher.change('assign', ['standards', version]);
  }

  /** Sets the most data files to keep open at once. 0 removes the limit. */
  setOpenLimit(limit: number): Promise<void> {
    return this.#dispatcher.inTurn('assign', ['openLimit', limit]);
  }

  // Long calls, which take a signal.

  /** Reads samples, converted to `options.type`. The result is shorter than was asked for if the field ends first. */
  read<T extends plain.SampleType>(field: string, options: Typed<plain.ReadOptions, T>): Promise<plain.SampleArrays[T]>;
  /**
   * Reads samples into `options.into`, and resolves to the part that was filled. This costs a copy, unless the array
   * lies in a `SharedArrayBuffer`.
   */
  read<A extends plain.Samples>(field: string, options: Abortable<plain.ReadOptions> & { into: A }): Promise<A>;
  /**
   * Reads samples: by default the whole field, in its native type. The result is shorter than was asked for if the
   * field ends first.
   */
  read(field: string, options?: Abortable<plain.ReadOptions>): Promise<plain.Samples>;
  read(field: string, options: plain.ReadOptions = {}): Promise<plain.Samples> {
    return streams.read(this.#dispatcher, field, options);
  }

  /** Reads a field of any size a piece at a time, converted to `options.type`. Use it with `for await`. */
  chunks<T extends plain.SampleType>(
    field: string,
    options: Typed<plain.ChunkOptions, T>,
  ): AsyncGenerator<plain.SampleArrays[T], void, undefined>;
  /** Reads a field a piece at a time into `options.into`, so that each piece overwrites the one before. */
  chunks<A extends plain.Samples>(
    field: string,
    options: Abortable<plain.ChunkOptions> & { into: A },
  ): AsyncGenerator<A, void, undefined>;
  /**
   * Reads a field of any size a piece at a time. Use it with `for await`. A wrong argument is thrown when the first
   * piece is asked for.
   */
  chunks(field: string, options?: Abortable<plain.ChunkOptions>): AsyncGenerator<plain.Samples, void, undefined>;
  chunks(field: string, options: plain.ChunkOptions = {}): AsyncGenerator<plain.Samples, void, undefined> {
    return streams.chunks(this.#dispatcher, this, field, options);
  }

  /** Yields each whole frame of `fields` as another process writes it, converted to `options.type`. */
  follow<F extends string, T extends plain.SampleType>(
    fields: readonly F[],
    options: Typed<plain.FollowOptions, T>,
  ): AsyncGenerator<plain.Batch<F, plain.SampleArrays[T]>, void>;
  /**
   * Yields each whole frame of `fields` once, in order, as another process writes it. It reopens this dirfile when the
   * format changes, and goes on until you leave the loop or abort `options.signal`.
   */
  follow<F extends string>(fields: readonly F[], options?: plain.FollowOptions): AsyncGenerator<plain.Batch<F>, void>;
  follow(fields: readonly string[], options: plain.FollowOptions = {}): AsyncGenerator<plain.Batch, void> {
    return streams.follow(this.#dispatcher, this, copied(fields), options);
  }

  /**
   * Reads several fields as columns of one length, whatever their rates. A read-only dirfile reads the fields on
   * several threads at once. docs/manual/tables.md says which sample each row takes.
   */
  table<const F extends string, const O extends Abortable<plain.TableOptions> = object>(
    fields: readonly F[],
    options?: O,
  ): Promise<plain.Table<F, plain.ColumnFor<O>>>;
  async table(fields: readonly string[], options: plain.TableOptions = {}): Promise<AnyTable> {
    return parallel.table(this.#dispatcher, copied(fields) as string[], ...streams.captureOptions(options));
  }

  /** Reads the rows of {@link Dirfile.table} a piece at a time, for a table that is too large for memory. */
  tables<const F extends string, const O extends Abortable<plain.TablesOptions> = object>(
    fields: readonly F[],
    options?: O,
  ): AsyncGenerator<plain.Table<F, plain.ColumnFor<O>>, void, undefined>;
  tables(fields: readonly string[], options: plain.TablesOptions = {}): AsyncGenerator<AnyTable, void, undefined> {
    try {
      return this.#tables(copied(fields) as string[], ...streams.captureOptions(options));
    } catch (error) {
      return streams.failingWith(error);
    }
  }

  /** A generator's body runs only when the first item is asked for, which is too late to capture the arguments. */
  async *#tables(
    fields: string[],
    options: plain.TablesOptions,
    signal?: AbortSignal,
  ): AsyncGenerator<AnyTable, void, undefined> {
    yield* parallel.tables(this.#dispatcher, fields, options, signal);
  }

  /** Finds each field's least and greatest sample in each of several equal parts of a range of frames, in one pass. */
  async envelope<const F extends string>(
    fields: readonly F[],
    options: Abortable<plain.EnvelopeOptions> = {},
  ): Promise<plain.Envelope<F>> {
    return parallel.envelope(
      this.#dispatcher,
      copied(fields) as F[],
      ...streams.captureOptions<plain.EnvelopeOptions>(options),
    );
  }

  /**
   * Writes a new dirfile with some or all of the fields and frames, and everything that those fields need. Frames keep
   * their numbers.
   * @param path Where to create the copy. An existing dirfile is never overwritten.
   */
  async copyTo(path: string | URL, options: Abortable<plain.CopyOptions> = {}): Promise<void> {
    const [{ onReport, ...rest }, signal] = streams.captureOptions<plain.CopyOptions>(options);
    checkOptions({ onReport }, { onReport: 'function' });
    const report = await parallel.copyTo(this.#dispatcher, absolutePath(path), rest, signal);
    onReport?.(report);
  }

  // Ending

  /**
   * Waits for earlier calls, writes all samples and metadata, and closes. If that fails, the dirfile stays open, so
   * that you can try again or {@link Dirfile.discard} it.
   */
  close(): Promise<void> {
    return this.#ending(this.#dispatcher.inTurn('method', ['close']));
  }

  /**
   * Closes without writing changes to the metadata. Samples are still written.
   * @param options With `force`, it closes even if the samples cannot be written, and they are lost.
   */
  discard(options: { force?: boolean } = {}): Promise<void> {
    return this.#ending(this.#dispatcher.inTurn('method', ['discard', copied(options)]));
  }

  /**
   * Closes the dirfile at the end of an `await using` block, if it is still open. No caller is left to try again, so if
   * closing fails, this gives up the unwritten changes and then rejects.
   */
  async [Symbol.asyncDispose](): Promise<void> {
    if (!this.#dispatcher.isReleased) await this.#ending(this.#dispatcher.inTurn('dispose', []));
  }

  /**
   * Describes the dirfile for `console.log`.
   * @hidden
   */
  [Symbol.for('nodejs.util.inspect.custom')](
    _: number,
    options: object,
    inspect: (value: unknown, options: object) => string,
  ): string {
    const { path, closed, isWritable: writable, threads } = this.#dispatcher;
    return `Dirfile ${inspect(closed ? { path, closed } : { path, writable, threads }, options)}`;
  }

  async #ending(call: Promise<unknown>): Promise<void> {
    try {
      await call;
    } finally {
      if (this.#dispatcher.isReleased) noteEnded(this.#dispatcher);
    }
  }
}
