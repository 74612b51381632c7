// A folder in a dirfile that keeps the original of each file that a repair changes. Methods throw system errors.
import fs from 'node:fs';
import path from 'node:path';
import { syncByName } from '../../host/files.js';
import { toHostPath } from '../../runtime/charset.js';
import { copyFile, isTaken, makeDirectory, quietly, realPathOf } from './files.js';

export class RemovedFiles {
  /** `folder` lies in the dirfile's real directory, and is made when it is first needed. */
  constructor(readonly folder: string) {}

  /**
   * Gives a file a second name here, under its path within the dirfile. That takes no room, so long as the file is then
   * replaced and not changed. For one that is to be changed, pass `mustCopy`. Returns the new name.
   */
  keep(file: string, mustCopy = false): string {
    const within = path.relative(path.dirname(this.folder), file).split(path.sep);
    // Files from outside the dirfile, and from its hidden folder, must stay in here and be seen.
    const wanted = path.join(this.folder, ...within.map((part) => part.replace(/^\.+/, '_').replace(':', '_')));
    let kept = wanted;
    for (let count = 2; isTaken(toHostPath(kept)); count++) kept = `${wanted}.${count}`;
    makeDirectory(toHostPath(path.dirname(kept)), true);
    const [from, to] = [toHostPath(realPathOf(toHostPath(file))), toHostPath(kept)];
    // Not every disk has links, and none has them to another disk.
    if (mustCopy || !quietly(() => fs.linkSync(from, to) ?? true)) copyFile(from, to);
    for (let folder = kept; folder !== path.dirname(this.folder);)
      syncByName(toHostPath((folder = path.dirname(folder))));
    return kept;
  }
}
