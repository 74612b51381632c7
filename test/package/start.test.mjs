// What npm start runs, and how build.sh stops when it cannot go on.
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { folderWith } from '../support/files.mjs';
import { ROOT } from '../support/paths.mjs';
import { run, succeed } from '../support/processes.mjs';

describe('the example', () => {
  test('shows a writer and a reader', () => {
    expect(succeed(process.execPath, ['examples/start.mjs'])).toMatch(
      /reopens: true\n.*volts: 5 10 15 20\n[^]*2 frames of INDEX, volts, counts\n/,
    );
  });

  test("summarises a dirfile, by a path from the caller's folder", () => {
    const env = {
      ...process.env,
      INIT_CWD: folderWith({
        'd/format': 'a RAW UINT8 2\nk CONST UINT64 7\nx BIT absent 1\n/ALIAS y absent\n',
        'd/a': 'abcd',
      }),
    };
    expect(succeed(process.execPath, ['examples/start.mjs', 'd'], { env })).toMatch(
      /frames: 2\n[^]*a +RAW +uint8, 2 a frame, to sample 4\n +k +CONST +7\n +x +BIT +\? .*absent/,
    );
    expect(run(process.execPath, ['examples/start.mjs', 'absent'], { env })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('No such file'),
    });
  });
});

describe('build.sh', () => {
  /** `programs` stand in for the system's own. */
  function build(programs, env = {}) {
    const cwd = folderWith();
    for (const name of ['build.sh', 'scripts', 'native/sources.txt'])
      fs.cpSync(path.join(ROOT, name), path.join(cwd, name), { recursive: true });
    const bin = folderWith(
      Object.fromEntries(Object.entries(programs).map(([name, body]) => [name, `#!/bin/sh\n${body}\n`])),
    );
    for (const name of Object.keys(programs)) fs.chmodSync(path.join(bin, name), 0o755);
    return {
      cwd,
      go: () =>
        run('./build.sh', [], {
          cwd,
          env: { ...process.env, GETDATA_TARBALLS: '', PATH: `${bin}:${process.env.PATH}`, ...env },
        }),
    };
  }
  const stopsWith = (pattern) => ({ status: 1, stderr: expect.stringMatching(pattern) });

  test('stops at a wrong hash', () => {
    const { go } = build({}, { GETDATA_TARBALLS: folderWith({ 'libgetdata_0.11.0.orig.tar.xz': 'not it' }) });
    expect(go()).toMatchObject(stopsWith(/libgetdata_0.11.0.orig.tar.xz has the wrong SHA-256/));
  });

  test('stops at a tarball that is not in the given folder', () => {
    expect(build({}, { GETDATA_TARBALLS: folderWith() }).go()).toMatchObject(
      stopsWith(/libgetdata_0.11.0.orig.tar.xz is not in/),
    );
  });

  test('stops at a failed download', () => {
    const { go } = build({
      'apt-get': 'case "$*" in indextargets*) echo file:/absent ;; *" source "*) exit 100 ;; esac',
    });
    expect(go()).toMatchObject(stopsWith(/could not download libgetdata_0.11.0.orig.tar.xz/));
  });

  test('without root, prints the command that installs what is missing', () => {
    const { cwd, go } = build({ id: 'echo 1000', 'apt-get': 'exit 100' });
    fs.appendFileSync(path.join(cwd, 'scripts/system-packages.sh'), '\nis_installed() { [ "$1" != emcc ]; }\n');
    expect(go()).toMatchObject(stopsWith(/sudo apt-get install -y --no-install-recommends emscripten\n/));
  });
});
