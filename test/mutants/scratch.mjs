// Builds the oracle from a scratch copy of GetData's sources.
import { execFile, execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { NATIVE, ROOT } from '../support/paths.mjs';

const SOURCES = path.join(ROOT, 'build/src/getdata/src');
const run = (command, words, options) =>
  promisify(execFile)(command, words, { cwd: ROOT, maxBuffer: 2 ** 28, ...options });

function setting(name) {
  const words = ['--silent', '--file', 'native/libraries.mk', '--eval', `print: ; @echo $(${name})`, 'print'];
  return execFileSync('make', words, { cwd: ROOT, encoding: 'utf8' }).trim().split(/\s+/);
}

export const FILES = setting('getdata_FILES').map((name) => `${path.basename(name)}.c`);
const FLAGS = ['-w', ...setting('getdata_FLAGS').map((flag) => flag.replace(/^-I/, `-I${ROOT}`))];

export const sourceOf = (file) => fs.readFileSync(path.join(SOURCES, file), 'latin1');

export class Scratch {
  folder = fs.mkdtempSync(path.join(os.tmpdir(), 'getdata-mutants-'));
  /** Where the cases run. They sync many small files, which memory does sooner than a disk. */
  playground = fs.mkdtempSync(path.join(fs.existsSync('/dev/shm') ? '/dev/shm' : os.tmpdir(), 'getdata-cases-'));
  #builds = 0;

  async prepare() {
    await run(
      'gcc',
      [
        '-w',
        '-O2',
        '-c',
        `-I${ROOT}build/include`,
        ...fs
          .readdirSync(path.join(ROOT, 'test/native/oracle'))
          .filter((name) => name.endsWith('.c'))
          .map((name) => path.join(ROOT, 'test/native/oracle', name)),
      ],
      { cwd: this.folder },
    );
    this.adapterObjects = fs.readdirSync(this.folder).map((name) => path.join(this.folder, name));
    this.guards = ['-Wl,--wrap=gd_getdata'];
    for (const name of ['confine.c', 'fence.c'])
      this.guards.push(await this.compile(name, fs.readFileSync(new URL(name, import.meta.url), 'latin1')));
  }

  /** The path of an object file, in a folder of its own; or nothing, if `text` does not compile. */
  async compile(file, text, ...flags) {
    const cwd = path.join(this.folder, String(this.#builds++));
    fs.mkdirSync(cwd);
    fs.writeFileSync(path.join(cwd, file), text, 'latin1');
    return run('gcc', [...FLAGS, ...flags, '-c', file], { cwd }).then(
      () => path.join(cwd, file.replace(/c$/, 'o')),
      () => undefined,
    );
  }

  /** The files that `objects` leave out come from the oracle's own library. */
  async link(objects, ...flags) {
    const program = path.join(path.dirname(objects[0]), 'oracle');
    await run('gcc', [
      ...flags,
      ...this.adapterObjects,
      ...objects,
      path.join(NATIVE, 'libgetdata.a'),
      '-ljansson',
      '-lm',
      '-o',
      program,
    ]);
    return program;
  }

  /** How often each line of an object's file ran. */
  async counts(object) {
    const { stdout } = await run('gcov', ['--json-format', '--stdout', path.basename(object)], {
      cwd: path.dirname(object),
    });
    const { lines = [] } =
      JSON.parse(stdout).files.find(({ file }) => file === path.basename(object).replace(/o$/, 'c')) ?? {};
    const counts = new Map();
    for (const { line_number: line, count } of lines) counts.set(line, (counts.get(line) ?? 0) + count);
    return counts;
  }

  remove() {
    for (const folder of [this.folder, this.playground]) fs.rmSync(folder, { recursive: true, force: true });
  }
}
