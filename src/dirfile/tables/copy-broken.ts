// What a copy of a whole dirfile does with the parts that cannot be read: it keeps them as they are, and lists them.
import * as gd from '../../c/index.js';
import { toHostPath } from '../../runtime/charset.js';
import { ENCODINGS, SUFFIXES } from '../basics/encodings.js';
import { GetDataError } from '../basics/errors.js';
import { BYTE_ORDERS, byteOrderWords, nameOf } from '../basics/names.js';
import { stemOf } from '../editing/data-paths.js';
import { type Definition, definitionOf } from '../format/definition.js';
import { validate } from '../format/inputs.js';
import type { Session } from '../session/session.js';
import { reporting } from '../storage/failures.js';
import { copyFile, exists } from '../storage/files.js';
import { tableBytes } from '../storage/text-files.js';
import type { FieldStorage } from './copy-format.js';

/** An entry that cannot be read. */
export interface BrokenField {
  /** Its name. */
  field: string;
  /** Why not. */
  problem: string;
}

/** The entries whose inputs, parameters or lookup tables are missing or malformed. */
export function brokenEntries(session: Session, entries: readonly Definition[]): BrokenField[] {
  const tables = new Map<string, string | undefined>();
  const problemOf = ({ name, type }: Definition): string | undefined => {
    try {
      validate(session, name);
      if (type !== 'LINTERP') return undefined;
      const file = session.run((D) => gd.gd_linterp_tablename(D, name)) as string;
      if (!tables.has(file)) tables.set(file, tableBytes(file, session.settings.charset).problem);
      return tables.get(file);
    } catch (error) {
      if (error instanceof GetDataError) return error.message;
      throw error;
    }
  };
  return entries.flatMap((entry) => {
    const problem = problemOf(entry);
    return problem === undefined ? [] : { field: entry.name, problem };
  });
}

/** How the source stores a RAW field, which a file that is copied byte for byte needs too. */
export function storageInSource(session: Session, name: string): FieldStorage {
  const { fragment } = definitionOf(session, name);
  const order = nameOf(BYTE_ORDERS, gd.gd_endianness(session.D, fragment) & ~gd.GD_NOT_ARM_ENDIAN) ?? 'little';
  return {
    encoding: nameOf(ENCODINGS, gd.gd_encoding(session.D, fragment)) ?? 'none',
    byteOrder: byteOrderWords(BYTE_ORDERS[order]).join(' '),
    frameOffset: Number(gd.gd_frameoffset(session.D, fragment)),
  };
}

/** Gives the copy the source's own file. */
export function copyVerbatim(source: Session, copy: Session, name: string): void {
  const [from, to] = [source, copy].map((session) => stemOf(session, definitionOf(session, name)));
  const code = ENCODINGS[storageInSource(source, name).encoding];
  const found = SUFFIXES.find(({ suffix, encoding }) => encoding === code && exists(toHostPath(from + suffix)));
  if (found) reporting('copying', from, () => copyFile(toHostPath(from + found.suffix), toHostPath(to + found.suffix)));
}
