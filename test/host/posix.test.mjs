// The host layer on the real disk, with every change made from outside the WASM.
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import * as gd from 'getdata-wasm/c';
import { describe, expect, test, vi } from 'vitest';
import { doubles, handleOn, put } from '../support/dirfiles.mjs';
import { folderWith, namesIn, OLD_TIME, relink, textOf, touch } from '../support/files.mjs';
import { script, succeed, systemCalls } from '../support/processes.mjs';

const FILES = { format: '/ENCODING none\na RAW UINT8 1\n', a: Buffer.of(1, 2) };
const inside = (name) => Object.fromEntries(Object.entries(FILES).map(([file, bytes]) => [`${name}/${file}`, bytes]));

describe('fsync', () => {
  const calls = (call) =>
    systemCalls(
      `const D = gd.gd_open(args[0], gd.GD_RDWR); gd.gd_putdata(D, 'a', 0, 0, 0, 1, gd.GD_UINT8, Uint8Array.of(9)); gd.${call}(D, 'a');`,
      folderWith(FILES),
      'fsync',
    );

  test('gd_sync and gd_flush make a real one, and gd_raw_close none', () => {
    expect(['gd_sync', 'gd_flush', 'gd_raw_close'].map(calls)).toEqual([['fsync a'], ['fsync a'], []]);
  });

  test('its failure is reported', () => {
    const folder = folderWith({ format: FILES.format });
    fs.symlinkSync('/dev/null', path.join(folder, 'a'));
    const D = handleOn(folder);
    put(D, 'a', [1]);
    expect(gd.gd_sync(D, 'a')).toBe(gd.GD_E_IO);
    expect(gd.gd_error_string(D)).toMatch(/Invalid argument$/);
  });
});

test('links are followed as written: relative, absolute and chained', () => {
  const root = folderWith(inside('deep/real'));
  fs.symlinkSync('real', path.join(root, 'deep/relative'));
  fs.symlinkSync(path.join(root, 'deep/relative'), path.join(root, 'absolute'));
  fs.symlinkSync('deep/../absolute', path.join(root, 'chained'));
  for (const name of ['deep/relative', 'absolute', 'chained']) {
    const D = handleOn(path.join(root, name));
    expect([doubles(D, 'a', 2), gd.gd_dirfilename(D)]).toEqual([[1, 2], path.join(root, 'deep/real')]);
  }
});

test('a file that another process creates, replaces, relinks or deletes is seen', () => {
  const folder = folderWith({ format: FILES.format, one: '\x01', two: '\x02', three: '\x03' });
  const D = handleOn(folder, gd.GD_RDONLY);
  const after = (command) => {
    succeed('sh', ['-c', command], { cwd: folder });
    gd.gd_raw_close(D, 'a');
    return doubles(D, 'a', 1);
  };
  expect(['true', 'cp one a', 'mv two a', 'ln -sf three a', 'rm a'].map(after)).toEqual([[], [1], [2], [3], []]);
});

describe('a directory descriptor', () => {
  test('follows a rename, also once REOPEN has duplicated it', () => {
    const root = folderWith(inside('old'));
    const D = handleOn(path.join(root, 'old'));
    fs.renameSync(path.join(root, 'old'), path.join(root, 'new'));
    fs.mkdirSync(path.join(root, 'old'));
    gd.gd_add_spec(D, 'b RAW UINT8 1', 0);
    expect([gd.gd_flush(D, null), namesIn(path.join(root, 'new')), namesIn(path.join(root, 'old'))]).toEqual([
      0,
      ['a', 'b', 'format'],
      [],
    ]);
  });

  test('stays with the first target of a link', () => {
    const root = folderWith({ ...inside('A'), 'B/format': FILES.format, 'B/a': '\x09' });
    relink(path.join(root, 'L'), 'A');
    const D = handleOn(path.join(root, 'L'), gd.GD_RDONLY);
    relink(path.join(root, 'L'), 'B');
    touch(path.join(root, 'A/format'));
    expect([gd.gd_desync(D, gd.GD_DESYNC_REOPEN), doubles(D, 'a', 2)]).toEqual([1, [1, 2]]);
  });

  test('is pinned to its resolved path where there is no /proc', () => {
    const root = folderWith({ ...inside('A'), 'B/a': '\x09' });
    relink(path.join(root, 'L'), 'A');
    const answers = script(
      `
      const { readlinkSync } = fs;
      fs.readlinkSync = (name, ...rest) => readlinkSync(name === '/proc/self' ? '/absent' : name, ...rest);
      const dirfile = Dirfile.open(args[0] + '/L');
      fs.rmSync(args[0] + '/L');
      fs.symlinkSync('B', args[0] + '/L');
      const samples = [...dirfile.read('a')];
      fs.renameSync(args[0] + '/A', args[0] + '/C');
      try { dirfile.desync(); } catch ({ code }) { console.log(JSON.stringify([samples, code])); }`,
      [root],
    );
    expect(answers).toEqual([[1, 2], 'GD_E_IO']);
  });
});

