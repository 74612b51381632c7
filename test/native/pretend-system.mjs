// Runs the real build.sh on a pretend system: a PATH with a few of this system's tools, and scripts in place of the rest.
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { folderWith } from '../support/files.mjs';
import { ROOT } from '../support/paths.mjs';

const REAL_TOOLS = 'bash cat chmod cp dirname grep gzip mkdir mv rm sed tar touch'.split(' ');

export const whereIs = (name) =>
  process.env.PATH.split(path.delimiter)
    .map((folder) => path.join(folder, name))
    .find((file) => fs.existsSync(file));

export const emcc = (version) => `echo "emcc (Emscripten gcc/clang-like replacement) ${version} ()"`;
export const make = (version) =>
  `[ "$1" = --version ] && echo "GNU Make ${version}" || echo "\${0##*/} $*" >> "$CALLS"`;
export const getconf = (libc) =>
  `case $1 in GNU_LIBC_VERSION) ${libc ? `echo ${libc}` : 'exit 1'} ;; *) echo 2 ;; esac`;
export const uname = (system, processor) => `[ "$1" = -s ] && echo ${system} || echo ${processor}`;

/** What a system has that can build, for a user who is not root. `null` in place of a script takes a program away. */
const PROGRAMS = {
  emcc: emcc('3.1.6'),
  'em-config': 'echo "$SPARE"',
  make: make('4.3'),
  getconf: getconf('glibc 2.41'),
  uname: uname('Linux', 'x86_64'),
  id: 'echo 1000',
  npm: '',
  xz: '',
  bzip2: '',
  find: '',
};

function folderOfScripts(scripts) {
  const entries = Object.entries(scripts).filter(([, body]) => body !== null);
  const folder = folderWith(Object.fromEntries(entries.map(([name, body]) => [name, `#!/bin/sh\n${body}\n`])));
  for (const [name] of entries) fs.chmodSync(path.join(folder, name), 0o755);
  return folder;
}

/**
 * `spare` has scripts that are not on PATH, in the folder $SPARE. Scripts note their calls in the file $CALLS.
 * Unless `files` says otherwise there are no sources to fetch, and dist/ is the real one.
 */
export function pretendSystem({ programs = {}, spare = {}, files = {}, tools = [] } = {}) {
  const cwd = folderWith({ 'native/sources.txt': '', ...files });
  for (const name of ['build.sh', 'scripts'])
    fs.cpSync(path.join(ROOT, name), path.join(cwd, name), { recursive: true });
  if (!fs.existsSync(path.join(cwd, 'dist'))) fs.symlinkSync(path.join(ROOT, 'dist'), path.join(cwd, 'dist'));
  const bin = folderOfScripts({ ...PROGRAMS, ...programs });
  fs.symlinkSync(process.execPath, path.join(bin, 'node'));
  for (const name of [...REAL_TOOLS, ...tools])
    if (!(name in programs)) fs.symlinkSync(whereIs(name), path.join(bin, name));
  const base = { PATH: bin, CALLS: path.join(folderWith({ calls: '' }), 'calls'), SPARE: folderOfScripts(spare) };
  return {
    cwd,
    bin,
    spare: base.SPARE,
    calls: () => fs.readFileSync(base.CALLS, 'utf8'),
    build: (args = [], env = {}) =>
      new Promise((resolve) =>
        execFile('./build.sh', args, { cwd, env: { ...base, ...env } }, (error, _, stderr) =>
          resolve({ status: error?.code ?? 0, stderr }),
        ),
      ),
  };
}
