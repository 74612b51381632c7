// The dirfiles that speed.mjs times, and each piece of work with its target.
import fs from 'node:fs';
import path from 'node:path';
import { Dirfile } from 'getdata-wasm';
import { lines } from '../test/support/lines.mjs';
import { makeDirfile } from './support.mjs';

export const BULK = 6_000_000;
export const TABLE_FIELDS = Array.from({ length: 32 }, (_, at) => `f${at}`);

/** native.c has the same places. */
export const scattered = (call, samples) => ((call + 1) * 2_654_435_761) % (BULK - samples);

/** As src/host/paths.ts names an open directory, so that it is followed through a rename. */
const anchored = (folder) => (process.platform === 'linux' ? `/proc/${process.pid}/fd/${fs.openSync(folder)}` : folder);

/** The calls of Node's `fs` that one small call makes, given the field's open file. */
const BARE = {
  read(folder, fd) {
    const [file, bytes] = [path.join(anchored(folder), 'i'), Buffer.alloc(40)];
    return (call) => fs.statSync(file) && fs.readSync(fd, bytes, 0, 40, call * 40);
  },
  append(folder, fd) {
    const [file, bytes] = [path.join(anchored(folder), 'a'), Buffer.alloc(160)];
    return () => fs.writeSync(fd, bytes, 0, 160, fs.statSync(file).size);
  },
  desync(folder) {
    const files = ['format', 'part0', 'part1', 'part2', 'part3'].map((name) => path.join(anchored(folder), name));
    return () => files.forEach((file) => fs.statSync(file));
  },
  frames:
    (folder, _, file = path.join(anchored(folder), 'a')) =>
    () =>
      fs.statSync(file),
};

/** A slow wave with noise, as a detector gives, so that it compresses a little. */
function signal() {
  let state = 1;
  const noise = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
  return Float64Array.from({ length: BULK }, (_, at) => 8000 * Math.sin(at / 5000) + 200 * noise());
}

function withSamples(folder, options, samples, specs, raws) {
  const dirfile = Dirfile.open(folder, { create: true, ...options });
  for (const spec of specs) dirfile.add(spec);
  for (const name of raws) dirfile.write(name, samples);
  dirfile.close();
  return folder;
}

const lazy = (make) => {
  let made;
  return () => (made ??= make());
};

