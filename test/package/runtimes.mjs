// npm run test:runtimes: the packed package on other runtimes, and installs from source.
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from '../support/paths.mjs';
import { installPacked, newProject, npm } from './installing.mjs';

function smoke(label, project, command, ...flags) {
  const run = (...words) => execFileSync(command, words, { cwd: project, encoding: 'utf8' }).split('\n')[0];
  const answer =
    ['smoke.mjs', 'high-memory.mjs'].map((file) => run(...flags, file)).find((line) => line !== 'ok') ?? 'ok';
  console.log(`${label} ${run('--version')}: ${answer}`);
  if (answer !== 'ok') process.exitCode = 1;
}

function inProject(work) {
  const project = newProject();
  try {
    work(project);
  } finally {
    fs.rmSync(project, { recursive: true });
  }
}

const platform = `${process.platform}-${process.arch}`;
/** The npm package that holds each runtime's program, so that no install script has to run. */
const RUNTIMES = {
  'The oldest Node': [`node-${platform}@20.0.0`, `node-${platform}/bin/node`],
  'Node with 32-bit offsets': [`node-${platform}@22.7.0`, `node-${platform}/bin/node`],
  Node: [`node-${platform}@26`, `node-${platform}/bin/node`],
  Bun: [`@oven/bun-${platform}`, `@oven/bun-${platform}/bin/bun`],
  Deno: [`@deno/${platform}-glibc`, `@deno/${platform}-glibc/deno`, 'run', '--allow-all'],
};

inProject((project) => {
  installPacked(project);
  for (const [label, [name, program, ...flags]] of Object.entries(RUNTIMES)) {
    npm(project, 'install', '--ignore-scripts', name);
    const command = path.join(project, 'node_modules', program);
    fs.chmodSync(command, 0o755);
    smoke(label, project, command, ...flags);
  }
});

const LATEST_NPM = ['exec', '--yes', '--package', `node-${platform}@26`, '--package', 'npm@12', '--', 'npm'];

inProject((project) => {
  const tarball = installPacked(project);
  fs.rmSync(path.join(project, 'node_modules'), { recursive: true });
  const { stdout, stderr, status } = spawnSync('npm', [...LATEST_NPM, 'install', tarball], {
    cwd: project,
    encoding: 'utf8',
  });
  const isQuiet = status === 0 && !/script/i.test(stdout + stderr);
  console.log(`npm 12 installs the tarball: ${isQuiet ? 'ok' : stdout + stderr}`);
  if (!isQuiet) process.exitCode = 1;
});

const GIT_URL = `git+${pathToFileURL(ROOT)}`;
/** Each builds the last commit from nothing. */
const FROM_SOURCE = {
  'npm, by git URL': (project) => npm(project, 'install', GIT_URL),
  'npm, from a checkout': (project) => {
    execFileSync('git', ['clone', '--quiet', ROOT, 'checkout'], { cwd: project });
    npm(project, 'install', './checkout');
  },
  'Yarn, by git URL': (project) => {
    const env = { ...process.env, YARN_REGISTRY: npm(project, 'config', 'get', 'registry').trim() };
    const yarn = ['exec', '--yes', '--package', 'yarn@1', '--', 'yarn', '--cache-folder', path.join(project, 'cache')];
    execFileSync('npm', [...yarn, 'add', GIT_URL], { cwd: project, env, stdio: 'pipe' });
  },
};

if (!process.argv.includes('--skip-git')) {
  for (const [label, install] of Object.entries(FROM_SOURCE))
    inProject((project) => {
      install(project);
      smoke(`Installed with ${label}, Node`, project, process.execPath);
    });
}
