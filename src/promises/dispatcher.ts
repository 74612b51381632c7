// Decides which worker threads have a dirfile open, and in what order its calls reach them.
import * as gd from '../c/constants.js';
import { GetDataError, type OpenOptions } from '../dirfile/index.js';
import type { FormatSnapshot } from '../dirfile/lifecycle/dirfile-state.js';
import type { CorruptFile } from '../dirfile/session/corrupt-files.js';
import { abortError, type Properties, type Reply, sharedFlag, unpackError } from './messages.js';
import type { ArgumentsOf, Operation, ResultOf } from './operations.js';
import { freeThread, Thread, type ThreadCall } from './thread.js';

export interface CallOptions extends Pick<ThreadCall, 'mostlyWaits' | 'onProgress'> {
  signal?: AbortSignal;
  /** Calls with the same key go to the same thread where they can, to reuse what it has decoded. */
  affinity?: unknown;
  /** The call uses a clock. Only the home thread scans those, so that each is scanned once. */
  atHome?: boolean;
}

/** Makes calls that only read. */
export type Reader = <O extends Operation>(
  operation: O,
  args: ArgumentsOf<O>,
  options?: CallOptions,
) => Promise<ResultOf<O>>;

const ignore = (): void => {};
let lastId = 0;

export class Dispatcher {
  properties!: Properties;
  private readonly id = ++lastId;
  /** The thread that opened the dirfile. It makes every call but the reads that are shared out. */
  private home: Thread;
  private hasCrashed = false;
  /** How many calls that may change the dirfile have been made, and how many of them a `sync` or `flush` has covered. */
  private changes = 0;
  private savedChanges = 0;
  /** Whether a call has failed with the death of its thread while the program was there to see it. */
  private hasReportedDeath = false;
  private isForgotten = false;
  private snapshot?: FormatSnapshot;
  /** Other threads that have opened a read-only dirfile, or have been asked to. `false` where that failed. */
  private replicas = new Map<Thread, Promise<boolean>>();
  private readonly affinities = new Map<unknown, Thread>();
  private readonly corrupt = new Map<string, CorruptFile>();
  private readonly decisions = new Map<string, unknown>();
  /** The last call that later reads must wait for, and the reads that have started since. */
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

  /** Whether `close` or `discard` has succeeded. */
  get isReleased(): boolean {
    return this.properties.closed;
  }

  /** A crash closes the dirfile too, and so does the death of a writer's only thread. */
  get closed(): boolean {
    return this.isReleased || this.hasCrashed || (this.isWritable && this.home.death !== undefined);
  }

  /** Whether the death of its thread would lose changes without the program having been told. */
  get risksSilentLoss(): boolean {
    return this.isWritable && !this.isReleased && this.changes > this.savedChanges && !this.hasReportedDeath;
  }

  get openProperties(): Properties {
    if (this.isReleased) throw this.closedError();
    return this.properties;
  }

  get homeThread(): Thread {
    return this.home;
  }

  async open(): Promise<void> {
    this.unpack(await this.home.send(this.openCall()), this.home);
  }

  /** A call on the home thread, after all that were made before it. */
  inTurn<O extends Operation>(operation: O, args: ArgumentsOf<O>, options: CallOptions = {}): Promise<ResultOf<O>> {
    if (this.isWritable) return this.send(this.home, operation, args, options);
    const turn = Promise.allSettled([this.barrier, ...this.reads]).then(() => this.livingHome());
    const call = turn.then((home) => this.send(home, operation, args, options));
    this.barrier = (options.mostlyWaits ? turn : call).catch(ignore);
    return call;
  }

  /** A call in turn that may leave something to be written. */
  async change<O extends 'method' | 'assign'>(operation: O, args: ArgumentsOf<O>): Promise<ResultOf<O>> {
    const [name, field] = args;
    const isSaving = name === 'sync' || name === 'flush';
    const changes = isSaving ? this.changes : ++this.changes;
    const result = await this.inTurn(operation, args);
    if (isSaving && field === undefined) this.savedChanges = changes;
    return result;
  }

