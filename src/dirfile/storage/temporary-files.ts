// The temporary files that GetData writes in order to rename them over data files. Methods throw system errors.
import fs from 'node:fs';
import type { OpenFile } from '../../host/disk.js';
import { type HostPath, keyOf } from '../../host/paths.js';
import { copyPermissions, exists, followLink, quietly, requireWritableFile, withSuffix } from './files.js';
import type { Locks } from './locks.js';

const TEMPORARY_LETTERS = 6;

/** The file that a temporary one is to replace. GetData adds an underscore and some letters to its name. */
export const replacedBy = (path: HostPath): HostPath => path.slice(0, -TEMPORARY_LETTERS - 1);

/** Each goes by the path that GetData knows. It may lie elsewhere: beside the target of the link that it replaces. */
export class TemporaryFiles {
  private readonly files = new Map<string, { actual: HostPath; isIncomplete: boolean }>();

  constructor(private readonly locks: Locks) {}

  /** Locks the data file, and has `open` create the temporary one, which gets the old one's owner and mode. */
  create(path: HostPath, open: (actual: HostPath) => OpenFile): OpenFile {
    const [target, letters] = [replacedBy(path), path.slice(-TEMPORARY_LETTERS).toString()];
    let file: OpenFile | undefined;
    try {
      requireWritableFile(target);
      this.locks.beginRewrite(target, letters);
      file = open(withSuffix(followLink(target), `_${letters}`));
      if (exists(target)) copyPermissions(file.fd, target);
    } catch (error) {
      // The failure that led here is the one to report.
      quietly(() => file && fs.closeSync(file.fd));
      quietly(() => file && fs.unlinkSync(file.path));
      this.locks.endRewrite(target);
      throw error;
    }
    this.files.set(keyOf(path), { actual: file.path, isIncomplete: false });
    return { ...file, path };
  }

  /** Where a path of GetData's really leads. */
  locate(path: HostPath): HostPath {
    return this.files.get(keyOf(path))?.actual ?? path;
  }

  /** Call when a write to the file has been lost. */
  markIncomplete(path: HostPath): void {
    const file = this.files.get(keyOf(path));
    if (file) file.isIncomplete = true;
  }

  isIncomplete(path: HostPath): boolean {
    return this.files.get(keyOf(path))?.isIncomplete ?? false;
  }

  replace(path: HostPath, target: HostPath): void {
    this.locks.replace(this.locate(path), target);
    this.files.delete(keyOf(path));
  }

  /** Call when any file has been removed. Returns whether it was a temporary one. */
  noteRemoved(path: HostPath): boolean {
    if (!this.files.delete(keyOf(path))) return false;
    this.locks.endRewrite(replacedBy(path));
    return true;
  }

  /** It never fails: it is called after another failure, which has been reported. */
  removeAll(): void {
    for (const { actual } of this.files.values()) quietly(() => fs.unlinkSync(actual));
    this.files.clear();
  }
}
