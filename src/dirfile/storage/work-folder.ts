// The folder in a dirfile that holds our own files, and exists only while there are any.
import fs from 'node:fs';
import path from 'node:path';
import { type HostPath, isAbsolute, join } from '../../host/paths.js';
import { isSystemError, systemError } from '../../host/system-errors.js';
import { toHostPath } from '../../runtime/charset.js';
import { ignoring, quietly } from './files.js';
import { asDead, isAlive, isOnThisHost, markAbandoned, nameOfOwner, type Owner, parseOwner } from './owner.js';

export const WORK_FOLDER = '.getdata-wasm';

export interface WorkFile {
  owner: Owner;
  /** What follows the owner in its name, such as "plan". */
  kind: string;
  path: HostPath;
}

export function isFolderForbidden(error: unknown): error is NodeJS.ErrnoException {
  return isSystemError(error) && error.syscall === 'mkdir' && error.code === 'EACCES';
}

export class WorkFolder {
  readonly path: HostPath;
  private inode?: string;

  /** `root` leads to the dirfile's directory. */
  constructor(readonly root: HostPath) {
    this.path = join(root, WORK_FOLDER);
  }

  get exists(): boolean {
    // If the directory may not be searched, opening the dirfile reports that.
    return ignoring(['EACCES'], () => fs.existsSync(this.path)) ?? false;
  }

  get directoryInode(): string {
    return (this.inode ??= String(fs.statSync(this.root, { bigint: true }).ino));
  }

  /** Where a path that is relative to the dirfile leads. */
  locate(relative: string): HostPath {
    // Windows has no relative path to another drive.
    return isAbsolute(relative) ? toHostPath(relative) : join(this.root, toHostPath(relative));
  }

  pathOf(owner: Owner, kind: string): HostPath {
    return join(this.path, `${nameOfOwner(owner)}.${kind}`);
  }

  list(ofKind = ''): WorkFile[] {
    const names = ignoring(['ENOENT'], () => fs.readdirSync(this.path)) ?? [];
    return names
      .filter((name) => name.endsWith(ofKind))
      .sort()
      .flatMap((name) => {
        const [ownerName, ...kind] = name.split('.');
        const owner = parseOwner(ownerName);
        return owner ? [{ owner, kind: kind.join('.'), path: join(this.path, name) }] : [];
      });
  }

  isAlive({ owner }: WorkFile): boolean {
    return isAlive(owner, this.directoryInode);
  }

  /** Returns the descriptor of a new file. */
  create(owner: Owner, kind: string): number {
    for (;;) {
      // Whoever may write the dirfile must be able to work, and to recover, here.
      const mode = fs.statSync(this.root).mode & 0o7777;
      const fd = ignoring(['ENOENT'], () => {
        ignoring(['EEXIST'], () => {
          fs.mkdirSync(this.path);
          ignoring(['EPERM', 'ENOTSUP'], () => fs.chmodSync(this.path, mode));
        });
        return fs.openSync(this.pathOf(owner, kind), 'wx+');
      });
      // Otherwise another writer has just removed the folder, unless the dirfile itself is gone.
      if (fd !== undefined) return fd;
      if (fs.statSync(this.root).nlink === 0 || fs.lstatSync(this.path, { throwIfNoEntry: false })?.isSymbolicLink()) {
        throw systemError('ENOENT', 'No such file or directory');
      }
    }
  }

  /** `undefined` if this user may not create the folder. They may still have the right to write some data files. */
  createIfAllowed(owner: Owner, kind: string): number | undefined {
    try {
      return this.create(owner, kind);
    } catch (error) {
      if (isFolderForbidden(error)) return undefined;
      throw error;
    }
  }

  remove(file: HostPath): void {
    ignoring(['ENOENT'], () => fs.unlinkSync(file));
    this.removeIfEmpty();
  }

  removeIfEmpty(): void {
    ignoring(['ENOENT', 'ENOTEMPTY', 'EEXIST'], () => fs.rmdirSync(this.path));
  }

  /** Leaves a file for the next writer to recover, though this process lives on. It never fails. */
  abandon(owner: Owner, kind: string): void {
    markAbandoned(owner);
    // If the rename fails, other processes must wait until this one has ended.
    quietly(() => fs.renameSync(this.pathOf(owner, kind), this.pathOf(asDead(owner), kind)));
  }

  /** Names a file's owner, and for another machine's, says what to do if it has died. */
  describeOwner({ owner, kind, path: file }: WorkFile): string {
    if (isOnThisHost(owner)) return `process ${owner.pid}`;
    const [name, dead] = [file, this.pathOf(asDead(owner), kind)].map((item) => path.basename(item.toString()));
    return `process ${owner.pid} of another machine (if that has ended, rename ${WORK_FOLDER}/${name} to ${dead})`;
  }
}
