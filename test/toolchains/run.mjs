// npm run test:toolchains: takes a fresh clone of the last commit through npm start and npm test with other toolchains.
// Usage: run.mjs [--keep] [debian-13] [conda]
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { ROOT } from '../support/paths.mjs';

const NOBODY = 65534;
const PROXY_SETTINGS = /^((https?|no)_proxy|npm_config_registry)$/i;
const CERTIFICATES = '/etc/ssl/certs/ca-certificates.crt';

/** Nothing of the caller's toolchain may reach the clone, but its way to the network must. */
const ENV = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => PROXY_SETTINGS.test(name))),
  LANG: 'C.UTF-8',
  NODE_EXTRA_CA_CERTS: CERTIFICATES,
  SSL_CERT_FILE: CERTIFICATES,
  // Both systems have a Debian mirror, and a fallback would hide a failure to use it.
  GETDATA_DOWNLOAD: 'debian',
};

function run(command, args, options) {
  const { status, signal, error, stdout } = spawnSync(command, args, {
    stdio: ['ignore', 'inherit', 'inherit'],
    encoding: 'utf8',
    ...options,
  });
  if (status !== 0) throw new Error(`${[command, ...args].join(' ')} failed: ${error?.message ?? signal ?? status}`);
  return stdout;
}

const outputOf = (command, args, options) => run(command, args, { stdio: ['ignore', 'pipe', 'inherit'], ...options });
const clone = (folder) => run('git', ['clone', '--quiet', '--no-hardlinks', ROOT, folder]);

/** Unpacks debootstrap into the scratch folder, so that it need not be installed. */
function debootstrap(scratch, args) {
  run('apt-get', ['-qq', '-o', 'APT::Sandbox::User=root', 'download', 'debootstrap'], { cwd: scratch });
  const archive = fs.readdirSync(scratch).find((name) => name.endsWith('.deb'));
  run('dpkg', ['--extract', archive, 'debootstrap'], { cwd: scratch });
  const env = { ...process.env, DEBOOTSTRAP_DIR: path.join(scratch, 'debootstrap/usr/share/debootstrap') };
  // What it mounts goes away with the namespace, even if it is interrupted.
  outputOf('unshare', ['--mount', path.join(scratch, 'debootstrap/usr/sbin/debootstrap'), ...args], { env });
}

/** A Debian 13 with only Node and git, in which root runs the commands. */
function debian13(scratch) {
  const root = path.join(scratch, 'root');
  const main = ['Origin: Debian', 'Label: Debian', 'Component: main'];
  const [mirror] = outputOf('apt-get', ['indextargets', '--format', '$(REPO_URI)', ...main]).split('\n');
  debootstrap(scratch, ['--variant=minbase', 'trixie', root, mirror]);
  const enter = `mount --bind "$0" "$0" && mount -t proc proc "$0/proc" && mount --rbind /dev "$0/dev" &&
    exec chroot "$0" sh -c "cd /checkout && $1"`;
  const env = { ...ENV, HOME: '/root', PATH: '/usr/sbin:/usr/bin', DEBIAN_FRONTEND: 'noninteractive' };
  const shell = (line, options) => run('unshare', ['--mount', 'sh', '-c', enter, root, line], { env, ...options });
  clone(path.join(root, 'checkout'));
  shell('apt-get install -qq --no-install-recommends nodejs npm git ca-certificates > /dev/null');
  fs.copyFileSync(CERTIFICATES, path.join(root, CERTIFICATES));
  return { shell, checkout: path.join(root, 'checkout') };
}

/** This system, without its Emscripten, for a user who is not root. The build must get its own from conda-forge. */
function conda(scratch) {
  const [bin, home] = ['bin', 'home'].map((name) => path.join(scratch, name));
  const checkout = path.join(home, 'checkout');
  fs.mkdirSync(bin);
  const own = { node: process.execPath };
  for (const name of ['npm', 'npx', 'micromamba'])
    own[name] = outputOf('sh', ['-c', `command -v ${name} || { echo ${name} is not on PATH >&2; false; }`]).trim();
  const system = fs
    .readdirSync('/usr/bin')
    .filter((name) => !/^(em(cc|\+\+|-config|nm|ar)$|wasm-|llvm-|clang)/.test(name))
    .map((name) => [name, `/usr/bin/${name}`]);
  for (const [name, file] of Object.entries({ ...Object.fromEntries(system), ...own }))
    fs.symlinkSync(file, path.join(bin, name));
  clone(checkout);
  fs.chmodSync(scratch, 0o755);
  run('chown', ['-R', `${NOBODY}:${NOBODY}`, home]);
  const user = { uid: NOBODY, gid: NOBODY, cwd: checkout, env: { ...ENV, HOME: home, PATH: bin } };
  return { shell: (line, options) => run('/bin/sh', ['-c', line], { ...user, ...options }), checkout };
}

const TOOLCHAINS = {
  'debian-13': { prepare: debian13, emscripten: '3.1.69', skipped: ['setuid', 'oracle', 'libgetdata.so.8'] },
  conda: { prepare: conda, emscripten: '4.0.9', skipped: [] },
};

/** Returns the last line of the conformance kit's report. */
function check({ prepare, emscripten, skipped }, scratch) {
  const { shell, checkout } = prepare(scratch);
  const printedBy = (line) => shell(line, { stdio: ['ignore', 'pipe', 'inherit'], maxBuffer: 1 << 26 }).trim();
  shell('npm start');
  const version = printedBy('build/tools/emcc -dumpversion').replace('-git', '');
  if (version !== emscripten) throw new Error(`the build used ${version}, not ${emscripten}`);

  const command = 'node dist/lib/cli.cjs';
  const totals = printedBy(`${command} conform --all --strict --timeout 300 -- ${command} adapter`).split('\n').at(-1);
  if (!/^[1-9]\d* passed, 0 failed, 0 skipped$/.test(totals)) throw new Error(`not every case passed: ${totals}`);

  shell('npm test');
  const unmet = fs.readFileSync(path.join(checkout, 'build/skipped.txt'), 'utf8').match(/^\S+/gm) ?? [];
  if (String(unmet) !== String(skipped)) throw new Error(`tests lacked [${unmet}], where only [${skipped}] may lack`);
  const changed = printedBy('git status --porcelain');
  if (changed) throw new Error(`the clone was changed:\n${changed}`);
  return totals;
}

const { values, positionals } = parseArgs({ options: { keep: { type: 'boolean' } }, allowPositionals: true });
const names = positionals.length > 0 ? positionals : Object.keys(TOOLCHAINS);
if (process.getuid() !== 0 || !names.every((name) => name in TOOLCHAINS)) {
  console.error('Run this as root, on Debian 12: npm run test:toolchains [-- [--keep] debian-13|conda]');
  process.exit(2);
}

const results = names.map((name) => {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), `getdata-${name}-`));
  const start = Date.now();
  console.log(`\n${name}, in ${scratch}`);
  try {
    const totals = check(TOOLCHAINS[name], scratch);
    const minutes = Math.round((Date.now() - start) / 60_000);
    return `${name}: ok in ${minutes} min, with Emscripten ${TOOLCHAINS[name].emscripten}. Strict conformance: ${totals}`;
  } catch (error) {
    console.error(error.message);
    process.exitCode = 1;
    return `${name}: FAILED. ${error.message}`;
  } finally {
    if (!values.keep) run('rm', ['-rf', '--one-file-system', scratch]);
  }
});
console.log(`\n${results.join('\n')}`);
