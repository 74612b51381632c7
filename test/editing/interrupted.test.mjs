// Each kind of change to data files is stopped at every one of its host calls: by a kill, and by a failure.
import fs from 'node:fs';
import path from 'node:path';
import { Dirfile } from 'getdata-wasm';
import { describe, expect, test } from 'vitest';
import { failure, numbers, opened } from '../support/dirfiles.mjs';
import { folderWith, namesIn, snapshot } from '../support/files.mjs';
import { atEachHostCall, withFailingCall } from '../support/host-calls.mjs';
import { FULL_SWEEPS } from '../support/paths.mjs';
import { startedScript } from '../support/processes.mjs';
import { WAIT_LIMIT } from '../support/waiting.mjs';

const FILES = {
  format: 'a RAW UINT16 1\nb RAW UINT16 1\n/INCLUDE sub/part\n',
  'sub/part': '/ENCODING text\n/FRAMEOFFSET 1\nc RAW UINT8 1\nx LINCOM a 2 0\n',
  a: Uint16Array.of(1, 2, 3),
  b: Uint16Array.of(4, 5),
  'sub/c.txt': '6\n',
};
const CHANGES = {
  retyping: (dirfile) => dirfile.alter('a', { dataType: 'float32' }),
  'byte order': (dirfile) => dirfile.alterFragment(0, { byteOrder: 'big' }),
  encoding: (dirfile) => dirfile.alterFragment(0, { encoding: 'gzip' }),
  'frame offset': (dirfile) => dirfile.alterFragment(1, { frameOffset: 0 }),
  rename: (dirfile) => dirfile.rename('a', 'renamed'),
  move: (dirfile) => dirfile.move('c', 0),
  delete: (dirfile) => dirfile.delete('b', { data: true }),
};

function valuesIn(folder) {
  const dirfile = Dirfile.open(folder);
  const values = dirfile.fields({ type: 'vector' }).map((name) => [name, numbers(dirfile, name)]);
  dirfile.close();
  return Object.fromEntries(values);
}

function statesOf(change) {
  const folder = folderWith(FILES);
  const old = { files: snapshot(folder), values: valuesIn(folder) };
  const dirfile = opened(folder, { write: true });
  change(dirfile);
  dirfile.close();
  return [old, { files: snapshot(folder), values: valuesIn(folder) }];
}

/** Returns 0 for the old state, and 1 for the new. */
function expectOldOrNew(folder, states, context) {
  const found = snapshot(folder);
  try {
    expect(
      states.map(({ values }) => values),
      context,
    ).toContainEqual(valuesIn(folder));
  } catch (error) {
    expect(error, context).toEqual(failure('GD_E_UNCLEAN_DB', /write: true/));
  }
  expect(snapshot(folder), context).toEqual(found);
  Dirfile.open(folder, { write: true }).close();
  expect(
    states.map(({ files }) => files),
    context,
  ).toContainEqual(snapshot(folder));
  expect(namesIn(folder), context).not.toContain('.getdata-wasm');
  return Number(snapshot(folder).format + snapshot(folder)['sub/part'] !== FILES.format + FILES['sub/part']);
}

