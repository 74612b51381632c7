// Times Dirfile beside native GetData, turn about. Arguments choose work by a part of its name.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import readline from 'node:readline';
import { Dirfile } from 'getdata-wasm';
import { Dirfile as ThreadedDirfile } from 'getdata-wasm/promises';
import { NATIVE, ORACLE_ENV } from '../test/support/paths.mjs';
import { hardware, isWanted, median, printHeading, printRow, scratchFolder, verdict } from './support.mjs';
import { BULK, scattered, TABLE_FIELDS, workloads } from './workloads.mjs';

const ROUNDS = 21;
const root = scratchFolder();
const out = new Float64Array(BULK);
const ramp = Float64Array.from({ length: BULK }, (_, at) => (at % 30_011) * 0.25);

// Without these, page faults slow the native side and flatter ours.
const env = { ...ORACLE_ENV, MALLOC_MMAP_MAX_: '0', MALLOC_TRIM_THRESHOLD_: '2000000000' };
const native = spawn(path.join(NATIVE, 'bench'), { env, stdio: ['pipe', 'pipe', 'inherit'] });
const nativeLines = readline.createInterface({ input: native.stdout })[Symbol.asyncIterator]();

const writes = ({ operation }) => operation === 'write' || operation === 'append';

function digest(work, folder, result) {
  return createHash('sha256')
    .update(result)
    .update(writes(work) ? fs.readFileSync(path.join(folder, work.field)) : '')
    .digest('hex');
}

async function timeNative(work) {
  const [folder, resultFile] = [work.dirfile(), path.join(root, 'result')];
  native.stdin.write(`${[work.operation, folder, work.field, work.samples, work.calls, resultFile].join(' ')}\n`);
  const { value, done } = await nativeLines.next();
  if (done) throw new Error(`the native side failed at: ${work.name}`);
  return { milliseconds: Number(value) / 1e6, digest: digest(work, folder, fs.readFileSync(resultFile)) };
}

const CALLS = {
  read:
    (dirfile, { field, samples }, into) =>
    (call) =>
      dirfile.read(field, { firstSample: call * samples, samples, into }),
  write:
    (dirfile, { field, samples }, _, from) =>
    (call) =>
      dirfile.write(field, from, { firstSample: call * samples }),
  append:
    (dirfile, { field }, _, from) =>
    () =>
      dirfile.append(field, from),
  desync: (dirfile) => () => Number(dirfile.desync()),
  frames: (dirfile) => () => dirfile.frameCount(),
};

/** Work whose time includes the open. */
const FROM_OPEN = {
  open: () => {},
  whole: (dirfile, { field }) => dirfile.read(field, { into: out }),
  table: (dirfile) => dirfile.table(TABLE_FIELDS),
  windows(dirfile, { field, samples, calls }) {
    for (let call = 0; call < calls; call++)
      dirfile.read(field, { firstSample: scattered(call, samples), samples, into: out.subarray(call * samples) });
    return out.subarray(0, calls * samples);
  },
};

function timeCalls(call, calls, finish) {
  let result;
  const start = performance.now();
  for (let at = 0; at < calls; at++) result = call(at);
  finish?.();
  return { milliseconds: performance.now() - start, result };
}

function timeWhenOpen(work, folder) {
  const dirfile = Dirfile.open(folder, { write: writes(work) });
  const call = CALLS[work.operation](dirfile, work, out.subarray(0, work.samples), ramp.subarray(0, work.samples));
  return { dirfile, ...timeCalls(call, work.calls, () => writes(work) && dirfile.rawClose(work.field)) };
}

async function timeFromOpen(work, folder) {
  const start = performance.now();
  const dirfile = await (work.operation === 'table' ? ThreadedDirfile : Dirfile).open(folder, work.options);
  const result = await FROM_OPEN[work.operation](dirfile, work);
  return { dirfile, milliseconds: performance.now() - start, result: result ?? dirfile.fields().length };
}

function bytesOf(result) {
  if (typeof result === 'number') return Float64Array.of(result);
  return result.columns
    ? Buffer.concat(Object.values(result.columns).map(({ buffer }) => Buffer.from(buffer)))
    : result;
}

async function timeOurs(work) {
  const folder = work.dirfile();
  const { dirfile, milliseconds, result } = await (work.operation in FROM_OPEN ? timeFromOpen : timeWhenOpen)(
    work,
    folder,
  );
  await dirfile.close();
  return { milliseconds, digest: digest(work, folder, bytesOf(result)) };
}

function timeBare({ bare, dirfile, field, calls }) {
  const folder = dirfile();
  const fd = fs.openSync(path.join(folder, field), 'r+');
  return timeCalls(bare(folder, fd), calls, () => fs.closeSync(fd)).milliseconds;
}

/** The first round warms both sides, and is not counted. */
async function measure(work) {
  const rounds = [];
  for (let round = 0; round <= (work.rounds ?? ROUNDS); round++) {
    const [theirs, ours] = [await timeNative(work), await timeOurs(work)];
    if (theirs.digest !== ours.digest) throw new Error(`the two sides produced different bytes in: ${work.name}`);
    if (round > 0) rounds.push([theirs.milliseconds, ours.milliseconds, work.bare && timeBare(work)]);
  }
  return [0, 1, 2].map((side) => median(rounds.map((times) => times[side])));
}

const bulkRatios = [];

console.log(`${hardware()}. Medians of up to ${ROUNDS} rounds; both sides produced the same bytes.\n`);
printHeading('Work', 'Native, ms', 'Ours, ms', 'Ratio', 'Over bare fs', 'Target');
for (const work of workloads(root).filter(({ name }) => isWanted(name))) {
  const [theirs, ours, bare] = await measure(work);
  const figures = [
    theirs.toFixed(1),
    ours.toFixed(1),
    (ours / theirs).toFixed(2),
    bare ? (ours / bare).toFixed(2) : '',
  ];
  printRow(work.name, ...figures, work.target ? verdict(ours / (bare ?? theirs), work.target) : '');
  if (work.inMean) bulkRatios.push(ours / theirs);
}
native.stdin.end();

if (bulkRatios.length === 9) {
  const mean = Math.exp(bulkRatios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / bulkRatios.length);
  printRow(`Geometric mean of the first ${bulkRatios.length}`, '', '', mean.toFixed(2), '', verdict(mean, 1.1));
}