  /** A call on the home thread that waits for no read, and for which no read waits. */
  outOfTurn<O extends Operation>(operation: O, args: ArgumentsOf<O>): Promise<ResultOf<O>> {
    return this.send(this.home, operation, args, {});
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

  /** Releases the dirfile on every thread. A writable dirfile is closed as `using` would close it. */
  forget(): void {
    this.isForgotten = true;
    this.dropReplicas();
    this.home.send({ dirfile: this.id, operation: 'forget', args: [] }).catch(ignore);
  }

  private openCall(): ThreadCall {
    const { onSyntaxError, ...options } = this.options;
    return {
      dirfile: this.id,
      operation: 'open',
      args: [this.path, options, onSyntaxError !== undefined, this.snapshot],
      onProblem: this.problemHandler(this.snapshot !== undefined),
    };
  }

  /** Asks the caller's `onSyntaxError`. With `repeats`, a replica gets the decisions that the home thread got. */
  private problemHandler(repeats: boolean): ThreadCall['onProblem'] {
    const ask = this.options.onSyntaxError as ((problem: unknown) => unknown) | undefined;
    return (
      ask &&
      ((problem) => {
        const key = JSON.stringify(problem);
        if (!repeats || !this.decisions.has(key)) this.decisions.set(key, ask(problem));
        return this.decisions.get(key);
      })
    );
  }

  private unpack({ value, error, properties, snapshot, crashed, isStale, corrupt }: Reply, thread: Thread): unknown {
    if (crashed && !this.hasCrashed) this.keepOnly(thread);
    const isHome = thread === this.home;
    // The home thread answers `desync`, and by the format's time alone it might see no change.
    if (isStale && this.replicas.has(thread) && !isHome)
      this.home.send({ dirfile: this.id, operation: 'markStale', args: [] }).catch(ignore);
    if (corrupt?.some(({ version }) => !this.corrupt.has(version))) {
      for (const file of corrupt) this.corrupt.set(file.version, file);
      for (const other of [this.home, ...this.replicas.keys()]) this.tellOfCorruptFiles(other);
    }
    if (isHome && properties) this.properties = properties;
    if (isHome && snapshot) this.snapshot = snapshot;
    if (isHome && (snapshot || properties?.closed)) this.dropReplicas();
    if (error) throw this.properties?.closed && !properties ? this.closedError() : unpackError(error);
    return value;
  }

  /** A thread that has not met a file's checksum itself would go on serving its samples. */
  private tellOfCorruptFiles(thread: Thread): void {
    if (this.corrupt.size === 0) return;
    thread.send({ dirfile: this.id, operation: 'adoptCorrupt', args: [[...this.corrupt.values()]] }).catch(ignore);
  }

  /** After a crash on any thread, all calls go to that one, which answers as a crashed plain `Dirfile` does. */
  private keepOnly(crashed: Thread): void {
    this.hasCrashed = true;
    this.replicas.set(this.home, Promise.resolve(false));
    this.home = crashed;
    this.dropReplicas();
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
    const opened = thread.send(this.openCall()).then(
      ({ error }) => !error,
      () => false,
    );
    this.replicas.set(thread, opened);
    this.tellOfCorruptFiles(thread);
    return opened;
  }

  /** If the home thread of a read-only dirfile has died, another takes its place. */
  private async livingHome(): Promise<Thread> {
    if (!this.home.death || this.isReleased) return this.home;
    const thread = freeThread(this.threads, [...this.replicas.keys()]);
    if (await this.replicaOn(thread)) this.home = thread;
    return this.home;
  }

  private async spread<O extends Operation>(
    operation: O,
    args: ArgumentsOf<O>,
    options: CallOptions,
  ): Promise<ResultOf<O>> {
    if (this.isReleased) throw this.closedError();
    const { affinity, atHome } = options;
    if (atHome) return this.send(await this.livingHome(), operation, args, options);
    const preferred = [this.affinities.get(affinity) ?? this.home, this.home, ...this.replicas.keys()];
    const thread = this.hasCrashed ? this.home : freeThread(this.threads, preferred);
    if (affinity !== undefined) this.affinities.set(affinity, thread);
    if (thread === this.home) return this.send(thread, operation, args, options);
    // The thread counts as busy while it opens the dirfile.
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
    if (this.isReleased) throw this.closedError();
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
        onProblem: this.problemHandler(false),
      });
      return this.unpack(reply, thread) as ResultOf<O>;
    } catch (error) {
      // Nobody hears of the failure of a call that only tidies up.
      if (error === thread.death && !this.isForgotten && operation !== 'endCursor') this.hasReportedDeath = true;
      throw signal?.aborted ? abortError(signal) : error;
    } finally {
      signal?.removeEventListener('abort', onAbort);
    }
  }
}
