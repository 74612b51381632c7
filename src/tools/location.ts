import * as gd from '../c/constants.js';
import { GetDataError } from '../dirfile/index.js';
import { reporting } from '../dirfile/storage/failures.js';
import { quietly, realPathOf, statusOf } from '../dirfile/storage/files.js';
import { absolutePath, directoryOf } from '../dirfile/storage/location.js';
import { toHostPath } from '../runtime/charset.js';
import { dirfilesIn } from './set/members.js';

/** For what takes one dirfile. Opening such a folder would only say that it has no format file. */
export function requireNoFolderOfDirfiles(path: string | URL): void {
  const folder = absolutePath(path);
  const inside = quietly(() => dirfilesIn(folder)) ?? [];
  if (inside.length === 0) return;
  const problem = `${folder} is not a dirfile, but a folder of dirfiles. Name one of them, such as ${inside[0]}`;
  const others = 'Only info, export, plot and view take the whole folder, with --time FIELD';
  throw new GetDataError(gd.GD_E_IO, `${problem}. ${others}`);
}

/** The real directory of a dirfile, so that a link which moves meanwhile cannot lead a tool to two of them. */
export function realDirectoryOf(path: string | URL): string {
  requireNoFolderOfDirfiles(path);
  const directory = directoryOf(absolutePath(path));
  return reporting('examining', directory, () => {
    if (statusOf(toHostPath(directory))?.isDirectory()) return realPathOf(toHostPath(directory));
    throw new GetDataError(gd.GD_E_IO, `There is no dirfile at ${directory}`);
  });
}
