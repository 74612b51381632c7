// Jobs over more fields than can have a descriptor or a decoder each, and jobs whose cost once followed the file.
import fs from 'node:fs';
import path from 'node:path';
import zlib from 'node:zlib';
import { Dirfile as Threaded } from 'getdata-wasm/promises';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { inShell } from '../cli/command.mjs';
import { created, dirfileWith, failure, numbers, opened, reopened } from '../support/dirfiles.mjs';
import { folderWith } from '../support/files.mjs';
import { lines } from '../support/lines.mjs';
import { script } from '../support/processes.mjs';
import { randomFrom } from '../support/random.mjs';
import { writeWide } from '../support/rough-dirfiles.mjs';
import { ENCODINGS } from '../support/values.mjs';

afterEach(() => vi.restoreAllMocks());

const FEW_DESCRIPTORS = ['sh', '-c', 'ulimit -n 128 && exec "$@"', 'sh'];

function wide(options) {
  const folder = folderWith();
  return { folder, ...writeWide(folder, options) };
}

/** The names of the fields whose pieces, put together, are not what was written. */
function wrongIn(pieces, { names, samplesOf }) {
  const bytesOf = ({ buffer, byteOffset, byteLength }) => Buffer.from(buffer, byteOffset, byteLength);
  const joined = (name) => Buffer.concat(pieces.map((piece) => bytesOf(piece[name])));
  return names.filter((name) => !joined(name).equals(bytesOf(samplesOf(name))));
}

const columnsOf = (tables) => [...tables].map(({ columns }) => columns);

function bytesReadBy(work) {
  const spy = vi.spyOn(fs, 'readSync');
  work();
  const bytes = spy.mock.results.reduce((sum, { value }) => sum + value, 0);
  spy.mockRestore();
  return bytes;
}

test('100 xz fields, whose decoders would take more than 4 GiB, are read in every way', async () => {
  const made = wide({ encoding: 'lzma', fields: 100, samples: 3000 });
  const { folder, names, samplesOf } = made;
  const dirfile = opened(folder);
  expect(names.map((name) => dirfile.read(name, { frames: 1 })[0])).toEqual(names.map((name) => samplesOf(name)[0]));
  expect(wrongIn(columnsOf(dirfile.tables(names, { chunkRows: 700 })), made)).toEqual([]);
  const batches = [];
  for await (const { data, firstFrame, frames } of dirfile.follow(names, { from: 0 })) {
    batches.push(data);
    if (firstFrame + frames === 3000) break;
  }
  expect(wrongIn(batches, made)).toEqual([]);

  const [threaded, pieces] = [await Threaded.open(folder, { threads: 1 }), []];
  for await (const { columns } of threaded.tables(names, { chunkRows: 700 })) pieces.push(columns);
  await threaded.close();
  expect(wrongIn(pieces, made)).toEqual([]);
});

describe.each(process.env.FULL_SWEEPS ? ENCODINGS : ['none', 'gzip'])(
  '200 %s fields under 128 descriptors',
  (encoding) => {
    test('are exported and tailed', () => {
      const { folder, names, samplesOf } = wide({ encoding, fields: 200, samples: 20 });
      for (const command of ['export', 'tail']) {
        const { stdout, stderr } = inShell('ulimit -n 128 && "$@"', command, folder, ...names);
        expect([stderr, stdout.trim().split('\n').at(-1)]).toEqual([
          '',
          names.map((name) => samplesOf(name)[19]).join(),
        ]);
      }
    });

    test('are logged, synced and read back', () => {
      const folder = folderWith({ format: `/ENCODING ${encoding}\n${lines(200, (at) => `f${at} RAW INT16 1`)}` });
      const source = `
      const names = Array.from({ length: 200 }, (_, at) => 'f' + at);
      const dirfile = Dirfile.open(args[0], { write: true });
      for (const round of [0, 1]) {
        dirfile.appendFrames(Object.fromEntries(names.map((name, at) => [name, [at + round]])));
        dirfile.sync();
      }
      dirfile.close();
      console.log(JSON.stringify(Object.values(Dirfile.open(args[0]).table(names).columns).map((column) => [...column])));`;
      expect(script(source, [folder], { under: FEW_DESCRIPTORS })).toEqual(
        Array.from({ length: 200 }, (_, at) => [at, at + 1]),
      );
    });
  },
);

describe.each([
  ['gzip', 140],
  ['bzip2', 40],
  ['lzma', 20],
])('more %s fields than have room for decoders', (encoding, fields) => {
  test('are each decoded about once by tables', () => {
    const made = wide({ encoding, fields, samples: 20_000 });
    const stored = fs
      .readdirSync(made.folder)
      .reduce((sum, name) => sum + fs.statSync(path.join(made.folder, name)).size, 0);
    const dirfile = opened(made.folder);
    let pieces;
    const read = bytesReadBy(() => (pieces = columnsOf(dirfile.tables(made.names, { chunkRows: 1000 }))));
    expect(wrongIn(pieces, made)).toEqual([]);
    expect(read / stored).toSatisfy((times) => times >= 0.9 && times < 3);
  });
});

