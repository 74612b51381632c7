// Installs the package into a new project outside the checkout.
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

/** Returns the tarball's path. */
export function installPacked(project) {
  const [{ filename }] = Object.values(
    JSON.parse(npm(ROOT, 'pack', '--json', '--ignore-scripts', '--pack-destination', project)),
  );
  npm(project, 'install', '--no-audit', '--no-fund', `./${filename}`);
  return path.join(project, filename);
}
