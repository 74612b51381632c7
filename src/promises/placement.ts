// Which threads hold a dirfile, and in what order its calls reach them.
import * as gd from '../c/constants.js';
import { GetDataError, type OpenOptions } from '../dirfile/index.js';
import type { FormatSnapshot } from '../dirfile/lifecycle/dirfile-state.js';
import { abortError, type Properties, type Reply, sharedFlag, unpackError } from './messages.js';
import type { ArgumentsOf, Operation, ResultOf } from './operations.js';
import { type Call, freeThread, Thread } from './thread.js';

export interface CallOptions extends Pick<Call, 'isPatient' | 'onProgress'> {
  signal?: AbortSignal;
  /** Calls with one key go to one thread where they can, for what it has decoded. */
  affinity?: unknown;
}

/** Makes calls that only read. */
export type Reader = <O extends Operation>(
  operation: O,
  args: ArgumentsOf<O>,
  options?: CallOptions,
) => Promise<ResultOf<O>>;

const ignore = (): void => {};
let lastId = 0;

export class Placement {
  properties!: Properties;
  private readonly id = ++lastId;
  /** The thread that makes every call but the reads that are spread. */
  private home: Thread;
  private parsed?: FormatSnapshot;
  /** Threads that hold the dirfile, or have been asked to. `false` where that failed. */
  private replicas = new Map<Thread, Promise<boolean>>();
  private readonly affinities = new Map<unknown, Thread>();
  private readonly verdicts = new Map<string, unknown>();
  /** The last call that no read may overtake, and the reads since. */
  private barrier: Promise<unknown> = Promise.resolve();
  private readonly reads = new Set<Promise<unknown>>();

  constructor(
    readonly path: string,
    private readonly options: OpenOptions,
    readonly isWritable: boolean,
    readonly threads: number,
    cores: number,
  ) {
    this.home = freeThread(Math.max(threads, cores));
  }

  get closed(): boolean {
    return this.properties.closed;
  }

  get openProperties(): Properties {
    if (this.closed) throw this.closedError();
    return this.properties;
  }

  get homeThread(): Thread {
    return this.home;
  }

  async open(): Promise<void> {
    this.take(await this.home.send(this.session()), true);
  }

  /** A call on the home thread, after all that were made before it. */
  inTurn<O extends Operation>(operation: O, args: ArgumentsOf<O>, options: CallOptions = {}): Promise<ResultOf<O>> {
    if (this.isWritable) return this.send(this.home, operation, args, options);
    const turn = Promise.allSettled([this.barrier, ...this.reads]).then(() => this.livingHome());
    const call = turn.then((home) => this.send(home, operation, args, options));
    this.barrier = (options.isPatient ? turn : call).catch(ignore);
    return call;
  }

  /** Work that only reads. All its calls see one state of the metadata, and may run side by side. */
  reading<T>(work: (read: Reader) => Promise<T>): Promise<T> {
    const read: Reader = (operation, args, options = {}) => this.spread(operation, args, options);
    const done = this.barrier.then(() => work(read));
    const settled: Promise<unknown> = done.catch(ignore).then(() => this.reads.delete(settled));
    this.reads.add(settled);
    return done;
  }

  /** One call that only reads. */
  read<O extends Operation>(operation: O, args: ArgumentsOf<O>, options: CallOptions = {}): Promise<ResultOf<O>> {
    return this.isWritable
      ? this.inTurn(operation, args, options)
      : this.reading((read) => read(operation, args, options));
  }

  /** Lets go everywhere. A writable dirfile is closed as `using` would close it. */
  forget(): void {
    this.dropReplicas();
    this.home.send({ dirfile: this.id, operation: 'forget', args: [] }).catch(ignore);
  }

  private session(): Call {
    const { onSyntaxError, ...options } = this.options;
    return {
      dirfile: this.id,
      operation: 'open',
      args: [this.path, options, onSyntaxError !== undefined, this.parsed],
      onProblem: this.asker(this.parsed !== undefined),
    };
  }

  /** A second thread must hear what the first was told, and the caller is asked once. */
  private asker(repeats: boolean): Call['onProblem'] {
    const ask = this.options.onSyntaxError as ((problem: unknown) => unknown) | undefined;
    return (
      ask &&
      ((problem) => {
        const key = JSON.stringify(problem);
        if (!repeats || !this.verdicts.has(key)) this.verdicts.set(key, ask(problem));
        return this.verdicts.get(key);
      })
    );
  }

  private take({ value, error, properties, parsed }: Reply, isHome: boolean): unknown {
    if (isHome && properties) this.properties = properties;
    if (isHome && parsed) this.parsed = parsed;
    if (isHome && (parsed || properties?.closed)) this.dropReplicas();
    if (error) throw this.properties?.closed && !properties ? this.closedError() : unpackError(error);
    return value;
  }

  private closedError(): Error {
    return new GetDataError(gd.GD_E_BAD_DIRFILE, `The dirfile ${this.path} is closed`);
  }

  private dropReplicas(): void {
    for (const thread of this.replicas.keys()) {
      if (thread !== this.home) thread.send({ dirfile: this.id, operation: 'forget', args: [] }).catch(ignore);
    }
    this.replicas = new Map();
  }

  private replicaOn(thread: Thread): Promise<boolean> {
    const known = this.replicas.get(thread);
    if (known) return known;
    const opened = thread.send(this.session()).then(
      ({ error }) => !error,
      () => false,
    );
    this.replicas.set(thread, opened);
    return opened;
  }

  /** A read-only dirfile outlives its home thread. */
  private async livingHome(): Promise<Thread> {
    if (!this.home.death || this.closed) return this.home;
    const thread = freeThread(this.threads, [...this.replicas.keys()]);
    if (await this.replicaOn(thread)) this.home = thread;
    return this.home;
  }

  private async spread<O extends Operation>(
    operation: O,
    args: ArgumentsOf<O>,
    options: CallOptions,
  ): Promise<ResultOf<O>> {
    if (this.closed) throw this.closedError();
    const { affinity } = options;
    const holders = [this.affinities.get(affinity) ?? this.home, this.home, ...this.replicas.keys()];
    const thread = freeThread(this.threads, holders);
    if (affinity !== undefined) this.affinities.set(affinity, thread);
    if (thread === this.home) return this.send(thread, operation, args, options);
    // The thread is as good as busy while it opens the dirfile.
    thread.load++;
    const isOpen = await this.replicaOn(thread);
    thread.load--;
    return this.send(isOpen ? thread : await this.livingHome(), operation, args, options);
  }

  private async send<O extends Operation>(
    thread: Thread,
    operation: O,
    args: unknown[],
    { signal, ...options }: CallOptions,
  ): Promise<ResultOf<O>> {
    if (this.closed) throw this.closedError();
    if (signal?.aborted) throw abortError(signal);
    const stop = signal || options.onProgress ? sharedFlag() : undefined;
    const onAbort = (): void => void Atomics.store(stop as Int32Array, 0, 1);
    signal?.addEventListener('abort', onAbort);
    try {
      const reply = await thread.send({
        ...options,
        dirfile: this.id,
        operation,
        args,
        stop,
        onProblem: this.asker(false),
      });
      return this.take(reply, thread === this.home) as ResultOf<O>;
    } catch (error) {
      throw signal?.aborted ? abortError(signal) : error;
    } finally {
      signal?.removeEventListener('abort', onAbort);
    }
  }
}
