// Several users of one handle: whoever reopens it, each follower gets every frame of every dirfile.
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { opened } from '../support/dirfiles.mjs';
import { folderWith, openDescriptors, relink } from '../support/files.mjs';

function rolling() {
  const format = 'a RAW UINT8 1\n';
  const samples = { A: [1], B: [11, 12], C: [21] };
  const files = Object.entries(samples).flatMap(([name, bytes]) => [
    [`${name}/format`, format],
    [`${name}/a`, Buffer.from(bytes)],
  ]);
  const root = folderWith(Object.fromEntries(files));
  const link = path.join(root, 'now');
  relink(link, 'A');
  return { root, link, dirfile: opened(link) };
}

function follower(dirfile) {
  const batches = dirfile.follow(['a'], { interval: 1 });
  return async () => {
    const { data, replaced } = (await batches.next()).value;
    return [[...data.a], replaced];
  };
}

test('the slower of two followers finishes the old dirfile', async () => {
  const { root, link, dirfile } = rolling();
  const [fast, slow] = [follower(dirfile), follower(dirfile)];
  expect([await fast(), await slow()]).toEqual([
    [[1], false],
    [[1], false],
  ]);
  fs.appendFileSync(path.join(root, 'A/a'), Buffer.of(2));
  relink(link, 'B');
  const rest = [
    [[2], false],
    [[11, 12], true],
  ];
  expect([await fast(), await fast()]).toEqual(rest);
  expect([await slow(), await slow()]).toEqual(rest);
});

test('so does one whose handle is reopened by desync, even twice', async () => {
  const { root, link, dirfile } = rolling();
  const next = follower(dirfile);
  await next();
  const before = openDescriptors();
  fs.appendFileSync(path.join(root, 'A/a'), Buffer.of(2));
  for (const target of ['B', 'C']) {
    relink(link, target);
    expect(dirfile.desync({ pathCheck: true, reopen: true })).toBe(true);
  }
  expect([await next(), await next(), await next()]).toEqual([
    [[2], false],
    [[11, 12], true],
    [[21], true],
  ]);
  expect(openDescriptors()).toBe(before);
});

test('an old dirfile that has been deleted meanwhile is passed over', async () => {
  const { root, link, dirfile } = rolling();
  const next = follower(dirfile);
  await next();
  relink(link, 'B');
  dirfile.desync({ pathCheck: true, reopen: true });
  fs.rmSync(path.join(root, 'A'), { recursive: true });
  expect(await next()).toEqual([[11, 12], true]);
});

test('a note added to the format just before the link moves costs no frame', async () => {
  const { root, link, dirfile } = rolling();
  const next = follower(dirfile);
  await next();
  fs.appendFileSync(path.join(root, 'A/a'), Buffer.of(2));
  fs.appendFileSync(path.join(root, 'A/format'), 'note STRING done\n');
  relink(link, 'B');
  expect([await next(), await next()]).toEqual([
    [[2], false],
    [[11, 12], true],
  ]);
});

test.each([
  ['type', (editor) => editor.alter('a', { dataType: 'float32' })],
  ['byte order', (editor) => editor.alterFragment(0, { byteOrder: 'big' })],
])('a new %s is no restart, even as the link moves', async (_, edit) => {
  const root = folderWith({
    'A/format': 'a RAW FLOAT64 1\n',
    'A/a': Float64Array.of(0.1),
    'B/format': 'a RAW UINT8 1\n',
    'B/a': Buffer.of(11),
  });
  const link = path.join(root, 'now');
  relink(link, 'A');
  const next = follower(opened(link));
  await next();
  const editor = opened(link, { write: true });
  edit(editor);
  editor.append('a', [2]);
  editor.close();
  relink(link, 'B');
  expect([await next(), await next()]).toEqual([
    [[2], false],
    [[11], true],
  ]);
});
