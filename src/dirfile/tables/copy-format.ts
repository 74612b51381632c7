// The metadata of a copy: one flat format, with a fragment for each other frame at which some RAW field starts.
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
import { reporting } from '../storage/failures.js';
import { createFile, exists, makeDirectory, readFile } from '../storage/files.js';
import { cleanText } from '../storage/text-files.js';

/** These names have a dot, so that they are unlikely to be those of RAW fields' files. */
const TABLES = 'lookup.tables';
const fragmentName = (frameOffset: number): string => `from-${frameOffset}.format`;

export function openCopy(source: Session, folder: string): DirfileState {
  const { settings } = parseOpenOptions({ write: true, durable: true });
  const copy = new DirfileState(folder, { ...settings, charset: source.settings.charset }, 0);
  copy.session.files.makePrivate();
  return copy;
}

function writeSynced(file: string, bytes: Buffer): void {
  makeDirectory(toHostPath(path.dirname(file)), true);
  createFile(toHostPath(file), bytes, true);
}

/** Gives each LINTERP entry a table within the copy. One whose table is absent keeps its line. */
function withOwnTables(source: Session, entries: readonly Definition[], folder: string): Definition[] {
  const copied = new Map<string, string>();
  return entries.map((entry) => {
    const file = entry.type === 'LINTERP' && gd.gd_linterp_tablename(source.D, entry.name);
    if (!file || !exists(toHostPath(file))) return entry;
    if (!copied.has(file)) {
      const name = `${TABLES}/${copied.size + 1}-${path.basename(file).replace(/[^\w.-]/g, '_')}`;
      const bytes = reporting('reading', file, () => readFile(toHostPath(file)));
      writeSynced(path.join(folder, name), cleanText(file, bytes, true, source.settings.charset));
      copied.set(file, name);
    }
    return { ...entry, parts: [entry.parts[0], { text: copied.get(file) as string }] };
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

export interface CopyStorage {
  encoding: Encoding;
  /** The first frame that each RAW field stores. */
  frameOffsets: ReadonlyMap<string, number>;
  reference?: string;
}

export function writeFormat(
  source: Session,
  entries: readonly Definition[],
  folder: string,
  { encoding, frameOffsets, reference }: CopyStorage,
): void {
  const offsets = [...new Set([frameOffsets.get(reference ?? '') ?? 0, ...frameOffsets.values()])];
  const header = (offset: number): string =>
    `/VERSION 10\n/ENDIAN little\n/ENCODING ${encoding}\n/FRAMEOFFSET ${offset}\n`;
  const includes = offsets.slice(1).map((offset) => `/INCLUDE ${fragmentName(offset)}\n`);
  writeSynced(path.join(folder, 'format'), Buffer.from(header(offsets[0]) + includes.join('')));
  for (const offset of offsets.slice(1))
    writeSynced(path.join(folder, fragmentName(offset)), Buffer.from(header(offset)));
  const meant = withOwnTables(source, entries, folder).map((entry) => withPresentIndexName(source, entry));

  const copy = openCopy(source, folder);
  try {
    applyEdit(copy, (edit) => {
      edit.needsParsing();
      edit.reference = null;
      for (const entry of meant) {
        const offset = frameOffsets.get(splitName(entry.name).parent ?? entry.name) ?? offsets[0];
        edit.define({ ...entry, fragment: offsets.indexOf(offset), file: undefined });
      }
    });
    if (reference !== undefined) applyEdit(copy, (edit) => writeReference(edit, reference));
    closeDirfile(copy);
  } finally {
    copy.release();
  }
}
