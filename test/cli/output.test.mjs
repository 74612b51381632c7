// Where the commands write, and what they must leave alone.
import fs from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { folderWith, namesIn, snapshot, textOf } from '../support/files.mjs';
import { CLI } from '../support/paths.mjs';
import { run } from '../support/processes.mjs';
import { skipWithout } from '../support/skipping.mjs';

const CSV = 'a\n1\n2\n';
const NOBODY = 65534;
const IS_ROOT = process.getuid() === 0;

/** The dirfile is `d`, in a folder with the other files. */
const workspace = (files = {}) =>
  folderWith({
    'd/format': 'a RAW UINT8 1\nunread RAW UINT8 1\nabsent RAW UINT8 1\nt LINTERP a ../table\n/INCLUDE sub/part p_\n',
    'd/a': Uint8Array.of(1, 2),
    'd/unread': Uint8Array.of(3, 4),
    'd/sub/part': 'z RAW UINT8 1\n',
    'd/sub/z.gz': gzipSync(Uint8Array.of(5, 6)),
    table: '0 0\n9 9\n',
    'run.cur': 'd\n',
    ...files,
  });

/** Runs a shell line in the folder. `gd` is the command. */
const shell = (cwd, line, flags = '') =>
  run('bash', ['-c', `gd() { "$NODE" ${flags} "$CLI" "$@"; }; ${line}`], {
    cwd,
    env: { ...process.env, NODE: process.execPath, CLI },
  });

describe('a file that is replaced', () => {
  const permissions = (file) => (({ mode, uid, gid }) => [mode & 0o7777, uid, gid])(fs.statSync(file));
  /** The package may lie where only root can read, so root gives up its rights once the code is loaded. */
  const AS_USER = `
    const fs = require('node:fs'), { accessSync } = fs;
    fs.accessSync = (...args) => {
      if (process.getuid() === 0) process.setgroups([4321]), process.setgid(${NOBODY}), process.setuid(${NOBODY});
      return accessSync(...args);
    };`;
  function exportAsUser(mode, prepare = () => {}) {
    skipWithout('setuid');
    const folder = workspace({ out: 'old', 'user.cjs': AS_USER });
    fs.chmodSync(folder, 0o777);
    fs.chmodSync(path.join(folder, 'out'), mode);
    prepare(path.join(folder, 'out'));
    return [folder, shell(folder, 'gd export d a --threads 1 -o out', '--require ./user.cjs')];
  }

  test.each([
    ['export', 0o666],
    ['export', 0o2750],
    ['plot', 0o664],
  ])('by %s keeps the mode %o and its owner', (command, mode) => {
    const name = command === 'plot' ? 'out.svg' : 'out.csv';
    const folder = workspace({ [name]: 'old' });
    const file = path.join(folder, name);
    if (IS_ROOT) fs.chownSync(file, 1234, 4321);
    fs.chmodSync(file, mode);
    const before = permissions(file);
    expect(shell(folder, `umask 077; gd ${command} d a -o ${name}`).status).toBe(0);
    expect([permissions(file), textOf(file)]).toEqual([before, expect.stringMatching(/^a\n1\n2\n$|<svg/)]);
  });

  test('is refused if the user may not write it', () => {
    const [folder, { status, stderr }] = exportAsUser(0o444);
    expect([status, stderr, textOf(folder, 'out')]).toEqual([1, expect.stringMatching(/may not write to out/), 'old']);
  });

  test.runIf(IS_ROOT)('keeps its group when another member writes it', () => {
    const [folder, { stderr }] = exportAsUser(0o660, (file) => fs.chownSync(file, 1234, 4321));
    expect([stderr, permissions(path.join(folder, 'out'))]).toEqual(['', [0o660, NOBODY, 4321]]);
  });

  test('but a new one follows the umask', () => {
    const folder = workspace();
    shell(folder, 'umask 027; gd export d a -o out');
    expect(permissions(path.join(folder, 'out'))[0]).toBe(0o640);
  });
});

