import { bind } from './marshal/bind.js';
import { filledEntry } from './marshal/entry.js';
import { dirfile, flags, int, nullable, text } from './marshal/parameters.js';
import { borrowedText, number, ownedPath, ownedText, status } from './marshal/results.js';

/** A field's metadata; `null` on error. */
export const gd_entry = bind('gd_entry', [dirfile, text], filledEntry);

/** A field's entry type; `GD_NO_ENTRY` on error. */
export const gd_entry_type = bind('gd_entry_type', [dirfile, text], number);

/** Checks that a field's inputs and scalar parameters can all be found. */
export const gd_validate = bind('gd_validate', [dirfile, text], status());

/** The fragment that defines an entry, or an error code. */
export const gd_fragment_index = bind('gd_fragment_index', [dirfile, text], number);

/** The code that an alias stands for; `null` on error. */
export const gd_alias_target = bind('gd_alias_target', [dirfile, text], borrowedText);

/** 1 if an entry is hidden, 0 if not, or an error code. */
export const gd_hidden = bind('gd_hidden', [dirfile, text], number);

/** Leaves an entry out of the lists. */
export const gd_hide = bind('gd_hide', [dirfile, text], status());

/** Undoes `gd_hide`. */
export const gd_unhide = bind('gd_unhide', [dirfile, text], status());

/** `(D, old_code, new_name, flags)`: renames an entry, as the `GD_REN_` flags say. */
export const gd_rename = bind('gd_rename', [dirfile, text, text, flags], status());

/** `(D, field, fragment, flags)`: moves an entry to another fragment, as the `GD_REN_` flags say. */
export const gd_move = bind('gd_move', [dirfile, text, int, flags], status());

/** `(D, field, flags)`: deletes an entry, as the `GD_DEL_` flags say. */
export const gd_delete = bind('gd_delete', [dirfile, text, flags], status());

/** Sets the reference field or, with `null`, only returns it; `null` if there is none, or on error. */
export const gd_reference = bind('gd_reference', [dirfile, nullable(text)], borrowedText);

/** The path of a RAW field's file; `null` on error. */
export const gd_raw_filename = bind('gd_raw_filename', [dirfile, text], ownedPath);

/** The path of a LINTERP field's table; `null` on error. */
export const gd_linterp_tablename = bind('gd_linterp_tablename', [dirfile, text], ownedPath);

/** The first token of a format line or, with `null`, its next; `null` when there are no more. */
export const gd_strtok = bind('gd_strtok', [dirfile, nullable(text)], ownedText);
