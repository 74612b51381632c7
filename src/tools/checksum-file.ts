// Reads and writes a file of checksums. docs/manual/archiving.md gives its format.
import fs from 'node:fs';
import path from 'node:path';
import * as gd from '../c/constants.js';
import { GetDataError } from '../dirfile/index.js';
import { reporting } from '../dirfile/storage/failures.js';
import { createFile, quietly, removeAll, statusOf } from '../dirfile/storage/files.js';
import { decodeText } from '../dirfile/storage/saved-text.js';
import { renameFile } from '../host/files.js';
import { utf8 } from '../runtime/charset.js';
import type { FieldChecksums, Stretch } from './checksums.js';

const [FORMAT, VERSION] = ['getdata-wasm checksums', 1];

const isStretch = (value: unknown): value is Stretch =>
  Array.isArray(value) && value.length === 3 && value.slice(0, 2).every(Number.isSafeInteger) && value[0] < value[1];

function isEntry(line: Partial<FieldChecksums> | undefined): line is FieldChecksums {
  const { field, definition, samples = [] } = line ?? {};
  return (
    typeof field === 'string' && typeof definition === 'string' && Array.isArray(samples) && samples.every(isStretch)
  );
}

export function readChecksums(file: string): Map<string, FieldChecksums> {
  const refusal = (problem: string): Error => new GetDataError(gd.GD_E_FORMAT, `${file} ${problem}`);
  const bytes = reporting('reading', file, () =>
    fs.statSync(file).isFile() ? fs.readFileSync(file) : Buffer.alloc(0),
  );
  const text = quietly(() => decodeText(bytes, utf8).toString()) ?? '';
  const lines = text.split(/\r\n?|\n/).filter((line) => line.trim() !== '');
  const [header, ...entries] = lines.map((line) => quietly(() => JSON.parse(line)));
  if (header?.format !== FORMAT) throw refusal('is no file of checksums. Write one with --write-checksums');
  if (header.version !== VERSION)
    throw refusal(`has version ${header.version} of the format. Check it with a later getdata-wasm`);
  const bad = entries.findIndex((entry) => !isEntry(entry));
  if (bad >= 0) throw refusal(`is damaged in its line ${bad + 2}. Restore it, or write the checksums again`);
  if (entries.length !== header.entries)
    throw refusal(
      `should have ${header.entries} entries, but has ${entries.length}. Restore it, or write the checksums again`,
    );
  return new Map(entries.map((entry: FieldChecksums) => [entry.field, entry]));
}

/** Throws if the file exists and is anything but older checksums, since it could be a data file. */
export function requireReplaceable(file: string): void {
  const status = reporting('examining', file, () => statusOf(file));
  reporting('writing', file, () => fs.accessSync(path.dirname(file), fs.constants.W_OK));
  if (!status || (status.isFile() && quietly(() => readChecksums(file)))) return;
  throw new GetDataError(
    gd.GD_E_EXISTS,
    `${file} exists, and is no file of checksums. Choose another name, or remove it`,
  );
}

/** The file appears whole or not at all. */
export function writeChecksums(file: string, entries: readonly FieldChecksums[]): void {
  const lines = [{ format: FORMAT, version: VERSION, entries: entries.length }, ...entries];
  const partial = path.join(
    path.dirname(file),
    `.${path.basename(file)}.partial-${Math.random().toString(36).slice(2, 8)}`,
  );
  // Escapes keep the file plain ASCII, whatever the names hold.
  const escape = (letter: string): string => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const text = lines.map((line) => `${JSON.stringify(line).replace(/[^ -~]/g, escape)}\n`).join('');
  reporting('writing', file, () => {
    try {
      createFile(partial, Buffer.from(text), true);
      renameFile(partial, file);
    } finally {
      removeAll(partial);
    }
  });
}
