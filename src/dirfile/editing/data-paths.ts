// The real paths of RAW fields' files, for edits that create, rename, convert or remove them.
import path from 'node:path';
import * as gd from '../../c/index.js';
import { toHostPath } from '../../runtime/charset.js';
import { SUFFIXES } from '../basics/encodings.js';
import { allDefinitions, type Definition } from '../format/definition.js';
import type { Session } from '../session/session.js';
import { reporting } from '../storage/failures.js';
import { realPathOf, statusOf } from '../storage/files.js';

export interface DataPath {
  path: string;
  suffix: string;
  encoding: number;
}

/** The real path of the directory that holds a fragment's data. */
export function folderOf(session: Session, fragment: number): string {
  const anchor = session.directoryOf(fragment);
  return reporting('finding', anchor, () => realPathOf(anchor));
}

/** The path of a RAW field's file, without its suffix. */
export function stemOf(session: Session, { fragment, file }: Definition): string {
  return path.join(folderOf(session, fragment), file as string);
}

/** The files in which GetData would look for a field's samples, given its fragment's stated encoding. */
export function candidatePaths(session: Session, raw: Definition): DataPath[] {
  const [stem, stated] = [stemOf(session, raw), session.format.states[raw.fragment].encoding];
  const rows = SUFFIXES.filter(({ encoding }) => stated === gd.GD_AUTO_ENCODED || encoding === stated);
  return rows.map((row) => ({ ...row, path: stem + row.suffix }));
}

export function dataPathOf(session: Session, raw: Definition): DataPath | undefined {
  const holdsData = ({ path: file }: DataPath): boolean =>
    reporting('examining', file, () => statusOf(toHostPath(file))?.isDirectory() === false);
  return candidatePaths(session, raw).find(holdsData);
}

/** The RAW fields of each stem. A fragment included twice, or a name used under two prefixes, gives one several. */
export function ownersOf(session: Session): Map<string, string[]> {
  const owners = new Map<string, string[]>();
  const folders = session.format.states.map((_, fragment) => folderOf(session, fragment));
  for (const { name, fragment, file } of allDefinitions(session, gd.GD_RAW_ENTRY)) {
    const stem = path.join(folders[fragment], file as string);
    owners.set(stem, [...(owners.get(stem) ?? []), name]);
  }
  return owners;
}
