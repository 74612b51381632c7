import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import * as gd from 'getdata-wasm/c';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { created, failure, handleOn, numbers, opened, put } from '../support/dirfiles.mjs';
import { folderWith, OLD_TIME, relink, touch } from '../support/files.mjs';
import { ROOT } from '../support/paths.mjs';
import { started, startedScript } from '../support/processes.mjs';
import { ENCODINGS } from '../support/values.mjs';
import { WAIT_LIMIT } from '../support/waiting.mjs';

const FORMAT = 'a RAW UINT8 2\nb RAW UINT8 1\n';
const live = (files) => folderWith({ format: FORMAT, a: Buffer.of(1, 2), b: Buffer.of(10), ...files });
const add = (folder, name, ...bytes) =>
  fs.appendFileSync(path.join(folder, name), typeof bytes[0] === 'string' ? bytes[0] : Buffer.from(bytes));

/** `next()` is the next batch, with plain arrays. `quiet()` expects that there is none for now. */
function following(given, fields, options) {
  const stop = new AbortController();
  const dirfile = opened(given);
  const batches = dirfile.follow(fields, { interval: 2, signal: stop.signal, ...options });
  let pending;
  const peek = () => (pending ??= batches.next());
  onTestFinished(async () => {
    stop.abort();
    return await pending?.catch(() => {});
  });
  async function next() {
    const {
      value: { data, ...rest },
    } = await peek();
    pending = undefined;
    return { ...rest, ...Object.fromEntries(fields.map((field) => [field, [...data[field]]])) };
  }
  const quiet = async () => expect(await Promise.race([peek(), sleep(60, 'nothing')])).toBe('nothing');
  return { dirfile, next, quiet, stop };
}

test('yields only frames that are whole in every field', async () => {
  const folder = live();
  const { next, quiet } = following(folder, ['a', 'b']);
  expect(await next()).toEqual({
    firstFrame: 0,
    frames: 1,
    a: [1, 2],
    b: [10],
    metadataChanged: false,
    replaced: false,
  });
  add(folder, 'b', 11, 12);
  add(folder, 'a', 3);
  await quiet();
  add(folder, 'a', 4, 5, 6, 7, 8);
  expect(await next()).toMatchObject({ firstFrame: 1, frames: 2, a: [3, 4, 5, 6], b: [11, 12] });
});

test('starts from a frame, or from the end', async () => {
  const folder = live({ b: Buffer.of(10, 11, 12) });
  const [fromTwo, fromEnd] = [following(folder, ['b'], { from: 2 }), following(folder, ['b'], { from: 'end' })];
  add(folder, 'b', 13);
  expect([(await fromTwo.next()).b, (await fromEnd.next()).b]).toEqual([[12, 13], [13]]);
});

test('takes a backlog in bounded batches', async () => {
  const { next } = following(live({ b: Buffer.alloc(3_000_000) }), ['b']);
  const [first, second] = [await next(), await next()];
  expect(first.frames).toBeLessThan(300_000);
  expect(second.firstFrame).toBe(first.frames);
});

test('waits for the rest of a line of text', async () => {
  const folder = folderWith({ format: 'b RAW UINT8 1\n', 'b.txt': '5\n12' });
  const { next } = following(folder, ['b']);
  expect((await next()).b).toEqual([5]);
  add(folder, 'b.txt', '3\n');
  expect((await next()).b).toEqual([123]);
});