describe('calls on an open file', () => {
  test('a rewritten format keeps its mode, by fchmod on a file created with O_EXCL', () => {
    const folder = folderWith(FILES);
    fs.chmodSync(path.join(folder, 'format'), 0o640);
    const opening = vi.spyOn(fs, 'openSync');
    const D = handleOn(folder);
    gd.gd_rewrite_fragment(D, 0);
    const [, flags] = opening.mock.calls.find(([name]) => /format_\w{6}$/.test(name));
    opening.mockRestore();
    expect(flags & fs.constants.O_EXCL && flags & fs.constants.O_CREAT).toBeTruthy();
    expect(fs.statSync(path.join(folder, 'format')).mode & 0o777).toBe(0o640);
    expect(
      systemCalls('gd.gd_rewrite_fragment(gd.gd_open(args[0], gd.GD_RDWR), 0)', folder, 'fchmod,chmod,fchmodat'),
    ).toEqual(['fchmod format~']);
  });

  test('fstat finds a file that has been renamed', () => {
    const folder = folderWith({ format: '/ENCODING sie\na RAW UINT8 1\n' });
    const D = handleOn(folder);
    put(D, 'a', [1]);
    fs.renameSync(path.join(folder, 'a.sie'), path.join(folder, 'moved'));
    expect([put(D, 'a', [2], 1), gd.gd_flush(D, 'a')]).toEqual([1, 0]);
    expect(fs.readFileSync(path.join(folder, 'moved'), 'hex')).toBe('000000000000000001010000000000000002');
  });
});

test.each(['.9999', '.999999999'])('a time of x%s seconds is still x', (fraction) => {
  const folder = folderWith(FILES);
  const D = handleOn(folder);
  const desyncAt = (time) => {
    succeed('touch', ['-d', `@${time}`, path.join(folder, 'format')]);
    return gd.gd_desync(D, 0);
  };
  expect([desyncAt(`${OLD_TIME}${fraction}`), desyncAt(OLD_TIME + 1)]).toEqual([0, 1]);
});

describe('permissions', () => {
  const isRoot = process.getuid() === 0;

  test('the kernel judges an ordinary user', () => {
    const folder = folderWith({ ...FILES, format: `${FILES.format}secret RAW UINT8 1\n`, secret: 'x' });
    for (const [name, mode] of [
      ['a', 0o444],
      ['secret', 0],
      ['format', 0o666],
      ['.', 0o555],
    ])
      fs.chmodSync(path.join(folder, name), mode);
    const messages = script(
      `
      gd.gd_close(gd.gd_invalid_dirfile());
      if (process.getuid() === 0) process.setuid(65534);
      const D = gd.gd_open(args[0], gd.GD_RDWR), byte = new Uint8Array(1);
      console.log(JSON.stringify([
        () => gd.gd_getdata(D, 'a', 0, 0, 0, 1, gd.GD_UINT8, byte),
        () => gd.gd_getdata(D, 'secret', 0, 0, 0, 1, gd.GD_UINT8, byte),
        () => gd.gd_putdata(D, 'a', 0, 0, 0, 1, gd.GD_UINT8, byte),
        () => (gd.gd_add_spec(D, 'k CONST UINT8 1', 0), gd.gd_close(D)),
      ].map((call) => (call(), gd.gd_error_string(D).replace(/.*: /, '')))));`,
      [folder],
    );
    fs.chmodSync(folder, 0o755);
    expect(messages).toEqual(['Success', 'Permission denied', 'Permission denied', 'Permission denied']);
  });

  test.skipIf(!isRoot)('root is not held to the mode bits', () => {
    const folder = folderWith(FILES);
    fs.chmodSync(path.join(folder, 'a'), 0);
    expect(put(handleOn(folder), 'a', [7])).toBe(1);
  });
});

describe('the process', () => {
  test('gives its working directory at each call', () => {
    const root = folderWith(inside('sub/d'));
    expect(
      script(
        `process.chdir(args[0]); const first = gd.gd_open('sub/d', 0); process.chdir('sub');
      console.log(JSON.stringify([first, gd.gd_open('./d/', 0), gd.gd_open('../sub/d', 0)].map(gd.gd_nframes)))`,
        [root],
      ),
    ).toEqual([2, 2, 2]);
  });

  test.each([
    [{ LOGNAME: 'login', USER: 'user', HOSTNAME: 'host' }, ' by login@host.'],
    [{ USER: 'user' }, ' by user.'],
  ])('gives its environment to the format header: %j', (env, words) => {
    const folder = folderWith();
    script('gd.gd_rewrite_fragment(gd.gd_open(args[0], gd.GD_RDWR | gd.GD_CREAT), 0)', [folder], { env });
    expect(textOf(folder, 'format')).toContain(`UTC${words}`);
  });

  test("errors have glibc's wording", () => {
    const folder = folderWith({ format: FILES.format });
    fs.symlinkSync('a', path.join(folder, 'a'));
    const D = handleOn(folder);
    doubles(D, 'a', 1);
    expect(gd.gd_error_string(D)).toMatch(/Too many levels of symbolic links$/);
  });
});

test('a path may be a file: URL, and hold spaces and letters beyond ASCII', () => {
  const folder = path.join(folderWith(), 'vol n° 7 🔭 %41');
  const D = handleOn(pathToFileURL(folder), gd.GD_RDWR | gd.GD_CREAT | gd.GD_UNENCODED);
  gd.gd_add_raw(D, 'T °C', gd.GD_UINT8, 1, 0);
  put(D, 'T °C', [65]);
  expect(textOf(folder, 'T °C')).toBe('A');
});

test('offsets past 4 GiB reach the right byte', () => {
  const folder = folderWith(FILES);
  const D = handleOn(folder);
  const far = 5 * 2 ** 30 + 3;
  put(D, 'a', [7], far);
  expect([
    fs.statSync(path.join(folder, 'a')).size,
    gd.gd_nframes(D),
    doubles(D, 'a', 3, far - 1),
    gd.gd_tell(D, 'a'),
  ]).toEqual([far + 1, far + 1, [0, 7], far + 1]);
});
