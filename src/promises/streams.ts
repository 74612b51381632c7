// Reads whose results come back over time: into the caller's array, in chunks, or as a dirfile grows.
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Batch, ReadOptions, Samples } from '../dirfile/index.js';
import type { Dispatcher } from './dispatcher.js';
import { abortError } from './messages.js';
import type { ArrayShape } from './operations.js';

/** Copying more elements than this at once would hold the event loop up. */
const SLICE = 1 << 18;

let lastCursor = 0;

/** Separates `signal` from the options that go to the worker. Whatever is no object goes as it is, to be refused there. */
export function splitSignal<Options>(options: Options & { signal?: AbortSignal }): [Options, AbortSignal | undefined] {
  if (typeof options !== 'object' || options === null) return [options, undefined];
  const { signal, ...rest } = options;
  if (signal !== undefined && typeof signal?.aborted !== 'boolean')
    throw new TypeError('signal must be an AbortSignal');
  return [rest as Options, signal];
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
  const [own, signal] = splitSignal(given);
  const [options, into] = withoutInto(own);
  return filled(into, await dispatcher.read('read', [field, options], { signal, affinity: field }));
}

async function* items<T>(
  dispatcher: Dispatcher,
  cursor: number,
  started: Promise<void>,
  signal: AbortSignal | undefined,
  mostlyWaits: boolean,
): AsyncGenerator<T, void, undefined> {
  const end = (): void => void dispatcher.inTurn('endCursor', [cursor]).catch(() => {});
  signal?.addEventListener('abort', end);
  try {
    await started;
    for (;;) {
      const { done, value } = (await dispatcher.inTurn('next', [cursor], { signal, mostlyWaits })) as IteratorResult<T>;
      if (signal?.aborted) throw abortError(signal);
      if (done) return;
      yield value;
    }
  } finally {
    signal?.removeEventListener('abort', end);
    end();
  }
}

/** A failure to start is thrown by the loop. If nobody iterates, it must not be an unhandled rejection. */
function quietly(started: Promise<void>): Promise<void> {
  started.catch(() => {});
  return started;
}

/** `present` is a closure over the Dirfile, so that the Dirfile is not collected while it is read. */
export function chunks(
  present: () => Dispatcher,
  field: string,
  given: ReadOptions,
): AsyncGenerator<Samples, void, undefined> {
  const [own, signal] = splitSignal(given);
  const [options, into] = withoutInto(own);
  const cursor = ++lastCursor;
  const started = quietly(present().inTurn('startChunks', [cursor, field, options], { signal }));
  return (async function* () {
    for await (const chunk of items<Samples>(present(), cursor, started, signal, false))
      yield await filled(into, chunk);
  })();
}

export function follow(
  present: () => Dispatcher,
  fields: readonly string[],
  given: object,
): AsyncGenerator<Batch, void, undefined> {
  const [options, signal] = splitSignal(given);
  const cursor = ++lastCursor;
  const started = quietly(present().inTurn('startFollowing', [cursor, fields as string[], options], { signal }));
  return (async function* () {
    yield* items<Batch>(present(), cursor, started, signal, true);
  })();
}
