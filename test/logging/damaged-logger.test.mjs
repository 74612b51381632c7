// A logger is killed, and one of its files is then cut short, removed or copied.
import fs from 'node:fs';
import path from 'node:path';
import zlib from 'node:zlib';
import { repair, verify } from 'getdata-wasm/tools';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { dirfileWith, failure, numbers, opened } from '../support/dirfiles.mjs';
import { folderWith, namesIn, snapshot } from '../support/files.mjs';
import { runScript } from '../support/processes.mjs';

let warned;
beforeEach(() => void (warned = vi.spyOn(process, 'emitWarning').mockImplementation(() => {})));
afterEach(() => vi.restoreAllMocks());

const FORMAT = '/ENCODING gzip\nt RAW UINT8 1\na RAW UINT8 1\n';
const messagesOf = (items) => items.map(({ message }) => message);
const stored = (folder, file) => [...zlib.gunzipSync(fs.readFileSync(path.join(folder, file)))];

/** 1 2 3 are stored and 4 5 are logged. Then `file` loses some bytes: its trailer has 8, and each sample before it 1. */
function killedAndCut(file, lost, more = {}) {
  const start = zlib.gzipSync(Buffer.of(1, 2, 3), { level: 0 });
  const folder = folderWith({ format: FORMAT, 't.gz': start, 'a.gz': start, ...more });
  const source = `const dirfile = Dirfile.open(args[0], { write: true });
    dirfile.appendFrames({ t: [4, 5], a: [4, 5] }); dirfile.sync(); process.kill(process.pid, 'SIGKILL');`;
  runScript(source, [folder]);
  fs.truncateSync(path.join(folder, file), start.length - lost);
  return folder;
}

test('repair adds a log that joins on to the saved start', async () => {
  const folder = killedAndCut('a.gz', 4);
  const { changes, problems } = await repair(folder, { threads: 1, trim: true });
  expect([problems, stored(folder, 't.gz'), stored(folder, 'a.gz')]).toEqual([[], [1, 2, 3, 4, 5], [1, 2, 3, 4, 5]]);
  expect(messagesOf(changes)).toEqual([
    'Recover what a writer left unfinished in t.gz.',
    'Add the logged samples of a to the saved start of its file.',
    'Save the first 3 samples of a, whose file is cut short.',
  ]);
  expect(namesIn(folder)).not.toContain('.getdata-wasm');
});

test('and trims it with the other fields', async () => {
  const more = { format: `${FORMAT}b RAW UINT8 1\n`, 'b.gz': zlib.gzipSync(Buffer.of(1, 2, 3, 4)) };
  const folder = killedAndCut('a.gz', 4, more);
  await repair(folder, { threads: 1, trim: true });
  expect([stored(folder, 't.gz'), stored(folder, 'a.gz')]).toEqual(Array(2).fill([1, 2, 3, 4]));
});

test('a cut field is refused with advice, and repair prints nothing but foretells the padding', () => {
  const folder = killedAndCut('a.gz', 10);
  const dirfile = opened(folder, { write: true });
  expect(warned.mock.lastCall[0]).toMatch(/a.gz cannot be recovered.*damaged.*getdata-wasm repair/);
  expect(() => dirfile.append('a', [6])).toThrow(failure('GD_E_UNCLEAN_DB', /damaged.*getdata-wasm repair/));
  dirfile.close();
  const source = `const { repair } = await import('getdata-wasm/tools');
    console.log((await repair(args[0], { threads: 1 })).changes.at(-1).message);`;
  expect(runScript(source, [folder])).toMatchObject({
    stdout: expect.stringContaining('appendFrames will pad its frames 1 to 4 with zeros.'),
    stderr: '',
  });
  opened(folder, { write: true }).appendFrames({ t: [6], a: [6] });
  expect(warned.mock.lastCall[0]).toContain('a (frames 1 to 4)');
});

test('after the reference field is cut and repaired, the other fields lose nothing', async () => {
  const folder = killedAndCut('t.gz', 10);
  expect((await repair(folder, { threads: 1 })).changes.at(-1).message).toMatch(/go on at frame 1, and set aside/);
  opened(folder, { write: true }).appendFrames({ t: [9], a: [9] });
  const copy = namesIn(folder).find((name) => name.startsWith('overwritten-'));
  expect(numbers(opened(path.join(folder, copy)), 'a', { firstFrame: 1 })).toEqual([2, 3, 4, 5]);
});

test('a field can be deleted with its file and added again, and its old log is kept', () => {
  const folder = killedAndCut('a.gz', 10);
  const dirfile = opened(folder, { write: true });
  const [log] = Object.values(snapshot(path.join(folder, '.getdata-wasm')));
  dirfile.delete('a');
  fs.rmSync(path.join(folder, 'a.gz'));
  dirfile.add('a RAW UINT8 1');
  dirfile.append('a', [7]);
  dirfile.close();
  const copy = namesIn(folder).find((name) => name.startsWith('overwritten-'));
  expect(warned).toHaveBeenLastCalledWith(expect.stringContaining(copy), { code: 'GETDATA_SAMPLES_SET_ASIDE' });
  expect(stored(folder, 'a.gz')).toEqual([7]);
  expect(Object.values(snapshot(path.join(folder, copy)))).toContainEqual(log);
});

test('a mirror does not say that its living writer has ended', async () => {
  const [logger, mirror] = [dirfileWith(FORMAT), folderWith()];
  logger.appendFrames({ t: [1], a: [1] });
  logger.sync();
  fs.cpSync(logger.path, mirror, { recursive: true });
  opened(mirror);
  const messages = [warned.mock.lastCall[0], ...messagesOf((await verify(mirror, { threads: 1 })).problems)];
  expect(messages).toEqual(Array(3).fill(expect.stringContaining('is a copy, made before a writer of the original')));
});

test('a writer of unknown fate gives appendFrames the code that it gives append', () => {
  const folder = killedAndCut('a.gz', 0);
  const own = path.join(folder, '.getdata-wasm');
  for (const name of namesIn(own))
    fs.renameSync(path.join(own, name), path.join(own, name.replace(/_(local|shared)-\w+/, '_shared-0badb007')));
  const dirfile = opened(folder, { write: true });
  for (const write of [() => dirfile.append('a', [6]), () => dirfile.appendFrames({ t: [6], a: [6] })])
    expect(write).toThrow(failure('GD_E_UNCLEAN_DB', /takeOver/));
});

test('a format without data files says how to get them', () => {
  const dirfile = dirfileWith('/ENCODING none\ntime RAW INT32 1');
  expect(() => dirfile.frameCount()).toThrow(failure('GD_E_IO', /No such file.*time has no data file.*append/));
  dirfile.append('time', []);
  expect(dirfile.frameCount()).toBe(0);
});
