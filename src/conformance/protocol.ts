// The line protocol of docs/manual/protocol.md.
import { mistakeIn, type Supports } from './supports.js';

export const PROTOCOL_VERSION = 1;

/** Requests that change or inspect an adapter's process, not a dirfile. It is sent only those that it offers. */
export const EXTRAS: readonly string[] = ['chdir', 'limit', 'fail', 'vacate', 'descriptors'];

/**
 * An argument or a result. It is JSON, with four kinds of object for what JSON cannot represent exactly:
 * - `{ f64 }` is a double: its 64 bits in hexadecimal, the most significant first.
 * - `{ int }` is a 64-bit integer, as decimal text.
 * - `{ bytes }` is samples: their little-endian bytes in hexadecimal.
 * - `{ text }` is a string that is not UTF-8: its bytes in hexadecimal.
 */
export type Value = null | number | string | Value[] | { [key: string]: Value };

/** What an adapter is asked to do. docs/manual/protocol.md specifies every request. */
export interface Request {
  /** `hello`, `reset`, an extra request, or the name of a function in `getdata.h`. */
  call: string;
  /** The name of the dirfile handle that the function makes or uses. */
  handle?: string;
  /** The function's other inputs, in C's order. */
  args?: Value[];
}

/** An adapter's answer to `hello`, which is always the first request. */
export interface Greeting {
  /** The version of the protocol, which must be 1. */
  protocol: number;
  /** What reports call the implementation. */
  name?: string;
  /** What the implementation can do. Cases that need more are skipped. Default: everything. */
  supports?: Supports;
  /** The extra requests that it answers: any of `chdir`, `limit`, `fail`, `vacate` and `descriptors`. Default: none. */
  extras?: string[];
}

/** An adapter's answer to a call. */
export interface Answer {
  /** What the function returned or filled in. It is 0 for a new handle, and for a function that returns nothing. */
  result: Value;
  /** What `gd_error` would give after the call: 0 or a negative code. */
  error: number;
  /** The text of the error. It is compared only in a strict run. */
  message?: Value;
  /** If the parser callback ran, the `suberror`, `linenum`, `filename` and `line` of each syntax error. */
  callbacks?: Value;
}

/** An implementation under test, wrapped so that it answers requests. */
export interface Adapter {
  /**
   * Answers one request, directly or through a promise.
   * @returns A {@link Greeting} for `hello`, `{}` for `reset`, and otherwise an {@link Answer}. Instead, `{
   *   unsupported: 'why' }` declines the request, and `{ failure: 'why' }` fails the case.
   */
  send(request: Request): unknown;
  /**
   * Releases whatever the adapter has open. It is called at the end of a run, and before a failed adapter is replaced.
   */
  stop?(): unknown;
}

/** The adapter could not be started, crashed, hung, or gave an answer that the protocol does not allow. */
export class AdapterError extends Error {
  /** Always `'AdapterError'`. */
  override readonly name = 'AdapterError';
}

/** The adapter answered `{ failure }`. Unlike other errors of an adapter, that is no crash. */
export class ReportedFailure extends AdapterError {}

/** The adapter declined one request. */
export class Unsupported extends Error {}

export function isRecord(value: unknown): value is Record<string, Value> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Gives the text in a value such as `{ bytes: '00ff' }`, or `undefined` if the value is not of that kind. */
export function tagged(value: unknown, tag: 'f64' | 'int' | 'bytes' | 'text'): string | undefined {
  const payload = isRecord(value) ? value[tag] : undefined;
  return typeof payload === 'string' ? payload : undefined;
}

export function fromDouble(value: number): Value {
  return { f64: Buffer.from(Float64Array.of(value).buffer).reverse().toString('hex') };
}

export function toDouble(bits: string): number {
  return Buffer.from(bits, 'hex').readDoubleBE();
}

export function excerpt(text: string, most = 200): string {
  return text.length > most ? `${text.slice(0, most)}...` : text;
}

export async function greet(adapter: Adapter): Promise<Greeting> {
  const greeting = await adapter.send({ call: 'hello', args: [PROTOCOL_VERSION] });
  if (!isRecord(greeting) || greeting.protocol !== PROTOCOL_VERSION) {
    throw new AdapterError(
      `the answer to "hello" must hold "protocol": ${PROTOCOL_VERSION}, but was ${excerpt(JSON.stringify(greeting))}`,
    );
  }
  const supports = greeting.supports ?? {};
  const mistake = isRecord(supports) ? mistakeIn(supports) : '"supports" must be an object';
  if (mistake) throw new AdapterError(mistake);
  const extras = greeting.extras ?? [];
  if (!Array.isArray(extras) || !extras.every((name) => EXTRAS.includes(name as string)))
    throw new AdapterError(
      `"extras" must list some of ${EXTRAS.join(', ')}, but was ${excerpt(JSON.stringify(extras))}`,
    );
  return greeting as unknown as Greeting;
}

export async function ask(adapter: Adapter, request: Request): Promise<Answer> {
  const answer = await adapter.send(request);
  if (isRecord(answer) && 'unsupported' in answer)
    throw new Unsupported(`the adapter declined ${request.call}: ${String(answer.unsupported)}`);
  if (isRecord(answer) && 'failure' in answer)
    throw new ReportedFailure(`the adapter failed: ${String(answer.failure)}`);
  if (!isRecord(answer) || !('result' in answer) || typeof answer.error !== 'number') {
    throw new AdapterError(
      `an answer must hold "result" and a numeric "error", but was ${excerpt(String(JSON.stringify(answer)))}`,
    );
  }
  return answer as unknown as Answer;
}
