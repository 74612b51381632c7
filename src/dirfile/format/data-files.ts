// Where RAW fields keep their samples.
import fs from 'node:fs';
import path from 'node:path';
import * as gd from '../../c/index.js';
import { isRespelling } from '../../host/files.js';
import { toHostPath } from '../../runtime/charset.js';
import * as own from '../session/bindings.js';
import { Opening } from '../session/opening.js';
import { SUFFIXES } from '../storage/data-formats.js';
import { reporting } from '../storage/failures.js';
import { realPathOf } from '../storage/files.js';
import { allDefinitions, type Definition } from './definition.js';
import { Draft } from './draft.js';

export interface DataFile {
  path: string;
  suffix: string;
  encoding: number;
}

/** The real path of the directory that holds a fragment's data. */
export function folderOf(opening: Opening, fragment: number): string {
  const { anchor } = opening.instance.host.file(own.gdw_directory_of(opening.handle, fragment));
  return reporting('finding', anchor, () => realPathOf(anchor));
}

/** The path of a RAW field's file, without its suffix. */
export function stemOf(opening: Opening, { fragment, file }: Definition): string {
  return path.join(folderOf(opening, fragment), file as string);
}

/** The files in which GetData would look for a field's samples, given its fragment's stated encoding. */
export function candidateFiles(opening: Opening, raw: Definition): DataFile[] {
  const [stem, stated] = [stemOf(opening, raw), Draft.of(opening).states[raw.fragment].encoding];
  return SUFFIXES.filter(([, encoding]) => stated === gd.GD_AUTO_ENCODED || encoding === stated).map(
    ([suffix, encoding]) => ({ path: stem + suffix, suffix, encoding }),
  );
}

export function dataFileOf(opening: Opening, raw: Definition): DataFile | undefined {
  const holdsData = ({ path: file }: DataFile): boolean =>
    reporting(
      'examining',
      file,
      () => fs.statSync(toHostPath(file), { throwIfNoEntry: false })?.isDirectory() === false,
    );
  return candidateFiles(opening, raw).find(holdsData);
}

/** The RAW fields of each stem. A fragment included twice, or a name used under two prefixes, gives one several. */
export function ownersOf(opening: Opening): Map<string, string[]> {
  const owners = new Map<string, string[]>();
  const folders = Draft.of(opening).states.map((_, fragment) => folderOf(opening, fragment));
  for (const { name, fragment, file } of allDefinitions(opening, gd.GD_RAW_ENTRY)) {
    const stem = path.join(folders[fragment], file as string);
    owners.set(stem, [...(owners.get(stem) ?? []), name]);
  }
  return owners;
}

/** The other fields whose file this is, if only because the disk takes two spellings for one name. */
export function sharersOf(
  owners: ReadonlyMap<string, string[]>,
  field: string,
  stem: string,
  suffix: string,
): string[] {
  const isSame = (other: string): boolean =>
    other === stem || isRespelling(toHostPath(other + suffix), toHostPath(stem + suffix));
  return [...owners].flatMap(([other, names]) => (isSame(other) ? names : [])).filter((name) => name !== field);
}
