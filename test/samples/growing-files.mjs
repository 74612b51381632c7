// Text and SIE files of INT32 samples, made without the package.
import fs from 'node:fs';
import path from 'node:path';
import { folderWith } from '../support/files.mjs';

export const textFrom = (values) => values.map((value) => `${value}\n`).join('');

/** SIE records from pairs of a last sample and a value. */
export function recordsFrom(pairs) {
  const bytes = Buffer.alloc(12 * pairs.length);
  pairs.forEach(([last, value], at) => {
    bytes.writeBigInt64LE(BigInt(last), 12 * at);
    bytes.writeInt32LE(value, 12 * at + 8);
  });
  return bytes;
}

const sieFrom = (values) => recordsFrom([...values.entries()].filter(([at, value]) => value !== values[at + 1]));

export const STORAGE = { text: { suffix: '.txt', encode: textFrom }, sie: { suffix: '.sie', encode: sieFrom } };

/** A dirfile whose fields all have these values. `file` is the first field's. */
export function stored(encoding, values, fields = ['a']) {
  const { suffix, encode } = STORAGE[encoding];
  const contents = encode(values);
  const folder = folderWith({
    format: `/ENCODING ${encoding}\n/ENDIAN little\n${fields.map((field) => `${field} RAW INT32 1\n`).join('')}`,
    ...Object.fromEntries(fields.map((field) => [field + suffix, contents])),
  });
  return { folder, file: path.join(folder, fields[0] + suffix) };
}

export function replaceByRename(file, contents) {
  fs.writeFileSync(`${file}.new`, contents);
  fs.renameSync(`${file}.new`, file);
}
