// Each quicker way of reading gives the bytes of the plain way: getdata-wasm/c, or the samples that were packed.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import zlib from 'node:zlib';
import * as gd from 'getdata-wasm/c';
import { describe, expect, test } from 'vitest';
import { handleOn, numbers, opened } from '../support/dirfiles.mjs';
import { folderWith, OLD_TIME, snapshot, touch } from '../support/files.mjs';
import { FULL_SWEEPS } from '../support/paths.mjs';
import { randomFrom } from '../support/random.mjs';
import { arrayTypeOf } from './generating.mjs';
import { TYPES } from './standard.mjs';

const RUNS = FULL_SWEEPS ? 400 : 40;
const codeOf = (type) => gd[`GD_${type.toUpperCase()}`];
const bytesOf = (samples) => Buffer.from(samples.buffer, samples.byteOffset, samples.byteLength);
const noise = ({ between }, length, most = 255) => Buffer.alloc(length).map(() => between(0, most));

function plainly(D, field, firstSample, samples, type) {
  const width = type.startsWith('complex') ? 2 : 1;
  const out = new (arrayTypeOf(type))(samples * width);
  return out.subarray(0, gd.gd_getdata(D, field, 0, firstSample, 0, samples, codeOf(type), out) * width);
}

function expectSameBytes(found, expected, what) {
  expect([found.constructor, found.length], what).toEqual([expected.constructor, expected.length]);
  expect(bytesOf(found).equals(bytesOf(expected)), what).toBe(true);
}

test('reading straight from a file, swapping and widening', () => {
  for (let seed = 0; seed < RUNS; seed++) {
    const random = randomFrom(seed);
    const { between, pick } = random;
    const [type, offset, rate] = [TYPES[seed % TYPES.length], pick([0, 0, 3]), between(1, 5)];
    const size = pick([between(0, 300), between(300_000, 600_000)]);
    const settings = `/ENDIAN ${pick(['big', 'little', 'little arm'])}\n/FRAMEOFFSET ${offset}`;
    const bit = `bit ${pick(['BIT', 'SBIT'])} a ${between(0, 7)} ${pick([1, 5, 31, 32, 33])}`;
    const folder = folderWith({
      format: `${settings}\na RAW ${type.toUpperCase()} ${rate}\n${bit}\n`,
      a: noise(random, size),
    });
    const [dirfile, length] = [opened(folder), Math.floor(size / gd.GD_SIZE(codeOf(type)))];
    for (let round = 0; round < 8; round++) {
      const field = /^u?int(32|64)/.test(type) ? pick(['a', 'bit']) : 'a';
      const as = field === 'a' ? pick([type, 'float64']) : 'float64';
      const [firstSample, samples] = [between(offset * rate, offset * rate + length), between(0, length + 2)];
      // A torn last sample leaves GetData's own position in the file astray, so each read has a new handle.
      const D = gd.gd_open(folder, gd.GD_RDONLY);
      const expected = plainly(D, field, firstSample, samples, as);
      gd.gd_close(D);
      const what = `seed ${seed}: ${field} as ${as}, ${samples} from ${firstSample}`;
      expectSameBytes(dirfile.read(field, { firstSample, samples, type: as }), expected, what);
      const into = new (arrayTypeOf(as))(2 * samples + 3).subarray(3);
      expectSameBytes(dirfile.read(field, { firstSample, samples, type: as, into }), expected, `${what}, into`);
    }
  }
});

test('appending straight to a file', () => {
  for (let seed = 0; seed < RUNS; seed++) {
    const random = randomFrom(seed);
    const { between, pick, chance } = random;
    const type = TYPES[seed % TYPES.length];
    const size = gd.GD_SIZE(codeOf(type));
    const raws = ['a', 'b', 'c'].map((name) => `${name} RAW ${type.toUpperCase()} 2\n`).join('');
    const files = { format: `/FRAMEOFFSET ${pick([0, 2])}\n${raws}`, a: noise(random, between(0, 40)), b: '', c: '' };
    const folders = [folderWith(files), folderWith(files)];
    const [dirfile, D] = [opened(folders[0], { write: true, openLimit: pick([0, 2]) }), handleOn(folders[1])];
    for (let round = 0; round < 30; round++) {
      const [field, count] = [pick(['a', 'a', 'a', 'b', 'c']), between(1, 9)];
      const samples = new (arrayTypeOf(type))(Uint8Array.from(noise(random, (count + 1) * size)).buffer, size);
      dirfile.append(field, samples);
      gd.gd_putdata(D, field, 0, gd.gd_eof(D, field), 0, count, codeOf(type), samples);
      if (chance(0.1)) pick([() => dirfile.rawClose(), () => dirfile.sync(), () => dirfile.read(field)])();
      if (chance(0.1)) for (const folder of folders) fs.appendFileSync(path.join(folder, field), 'torn');
    }
    // The dirfile is still open, so it has a lock that native GetData does not make.
    const written = Object.entries(snapshot(folders[0])).filter(([name]) => !name.endsWith('.writer'));
    expect(Object.fromEntries(written), `seed ${seed}`).toEqual(snapshot(folders[1]));
  }
});

