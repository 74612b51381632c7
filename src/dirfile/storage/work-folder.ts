// The folder in a dirfile that holds our own files, and exists only while there are any.
import fs from 'node:fs';
import path from 'node:path';
import { type HostPath, isAbsolute, join, keyOf, parentOf } from '../../host/paths.js';
import { isSettled, type Stamp, stampOf } from '../../host/stamp.js';
import { isSystemError, systemError } from '../../host/system-errors.js';
import { toHostPath } from '../../runtime/charset.js';
import { baseNameOf, ignoring, quietly, realPathOf } from './files.js';
import { asDead, type DirectoryFacts, fateOf, markAbandoned, nameOfOwner, type Owner, parseOwner } from './owner.js';
import type { Fate } from './processes.js';

export const WORK_FOLDER = '.getdata-wasm';

/** What statfs(2) calls ext2 to ext4, XFS, Btrfs, ZFS, F2FS, FAT, exFAT, tmpfs and overlayfs. */
const LOCAL_FILE_SYSTEMS = [
  0xef53, 0x58465342, 0x9123683e, 0x2fc12fc1, 0xf2f52010, 0x4d44, 0x2011bab0, 0x01021994, 0x794c7630,
];

export interface WorkFile {
  owner: Owner;
  /** What follows the owner in its name, such as "plan". */
  kind: string;
  path: HostPath;
}

export function isFolderForbidden(error: unknown): error is NodeJS.ErrnoException {
  return isSystemError(error) && ['mkdir', 'open'].includes(error.syscall ?? '') && error.code === 'EACCES';
}

/** Gives a new file a mode, and as far as is allowed the owner and group of `model`. Not every disk has those. */
function share(file: HostPath, { uid, gid }: fs.Stats, mode: number): void {
  const isRoot = process.geteuid?.() === 0;
  if (gid !== process.getegid?.() || (isRoot && uid !== 0)) quietly(() => fs.chownSync(file, isRoot ? uid : -1, gid));
  quietly(() => fs.chmodSync(file, mode));
}

export class WorkFolder {
  readonly path: HostPath;
  private facts?: DirectoryFacts;
  /** The path from the dirfile's directory to each directory that has been asked about. */
  private readonly routes = new Map<string, string>();
  /** The folder's files by kind, as they were when it had this stamp. */
  private cached?: { stamp: Stamp; byKind: Map<string, WorkFile[]> };

  /** `root` leads to the dirfile's directory. */
  constructor(readonly root: HostPath) {
    this.path = join(root, WORK_FOLDER);
  }

  get exists(): boolean {
    // If the directory may not be searched, opening the dirfile reports that.
    return ignoring(['EACCES'], () => fs.existsSync(this.path)) ?? false;
  }

  get directory(): DirectoryFacts {
    return (this.facts ??= {
      inode: String(fs.statSync(this.root, { bigint: true }).ino),
      isLocal: LOCAL_FILE_SYSTEMS.includes(quietly(() => fs.statfsSync(this.root).type) ?? 0),
    });
  }

