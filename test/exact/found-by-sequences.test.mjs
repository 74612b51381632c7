// Differences that the generated sequences exposed, one test for each kind.
import { afterAll, expect, test } from 'vitest';
import { expectSameAsNative, stepsOf, stopOracle } from '../support/oracle.mjs';
import { definedSteps } from './verdict.mjs';

afterAll(stopOracle);

test('mktemp refuses a name that it has already filled in', async () => {
  const answers = await expectSameAsNative(`
    write("d/format", "/ENCODING gzip\\na RAW UINT16 1\\n")
    gd_open("$DIR/d", GD_RDWR)
    gd_putdata("a", 0, 0, 0, 2, GD_UINT16, UINT16[1, 2])
    gd_flush(null)
    gd_putdata("a", 0, 1, 0, 1, GD_UINT16, UINT16[3])
    gd_alter_encoding(GD_UNENCODED, 0, 1)`);
  expect(answers.at(-1).message).toBe('Error opening : Invalid argument');
});

test('a long read from a stream that is being written drops its buffer', async () => {
  const answers = await expectSameAsNative(`
    write("d/format", "/ENCODING lzma\\na RAW FLOAT32 1\\n")
    gd_open("$DIR/d", GD_RDWR)
    gd_putdata("a", 0, 0, 0, 33, GD_UINT8, hex"${'07'.repeat(33)}")
    gd_putdata("a", 0, 0, 0, 32, GD_UINT8, hex"${'07'.repeat(32)}")
    gd_getdata("a", 0, 1, 0, 16, GD_UINT8)
    gd_getdata("a", 0, 20, 0, 40, GD_UINT8)
    gd_getdata("a", 0, 4, 0, 48, GD_UINT8)`);
  expect(answers.at(-1).message).toMatch(/File format not recognized/);
});

test('a write to an MPLEX with a faster counter reads far beyond its samples, which is undefined', async () => {
  const withCounterRate = (rate) =>
    stepsOf(`
    write("d/format", "a RAW INT64 1\\ncount RAW UINT8 ${rate}\\nx MPLEX a count 1 0\\n")
    write("d/a", "")
    write("d/count", hex"${'00'.repeat(26)}01")
    gd_open("$DIR/d", GD_RDWR)
    gd_putdata("x", 0, 0, 0, 37, GD_INT64, hex"${'00'.repeat(37 * 8)}")`);
  expect([await definedSteps(withCounterRate(1)), await definedSteps(withCounterRate(2))]).toEqual([Infinity, 4]);
});
