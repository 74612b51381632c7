// Makes sure that the same third-party files are compiled, whether they came in Debian's tarball or in their maker's.
// Usage: check-sources.mjs unpacked FOLDER     fails unless the folder has its pinned files, unchanged
//        check-sources.mjs compiled LIST.d...  fails if the compiler has read a file that is not pinned
//        check-sources.mjs pin LIST.d|FILE...  pins the files that the compiler has read, and the others named
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';

const PINS = 'native/sources.sha256';
const SOURCES = fs.realpathSync('build/src');

/** @type {(name: string) => string} */
const hashOf = (name) =>
  createHash('sha256')
    .update(fs.readFileSync(path.join(SOURCES, name)))
    .digest('hex');

/** The hash of each pinned file, by its name within build/src. @type {() => Map<string, string>} */
const pins = () =>
  new Map([...fs.readFileSync(PINS, 'utf8').matchAll(/^(\w{64}) {2}(.+)$/gm)].map(([, hash, name]) => [name, hash]));

/** The third-party files among those that are named, or that a dependency list names. @type {(files: string[]) => string[]} */
function sourcesAmong(files) {
  const named = files.flatMap((file) => (file.endsWith('.d') ? fs.readFileSync(file, 'utf8').split(/\s+/) : file));
  const names = [...new Set(named)]
    // The Makefile makes one file by copying FILE.dist, which is pinned in its place.
    .filter((file) => file.startsWith('build/') && !file.endsWith(':') && !fs.existsSync(`${file}.dist`))
    .map((file) => path.relative(SOURCES, fs.realpathSync(file)))
    .filter((name) => !name.startsWith('..'));
  return [...new Set(names)].sort();
}

/** Each returns the problems that it finds. @type {Record<string, (words: string[]) => string[]>} */
const COMMANDS = {
  unpacked([folder]) {
    const own = [...pins()].filter(([name]) => name.startsWith(`${folder}/`));
    if (own.length === 0) return [`${PINS} lists no file of ${folder}`];
    return own.flatMap(([name, hash]) => {
      if (!fs.existsSync(path.join(SOURCES, name))) return `${name} is missing`;
      return hashOf(name) === hash ? [] : `${name} has other contents`;
    });
  },
  compiled(lists) {
    const pinned = pins();
    return sourcesAmong(lists)
      .filter((name) => !pinned.has(name))
      .map((name) => `${name} is compiled, but ${PINS} does not list it. If it belongs there, run ./build.sh pin`);
  },
  pin(files) {
    const lines = sourcesAmong(files).map((name) => `${hashOf(name)}  ${name}\n`);
    fs.writeFileSync(PINS, lines.join(''));
    return [];
  },
};

const [command, ...words] = process.argv.slice(2);
const problems = COMMANDS[command](words);
for (const problem of problems) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;
