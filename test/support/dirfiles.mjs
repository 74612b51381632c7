import path from 'node:path';
import { Dirfile } from 'getdata-wasm';
import * as gd from 'getdata-wasm/c';
import { expect, onTestFinished } from 'vitest';
import { folderWith } from './files.mjs';

/** A Dirfile that is let go when the test ends. */
export function opened(folder, options) {
  const dirfile = Dirfile.open(folder, options);
  onTestFinished(() => void (dirfile.closed || dirfile.discard({ force: true })));
  return dirfile;
}

/** A writable Dirfile on a new folder with this format and these files. */
export const dirfileWith = (format, files = {}, options = {}) =>
  opened(folderWith({ format: `${format}\n`, ...files }), { write: true, ...options });

export const created = (options = {}) => opened(path.join(folderWith(), 'new'), { create: true, ...options });

/** Closes it, and opens what it left on disk. */
export function reopened(dirfile, options) {
  dirfile.close();
  return opened(dirfile.path, options);
}

/** A handle of getdata-wasm/c that is let go when the test ends. */
export function handleOn(folder, flags = gd.GD_RDWR, callback = null) {
  const D = gd.gd_cbopen(folder, flags, callback);
  onTestFinished(() => {
    try {
      gd.gd_discard(D);
    } catch (error) {
      expect(error.message).toMatch(/is closed/);
    }
  });
  return D;
}

/** Samples as doubles, through getdata-wasm/c. */
export function doubles(D, field, count, first = 0) {
  const out = new Float64Array(count);
  return [...out.subarray(0, gd.gd_getdata(D, field, 0, first, 0, count, gd.GD_FLOAT64, out))];
}

export const put = (D, field, values, first = 0) =>
  gd.gd_putdata(D, field, 0, first, 0, values.length, gd.GD_FLOAT64, Float64Array.from(values));

export const numbers = (dirfile, field, range = {}) => [...dirfile.read(field, { ...range, type: 'float64' })];

/** For `toThrow`. */
export const failure = (code, message = /./) =>
  expect.objectContaining({ name: 'GetDataError', code, message: expect.stringMatching(message) });
