import { POINTER_SIZE } from '../runtime/memory.js';
import { bind, type Result } from './marshal/bind.js';
import { dirfile, flags, int, nullable, text } from './marshal/parameters.js';
import { address, textList, unsignedNumber } from './marshal/results.js';

const filledList: Result<string[] | null> = {
  outputs: (call) => [call.allocateZeroed(POINTER_SIZE)],
  take: (_, call, [list]) => textList.take(call.memory.pointer(address(list)), call, []),
};

/** `(D, parent, type, flags)`: names of entries, or of `parent`'s metafields; `null` on error. */
export const gd_entry_list = bind('gd_entry_list', [dirfile, nullable(text), int, flags], textList);

/** The length of `gd_entry_list`; 0 on error. */
export const gd_nentries = bind('gd_nentries', [dirfile, nullable(text), int, flags], unsignedNumber);

/** `(D, regex, fragment, type, flags)`: names of the entries that match, metafields too; `null` on error. */
export const gd_match_entries = bind('gd_match_entries', [dirfile, nullable(text), int, int, flags], filledList);

/** The names of all fields that are not hidden. */
export const gd_field_list = bind('gd_field_list', [dirfile], textList);

/** The length of `gd_field_list`. */
export const gd_nfields = bind('gd_nfields', [dirfile], unsignedNumber);

/** The names of the fields of one entry type. */
export const gd_field_list_by_type = bind('gd_field_list_by_type', [dirfile, int], textList);

/** The length of `gd_field_list_by_type`. */
export const gd_nfields_by_type = bind('gd_nfields_by_type', [dirfile, int], unsignedNumber);

/** The names of the fields that `gd_getdata` reads. */
export const gd_vector_list = bind('gd_vector_list', [dirfile], textList);

/** The length of `gd_vector_list`. */
export const gd_nvectors = bind('gd_nvectors', [dirfile], unsignedNumber);

/** The names of `parent`'s metafields. */
export const gd_mfield_list = bind('gd_mfield_list', [dirfile, text], textList);

/** The length of `gd_mfield_list`. */
export const gd_nmfields = bind('gd_nmfields', [dirfile, text], unsignedNumber);

/** The names of `parent`'s metafields of one entry type. */
export const gd_mfield_list_by_type = bind('gd_mfield_list_by_type', [dirfile, text, int], textList);

/** The length of `gd_mfield_list_by_type`. */
export const gd_nmfields_by_type = bind('gd_nmfields_by_type', [dirfile, text, int], unsignedNumber);

/** The names of `parent`'s vector metafields. */
export const gd_mvector_list = bind('gd_mvector_list', [dirfile, text], textList);

/** The length of `gd_mvector_list`. */
export const gd_nmvectors = bind('gd_nmvectors', [dirfile, text], unsignedNumber);

/** A field's own name, then those of its aliases; `null` on error. */
export const gd_aliases = bind('gd_aliases', [dirfile, text], textList);

/** The length of `gd_aliases`. */
export const gd_naliases = bind('gd_naliases', [dirfile, text], unsignedNumber);
