// getdata-wasm/promises behind the plain Dirfile's face, so that one set of tests runs against both classes.
// Each call goes to a relay thread, which awaits it while this thread sleeps.
import { setTimeout as sleep } from 'node:timers/promises';
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import * as plain from '../../src/dirfile/index.ts';

export const { GetDataError, TrapError } = plain;

const [calls, answers] = [new MessageChannel(), new MessageChannel()];
const bell = new Int32Array(new SharedArrayBuffer(8));
const ports = { port: calls.port2, answers: answers.port2 };
new Worker(new URL('relay.mjs', import.meta.url), {
  workerData: { ...ports, bell },
  transferList: Object.values(ports),
  execArgv: [],
}).unref();

const [callbacks, thrown, replies] = [[], new Map(), new Map()];
let lastId = 0;

function sendable(value) {
  if (typeof value === 'function') return { $callback: callbacks.push(value) - 1 };
  if (value instanceof URL) return { $url: value.href };
  if (value instanceof AbortSignal) {
    const id = ++lastId;
    value.addEventListener('abort', () => calls.port1.postMessage({ abort: id }));
    return { $signal: id, aborted: value.aborted };
  }
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value).map(([name, member]) => [name, sendable(member)]));
}

function rebuilt({ kind, members, cause }) {
  if ('thrownBy' in members) return thrown.get(members.thrownBy);
  const Class = { GetDataError, TrapError, TypeError, RangeError }[kind] ?? Error;
  const error = Object.setPrototypeOf(new Error('', cause ? { cause: rebuilt(cause) } : {}), Class.prototype);
  return Object.assign(error, members);
}

function answer({ callback, args }) {
  try {
    answers.port1.postMessage({ value: callbacks[callback](...args) });
  } catch (error) {
    thrown.set(callback, error);
    answers.port1.postMessage({ threw: true });
  }
}

function hasReply(id) {
  for (let next; (next = receiveMessageOnPort(calls.port1)?.message);) {
    if ('callback' in next) answer(next);
    else replies.set(next.id, next);
  }
  return replies.has(id);
}

function post(target, member, args) {
  const id = ++lastId;
  calls.port1.postMessage({ id, target, member, args: args?.map(sendable) });
  return id;
}

function take(id) {
  for (let rung = Atomics.load(bell, 0); !hasReply(id); rung = Atomics.load(bell, 0)) Atomics.wait(bell, 0, rung);
  const reply = replies.get(id);
  replies.delete(id);
  if (reply.error) throw rebuilt(reply.error);
  return reply;
}

const call = (target, member, args) => take(post(target, member, args));

function valueOf({ value, isInInto }, into) {
  if (value?.columns) {
    const ownKeys = () => value.columns.map(([name]) => name);
    return { ...value, columns: new Proxy(Object.fromEntries(value.columns), { ownKeys }) };
  }
  if (!isInInto) return value;
  into.set(value);
  return value.length === into.length ? into : into.subarray(0, value.length);
}

function* items(cursor, into) {
  for (let next; !(next = call(cursor, 'next', [])).done;) yield valueOf(next, into);
}

async function* batches(cursor) {
  try {
    for (;;) {
      const id = post(cursor, 'next', []);
      while (!hasReply(id)) await sleep(1);
      const { done, value } = take(id);
      if (done) return;
      yield value;
    }
  } finally {
    call(cursor, 'return', []);
  }
}

export class Dirfile {
  #id;

  constructor(id) {
    if (typeof id !== 'number') throw new TypeError('use Dirfile.open(path)');
    this.#id = id;
  }

  static open(...args) {
    return new Dirfile(call(0, 'open', args).object);
  }

  [Symbol.dispose]() {
    call(this.#id, 'dispose', []);
  }

  static {
    for (const [name, { get, set }] of Object.entries(Object.getOwnPropertyDescriptors(plain.Dirfile.prototype))) {
      const accessors = {
        get() {
          return call(this.#id, name).value;
        },
        set(value) {
          if (!set) throw new TypeError(`${name} has only a getter`);
          call(this.#id, `set${name[0].toUpperCase()}${name.slice(1)}`, [value]);
        },
      };
      function value(...args) {
        const reply = call(this.#id, name, args);
        if (!('object' in reply)) return valueOf(reply, args[1]?.into);
        if (name === 'follow') {
          // It has begun once a later call has been answered.
          call(this.#id, 'has', ['INDEX']);
          return batches(reply.object);
        }
        // The plain class refuses its arguments at the call, and the other at the first item.
        for (const member of ['next', 'return']) call(reply.object, member, []);
        return items(call(this.#id, name, args).object, args[1]?.into);
      }
      if (name !== 'constructor') Object.defineProperty(this.prototype, name, get ? accessors : { value });
    }
  }
}
