// How build.sh finds, installs and checks its tools, on systems that this one only pretends to be.
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { OLD_TIME, textOf, touch } from '../support/files.mjs';
import { ROOT } from '../support/paths.mjs';
import { emcc, getconf, make, pretendSystem, uname, whereIs } from './pretend-system.mjs';

const saying = (status, pattern) => ({ status, stderr: expect.stringMatching(pattern) });
const NOTE_CALL = 'echo "${0##*/} $*" >> "$CALLS"';
const ROOT_USER = { id: 'echo 0' };
const MAC = { uname: uname('Darwin', 'arm64'), getconf: getconf(), make: make('3.81') };

/** Installs the spare folder named after the last package, such as emscripten/ for emscripten=4.0.9. */
const CONDA = `${NOTE_CALL}; for last; do :; done; mkdir -p "$5/conda-meta"; cp -R "$SPARE/\${last%=*}/bin" "$5/"`;
const CONDA_FORGE = {
  'emscripten/bin/emcc': emcc('4.0.9'),
  'emscripten/bin/em-config': 'echo "$SPARE"',
  'bin/wasm-opt': 'echo wasm-opt version 117',
  'binaryen/bin/wasm-opt': 'echo wasm-opt version 121',
};

describe('without emcc', () => {
  test.each([
    [
      'apt',
      { 'apt-get': NOTE_CALL },
      /sudo apt-get update && sudo apt-get install -y --no-install-recommends emscripten\n/,
    ],
    ['dnf', { dnf: NOTE_CALL, xz: null }, /sudo dnf install -y xz conda\n/],
    ['Homebrew', MAC, /missing: emcc GNU make 4.3 or later[^]* brew install emscripten make\n/],
    ['conda', {}, /conda create --prefix build\/conda\/tools .* conda-forge emscripten=4.0.9\n/],
  ])('a user who may install nothing is given the command for %s', async (_, programs, command) => {
    const { build, calls } = pretendSystem({ programs: { emcc: null, ...programs } });
    expect([await build(), calls()]).toMatchObject([saying(1, command), '']);
  });

  const installing = (...names) =>
    `${NOTE_CALL}; [ "$1" != install ] || (cd "$SPARE" && cp ${names.join(' ')} "\${0%/*}")`;

  test.each([
    ['root uses apt', { ...ROOT_USER, 'apt-get': installing('emcc') }, /apt-get install .* emscripten\nmake /],
    [
      'root gets conda from dnf',
      { ...ROOT_USER, dnf: installing('conda') },
      /^dnf install -y conda\nconda create .* emscripten=4.0.9\nconda create .* binaryen=121\nmake /,
    ],
    [
      'another user uses conda, and only its channel conda-forge',
      { 'apt-get': NOTE_CALL, micromamba: CONDA },
      /^micromamba create .*build\/conda\/tools --override-channels --channel conda-forge emscripten=4.0.9\n/,
    ],
    [
      "Homebrew's owner uses that, and then gmake",
      { ...MAC, brew: `[ "$1" = --prefix ] && echo "$SPARE" && exit; ${installing('emcc', 'gmake')}` },
      /^brew install emscripten make\ngmake /,
    ],
  ])('%s', async (_, programs, expected) => {
    const spare = { ...CONDA_FORGE, emcc: emcc('3.1.69'), gmake: make('4.4.1'), conda: CONDA };
    const { build, calls } = pretendSystem({ programs: { emcc: null, ...programs }, spare });
    expect([await build(), calls()]).toMatchObject([{ status: 0 }, expect.stringMatching(expected)]);
  });

  test('a failed installation is reported', async () => {
    const { build } = pretendSystem({ programs: { emcc: null, conda: 'exit 1' } });
    expect(await build()).toMatchObject(saying(1, /conda could not install emscripten=4.0.9\n.*missing: emcc/));
  });
});

describe('the emcc on PATH', () => {
  test('is used, and the command that make depends on changes only with its version', async () => {
    const { build, bin, cwd, calls } = pretendSystem({ programs: { ...ROOT_USER, 'apt-get': NOTE_CALL } });
    const command = path.join(cwd, 'build/tools/emcc');
    const isUnchanged = () => fs.statSync(command).mtimeMs === OLD_TIME * 1000;
    expect(await build()).toEqual({ status: 0, stderr: '' });
    touch(command, OLD_TIME);
    await build();
    expect(isUnchanged()).toBe(true);

    fs.writeFileSync(path.join(bin, 'emcc'), `#!/bin/sh\n${emcc('3.1.60-git')}\n`);
    expect(await build()).toMatchObject(saying(0, /warning: Emscripten 3.1.60 is untried/));
    expect([isUnchanged(), calls()]).toEqual([false, expect.not.stringContaining('apt-get')]);
  });

  test('may be a link, with none of its companions beside it', async () => {
    const { build, bin, spare } = pretendSystem({ programs: { emcc: null, 'em-config': null }, spare: CONDA_FORGE });
    fs.symlinkSync(path.join(spare, 'emscripten/bin/emcc'), path.join(bin, 'emcc'));
    expect(await build([], { EM_BINARYEN_ROOT: `${spare}/binaryen` })).toEqual({ status: 0, stderr: '' });
  });

  test('must work', async () => {
    const { build } = pretendSystem({ programs: { emcc: 'echo LLVM_ROOT is not set >&2; exit 1' } });
    expect(await build()).toMatchObject(saying(1, /emcc does not work.*\nLLVM_ROOT is not set/));
  });

  test('needs a recent Binaryen, from version 4', async () => {
    const { build, cwd, spare } = pretendSystem({ programs: { emcc: emcc('4.0.9') }, spare: CONDA_FORGE });
    expect(await build()).toMatchObject(saying(1, /needs Binaryen 121[^]*conda create .* binaryen=121\n/));
    expect(await build([], { EM_BINARYEN_ROOT: spare })).toMatchObject(saying(1, /needs Binaryen 121/));
    expect(await build([], { EM_BINARYEN_ROOT: `${spare}/binaryen` })).toEqual({ status: 0, stderr: '' });
    expect(textOf(cwd, 'build/tools/emcc')).toContain(`EM_BINARYEN_ROOT=${spare}/binaryen\n`);
  });
});

