// Rule 1: every edit goes through `applyEdit`. It changes what was asked and nothing else, wholly or not at all.
import { refuse } from '../basics/errors.js';
import { findDefinition } from '../format/definition.js';
import { referenceOf } from '../format/fragments.js';
import { reparse } from '../format/reparsing.js';
import { commit } from '../lifecycle/committing.js';
import { finishSamples } from '../lifecycle/flushing.js';
import { Lifetime } from '../lifecycle/lifetime.js';
import * as own from '../session/bindings.js';
import { Opening } from '../session/opening.js';
import { reporting } from '../storage/failures.js';
import type { FragmentFile } from '../storage/text-files.js';
import { planDataChanges } from './data-changes.js';
import { pinReference } from './directives.js';
import { Edit, Unprepared } from './edit.js';

type Description = (edit: Edit) => void;

function applyQuickly({ opening, draft, intent, quickSteps = [], afterwards }: Edit): void {
  const added = [...intent.entries.keys()].filter((name) => afterwards && !findDefinition(opening, name));
  opening.noteChange();
  for (const step of quickSteps) opening.run(step);
  try {
    afterwards?.(opening);
  } catch (error) {
    for (const name of added) own.gdw_drop_entry(opening.handle, name);
    throw error;
  }
  for (const index of draft.changed) own.gdw_set_fragment_status(opening.handle, index, true, draft.states[index].time);
}

/** Edits an opening that is not yet the dirfile's, and lets go of it if another takes its place. */
function editFurther(opening: Opening, description: Description): Opening {
  const next = editedOpening(opening, description);
  if (next !== opening) opening.release();
  return next;
}

function applyByParsing(edit: Edit, files: readonly FragmentFile[]): Opening {
  const { opening, next, data } = edit;
  let fresh = reparse(opening, files, edit.intent);
  try {
    if (next) fresh = editFurther(fresh, next);
    const reference = typeof edit.reference === 'function' ? edit.reference(fresh) : edit.reference;
    if (reference !== null && referenceOf(fresh) !== reference) {
      if (edit.referenceIsSettled) refuse(`The reference field would be ${referenceOf(fresh)}, not ${reference}`);
      fresh = editFurther(fresh, (pinning) => pinReference(pinning, reference));
    }
    fresh.hasRemovedNames ||= removesNames(edit);
    finishSamples(opening);
    edit.afterwards?.(fresh);
    if (edit.atOnce) commit(fresh, data.isEmpty ? undefined : planDataChanges(edit, fresh));
    return fresh;
  } catch (error) {
    opening.knownToBeStale ||= fresh.knownToBeStale;
    fresh.release();
    throw error;
  }
}

function removesNames({ intent }: Edit): boolean {
  return intent.removed.size + intent.unchecked.size > 0 || [...intent.entries.values()].includes(null);
}

/** The opening that has the edit. If that is another, `opening` is left as it was. */
function editedOpening(opening: Opening, description: Description): Opening {
  const edit = new Edit(opening);
  let files: FragmentFile[];
  try {
    description(edit);
    if (edit.quickSteps) {
      applyQuickly(edit);
      opening.hasRemovedNames ||= removesNames(edit);
      edit.draft.keep();
      return opening;
    }
    files = edit.draft.files();
  } catch (error) {
    edit.draft.undo();
    if (!(error instanceof Unprepared)) throw error;
    const prepared = editedOpening(opening, error.preparation);
    try {
      return editFurther(prepared, description);
    } catch (failure) {
      opening.knownToBeStale ||= prepared.knownToBeStale;
      prepared.release();
      throw failure;
    }
  }
  edit.draft.undo();
  return applyByParsing(edit, files);
}

/** `description` may run more than once, and must look things up in the edit's own opening. */
export function applyEdit(lifetime: Lifetime, description: Description): void {
  const { opening } = lifetime;
  opening.requireWritable();
  opening.settle();
  const edited = reporting('examining', lifetime.path, () => editedOpening(opening, description));
  if (edited === opening) return;
  lifetime.adopt(edited);
  // An edit that is made, but whose files the disk has not yet taken.
  edited.run(() => {});
}
