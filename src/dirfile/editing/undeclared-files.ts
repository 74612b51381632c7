// Finds the files in a dirfile's directory that its format does not account for.
import path from 'node:path';
import * as gd from '../../c/index.js';
import { toHostPath } from '../../runtime/charset.js';
import { encodingInfo, SUFFIXES } from '../basics/encodings.js';
import { allDefinitions } from '../format/definition.js';
import type { Session } from '../session/session.js';
import { reporting } from '../storage/failures.js';
import { isLink, namesIn, quietly, realPathOf, statusOf } from '../storage/files.js';
import { WORK_FOLDER } from '../storage/work-folder.js';
import { folderOf } from './data-paths.js';

function declaredPaths(session: Session): string[] {
  const { D, texts } = session;
  const folders = texts.fragments.map((_, fragment) => folderOf(session, fragment));
  const suffixes = folders.map((_, fragment) => {
    const own = encodingInfo(gd.gd_encoding(D, fragment)).suffixes;
    return own.length > 0 ? own : SUFFIXES.map(({ suffix }) => suffix);
  });
  const textFiles = [
    ...folders.map((_, fragment) => gd.gd_fragmentname(D, fragment)),
    ...allDefinitions(session, gd.GD_LINTERP_ENTRY).map(({ name }) => gd.gd_linterp_tablename(D, name)),
  ];
  // A file counts under its own name, and under that of whatever it links to.
  const spellings = (file: string): string[] => [
    quietly(() => path.join(realPathOf(toHostPath(path.dirname(file))), path.basename(file))) ?? file,
    quietly(() => realPathOf(toHostPath(file))) ?? file,
  ];
  return [
    ...textFiles.flatMap((file) => (file ? spellings(file) : [])),
    ...allDefinitions(session, gd.GD_RAW_ENTRY).flatMap(({ fragment, file }) =>
      suffixes[fragment].map((suffix) => path.join(folders[fragment], file + suffix)),
    ),
  ];
}

/** Paths within the dirfile, in order. A folder that has nothing declared in it is one entry, which ends in a slash. */
export function undeclaredFiles(session: Session): string[] {
  const declared = new Set(declaredPaths(session));
  const used = new Set<string>();
  for (const file of declared)
    for (let folder = path.dirname(file); !used.has(folder); folder = path.dirname(folder)) used.add(folder);
  const within = (folder: string, prefix: string): string[] =>
    namesIn(toHostPath(folder))
      .sort()
      .flatMap((name) => {
        const file = path.join(folder, name);
        if (declared.has(file) || name === WORK_FOLDER) return [];
        if (used.has(file)) return within(file, `${prefix}${name}/`);
        const isFolder = quietly(() => statusOf(toHostPath(file))?.isDirectory());
        if (isFolder && isLink(toHostPath(file)) && used.has(realPathOf(toHostPath(file)))) return [];
        return `${prefix}${name}${isFolder ? '/' : ''}`;
      });
  return reporting('listing', session.anchor, () => within(folderOf(session, 0), ''));
}
