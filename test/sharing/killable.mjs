// A Dirfile on a worker thread of its own, which a test can kill between two calls or in the middle of one.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';

const METHODS = [
  ...['read', 'frameCount', 'table', 'copyTo', 'fields', 'entry', 'fragments'],
  ...['append', 'appendFrames', 'write', 'add', 'alter', 'alterFragment', 'rename'],
  ...['sync', 'flush', 'rawClose', 'desync', 'close', 'discard'],
];

/** Starting a worker is slow, so those whose Dirfile was closed are used again. */
const idle = [];

export const endIdleWorkers = () => Promise.all(idle.splice(0).map((worker) => worker.terminate()));

/** Resolves with an object that has Dirfile's methods, `stallIn` and `kill`. Await each call before making the next. */
export async function openKillable(folder, options) {
  const worker = idle.pop() ?? new Worker(new URL('killable-worker.mjs', import.meta.url), { execArgv: [] });
  const ask = async (request) => {
    worker.postMessage(request);
    const [reply] = await once(worker, 'message');
    if (reply.error) throw Object.assign(new Error(), reply.error);
    return reply;
  };
  const call = async (method, ...args) => {
    const { value } = await ask({ method, args });
    if (method === 'close' || method === 'discard') idle.push(worker);
    return value;
  };
  await call('open', folder, options).catch((error) => {
    idle.push(worker);
    throw error;
  });
  return {
    ...Object.fromEntries(METHODS.map((method) => [method, (...args) => call(method, ...args)])),
    /**
     * Makes a call that stops for good just before a change to the disk, and resolves with false if it ends first.
     * `point.at` is 'rename', or 'change' for one of any kind. `point.after` is how many of those go through before.
     */
    stallIn: async (point, method, ...args) => Boolean((await ask({ method, args, point })).stalled),
    kill: () => worker.terminate(),
  };
}
