// appendFrames on fields that do not end where the reference field does.
import fs from 'node:fs';
import path from 'node:path';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { dirfileWith, failure, numbers, opened, reopened } from '../support/dirfiles.mjs';
import { folderWith, namesIn } from '../support/files.mjs';
import { runScript } from '../support/processes.mjs';
import { ENCODINGS } from '../support/values.mjs';

let warned;
beforeEach(() => void (warned = vi.spyOn(process, 'emitWarning').mockImplementation(() => {})));
afterEach(() => vi.restoreAllMocks());

const warnings = (wanted) => warned.mock.calls.filter(([, { code }]) => code === wanted).map(([message]) => message);
const formatIn = (encoding) => `/ENCODING ${encoding}\nt RAW INT16 1\na RAW INT16 2`;

/** A field's samples in each copy, from the frame at which that copy starts. */
const saved = (folder, field, ...firstFrames) =>
  namesIn(folder)
    .filter((name) => name.startsWith('overwritten-'))
    .map((name, at) => numbers(opened(path.join(folder, name)), field, { firstFrame: firstFrames[at] }));

describe.each(ENCODINGS)('%s', (encoding) => {
  test('samples beyond the frame count are copied once, before the first is overwritten', () => {
    const before = dirfileWith(formatIn(encoding));
    before.append('t', [1]);
    before.append('a', [1, 2, 3, 4, 5, 6, 7]);
    const dirfile = reopened(before, { write: true });
    for (const value of [20, 30]) dirfile.appendFrames({ t: [value], a: [value, value] });
    expect(numbers(reopened(dirfile), 'a')).toEqual([1, 2, 20, 20, 30, 30, 7]);
    expect(saved(dirfile.path, 'a', 1)).toEqual([[3, 4, 5, 6, 7]]);
    expect(warnings('GETDATA_SAMPLES_SET_ASIDE')).toHaveLength(1);
  });

  test('so are those that are written between two calls', () => {
    const dirfile = dirfileWith(formatIn(encoding));
    dirfile.appendFrames({ t: [1], a: [1, 2] });
    dirfile.append('a', [3, 4, 5]);
    dirfile.appendFrames({ t: [2], a: [20, 20] });
    dirfile.write('a', [6], { firstSample: 4 });
    dirfile.appendFrames({ t: [3], a: [30, 30] });
    const reader = reopened(dirfile);
    expect([numbers(reader, 't'), numbers(reader, 'a')]).toEqual([
      [1, 2, 3],
      [1, 2, 20, 20, 30, 30],
    ]);
    expect(saved(dirfile.path, 'a', 1, 2)).toEqual([[3, 4, 5], [6]]);
  });

  test("so is part of a frame of the reference field's own", () => {
    const dirfile = dirfileWith(`${formatIn(encoding)}\n/REFERENCE a`);
    dirfile.append('a', [1, 2, 3]);
    dirfile.appendFrames({ a: [20, 20] });
    expect([numbers(reopened(dirfile), 'a'), saved(dirfile.path, 'a', 1)]).toEqual([[1, 2, 20, 20], [[3]]]);
  });

  test('padding is reported with its field and frames, and even ends are not', () => {
    const before = dirfileWith(formatIn(encoding));
    before.append('t', [1, 2, 3]);
    before.append('a', [1, 2, 3]);
    const dirfile = reopened(before, { write: true });
    for (const value of [4, 5]) dirfile.appendFrames({ t: [value], a: [value, value] });
    expect(numbers(dirfile, 'a')).toEqual([1, 2, 3, 0, 0, 0, 4, 4, 5, 5]);
    dirfile.appendFrames({ t: [6], a: [6, 6] });
    expect(warned.mock.calls).toEqual([
      [expect.stringContaining('zeros: a (frames 1 to 2).'), { code: 'GETDATA_FIELD_PADDED' }],
    ]);
  });
});

test.each(['none', 'text', 'sie'])('what another %s writer has synced is copied too', (encoding) => {
  const dirfile = dirfileWith(formatIn(encoding));
  dirfile.appendFrames({ t: [1], a: [1, 2] });
  dirfile.sync();
  const other = opened(dirfile.path, { write: true });
  other.append('a', [3, 4]);
  other.sync();
  dirfile.appendFrames({ t: [2], a: [20, 20] });
  expect([numbers(dirfile, 'a'), saved(dirfile.path, 'a', 1)]).toEqual([[1, 2, 20, 20], [[3, 4]]]);
});

test('so are the frames of a logger whose reference file is cut while it runs', () => {
  const dirfile = dirfileWith(formatIn('none'));
  dirfile.appendFrames({ t: [1, 2], a: [1, 2, 3, 4] });
  fs.truncateSync(path.join(dirfile.path, 't'), 2);
  dirfile.appendFrames({ t: [7], a: [7, 7] });
  expect(saved(dirfile.path, 'a', 1)).toEqual([[3, 4]]);
});

test("and those of a killed logger whose reference field's log is gone", () => {
  const folder = folderWith({ format: `${formatIn('gzip')}\n` });
  const source = `const dirfile = Dirfile.open(args[0], { write: true });
    dirfile.appendFrames({ t: [1], a: [1, 2] }); dirfile.flush();
    dirfile.appendFrames({ t: [2], a: [3, 4] }); dirfile.sync(); process.kill(process.pid, 'SIGKILL');`;
  runScript(source, [folder]);
  const logs = namesIn(path.join(folder, '.getdata-wasm')).map((name) => path.join(folder, '.getdata-wasm', name));
  fs.rmSync(logs.find((log) => fs.readFileSync(log).includes('"file":"t.gz"')));
  opened(folder, { write: true }).appendFrames({ t: [7], a: [7, 7] });
  expect(saved(folder, 'a', 1)).toEqual([[3, 4]]);
});

test('frames are refused if the samples in their way cannot be copied', () => {
  const dirfile = dirfileWith(formatIn('none'), { t: '', a: Int16Array.of(1, 2) });
  const { mkdirSync } = fs;
  vi.spyOn(fs, 'mkdirSync').mockImplementation((folder, options) =>
    mkdirSync(String(folder).includes('overwritten-') ? path.join(dirfile.path, 'a/b') : folder, options),
  );
  expect(() => dirfile.appendFrames({ t: [7], a: [7, 7] })).toThrow(failure('GD_E_IO', /of a, which could not be/));
  expect([dirfile.frameCount(), numbers(dirfile, 'a')]).toEqual([0, [1, 2]]);
});

test('a field that is often left out is reported once', () => {
  const dirfile = dirfileWith(formatIn('none'));
  for (let at = 0; at < 6; at++) dirfile.appendFrames(at % 2 ? { t: [at] } : { t: [at], a: [at, at] });
  expect(warnings('GETDATA_FIELD_PADDED')).toEqual([expect.stringContaining('a (frames 1 to 1)')]);
});
