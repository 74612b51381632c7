import { POINTER_SIZE } from '../runtime/memory.js';
import { bind, type Result } from './marshal/bind.js';
import type { DIRFILE } from './marshal/handle.js';
import { dirfile, flags, int, nullable, text } from './marshal/parameters.js';
import { address, textList, unsignedNumber } from './marshal/results.js';

const filledList: Result<string[] | null> = {
  outputs: (call) => [call.allocateZeroed(POINTER_SIZE)],
  take: (_, call, [list]) => textList.take(call.memory.pointer(address(list)), call, []),
};

/**
 * Lists the names of fields and aliases.
 * @param parent A field whose metafields to list, or `null` for the top level.
 * @param type An entry type, `GD_ALL_ENTRIES`, `GD_VECTOR_ENTRIES`, `GD_SCALAR_ENTRIES` or `GD_ALIAS_ENTRIES`.
 * @param flags Any of `GD_ENTRIES_HIDDEN` and `GD_ENTRIES_NOALIAS`.
 * @returns The names, or `null` on error.
 */
export const gd_entry_list: (dirfile: DIRFILE, parent: string | null, type: number, flags: number) => string[] | null =
  bind('gd_entry_list', [dirfile, nullable(text), int, flags], textList);

/** Counts the names that {@link gd_entry_list} gives for the same arguments. On error the count is 0. */
export const gd_nentries: (dirfile: DIRFILE, parent: string | null, type: number, flags: number) => number = bind(
  'gd_nentries',
  [dirfile, nullable(text), int, flags],
  unsignedNumber,
);

/**
 * Searches the names of all fields and aliases, metafields included.
 * @param regex A regular expression, in POSIX basic syntax unless `flags` says otherwise; or `null` to match every
 *   name.
 * @param fragment The index of the fragment to search, or `GD_ALL_FRAGMENTS`.
 * @param type As for {@link gd_entry_list}.
 * @param flags Any of the `GD_ENTRIES_` and `GD_REGEX_` flags.
 * @returns The names that match, or `null` on error.
 */
export const gd_match_entries: (
  dirfile: DIRFILE,
  regex: string | null,
  fragment: number,
  type: number,
  flags: number,
) => string[] | null = bind('gd_match_entries', [dirfile, nullable(text), int, int, flags], filledList);

/** Lists the top-level fields and aliases that are not hidden, `INDEX` among them. On error it returns `null`. */
export const gd_field_list: (dirfile: DIRFILE) => string[] | null = bind('gd_field_list', [dirfile], textList);

/** Counts the names in {@link gd_field_list}. On error the count is 0. */
export const gd_nfields: (dirfile: DIRFILE) => number = bind('gd_nfields', [dirfile], unsignedNumber);

/**
 * Like {@link gd_field_list}, for one kind of field.
 * @param type An entry type such as `GD_RAW_ENTRY`.
 */
export const gd_field_list_by_type: (dirfile: DIRFILE, type: number) => string[] | null = bind(
  'gd_field_list_by_type',
  [dirfile, int],
  textList,
);

/** Counts the names in {@link gd_field_list_by_type}. On error the count is 0. */
export const gd_nfields_by_type: (dirfile: DIRFILE, type: number) => number = bind(
  'gd_nfields_by_type',
  [dirfile, int],
  unsignedNumber,
);

/** Like {@link gd_field_list}, for the vector fields: those that have samples, unlike a CONST or a STRING. */
export const gd_vector_list: (dirfile: DIRFILE) => string[] | null = bind('gd_vector_list', [dirfile], textList);

/** Counts the names in {@link gd_vector_list}. On error the count is 0. */
export const gd_nvectors: (dirfile: DIRFILE) => number = bind('gd_nvectors', [dirfile], unsignedNumber);

/**
 * Lists the metafields of `parent` that are not hidden.
 * @returns Their own names, without the parent's; or `null` on error.
 */
export const gd_mfield_list: (dirfile: DIRFILE, parent: string) => string[] | null = bind(
  'gd_mfield_list',
  [dirfile, text],
  textList,
);

/** Counts the names in {@link gd_mfield_list}. On error the count is 0. */
export const gd_nmfields: (dirfile: DIRFILE, parent: string) => number = bind(
  'gd_nmfields',
  [dirfile, text],
  unsignedNumber,
);

/**
 * Like {@link gd_mfield_list}, for one kind of metafield.
 * @param type An entry type such as `GD_STRING_ENTRY`.
 */
export const gd_mfield_list_by_type: (dirfile: DIRFILE, parent: string, type: number) => string[] | null = bind(
  'gd_mfield_list_by_type',
  [dirfile, text, int],
  textList,
);

/** Counts the names in {@link gd_mfield_list_by_type}. On error the count is 0. */
export const gd_nmfields_by_type: (dirfile: DIRFILE, parent: string, type: number) => number = bind(
  'gd_nmfields_by_type',
  [dirfile, text, int],
  unsignedNumber,
);

/** Like {@link gd_mfield_list}, for the metafields that have samples. */
export const gd_mvector_list: (dirfile: DIRFILE, parent: string) => string[] | null = bind(
  'gd_mvector_list',
  [dirfile, text],
  textList,
);

/** Counts the names in {@link gd_mvector_list}. On error the count is 0. */
export const gd_nmvectors: (dirfile: DIRFILE, parent: string) => number = bind(
  'gd_nmvectors',
  [dirfile, text],
  unsignedNumber,
);

/**
 * Lists every name by which a field can be read.
 * @returns The field's own name and then its aliases, or `null` on error.
 */
export const gd_aliases: (dirfile: DIRFILE, field_code: string) => string[] | null = bind(
  'gd_aliases',
  [dirfile, text],
  textList,
);

/** Counts the names in {@link gd_aliases}, the field's own included. On error the count is 0. */
export const gd_naliases: (dirfile: DIRFILE, field_code: string) => number = bind(
  'gd_naliases',
  [dirfile, text],
  unsignedNumber,
);
