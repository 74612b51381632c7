// Replacing a data file changes its samples, and not its owner, its mode or where it lives.
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { dirfileWith, numbers, opened } from '../support/dirfiles.mjs';
import { folderWith, namesIn } from '../support/files.mjs';
import { script, startedScript } from '../support/processes.mjs';

const isRoot = process.getuid() === 0;
const [ONE, OTHER, GROUP] = [60_001, 60_002, 60_000];
const KILL = "process.kill(process.pid, 'SIGKILL');";

/** The package is loaded first, since the user may not be able to read the checkout. */
const as = (user) => `
  Dirfile.open(args[0]).close();
  process.setgroups([${GROUP}]);
  process.setgid(${user});
  process.setuid(${user});
  const dirfile = Dirfile.open(args[0], { write: true });`;

function stored(encoding) {
  const dirfile = dirfileWith(`/ENCODING ${encoding}\na RAW INT16 1`);
  dirfile.append('a', [1, 2]);
  const file = dirfile.fileOf('a');
  dirfile.close();
  return { folder: dirfile.path, file };
}

function change(folder) {
  const dirfile = opened(folder, { write: true });
  dirfile.write('a', [5, 6], { firstSample: 1 });
  dirfile.close();
}

async function changeByRecovery(folder) {
  const source = `const dirfile = Dirfile.open(args[0], { write: true }); dirfile.write('a', [5, 6], { firstSample: 1 }); dirfile.sync(); ${KILL}`;
  await startedScript(source, [folder]).ended;
  opened(folder, { write: true }).close();
}

describe.each([
  ['gzip', change],
  ['flac', change],
  ['text', change],
  ['bzip2', changeByRecovery],
])('%s, by %o', (encoding, how) => {
  test.skipIf(!isRoot)('keeps its owner and mode', async () => {
    const { folder, file } = stored(encoding);
    fs.chownSync(file, ONE, GROUP);
    fs.chmodSync(file, 0o660);
    await how(folder);
    expect(fs.statSync(file)).toMatchObject({ uid: ONE, gid: GROUP, mode: 0o100660 });
    expect(numbers(opened(folder), 'a')).toEqual([1, 5, 6]);
  });

  test('is written through a link', async () => {
    const [{ folder, file }, elsewhere] = [stored(encoding), folderWith()];
    fs.renameSync(file, path.join(elsewhere, 'data'));
    fs.symlinkSync(path.join(elsewhere, 'data'), file);
    await how(folder);
    expect([fs.lstatSync(file).isSymbolicLink(), namesIn(elsewhere), namesIn(folder).length]).toEqual([
      true,
      ['data'],
      2,
    ]);
    expect(numbers(opened(folder), 'a')).toEqual([1, 5, 6]);
  });
});

describe.skipIf(!isRoot)('in a dirfile that a group may write', () => {
  function shared(encoding, mode) {
    const { folder, file } = stored(encoding);
    for (const [item, itsMode] of [
      [folder, 0o775],
      [file, mode],
    ]) {
      fs.chownSync(item, 0, GROUP);
      fs.chmodSync(item, itsMode);
    }
    return folder;
  }

  test.each(['none', 'text', 'gzip'])('a read-only %s file cannot be appended to', (encoding) => {
    const folder = shared(encoding, 0o444);
    const source = `${as(ONE)} try { dirfile.append('a', [3]); } catch ({ message }) { console.log(JSON.stringify(message)); }`;
    expect([script(source, [folder]), numbers(opened(folder), 'a')]).toEqual([
      expect.stringMatching(/permission denied/i),
      [1, 2],
    ]);
  });

  test.each([
    ['text', 0o022, false],
    ['gzip', 0o022, false],
    ['gzip', 0o077, false],
    ['gzip', 0o022, true],
  ])(
    "one member recovers another's killed %s logger (umask %i, its log not writable: %s)",
    async (encoding, umask, isOld) => {
      const folder = shared(encoding, 0o664);
      await startedScript(`process.umask(${umask}); ${as(ONE)} dirfile.append('a', [3]); dirfile.sync(); ${KILL}`, [
        folder,
      ]).ended;
      const own = path.join(folder, '.getdata-wasm');
      for (const name of isOld ? namesIn(own) : []) fs.chmodSync(path.join(own, name), 0o644);
      script(`${as(OTHER)} dirfile.append('a', [4]); dirfile.close();`, [folder]);
      expect([numbers(opened(folder), 'a'), namesIn(folder).length]).toEqual([[1, 2, 3, 4], 2]);
    },
  );
});
