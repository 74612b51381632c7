// Times `verify` and `diff` beside one read of the same samples. Arguments choose work by a part of its name.
import fs from 'node:fs';
import path from 'node:path';
import { Dirfile } from 'getdata-wasm';
import { diff, verify } from 'getdata-wasm/tools';
import { ENCODINGS, makeFields, namesOf } from './fields.mjs';
import { hardware, isWanted, median, printHeading, printRow, scratchFolder, verdict } from './support.mjs';

const [ROUNDS, FIELDS, TARGET] = [3, 16, 1.3];
/** Enough for each read to take seconds rather than milliseconds, as an archive's does. */
const ROWS = { none: 64e6, gzip: 8e6, bzip2: 1e6, lzma: 1e6, flac: 8e6, text: 1e6, sie: 1e6 };
const root = scratchFolder();
const [source, copy] = ['source', 'copy'].map((name) => path.join(root, name));

function readOnce(folder, rows) {
  const [dirfile, into] = [Dirfile.open(folder), new Int16Array(1 << 20)];
  let samples = 0;
  for (const field of namesOf(FIELDS)) for (const chunk of dirfile.chunks(field, { into })) samples += chunk.length;
  dirfile.close();
  return samples === FIELDS * rows;
}

async function secondsOf(work) {
  const start = performance.now();
  if (!(await work())) throw new Error('wrong result');
  return (performance.now() - start) / 1000;
}

console.log(`${hardware()}. ${FIELDS} INT16 fields; medians of ${ROUNDS} rounds.\n`);
printHeading('Encoding', 'One read, s', '`verify` over one read', '`diff` over a read of both', 'Target');
for (const encoding of ENCODINGS.filter(isWanted)) {
  const rows = ROWS[encoding];
  makeFields(source, { fields: FIELDS, rows, encoding, distinct: 2 });
  fs.rmSync(copy, { recursive: true, force: true });
  fs.cpSync(source, copy, { recursive: true });
  const works = [
    () => readOnce(source, rows),
    () => readOnce(copy, rows),
    async () => (await verify(source)).samples === FIELDS * rows,
    async () => (await diff(source, copy)).differences.length === 0,
  ];
  const times = works.map(() => []);
  for (let round = 0; round < ROUNDS; round++)
    for (const [at, work] of works.entries()) times[at].push(await secondsOf(work));
  const [one, other, verified, compared] = times.map(median);
  const ratios = [verified / one, compared / (one + other)];
  printRow(encoding, one.toFixed(2), ...ratios.map((ratio) => ratio.toFixed(2)), verdict(Math.max(...ratios), TARGET));
}
