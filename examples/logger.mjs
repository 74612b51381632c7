// Logs this machine's memory use ten times a second, until Ctrl-C. Run again, it goes on: node examples/logger.mjs PATH
import os from 'node:os';
import { Dirfile } from 'getdata-wasm';

const dirfile = Dirfile.open(process.argv[2] ?? 'memory-log', { create: true, encoding: 'gzip' });
if (!dirfile.has('time')) dirfile.add('time RAW FLOAT64 1');
if (!dirfile.has('free')) dirfile.add('free RAW UINT64 1');

const timer = setInterval(() => {
  dirfile.appendFrames({ time: [Date.now() / 1000], free: [os.freemem()] });
  // From here on the frame survives even a kill.
  dirfile.sync();
  console.log(`${dirfile.frameCount()} frames`);
}, 100);

// A signal ends Node without closing anything, unless it has a handler.
for (const signal of ['SIGINT', 'SIGTERM']) {
  process.once(signal, () => {
    clearInterval(timer);
    dirfile.close();
  });
}
