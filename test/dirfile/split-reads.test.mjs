// Dirfile reads in blocks. Where native GetData is right, no byte may differ from what one native call returns.
// It is right in the native type, if each read that it makes starts on a whole frame.
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import * as gd from 'getdata-wasm/c';
import { afterAll, expect, test } from 'vitest';
import { firstDifference } from '../../src/conformance/samples.ts';
import { BLOCK_SAMPLES } from '../../src/dirfile/handle/transfer.ts';
import { opened } from '../support/dirfiles.mjs';
import { folderWith } from '../support/files.mjs';
import { oracleOnDemand } from '../support/oracle.mjs';

const oracle = oracleOnDemand();
afterAll(() => oracle.stop());

const RATES = { slow: 1, even: 6, also: 6, odd: 7, count: 6 };
const FRAMES = Math.ceil((2.5 * BLOCK_SAMPLES) / 6);
/** So many samples are whole frames at each of the rates. */
const WHOLE_FRAMES = 42;
const upTo = (max, min = 0) => fc.integer({ min, max });

/** Lines that define f0, f1, ... Those on which Dirfile corrects GetData, or C is undefined, are left out. */
const definitions = fc.tuple(
  ...[0, 1, 2, 3].map((level) => {
    const input = fc.constantFrom(
      ...Object.keys(RATES),
      ...Array.from({ length: 2 * level }, (_, at) => `f${at >> 1}`),
    );
    return fc
      .oneof(
        fc.tuple(fc.constantFrom('MULTIPLY', 'DIVIDE'), input, input),
        fc.tuple(fc.constant('LINCOM'), input, fc.constant('0.5 1')),
        fc.tuple(
          fc.constantFrom('LINCOM even 0.5 1', 'LINCOM odd 2 0'),
          fc.constantFrom('slow', 'also', 'odd'),
          fc.constant('3 0'),
        ),
        fc.tuple(
          fc.constant('PHASE'),
          input,
          upTo(3, -3).map((turns) => turns * WHOLE_FRAMES),
        ),
        fc.tuple(fc.constant('MPLEX'), input, fc.constantFrom('count', 'slow'), upTo(40), fc.constantFrom(0, 3)),
        fc.tuple(fc.constant('WINDOW'), input, input, fc.constant('GT 10')),
        fc.tuple(fc.constant('LINTERP'), input, fc.constantFrom('smooth', 'steps')),
        fc.tuple(fc.constant('BIT'), fc.constantFrom(...Object.keys(RATES)), fc.constant('1 3')),
      )
      .map((words) => `f${level} ${words.join(' ')}\n`);
  }),
);

test('read and chunks give the bytes of a single native call', async () => {
  const data = Object.fromEntries(
    Object.entries(RATES).map(([name, rate], seed) => [
      name,
      Int16Array.from({ length: FRAMES * rate }, (_, at) =>
        name === 'count' ? at % 997 : (at * (seed + 2) + (at >> 5)) % 41,
      ),
    ]),
  );
  const folder = folderWith({
    ...data,
    smooth: '0 1\n20 -3\n50 9\n',
    steps: '0 0\n10.01 1\n10.01 5\n20.01 6\n20.01 9\n50 9\n',
  });
  const raws = Object.entries(RATES)
    .map(([name, rate]) => `${name} RAW INT16 ${rate}\n`)
    .join('');
  const call = (name, ...args) => oracle.send({ call: name, handle: 'D', args });

  await fc.assert(
    fc.asyncProperty(definitions, upTo(400), async (lines, start) => {
      // Native GetData looks back for an MPLEX's value by the counter's samples, and so misses the last of a frame.
      const looksBackWrongly = /MPLEX/.test(lines.join(''));
      fc.pre(!looksBackWrongly || !/PHASE/.test(lines.join('')));
      fs.writeFileSync(path.join(folder, 'format'), raws + lines.join(''));
      const [whole, pieces] = [opened(folder), opened(folder)];
      const { samplesPerFrame: rate, nativeType: type, firstSample: dataStart } = whole.info('f3');
      const firstSample = looksBackWrongly ? 0 : start * rate;
      const range = { firstSample, frames: FRAMES - 1100, type };
      const code = gd[`GD_${type.toUpperCase()}`];
      await call('gd_open', folder, gd.GD_RDONLY);
      const native = Buffer.from(
        (await call('gd_getdata', 'f3', 0, firstSample, range.frames, 0, code)).result.bytes,
        'hex',
      );
      await call('gd_close');

      const bytes = (samples) => Buffer.from(samples.buffer, samples.byteOffset, samples.byteLength);
      expect(native).toHaveLength(range.frames * rate * gd.GD_SIZE(code));
      // Native GetData computes the samples before a field's start from zeros. They are gaps.
      const padding = whole.read('f3', { firstSample, samples: Math.max(dataStart - firstSample, 0) });
      expect(padding.every((value) => (/int/.test(type) ? !Number(value) : Number.isNaN(value)))).toBe(true);
      native.set(bytes(padding));
      expect(firstDifference(native, bytes(whole.read('f3', range)), code)).toBeUndefined();
      const chunks = [...pieces.chunks('f3', { ...range, chunkSamples: 1000 })];
      expect(firstDifference(native, Buffer.concat(chunks.map(bytes)), code)).toBeUndefined();
      whole.close();
      pieces.close();
    }),
    { seed: 11, numRuns: Number(process.env.SPLIT_RUNS ?? 200) },
  );
});
