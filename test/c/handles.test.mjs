// What getdata-wasm/c does where C has no defined answer, and the man pages' statements that no case file can check.
import fs from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import * as gd from 'getdata-wasm/c';
import { describe, expect, test } from 'vitest';
import { stateOf } from '../../src/c/marshal/handle.ts';
import { doubles, handleOn, put } from '../support/dirfiles.mjs';
import { folderWith, openDescriptors, touch } from '../support/files.mjs';

const plain = () => folderWith({ format: 'a RAW UINT8 2\nlist CARRAY UINT8 1 2 3\n', a: Buffer.of(1, 2, 3, 4) });

/** Leaves GetData no memory to allocate. */
function exhaustMemory(D) {
  const { instance } = stateOf(D, 'test');
  for (let size = 2 ** 30; size >= 1; size /= 2) while (instance.call('malloc', size));
}

describe('arguments', () => {
  test.each([
    [
      'a closed handle',
      (D) => {
        gd.gd_close(D);
        return gd.gd_sync(D, null);
      },
      /is closed/,
    ],
    ['no handle', () => gd.gd_sync({}, null), TypeError],
    ['a number for a string', (D) => gd.gd_sync(D, 5), TypeError],
    ['a NUL in a string', (D) => gd.gd_validate(D, 'a\0b'), /NUL/],
    ['an offset that is no safe integer', (D) => gd.gd_seek(D, 'a', 2 ** 53, 0, gd.GD_SEEK_SET), RangeError],
    ['a fraction', (D) => gd.gd_seek(D, 'a', 0.5, 0, gd.GD_SEEK_SET), RangeError],
    [
      'a buffer too small for the frames read',
      (D) => gd.gd_getdata(D, 'a', 0, 0, 2, 0, gd.GD_UINT8, new Uint8Array(3)),
      RangeError,
    ],
    [
      'a buffer too small for the frames written',
      (D) => gd.gd_putdata(D, 'a', 0, 0, 2, 0, gd.GD_UINT8, new Uint8Array(3)),
      RangeError,
    ],
    ['a buffer too small for an array', (D) => gd.gd_get_carray(D, 'list', gd.GD_UINT8, new Uint8Array(2)), RangeError],
    ['too few terms', (D) => gd.gd_add_lincom(D, 'x', 2, ['a', 'a'], [1], [0, 0], 0), RangeError],
  ])('%s is refused, and nothing changes', (_, call, error) => {
    const folder = plain();
    expect(() => call(handleOn(folder))).toThrow(error);
    expect(doubles(handleOn(folder), 'a', 9)).toEqual([1, 2, 3, 4]);
  });
});

describe('a parser callback', () => {
  const breakFormat = (folder) => {
    fs.appendFileSync(path.join(folder, 'format'), 'bad NONSENSE 1\n');
    return touch(path.join(folder, 'format'));
  };

  test('is given the line, and the extra argument again at REOPEN', () => {
    const [folder, seen] = [plain(), []];
    const D = handleOn(folder);
    gd.gd_parser_callback(
      D,
      ({ linenum, line }, extra) => {
        seen.push([linenum, line, extra]);
        return gd.GD_SYNTAX_IGNORE;
      },
      'extra',
    );
    breakFormat(folder);
    expect(gd.gd_desync(D, gd.GD_DESYNC_REOPEN)).toBe(1);
    expect(seen).toEqual([[3, 'bad NONSENSE 1\n', 'extra']]);
  });

  test('that throws leaves a handle that can be asked and closed', () => {
    const folder = plain();
    const before = openDescriptors();
    const D = handleOn(folder, gd.GD_RDONLY, () => {
      throw new Error('from the callback');
    });
    breakFormat(folder);
    expect(() => gd.gd_desync(D, gd.GD_DESYNC_REOPEN)).toThrow('from the callback');
    expect(gd.gd_nframes(D)).toBe(gd.GD_E_BAD_DIRFILE);
    expect(gd.gd_close(D)).toBe(0);
    expect(openDescriptors()).toBe(before);
  });

  test('cannot close the dirfile that is being parsed', () => {
    const folder = plain();
    breakFormat(folder);
    expect(() => gd.gd_cbopen(folder, gd.GD_RDONLY, ({ dirfile }) => gd.gd_close(dirfile))).toThrow(/being parsed/);
  });
});

test('a trap closes one dirfile, and leaves the others working', () => {
  const folder = plain();
  const other = handleOn(folder);
  const before = openDescriptors();
  const D = handleOn(folder);
  doubles(D, 'a', 1);
  stateOf(D, 'test').pointer = 0x7fff_fff0;
  expect(() => gd.gd_nframes(D)).toThrow(gd.TrapError);
  expect(() => gd.gd_sync(D, null)).toThrow(/GetData crashed/);
  expect(openDescriptors()).toBe(before);
  expect(doubles(other, 'a', 4)).toEqual([1, 2, 3, 4]);
});

describe('the man pages', () => {
  test('gd_close(3): NULL succeeds', () => {
    expect([gd.gd_close(null), gd.gd_discard(null)]).toEqual([0, 0]);
  });

  test.each(['gd_close', 'gd_discard'])('gd_close(3): %s closes every file', (name) => {
    const folder = plain();
    const before = openDescriptors();
    const D = gd.gd_open(folder, gd.GD_RDWR);
    put(D, 'a', [5]);
    expect(openDescriptors()).toBeGreaterThan(before);
    expect(gd[name](D)).toBe(0);
    expect(openDescriptors()).toBe(before);
  });

  test('gd_flush(3): gd_raw_close gives the descriptor back, and gd_sync does not', () => {
    const D = handleOn(plain());
    const before = openDescriptors();
    put(D, 'a', [5]);
    expect([gd.gd_sync(D, 'a'), openDescriptors()]).toEqual([0, before + 1]);
    expect([gd.gd_raw_close(D, 'a'), openDescriptors()]).toEqual([0, before]);
  });

  test('gd_desync(3), gd_flush(3), gd_close(3): GD_E_ALLOC without memory', () => {
    const D = handleOn(folderWith({ format: 'a RAW UINT8 1\n', 'a.gz': gzipSync('old') }));
    put(D, 'a', [1]);
    exhaustMemory(D);
    expect([gd.gd_desync(D, gd.GD_DESYNC_PATHCHECK), gd.gd_flush(D, null), gd.gd_close(D)]).toEqual(
      Array(3).fill(gd.GD_E_ALLOC),
    );
  });

  test('gd_desync(3): gd_fragmentname gives the paths to watch', () => {
    const folder = folderWith({ format: '/INCLUDE sub/part\n', 'sub/part': '' });
    const D = handleOn(folder);
    touch(gd.gd_fragmentname(D, 1));
    expect(gd.gd_desync(D, 0)).toBe(1);
  });
});