  /** A file's path from the dirfile's directory, which is how locks and journals name it. */
  nameOf(file: HostPath): string {
    const parent = parentOf(file);
    let route = this.routes.get(keyOf(parent));
    if (route === undefined) {
      route = path.relative(realPathOf(this.root), realPathOf(parent)).replaceAll(path.sep, '/');
      this.routes.set(keyOf(parent), route);
    }
    return route ? `${route}/${baseNameOf(file)}` : baseNameOf(file);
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

  /** The files of exactly this kind. While the folder stays the same, that costs one `stat`. */
  listCached(kind: string): WorkFile[] {
    const stamp = stampOf(this.path);
    if (!stamp) return [];
    if (this.cached?.stamp.matches(stamp)) return this.cached.byKind.get(kind) ?? [];
    if (!isSettled(stamp)) return this.list(kind).filter((file) => file.kind === kind);
    const byKind = new Map<string, WorkFile[]>();
    for (const file of this.list()) byKind.set(file.kind, [...(byKind.get(file.kind) ?? []), file]);
    this.cached = { stamp, byKind };
    return byKind.get(kind) ?? [];
  }

  fateOf({ owner }: WorkFile): Fate {
    return fateOf(owner, this.directory);
  }

  /** Whether the file came with a copy of the dirfile. Its owner counts as dead here, but may be writing the original. */
  isCopied({ owner }: WorkFile): boolean {
    return owner.directoryInode !== this.directory.inode;
  }

  /** An owner whose fate is unknown counts as alive. */
  isAlive(file: WorkFile): boolean {
    return this.fateOf(file) !== 'dead';
  }

  /** Declares dead every owner whose fate is unknown. One that is alive after all then finds its files gone. */
  takeOver(): void {
    for (const { owner, kind, path: file } of this.list().filter((item) => this.fateOf(item) === 'unknown'))
      ignoring(['ENOENT'], () => fs.renameSync(file, this.pathOf(asDead(owner), kind)));
  }

  /** Returns the descriptor of a new file, which gets the permissions of `model`: by default, the dirfile's directory. */
  create(owner: Owner, kind: string, model?: fs.Stats): number {
    for (;;) {
      // Whoever may write the dirfile must be able to work, and to recover, here.
      const root = fs.statSync(this.root);
      const fd = ignoring(['ENOENT'], () => {
        ignoring(['EEXIST'], () => {
          fs.mkdirSync(this.path);
          share(this.path, root, root.mode & 0o7777);
        });
        return fs.openSync(this.pathOf(owner, kind), 'wx+');
      });
      if (fd !== undefined) share(this.pathOf(owner, kind), model ?? root, ((model ?? root).mode & 0o666) | 0o600);
      // Otherwise another writer has just removed the folder, unless the dirfile itself is gone.
      if (fd !== undefined) return fd;
      if (fs.statSync(this.root).nlink === 0 || fs.lstatSync(this.path, { throwIfNoEntry: false })?.isSymbolicLink()) {
        throw systemError('ENOENT', 'No such file or directory');
      }
    }
  }

  /** `undefined` if this user may not create the folder, or files in it. They may still have the right to write some data files. */
  createIfAllowed(owner: Owner, kind: string, model?: fs.Stats): number | undefined {
    try {
      return this.create(owner, kind, model);
    } catch (error) {
      if (isFolderForbidden(error)) return undefined;
      throw error;
    }
  }

  remove(file: HostPath): void {
    ignoring(['ENOENT'], () => fs.unlinkSync(file));
    this.removeIfEmpty();
  }

  /** Removes one of this thread's own files. It never fails. */
  removeOrAbandon(owner: Owner, kind: string): void {
    try {
      this.remove(this.pathOf(owner, kind));
    } catch {
      this.abandon(owner, kind);
    }
  }

  removeIfEmpty(): void {
    ignoring(['ENOENT', 'ENOTEMPTY', 'EEXIST', 'EPERM', 'EACCES'], () => fs.rmdirSync(this.path));
  }

  /** Leaves a file for the next writer to recover, though this process lives on. It never fails. */
  abandon(owner: Owner, kind: string): void {
    markAbandoned(owner);
    // If the rename fails, other processes must wait until this one has ended.
    quietly(() => fs.renameSync(this.pathOf(owner, kind), this.pathOf(asDead(owner), kind)));
  }

  /** Names a file's owner, and says what to do if its fate cannot be known. */
  describeOwner(file: WorkFile): string {
    if (this.fateOf(file) !== 'unknown') return `process ${file.owner.pid}`;
    const advice = 'if that has ended, open the dirfile once with { write: true, takeOver: true }';
    return `process ${file.owner.pid} of another machine or container (${advice})`;
  }
}

export const nameInDirfile = (file: WorkFile): string => `${WORK_FOLDER}/${baseNameOf(file.path)}`;
