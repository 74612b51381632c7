// Copies a data file that cannot be read byte for byte, so that the copy has all that the source has.
import * as gd from '../../c/index.js';
import { toHostPath } from '../../runtime/charset.js';
import { ENCODINGS, SUFFIXES } from '../basics/encodings.js';
import { BYTE_ORDERS, byteOrderWords, nameOf } from '../basics/names.js';
import { stemOf } from '../editing/data-paths.js';
import { definitionOf } from '../format/definition.js';
import type { Session } from '../session/session.js';
import { reporting } from '../storage/failures.js';
import { copyFile, exists } from '../storage/files.js';
import type { FieldStorage } from './copy-format.js';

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
