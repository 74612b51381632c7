import type { ErrorCode } from './codes.js';
import type { gd_entry_t } from './entry.js';
import { bind } from './marshal/bind.js';
import { filledEntry } from './marshal/entry.js';
import type { DIRFILE } from './marshal/handle.js';
import { dirfile, flags, int, nullable, text } from './marshal/parameters.js';
import { borrowedText, number, ownedPath, ownedText, status } from './marshal/results.js';

/**
 * Gives the definition of a field. For an alias, it gives that of the target.
 * @returns A copy of the entry, or `null` on error.
 */
export const gd_entry: (dirfile: DIRFILE, field_code: string) => gd_entry_t | null = bind(
  'gd_entry',
  [dirfile, text],
  filledEntry,
);

/**
 * Reports what kind of field this is.
 * @returns An entry type such as `GD_RAW_ENTRY`, or `GD_NO_ENTRY` on error.
 */
export const gd_entry_type: (dirfile: DIRFILE, field_code: string) => number = bind(
  'gd_entry_type',
  [dirfile, text],
  number,
);

/** Checks that a field exists, and that its direct inputs and its scalar parameters can be found. */
export const gd_validate: (dirfile: DIRFILE, field_code: string) => 0 | ErrorCode = bind(
  'gd_validate',
  [dirfile, text],
  status(),
);

/**
 * Reports which fragment defines a field or an alias.
 * @returns The fragment's index, or a negative error code.
 */
export const gd_fragment_index: (dirfile: DIRFILE, field_code: string) => number = bind(
  'gd_fragment_index',
  [dirfile, text],
  number,
);

/**
 * Reports what an alias points to, which may itself be an alias.
 * @returns The field code of the target, or `null` on error.
 */
export const gd_alias_target: (dirfile: DIRFILE, field_code: string) => string | null = bind(
  'gd_alias_target',
  [dirfile, text],
  borrowedText,
);

/**
 * Reports whether a field or an alias is hidden.
 * @returns 1 if it is, 0 if not, or a negative error code.
 */
export const gd_hidden: (dirfile: DIRFILE, field_code: string) => number = bind('gd_hidden', [dirfile, text], number);

/** Hides a field or an alias, so that lists and counts leave it out. It can still be read by its name. */
export const gd_hide: (dirfile: DIRFILE, field_code: string) => 0 | ErrorCode = bind(
  'gd_hide',
  [dirfile, text],
  status(),
);

/** Makes a hidden field or alias appear in lists and counts again. */
export const gd_unhide: (dirfile: DIRFILE, field_code: string) => 0 | ErrorCode = bind(
  'gd_unhide',
  [dirfile, text],
  status(),
);

/**
 * Renames a field or an alias.
 * @param flags Any of the `GD_REN_` flags. Without `GD_REN_DATA`, a RAW field leaves its data file behind. Without
 *   `GD_REN_UPDB`, fields that use it keep the old name.
 */
export const gd_rename: (dirfile: DIRFILE, old_code: string, new_name: string, flags: number) => 0 | ErrorCode = bind(
  'gd_rename',
  [dirfile, text, text, flags],
  status(),
);

/**
 * Moves a field or an alias to another fragment. That fragment's affixes and namespace may change its name.
 * @param new_fragment The index of the fragment to move it to.
 * @param flags Any of the `GD_REN_` flags. With `GD_REN_DATA`, a RAW field's data file is moved and converted too.
 */
export const gd_move: (dirfile: DIRFILE, field_code: string, new_fragment: number, flags: number) => 0 | ErrorCode =
  bind('gd_move', [dirfile, text, int, flags], status());

/**
 * Deletes a field or an alias.
 * @param flags Any of the `GD_DEL_` flags. With none, the data file stays, and a field that is in use or has metafields
 *   is refused with `GD_E_DELETE`.
 */
export const gd_delete: (dirfile: DIRFILE, field_code: string, flags: number) => 0 | ErrorCode = bind(
  'gd_delete',
  [dirfile, text, flags],
  status(),
);

/**
 * Sets or reports the reference field: the RAW field whose length is taken as the dirfile's.
 * @param field_code The new reference field, or `null` to change nothing.
 * @returns The name of the reference field; or `null` if there is none, or on error.
 */
export const gd_reference: (dirfile: DIRFILE, field_code: string | null) => string | null = bind(
  'gd_reference',
  [dirfile, nullable(text)],
  borrowedText,
);

/**
 * Reports where a RAW field is stored.
 * @returns The path of its data file, or `null` on error.
 */
export const gd_raw_filename: (dirfile: DIRFILE, field_code: string) => string | null = bind(
  'gd_raw_filename',
  [dirfile, text],
  ownedPath,
);

/**
 * Reports where a LINTERP field's lookup table is.
 * @returns The path of the table, or `null` on error.
 */
export const gd_linterp_tablename: (dirfile: DIRFILE, field_code: string) => string | null = bind(
  'gd_linterp_tablename',
  [dirfile, text],
  ownedPath,
);

/**
 * Splits a line into tokens as the format parser does, one token for each call.
 * @param string A line to start on, or `null` to go on with the last one.
 * @returns The next token, without its quotes and escapes; or `null` at the end of the line, or on error.
 */
export const gd_strtok: (dirfile: DIRFILE, string: string | null) => string | null = bind(
  'gd_strtok',
  [dirfile, nullable(text)],
  ownedText,
);
