// Runs where the package is installed, on any runtime. Prints "ok" if all is well.
import assert from 'node:assert';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';
import { Dirfile, GetDataError } from 'getdata-wasm';
import * as gd from 'getdata-wasm/c';
import { ReferenceAdapter, runConformance } from 'getdata-wasm/conformance';
import { Dirfile as Threaded } from 'getdata-wasm/promises';
import { diff, verify } from 'getdata-wasm/tools';

assert.strictEqual(createRequire(import.meta.url)('getdata-wasm').GetDataError, GetDataError);

const root = fs.mkdtempSync(path.join(os.tmpdir(), 'getdata-smoke-'));
for (const encoding of ['none', 'text', 'sie', 'gzip', 'bzip2', 'lzma', 'flac']) {
  const folder = path.join(root, encoding);
  const writer = Dirfile.open(folder, { create: true, encoding, durable: true });
  writer.add('volts RAW FLOAT64 2');
  writer.append('volts', [1, -1]);
  writer.close();

  const D = gd.gd_open(folder, gd.GD_RDONLY);
  const out = new Uint8Array(2);
  assert.strictEqual(gd.gd_getdata(D, 'volts', 0, 0, 1, 0, gd.GD_UINT8, out), 2);
  assert.deepStrictEqual([...out], [1, 255]);
  assert.strictEqual(gd.gd_close(D), 0);
}
const threaded = await Threaded.open(path.join(root, 'gzip'), { threads: 2 });
assert.deepStrictEqual((await threaded.table(['INDEX', 'volts'])).columns.volts, Float64Array.of(1, -1));
await threaded.close();
assert.deepStrictEqual((await verify(path.join(root, 'flac'))).problems, []);
assert.deepStrictEqual((await diff(path.join(root, 'text'), path.join(root, 'lzma'))).differences, []);
assert.throws(() => Dirfile.open(path.join(root, 'absent')), { code: 'GD_E_IO' });
fs.rmSync(root, { recursive: true });

const { results, ok } = await runConformance({ adapter: () => new ReferenceAdapter(), tags: ['lifecycle'] });
assert.ok(
  ok,
  JSON.stringify(
    results.filter(({ status }) => status === 'failed'),
    null,
    1,
  ),
);
console.log('ok');
