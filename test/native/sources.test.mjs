// How build.sh gets the third-party C. The makers' server is played by a local one.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { folderWith, namesIn, textOf } from '../support/files.mjs';
import { ROOT } from '../support/paths.mjs';
import { run, succeed } from '../support/processes.mjs';
import { pretendSystem, whereIs } from './pretend-system.mjs';

const [DEBIAN, MAKER] = ['lib_1.0+ds.orig.tar.gz', 'lib-1.0.tar.gz'];
const CODE = 'int answer;\n';

const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');
const PINS = `${sha256(CODE)}  lib/a.c\n`;
const tarballOf = (files) => run('tar', ['-czf', '-', 'lib'], { cwd: folderWith(files), encoding: 'buffer' }).stdout;
const stopsWith = (pattern) => ({ status: 1, stderr: expect.stringMatching(pattern) });

/** `served` is what the server gives in place of the maker's tarball. `apt` is what apt does for a source package. */
async function system({ files = { 'lib/a.c': CODE, 'lib/manual.pdf': 'x' }, served, apt, tools } = {}) {
  const [debian, maker] = [tarballOf({ 'lib/a.c': CODE }), tarballOf(files)];
  const requests = [];
  const server = http.createServer(({ url }, response) => {
    requests.push(url);
    if (url === `/${MAKER}`) response.writeHead(302, { location: '/mirror' }).end();
    else if (served === null) response.writeHead(404).end();
    else response.end(served ?? maker);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const url = `http://127.0.0.1:${server.address().port}/${MAKER}`;
  const aptGet = `case "$*" in indextargets*) ${apt ? 'echo file:/mirror' : ''} ;; *" source "*" lib") ${apt ?? ''} ;; esac`;
  const pretend = pretendSystem({
    tools,
    programs: apt === undefined ? {} : { 'apt-get': aptGet },
    files: {
      'native/sources.txt': `# A comment\nlib ${DEBIAN} ${sha256(debian)} ${url} ${sha256(maker)}\n`,
      'native/sources.sha256': PINS,
      [`pool/${DEBIAN}`]: debian,
    },
  });
  return { ...pretend, debian, maker, requests, unpacked: () => textOf(pretend.cwd, 'build/src/lib/a.c') };
}

describe("the maker's tarball is downloaded", () => {
  test.for([
    ['without apt or curl', {}],
    ['with curl', { tools: ['curl'] }],
    ['where apt knows no Debian mirror, as on Ubuntu', { apt: '' }],
    ["when Debian's mirror no longer has the package", { apt: 'exit 100' }],
  ])('%s', async ([, options], { skip }) => {
    skip(Boolean(options.tools) && !whereIs('curl'), 'this system lacks curl');
    const { build, unpacked, requests } = await system(options);
    expect(await build()).toMatchObject({ status: 0 });
    expect([unpacked(), requests]).toEqual([CODE, [`/${MAKER}`, '/mirror']]);
  });
});

test("Debian's tarball comes first, and only once", async () => {
  const { build, unpacked, requests } = await system({ apt: `cp ../../pool/${DEBIAN} .` });
  expect(await build()).toMatchObject({ status: 0, stderr: expect.stringContaining(`downloading ${DEBIAN}`) });
  expect(await build()).toMatchObject({ status: 0, stderr: expect.not.stringContaining('downloading') });
  expect([unpacked(), requests]).toEqual([CODE, []]);
});

test('GETDATA_DOWNLOAD keeps to one origin', async () => {
  const { build, requests } = await system({ apt: 'exit 100' });
  expect(await build([], { GETDATA_DOWNLOAD: 'debian' })).toMatchObject(stopsWith(/could not download lib_1.0/));
  expect(await build([], { GETDATA_DOWNLOAD: 'ubuntu' })).toMatchObject(stopsWith(/must be any, debian or maker/));
  expect(requests).toEqual([]);
  expect(await build([], { GETDATA_DOWNLOAD: 'maker' })).toMatchObject({
    status: 0,
    stderr: expect.not.stringContaining(DEBIAN),
  });
});

test('GETDATA_TARBALLS may hold either tarball, and then nothing is downloaded', async () => {
  const { build, cwd, debian, maker, requests, unpacked } = await system();
  expect(await build([], { GETDATA_TARBALLS: folderWith() })).toMatchObject(stopsWith(/orig.tar.gz is not in/));
  for (const tarballs of [{ [DEBIAN]: debian }, { [MAKER]: maker }]) {
    fs.rmSync(path.join(cwd, 'build/src'), { recursive: true, force: true });
    expect(await build([], { GETDATA_TARBALLS: folderWith(tarballs) })).toMatchObject({ status: 0 });
    expect(unpacked()).toBe(CODE);
  }
  expect(requests).toEqual([]);
});

test.each([
  ['a failed download', { served: null }, /404\n.*could not download .* or http:.*\n.* in build\/tarballs/, []],
  ['a wrong hash', { served: 'a login page' }, /lib-1.0.tar.gz has the wrong SHA-256/, [MAKER]],
  ['a compiled file that differs', { files: { 'lib/a.c': 'int other;' } }, /lib\/a.c has other contents/, [MAKER]],
  ['a compiled file that is missing', { files: { 'lib/b.c': CODE } }, /lib\/a.c is missing/, [MAKER]],
])('the build stops at %s, however often it is run', async (_, options, message, kept) => {
  const { build, calls, cwd } = await system(options);
  expect([await build(), await build()]).toMatchObject([stopsWith(message), stopsWith(message)]);
  expect([calls(), namesIn(path.join(cwd, 'build/tarballs'))]).toEqual(['', kept]);
});

test('a file that the compiler reads must be pinned', () => {
  const cwd = folderWith({
    'native/sources.sha256': PINS,
    'build/src/lib/a.c': CODE,
    'build/src/lib/config.h': 'shadow',
    'build/src/lib/unused.h': '',
    'build/include/own.h': '',
    'a.o.d':
      'build/a.o: build/src/lib/a.c build/include/own.h \\\n  build/src/lib/../lib/config.h /usr/include/stdio.h\n',
  });
  const script = path.join(ROOT, 'scripts/check-sources.mjs');
  expect(run(process.execPath, [script, 'compiled', 'a.o.d'], { cwd })).toMatchObject(
    stopsWith(/^lib\/config.h is compiled, but .*\n$/),
  );
  succeed(process.execPath, [script, 'pin', 'a.o.d'], { cwd });
  expect(textOf(cwd, 'native/sources.sha256')).toBe(`${PINS}${sha256('shadow')}  lib/config.h\n`);
  succeed(process.execPath, [script, 'compiled', 'a.o.d'], { cwd });
});

test('every real source has both origins, and pinned files', () => {
  const lines = textOf(ROOT, 'native/sources.txt').match(/^[^#\n].*/gm);
  const pinned = new Set(textOf(ROOT, 'native/sources.sha256').match(/(?<= {2})\w+/g));
  for (const line of lines) expect(line).toMatch(/^\w+ \S+_\S+\.orig\.tar\.\w+ [\da-f]{64} https:\S+ [\da-f]{64}$/);
  expect(lines.map((line) => line.split(' ')[0]).sort()).toEqual([...pinned]);
});
