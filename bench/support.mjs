import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { ROOT } from '../test/support/paths.mjs';

export function scratchFolder() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'getdata-bench-'));
  process.on('exit', () => fs.rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function makeDirfile(folder, files) {
  fs.mkdirSync(folder, { recursive: true });
  for (const [name, contents] of Object.entries(files)) fs.writeFileSync(path.join(folder, name), contents);
  return folder;
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export const hardware = () =>
  `${os.cpus()[0].model}, ${os.availableParallelism()} cores, Node ${process.version}, ${os.type()} ${os.release().split('-')[0]}`;

export const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);

export function printHeading(...cells) {
  printRow(...cells);
  printRow(...cells.map(() => '---'));
}

export const verdict = (value, target) => `${target}${value > target ? ', missed' : ''}`;

/** Arguments choose work by a part of its name. */
export const isWanted = (name) => process.argv.length < 3 || process.argv.slice(2).some((part) => name.includes(part));

export function printComparison(name, peer, own, target) {
  printRow(name, peer.toPrecision(3), own.toPrecision(3), (own / peer).toFixed(2), verdict(own / peer, target));
}

/** Gives the seconds that the work took, and its result. */
export function timed(work) {
  const start = performance.now();
  const result = work();
  return [(performance.now() - start) / 1000, result];
}

/** Runs Node with these arguments, and gives its peak memory in megabytes. */
export function peakOf(...words) {
  const all = ['-r', path.join(ROOT, 'bench/peak.cjs'), ...words.map(String)];
  return execFileSync(process.execPath, all, { cwd: ROOT, encoding: 'utf8' }) / 1000;
}
