// Times the export command beside what users would otherwise run, and measures its memory at two sizes.
// Arguments choose work by a part of its name.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { CLI, NATIVE } from '../test/support/paths.mjs';
import { makeFields, namesOf, SIGNALS } from './fields.mjs';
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

const ROUNDS = 3;
const root = scratchFolder();
const [source, csv, parquet, peers] = ['source', 'out.csv', 'out.parquet', 'peer'].map((name) => path.join(root, name));

const TO_PARQUET = `
import sys, numpy, pyarrow, pyarrow.parquet
source, target, fields = sys.argv[1:]
columns = {f'f{at}': numpy.fromfile(f'{source}/f{at}', '<i2') for at in range(int(fields))}
pyarrow.parquet.write_table(pyarrow.table(columns), target)
print('null')`;

const SAME_PARQUET = `
import sys, json, pyarrow.parquet
ours, theirs = map(pyarrow.parquet.read_table, sys.argv[1:])
print(json.dumps(ours.cast(theirs.schema).equals(theirs) and ours.schema.types == theirs.schema.types))`;

const exportTo = (file) => peakOf(CLI, 'export', source, '-o', file);

function compare(name, theirs, ours, target) {
  const rounds = Array.from({ length: ROUNDS }, () => [theirs, ours].map((work) => timed(work)[0]));
  const [peer, own] = [0, 1].map((side) => median(rounds.map((times) => times[side])));
  printComparison(`${name}, seconds`, peer, own, target);
}

function compareParquet(python, name, signal) {
  makeFields(source, { fields: 1000, rows: 100_000, signal });
  compare(
    name,
    () => python(TO_PARQUET, source, peers, 1000),
    () => exportTo(parquet),
    2,
  );
  if (!python(SAME_PARQUET, parquet, peers)) throw new Error(`the two sides wrote different values in: ${name}`);
  printComparison('The size of that file, MB', ...[peers, parquet].map((file) => fs.statSync(file).size / 1e6), 1.25);
}

function compareCsv(name) {
  makeFields(source, { fields: 20, rows: 200_000, Type: Float64Array });
  const fields = namesOf(20);
  function native() {
    const fd = fs.openSync(peers, 'w');
    execFileSync(
      path.join(NATIVE, 'dirfile2ascii'),
      ['-p', '.17', '-d', ',', source, ...fields.flatMap((field) => ['-g', field])],
      {
        stdio: ['ignore', fd, 'inherit'],
      },
    );
    fs.closeSync(fd);
  }
  compare(name, native, () => exportTo(csv), 0.6);
  const numbersIn = (file) =>
    fs
      .readFileSync(file, 'latin1')
      .trim()
      .split(/[,\n]/)
      .slice(-20 * 200_000)
      .map(Number);
  const [theirs, ours] = [peers, csv].map(numbersIn);
  if (theirs.some((value, at) => value !== ours[at]))
    throw new Error(`the two sides wrote different values in: ${name}`);
}

function besideItsLincom(encoding, rows) {
  makeFields(source, { fields: 1, rows, encoding });
  fs.appendFileSync(path.join(source, 'format'), 'volts LINCOM f0 0.5 1\n');
}

/** Each has its numbers of rows, what makes the dirfile, and the file to write. */
const GROWING = {
  '1,000 INT16 fields to Parquet': [
    [20_000, 100_000, 400_000],
    (rows) => makeFields(source, { fields: 1000, rows }),
    parquet,
  ],
  '3,000 INT16 fields to Parquet': [[20_000, 200_000], (rows) => makeFields(source, { fields: 3000, rows }), parquet],
  '3,000 gzip fields to Parquet': [
    [20_000, 200_000],
    (rows) => makeFields(source, { fields: 3000, rows, encoding: 'gzip' }),
    parquet,
  ],
  '3,000 INT16 fields to CSV': [[5000, 50_000], (rows) => makeFields(source, { fields: 3000, rows }), csv],
  'One frame of FLOAT64 to CSV': [
    [1e6, 1e7],
    (rows) => makeFields(source, { fields: 1, rows, rate: rows, Type: Float64Array }),
    csv,
  ],
  'A text field and its LINCOM to CSV': [[1e6, 1e7], (rows) => besideItsLincom('text', rows), csv],
  'An SIE field and its LINCOM to CSV': [[1e6, 1e7], (rows) => besideItsLincom('sie', rows), csv],
};

console.log(`${hardware()}. Whole processes; medians of ${ROUNDS} rounds; both sides wrote the same values.\n`);
const python = pythonWith('numpy', 'pyarrow');
printHeading('Work', 'Peer', 'Ours', 'Ratio', 'Target');
for (const [kind, signal] of Object.entries(SIGNALS)) {
  const name = `Beside pyarrow: 1,000 INT16 fields of ${kind}`;
  if (python && isWanted(name)) compareParquet(python, name, signal);
}
const csvName = 'Beside dirfile2ascii: 20 FLOAT64 fields';
if (isWanted(csvName)) compareCsv(csvName);

console.log();
printHeading('Export', 'Rows', 'Seconds', 'Peak resident, MB', 'Target');
for (const [name, [sizes, make, file]] of Object.entries(GROWING).filter(([title]) => isWanted(title))) {
  for (const rows of sizes) {
    make(rows);
    const [seconds, megabytes] = timed(() => exportTo(file));
    printRow(name, rows.toLocaleString('en'), seconds.toFixed(2), megabytes.toFixed(0), verdict(megabytes, 512));
    fs.rmSync(file);
  }
}