test('MULTIPLY and DIVIDE at equal rates', () => {
  for (let seed = 0; seed < RUNS; seed++) {
    const random = randomFrom(seed);
    const { between, pick } = random;
    const [rate, length, real] = [between(1, 9), pick([50, 40_000]), TYPES.slice(0, 10)];
    const types = [pick(real), pick(real)];
    const [a, b] = types.map((type) => noise(random, length * gd.GD_SIZE(codeOf(type)), pick([255, 3])));
    const raws = types.map((type, at) => `${'ab'[at]} RAW ${type.toUpperCase()} ${rate}\n`).join('');
    const folder = folderWith({ format: `${raws}product MULTIPLY a b\nquotient DIVIDE a b\n`, a, b });
    const [dirfile, D] = [opened(folder), handleOn(folder, gd.GD_RDONLY)];
    for (const field of ['product', 'quotient']) {
      const [firstSample, samples] = [between(0, length), between(0, length)];
      const expected = plainly(D, field, firstSample, samples, 'float64');
      expectSameBytes(dirfile.read(field, { firstSample, samples }), expected, `seed ${seed}: ${field} of ${types}`);
    }
  }
});

const PACKERS = {
  gz: (bytes) => zlib.gzipSync(bytes, { level: 1 }),
  bz2: (input) => execFileSync('bzip2', ['-1'], { input, maxBuffer: 1 << 28 }),
  xz: (input) => execFileSync('xz', ['-0'], { input, maxBuffer: 1 << 28 }),
};

describe.each(Object.keys(PACKERS))('the cache of a .%s file', (suffix) => {
  const pack = PACKERS[suffix];

  test.each([0, 1, 600_000, 2_000_000, undefined])('of %s bytes changes no sample', (cacheSize) => {
    const random = randomFrom(cacheSize ?? 2);
    const { between, pick, chance } = random;
    const files = { format: 'a RAW UINT32 3\nb RAW UINT32 3\n' };
    const samples = {};
    for (const name of ['a', 'b']) {
      // Seek points need a gzip file of several megabytes.
      const length = (suffix === 'gz' ? 1 << 20 : 1 << 17) + pick([0, between(1, 99_999)]);
      samples[name] = Uint32Array.from({ length }, (_, at) => at * 16 + between(0, 15));
      const [bytes, cut] = [bytesOf(samples[name]), between(1, 4 * length - 1)];
      const streams = chance(0.5) ? [bytes] : [bytes.subarray(0, cut), bytes.subarray(cut)];
      files[`${name}.${suffix}`] = Buffer.concat(streams.map(pack));
    }
    const dirfile = opened(folderWith(files), { cacheSize });
    for (let round = 0; round < (FULL_SWEEPS ? 200 : 25); round++) {
      const name = pick(['a', 'b']);
      const { length } = samples[name];
      const firstSample = pick([
        between(0, length + 9),
        65_536 * between(1, 2) - between(0, 2),
        length - between(0, 9),
      ]);
      const count = pick([between(0, 9), 1000, between(0, 200_000)]);
      const expected = samples[name].slice(firstSample, firstSample + count);
      expectSameBytes(dirfile.read(name, { firstSample, samples: count }), expected, `${count} from ${firstSample}`);
      if (chance(0.1)) dirfile.rawClose();
      if (chance(0.1)) expect(dirfile.info(name).endSample).toBe(length);
    }
  });

  test.each([
    ['renamed over', (file, bytes) => fs.renameSync(path.join(folderWith({ next: bytes }), 'next'), file)],
    [
      'deleted and made again',
      (file, bytes) => {
        fs.rmSync(file);
        fs.writeFileSync(file, bytes);
      },
    ],
    ['written in place', (file, bytes) => fs.writeFileSync(file, bytes)],
  ])('never serves a file that was %s, even with the same size and time', (_, replace) => {
    const versions = [1, 2, 3].map((value) => pack(Buffer.of(value)));
    expect(new Set(versions.map(({ length }) => length)).size).toBe(1);
    const folder = folderWith({ format: 'a RAW UINT8 1\n', [`a.${suffix}`]: versions[0] });
    const [dirfile, file] = [opened(folder), path.join(folder, `a.${suffix}`)];
    const seen = versions.map((bytes, at) => {
      if (at > 0) replace(file, bytes);
      touch(file, OLD_TIME);
      return numbers(dirfile, 'a', { samples: 1 })[0];
    });
    expect(seen).toEqual([1, 2, 3]);
  });
});

test('the cache gives what this dirfile has written since', () => {
  const dirfile = opened(folderWith({ format: 'a RAW UINT8 1\n', 'a.gz': zlib.gzipSync('abc') }), { write: true });
  expect(numbers(dirfile, 'a')).toEqual([97, 98, 99]);
  dirfile.write('a', [1], { firstSample: 1 });
  expect(numbers(dirfile, 'a')).toEqual([97, 1, 99]);
});
