// Times the viewer's server by the requests that its page makes, and watches its memory under ten pages.
// Arguments choose work by a part of its name.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { CLI, ROOT } from '../test/support/paths.mjs';
import { makeFields } from './fields.mjs';
import { hardware, isWanted, median, printHeading, printRow, scratchFolder, verdict } from './support.mjs';

const [SAMPLES, RATE, PIXELS, ROUNDS] = [1e8, 100, 1200, 5];
const [FRAMES, START] = [SAMPLES / RATE, 1.7e9];
const WATCH_SECONDS = Number(process.env.WATCH_SECONDS ?? 120);
const source = path.join(scratchFolder(), 'source');

async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

async function startViewer() {
  const child = spawn(process.execPath, [CLI, 'view', source, '--no-open', '--port', '0'], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const address = String(await once(child.stdout, 'data')).trim();
  async function get(name, query) {
    const [response] = await once(http.get(`${address}${name}?${new URLSearchParams(query)}`), 'response');
    const body = Buffer.concat(await response.toArray());
    if (response.statusCode !== 200 || response.headers.drawing?.includes('problem'))
      throw new Error(`${name} failed: ${body}`);
    return body;
  }
  const stepFor = (width) => 2 ** Math.floor(Math.log2(width / PIXELS));
  const statistic = (file, name) =>
    Number(new RegExp(`${name}:\\s*(\\d+)`).exec(fs.readFileSync(`/proc/${child.pid}/${file}`, 'utf8'))[1]);
  return {
    state: async (field = 'f0') => JSON.parse(await get('state', { field })),
    curve: (from, to, width = to - from, field = 'f0') => get('curve', { field, from, to, step: stepFor(width) }),
    megabytes: () => statistic('status', 'VmRSS') / 1000,
    bytesRead: () => statistic('io', 'rchar'),
    stop: () => child.kill() && once(child, 'close'),
  };
}

function makeSource({ hasClock, ...options }) {
  makeFields(source, { fields: 1, rows: SAMPLES, rate: RATE, ...options });
  if (!hasClock) return;
  fs.writeFileSync(path.join(source, 'clock'), '/ENCODING none\ntime RAW FLOAT64 1\n/REFERENCE f0\n');
  fs.appendFileSync(path.join(source, 'format'), '/INCLUDE clock\n');
  fs.writeFileSync(
    path.join(source, 'time'),
    Float64Array.from({ length: FRAMES }, (_, frame) => START + frame),
  );
}

/** The quickest pass that there is: `envelope`, in a new process like the server's, from after the open. */
const ONE_PASS = `
import { Dirfile } from 'getdata-wasm/promises';
const dirfile = await Dirfile.open(process.argv[1]);
const start = performance.now();
await dirfile.envelope(['f0'], { points: ${PIXELS} });
console.log(performance.now() - start);`;

const onePass = () =>
  Number(execFileSync(process.execPath, ['--input-type=module', '-e', ONE_PASS, source], { cwd: ROOT }));

function appendFrames(count) {
  const first = fs.statSync(path.join(source, 'time')).size / 8;
  fs.appendFileSync(
    path.join(source, 'time'),
    Float64Array.from({ length: count }, (_, at) => START + first + at),
  );
  fs.appendFileSync(path.join(source, 'f0'), new Int16Array(count * RATE).fill(first % 1000));
}

async function round() {
  const viewer = await startViewer();
  let axis;
  // The page has its list and its axis before a field is chosen.
  const opening = await timed(async () => ({ axis } = await viewer.state('INDEX')));
  const first = await timed(async () => {
    await viewer.state();
    await viewer.curve(axis.from, axis.to);
  });
  const zooms = [];
  for (let width = (axis.to - axis.from) / 2; width > 0.2; width /= 2) {
    const from = axis.from + (axis.to - axis.from) / 3;
    for (const start of [from, from + width / 5]) zooms.push(await timed(() => viewer.curve(start, start + width)));
  }
  await viewer.stop();
  return { pass: onePass(), opening, first, zooms };
}

console.log(`${hardware()}. Medians of ${ROUNDS} rounds, each with a new server. Times are in ms.\n`);
printHeading(
  '100 million samples',
  'One pass',
  'Opening',
  'First picture',
  'Ratio',
  'Target',
  'Usual zoom or pan',
  'Slowest',
  'Slowest over first',
  'Target',
);
const SOURCES = {
  INT16: {},
  'INT16, with a clock': { hasClock: true },
  'FLOAT64, with a clock': { hasClock: true, Type: Float64Array },
  'INT16 in gzip, with a clock': { hasClock: true, encoding: 'gzip' },
};
for (const [name, options] of Object.entries(SOURCES).filter(([each]) => isWanted(each))) {
  makeSource(options);
  const rounds = [];
  while (rounds.length < ROUNDS) rounds.push(await round());
  const [pass, opening, first] = ['pass', 'opening', 'first'].map((part) => median(rounds.map((one) => one[part])));
  const zooms = rounds[0].zooms.map((_, at) => median(rounds.map((one) => one.zooms[at])));
  if (process.env.ZOOMS) console.log(zooms.map((time) => time.toFixed(1)).join(' '));
  const slowest = Math.max(...zooms);
  printRow(
    name,
    ...[pass, opening, first].map((time) => time.toFixed(0)),
    (first / pass).toFixed(2),
    verdict(first / pass, 1.5),
    ...[median(zooms), slowest].map((time) => time.toFixed(1)),
    (slowest / first).toFixed(2),
    verdict(slowest / first, 0.1),
  );
}

if (isWanted('watch')) {
  makeSource({ hasClock: true });
  const viewer = await startViewer();
  const [end, updates, sizes] = [performance.now() + WATCH_SECONDS * 1000, [], []];
  /** Each page follows another length, up to the whole run. */
  async function watch(width) {
    let { to } = (await viewer.state()).axis;
    await viewer.curve(to - width, to);
    while (performance.now() < end) {
      await sleep(250);
      updates.push(
        await timed(async () => {
          const from = to - 1 - width / PIXELS;
          ({ to } = (await viewer.state()).axis);
          await viewer.curve(from, to, width);
        }),
      );
    }
  }
  const logger = setInterval(() => appendFrames(10), 50);
  const sampler = setInterval(
    () => sizes.push([viewer.megabytes(), viewer.bytesRead(), updates.length]),
    (WATCH_SECONDS * 1000) / 6.1,
  );
  await Promise.all(Array.from({ length: 10 }, (_, page) => watch(FRAMES / 3 ** page)));
  for (const timer of [logger, sampler]) clearInterval(timer);
  await viewer.stop();
  const [[, before, early], [, after, late]] = [sizes[0], sizes.at(-1)];
  console.log(`\nTen pages watch that field grow by 20,000 samples a second, for ${WATCH_SECONDS} s.`);
  console.log(
    `An update takes ${median(updates).toFixed(1)} ms, and reads ${((after - before) / (late - early) / 1000).toFixed(0)} kB.`,
  );
  console.log(`Resident MB, at each sixth of the time: ${sizes.map(([size]) => size.toFixed(0)).join(', ')}.`);
}
