// Writes ten minutes of a made-up scan, to try the commands on: node examples/simulate.mjs scan
import { Dirfile } from 'getdata-wasm';

const SECONDS = 600;
const dirfile = Dirfile.open(process.argv[2] ?? 'scan', { exclusive: true });
for (const line of [
  'time RAW FLOAT64 1',
  'time/units STRING s',
  'az RAW FLOAT32 5',
  'az/units STRING deg',
  'counts RAW INT16 100',
  'bolo LINCOM counts 0.125 0',
  'bolo/units STRING mV',
])
  dirfile.add(line);

/** @type {(rate: number, valueAt: (time: number) => number) => number[]} */
const sampled = (rate, valueAt) => Array.from({ length: SECONDS * rate }, (_, sample) => valueAt(sample / rate));
/** @type {(time: number) => number} */
const azimuth = (time) => 180 + 20 * Math.sin(time / 16);
/** @type {(time: number) => number} */
const source = (time) => 400 * Math.exp(-((azimuth(time) - 186) ** 2) / 6 - ((time - 300) / 150) ** 2);

const counts = sampled(100, (time) => Math.round(source(time) + time / 8 + 15 * Math.sin(time ** 2)));
// A cosmic ray, in one sample.
counts[47_000] = 600;
dirfile.appendFrames({ time: sampled(1, (time) => time), az: sampled(5, azimuth), counts });
dirfile.close();
