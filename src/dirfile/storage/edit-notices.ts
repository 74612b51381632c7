// Tells the users of other dirfiles that an edit of this one is changing their data files. A notice is a committed
// journal in their work folder, whose steps change nothing. Methods throw system errors.
import fs from 'node:fs';
import { renameFile } from '../../host/files.js';
import type { HostPath } from '../../host/paths.js';
import { JOURNAL_VERSION } from './journal-steps.js';
import type { LockPlaces } from './lock-places.js';
import { newOwner, type Owner } from './owner.js';
import type { WorkFolder } from './work-folder.js';

export class EditNotices {
  private readonly posted = new Map<WorkFolder, Owner>();

  constructor(private readonly places: LockPlaces) {}

  post(files: readonly HostPath[]): void {
    const foreign = files.map((file) => this.places.of(file)[0]).filter(({ folder }) => folder !== this.places.own);
    for (const folder of new Set(foreign.map((place) => place.folder))) {
      const steps = foreign
        .filter((place) => place.folder === folder)
        .map(({ name }) => ({ from: name, to: name, was: null }));
      const owner = newOwner(folder.directory);
      const fd = folder.createIfAllowed(owner, 'plan');
      if (fd === undefined) continue;
      this.posted.set(folder, owner);
      try {
        fs.writeFileSync(
          fd,
          [{ version: JOURNAL_VERSION }, ...steps].map((line) => `${JSON.stringify(line)}\n`).join(''),
        );
      } finally {
        fs.closeSync(fd);
      }
      renameFile(folder.pathOf(owner, 'plan'), folder.pathOf(owner, 'commit'));
    }
  }

  /** It never fails. With `isUnfinished` the notices stay, and keep readers out until the edit has been recovered. */
  withdraw(isUnfinished = false): void {
    for (const [folder, owner] of this.posted) {
      if (isUnfinished) folder.abandon(owner, 'commit');
      else for (const kind of ['plan', 'commit']) folder.removeOrAbandon(owner, kind);
    }
    this.posted.clear();
  }
}
