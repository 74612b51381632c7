// Whether a writer is alive, when it runs in a container or on another machine.
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { dirfileWith, failure, numbers, opened } from '../support/dirfiles.mjs';
import { folderWith, namesIn, snapshot } from '../support/files.mjs';
import { run, script, started, startedScript } from '../support/processes.mjs';
import { WAIT_LIMIT } from '../support/waiting.mjs';

const CONTAINER = ['unshare', '--pid', '--uts', '--fork', '--mount-proc', '--kill-child'];
const hasContainers = run(CONTAINER[0], [...CONTAINER.slice(1), 'true']).status === 0;
const seesAll = hasContainers && fs.readlinkSync('/proc/self/ns/pid') === 'pid:[4026531836]';

const FORMAT = '/ENCODING gzip\na RAW INT16 1\n';
const LOG = "const dirfile = Dirfile.open(args[0], { write: true }); dirfile.append('a', [1, 2]); dirfile.sync();";
const APPEND = `
  const dirfile = Dirfile.open(args[0], { write: true, takeOver: args[1] === 'take' });
  let outcome = 'appended';
  try { dirfile.append('a', [3]); } catch (error) { outcome = error.message; }
  console.log(JSON.stringify([outcome, [...dirfile.read('a')]]));
  dirfile.close();`;

/** A logger under a new host name, in a PID namespace of its own, that has synced 1 and 2. */
async function loggerInContainer(folder) {
  const source = `import { Dirfile } from 'getdata-wasm'; const args = process.argv.slice(1); ${LOG} console.log('synced'); setInterval(() => {}, 1000);`;
  const node = [process.execPath, '--input-type=module', '-e', source, folder];
  const logger = started(CONTAINER[0], [...CONTAINER.slice(1), 'sh', '-c', 'hostname box && exec "$@"', 'sh', ...node]);
  await vi.waitFor(() => expect(logger.output()).toBe('synced\n'), { timeout: WAIT_LIMIT });
  return logger;
}

describe.skipIf(!hasContainers)('containers', () => {
  test('a living logger is not taken for dead from inside one', () => {
    const logger = dirfileWith(FORMAT);
    logger.append('a', [1, 2]);
    logger.sync();
    expect(script(APPEND, [logger.path], { under: CONTAINER })).toEqual([expect.stringMatching(/takeOver/), [1, 2]]);
    logger.append('a', [4]);
    logger.sync();
    logger.close();
    expect(numbers(opened(logger.path), 'a')).toEqual([1, 2, 4]);
  });

  test('a writer that is wrongly taken over finds out at its next sync', () => {
    const logger = dirfileWith(FORMAT);
    logger.append('a', [1, 2]);
    logger.sync();
    expect(script(APPEND, [logger.path, 'take'], { under: CONTAINER })).toEqual(['appended', [1, 2, 3]]);
    logger.append('a', [4]);
    expect(() => logger.sync()).toThrow(failure('GD_E_IO', /takeOver/));
    logger.discard({ force: true });
    expect([numbers(opened(logger.path), 'a'), namesIn(logger.path)]).toEqual([
      [1, 2, 3],
      ['a.gz', 'format'],
    ]);
  });

  test('from another, a killed logger is read, and is recovered with takeOver', async () => {
    const folder = folderWith({ format: FORMAT });
    const logger = await loggerInContainer(folder);
    await logger.kill();
    const [outcome, samples] = script(APPEND, [folder], { under: CONTAINER });
    // Linux may give the new container the old one's namespace number, which shows that the old one has gone.
    if (outcome === 'appended') expect(samples).toEqual([1, 2, 3]);
    else {
      expect([outcome, samples]).toEqual([expect.stringMatching(/takeOver/), [1, 2]]);
      expect(script(APPEND, [folder, 'take'], { under: CONTAINER })).toEqual(['appended', [1, 2, 3]]);
    }
    expect(namesIn(folder)).toEqual(['a.gz', 'format']);
  });

  test.skipIf(!seesAll)('from outside, a logger in one is known to be alive, and then to be dead', async () => {
    const folder = folderWith({ format: FORMAT });
    const logger = await loggerInContainer(folder);
    const before = snapshot(folder);
    opened(folder, { write: true, takeOver: true }).close();
    expect(snapshot(folder)).toEqual(before);
    await logger.kill();
    await vi.waitFor(
      () => {
        opened(folder, { write: true }).close();
        expect(namesIn(folder)).toEqual(['a.gz', 'format']);
      },
      { timeout: WAIT_LIMIT },
    );
    expect(numbers(opened(folder), 'a')).toEqual([1, 2]);
  });

  test('a new host name alone changes nothing', async () => {
    const folder = folderWith({ format: FORMAT });
    await startedScript(`${LOG} process.kill(process.pid, 'SIGKILL');`, [folder]).ended;
    const under = ['unshare', '--uts', 'sh', '-c', 'hostname other && exec "$@"', 'sh'];
    expect(script(APPEND, [folder], { under })).toEqual(['appended', [1, 2, 3]]);
  });
});

describe('a writer of another boot', () => {
  /** Renames a killed logger's files as docs/journal.md says that such a writer would have named them. */
  async function leftOn(disk) {
    const folder = folderWith({ format: FORMAT });
    await startedScript(`${LOG} process.kill(process.pid, 'SIGKILL');`, [folder]).ended;
    const own = path.join(folder, '.getdata-wasm');
    const isLocal = namesIn(own)[0].includes('_local-');
    for (const name of namesIn(own))
      fs.renameSync(path.join(own, name), path.join(own, name.replace(/_(local|shared)-\w+/, `_${disk}-0badb007`)));
    return { folder, isLocal };
  }

  test('is dead if the disk is local to both', async ({ skip }) => {
    const { folder, isLocal } = await leftOn('local');
    skip(!isLocal, 'the temporary folder is not on a local disk');
    expect(script(APPEND, [folder])).toEqual(['appended', [1, 2, 3]]);
  });

  test('may be alive if it used the network, though its host name is ours', async () => {
    const { folder } = await leftOn('shared');
    expect(script(APPEND, [folder])).toEqual([expect.stringMatching(/another machine.*takeOver/), [1, 2]]);
    expect(script(APPEND, [folder, 'take'])).toEqual(['appended', [1, 2, 3]]);
  });
});

test('takeOver needs write, and leaves alone a writer that is known to be alive', () => {
  const logger = dirfileWith(FORMAT);
  logger.append('a', [1]);
  logger.sync();
  expect(() => opened(logger.path, { takeOver: true })).toThrow(/needs write: true/);
  opened(logger.path, { write: true, takeOver: true }).close();
  logger.append('a', [2]);
  logger.close();
  expect(numbers(opened(logger.path), 'a')).toEqual([1, 2]);
});