describe('when the format changes', () => {
  test('a field that is added later is waited for', async () => {
    const folder = live();
    const { next, quiet } = following(folder, ['x']);
    await quiet();
    add(folder, 'format', 'x LINCOM b 2 0\n');
    expect(await next()).toMatchObject({ x: [20], metadataChanged: true });
  });

  test('two edits within one second are both seen', async () => {
    const folder = live({ format: `${FORMAT}k CONST UINT8 1\n` });
    const { dirfile, next } = following(folder, ['b']);
    await next();
    for (const value of [2, 3]) {
      fs.writeFileSync(path.join(folder, 'format'), `${FORMAT}k CONST UINT8 ${value}\n`);
      touch(path.join(folder, 'format'), OLD_TIME);
      expect([await next(), dirfile.constant('k')]).toMatchObject([{ frames: 0, metadataChanged: true }, value]);
    }
  });

  test.each([
    ['parses', 'x LINCOM b 1 1', '00\n', 111],
    ['does not parse', 'x LINC', 'OM b 1 1\n', 12],
  ])('a half-written line that %s is not used', async (_, half, rest, value) => {
    const folder = live({ format: `${FORMAT}x LINCOM b 1 0\n` });
    const { next, quiet } = following(folder, ['x']);
    await next();
    fs.writeFileSync(path.join(folder, 'format'), FORMAT + half);
    add(folder, 'b', 11);
    await quiet();
    add(folder, 'format', rest);
    expect(await next()).toMatchObject({ firstFrame: 1, x: [value], metadataChanged: true });
  });
});

describe('when the dirfile is replaced', () => {
  test.each([
    ['a link', (root, target) => relink(path.join(root, 'now'), target)],
    ['a .cur file', (root, target) => fs.writeFileSync(path.join(root, 'now'), `${target}\n`)],
  ])('by way of %s, the old one is finished first', async (_, point) => {
    const root = folderWith({ 'A/format': FORMAT, 'A/b': Buffer.of(1), 'B/format': FORMAT, 'B/b': Buffer.of(7, 8, 9) });
    point(root, 'A');
    const { next } = following(path.join(root, 'now'), ['b']);
    await next();
    add(root, 'A/b', 2);
    point(root, 'B');
    expect([await next(), await next()]).toMatchObject([
      { b: [2], replaced: false },
      { firstFrame: 0, b: [7, 8, 9], replaced: true },
    ]);
  });

  test.each([
    ['shorter', [7]],
    ['as long', [7, 8]],
    ['longer', [7, 8, 9]],
  ])('by a writer that starts again, and is now %s', async (_, samples) => {
    const folder = live({ b: Buffer.of(1, 2) });
    const { next } = following(folder, ['b']);
    await next();
    fs.writeFileSync(path.join(folder, 'b'), Buffer.from(samples));
    expect(await next()).toMatchObject({ firstFrame: 0, b: samples, replaced: true });
  });
});

test.each(ENCODINGS)('follows a field in the encoding %s', async (encoding) => {
  const writer = created({ encoding });
  writer.add('b RAW INT16 1');
  writer.flush();
  const { next } = following(writer.path, ['b']);
  for (const value of [5, 6, 7]) {
    writer.append('b', [value]);
    writer.flush();
    expect(await next()).toMatchObject({ firstFrame: value - 5, b: [value], replaced: false });
  }
});

test.each(ENCODINGS)('gives only what a live writer has written, in the encoding %s', async (encoding) => {
  const sampleAt = (at) => 1 + ((at >> 1) % 50);
  const frames = ['none', 'text', 'sie'].includes(encoding) ? 1500 : 25;
  const writer = `
    const dirfile = Dirfile.open(args[0], { write: true });
    for (let frame = 0; frame < ${frames}; frame++) {
      dirfile.append('fast', [0, 1, 2].map((at) => (${sampleAt})(3 * frame + at)));
      dirfile.append('slow', [frame + 1]);
      if (${frames} < 100) dirfile.flush();
      if (frame % 5 === 0) await new Promise((resolve) => setTimeout(resolve, 1));
    }
    dirfile.close();`;
  const format = `/ENCODING ${encoding}\nfast RAW INT16 3\nslow RAW INT32 1\nboth MULTIPLY fast slow\nlate PHASE both 2\n`;
  const folder = folderWith({ format });
  const { next } = following(folder, ['slow', 'late'], { interval: 0, patience: WAIT_LIMIT });
  const [process, seen] = [startedScript(writer, [folder]), { slow: [], late: [] }];
  while (seen.slow.length < frames - 1) {
    const batch = await next();
    expect([batch.firstFrame, batch.replaced]).toEqual([seen.slow.length, false]);
    for (const field of ['slow', 'late']) seen[field].push(...batch[field]);
  }
  expect(seen.slow).toEqual(seen.slow.map((_, frame) => frame + 1));
  expect(seen.late).toEqual(seen.late.map((_, at) => sampleAt(at + 2) * (Math.floor((at + 2) / 3) + 1)));
  expect((await process.ended).status).toBe(0);
});

