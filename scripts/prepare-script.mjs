// Keeps the "prepare" script out of the packed package.json. A checkout needs it, so that installing from source builds.
// A tarball is built already, and npm would still ask its user to approve the script.
// Usage: prepare-script.mjs remove|restore
import fs from 'node:fs';

const manifest = JSON.parse(fs.readFileSync('package.json', 'utf8'));
const { scripts } = manifest;

// It goes back after "postpack", where it was, so that the file is as before.
manifest.scripts = {};
for (const [name, command] of Object.entries(scripts)) {
  if (name !== 'prepare') manifest.scripts[name] = command;
  if (name === 'postpack' && process.argv[2] === 'restore') manifest.scripts.prepare = './build.sh';
}
fs.writeFileSync('package.json', `${JSON.stringify(manifest, null, 2)}\n`);
