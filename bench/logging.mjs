// What a logger pays: for a sync as its field grows, and for whole frames of many fields.
import path from 'node:path';
import { Dirfile } from 'getdata-wasm';
import { lines } from '../test/support/lines.mjs';
import { hardware, makeDirfile, median, printHeading, printRow, scratchFolder } from './support.mjs';

const root = scratchFolder();

function timed(work) {
  const start = performance.now();
  work();
  return performance.now() - start;
}

function syncMilliseconds(encoding, length) {
  const folder = makeDirfile(path.join(root, `${encoding}${length}`), {
    format: `/ENCODING ${encoding}\na RAW INT16 1\n`,
  });
  const filling = Dirfile.open(folder, { write: true });
  filling.write(
    'a',
    Int16Array.from({ length }, (_, at) => (at >> 4) % 3001),
  );
  filling.close();
  const [dirfile, samples] = [Dirfile.open(folder, { write: true }), new Int16Array(100)];
  const round = () => {
    dirfile.append('a', samples);
    dirfile.sync();
  };
  const times = Array.from({ length: 51 }, () => timed(round));
  dirfile.close();
  return median(times);
}

function frameMilliseconds(encoding) {
  const format = `/ENCODING ${encoding}\n${lines(1000, (at) => `f${at} RAW INT16 20`)}`;
  const frame = Object.fromEntries(Array.from({ length: 1000 }, (_, at) => [`f${at}`, new Int16Array(20)]));
  const dirfile = Dirfile.open(makeDirfile(path.join(root, `many-${encoding}`), { format }), { write: true });
  const ways = [
    () => dirfile.appendFrames(frame),
    () => Object.keys(frame).forEach((name) => dirfile.append(name, frame[name])),
  ];
  const rounds = Array.from({ length: 51 }, () => ways.map(timed));
  dirfile.close();
  return ways.map((_, way) => median(rounds.map((times) => times[way])));
}

console.log(`${hardware()}. Medians of 51 rounds.\n`);
printHeading('Append 100 samples and sync, ms', 'At 1 million', 'At 10 million');
for (const encoding of ['none', 'text', 'sie', 'gzip', 'bzip2', 'lzma', 'flac']) {
  printRow(encoding, ...[1e6, 1e7].map((length) => syncMilliseconds(encoding, length).toFixed(2)));
}
console.log();
printHeading('A frame of 1,000 fields, ms', '`appendFrames`', '1,000 appends');
for (const encoding of ['none', 'gzip'])
  printRow(encoding, ...frameMilliseconds(encoding).map((time) => time.toFixed(1)));