describe.each(Object.entries(CHANGES))('%s', (_, change) => {
  // A copy taken between two calls is what a kill there would leave.
  test('killed at every host call, and then at every one of recovery', () => {
    const [states, folder, reached] = [statesOf(change), folderWith(FILES), new Set()];
    const dirfile = opened(folder, { write: true });
    const copies = atEachHostCall(folder, () => change(dirfile));
    for (const [at, copy] of copies.entries()) {
      const again = folderWith();
      fs.cpSync(copy, again, { recursive: true });
      const outcome = expectOldOrNew(copy, states, `state ${at}`);
      reached.add(outcome);
      if (at % 5 && !FULL_SWEEPS) continue;
      for (const inner of atEachHostCall(again, () => Dirfile.open(again, { write: true }).close())) {
        expect(expectOldOrNew(inner, states, `recovery of state ${at}`)).toBe(outcome);
      }
    }
    expect([...reached]).toEqual([0, 1]);
  });

  test('with a host call failing', () => {
    const states = statesOf(change);
    for (let at = 0, failed = true; failed; at += FULL_SWEEPS ? 1 : 7) {
      const folder = folderWith(FILES);
      const dirfile = Dirfile.open(folder, { write: true });
      const outcome = withFailingCall(at, () => change(dirfile));
      failed = outcome.failed;
      if (outcome.error) expect(outcome.error, `call ${at}`).toMatchObject({ name: 'GetDataError' });
      if (at % 2) dirfile.close();
      else withFailingCall('all', () => dirfile.discard({ force: true }));
      const state = expectOldOrNew(folder, states, `call ${at}`);
      if (!outcome.error) expect(state, `call ${at}`).toBe(1);
    }
  });
});

describe('a real writer', () => {
  const stoppedAt = (signal, rename) => `
    const { renameSync } = fs, dirfile = Dirfile.open(args[0], { write: true });
    let renames = 0;
    fs.renameSync = (...values) => {
      if (renames++ === ${rename}) {
        fs.writeSync(1, 'there');
        process.kill(process.pid, '${signal}');
      }
      renameSync(...values);
    };
    (${CHANGES.retyping})(dirfile);`;

  test.each([
    [0, 0],
    [1, 1],
    [2, 1],
  ])('killed at rename %i', async (rename, state) => {
    const folder = folderWith(FILES);
    expect((await startedScript(stoppedAt('SIGKILL', rename), [folder]).ended).signal).toBe('SIGKILL');
    expect(expectOldOrNew(folder, statesOf(CHANGES.retyping))).toBe(state);
  });

  test('that is still alive keeps its journal', async () => {
    const folder = folderWith(FILES);
    const writer = startedScript(stoppedAt('SIGSTOP', 0), [folder]);
    await expect.poll(writer.output, { timeout: WAIT_LIMIT }).toBe('there');
    const [files, dirfile] = [snapshot(folder), opened(folder, { write: true })];
    expect(() => dirfile.rename('b', 'd')).toThrow(failure('GD_E_UNCLEAN_DB', /being edited by process \d+/));
    expect(snapshot(folder)).toEqual(files);
    await writer.kill('SIGCONT');
    expect(opened(folder).read('a')).toEqual(Float32Array.of(1, 2, 3));
  });
});

describe('a journal as docs/journal.md describes it', () => {
  const withJournal = (lines, files = {}) =>
    folderWith({
      format: 'a RAW UINT8 1\n',
      a: '\x07',
      '.getdata-wasm/0-0-0-0-0-0-abc123.commit': lines.map((line) => `${JSON.stringify(line)}\n`).join(''),
      ...files,
    });

  test('is carried out', () => {
    const folder = withJournal([{ version: 1 }, { stage: '.' }, { from: 'data_abc123', to: 'a', was: '1' }], {
      data_abc123: '\x09',
      data1_abc123: '',
    });
    expect([numbers(opened(folder, { write: true }), 'a'), namesIn(folder)]).toEqual([[9], ['a', 'format']]);
  });

  test.each([
    ['is of a later version', [{ version: 2 }], /later getdata-wasm/],
    ['would overwrite a newer file', [{ version: 1 }, { from: 'format', to: 'a', was: '5' }], /a has changed since/],
    ['reaches outside', [{ version: 1 }, { remove: '../other', was: '0' }], /outside/],
  ])('is left alone if it %s', (_, lines, message) => {
    const folder = withJournal(lines);
    const before = snapshot(folder);
    expect(() => opened(folder, { write: true })).toThrow(failure('GD_E_UNCLEAN_DB', message));
    expect([snapshot(folder), namesIn(path.join(folder, '.getdata-wasm')).length]).toEqual([before, 1]);
  });
});
