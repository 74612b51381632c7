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

/** When the made-up flight starts, in seconds since 1970, and where it is rough. Its frames are a second long. */
export const FLIGHT = {
  start: Date.parse('2024-01-31T23:30Z') / 1000,
  frames: 3600,
  /** The clock is 0 in these frames. */
  dropout: [1200, 1320],
  /** `az` is NaN in these. */
  lostPointing: [2400, 2520],
  /** This sample of `counts`, at 100 a frame, is 2,000, and all others are far below that. */
  spike: 200_050,
};

/** Writes an hour of a scanning telescope, with so many further housekeeping fields. Some fields are broken. */
export function writeFlight(folder, housekeeping = 0) {
  const { start, frames, dropout, lostPointing, spike } = FLIGHT;
  const sampled = (Type, rate, valueAt) => Type.from({ length: frames * rate }, (_, at) => valueAt(at / rate));
  const azimuth = (time) => 180 + 20 * Math.sin(time / 50);
  const source = (time) => 700 * Math.exp(-((azimuth(time) - 186) ** 2) / 9 - ((time - 1800) / 1100) ** 2);
  const files = {
    time: sampled(Float64Array, 1, (time) => start + time).fill(0, ...dropout),
    az: sampled(Float32Array, 5, azimuth).fill(NaN, ...lostPointing.map((frame) => 5 * frame)),
    el: sampled(Float32Array, 5, (time) => 150 + time / 150),
    counts: sampled(Int16Array, 100, (time) => source(time) + time / 30 + 25 * Math.sin(time ** 2)).fill(
      2000,
      spike,
      spike + 1,
    ),
    i: sampled(Float32Array, 20, (time) => 3 + Math.cos(time)),
    q: sampled(Float32Array, 20, (time) => Math.sin(time)),
    adc: sampled(Int16Array, 1, (time) => 1200 - time / 9),
    'stage.lut': '0 0.2\n2000 0.4\n',
  };
  const described = (line, units, quantity) => {
    const [name] = line.split(' ');
    return [line, `${name}/units STRING ${units}`, `${name}/quantity STRING "${quantity}"`];
  };
  const lines = [
    '/ENCODING none',
    ...described('time RAW FLOAT64 1', 's', 'Time'),
    ...described('az RAW FLOAT32 5', 'deg', 'Azimuth'),
    ...described('el RAW FLOAT32 5', 'deg', 'Elevation'),
    'counts RAW INT16 100',
    'gain CONST FLOAT64 0.125',
    ...described('bolo LINCOM counts gain 0', 'mV', 'Detector signal'),
    'i RAW FLOAT32 20',
    'q RAW FLOAT32 20',
    'adc RAW INT16 1',
    ...described('cold_stage LINTERP adc stage.lut', 'K', 'Temperature'),
    'target STRING "Vela C"',
    'tones CARRAY FLOAT64 1.5 2.5 3.5 4.5 5.5 6.5 7.5 8.5',
    'gyro RAW INT16 100',
    'battery LINTERP adc /flight/computer/battery.lut',
    ...Array.from({ length: housekeeping }, (_, at) =>
      described(`hk${at} LINCOM adc 0.01 ${at}`, 'V', 'Voltage'),
    ).flat(),
  ];
  fs.mkdirSync(folder, { recursive: true });
  for (const [name, contents] of Object.entries({ ...files, format: `${lines.join('\n')}\n` }))
    fs.writeFileSync(path.join(folder, name), contents);
  return folder;
}
