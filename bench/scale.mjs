// Measures each scenario at two sizes, ten times apart, each in a process of its own.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { Dirfile } from 'getdata-wasm';
import { DirfileSet } from 'getdata-wasm/tools';
import { lines } from '../test/support/lines.mjs';
import { hardware, makeDirfile, printHeading, printRow, scratchFolder } from './support.mjs';

const GIB = 2 ** 30;
const descriptors = () => fs.readdirSync('/proc/self/fd').length;

function check(holds, what) {
  if (!holds) throw new Error(`wrong result: ${what}`);
}

/** A sparse FLOAT64 field whose last sample is 7. */
function longField(folder, gibibytes) {
  const fd = fs.openSync(path.join(makeDirfile(folder, { format: 'a RAW FLOAT64 1\n' }), 'a'), 'w');
  const count = Math.floor((gibibytes * GIB) / 8);
  fs.writeSync(fd, Float64Array.of(7), 0, 8, (count - 1) * 8);
  fs.closeSync(fd);
  return count;
}

const small = (folder) => makeDirfile(folder, { format: 'a RAW UINT8 1\n', a: 'x' });

/** Each is its two sizes, and a function that sets up and returns the work to time. */
const SCENARIOS = {
  'GiB through chunks': [
    [0.5, 5],
    (folder, size) => {
      const count = longField(folder, size);
      return () => {
        let [seen, last] = [0, 0];
        for (const chunk of Dirfile.open(folder).chunks('a')) [seen, last] = [seen + chunk.length, chunk.at(-1)];
        check(seen === count && last === 7, 'the chunks');
      };
    },
  ],
  'GiB thinned to 2,000 rows': [
    [0.5, 5],
    (folder, size) => {
      const framesPerRow = Math.ceil(longField(folder, size) / 2000);
      return () => {
        const { columns, rows } = Dirfile.open(folder).table(['a'], { framesPerRow, resample: 'max' });
        check(rows === 2000 && columns.a[1999] === 7, 'the last row');
      };
    },
  ],
  'GiB in one read': [
    [0.25, 2.5],
    (folder, size) => {
      const count = longField(folder, size);
      return () => check(Dirfile.open(folder).read('a')[count - 1] === 7, 'the last sample');
    },
  ],
  'fields, 5 appends each, 1,024 descriptors': [
    [2000, 20_000],
    (folder, size) => {
      makeDirfile(folder, {
        format: lines(size, (at) => `f${at} RAW INT32 1`),
        ...Object.fromEntries(Array.from({ length: size }, (_, at) => [`f${at}`, ''])),
      });
      return () => {
        const dirfile = Dirfile.open(folder, { write: true, openLimit: 900 });
        for (let round = 0; round < 5; round++)
          for (let at = 0; at < size; at++) dirfile.append(`f${at}`, [at + round]);
        check(
          dirfile.read(`f${size - 1}`).join() === [0, 1, 2, 3, 4].map((round) => size - 1 + round).join(),
          'the last field',
        );
        dirfile.close();
      };
    },
  ],
  'dirfiles open at once': [
    [500, 5000],
    (folder, size) => {
      small(folder);
      return () =>
        check(
          Array.from({ length: size }, () => Dirfile.open(folder)).every((dirfile) => dirfile.read('a')[0] === 120),
          'a sample',
        );
    },
  ],
  'dirfiles of an hour as one set, 64 descriptors': [
    [100, 1000],
    (folder, size) => {
      for (let hour = 0; hour < size; hour++) {
        const time = Uint32Array.from({ length: 3600 }, (_, second) => 1.7e9 + 3600 * hour + second);
        const files = { format: 'time RAW UINT32 1\na RAW INT16 5\n', time, a: new Int16Array(18_000).fill(hour) };
        makeDirfile(path.join(folder, `${hour}`), files);
      }
      return async () => {
        const set = await DirfileSet.open(folder, { time: 'time' });
        let [seen, last] = [0, 0];
        for await (const { rows, columns } of set.tables(['time', 'a'])) [seen, last] = [seen + rows, columns.a.at(-1)];
        check(seen === 18_000 * size && last === size - 1, 'the rows');
      };
    },
  ],
  'million samples of a rough clock, scanned': [
    [10, 100],
    (folder, size) => {
      const file = path.join(makeDirfile(folder, { format: 'time RAW UINT32 1\n' }), 'time');
      const time = new Uint32Array(1e5);
      for (let first = 0; first < size * 1e6; first += time.length) {
        for (let at = 0; at < time.length; at++) time[at] = 1.7e9 + first + at;
        fs.appendFileSync(file, time.fill(0, 500, 600).fill(0xffffffff, 900, 902));
      }
      const between = { field: 'time', from: 1.7e9 + 100, to: 1.7e9 + 5e6 };
      return () => check(Dirfile.open(folder).framesBetween(between).frames === 5e6 - 100, 'the frames');
    },
  ],
  'rounds of open, read and close': [
    [10_000, 100_000],
    (folder, size) => {
      small(folder);
      return () => {
        const before = descriptors();
        for (let round = 0; round < size; round++) {
          const dirfile = Dirfile.open(folder);
          dirfile.read('a');
          dirfile.close();
        }
        check(descriptors() === before, 'descriptors leaked');
      };
    },
  ],
};

const [flag, chosen, chosenSize] = process.argv.slice(2);
if (flag === '--one') {
  const work = SCENARIOS[chosen][1](scratchFolder(), Number(chosenSize));
  const start = performance.now();
  await work();
  console.log(JSON.stringify([(performance.now() - start) / 1000, process.resourceUsage().maxRSS / 1000]));
} else {
  console.log(`${hardware()}\n`);
  printHeading('Work', 'Seconds', 'Peak resident, MB');
  for (const [name, [sizes]] of Object.entries(SCENARIOS).filter(([title]) => title.includes(flag ?? ''))) {
    for (const size of sizes) {
      const [, most] = /([\d,]+) descriptors/.exec(name) ?? [];
      const limit = most ? `ulimit -n ${most.replace(',', '')} && ` : '';
      const command = [
        '-c',
        `${limit}exec "$@"`,
        'sh',
        process.execPath,
        fileURLToPath(import.meta.url),
        '--one',
        name,
        String(size),
      ];
      const [seconds, megabytes] = JSON.parse(execFileSync('sh', command, { stdio: ['ignore', 'pipe', 'inherit'] }));
      printRow(`${size.toLocaleString('en')} ${name}`, seconds.toFixed(2), megabytes.toFixed(0));
    }
  }
}
