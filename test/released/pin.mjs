// Records a release by running a built checkout of it: its types, its conformance tags, and the files that it writes.
// Usage: node test/released/pin.mjs CHECKOUT
// Whatever is already recorded stays as it is, because an earlier release wrote it.
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { COMPRESSED, LINES, SAMPLES } from './contents.mjs';
import { surfaceOf } from './surface.mjs';

const here = path.dirname(fileURLToPath(import.meta.url));
const library = path.resolve(process.argv[2], 'dist/lib');
const commit = execFileSync('git', ['rev-parse', '--short=7', 'HEAD'], { cwd: library, encoding: 'utf8' }).trim();
const urlOf = (name) => pathToFileURL(path.join(library, `${name}.mjs`)).href;
const { Dirfile } = await import(urlOf('index'));
const { loadCases } = await import(urlOf('conformance'));

// GetData would sign each format with these.
for (const name of ['LOGNAME', 'USER', 'HOSTNAME']) delete process.env[name];

function record(name, make) {
  const target = path.join(here, name);
  if (fs.existsSync(target)) return;
  fs.mkdirSync(path.dirname(target), { recursive: true });
  make(target);
}

function writeDirfile(folder, encoding) {
  const dirfile = Dirfile.open(folder, { create: true, encoding });
  for (const line of LINES) dirfile.add(line);
  const fragment = dirfile.include('part', { create: true, namespace: 'aux', prefix: 'p_', byteOrder: 'big' });
  dirfile.add('level RAW INT32 1', { fragment });
  dirfile.alias('voltage', 'volts');
  dirfile.hide('gain');
  dirfile.reference = 'time';
  for (const [field, samples] of Object.entries(SAMPLES)) dirfile.write(field, samples);
  dirfile.close();
}

/** Lets a writer of killed-writer.mjs die in a new dirfile, and takes this machine out of the names that it leaves. */
function killWriter(folder, encoding, writer) {
  writeDirfile(folder, encoding);
  const words = [path.join(here, 'killed-writer.mjs'), urlOf('index'), folder, writer];
  const { signal } = spawnSync(process.execPath, words, { stdio: 'inherit' });
  if (signal !== 'SIGKILL') throw new Error(`the writer "${writer}" was not killed in ${folder}`);
  const own = path.join(folder, '.getdata-wasm');
  // The format allows 0 for each part of an owner's name but the last.
  for (const name of fs.readdirSync(own))
    fs.renameSync(path.join(own, name), path.join(own, name.replace(/^(\w+-){6}/, '0-'.repeat(6))));
}

record(`surfaces/${commit}.json`, (file) => {
  const onePlaceALine = JSON.stringify(surfaceOf(library), null, 1).replace(/\n {3}|\n {2}(?=\])/g, '');
  fs.writeFileSync(file, `${onePlaceALine}\n`);
});

record(`tags/${commit}.txt`, (file) => {
  const tags = new Set(loadCases().flatMap((item) => item.tags));
  fs.writeFileSync(file, `${[...tags].sort().join('\n')}\n`);
});

for (const encoding of ['none', 'text', 'sie', ...COMPRESSED])
  record(`dirfiles/${encoding}`, (folder) => writeDirfile(folder, encoding));

for (const encoding of COMPRESSED) record(`killed/${encoding}`, (folder) => killWriter(folder, encoding, 'synced'));
record('killed/flushing', (folder) => killWriter(folder, 'gzip', 'flushing'));
record('killed/half-line', (folder) => killWriter(folder, 'text', 'half-line'));
record('killed/plan', (folder) => killWriter(folder, 'none', 'plan'));
record('killed/commit', (folder) => killWriter(folder, 'none', 'commit'));
