// Writes edited metadata. It is checked first, never overwrites someone else's changes, and goes to disk in one
// journal with any data files that the edit changes.
import * as gd from '../../c/index.js';
import { GetDataError, refuse } from '../basics/errors.js';
import { alignColumns } from '../format/aligning.js';
import { referenceOf } from '../format/fragments.js';
import * as own from '../handle/bindings.js';
import { ExpectedChanges, reparse } from '../session/reparsing.js';
import type { Session } from '../session/session.js';
import { reporting } from '../storage/failures.js';
import { createFile, exists, ignoring, readFile, realPathOf } from '../storage/files.js';
import { Journal } from '../storage/journal.js';
import { withJournal } from '../storage/recovery.js';
import type { FragmentFile } from '../storage/text-files.js';

const ANY_SETTINGS = { encoding: undefined, byteOrder: undefined, frameOffset: undefined, protection: undefined };

function changedOnDisk(files: readonly FragmentFile[]): number[] {
  const isChanged = ({ path: file, bytes, edited }: FragmentFile): boolean =>
    reporting('reading', file, () => {
      const present = ignoring(['ENOENT'], () => readFile(file));
      // Where the file to be written has gone, there is nothing to overwrite.
      return present ? !present.equals(bytes) : !edited;
    });
  return [...files.keys()].filter((index) => isChanged(files[index]));
}

function staleError(session: Session, file: FragmentFile, cause?: unknown): GetDataError {
  session.format.markStale();
  const advice = 'Call desync({ reopen: true, discardChanges: true }) and make the edits again, or discard()';
  const message = `Someone else has changed ${realPathOf(file.path)} since it was read. Nothing was changed. ${advice}`;
  return new GetDataError(gd.GD_E_IO, message, cause ? { cause } : undefined);
}

/** Parses the edited text. Fragments in `others` have changed on disk, which is fine if that alters nothing of ours. */
function check(session: Session, files: readonly FragmentFile[], changedByOthers: readonly number[]): void {
  const expected = new ExpectedChanges();
  for (const index of changedByOthers) {
    expected.unchecked.add(index);
    expected.setSettings(index, ANY_SETTINGS);
  }
  const ours = files.filter((_, index) => !changedByOthers.includes(index));
  let fresh: Session;
  try {
    fresh = reparse(session, ours, expected);
  } catch (error) {
    if (changedByOthers.length === 0 || (error as Error).cause) throw error;
    throw staleError(session, files[changedByOthers[0]], error);
  }
  const [meant, found] = [referenceOf(session), referenceOf(fresh)];
  fresh.release();
  if (found !== meant && changedByOthers.length === 0)
    refuse(`The reference field would change from ${meant} to ${found}`);
}

export interface DataChanges {
  /** Makes the new data files, and adds their steps to the journal. */
  stage(journal: Journal): void;
  /** Fragments that the edit takes out of the dirfile: to be written one last time, or removed. */
  otherFiles: FragmentFile[];
}

/**
 * Returns once the change is made. If the disk then fails, the rest waits in the session's retry queue.
 * @param guarded The data files whose storage changes, which nobody else may be writing.
 */
export function writeEdits(session: Session, data?: DataChanges, guarded: readonly string[] = []): void {
  const { format } = session;
  if (session.settings.prettyPrint) {
    for (const [index, file] of format.files().entries()) if (file.edited) alignColumns(format, index);
    format.accept();
  }
  const files = format.files();
  const times = new Map<string, number>();
  const journal = withJournal(session.workFolder, session.settings.durable, (journal) => {
    const all = [...files, ...(data?.otherFiles ?? [])];
    const changedByOthers = changedOnDisk(all);
    // Their edit may rely on a name or a file that ours takes away.
    const conflict = changedByOthers.find((index) => all[index].edited || data || format.hasRemovedNames);
    if (conflict !== undefined) throw staleError(session, all[conflict]);
    for (const file of files) if (file.edited && !exists(file.path)) createFile(file.path, file.bytes);
    if (format.changed.size > 0 || changedByOthers.length > 0) check(session, files, changedByOthers);

    journal.guard(guarded);
    journal.whileGuarded(() => data?.stage(journal));
    for (const { path: file, identity, bytes, edited: text } of all) {
      if (!text || times.has(identity)) continue;
      const time = reporting('writing', file, () => journal.replaceText(realPathOf(file), bytes, text));
      times.set(identity, time);
    }
    // After a power cut, the new format must not be there without the data files that it names.
    session.onDisk((disk) => disk.syncDirectories());
    journal.commit();
  });

  format.noteWritten(files);
  format.states.forEach((state, index) => {
    const time = times.get(files[index].identity);
    if (time !== undefined) state.time = Math.floor(time / 1000);
    own.gdw_set_fragment_status(session.D, index, false, state.time);
  });
  session.disk.finishJournal(journal);
}

export function writeMetadata(session: Session): void {
  if (session.hasUnwrittenMetadata) {
    session.retryQueued();
    session.run(() => writeEdits(session));
  }
  session.onDisk((disk) => disk.syncDirectories());
}
