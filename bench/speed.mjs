// Times Dirfile beside native GetData, turn about. Arguments choose work by a part of its name.
import { execFileSync, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import readline from 'node:readline';
import { Dirfile } from 'getdata-wasm';
import { hasRealDirfiles, NATIVE, ORACLE_ENV, REAL_DIRFILES, ROOT } from '../test/support/paths.mjs';
import { hardware, makeDirfile, median, printHeading, printRow, scratchFolder } from './support.mjs';
import { BULK, workloads } from './workloads.mjs';

const ROUNDS = 9;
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

function timeOurs(work) {
  const folder = work.dirfile();
  let dirfile = work.operation === 'open' ? undefined : Dirfile.open(folder, { write: writes(work) });
  const call = dirfile
    ? CALLS[work.operation](dirfile, work, out.subarray(0, work.samples), ramp.subarray(0, work.samples))
    : () => void (dirfile = Dirfile.open(folder));
  let result;
  const start = performance.now();
  for (let at = 0; at < work.calls; at++) result = call(at);
  if (writes(work)) dirfile.rawClose(work.field);
  const milliseconds = performance.now() - start;
  result ??= dirfile.fields().length;
  dirfile.close();
  return { milliseconds, digest: digest(work, folder, typeof result === 'number' ? Float64Array.of(result) : result) };
}

/** The first round warms both sides, and is not counted. */
async function measure(work) {
  const rounds = [];
  for (let round = 0; round <= ROUNDS; round++) {
    const [theirs, ours] = [await timeNative(work), timeOurs(work)];
    if (theirs.digest !== ours.digest) throw new Error(`the two sides produced different bytes in: ${work.name}`);
    if (round > 0) rounds.push([theirs.milliseconds, ours.milliseconds]);
  }
  return [0, 1].map((side) => median(rounds.map((times) => times[side])));
}

function startUpMilliseconds() {
  const folder = makeDirfile(path.join(root, 'small'), { format: 'a RAW UINT8 1\n', a: 'x' });
  const script = `import { Dirfile } from 'getdata-wasm'; Dirfile.open(${JSON.stringify(folder)}).read('a')`;
  const time = (source) => {
    const start = performance.now();
    execFileSync(process.execPath, ['--input-type=module', '-e', source], { cwd: ROOT });
    return performance.now() - start;
  };
  return median(Array.from({ length: 21 }, () => time(script) - time('')));
}

/** The largest real dirfile if it is at hand, and else a made one of its size. */
function editingMilliseconds() {
  const folder = path.join(root, 'edited');
  const source = hasRealDirfiles ? path.join(REAL_DIRFILES, 'spider-mplex') : workloads(root).at(-1).dirfile();
  const rounds = Array.from({ length: ROUNDS }, () => {
    fs.rmSync(folder, { recursive: true, force: true });
    fs.cpSync(source, folder, { recursive: true });
    fs.chmodSync(folder, 0o755);
    const start = performance.now();
    const dirfile = Dirfile.open(folder, { write: true });
    const opened = performance.now();
    dirfile.add('added CONST UINT8 1', { fragment: dirfile.fragments().length - 1 });
    dirfile.close();
    return [opened - start, performance.now() - opened];
  });
  return [0, 1].map((part) => median(rounds.map((times) => times[part])));
}

function packedMegabytes() {
  const [{ size }] = JSON.parse(
    execFileSync('npm', ['pack', '--dry-run', '--json', '--ignore-scripts'], { cwd: ROOT, stdio: 'pipe' }),
  );
  return size / 1e6;
}

const verdict = (value, target) => `${target}${value > target ? ', missed' : ''}`;
const wanted = process.argv.slice(2);
const isWanted = (name) => wanted.length === 0 || wanted.some((part) => name.includes(part));
const bulkRatios = [];

console.log(`${hardware()}. Medians of ${ROUNDS} rounds; both sides produced the same bytes.\n`);
printHeading('Work', 'Native, ms', 'Ours, ms', 'Ratio', 'Target');
for (const work of workloads(root).filter(({ name }) => isWanted(name))) {
  const [theirs, ours] = await measure(work);
  printRow(
    work.name,
    theirs.toFixed(1),
    ours.toFixed(1),
    (ours / theirs).toFixed(2),
    verdict(ours / theirs, work.target),
  );
  if (work.inMean) bulkRatios.push(ours / theirs);
}
native.stdin.end();

if (wanted.length === 0) {
  const mean = Math.exp(bulkRatios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / bulkRatios.length);
  printRow(`Geometric mean of the first ${bulkRatios.length}`, '', '', mean.toFixed(2), verdict(mean, 1));
}
if (isWanted('Edit')) {
  const [opening, editing] = editingMilliseconds();
  const ratio = `${(editing / opening).toFixed(1)} times its open of ${opening.toFixed(0)} ms`;
  console.log(
    `\nAdding to the largest fragment and closing: ${editing.toFixed(0)} ms, ${ratio} (target: ${verdict(editing / opening, 4)}).`,
  );
}
if (isWanted('Start')) {
  const [startUp, packed] = [startUpMilliseconds(), packedMegabytes()];
  console.log(
    `\nFrom import to the first sample: ${startUp.toFixed(0)} ms over a bare Node start (target: ${verdict(startUp, 50)}).`,
  );
  console.log(`Packed package: ${packed.toFixed(2)} MB (target: ${verdict(packed, 1.5)}).`);
}
