// Compressed files are whole, or not, as their own tools say.
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { dirfileWith, failure, reopened } from '../support/dirfiles.mjs';
import { folderWith } from '../support/files.mjs';
import { run } from '../support/processes.mjs';

const RAW = ['--force-raw-format', '--endian=little', '--sign=signed'];
const FLAC = [
  'flac',
  '-s',
  ...RAW,
  '--channels=1',
  '--bps=16',
  '--sample-rate=1',
  '--no-padding',
  '--lax',
  '-b',
  '16',
  '-c',
  '-',
];
const TOOLS = {
  gz: { pack: ['gzip'], unpack: ['gzip', '-dc'] },
  bz2: { pack: ['bzip2'], unpack: ['bzip2', '-dc'] },
  xz: { pack: ['xz', '-0'], unpack: ['xz', '-dc'] },
  lzma: { pack: ['xz', '-0', '--format=lzma'], unpack: ['xz', '-dc'] },
  flac: { pack: FLAC, unpack: ['flac', '-s', '-d', ...RAW, '-c'] },
};

function through([command, ...words], input) {
  const { status, stdout } = run(command, words, { input, encoding: 'buffer' });
  return status === 0 ? stdout : undefined;
}

/** From a file: through a pipe, flac overlooks some cuts. */
const unpack = (suffix, bytes) =>
  through([...TOOLS[suffix].unpack, path.join(folderWith({ [`a.${suffix}`]: bytes }), `a.${suffix}`)]);

const series = (length, first = 0) => Int16Array.from({ length }, (_, at) => ((first + at) * 7919) % 3001);
const packed = (suffix, samples) => through(TOOLS[suffix].pack, Buffer.from(samples.buffer));
const holding = (suffix, bytes) => dirfileWith('a RAW INT16 1\nx LINCOM a 1 0', { [`a.${suffix}`]: bytes });
const samplesIn = (bytes) => new Int16Array(Uint8Array.from(bytes).buffer);

describe.each(['gz', 'bz2', 'xz'])('a .%s file', (suffix) => {
  const twoStreams = (count) =>
    Buffer.concat([packed(suffix, series(count)), packed(suffix, series(0)), packed(suffix, series(count, count))]);

  test('of several streams is read whole, and an append keeps all of it', () => {
    const dirfile = holding(suffix, twoStreams(10_000));
    expect([dirfile.frameCount(), dirfile.read('a')]).toEqual([20_000, series(20_000)]);
    dirfile.append('a', series(1, 20_000));
    expect(reopened(dirfile).read('a')).toEqual(series(20_001));
  });

  test('with zeros after it is whole', () => {
    const bytes = Buffer.concat([packed(suffix, series(9)), Buffer.alloc(8)]);
    expect(holding(suffix, bytes).read('a')).toEqual(samplesIn(unpack(suffix, bytes)));
  });
});

test('a FLAC file written through a pipe states no length, and is read whole', () => {
  const bytes = packed('flac', series(5000));
  // The length is in the low 36 bits of bytes 18 to 25.
  expect(bytes.readUInt32BE(22)).toBe(0);
  const dirfile = holding('flac', bytes);
  expect([dirfile.frameCount(), dirfile.read('a', { firstSample: 4000 }), dirfile.read('a')]).toEqual([
    5000,
    series(1000, 4000),
    series(5000),
  ]);
  dirfile.append('a', series(1, 5000));
  expect(reopened(dirfile).read('a')).toEqual(series(5001));
});

describe.each([
  ...['gz', 'bz2', 'xz'].map((suffix) => [
    suffix,
    'two streams',
    () => Buffer.concat([packed(suffix, series(12)), packed(suffix, series(8, 12))]),
  ]),
  ['lzma', 'one stream', () => packed('lzma', series(20))],
  ['flac', 'no stated length', () => packed('flac', series(40))],
  ['flac', 'a stated length', () => through([...FLAC, '--input-size=80'], Buffer.from(series(40).buffer))],
])('a .%s file with %s', (suffix, _, make) => {
  function reader() {
    const dirfile = holding(suffix, '');
    return (bytes, read) => {
      fs.writeFileSync(path.join(dirfile.path, `a.${suffix}`), bytes);
      dirfile.rawClose();
      return read(dirfile);
    };
  }

  test('cut at every length', () => {
    const [whole, withFile] = [make(), reader()];
    let refused = 0;
    for (let length = 0; length <= whole.length; length++) {
      const bytes = whole.subarray(0, length);
      const unpacked = unpack(suffix, bytes);
      for (const read of [
        (dirfile) => dirfile.read('a'),
        (dirfile) => dirfile.read('x', { samples: 99, type: 'int16' }),
      ]) {
        if (unpacked) expect(withFile(bytes, read), `${length} bytes`).toEqual(samplesIn(unpacked));
        else expect(() => withFile(bytes, read), `${length} bytes`).toThrow(failure('GD_E_IO', /cut short/));
      }
      refused += !unpacked;
    }
    expect(refused).toBeGreaterThan(whole.length / 2);
  });

  test('with any one byte damaged gives no sample that the tool would not', () => {
    const [whole, withFile] = [make(), reader()];
    const right = samplesIn(unpack(suffix, whole));
    for (let at = 0; at < whole.length; at++) {
      const bytes = Buffer.from(whole).fill(whole[at] ^ 4, at, at + 1);
      let found;
      try {
        found = withFile(bytes, (dirfile) => dirfile.read('a'));
      } catch (error) {
        expect(error, `byte ${at}`).toEqual(failure('GD_E_IO'));
        continue;
      }
      const unpacked = unpack(suffix, bytes);
      expect(found, `byte ${at}`).toEqual(unpacked ? samplesIn(unpacked) : right);
    }
  });
});

test('an append to a file that is cut short leaves it alone', () => {
  const bytes = packed('gz', series(5000)).subarray(0, 900);
  const dirfile = holding('gz', bytes);
  expect(() => dirfile.append('a', [1])).toThrow(failure('GD_E_IO', /cut short/));
  dirfile.close();
  expect(fs.readFileSync(path.join(dirfile.path, 'a.gz'))).toEqual(bytes);
});
