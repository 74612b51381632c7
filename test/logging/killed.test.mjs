// A logger is stopped before, or half-way through, its host calls; and so is the recovery that follows.
import fs from 'node:fs';
import path from 'node:path';
import { Dirfile } from 'getdata-wasm';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { failure, numbers, opened } from '../support/dirfiles.mjs';
import { folderWith, namesIn, snapshot } from '../support/files.mjs';
import { atEachHostCall } from '../support/host-calls.mjs';
import { FULL_SWEEPS } from '../support/paths.mjs';
import { script, startedScript } from '../support/processes.mjs';
import { ENCODINGS } from '../support/values.mjs';

const POINTS = FULL_SWEEPS ? 30 : 3;
const PER_ROUND = 700;
const sampleAt = (at) => 100 + ((at * 7) % 1000);
const samples = (length, first = 0) => Array.from({ length }, (_, at) => sampleAt(first + at));
const formatFor = (encoding) => `/ENCODING ${encoding}\na RAW INT16 1\nb RAW INT16 2\n`;

const KILLER = `
  const [folder, point] = args, { writeSync } = fs;
  Dirfile.open(folder).close();
  let calls = 0;
  for (const name of ['open', 'write', 'fsync', 'close', 'rename', 'ftruncate', 'fchmod', 'unlink']) {
    const real = fs[name + 'Sync'];
    fs[name + 'Sync'] = (...values) => {
      if (calls++ < Number(point)) return real(...values);
      if (name === 'write' && point % 2) real(...values.with(3, values[3] >> 1));
      process.kill(process.pid, 'SIGKILL');
    };
  }`;

const WRITER = `${KILLER}
  const dirfile = Dirfile.open(folder, { write: true }), sampleAt = ${sampleAt}, samples = ${samples};
  for (let round = 0; ; round++) {
    const first = round * ${PER_ROUND};
    dirfile.appendFrames({ a: samples(${PER_ROUND}, first), b: samples(${2 * PER_ROUND}, 2 * first) });
    dirfile.add('k' + round + ' CONST UINT8 1');
    dirfile.sync();
    writeSync(1, '.');
    if (round % 2) dirfile.flush();
  }`;

const RECOVERER = `process.removeAllListeners('warning'); ${KILLER} Dirfile.open(folder, { write: true }).close();`;

/**
 * It has the acknowledged frames and no wrong sample, and goes on in step. Of the dead writer's it keeps only a copy of
 * the unfinished frames, if there are any: they look just like frames whose reference samples have been lost.
 */
function expectKept(folder, acknowledged, context) {
  const dirfile = opened(folder, { write: true });
  const lengthOf = (field) => (fs.existsSync(dirfile.fileOf(field)) ? numbers(dirfile, field).length : 0);
  const unfinished = Math.max(lengthOf('b') - 2 * lengthOf('a'), 0);
  dirfile.appendFrames({ a: [0], b: [0, 0] });
  const frames = dirfile.frameCount() - 1;
  expect(frames, context).toBeGreaterThanOrEqual(acknowledged);
  expect([numbers(dirfile, 'a'), numbers(dirfile, 'b', { frames: frames + 1 })], context).toEqual([
    [...samples(frames), 0],
    [...samples(2 * frames), 0, 0],
  ]);
  const own = ['a', 'b'].map((field) => path.basename(dirfile.fileOf(field)));
  dirfile.close();
  const copies = unfinished > 0 ? [expect.stringMatching(/^overwritten-/)] : [];
  expect(namesIn(folder), context).toEqual([...own, 'format', ...copies]);
  if (unfinished === 0) return;
  const copy = opened(path.join(folder, namesIn(folder).at(-1)));
  expect(numbers(copy, 'b', { firstFrame: frames }), context).toEqual(samples(unfinished, 2 * frames));
}

describe.each(ENCODINGS)('%s', (encoding) => {
  test('SIGKILL, and SIGKILL again during recovery, lose nothing that was synced', { timeout: 900_000 }, async () => {
    const choices = fc.noBias(fc.tuple(fc.nat(300), fc.nat(70)));
    let acknowledged = 0;
    for (const [point, second] of fc.sample(choices, { seed: ENCODINGS.indexOf(encoding), numRuns: POINTS })) {
      const folder = folderWith({ format: formatFor(encoding) });
      const { signal, output } = await startedScript(WRITER, [folder, String(point)]).ended;
      expect(signal).toBe('SIGKILL');
      await startedScript(RECOVERER, [folder, String(second)]).ended;
      expectKept(folder, output.length * PER_ROUND, `points ${point}, ${second}`);
      if (output.length > 0) expect(opened(folder).has(`k${output.length - 1}`)).toBe(true);
      acknowledged += output.length;
    }
    expect(acknowledged).toBeGreaterThan(0);
  });

  // An xz encoder is slow to set up.
  test.skipIf(!FULL_SWEEPS && !['text', 'gzip'].includes(encoding))(
    'nor does a stop at any host call',
    { timeout: 1_800_000 },
    () => {
      const folder = folderWith({ format: formatFor(encoding) });
      const states = [];
      let acknowledged = 0;
      function log() {
        const dirfile = Dirfile.open(folder, { write: true });
        for (const first of [0, 20]) {
          dirfile.appendFrames({ a: samples(20, first), b: samples(40, 2 * first) });
          dirfile.sync();
          acknowledged += 20;
        }
        dirfile.close();
      }
      atEachHostCall(folder, log, (copy) => states.push([copy, acknowledged]));
      const [longest] = states.find(([, frames]) => frames === 40);
      const recovery = atEachHostCall(longest, () => Dirfile.open(longest, { write: true }).close());
      expect(states.length).toBeGreaterThan(8);
      for (const [at, [copy, frames]] of [...states, ...recovery.map((copy) => [copy, 40])].entries()) {
        expectKept(copy, frames, `state ${at}`);
      }
    },
  );
});

