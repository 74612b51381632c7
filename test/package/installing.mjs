// Installs the package into a new project outside the checkout.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { ROOT } from '../support/paths.mjs';

export const npm = (cwd, ...words) =>
  execFileSync('npm', words, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'], maxBuffer: 1 << 26 });

export function newProject() {
  const project = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'getdata-user-')));
  fs.writeFileSync(path.join(project, 'package.json'), '{ "name": "user", "private": true }');
  for (const name of ['smoke.mjs', 'high-memory.mjs'])
    fs.copyFileSync(path.join(ROOT, 'test/package', name), path.join(project, name));
  return project;
}

const READ_BY_PACK = ['package.json', '.gitignore', 'README.md', 'LICENSE', 'scripts/prepare-script.mjs'];

/** npm pack edits package.json for a moment, and other tests are reading that. So this packs a copy, which is built already. */
function pack(destination) {
  const manifest = (folder) => fs.readFileSync(path.join(folder, 'package.json'), 'utf8');
  const copy = fs.mkdtempSync(path.join(os.tmpdir(), 'getdata-pack-'));
  try {
    for (const name of [...READ_BY_PACK, ...JSON.parse(manifest(ROOT)).files])
      fs.cpSync(path.join(ROOT, name), path.join(copy, name), { recursive: true });
    fs.writeFileSync(path.join(copy, 'build.sh'), '#!/bin/sh\n', { mode: 0o755 });
    const report = npm(copy, 'pack', '--json', '--ignore-scripts=false', '--pack-destination', destination);
    assert.equal(manifest(copy), manifest(ROOT), 'npm pack must leave package.json as it was');
    return Object.values(JSON.parse(report))[0].filename;
  } finally {
    fs.rmSync(copy, { recursive: true });
  }
}

/** Returns the tarball's path. */
export function installPacked(project) {
  const filename = pack(project);
  npm(project, 'install', '--no-audit', '--no-fund', `./${filename}`);
  return path.join(project, filename);
}
