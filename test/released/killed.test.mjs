// What the killed writers of release 345f0ec left behind is recovered: the claims and journals of version 1.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { failure, opened } from '../support/dirfiles.mjs';
import { folderWith, namesIn, textOf } from '../support/files.mjs';
import { ROOT } from '../support/paths.mjs';
import { run } from '../support/processes.mjs';
import { COMPRESSED, LOGGED, SAMPLES } from './contents.mjs';

const SUFFIXES = { none: '', text: '.txt', gzip: '.gz', bzip2: '.bz2', lzma: '.xz', flac: '.flac' };
const FIELDS = Object.keys(SAMPLES);

const joined = (...parts) => FIELDS.map((field) => parts.flatMap((part) => [...part[field]]));
const samplesOf = (dirfile) => FIELDS.map((field) => [...dirfile.read(field)]);
const ownFolder = (folder) => path.join(folder, '.getdata-wasm');

function fnv1a(text) {
  const hash = Buffer.from(text).reduce((sum, byte) => Math.imul(sum ^ byte, 0x01000193), 0x811c9dc5);
  return (hash >>> 0).toString(16).padStart(8, '0');
}

/** The fixtures name no machine. This renames the files as docs/journal.md says that a writer of this one would. */
function giveToEndedProcess(folder) {
  const { pid } = run('true', []);
  const boot = textOf('/proc/sys/kernel/random/boot_id').slice(0, 8);
  const owner = [fnv1a(os.hostname()), boot, fs.statSync(folder, { bigint: true }).ino, pid, pid, 1].join('-');
  const own = ownFolder(folder);
  for (const name of namesIn(own))
    fs.renameSync(path.join(own, name), path.join(own, name.replace('0-0-0-0-0-0', owner)));
}

/** Recovers the dirfile, and checks its samples both then and after closing, and that only its own files remain. */
function expectRecovered(folder, samples, encoding, includedEncoding = encoding) {
  const writer = opened(folder, { write: true });
  expect(samplesOf(writer)).toEqual(samples);
  writer.close();
  const reader = opened(folder);
  expect(samplesOf(reader)).toEqual(samples);
  expect(reader.fragments()).toMatchObject([{ encoding }, { encoding: includedEncoding }]);
  const dataFiles = ['time', 'counts', 'ticks'].map((name) => name + SUFFIXES[encoding]);
  expect(namesIn(folder)).toEqual([...dataFiles, `level${SUFFIXES[includedEncoding]}`, 'format', 'part'].sort());
}

describe.each([
  ['an unnamed owner', () => {}],
  ['a process of this machine', giveToEndedProcess],
])('left by %s', (_, rename) => {
  function copyOf(fixture, kind) {
    const folder = folderWith();
    fs.cpSync(path.join(ROOT, 'test/released/killed', fixture), folder, { recursive: true });
    expect(new Set(namesIn(ownFolder(folder)).map(path.extname))).toEqual(new Set([kind]));
    rename(folder);
    return folder;
  }

  test.each(COMPRESSED)('the samples that a %s logger synced are kept', (encoding) => {
    expectRecovered(copyOf(encoding, '.claim'), joined(SAMPLES, ...LOGGED), encoding);
  });

  test('so are those of a logger that was killed during a flush', () => {
    const folder = copyOf('flushing', '.claim');
    expect(namesIn(folder)).toContainEqual(expect.stringMatching(/\.gz_\w{6}$/));
    expectRecovered(folder, joined(SAMPLES, ...LOGGED), 'gzip');
  });

  test('half a line of text is cut off', () => {
    const folder = copyOf('half-line', '.lines');
    expect(textOf(folder, 'counts.txt')).toMatch(/\n123$/);
    expectRecovered(folder, joined(SAMPLES, ...LOGGED), 'text');
    expect(textOf(folder, 'counts.txt')).toMatch(/\n6\n$/);
  });

  test('an edit that was killed before its commit is undone', () => {
    const folder = copyOf('plan', '.plan');
    expect(samplesOf(opened(folder))).toEqual(joined(SAMPLES));
    expectRecovered(folder, joined(SAMPLES), 'none');
  });

  test('an edit that was killed after its commit, between two renames, is finished', () => {
    const folder = copyOf('commit', '.commit');
    expect(namesIn(folder).filter((name) => /^(time|counts)/.test(name))).toEqual(['counts', 'time', 'time.gz']);
    expect(() => opened(folder)).toThrow(failure('GD_E_UNCLEAN_DB'));
    expectRecovered(folder, joined(SAMPLES), 'gzip', 'none');
  });
});
