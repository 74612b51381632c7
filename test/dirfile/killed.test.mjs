// A writer is killed with SIGKILL before, or half-way through, a seeded one of its host calls.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { numbers, opened } from '../support/dirfiles.mjs';
import { folderWith } from '../support/files.mjs';
import { startedScript } from '../support/processes.mjs';
import { ENCODINGS } from '../support/values.mjs';

const POINTS = 200;
const PER_ROUND = 700;
const sampleAt = (at) => (at * 7) % 1000;

const WRITER = `
  const [folder, acknowledge, point] = args, { writeSync } = fs;
  const dirfile = Dirfile.open(folder, { write: true });
  let calls = 0;
  for (const name of ['openSync', 'writeSync', 'fsyncSync', 'closeSync', 'renameSync', 'ftruncateSync', 'fchmodSync']) {
    const real = fs[name];
    fs[name] = (...values) => {
      if (calls++ < Number(point)) return real(...values);
      if (name === 'writeSync' && point % 2) real(...values.with(3, values[3] >> 1));
      process.kill(process.pid, 'SIGKILL');
    };
  }
  for (let round = 0; ; round++) {
    dirfile.append('a', Array.from({ length: ${PER_ROUND} }, (_, at) => (${sampleAt})(round * ${PER_ROUND} + at)));
    dirfile.add('k' + round + ' CONST UINT8 1');
    dirfile[acknowledge]();
    writeSync(1, '.');
  }`;

const points = fc
  .sample(fc.noBias(fc.integer({ min: 0, max: 70 })), { seed: 6, numRuns: POINTS })
  .map((point, at) => ({ point, encoding: ENCODINGS[at % ENCODINGS.length] }));

test.each(ENCODINGS)(
  '%s: the dirfile opens, and holds all that was acknowledged',
  { timeout: 300_000 },
  async (encoding) => {
    let acknowledged = 0;
    for (const { point } of points.filter((item) => item.encoding === encoding)) {
      const folder = folderWith({ format: `/ENCODING ${encoding}\na RAW INT16 1\n` });
      const acknowledge = ['none', 'text', 'sie'].includes(encoding) ? 'sync' : 'flush';
      const { signal, output } = await startedScript(WRITER, [folder, acknowledge, String(point)]).ended;
      expect(signal).toBe('SIGKILL');
      const [dirfile, rounds] = [opened(folder), output.length];
      if (rounds > 0) {
        expect(numbers(dirfile, 'a', { samples: rounds * PER_ROUND }), `point ${point}`).toEqual(
          Array.from({ length: rounds * PER_ROUND }, (_, at) => sampleAt(at)),
        );
        expect(dirfile.has(`k${rounds - 1}`)).toBe(true);
      }
      acknowledged += rounds;
      dirfile.close();
    }
    expect(acknowledged).toBeGreaterThan(0);
  },
);