describe('the build fails, and leaves no package,', () => {
  const real = (name) => `require(${JSON.stringify(path.join(ROOT, 'dist/lib', name))})`;
  const SATURATING = `const gd = ${real('c.cjs')};
    module.exports = { ...gd, gd_getdata(...args) {
      gd.gd_getdata(...args);
      if (args[6] === gd.GD_INT32) args[7][2] = 2 ** 31 - 1;
    } };`;

  test.each([
    ['if the module is dead', { 'dist/lib/index.cjs': 'exports.Dirfile = { open() { ({}).G(); } };' }, /G is not a/],
    [
      'if a cast saturates',
      { 'dist/lib/index.cjs': `module.exports = ${real('index.cjs')};`, 'dist/lib/c.cjs': SATURATING },
      /are 1,-2,2147483647, and should be 1,-2,-2147483648/,
    ],
  ])('%s', async (_, files, message) => {
    const { build, cwd } = pretendSystem({ files });
    expect([await build(), fs.existsSync(path.join(cwd, 'dist'))]).toMatchObject([saying(1, message), false]);
  });
});

describe('for the tests', () => {
  const TOOLS = { gcc: '', flac: '', zip: '', strace: '', python3: '', valgrind: '' };
  const NO_JANSSON = { gcc: '[ "$3" != jansson.h ]', getconf: getconf('glibc 2.36') };

  function testSystem(programs, osRelease = 'ID=fedora') {
    const grep = `case "$*" in */etc/os-release) exec ${whereIs('grep')} "$1" "$2" os-release ;; esac
      exec ${whereIs('grep')} "$@"`;
    return pretendSystem({ programs: { ...TOOLS, grep, ...programs }, files: { 'os-release': `${osRelease}\n` } });
  }
  const DEBIAN_12 = 'ID=debian\nVERSION_CODENAME=bookworm';

  test.each([
    ['another glibc', {}, /^oracle\t.*needs Linux x86_64 with glibc 2.36, and this is Linux x86_64 with glibc 2.41\n/],
    [
      'macOS',
      { ...MAC, gmake: make('4.4'), strace: null, flac: null },
      /^oracle\t.*Darwin arm64 with no glibc\nflac\t.*\(brew install flac\)\nstrace\tthis system lacks strace\n/,
    ],
    ['a missing library', { ...NO_JANSSON, dnf: '' }, /^oracle\t.*lacks jansson.h \(sudo dnf install -y jansson-devel/],
  ])('the oracle is left out, with the reason: %s', async (_, programs, reasons) => {
    const { build, cwd, calls } = testSystem(programs);
    expect([await build(['tests']), calls()]).toMatchObject([{ status: 0 }, expect.stringMatching(/ package\n$/)]);
    expect(textOf(cwd, 'build/skipped.txt')).toMatch(reasons);
  });

  test('on Debian 12 nothing is left out, unless the user asks', async () => {
    const whole = testSystem({ getconf: getconf('glibc 2.36') }, DEBIAN_12);
    expect(await whole.build(['tests'])).toMatchObject({ status: 0 });
    expect([textOf(whole.cwd, 'build/skipped.txt'), whole.calls()]).toEqual(['', expect.stringMatching(/ tests\n$/)]);

    const { build, cwd } = testSystem({ ...NO_JANSSON, 'apt-get': '' }, DEBIAN_12);
    expect(await build(['tests'])).toMatchObject(saying(1, /install .* libjansson-dev\n.*GETDATA_ORACLE=off npm test/));
    expect(await build(['tests'], { GETDATA_ORACLE: 'off' })).toMatchObject({ status: 0 });
    expect(textOf(cwd, 'build/skipped.txt')).toBe('oracle\tGETDATA_ORACLE is off\n');
  });

  test('a command that requires the oracle stops without it', async () => {
    const { build } = testSystem({});
    expect(await build(['tests'], { GETDATA_ORACLE: 'required' })).toMatchObject(saying(1, /cannot run here.*2.41/));
    expect(await build(['tests'], { GETDATA_ORACLE: 'no' })).toMatchObject(saying(1, /must be auto, required or off/));
  });
});
