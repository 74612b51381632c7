// Each field is recovered by itself, so that one that cannot be keeps nobody from the others.
import fs from 'node:fs';
import path from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { failure, numbers, opened } from '../support/dirfiles.mjs';
import { folderWith, namesIn } from '../support/files.mjs';
import { startedScript } from '../support/processes.mjs';

afterEach(() => vi.restoreAllMocks());

async function killedLogger() {
  const folder = folderWith({ format: '/ENCODING flac\nt RAW INT16 1\na RAW INT16 1\n' });
  const source = `
    const dirfile = Dirfile.open(args[0], { write: true }), noise = Array.from({ length: 3000 }, (_, at) => (at * at) % 9973);
    dirfile.appendFrames({ t: noise, a: noise });
    dirfile.flush();
    for (const value of [1, 2]) {
      dirfile.appendFrames({ t: [value], a: [value] });
      dirfile.sync();
    }
    process.kill(process.pid, 'SIGKILL');`;
  await startedScript(source, [folder]).ended;
  return folder;
}

function flipBit(file, at) {
  const bytes = fs.readFileSync(file);
  bytes[at(bytes)] ^= 1;
  fs.writeFileSync(file, bytes);
}

function logOfA(folder) {
  const own = path.join(folder, '.getdata-wasm');
  const claims = namesIn(own)
    .filter((name) => name.endsWith('.claim'))
    .map((name) => path.join(own, name));
  return claims.find((file) => fs.readFileSync(file).includes('"a.flac"'));
}

test.each([
  ['the middle of its data file', (folder) => flipBit(path.join(folder, 'a.flac'), (bytes) => bytes.length >> 1)],
  ['the end of its data file', (folder) => flipBit(path.join(folder, 'a.flac'), (bytes) => bytes.length - 1)],
  ['its log', (folder) => flipBit(logOfA(folder), (bytes) => bytes.indexOf('\n', bytes.indexOf('"sum"')) + 1)],
])('a field with damage in %s is kept as it is, until that is mended', async (_, flip) => {
  const folder = await killedLogger();
  flip(folder);
  const damaged = fs.readFileSync(path.join(folder, 'a.flac'));
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  for (const value of [3, 4]) {
    const dirfile = opened(folder, { write: true });
    const advice = `removing .getdata-wasm/${path.basename(logOfA(folder))}`;
    expect(warn).toHaveBeenLastCalledWith(expect.stringMatching(`a.flac cannot be recovered.*${advice}`), {
      code: 'GETDATA_NOT_RECOVERED',
    });
    expect(() => dirfile.append('a', [9])).toThrow(failure('GD_E_UNCLEAN_DB', /left samples for a.flac.*remove/));
    dirfile.append('t', [value]);
    dirfile.close();
  }
  expect(fs.readFileSync(path.join(folder, 'a.flac'))).toEqual(damaged);

  flip(folder);
  const dirfile = opened(folder, { write: true });
  expect(['t', 'a'].map((field) => numbers(dirfile, field, { firstFrame: 3000 }))).toEqual([
    [1, 2, 3, 4],
    [1, 2],
  ]);
  expect(namesIn(folder)).toEqual(['a.flac', 'format', 't.flac']);
});
