// Notices when a file that is being written in place is replaced or removed. What was written then went to a deleted file.
import fs from 'node:fs';
import type { OpenFile } from '../../host/disk.js';
import { type HostPath, keyOf, parentOf } from '../../host/paths.js';

export class WrittenFiles {
  /** The first such file. It is never cleared, because no retry can bring those samples back. */
  replaced?: HostPath;
  private readonly files = new Map<string, OpenFile>();

  add(file: OpenFile): void {
    this.files.set(keyOf(file.path), file);
  }

  has(file: OpenFile): boolean {
    return this.files.size > 0 && this.files.get(keyOf(file.path)) === file;
  }

  hasPath(path: HostPath): boolean {
    return this.files.size > 0 && this.files.has(keyOf(path));
  }

  /** Call when the file is closed, or replaced by a copy of our own. */
  forget(path: HostPath): void {
    this.files.delete(keyOf(path));
  }

  /**
   * Whether the file that was written has been deleted. A file that was only moved has lost nothing, and whoever removes
   * the whole directory does not want its samples.
   */
  check(path: HostPath): boolean {
    const file = this.files.get(keyOf(path));
    if (!file) return false;
    const named = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
    if (!named && !fs.statSync(parentOf(path), { throwIfNoEntry: false })?.nlink) return false;
    const { ino, nlink } = fs.fstatSync(file.fd, { bigint: true });
    const isReplaced = named?.ino !== ino && nlink === 0n;
    if (isReplaced) this.replaced ??= path;
    return isReplaced;
  }
}