describe('a file of the dirfile', () => {
  test.each([
    ['', 'cd d; gd export . a -o a', 'data file of a'],
    ['', 'gd export d a -o d/unread', 'data file of unread'],
    ['', 'gd export d a -o d/absent', 'data file of absent'],
    ['', 'gd export d a -o d/sub/z.gz', 'data file of p_z'],
    ['', 'gd export d a -o d/sub/z', 'data file of p_z'],
    ['', 'gd export d a -o d/format', 'format file'],
    ['', 'gd export d a -o d/sub/part', 'format file'],
    ['', 'gd export d a -o table', 'lookup table of t'],
    ['', 'gd export run.cur a -o run.cur', 'names the directory'],
    ['', 'gd export run.cur a -o d/a', 'data file of a'],
    ['', 'gd export d a -o d/.getdata-wasm', '.getdata-wasm'],
    ['mkdir d/.getdata-wasm', 'gd export d a -o d/.getdata-wasm/new', '.getdata-wasm'],
    ['mkdir d/.getdata-wasm; echo 1 > out; ln out d/.getdata-wasm/x', 'gd export d a >> out', '.getdata-wasm'],
    ['ln -s d/a out', 'gd export d a -o out', 'data file of a'],
    ['ln d/a out', 'gd export d a -o out', 'data file of a'],
    ['ln -s d/sub other', 'gd export d a -o other/../absent', 'data file of absent'],
    ['ln -s ../out d/absent', 'gd export d a -o out', 'data file of absent'],
    ['ln -s d/a out.svg', 'gd plot d a -o out.svg', 'data file of a'],
    ['', 'gd export d a -o /dev/fd/3 3>> d/a', 'data file of a'],
    ['', 'gd export d a >> d/a', 'data file of a'],
    ['', 'gd plot d a >> d/a', 'data file of a'],
    ['', 'gd tail d a >> d/a', 'data file of a'],
    ['', 'gd info d >> d/format', 'format file'],
  ])('is not written: %s %s', (preparation, line, role) => {
    const folder = workspace();
    shell(folder, preparation);
    const before = snapshot(folder);
    expect(shell(folder, line)).toMatchObject({ status: 1, stderr: expect.stringContaining(role) });
    expect(snapshot(folder)).toEqual(before);
  });

  test.each(['a.csv', 'a.txt'])('is not what %s is', (name) => {
    const folder = workspace();
    expect(shell(folder, `cd d; gd export . a -o ${name} && gd export . a -o ${name}`).stderr).toBe('');
    expect(textOf(folder, 'd', name)).toBe(CSV);
  });
});

describe('a descriptor', () => {
  test.each([
    'gd export d a -o /dev/stdout >> log',
    'gd export d a -o /dev/stderr 2>> log',
    'gd export d a -o /dev/fd/3 3>> log',
    'gd export d a -o /proc/self/fd/40 40>> log',
    'gd export d a -o /proc/thread-self/fd/1 >> log',
    'ln -s /dev/stdout one; ln -s one two; gd export d a -o two >> log',
    'ln -s /dev/fd fds; gd export d a -o fds/1 >> log',
    'exec 7>> log; gd export d a -o /proc/$$/fd/7',
    'gd export d a -o /dev/fd/3 3>&1 | cat >> log',
  ])('is appended to: %s', (line) => {
    const folder = workspace({ log: 'before\n' });
    const { ino } = fs.statSync(path.join(folder, 'log'));
    expect(shell(folder, line)).toMatchObject({ status: 0, stderr: '' });
    expect([textOf(folder, 'log'), fs.statSync(path.join(folder, 'log')).ino]).toEqual([`before\n${CSV}`, ino]);
  });

  test('keeps its position', () => {
    const folder = workspace();
    shell(folder, '{ echo before; gd export d a -o /dev/stdout; echo after; } > log');
    expect(textOf(folder, 'log')).toBe(`before\n${CSV}after\n`);
  });

  test.each([
    ['/dev/fd/99', /descriptor 99 is not open/],
    ['/dev/stdin < log', /cannot write to \/dev\/stdin/],
  ])('that cannot be written is refused: %s', (output, message) => {
    const folder = workspace({ log: 'before\n' });
    expect(shell(folder, `gd export d a -o ${output}`)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(message),
    });
    expect(textOf(folder, 'log')).toBe('before\n');
  });
});

describe('a full disk', () => {
  test.each([
    'export d a',
    'export d a -o /dev/full',
    'tail d a -f',
    'plot d a',
    'info d',
    'constants',
    'conform --list',
    'adapter <<< {}',
    '--help',
  ])('gives one line from %s', (words) => {
    expect(shell(workspace(), `gd ${words} > /dev/full`)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^getdata-wasm: cannot write to .*no space left.*\n$/),
    });
  });

  test('for the messages leaves the status as it is', () => {
    expect(shell(workspace(), 'gd export 2> /dev/full').status).toBe(2);
  });

  test.each(['> out', '-o out'])('is noticed when it takes part of the last piece: %s', (output) => {
    const folder = workspace({ 'd/a': new Uint8Array(2000) });
    expect(shell(folder, `ulimit -f 1; gd export d a ${output}`)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('EFBIG'),
    });
    expect(namesIn(folder).filter((name) => name.includes('partial'))).toEqual([]);
  });
});
