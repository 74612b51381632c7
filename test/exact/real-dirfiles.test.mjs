import { createHash } from 'node:crypto';
import path from 'node:path';
import { Dirfile } from 'getdata-wasm';
import * as gd from 'getdata-wasm/c';
import { describe, expect, test } from 'vitest';
import { textOf } from '../support/files.mjs';
import { hasRealDirfiles, REAL_DIRFILES } from '../support/paths.mjs';

const sha256 = (samples) => createHash('sha256').update(samples).digest('hex');

describe.skipIf(!hasRealDirfiles)('real dirfiles, if they are beside the repository', () => {
  const expected = hasRealDirfiles
    ? Object.entries(JSON.parse(textOf(REAL_DIRFILES, 'expected.json')))
    : [['none', {}]];

  test.each(expected)('%s through getdata-wasm/c', (name, { nentries, nframes, raw = {}, carrays = {} }) => {
    const D = gd.gd_open(path.join(REAL_DIRFILES, name), gd.GD_RDONLY);
    expect([gd.gd_error(D), gd.gd_nentries(D, null, 0, 0), gd.gd_nframes(D)]).toEqual([0, nentries, nframes]);
    for (const [field, { samples, float64_sha256 }] of Object.entries(raw)) {
      const out = new Float64Array(samples + 1);
      expect(gd.gd_getdata(D, field, 0, 0, 0, samples + 1, gd.GD_FLOAT64, out)).toBe(samples);
      expect(sha256(out.subarray(0, samples)), field).toBe(float64_sha256);
    }
    for (const [field, { length, complex128_sha256 }] of Object.entries(carrays)) {
      const out = new Float64Array(2 * length);
      expect([gd.gd_array_len(D, field), gd.gd_get_carray(D, field, gd.GD_COMPLEX128, out)]).toEqual([length, 0]);
      expect(sha256(out), field).toBe(complex128_sha256);
    }
    gd.gd_close(D);
  });

  test.each(expected)('%s through Dirfile', (name, { nentries, nframes, raw = {}, carrays = {} }) => {
    const dirfile = Dirfile.open(path.join(REAL_DIRFILES, name));
    expect(dirfile.fields()).toHaveLength(nentries);
    if (nframes >= 0) expect(dirfile.frameCount()).toBe(nframes);
    else expect(() => dirfile.frameCount()).toThrow(expect.objectContaining({ status: nframes }));
    for (const [field, { float64_sha256 }] of Object.entries(raw))
      expect(sha256(dirfile.read(field, { type: 'float64' })), field).toBe(float64_sha256);
    for (const [field, { complex128_sha256 }] of Object.entries(carrays))
      expect(sha256(dirfile.array(field, { type: 'complex128' })), field).toBe(complex128_sha256);
    dirfile.close();
  });
});
