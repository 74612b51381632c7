// Waits that have no native counterpart: starting, editing a large format, and the event loop during a read.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { Dirfile } from 'getdata-wasm';
import { Dirfile as ThreadedDirfile } from 'getdata-wasm/promises';
import { hasRealDirfiles, REAL_DIRFILES, ROOT } from '../test/support/paths.mjs';
import { isWanted, makeDirfile, median, scratchFolder, verdict } from './support.mjs';
import { workloads } from './workloads.mjs';

const root = scratchFolder();

/** A bare start, and what importing, opening and reading add to it. */
function startUpMilliseconds() {
  const folder = makeDirfile(path.join(root, 'small'), { format: 'a RAW UINT8 1\n', a: 'x' });
  const script = `import { Dirfile } from 'getdata-wasm'; Dirfile.open(${JSON.stringify(folder)}).read('a')`;
  const time = (source) => {
    const start = performance.now();
    execFileSync(process.execPath, ['--input-type=module', '-e', source], { cwd: ROOT });
    return performance.now() - start;
  };
  const rounds = Array.from({ length: 31 }, () => [time(''), time(script)]);
  return [median(rounds.map(([bare]) => bare)), median(rounds.map(([bare, whole]) => whole - bare))];
}

/** The largest real dirfile if it is at hand, and else a made one of its size. */
function editingMilliseconds() {
  const folder = path.join(root, 'edited');
  const source = hasRealDirfiles ? path.join(REAL_DIRFILES, 'spider-mplex') : workloads(root).at(-1).dirfile();
  const rounds = Array.from({ length: 9 }, () => {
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

/** The longest time between two ticks of a 1 ms timer during `work`: the median of 5 rounds. */
async function stallMilliseconds(work) {
  const stalls = [];
  for (let round = 0; round < 5; round++) {
    let [last, longest] = [performance.now(), 0];
    const tick = () => ([last, longest] = [performance.now(), Math.max(longest, performance.now() - last)]);
    const timer = setInterval(tick, 1);
    await work();
    tick();
    clearInterval(timer);
    stalls.push(longest);
  }
  return median(stalls);
}

async function readOnThread(folder, field) {
  const dirfile = await ThreadedDirfile.open(folder);
  await dirfile.read(field);
  await dirfile.close();
}

/** What the machine and Node's collector cost by themselves. */
async function stallOfBareWorker(length) {
  const source = `const { parentPort } = require('node:worker_threads');
    parentPort.on('message', (length) => {
      const array = new Float64Array(length).fill(1);
      parentPort.postMessage(array, [array.buffer]);
    });`;
  const worker = new Worker(source, { eval: true });
  const stall = await stallMilliseconds(() => {
    worker.postMessage(length);
    return once(worker, 'message');
  });
  await worker.terminate();
  return stall;
}

function packedMegabytes() {
  const [{ size }] = JSON.parse(
    execFileSync('npm', ['pack', '--dry-run', '--json', '--ignore-scripts'], { cwd: ROOT, stdio: 'pipe' }),
  );
  return size / 1e6;
}

const report = (what, value, target) => console.log(`\n${what} (target: ${verdict(value, target)}).`);

if (isWanted('Loop')) {
  const packed = workloads(root)
    .find(({ name }) => name === 'Read lzma')
    .dirfile();
  const long = makeDirfile(path.join(root, 'long'), { format: 'a RAW INT16 1\nb LINCOM a 2 1\n', a: '' });
  fs.truncateSync(path.join(long, 'a'), 2 ** 27);
  const decoding = await stallMilliseconds(() => readOnThread(packed, 'a'));
  report(`Longest stall of the event loop while an lzma field is read: ${decoding.toFixed(1)} ms`, decoding, 10);
  const [large, bare] = [await stallMilliseconds(() => readOnThread(long, 'b')), await stallOfBareWorker(2 ** 26)];
  report(`While 512 MiB are read: ${large.toFixed(1)} ms; for a bare worker's array, ${bare.toFixed(1)}`, large, 10);
}
if (isWanted('Edit')) {
  const [opening, editing] = editingMilliseconds();
  const ratio = `${(editing / opening).toFixed(1)} times its open of ${opening.toFixed(0)} ms`;
  report(`Adding to the largest fragment and closing: ${editing.toFixed(0)} ms, ${ratio}`, editing / opening, 4);
}
if (isWanted('Start')) {
  const [[bare, added], packed] = [startUpMilliseconds(), packedMegabytes()];
  const ratio = `${(added / bare).toFixed(2)} times a bare Node start of ${bare.toFixed(0)} ms`;
  report(`From import to the first sample: ${added.toFixed(0)} ms, ${ratio}`, added / bare, 1);
  report(`Packed package: ${packed.toFixed(2)} MB`, packed, 1.5);
}
