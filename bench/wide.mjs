// Times whole jobs on long and wide dirfiles, beside the Python that users would write.
// Arguments choose work by a part of its name.
import path from 'node:path';
import { Dirfile } from 'getdata-wasm';
import { ENCODINGS, makeFields, namesOf } from './fields.mjs';
import { pythonWith } from './peers.mjs';
import {
  hardware,
  isWanted,
  median,
  peakOf,
  printComparison,
  printHeading,
  printRow,
  scratchFolder,
  timed,
  verdict,
} from './support.mjs';

const ROUNDS = 5;
const source = path.join(scratchFolder(), 'source');

// Each peer prints its own time, from the open to the close, and its result.
const LEAST_AND_GREATEST = `
import sys, json, time, numpy, pygetdata
start = time.perf_counter()
dirfile = pygetdata.dirfile(sys.argv[1])
step, least, greatest = dirfile.nframes // 2000, [], []
for at in range(0, 2000, 20):
    piece = dirfile.getdata('f0', pygetdata.INT16, first_frame=at * step, num_frames=20 * step).reshape(20, step)
    least += piece.min(axis=1).tolist()
    greatest += piece.max(axis=1).tolist()
dirfile.close()
print(json.dumps([time.perf_counter() - start, least + greatest]))`;

const EACH_WHOLE = `
import sys, json, time, numpy, pygetdata
start = time.perf_counter()
dirfile = pygetdata.dirfile(sys.argv[1])
last = [int(dirfile.getdata(f'f{at}', pygetdata.INT32, first_frame=0, num_frames=100000)[-1]) for at in range(300)]
dirfile.close()
print(json.dumps([time.perf_counter() - start, last]))`;

function opened(work, options) {
  return timed(() => {
    const dirfile = Dirfile.open(source, options);
    const result = work(dirfile);
    dirfile.close();
    return result;
  });
}

const lastRow = ({ columns }) => Object.values(columns).map((column) => column.at(-1));

function lastOfTables(dirfile, fields) {
  let last;
  for (const piece of dirfile.tables(fields)) last = piece;
  return lastRow(last);
}

/** Each side gives its seconds and its result. */
function compare(name, theirs, ours, target) {
  const rounds = Array.from({ length: ROUNDS }, () => [theirs(), ours()]);
  if (rounds.some(([[, one], [, other]]) => one.join() !== other.join())) throw new Error(`results differ: ${name}`);
  printComparison(name, ...[0, 1].map((side) => median(rounds.map((sides) => sides[side][0]))), target);
}

function writeInOrder(order) {
  makeFields(source, { fields: 1, rows: 3_000_000, encoding: 'gzip', signal: (at) => 8000 * Math.sin(at / 50) });
  const [seconds] = opened(
    (dirfile) => order.forEach((at) => dirfile.write('f0', [at, at], { firstFrame: 100_000 * at })),
    { write: true },
  );
  return [seconds, opened((dirfile) => dirfile.read('f0'))[1]];
}

console.log(`${hardware()}. Medians of ${ROUNDS} rounds, each from a fresh open; both sides gave the same values.\n`);
const python = pythonWith('numpy', 'pygetdata');
printHeading('Work', 'Peer, s', 'Ours, s', 'Ratio', 'Target');
const WORK = {
  'Least and greatest of 100 million INT16 at 2,000 points, beside pygetdata'(name) {
    if (!python) return;
    makeFields(source, { fields: 1, rows: 1e8 });
    const joined = ({ min, max }) => [...min.f0, ...max.f0];
    const ours = () => opened((dirfile) => joined(dirfile.envelope(['f0'], { points: 2000 })));
    compare(name, () => python(LEAST_AND_GREATEST, source), ours, 0.4);
  },
  '`tables` over 300 gzip fields of 100,000 INT32, beside pygetdata'(name) {
    if (!python) return;
    makeFields(source, { fields: 300, rows: 100_000, Type: Int32Array, encoding: 'gzip' });
    const ours = () => opened((dirfile) => lastOfTables(dirfile, namesOf(300)));
    compare(name, () => python(EACH_WHOLE, source), ours, 1.5);
  },
  '30 writes to a gzip field in descending order, beside ascending'(name) {
    const order = [...Array(30).keys()];
    const [ascending, descending] = [order, order.toReversed()].map((each) => () => writeInOrder(each));
    compare(name, ascending, descending, 1.5);
  },
};
for (const encoding of ENCODINGS) {
  WORK[`\`tables\` beside \`table\`, 300 fields of 100,000 INT16, ${encoding}`] = (name) => {
    makeFields(source, { fields: 300, rows: 100_000, encoding, distinct: 3 });
    const whole = () => opened((dirfile) => lastRow(dirfile.table(namesOf(300))));
    compare(name, whole, () => opened((dirfile) => lastOfTables(dirfile, namesOf(300))), 1.5);
  };
}
for (const [name, work] of Object.entries(WORK)) if (isWanted(name)) work(name);

const STREAM = `
import { Dirfile } from 'getdata-wasm';
const [source, rows, last] = process.argv.slice(1);
const dirfile = Dirfile.open(source);
let [count, value] = [0, 0];
for (const piece of dirfile.tables(Array.from({ length: 3000 }, (_, at) => 'f' + at)))
  [count, value] = [count + piece.rows, piece.columns.f2997.at(-1)];
if (count !== Number(rows) || value !== Number(last)) throw new Error('wrong result');`;

console.log();
printHeading('3,000 INT16 fields through `tables`', 'Rows', 'Seconds', 'Peak resident, MB', 'Target');
for (const encoding of ENCODINGS.filter((each) => isWanted(`3,000 fields, ${each}`))) {
  for (const rows of [20_000, 200_000]) {
    const last = makeFields(source, { fields: 3000, rows, encoding, distinct: 3 })[rows - 1];
    const [seconds, megabytes] = timed(() => peakOf('--input-type=module', '-e', STREAM, source, rows, last));
    printRow(encoding, rows.toLocaleString('en'), seconds.toFixed(2), megabytes.toFixed(0), verdict(megabytes, 512));
  }
}
