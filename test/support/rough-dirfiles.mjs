// Seeded dirfiles that are wide, or damaged, as real ones are. Tests and benchmarks share them.
import fs from 'node:fs';
import path from 'node:path';
import { Dirfile } from 'getdata-wasm';

const ARRAYS = {
  UINT8: Uint8Array,
  INT16: Int16Array,
  INT32: Int32Array,
  FLOAT32: Float32Array,
  FLOAT64: Float64Array,
};

/** Noise, a slow ramp or long runs, since those compress in different ways. */
function samplesFor(random, type, length) {
  const shape = random.pick([
    () => random.between(0, 30_000),
    (at) => (at >> 3) + random.between(0, 3),
    (at) => (at >> 7) % 5,
  ]);
  return ARRAYS[type].from({ length }, (_, at) => shape(at));
}

/** Writes a sound dirfile, and returns each RAW field's name, rate, file and samples. */
export function writeRough(
  folder,
  random,
  { encoding, fields = 3, frames = 100, types = Object.keys(ARRAYS), rates = [1, 2, 5] },
) {
  const raws = Array.from({ length: fields }, (_, at) => ({
    name: `ch${at}`,
    type: random.pick(types),
    rate: random.pick(rates),
  }));
  const lines = [
    '# A comment that must stay',
    `/ENCODING ${encoding}`,
    `/ENDIAN ${random.pick(['little', 'big'])}`,
    ...raws.map(({ name, type, rate }) => `${name} RAW ${type} ${rate}`),
    'gain CONST FLOAT64 0.25',
    'kelvin LINTERP ch0 lut.txt',
    'volts LINCOM ch0 gain 1',
  ];
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(path.join(folder, 'format'), `${lines.join('\n')}\n`);
  fs.writeFileSync(path.join(folder, 'lut.txt'), '0 0\n100 50\n');
  const dirfile = Dirfile.open(folder, { write: true });
  const written = raws.map(({ name, type, rate }) => {
    const samples = samplesFor(random, type, frames * rate);
    dirfile.write(name, samples);
    dirfile.rawClose(name);
    return { name, rate, samples, file: dirfile.fileOf(name) };
  });
  dirfile.close();
  return written;
}

/** Encoding takes long, so a wide dirfile has only this many different data files. */
const DIFFERENT_FILES = 7;

/** Writes many fields of one sample a frame: noise on a slow wave. Returns their names, and a function for their samples. */
export function writeWide(folder, { encoding, fields, samples, type = 'INT32' }) {
  const names = Array.from({ length: fields }, (_, at) => `ch${at}`);
  const originals = names.slice(0, DIFFERENT_FILES).map((_, at) => {
    const values = new ARRAYS[type](samples);
    for (let sample = 0, noise = at + 1; sample < samples; sample++) {
      noise = (noise * 48_271) % 2_147_483_647;
      values[sample] = Math.round(9000 * Math.sin(at + sample / 5000)) + (noise % 256);
    }
    return values;
  });
  fs.mkdirSync(folder, { recursive: true });
  const lines = [`/ENCODING ${encoding}`, ...names.map((name) => `${name} RAW ${type} 1`)];
  fs.writeFileSync(path.join(folder, 'format'), `${lines.join('\n')}\n`);
  const dirfile = Dirfile.open(folder, { write: true });
  originals.forEach((values, at) => dirfile.write(names[at], values));
  dirfile.flush();
  const suffix = path.extname(dirfile.fileOf(names[0]));
  dirfile.close();
  const fileOf = (at) => path.join(folder, names[at] + suffix);
  for (let at = originals.length; at < fields; at++) fs.copyFileSync(fileOf(at % DIFFERENT_FILES), fileOf(at));
  return { names, samplesOf: (name) => originals[Number(name.slice(2)) % DIFFERENT_FILES] };
}

export function flipBit(file, at, bit = 0) {
  const bytes = fs.readFileSync(file);
  bytes[at] ^= 1 << bit;
  fs.writeFileSync(file, bytes);
}

const sizeOf = (file) => fs.statSync(file).size;

/** Ways to damage a data file. */
export const DAMAGES = {
  flip: (file, random) => flipBit(file, random.between(0, sizeOf(file) - 1), random.between(0, 7)),
  cut: (file, random) => fs.truncateSync(file, random.between(0, sizeOf(file) - 1)),
  lose: (file) => fs.rmSync(file),
};
