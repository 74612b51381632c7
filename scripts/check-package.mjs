// Ends every build. A compiler can exit 0 and leave a module that does not start, or that gives WebAssembly's answers
// where x86-64's differ, so this writes a dirfile and reads it back.
// Usage: check-package.mjs LIBRARY_FOLDER
import fs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';

const SAMPLES = [1.5, -2.5, 3e9];
/** For a value out of range, x86-64 gives the most negative integer. WebAssembly's own cast gives the nearest. */
const AS_INT32 = [1, -2, -(2 ** 31)];

/** @type {(name: string) => any} */
const load = (name) => createRequire(import.meta.url)(path.resolve(process.argv[2], name));

/** @type {(what: string, found: ArrayLike<number>, expected: number[]) => void} */
function compare(what, found, expected) {
  if (String(found) !== String(expected)) throw new Error(`${what} are ${found}, and should be ${expected}`);
}

/** @type {(folder: string) => void} */
function check(folder) {
  const dirfile = load('index.cjs').Dirfile.open(folder, { create: true, encoding: 'gzip' });
  dirfile.add('a RAW FLOAT64 1');
  dirfile.append('a', SAMPLES);
  dirfile.close();

  const gd = load('c.cjs');
  const D = gd.gd_open(folder, gd.GD_RDONLY);
  const [doubles, integers] = [new Float64Array(SAMPLES.length), new Int32Array(SAMPLES.length)];
  gd.gd_getdata(D, 'a', 0, 0, SAMPLES.length, 0, gd.GD_FLOAT64, doubles);
  gd.gd_getdata(D, 'a', 0, 0, SAMPLES.length, 0, gd.GD_INT32, integers);
  gd.gd_discard(D);
  compare('the samples read back', doubles, SAMPLES);
  compare('the samples cast to INT32', integers, AS_INT32);
}

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'getdata-check-'));
try {
  check(path.join(scratch, 'dirfile'));
} catch (error) {
  // Left uncaught, it would be shown with its line of the glue, which is some 70 kB long.
  console.error(error instanceof Error ? error.stack : error);
  process.exitCode = 1;
} finally {
  fs.rmSync(scratch, { recursive: true });
}