describe('what a killed writer has synced', () => {
  async function leftBy(
    steps,
    format = '/ENCODING gzip\n/ENDIAN big\n/FRAMEOFFSET 2\na RAW INT16 1\nx LINCOM a 2 0\n',
  ) {
    const folder = folderWith({ format });
    const source = `const dirfile = Dirfile.open(args[0], { write: true }); ${steps}; process.kill(process.pid, 'SIGKILL');`;
    expect((await startedScript(source, [folder]).ended).signal).toBe('SIGKILL');
    return folder;
  }
  const SYNCED = "dirfile.append('a', [1, 2, 3]); dirfile.sync('a')";
  function claimIn(folder) {
    const own = path.join(folder, '.getdata-wasm');
    return path.join(
      own,
      namesIn(own).find((name) => name.endsWith('.claim')),
    );
  }

  test.each([
    ['an overwrite', `${SYNCED}; dirfile.write('a', [9], { firstSample: 3 }); dirfile.sync()`, [1, 9, 3]],
    ['a gap', `${SYNCED}; dirfile.write('a', [9], { firstSample: 6 }); dirfile.sync()`, [1, 2, 3, 0, 9]],
    ['a write through a derived field', `${SYNCED}; dirfile.append('x', [8]); dirfile.sync('x')`, [1, 2, 3, 4]],
    ['an append after that', `dirfile.append('x', [8]); ${SYNCED}`, [4, 1, 2, 3]],
    ['an append after a read', `${SYNCED}; dirfile.read('x'); ${SYNCED}`, [1, 2, 3, 1, 2, 3]],
  ])('is kept with %s', async (_, steps, expected) => {
    expect(numbers(opened(await leftBy(steps), { write: true }), 'a', { firstFrame: 2 })).toEqual(expected);
  });

  test('is kept when it is more than memory holds', async () => {
    const folder = await leftBy(`${SYNCED}; dirfile.append('a', new Float64Array(3e6).fill(7)); dirfile.sync()`);
    const read = opened(folder, { write: true }).read('a', { firstFrame: 5 });
    expect([read.length, read.every((value) => value === 7)]).toEqual([3e6, true]);
  });

  test('is kept though the format never got its field', async () => {
    const folder = await leftBy(`dirfile.add('a RAW INT16 1'); ${SYNCED}`, '/ENCODING flac\n/ENDIAN big\n');
    const dirfile = opened(folder, { write: true });
    dirfile.add('a RAW INT16 1');
    expect(numbers(dirfile, 'a')).toEqual([1, 2, 3]);
  });

  test('is left alone by a reader, who is told of it', async () => {
    const folder = await leftBy(SYNCED);
    const before = snapshot(folder);
    const source = "process.on('warning', ({ code }) => console.log(JSON.stringify(code))); Dirfile.open(args[0]);";
    expect([script(source, [folder]), snapshot(folder)]).toEqual(['GETDATA_NOT_RECOVERED', before]);
  });

  test('does not come back after truncate', async () => {
    const folder = await leftBy(SYNCED);
    opened(folder, { truncate: true }).close();
    expect(namesIn(folder)).toEqual(['format']);
  });

  test('is neither used nor lost if the file has changed', async () => {
    const folder = await leftBy(SYNCED);
    fs.appendFileSync(path.join(folder, 'a.gz'), '\0');
    const files = [path.join(folder, 'a.gz'), claimIn(folder)];
    const before = files.map((file) => fs.readFileSync(file));
    const source = `
      const dirfile = Dirfile.open(args[0], { write: true });
      let refusal;
      try { dirfile.append('a', [4]); } catch ({ code }) { refusal = code; }
      process.on('warning', ({ message }) => console.log(JSON.stringify([refusal, message])));`;
    expect(script(source, [folder])).toEqual(['GD_E_UNCLEAN_DB', expect.stringMatching(/a.gz .* changed since/)]);
    expect(files.map((file) => fs.readFileSync(file))).toEqual(before);
  });

  test('nor if a later version wrote it', async () => {
    const folder = await leftBy(SYNCED);
    fs.writeFileSync(claimIn(folder), '{"version":2}\n');
    const before = snapshot(folder);
    expect(() => opened(folder, { write: true })).toThrow(failure('GD_E_UNCLEAN_DB', /later getdata-wasm/));
    expect(snapshot(folder)).toEqual(before);
  });

  test('cannot send recovery outside a copy of the dirfile', () => {
    const outside = folderWith({ 'notes.txt': 'one\ntwo' });
    const lines = `{"version":1,"file":"../${path.basename(outside)}/notes.txt"}\n{"linesFrom":0}\n`;
    const folder = folderWith({ format: '', '.getdata-wasm/0-0-1-0-0-0-aaaaaa.0.lines': lines });
    expect(() => opened(folder, { write: true })).toThrow(failure('GD_E_UNCLEAN_DB', /outside/));
    expect(snapshot(outside)).toEqual({ 'notes.txt': 'one\ntwo' });
  });
});
