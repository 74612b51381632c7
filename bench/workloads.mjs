// The dirfiles that speed.mjs times, and each piece of work with its target.
import fs from 'node:fs';
import path from 'node:path';
import { Dirfile } from 'getdata-wasm';
import { lines } from '../test/support/lines.mjs';
import { makeDirfile } from './support.mjs';

export const BULK = 6_000_000;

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
  const compressed = (encoding) => stored(encoding, { encoding }, 'INT16');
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

  const read = (name, dirfile, field, target, inMean = true) => ({
    name: `Read ${name}`,
    operation: 'read',
    dirfile,
    field,
    samples: BULK,
    calls: 1,
    target,
    inMean,
  });
  const write = (type) => ({
    name: `Write ${type}`,
    operation: 'write',
    dirfile: empty(type),
    field: 'a',
    samples: BULK,
    calls: 1,
    target: 1.3,
  });
  return [
    read('FLOAT64', plain, 'f', 1.5),
    read('INT16', plain, 'i', 1.5),
    read('big-endian', stored('big', { byteOrder: 'big' }, 'FLOAT64'), 'a', 1.5),
    read('gzip', compressed('gzip'), 'a', 1.5),
    ...['lincom', 'polynom', 'bit', 'linterp', 'multiply'].map((field) => read(field.toUpperCase(), plain, field, 1.5)),
    write('FLOAT64'),
    write('INT16'),
    ...['bzip2', 'lzma', 'flac'].map((encoding) => read(encoding, compressed(encoding), 'a', 1.3, false)),
    { name: '20-sample reads', operation: 'read', dirfile: plain, field: 'i', samples: 20, calls: 50_000, target: 1.5 },
    {
      name: '20-sample appends',
      operation: 'append',
      dirfile: empty('FLOAT64'),
      field: 'a',
      samples: 20,
      calls: 20_000,
      target: 1.5,
    },
    {
      name: 'desync over 5 fragments',
      operation: 'desync',
      dirfile: fragments,
      field: 'a',
      samples: 0,
      calls: 10_000,
      target: 2.5,
    },
    {
      name: 'Frame count',
      operation: 'frames',
      dirfile: fragments,
      field: 'a',
      samples: 0,
      calls: 20_000,
      target: 2.5,
    },
    { name: 'Open 60,000 entries', operation: 'open', dirfile: large, field: 'a', samples: 0, calls: 1, target: 1.1 },
  ];
}
