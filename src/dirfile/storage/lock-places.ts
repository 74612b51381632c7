// Finds the work folders in which a data file may be locked. Several dirfiles can reach one file: by including another's
// format, by linking to its data files, or by lying within it. Functions throw system errors.
import path from 'node:path';
import { type HostPath, keyOf, parentOf } from '../../host/paths.js';
import { toHostPath } from '../../runtime/charset.js';
import { baseNameOf, exists, isLink, quietly, realPathOf, statusOf } from './files.js';
import { kindFor, type LockKind } from './lock-file.js';
import { type WorkFile, WorkFolder } from './work-folder.js';

/** A work folder, and the name that a data file has in its locks and journals. */
export interface LockPlace {
  folder: WorkFolder;
  name: string;
}

export interface FoundLock extends LockPlace {
  lock: WorkFile;
}

export class LockPlaces {
  private readonly byFile = new Map<string, LockPlace[]>();
  private readonly realDirectories = new Map<string, string>();
  /** The work folder of each real directory that has been asked about; `undefined` if it is no dirfile. */
  private readonly folders = new Map<string, WorkFolder | undefined>();
  private root?: string;

  constructor(readonly own: WorkFolder) {}

  /** The other dirfiles that have been found so far. */
  get others(): WorkFolder[] {
    return [...this.folders.values()].flatMap((folder) => folder ?? []);
  }

  /**
   * Every place in which to look for the file's locks: this dirfile, and each dirfile that the file lies in. New locks go
   * in the first, which is one of the latter if there is any, so that every way to the file leads to them.
   */
  of(file: HostPath): LockPlace[] {
    let places = this.byFile.get(keyOf(file));
    if (!places) this.byFile.set(keyOf(file), (places = this.find(file)));
    return places;
  }

  /** Everyone's locks of this kind on a file. It costs one `stat` for each place, while that stays the same. */
  locksOn(file: HostPath, kind: LockKind): FoundLock[] {
    return this.of(file).flatMap(({ folder, name }) =>
      folder.listCached(kindFor(kind, name)).map((lock) => ({ folder, name, lock })),
    );
  }

  /** The files' names in each of their places. */
  namesByFolder(files: readonly HostPath[]): Map<WorkFolder, string[]> {
    const names = new Map<WorkFolder, string[]>();
    for (const { folder, name } of files.flatMap((file) => this.of(file)))
      (names.get(folder) ?? (names.set(folder, []).get(folder) as string[])).push(name);
    return names;
  }

  private find(file: HostPath): LockPlace[] {
    const [root, real] = [(this.root ??= realPathOf(this.own.root)), this.realPathOf(file)];
    const own = { folder: this.own, name: this.own.nameOf(file) };
    const others: LockPlace[] = [];
    let isWithinOwn = false;
    for (let directory = real; directory !== path.dirname(directory);) {
      directory = path.dirname(directory);
      isWithinOwn ||= directory === root;
      const folder = directory === root ? undefined : this.folderOf(directory);
      if (folder) others.push({ folder, name: path.relative(directory, real).replaceAll(path.sep, '/') });
    }
    return isWithinOwn ? [own, ...others] : [...others, own];
  }

  private realPathOf(file: HostPath): string {
    if (quietly(() => isLink(file)) && exists(file)) return realPathOf(file);
    const parent = parentOf(file);
    if (!this.realDirectories.has(keyOf(parent))) this.realDirectories.set(keyOf(parent), realPathOf(parent));
    return path.join(this.realDirectories.get(keyOf(parent)) as string, baseNameOf(file));
  }

  private folderOf(directory: string): WorkFolder | undefined {
    if (!this.folders.has(directory)) {
      // A directory that may not be searched has no locks for us either.
      const isDirfile = quietly(() => statusOf(toHostPath(path.join(directory, 'format')))?.isFile());
      this.folders.set(directory, isDirfile ? new WorkFolder(toHostPath(directory)) : undefined);
    }
    return this.folders.get(directory);
  }
}
