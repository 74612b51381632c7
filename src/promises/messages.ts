// What passes between the caller's thread and a worker.
import { types } from 'node:util';
import type { MessagePort } from 'node:worker_threads';
import { GetDataError, TrapError } from '../dirfile/index.js';
import type { FormatSnapshot } from '../dirfile/lifecycle/dirfile-state.js';
import type { CorruptFile } from '../dirfile/session/corrupt-files.js';

export interface WorkerData {
  /** The port on which the answers of `onSyntaxError` arrive, and a flag that the worker waits on meanwhile. */
  answers: MessagePort;
  answerReady: Int32Array;
  /** The worker only keeps this port open, to show that it is alive. */
  lifeline: MessagePort;
  /** The module, where the worker has no file to read it from. */
  moduleBytes?: Uint8Array;
}

export interface WorkerRequest {
  id: number;
  dirfile: number;
  operation: string;
  args: unknown[];
  /** Becomes 1 when the call is to stop. */
  stop?: Int32Array;
}

/** What a Dirfile's properties give. */
export interface Properties {
  closed: boolean;
  reference: string | null;
  standards: number;
  openLimit: number;
}

export interface Reply {
  id: number;
  value?: unknown;
  error?: PackedError;
  properties?: Properties;
  /** GetData has crashed in this thread's copy of the dirfile. */
  crashed?: boolean;
  /** This thread has found that the format on disk has changed. */
  isStale?: boolean;
  /** Sent with an error: the data files that this thread knows to be corrupt. */
  corrupt?: CorruptFile[];
  /** Sent when a read-only dirfile has been opened or reopened. */
  snapshot?: FormatSnapshot;
}

/** The worker wants one of the caller's functions called. It waits for the answer to a `problem`. */
export interface Callback {
  id: number;
  problem?: unknown;
  share?: number;
}

interface PackedError {
  name: string;
  message: string;
  stack?: string;
  members: object;
  cause?: PackedError;
}

const CLASSES: Record<string, new (message: string) => Error> = { TypeError, RangeError, TrapError };

export function packError(error: unknown): PackedError {
  const { name, message, stack, cause, ...rest } = error instanceof Error ? error : new Error(String(error));
  const members = Object.fromEntries(
    Object.entries(rest).filter(([, value]) => typeof value !== 'function' && typeof value !== 'object'),
  );
  return { name, message, stack, members, cause: cause === undefined ? undefined : packError(cause) };
}

export function unpackError({ name, message, stack, members, cause }: PackedError): Error {
  const error =
    name === 'GetDataError'
      ? new GetDataError((members as GetDataError).status, message)
      : new (CLASSES[name] ?? Error)(message);
  if (error.name !== name) Object.assign(error, { name });
  if (cause) Object.defineProperty(error, 'cause', { value: unpackError(cause), writable: true, configurable: true });
  return Object.assign(error, members, { stack });
}

/** As Node's own functions report it. */
export function abortError({ reason }: AbortSignal): Error {
  return Object.assign(new Error('The operation was aborted', { cause: reason }), {
    name: 'AbortError',
    code: 'ABORT_ERR',
  });
}

export const sharedFlag = (): Int32Array => new Int32Array(new SharedArrayBuffer(4));

const isPlain = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;

/** The buffers of the typed arrays in a result, which are moved to the other thread. */
export function buffersIn(value: unknown, found = new Set<ArrayBuffer>()): Set<ArrayBuffer> {
  if (ArrayBuffer.isView(value)) return value.buffer instanceof ArrayBuffer ? found.add(value.buffer) : found;
  const holdsObjects = isPlain(value) || (Array.isArray(value) && typeof value[0] === 'object');
  for (const member of holdsObjects ? Object.values(value) : []) buffersIn(member, found);
  return found;
}

const copies = new WeakSet<ArrayBufferLike>();

/** The buffers that `copied` made. Only those may be transferred: any other still belongs to the caller. */
export const copiesIn = (args: unknown[]): ArrayBuffer[] =>
  [...buffersIn({ ...args })].filter((buffer) => copies.has(buffer));

function copyOf(value: object, seen: Map<object, unknown>): unknown {
  if (ArrayBuffer.isView(value) && 'length' in value) {
    const copy = Uint8Array.prototype.slice.call(value);
    copies.add(copy.buffer);
    return copy;
  }
  if (Array.isArray(value)) return value.map((item) => (typeof item === 'object' ? copied(item, seen) : item));
  if (types.isDate(value)) return new Date(value.getTime());
  // No method takes any other built-in object that can change. It goes as it is, to be refused by the worker.
  if (Object.prototype.toString.call(value) !== '[object Object]') return value;
  return Object.fromEntries(Object.entries(value).map(([name, member]) => [name, copied(member, seen)]));
}

/**
 * An argument as it is now, at every depth. A call may be sent to its thread much later, and the caller may change
 * their objects and fill their arrays again at once.
 */
export function copied<T>(value: T, seen?: Map<object, unknown>): T {
  if (typeof value !== 'object' || value === null) return value;
  seen ??= new Map();
  // The first entry stops the recursion in an object that contains itself.
  if (!seen.has(value)) seen.set(value, value).set(value, copyOf(value, seen));
  return seen.get(value) as T;
}
