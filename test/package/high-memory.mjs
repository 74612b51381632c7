// Runs where the package is installed. Some versions of Node mishandle offsets above 2 GiB in a Buffer.
import assert from 'node:assert';
import fs from 'node:fs';
import * as gd from 'getdata-wasm/c';

const D = gd.gd_open('high', gd.GD_RDWR | gd.GD_CREAT | gd.GD_TRUNC | gd.GD_UNENCODED);
// These two push what is allocated later beyond 2 GiB.
for (const field of ['low', 'lower'])
  assert.strictEqual(
    gd.gd_add(D, { field, field_type: gd.GD_CARRAY_ENTRY, const_type: gd.GD_FLOAT64, array_len: 2 ** 27 }),
    0,
  );

const long = 'x'.repeat(1 << 22);
const [stored, read] = [Buffer.from(long), Buffer.alloc(long.length)];
fs.writeFileSync('high/part', `text STRING ${long}\nstored RAW UINT8 1\n`);
assert.strictEqual(gd.gd_include(D, 'part', 0, gd.GD_UNENCODED), 1);
assert.ok(gd.gd_get_string(D, 'text') === long);
assert.strictEqual(gd.gd_putdata(D, 'stored', 0, 0, 0, long.length, gd.GD_UINT8, stored), long.length);
gd.gd_getdata(D, 'stored', 0, 0, 0, long.length, gd.GD_UINT8, read);
assert.ok(read.equals(stored));
assert.strictEqual(gd.gd_discard(D), 0);
console.log('ok');
