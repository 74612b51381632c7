// Fails each host call in turn while a dirfile is being synced, flushed, closed or discarded.
import fs from 'node:fs';
import path from 'node:path';
import { Dirfile } from 'getdata-wasm';
import { describe, expect, test } from 'vitest';
import { created, numbers, opened } from '../support/dirfiles.mjs';
import { folderWith, namesIn, openDescriptors, textOf } from '../support/files.mjs';
import { withFailingCall } from '../support/host-calls.mjs';
import { FULL_SWEEPS } from '../support/paths.mjs';
import { ENCODINGS } from '../support/values.mjs';

const FAULTS = {
  openSync: ['EACCES', 'EMFILE', 'ENOSPC'],
  writeSync: ['ENOSPC', 'EIO', 'short'],
  renameSync: ['EACCES', 'ENOSPC'],
  ...Object.fromEntries(
    ['readSync', 'fsyncSync', 'closeSync', 'fchmodSync', 'ftruncateSync', 'fstatSync', 'statSync'].map((name) => [
      name,
      ['EIO'],
    ]),
  ),
};
const [OLD, NEW] = [
  [1, 2, 3, 4],
  [9, 8],
];
const EXPECTED = [1, 9, 8, 4];

const isWritable = (fd) => fs.lstatSync(`/proc/self/fd/${fd}`).mode & fs.constants.S_IWUSR;

/** Runs `work` with the host call numbered `fault.at` failing. Returns the calls made, and what `work` threw. */
function withFault(fault, work) {
  const real = { ...fs };
  const calls = [];
  for (const name of Object.keys(FAULTS)) {
    fs[name] = (...args) => {
      // Closing what was only read can lose nothing.
      if (name === 'closeSync' && !isWritable(args[0])) return real[name](...args);
      if (calls.push(name) - 1 !== fault?.at) return real[name](...args);
      if (fault.code === 'short') return real.writeSync(...args.with(3, Math.ceil(args[3] / 2)));
      if (name === 'closeSync') real.closeSync(...args);
      throw Object.assign(new Error(`${fault.code}: injected, ${name}`), { code: fault.code });
    };
  }
  try {
    work();
    return { calls };
  } catch (error) {
    return { calls, error };
  } finally {
    for (const name of Object.keys(FAULTS)) fs[name] = real[name];
  }
}

// An xz encoder is slow to set up, and fails as the other compressors do.
describe.each(ENCODINGS.filter((encoding) => FULL_SWEEPS || encoding !== 'lzma'))('%s', (encoding) => {
  test.each(['sync', 'flush', 'close', 'discard'])('%s', { timeout: 900_000 }, (method) => {
    const original = created({ encoding });
    original.add('a RAW INT16 1');
    original.write('a', OLD);
    original.close();
    const [oldFormat, names] = [textOf(original.path, 'format'), namesIn(original.path)];

    function attempt(fault, giveUp) {
      const folder = path.join(folderWith(), 'copy');
      fs.cpSync(original.path, folder, { recursive: true });
      const descriptors = openDescriptors();
      const dirfile = Dirfile.open(folder, { write: true, durable: true });
      dirfile.write('a', NEW, { firstSample: 1 });
      dirfile.add('k CONST UINT8 1');
      const { calls, error } = withFault(fault, () => dirfile[method]());
      const context = JSON.stringify({ ...fault, call: calls[fault?.at], giveUp });

      if (!fault || fault.code === 'short') expect(error, context).toBeUndefined();
      else {
        expect(error, context).toMatchObject({ name: 'GetDataError', cause: { code: fault.code } });
        expect(dirfile.closed, context).toBe(false);
        // Only a failure after the rename leaves the new format, which is whole too.
        if (textOf(folder, 'format') !== oldFormat)
          expect([method, textOf(folder, 'format')], context).toEqual([
            expect.not.stringMatching('discard'),
            expect.stringMatching(/k CONST UINT8 1\n/),
          ]);
        if (giveUp) dirfile.discard({ force: true });
        else dirfile[method]();
      }
      if (!dirfile.closed) dirfile.discard();

      expect([namesIn(folder), openDescriptors()], context).toEqual([names, descriptors]);
      const reader = opened(folder);
      expect(numbers(reader, 'a'), context).toEqual(EXPECTED);
      if (!giveUp) expect(reader.has('k'), context).toBe(method !== 'discard');
      reader.close();
      return calls;
    }

    const calls = attempt();
    expect(calls).toContain('fsyncSync');
    calls.forEach((name, at) => {
      if (!FULL_SWEEPS && (at + ENCODINGS.indexOf(encoding)) % 4 !== 0) return;
      // An xz encoder is slow to set up, so there each call gets one of its faults.
      const codes = encoding === 'lzma' ? [FAULTS[name][at % FAULTS[name].length]] : FAULTS[name];
      codes.forEach((code, index) => attempt({ at, code }, code !== 'short' && (at + index) % 3 === 2));
    });
  });
});

test('a full device is reported by the write that meets it', () => {
  const folder = folderWith({ format: '/ENCODING none\na RAW UINT8 1\n' });
  fs.symlinkSync('/dev/full', path.join(folder, 'a'));
  expect(() => opened(folder, { write: true }).write('a', [1])).toThrow(/No space left on device/);
});

test.each(['read', 'readStrings'])('%s first retries what the disk has refused', (method) => {
  const dirfile = created({ encoding: 'text' });
  for (const line of ['a RAW UINT8 1', 'b RAW UINT8 1', 'words SARRAY x y', 'word SINDIR a words']) dirfile.add(line);
  dirfile.append('a', [1]);
  dirfile.flush();
  const readOther = () => dirfile[method](method === 'read' ? 'a' : 'word');
  readOther();
  dirfile.append('b', [1]);
  dirfile.append('b', [2]);
  const { error } = withFailingCall('all', () => dirfile.sync());
  expect(error).toBeDefined();
  readOther();
  expect(textOf(dirfile.path, 'b.txt')).toBe('1\n2\n');
});
