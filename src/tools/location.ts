import * as gd from '../c/constants.js';
import { GetDataError } from '../dirfile/index.js';
import { reporting } from '../dirfile/storage/failures.js';
import { realPathOf, statusOf } from '../dirfile/storage/files.js';
import { absolutePath, directoryOf } from '../dirfile/storage/location.js';
import { toHostPath } from '../runtime/charset.js';

/** The real directory of a dirfile, so that a link which moves meanwhile cannot lead a tool to two of them. */
export function realDirectoryOf(path: string | URL): string {
  const directory = directoryOf(absolutePath(path));
  return reporting('examining', directory, () => {
    if (statusOf(toHostPath(directory))?.isDirectory()) return realPathOf(toHostPath(directory));
    throw new GetDataError(gd.GD_E_IO, `There is no dirfile at ${directory}`);
  });
}
