// Dirfiles of many fields, made without the package where the encoding allows.
import fs from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { Dirfile } from 'getdata-wasm';
import { lines } from '../test/support/lines.mjs';
import { randomFrom } from '../test/support/random.mjs';
import { makeDirfile } from './support.mjs';

const { fraction } = randomFrom(1);

export const ENCODINGS = ['none', 'gzip', 'bzip2', 'lzma', 'flac', 'text', 'sie'];

/** How well a column packs depends on its values, so there are several kinds. */
export const SIGNALS = {
  'a wave with noise': (at) => 8000 * Math.sin(at / 5000) + 200 * fraction(),
  'noise in steps of 16': () => 16 * Math.round(60 * (fraction() + fraction() - 1)),
  'noise in all bits': () => 65_536 * fraction(),
};
const [wave] = Object.values(SIGNALS);

const STORED = {
  none: (name, samples) => [name, samples],
  gzip: (name, samples) => [`${name}.gz`, gzipSync(samples, { level: 1 })],
};

export const namesOf = (fields) => Array.from({ length: fields }, (_, at) => `f${at}`);

/**
 * Each field is another window on one signal, and each window starts 100 samples later. The encoders are slow, so with
 * `distinct`, only that many files are written, and the other fields get copies of them.
 * @returns The signal.
 */
export function makeFields(folder, options) {
  const { fields, rows, Type = Int16Array, signal = wave, rate = 1, encoding = 'none', distinct = fields } = options;
  fs.rmSync(folder, { recursive: true, force: true });
  const type = Type.name.replace('Array', '').toUpperCase();
  makeDirfile(folder, { format: `/ENCODING ${encoding}\n${lines(fields, (at) => `f${at} RAW ${type} ${rate}`)}` });
  const samples = new Type(rows + 100 * distinct).map((_, at) => signal(at));
  for (let at = 0; at < distinct; at++) {
    const window = samples.subarray(100 * at, 100 * at + rows);
    if (encoding in STORED) makeDirfile(folder, Object.fromEntries([STORED[encoding](`f${at}`, window)]));
    else {
      const dirfile = Dirfile.open(folder, { write: true });
      dirfile.write(`f${at}`, window);
      dirfile.close();
    }
  }
  const ending = path.extname(fs.readdirSync(folder).find((name) => /^f0\b/.test(name)));
  const fileOf = (at) => path.join(folder, `f${at}${ending}`);
  for (let at = distinct; at < fields; at++) fs.copyFileSync(fileOf(at % distinct), fileOf(at));
  return samples;
}
