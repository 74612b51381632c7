// The line protocol of docs/protocol.md.
import { mistakeIn, type Supports } from './supports.js';

export const PROTOCOL_VERSION = 1;

/** Requests about an adapter's surroundings. It gets only those that its greeting offers. */
export const EXTRAS: readonly string[] = ['chdir', 'limit', 'fail', 'vacate', 'descriptors'];

/** JSON, in which `{f64}`, `{int}`, `{bytes}` and `{text}` stand for what JSON cannot hold. */
export type Value = null | number | string | Value[] | { [key: string]: Value };

export interface Request {
  call: string;
  handle?: string;
  args?: Value[];
}

export interface Greeting {
  protocol: number;
  name?: string;
  supports?: Supports;
  extras?: string[];
}

export interface Answer {
  result: Value;
  error: number;
  message?: Value;
  callbacks?: Value;
}

/** An implementation under test, as a function of requests. */
export interface Adapter {
  send(request: Request): unknown;
  /** Ends it. After a failure the runner makes a new one. */
  stop?(): unknown;
}

/** The adapter crashed, hung, or answered outside the protocol. */
export class AdapterError extends Error {
  override readonly name = 'AdapterError';
}

/** The adapter declined one request. */
export class Unsupported extends Error {}

export function isRecord(value: unknown): value is Record<string, Value> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The payload of `{[tag]: payload}`. */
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
  if (isRecord(answer) && 'failure' in answer) throw new AdapterError(`the adapter failed: ${String(answer.failure)}`);
  if (!isRecord(answer) || !('result' in answer) || typeof answer.error !== 'number') {
    throw new AdapterError(
      `an answer must hold "result" and a numeric "error", but was ${excerpt(String(JSON.stringify(answer)))}`,
    );
  }
  return answer as unknown as Answer;
}