test("waits for the sample that takes the place of native GetData's 0 in an SIE file", async () => {
  const folder = folderWith({ format: '/ENCODING sie\nb RAW UINT8 1\n' });
  const D = handleOn(folder);
  put(D, 'b', [5]);
  put(D, 'b', [6], 1);
  expect(numbers(opened(folder), 'b')).toEqual([5, 0]);
  const { next } = following(folder, ['b']);
  expect((await next()).b).toEqual([5]);
  put(D, 'b', [0], 2);
  gd.gd_flush(D, 'b');
  expect([(await next()).b, (await next()).b]).toEqual([[6], [0]]);
});

test('ends with an AbortError, or when a field is never found', async () => {
  const { next, stop } = following(live({ b: '' }), ['b']);
  setTimeout(() => stop.abort(), 10);
  await expect(next()).rejects.toMatchObject({ name: 'AbortError' });
  await expect(following(live(), ['misspelt'], { patience: 20 }).next()).rejects.toThrow(
    failure('GD_E_BAD_CODE', /misspelt/),
  );
});

test('misses and repeats no frame of a writer process that is killed and restarted', async () => {
  const writer = `
    const dirfile = Dirfile.open(args[0], { write: true });
    for (let frame = Math.min(dirfile.frameCount(), dirfile.info('slow').endSample); ; frame++) {
      dirfile.write('fast', [0, 1, 2].map((at) => 3 * frame + at), { firstFrame: frame });
      dirfile.write('slow', [frame], { firstFrame: frame });
      if (frame % 50 === 0 && !dirfile.has('k' + frame)) dirfile.add('k' + frame + ' CONST UINT8 1'), dirfile.sync();
      await new Promise((resolve) => setTimeout(resolve, 1));
    }`;
  const folder = folderWith({ format: 'fast RAW INT32 3\nslow RAW FLOAT64 1\n', fast: '', slow: '' });
  const { next } = following(folder, ['fast', 'slow']);
  const seen = [];
  const frames = () => seen.flatMap(({ slow }) => slow);
  for (let run = 1; run <= 4; run++) {
    const process = startedScript(writer, [folder]);
    while (frames().length < 120 * run) seen.push(await next());
    await process.kill();
  }
  while (frames().length < fs.statSync(path.join(folder, 'slow')).size / 8) seen.push(await next());

  const counting = (length) => Array.from({ length }, (_, at) => at);
  expect([frames(), seen.flatMap(({ fast }) => fast)]).toEqual([
    counting(frames().length),
    counting(3 * frames().length),
  ]);
  expect([seen.some((batch) => batch.metadataChanged), seen.some((batch) => batch.replaced)]).toEqual([true, false]);
});

test('the example prints each frame, and ends on Ctrl-C', async () => {
  const folder = live();
  const example = started(process.execPath, [path.join(ROOT, 'examples/follow.mjs'), folder, 'a', 'b']);
  add(folder, 'a', 3, 4);
  add(folder, 'b', 11);
  await vi.waitFor(() => expect(example.output()).toBe('0 1 10\n1 3 11\n'), { timeout: WAIT_LIMIT });
  await example.kill('SIGINT');
  expect((await example.ended).status).toBe(0);
});
