// With hundreds of dirfiles open, instances take turns in the modules.
import fs from 'node:fs';
import path from 'node:path';
import * as gd from 'getdata-wasm/c';
import { expect, test, vi } from 'vitest';
import { doubles, handleOn, numbers, opened } from '../support/dirfiles.mjs';
import { folderWith, openDescriptors } from '../support/files.mjs';

const COUNT = 400;
const range = (length) => Array.from({ length }, (_, at) => at);

test('each of many open dirfiles keeps its metadata, files, positions and errors', () => {
  const root = folderWith({ format: 'a RAW UINT16 1\n', a: Uint16Array.from(range(300_000)) });
  const [{ Instance }, before] = [WebAssembly, openDescriptors()];
  const made = vi.spyOn(WebAssembly, 'Instance').mockImplementation((...values) => new Instance(...values));
  const all = range(COUNT).map((at) => {
    const [D, dirfile] = [handleOn(root), opened(root, { write: true })];
    gd.gd_add_spec(D, `own LINCOM a 1 ${at}`, 0);
    // Some heaps grow, and some of those by too much to be put aside.
    if (at % 80 === 1) doubles(D, 'own', 300_000);
    gd.gd_seek(D, 'a', 0, at, gd.GD_SEEK_SET);
    gd.gd_spf(D, `absent${at}`);
    dirfile.add(`own LINCOM a 2 ${at}`);
    if (at % 40 === 0) dirfile.read('own');
    return { D, dirfile };
  });
  for (const round of range(2)) {
    for (const [at, { D, dirfile }] of all.entries()) {
      if (round === 0) expect(gd.gd_error_string(D)).toBe(`Field not found: absent${at}`);
      expect(doubles(D, 'own', 1, gd.GD_HERE)).toEqual([2 * at + round]);
      expect(numbers(dirfile, 'own', { firstSample: 5, samples: 2 })).toEqual([10 + at, 12 + at]);
    }
  }
  for (const { D, dirfile } of all) {
    expect(gd.gd_discard(D)).toBe(0);
    dirfile.discard();
  }
  expect(openDescriptors()).toBe(before);
  expect(made.mock.calls.length).toBeLessThan(COUNT);
  made.mockRestore();
});

test('a writer and a parser callback outlast the opening of many others', () => {
  const root = folderWith({ format: 'a RAW UINT8 1\nbad LINE\nk CONST UINT8 7\n', a: 'x' });
  const writer = opened(path.join(folderWith(), 'new'), { create: true, encoding: 'gzip' });
  writer.add('a RAW UINT8 1');
  writer.append('a', [1, 2]);
  function onSyntaxError() {
    for (let count = 0; count < COUNT; count++) opened(root, { onSyntaxError: () => 'ignore' });
    return 'ignore';
  }
  expect(opened(root, { onSyntaxError }).constant('k')).toBe(7);
  writer.append('a', [3]);
  writer.close();
  expect([fs.readdirSync(writer.path), numbers(opened(writer.path), 'a')]).toEqual([
    ['a.gz', 'format'],
    [1, 2, 3],
  ]);
});