describe('decoded copies', () => {
  const made = () => wide({ encoding: 'gzip', fields: 140, samples: 5000 });

  test.each([
    ['in a temporary file', (folder) => folder],
    ['left out where there is no folder for one', (folder) => path.join(folder, 'absent')],
  ])('are %s', (_, placeIn) => {
    const [dirfile, temporary] = [made(), folderWith()];
    vi.stubEnv('TMPDIR', placeIn(temporary));
    const pieces = columnsOf(opened(dirfile.folder, { cacheSize: 0 }).tables(dirfile.names, { chunkRows: 2000 }));
    vi.unstubAllEnvs();
    expect([wrongIn(pieces, dirfile), fs.readdirSync(temporary)]).toEqual([[], []]);
  });

  test('give way to a file that is replaced meanwhile', () => {
    const { folder, names } = made();
    const pieces = opened(folder).tables(names, { chunkRows: 2000 });
    pieces.next();
    fs.writeFileSync(path.join(folder, 'new'), zlib.gzipSync(new Int32Array(5000).fill(7)));
    fs.renameSync(path.join(folder, 'new'), path.join(folder, `${names[3]}.gz`));
    expect(pieces.next().value.columns[names[3]]).toEqual(new Int32Array(2000).fill(7));
  });

  test('end where a cut file does, and hold nothing of a corrupt one', () => {
    const { folder, names, samplesOf } = made();
    const [cut, corrupt] = [names[3], names[4]];
    const stored = (name) => zlib.gzipSync(samplesOf(name), { level: 0 });
    fs.writeFileSync(path.join(folder, `${cut}.gz`), stored(cut).subarray(0, 10_000));
    const start = { names, samplesOf: (name) => samplesOf(name).subarray(0, 2000) };
    expect(wrongIn(columnsOf(opened(folder).tables(names, { frames: 2000, chunkRows: 500 })), start)).toEqual([]);
    expect(() => [...opened(folder).tables(names)]).toThrow(failure('GD_E_IO', /cut short/));
    fs.writeFileSync(path.join(folder, `${cut}.gz`), stored(cut));
    fs.writeFileSync(path.join(folder, `${corrupt}.gz`), stored(corrupt).fill(0xff, 100, 104));
    expect(() => opened(folder).tables(names, { chunkRows: 500 }).next()).toThrow(failure('GD_E_IO', /checksum/));
  });
});

test('follow throws an error that will not pass', async () => {
  const dirfile = dirfileWith('a RAW UINT8 1\nb RAW UINT8 1\n/ENCODING text\n', {
    'a.txt': '1\n2\n',
    'b.txt': 'x\n2\n',
  });
  await expect(dirfile.follow(['a', 'b'], { from: 0, interval: 1, patience: 20 }).next()).rejects.toEqual(
    failure('GD_E_IO', /line 1/),
  );
});

test('splitFrames gives the same rows in pieces of less than a frame', () => {
  const dirfile = dirfileWith('a RAW UINT8 10\nb RAW UINT8 2\n', {
    a: Buffer.from(Array.from({ length: 25 }, (_, at) => at)),
    b: Buffer.of(50, 51, 52, 53, 54),
  });
  const pieces = columnsOf(dirfile.tables(['a', 'b'], { chunkRows: 4, splitFrames: true }));
  expect(Math.max(...pieces.map(({ a }) => a.length))).toBe(4);
  expect(pieces.flatMap(({ a, b }) => [...a].map((value, row) => [value, b[row]]))).toEqual(
    Array.from({ length: 25 }, (_, at) => [at, 50 + Math.floor(at / 5)]),
  );
});

test.each([1, 2, 3, 4])('writes to a gzip field in any order make one new file (seed %d)', (seed) => {
  const [random, dirfile, model] = [randomFrom(seed), created({ encoding: 'gzip' }), Array(400).fill(9)];
  dirfile.add('a RAW INT16 1');
  dirfile.write('a', model);
  dirfile.flush();
  const renames = vi.spyOn(fs, 'renameSync');
  for (let write = 0; write < 30; write++) {
    const [firstSample, samples] = [random.between(0, 360), Array(random.between(1, 40)).fill(100 + write)];
    dirfile.write('a', samples, { firstSample });
    model.splice(firstSample, samples.length, ...samples);
    if (seed > 2 && write % 7 === 0) dirfile.sync();
  }
  dirfile.flush();
  expect(renames.mock.calls.filter(([, target]) => String(target).endsWith('a.gz')).length).toBe(1);
  expect(numbers(reopened(dirfile), 'a')).toEqual(model);
});
