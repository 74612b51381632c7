// One data file, reached through two dirfiles.
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { failure, numbers, opened } from '../support/dirfiles.mjs';
import { folderWith, namesIn } from '../support/files.mjs';
import { runScript } from '../support/processes.mjs';

const FORMAT = '/ENCODING gzip\na RAW INT16 1\n';
const BUSY = failure('GD_E_IO', /is being written by process/);

/** Each gives a second way to the field of the dirfile `home`. */
const WAYS = {
  'an /INCLUDE': () => folderWith({}),
  'a link': (home) => {
    const view = folderWith({ format: FORMAT });
    fs.symlinkSync(path.join(home, 'a.gz'), path.join(view, 'a.gz'));
    return view;
  },
  'the dirfile around it': (home) => {
    fs.writeFileSync(path.join(home, '../format'), '/INCLUDE home/format\n');
    return path.dirname(home);
  },
};

function made(way) {
  const home = path.join(folderWith({ 'home/format': FORMAT }), 'home');
  const dirfile = opened(home, { write: true });
  dirfile.append('a', [1]);
  dirfile.close();
  const view = WAYS[way](home);
  if (namesIn(view).length === 0) fs.writeFileSync(path.join(view, 'format'), `/INCLUDE ${home}/format\n`);
  return { home, view };
}

describe.each(Object.keys(WAYS))('through %s', (way) => {
  test.each([
    ['home', 'view'],
    ['view', 'home'],
  ])('a logger in the %s is seen, and left alone, from the %s', (first, second) => {
    const paths = made(way);
    const [logger, other] = [first, second].map((name) => opened(paths[name], { write: true }));
    logger.appendFrames({ a: [2] });
    logger.sync();
    expect(numbers(other, 'a')).toEqual([1, 2]);
    expect(() => other.alter('a', { dataType: 'int32' })).toThrow(BUSY);
    expect(() => other.appendFrames({ a: [9] })).toThrow(BUSY);
    logger.close();
    other.appendFrames({ a: [3] });
    other.close();
    expect(numbers(opened(paths.home), 'a')).toEqual([1, 2, 3]);
    for (const folder of Object.values(paths)) expect(namesIn(folder)).not.toContain('.getdata-wasm');
  });

  test('a killed logger is recovered by the dirfile that it had open', () => {
    const { home, view } = made(way);
    const logger = `const dirfile = Dirfile.open(args[0], { write: true });
      dirfile.append('a', [2]); dirfile.sync(); process.kill(process.pid, 'SIGKILL');`;
    expect(runScript(logger, [view]).signal).toBe('SIGKILL');
    opened(view, { write: true }).close();
    for (const folder of [home, view]) expect(namesIn(folder)).not.toContain('.getdata-wasm');
    expect(numbers(opened(home), 'a')).toEqual([1, 2]);
  });
});

test('an edit through an /INCLUDE that is killed half-way keeps readers of the other dirfile out', () => {
  const { home, view } = made('an /INCLUDE');
  const editor = `const rename = fs.renameSync;
    fs.renameSync = (from, to) => (to.endsWith('/format') ? process.kill(process.pid, 'SIGKILL') : rename(from, to));
    Dirfile.open(args[0], { write: true }).alter('a', { dataType: 'int32' });`;
  expect(runScript(editor, [view]).signal).toBe('SIGKILL');
  expect(() => opened(home)).toThrow(failure('GD_E_UNCLEAN_DB'));
  opened(view, { write: true }).close();
  expect(opened(home).read('a')).toEqual(Int32Array.of(1));
});