export function workloads(root) {
  const samples = lazy(signal);
  const plain = lazy(() =>
    withSamples(
      makeDirfile(path.join(root, 'plain'), { table: lines(200, (at) => `${at * 100 - 10_000} ${Math.sqrt(at)}`) }),
      {},
      samples(),
      [
        'f RAW FLOAT64 20',
        'i RAW INT16 20',
        'lincom LINCOM i 0.5 3',
        'polynom POLYNOM i 1 0.5 0.25 0.125',
        'bit BIT i 2 5',
        'linterp LINTERP i table',
        'multiply MULTIPLY f i',
      ],
      ['f', 'i'],
    ),
  );
  const stored = (name, options, type) =>
    lazy(() => withSamples(path.join(root, name), options, samples(), [`a RAW ${type} 20`], ['a']));
  const compressed = Object.fromEntries(
    ['gzip', 'bzip2', 'lzma', 'flac'].map((encoding) => [encoding, stored(encoding, { encoding }, 'INT16')]),
  );
  const empty = (type) => () => {
    fs.rmSync(path.join(root, 'written'), { recursive: true, force: true });
    return makeDirfile(path.join(root, 'written'), { format: `a RAW ${type} 20\n`, a: '' });
  };
  const fragments = lazy(() =>
    makeDirfile(path.join(root, 'fragments'), {
      format: `a RAW INT16 20\n${lines(4, (at) => `/INCLUDE part${at}`)}`,
      a: Buffer.alloc(4000),
      ...Object.fromEntries([0, 1, 2, 3].map((at) => [`part${at}`, `k${at} CONST UINT8 1\n`])),
    }),
  );
  const entry = (at) =>
    [
      `raw_${at} RAW UINT16 20`,
      `volts_${at} LINCOM raw_${at - 1} 0.000152587890625 -5.0`,
      `flag_${at} BIT raw_${at - 2} 3 1`,
    ][at % 3];
  const large = lazy(() => makeDirfile(path.join(root, 'large'), { format: lines(60_000, entry) }));

  const wide = (encoding) =>
    lazy(() => {
      const dirfile = Dirfile.open(path.join(root, `wide-${encoding}`), { create: true, encoding });
      TABLE_FIELDS.forEach((field, at) => {
        dirfile.add(`${field} RAW INT16 20`);
        dirfile.write(field, samples().subarray(at * 150_000, at * 150_000 + 500_000));
        dirfile.flush(field);
      });
      dirfile.close();
      return dirfile.path;
    });

  const work = (name, operation, dirfile, more) => ({
    name,
    operation,
    dirfile,
    field: 'a',
    samples: BULK,
    calls: 1,
    ...more,
  });
  const bulk = (name, dirfile, field, target = 1.6) =>
    work(`Read ${name}`, 'read', dirfile, { field, target, inMean: true });
  const small = (name, operation, dirfile, more) =>
    work(name, operation, dirfile, { samples: 20, target: 1.3, ...more });
  // Native takes many seconds for each round of these.
  const windows = (name, dirfile, more) =>
    work(`100 windows, ${name}`, 'windows', dirfile, { samples: 1000, calls: 100, rounds: 3, ...more });
  const each = (targets, make) => Object.entries(targets).map(([encoding, target]) => make(encoding, target));

  return [
    bulk('FLOAT64', plain, 'f', 0.9),
    bulk('INT16', plain, 'i'),
    bulk('big-endian', stored('big', { byteOrder: 'big' }, 'FLOAT64'), 'a'),
    bulk('gzip', compressed.gzip, 'a'),
    ...['lincom', 'polynom', 'bit', 'linterp'].map((field) => bulk(field.toUpperCase(), plain, field)),
    bulk('MULTIPLY', plain, 'multiply', 0.8),
    ...['FLOAT64', 'INT16'].map((type) => work(`Write ${type}`, 'write', empty(type))),
    ...['bzip2', 'lzma', 'flac'].map((encoding) =>
      work(`Read ${encoding}`, 'read', compressed[encoding], { rounds: 9 }),
    ),
    ...each({ gzip: 1.3, bzip2: 0.7, lzma: 0.7 }, (encoding, target) =>
      work(`Open and read whole, ${encoding}`, 'whole', compressed[encoding], { target }),
    ),
    ...each({ gzip: 0.1, bzip2: 0.1, lzma: 0.1 }, (encoding, target) =>
      windows(encoding, compressed[encoding], { target }),
    ),
    windows('gzip ten times the cache', stored('long', { encoding: 'gzip' }, 'FLOAT64'), {
      options: { cacheSize: (8 * BULK) / 10 },
      target: 0.2,
    }),
    ...each({ gzip: 0.8, lzma: 0.45, flac: 0.8 }, (encoding, target) =>
      work(`Table of 32 fields on threads, ${encoding}`, 'table', wide(encoding), {
        calls: 32,
        rounds: encoding === 'lzma' ? 5 : undefined,
        target,
      }),
    ),
    small('20-sample reads', 'read', plain, { field: 'i', calls: 50_000, bare: BARE.read }),
    small('20-sample appends', 'append', empty('FLOAT64'), { calls: 20_000, bare: BARE.append }),
    small('desync over 5 fragments', 'desync', fragments, { calls: 10_000, bare: BARE.desync }),
    small('Frame count', 'frames', fragments, { calls: 20_000, bare: BARE.frames }),
    work('Open 60,000 entries', 'open', large, { target: 1.5 }),
  ];
}
