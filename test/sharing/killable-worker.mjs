// The worker thread of killable.mjs. It has a plain Dirfile from the built package, and calls it when asked.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { parentPort } from 'node:worker_threads';

const CHANGING_CALLS = ['write', 'writeFile', 'rename', 'unlink', 'ftruncate', 'mkdir', 'rmdir', 'fsync'];

/** Where the present call is to stop: see `stallIn`. */
let stall;
for (const call of CHANGING_CALLS) {
  const real = fs[`${call}Sync`];
  fs[`${call}Sync`] = (...args) => {
    if ((stall?.at === 'change' || stall?.at === call) && stall.after-- === 0) {
      parentPort.postMessage({ stalled: true });
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    }
    return real(...args);
  };
}
syncBuiltinESMExports();

const { Dirfile } = await import('getdata-wasm');
let dirfile;

parentPort.on('message', ({ method, args, point }) => {
  stall = point;
  try {
    if (method === 'open') dirfile = Dirfile.open(...args);
    parentPort.postMessage({ value: method === 'open' ? undefined : dirfile[method](...args) });
  } catch ({ name, code, message, stack }) {
    parentPort.postMessage({ error: { name, code, message, stack } });
  }
  stall = undefined;
});
