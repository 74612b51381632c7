// Puts edited metadata on disk: checked first, over nobody else's changes, and as one with any data files.
import fs from 'node:fs';
import * as gd from '../../c/index.js';
import { GetDataError, refuse } from '../basics/errors.js';
import { alignColumns } from '../format/aligning.js';
import { Draft } from '../format/draft.js';
import { referenceOf } from '../format/fragments.js';
import { Intent, reparse } from '../format/reparsing.js';
import * as own from '../session/bindings.js';
import { Opening } from '../session/opening.js';
import { reporting } from '../storage/failures.js';
import { realPathOf, unless } from '../storage/files.js';
import { Journal } from '../storage/journal.js';
import { withJournal } from '../storage/recovery.js';
import type { FragmentFile } from '../storage/text-files.js';

function changedOnDisk(files: readonly FragmentFile[]): number[] {
  const isChanged = ({ path: file, bytes, draft }: FragmentFile): boolean =>
    reporting('reading', file, () => {
      const present = unless(['ENOENT'], () => fs.readFileSync(file));
      // Where the file to be written has gone, there is nothing to overwrite.
      return present ? !present.equals(bytes) : !draft;
    });
  return [...files.keys()].filter((index) => isChanged(files[index]));
}

function staleError(opening: Opening, file: FragmentFile, cause?: unknown): GetDataError {
  opening.knownToBeStale = true;
  const advice = 'Call desync({ reopen: true, discardChanges: true }) and make the edits again, or discard()';
  const message = `Someone else has changed ${realPathOf(file.path)} since it was read. Nothing was changed. ${advice}`;
  return new GetDataError(gd.GD_E_IO, message, cause ? { cause } : undefined);
}

/** Others' changes to other fragments may stand, if the whole still opens and nothing of ours is altered. */
function check(opening: Opening, files: readonly FragmentFile[], others: readonly number[]): void {
  const intent = new Intent();
  for (const index of others) {
    intent.unchecked.add(index);
    intent.settings.set(index, {
      encoding: undefined,
      byteOrder: undefined,
      frameOffset: undefined,
      protection: undefined,
    });
  }
  let fresh: Opening;
  try {
    fresh = reparse(
      opening,
      files.filter((_, index) => !others.includes(index)),
      intent,
    );
  } catch (error) {
    if (others.length === 0 || (error as Error).cause) throw error;
    throw staleError(opening, files[others[0]], error);
  }
  const [meant, found] = [referenceOf(opening), referenceOf(fresh)];
  fresh.release();
  if (found !== meant && others.length === 0) refuse(`The reference field would change from ${meant} to ${found}`);
}

export interface DataChanges {
  /** Makes the new data files, and adds their steps to the journal. */
  stage(journal: Journal): void;
  /** Fragments that the edit takes out of the dirfile: to be written one last time, or removed. */
  otherFiles: FragmentFile[];
}

/** Returns once the change is made. If the disk then fails, the rest waits as a held step of `opening`. */
export function commit(opening: Opening, data?: DataChanges): void {
  const draft = Draft.of(opening);
  if (opening.settings.prettyPrint) {
    for (const [index, file] of draft.files().entries()) if (file.draft) alignColumns(draft, index);
    draft.keep();
  }
  const files = draft.files();
  const times = new Map<string, number>();
  const journal = withJournal(opening.workFolder, opening.settings.durable, (journal) => {
    const all = [...files, ...(data?.otherFiles ?? [])];
    const others = changedOnDisk(all);
    // Their edit may rely on a name or a file that ours takes away.
    const conflict = others.find((index) => all[index].draft || data || opening.hasRemovedNames);
    if (conflict !== undefined) throw staleError(opening, all[conflict]);
    for (const file of files)
      if (file.draft && !fs.existsSync(file.path)) fs.writeFileSync(file.path, file.bytes, { flag: 'wx' });
    if (draft.changed.size > 0 || others.length > 0) check(opening, files, others);

    data?.stage(journal);
    for (const { path: file, identity, bytes, draft: text } of all) {
      if (!text || times.has(identity)) continue;
      times.set(
        identity,
        reporting('writing', file, () => journal.replaceText(realPathOf(file), bytes, text)),
      );
    }
    // The data that a format names must not be overtaken by it.
    opening.onDisk((disk) => disk.syncDirectories());
    journal.commit();
  });

  draft.noteWritten(files);
  opening.hasRemovedNames = false;
  draft.states.forEach((state, index) => {
    const time = times.get(files[index].identity);
    if (time !== undefined) state.time = Math.floor(time / 1000);
    own.gdw_set_fragment_status(opening.handle, index, false, state.time);
  });
  opening.disk.finishJournal(journal);
}

export function writeMetadata(opening: Opening): void {
  if (opening.hasUnwrittenMetadata) {
    opening.settle();
    opening.run(() => commit(opening));
  }
  opening.onDisk((disk) => disk.syncDirectories());
}
