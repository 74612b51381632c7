// Where native GetData follows a null pointer in an encoding, getdata-wasm/c must throw a TrapError at the same call.
import * as gd from 'getdata-wasm/c';
import { afterAll, describe, expect, test } from 'vitest';
import { folderWith, openDescriptors } from '../support/files.mjs';
import { expectSameAsNative, onOracle, onWasm, stopOracle, withWatchdog } from '../support/oracle.mjs';

afterAll(stopOracle);

const put = (first, count) => `gd_putdata("a", 0, ${first}, 0, ${count}, GD_UINT8, hex"${'07'.repeat(count)}")`;
const MOVE = 'gd_move("a", 1, GD_REN_DATA)';

/** Leaves the field `a` half overwritten, with its temporary file open, and then makes `calls`. */
const whileWriting = (encoding, otherEncoding, ...calls) => `
  write("d/format", "/ENCODING ${encoding}\\na RAW UINT16 1\\n/INCLUDE sub/format\\n")
  write("d/sub/format", "/ENCODING ${otherEncoding}\\n")
  gd_open("$DIR/d", GD_RDWR)
  ${put(0, 37)}
  gd_close()
  gd_open("$DIR/d", GD_RDWR)
  ${put(0, 21)}
  ${calls.join('\n')}`;

async function expectTrapWhereNativeCrashes(script) {
  const [native, ours] = [await onOracle(script), await onWasm(script)];
  expect(native.failure?.message).toMatch(/SIGSEGV/);
  expect(ours.failure?.message).toMatch(/TrapError/);
  expect(ours.answers).toEqual(native.answers);
}

describe('after a failed move of a field that is being written', () => {
  test('gd_discard throws a TrapError, and gives back the descriptors', () => {
    const folder = folderWith({ format: '/ENCODING flac\na RAW UINT8 1\n/INCLUDE sub\n', sub: '/ENCODING bzip2\n' });
    const write = (count) => {
      const D = gd.gd_open(folder, gd.GD_RDWR);
      expect(gd.gd_putdata(D, 'a', 0, 0, 0, count, gd.GD_UINT8, new Uint8Array(count))).toBe(count);
      return D;
    };
    const before = openDescriptors();
    expect(gd.gd_close(write(37))).toBe(0);
    const D = write(21);
    expect(gd.gd_move(D, 'a', 1, gd.GD_REN_DATA)).toBe(gd.GD_E_IO);
    const guarded = withWatchdog({ send: () => gd.gd_discard(D) });
    expect(() => guarded.send({ call: 'gd_discard' })).toThrow(gd.TrapError);
    expect(openDescriptors()).toBe(before);
  });

  test.each([
    'gd_discard()',
    'gd_close()',
    'gd_flush("a")',
    'gd_raw_close("a")',
    'gd_nframes()',
    'gd_delete("a", GD_DEL_DATA)',
    'gd_getdata("a", 0, 0, 0, 9, GD_UINT8)',
    put(30, 2),
  ])('%s traps', (call) => expectTrapWhereNativeCrashes(whileWriting('flac', 'bzip2', MOVE, call)));

  /** These set the pointer to their state to null when they fail to open a file. */
  const NULLING = ['bzip2', 'lzma', 'flac'];

  test.each(NULLING.flatMap((from) => NULLING.map((to) => [from, to])))('from %s to %s, gd_discard traps', (from, to) =>
    expectTrapWhereNativeCrashes(whileWriting(from, to, MOVE, 'gd_discard()')),
  );

  test('to lzma, gd_sync traps', () =>
    expectTrapWhereNativeCrashes(whileWriting('flac', 'lzma', MOVE, 'gd_sync("a")')));

  test('to bzip2, gd_sync still succeeds, since it does not use the encoder', async () => {
    const script = whileWriting('flac', 'bzip2', MOVE, 'gd_sync("a")', 'gd_discard()');
    expect((await onWasm(script)).answers.at(-1)).toEqual({ result: 0, error: 0 });
    await expectTrapWhereNativeCrashes(script);
  });

  test.each(['none', 'text', 'sie', 'gzip'])('to %s, nothing crashes and the answers are the same', (to) =>
    expectSameAsNative(whileWriting('flac', to, MOVE, 'gd_sync("a")', 'gd_discard()')),
  );
});

test.each([
  ['bzip2', 'gd_alter_endianness(GD_BIG_ENDIAN, 0, 1)'],
  ['flac', 'gd_alter_frameoffset(2, 0, 1)'],
  ['lzma', 'gd_alter_encoding(GD_BZIP2_ENCODED, 0, 1)'],
  ['flac', 'gd_alter_raw("a", GD_INT32, 1, 1)'],
])('converting a %s field that is being written, with %s, ends in a trap', (encoding, call) =>
  expectTrapWhereNativeCrashes(whileWriting(encoding, 'none', call, 'gd_discard()')),
);
