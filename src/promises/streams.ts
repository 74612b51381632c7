// Reads whose results come back over time: into the caller's array, in chunks, or as a dirfile grows.
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Batch, ReadOptions, Samples } from '../dirfile/index.js';
import type { Dispatcher } from './dispatcher.js';
import { abortError, copied } from './messages.js';
import type { ArrayShape } from './operations.js';

/** Copying more elements than this at once would hold the event loop up. */
const SLICE = 1 << 18;

/**
 * The options as they are now, and apart from them `signal`, which does not go to the worker. Whatever is no object
 * goes as it is, to be refused there.
 */
export function captureOptions<Options>(
  options: Options & { signal?: AbortSignal },
): [Options, AbortSignal | undefined] {
  if (typeof options !== 'object' || options === null) return [options, undefined];
  const { signal, ...rest } = options;
  if (signal !== undefined && typeof signal?.aborted !== 'boolean')
    throw new TypeError('signal must be an AbortSignal');
  // The array `into` is there to be filled, so it must stay the caller's own.
  const members = Object.entries(rest).map(([name, value]) => [name, name === 'into' ? value : copied(value)]);
  return [Object.fromEntries(members) as Options, signal];
}

/** A worker can fill shared memory itself. Any other array stays here, and is filled from what comes back. */
function withoutInto(options: ReadOptions): [object, Samples | undefined] {
  const into = options?.into;
  if (!ArrayBuffer.isView(into) || into.buffer instanceof SharedArrayBuffer) return [options, undefined];
  return [
    { ...options, into: { arrayType: into[Symbol.toStringTag], length: into.length } satisfies ArrayShape },
    into,
  ];
}

async function filled(into: Samples | undefined, samples: Samples): Promise<Samples> {
  if (!into) return samples;
  for (let at = 0; at < samples.length; at += SLICE) {
    if (at > 0) await nextTurn();
    (into as Float64Array).set((samples as Float64Array).subarray(at, at + SLICE), at);
  }
  return samples.length === into.length ? into : into.subarray(0, samples.length);
}

export async function read(dispatcher: Dispatcher, field: string, given: ReadOptions): Promise<Samples> {
  const [own, signal] = captureOptions(given);
  const [options, into] = withoutInto(own);
  return filled(into, await dispatcher.read('read', [field, options], { signal, affinity: field }));
}

let lastCursor = 0;

/** The caller's side of an iterator that a worker keeps. It must not refer to the generator that reads it. */
class Cursor {
  private readonly id = ++lastCursor;
  private readonly started: Promise<void>;

  constructor(
    private readonly dispatcher: Dispatcher,
    private readonly signal: AbortSignal | undefined,
    start: (id: number) => Promise<void>,
  ) {
    this.started = start(this.id);
    // A failure to start is thrown by the loop. If nobody iterates, it must not be an unhandled rejection.
    this.started.catch(() => {});
  }

  readonly end = (): void => {
    this.signal?.removeEventListener('abort', this.end);
    abandoned.unregister(this);
    this.started.then(() => this.dispatcher.outOfTurn('endCursor', [this.id])).catch(() => {});
  };

  async *items<T>(mostlyWaits: boolean): AsyncGenerator<T, void, undefined> {
    const { dispatcher, id, signal } = this;
    signal?.addEventListener('abort', this.end);
    try {
      await this.started;
      for (;;) {
        const { done, value } = (await dispatcher.inTurn('next', [id], { signal, mostlyWaits })) as IteratorResult<T>;
        if (signal?.aborted) throw abortError(signal);
        if (done) return;
        yield value;
      }
    } finally {
      this.end();
    }
  }
}

/** A generator runs no `finally` if it is dropped half way, or is ended before its first item. */
const abandoned = new FinalizationRegistry<Cursor>((cursor) => cursor.end());

/** The Dirfile of each unfinished generator, which must not be collected, and so closed, while it is read. */
const owners = new WeakMap<object, object>();

function iterate<T>(
  owner: object,
  cursor: Cursor,
  mostlyWaits: boolean,
  finish: (item: T) => T | Promise<T> = (item) => item,
): AsyncGenerator<T, void, undefined> {
  async function* items(): AsyncGenerator<T, void, undefined> {
    try {
      for await (const item of cursor.items<T>(mostlyWaits)) yield await finish(item);
    } finally {
      owners.delete(generator);
    }
  }
  const generator = items();
  owners.set(generator, owner);
  abandoned.register(generator, cursor, cursor);
  return generator;
}

export function chunks(
  dispatcher: Dispatcher,
  owner: object,
  field: string,
  given: ReadOptions,
): AsyncGenerator<Samples, void, undefined> {
  const [own, signal] = captureOptions(given);
  const [options, into] = withoutInto(own);
  const cursor = new Cursor(dispatcher, signal, (id) =>
    dispatcher.inTurn('startChunks', [id, field, options], { signal }),
  );
  return iterate<Samples>(owner, cursor, false, (chunk) => filled(into, chunk));
}

export function follow(
  dispatcher: Dispatcher,
  owner: object,
  fields: readonly string[],
  given: object,
): AsyncGenerator<Batch, void, undefined> {
  const [options, signal] = captureOptions(given);
  const cursor = new Cursor(dispatcher, signal, (id) =>
    dispatcher.inTurn('startFollowing', [id, fields as string[], options], { signal }),
  );
  return iterate<Batch>(owner, cursor, true);
}

/** An iterator that throws when its first item is asked for. */
export async function* failingWith(error: unknown): AsyncGenerator<never, void, undefined> {
  yield await Promise.reject(error);
}
