// The metadata of a copy: one flat format, with a fragment for each other way in which some RAW field is stored.
import path from 'node:path';
import * as gd from '../../c/index.js';
import { toHostPath } from '../../runtime/charset.js';
import type { Encoding } from '../basics/encodings.js';
import { parseOpenOptions } from '../basics/settings.js';
import { applyEdit } from '../editing/applying.js';
import { writeReference } from '../editing/directives.js';
import { OLD_INDEX, SUFFIX } from '../format/ambiguities.js';
import { type Definition, type Part, splitName } from '../format/definition.js';
import { closeDirfile } from '../lifecycle/closing.js';
import { DirfileState } from '../lifecycle/dirfile-state.js';
import type { Session } from '../session/session.js';
import { createFile, makeDirectory, removeAll } from '../storage/files.js';
import { tableBytes } from '../storage/text-files.js';

/** These names have a dot, so that they are unlikely to be those of RAW fields' files. */
const TABLES = 'lookup.tables';

export function openCopy(source: Session, folder: string): DirfileState {
  const { settings } = parseOpenOptions({ write: true, durable: true });
  const copy = new DirfileState(folder, { ...settings, charset: source.settings.charset }, 0);
  copy.session.files.makePrivate();
  return copy;
}

function writeSynced(file: string, bytes: Buffer): void {
  makeDirectory(toHostPath(path.dirname(file)), true);
  removeAll(toHostPath(file));
  createFile(toHostPath(file), bytes, true);
}

/** Gives each LINTERP entry a table within the copy. One whose table is absent, or is no regular file, keeps its line. */
function withOwnTables(source: Session, entries: readonly Definition[], folder: string): Definition[] {
  const copied = new Map<string, string | undefined>();
  return entries.map((entry) => {
    const file = entry.type === 'LINTERP' && gd.gd_linterp_tablename(source.D, entry.name);
    if (!file) return entry;
    if (!copied.has(file)) {
      const name = `${TABLES}/${copied.size + 1}-${path.basename(file).replace(/[^\w.-]/g, '_')}`;
      const { bytes } = tableBytes(file, source.settings.charset);
      if (bytes) writeSynced(path.join(folder, name), bytes);
      copied.set(file, bytes && name);
    }
    const text = copied.get(file);
    return text === undefined ? entry : { ...entry, parts: [entry.parts[0], { text }] };
  });
}

/** The copy is in the latest Standards Version, which does not know the old name of INDEX. */
function withPresentIndexName(source: Session, entry: Definition): Definition {
  const renamed = (part: Part): Part =>
    'code' in part && part.code.replace(SUFFIX, '') === OLD_INDEX && source.resolve(part.code) === 'INDEX'
      ? { ...part, code: part.code.replace(OLD_INDEX, 'INDEX') }
      : part;
  return { ...entry, parts: entry.parts.map(renamed) };
}

export interface FieldStorage {
  encoding: Encoding;
  /** As an /ENDIAN line has it. */
  byteOrder: string;
  /** The first frame that the field stores. */
  frameOffset: number;
}

export interface CopyStorage {
  /** For a copy that has no RAW field. */
  encoding: Encoding;
  fields: ReadonlyMap<string, FieldStorage>;
  reference?: string;
}

const headerOf = ({ encoding, byteOrder, frameOffset }: FieldStorage): string =>
  `/VERSION 10\n/ENDIAN ${byteOrder}\n/ENCODING ${encoding}\n/FRAMEOFFSET ${frameOffset}\n`;

/** It replaces whatever it wrote before. Returns the names of the fragments. */
export function writeFormat(
  source: Session,
  entries: readonly Definition[],
  folder: string,
  { encoding, fields, reference }: CopyStorage,
): string[] {
  const first = fields.get(reference ?? '') ?? { encoding, byteOrder: 'little', frameOffset: 0 };
  const kinds = new Map([first, ...fields.values()].map((storage) => [headerOf(storage), storage]));
  const headers = [...kinds.keys()];
  const names = [...kinds.values()].map((storage, at) => {
    const isUsual = storage.encoding === encoding && storage.byteOrder === 'little';
    return at === 0 ? 'format' : `${isUsual ? `from-${storage.frameOffset}` : `broken-${at}`}.format`;
  });
  const includes = names.slice(1).map((name) => `/INCLUDE ${name}\n`);
  names.forEach((name, at) =>
    writeSynced(path.join(folder, name), Buffer.from(headers[at] + (at === 0 ? includes.join('') : ''))),
  );
  const meant = withOwnTables(source, entries, folder).map((entry) => withPresentIndexName(source, entry));

  const copy = openCopy(source, folder);
  try {
    applyEdit(copy, (edit) => {
      edit.needsParsing();
      edit.reference = null;
      for (const entry of meant) {
        const storage = fields.get(splitName(entry.name).parent ?? entry.name) ?? first;
        edit.define({ ...entry, fragment: headers.indexOf(headerOf(storage)), file: undefined });
      }
    });
    if (reference !== undefined) applyEdit(copy, (edit) => writeReference(edit, reference));
    closeDirfile(copy);
    return names;
  } finally {
    copy.release();
  }
}
