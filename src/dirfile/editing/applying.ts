// Every edit goes through `applyEdit`, which changes what was asked and nothing else, wholly or not at all.
// A small edit is applied to the open handle. Any other has its text parsed by a new session, which replaces the old.
import { refuse } from '../basics/errors.js';
import { findDefinition } from '../format/definition.js';
import { referenceOf } from '../format/fragments.js';
import * as own from '../handle/bindings.js';
import { writeEdits } from '../lifecycle/committing.js';
import { DirfileState } from '../lifecycle/dirfile-state.js';
import { finishSamples } from '../lifecycle/flushing.js';
import { filesStoredOtherwise } from '../session/format-on-disk.js';
import { recoverSince } from '../session/recovering.js';
import { reparse } from '../session/reparsing.js';
import type { Session } from '../session/session.js';
import { reporting } from '../storage/failures.js';
import type { FragmentFile } from '../storage/text-files.js';
import { planDataChanges } from './data-changes.js';
import { pinReference } from './directives.js';
import { Edit, PreparationNeeded } from './edit.js';

type Description = (edit: Edit) => void;

function applyIncrementally({ session, format, expected, incrementalSteps = [], afterwards }: Edit): void {
  const added = [...expected.entries.keys()].filter((name) => afterwards && !findDefinition(session, name));
  session.noteMetadataChange();
  for (const step of incrementalSteps) session.run(step);
  try {
    afterwards?.(session);
  } catch (error) {
    for (const name of added) own.gdw_drop_entry(session.D, name);
    throw error;
  }
  for (const index of format.changed) own.gdw_set_fragment_status(session.D, index, true, format.states[index].time);
}

/** Edits a session that is not yet the dirfile's, and releases it if the edit makes a new one. */
function editFurther(session: Session, description: Description): Session {
  const next = editedSession(session, description);
  if (next !== session) session.release();
  return next;
}

function applyByParsing(edit: Edit, files: readonly FragmentFile[]): Session {
  const { session, next, data } = edit;
  let fresh = reparse(session, files, edit.expected);
  try {
    if (next) fresh = editFurther(fresh, next);
    const reference = typeof edit.reference === 'function' ? edit.reference(fresh) : edit.reference;
    if (reference !== null && referenceOf(fresh) !== reference) {
      if (edit.referenceIsFixed) refuse(`The reference field would be ${referenceOf(fresh)}, not ${reference}`);
      fresh = editFurther(fresh, (pinning) => pinReference(pinning, reference));
    }
    if (removesNames(edit)) fresh.format.noteRemovedNames();
    finishSamples(session);
    if (edit.writesAtOnce) recoverSince(session);
    edit.afterwards?.(fresh);
    if (edit.writesAtOnce)
      writeEdits(fresh, data.isEmpty ? undefined : planDataChanges(edit, fresh), filesStoredOtherwise(session, fresh));
    return fresh;
  } catch (error) {
    if (fresh.format.isStale) session.format.markStale();
    fresh.release();
    throw error;
  }
}

function removesNames({ expected }: Edit): boolean {
  return expected.removed.size + expected.unchecked.size > 0 || [...expected.entries.values()].includes(null);
}

/** Returns the session that has the edit. If that is a new one, `session` is left as it was. */
function editedSession(session: Session, description: Description): Session {
  const edit = new Edit(session);
  let files: FragmentFile[];
  try {
    description(edit);
    if (edit.incrementalSteps) {
      applyIncrementally(edit);
      if (removesNames(edit)) session.format.noteRemovedNames();
      edit.format.accept();
      return session;
    }
    files = edit.format.files();
  } catch (error) {
    edit.format.undo();
    if (!(error instanceof PreparationNeeded)) throw error;
    const prepared = editedSession(session, error.preparation);
    try {
      return editFurther(prepared, description);
    } catch (failure) {
      if (prepared.format.isStale) session.format.markStale();
      prepared.release();
      throw failure;
    }
  }
  edit.format.undo();
  return applyByParsing(edit, files);
}

/** `description` may run more than once, and must look things up in the edit's own session. */
export function applyEdit(state: DirfileState, description: Description): void {
  const { session } = state;
  session.requireWritable();
  session.retryQueued();
  const edited = reporting('examining', state.path, () => editedSession(session, description));
  if (edited === session) return;
  state.adopt(edited);
  // The edit is committed, but the disk may have refused its last renames. This reports that.
  edited.run(() => {});
}
