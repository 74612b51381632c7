// Holds the dirfiles of blocking.mjs, and awaits for it.
import { createRequire } from 'node:module';
import { receiveMessageOnPort, workerData } from 'node:worker_threads';

const library = createRequire(import.meta.url)('../../dist/lib/promises.cjs');
const { port, answers, bell } = workerData;
const CLASSES = { ...library, TypeError, RangeError };
const objects = new Map([[0, library.Dirfile]]);
const aborters = new Map();

function send(message) {
  port.postMessage(message);
  Atomics.add(bell, 0, 1);
  Atomics.notify(bell, 0);
}

function callBack(callback, args) {
  send({ callback, args });
  for (;;) {
    const answer = receiveMessageOnPort(answers)?.message;
    if (answer?.threw) throw Object.assign(new Error(), { thrownBy: callback });
    if (answer) return answer.value;
    Atomics.wait(bell, 1, 0, 1);
  }
}

function revived(value) {
  if (value?.constructor !== Object) return value;
  if ('$callback' in value) return (...args) => callBack(value.$callback, args);
  if ('$url' in value) return new URL(value.$url);
  if ('$signal' in value) {
    aborters.set(value.$signal, new AbortController());
    if (value.aborted) aborters.get(value.$signal).abort();
    return aborters.get(value.$signal).signal;
  }
  return Object.fromEntries(Object.entries(value).map(([name, member]) => [name, revived(member)]));
}

function described(error) {
  const kind = Object.keys(CLASSES).find((name) => error?.constructor === CLASSES[name]);
  const { name, message, stack, cause } = error;
  return { kind, members: { ...error, name, message, stack }, cause: cause instanceof Error && described(cause) };
}

/** A table's columns may be an object that no message can hold. */
const sendable = (value) => (value?.columns ? { ...value, columns: Object.entries(value.columns) } : value);

async function perform({ target, member, args }) {
  const object = objects.get(target);
  if (!args) return { value: object[member] };
  const given = args.map(revived);
  const result = await object[member === 'dispose' ? Symbol.asyncDispose : member](...given);
  if (result instanceof library.Dirfile || result?.[Symbol.asyncIterator]) {
    objects.set(objects.size, Object.assign(result, { into: given[1]?.into }));
    return { object: objects.size - 1 };
  }
  const [value, done] = member === 'next' ? [result.value, result.done] : [result];
  const into = given[1]?.into ?? object.into;
  return { value: sendable(value), done, isInInto: into !== undefined && value?.buffer === into.buffer };
}

port.on('message', (request) => {
  if ('abort' in request) aborters.get(request.abort).abort();
  else
    perform(request).then(
      (outcome) => send({ id: request.id, ...outcome }),
      (error) => send({ id: request.id, error: described(error) }),
    );
});
