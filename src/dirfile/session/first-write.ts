// What must be done and checked before a data file is first written.
import * as gd from '../../c/index.js';
import { refuse } from '../basics/errors.js';
import * as own from '../handle/bindings.js';
import type { Handle } from '../handle/handle.js';
import { reporting } from '../storage/failures.js';
import { requireWritableFile } from '../storage/files.js';
import { type DataFile, type DataFiles, pathOf } from './data-files.js';
import { requireNoOtherFile } from './encoding-checks.js';

/** Gives a field that has no file an empty one, and says whether it did. */
export function createIfMissing(handle: Handle, { name, fragment, stem, encoding }: DataFile): boolean {
  const stated = own.gdw_encoding_as_opened(handle.D, fragment);
  const isAssumed = stated === gd.GD_AUTO_ENCODED || stated === (handle.settings.flags & gd.GD_ENCODING);
  if (isAssumed) requireNoOtherFile(handle, name, stem, encoding.code);
  return handle.run((D) => own.gdw_create_missing_file(D, name));
}

/** Throws if the file is read-only, or is also a fragment or another field's. Call it before the first write. */
export function prepareForWriting({ handle, owners }: DataFiles, file: DataFile): void {
  const path = pathOf(file);
  const base = own.gdw_file_base(handle.D, file.name);
  handle.texts.requireNoFragment(file.name, path);
  // A fragment that is included twice gives one field two names, and either may be written.
  const sharer = owners.sharersOf(file.name, path).find((name) => own.gdw_file_base(handle.D, name) !== base);
  if (sharer)
    refuse(`The fields ${file.name} and ${sharer} have one file on this disk; rename one of them in the format`);
  if (file.encoding.isCompressed && !file.isProtected) reporting('opening', path, () => requireWritableFile(path));
  if (file.encoding.isLines) handle.disk.noteTextFile(path);
}
