// What the man pages of GetData's C functions promise, in our own words.
import { errorName } from '../c/codes.js';
import type { Rule } from './standard-rules.js';

/** Each page, what it promises, and a pattern for the functions that it describes besides its own. */
const PAGES: [page: string, promise: string, others?: string][] = [
  ['open', 'opens or creates a dirfile as its flags say, and tells any callback of each syntax error', 'cbopen'],
  ['close', 'ends the handle; gd_close first writes changed metadata, and gd_discard drops it', 'discard'],
  ['flush', 'writes out (sync), closes (raw_close), or does both to, the data files under a field', 'sync|raw_close'],
  ['metaflush', 'writes every fragment that has changed'],
  ['rewrite_fragment', 'writes a fragment, changed or not, with the same meaning'],
  ['desync', 'says whether a fragment has changed on disk, and on request reopens the dirfile'],
  ['invalid_dirfile', 'makes a handle on which calls fail with GD_E_BAD_DIRFILE'],
  ['parser_callback', 'replaces the callback that later parsing tells of syntax errors'],
  ['flags', 'sets and clears the flags that an open handle may change, and returns them'],
  ['verbose_prefix', 'sets the text that goes before printed errors'],
  ['open_limit', 'sets or returns the limit on open data files, or counts them'],
  ['mplex_lookback', 'sets how many cycles a read searches back for the first value of an MPLEX field'],
  ['dirfilename', 'returns the path of the dirfile'],
  ['dirfile_standards', 'sets or returns the Standards Version, within the range that can hold the metadata'],
  ['error', 'returns the outcome of the last call on the handle', 'error_string'],
  ['error_count', 'returns how many calls have failed since it was last called'],
  ['strtok', 'splits text into tokens as the parser does'],
  ['getdata', 'returns samples in the type asked for, pads before a field starts, and stops short at its end'],
  ['putdata', 'stores samples at a position, through any derived field that can be inverted, and counts them'],
  ['seek', "moves a field's I/O pointer, and returns its new position"],
  ['tell', "returns a field's I/O pointer, which a read or write leaves after its last sample"],
  ['nframes', 'returns the number of frames up to the end of the reference field'],
  ['bof', 'returns the first sample of a field, which frame offsets and PHASE fields move'],
  ['eof', 'returns the sample after the last of a field, which its shortest input decides'],
  ['spf', 'returns the samples in each frame of a vector field'],
  ['native_type', "returns the type that a field's kind and inputs give it"],
  ['framenum_subset', 'returns the frame, with a fraction, at which a monotonic field has a value', 'framenum'],
  ['validate', 'succeeds only if the field, its inputs and its parameters all exist and are of the right kinds'],
  ['entry', "returns a field's definition, with the values of any named parameters"],
  ['entry_type', 'returns the kind of a field'],
  ['entry_list', 'lists the names that match its type and flags', 'm?field_list\\w*|m?vector_list'],
  ['nentries', 'counts the names that match its type and flags', 'nm?fields\\w*|nm?vectors'],
  ['match_entries', 'lists the names that match a pattern, a fragment, a type and flags'],
  ['constants', 'returns the values of all CONST fields, in the order of their names', 'mconstants'],
  ['carrays', 'returns the values of all CARRAY fields, in the order of their names', 'mcarrays'],
  ['strings', 'returns the values of all STRING fields, in the order of their names', 'mstrings'],
  ['sarrays', 'returns the values of all SARRAY fields, in the order of their names', 'msarrays'],
  ['array_len', 'returns the number of elements of a scalar field', 'carray_len'],
  ['get_carray_slice', 'returns the numbers of a scalar field in the type asked for', 'get_carray|get_constant'],
  ['get_sarray_slice', 'returns the strings of a SARRAY', 'get_sarray'],
  ['get_string', 'returns the value of a STRING'],
  ['put_carray_slice', 'replaces the numbers of a scalar field', 'put_carray|put_constant'],
  ['put_sarray_slice', 'replaces the strings of a SARRAY', 'put_sarray'],
  ['put_string', 'replaces the value of a STRING'],
  ['raw_filename', 'returns the path of the data file of a RAW field'],
  ['linterp_tablename', 'returns the path of the table of a LINTERP field'],
  ['aliases', 'lists all the names of a field'],
  ['naliases', 'counts all the names of a field'],
  ['alias_target', 'returns the code that an alias was given as its target'],
  ['hidden', 'says whether a name is hidden'],
  ['hide', 'hides a name from lists and counts, or shows it again', 'unhide'],
  ['reference', 'sets or returns the reference field, which is a RAW field'],
  ['add', 'adds the field that a gd_entry_t describes', 'madd'],
  ['add_alias', 'adds another name for a field', 'madd_alias'],
  ['add_spec', 'adds the field that a line of a format describes', 'madd_spec'],
  ['add_bit', 'adds a field with the given parameters to a fragment', 'add_\\w+'],
  ['madd_bit', 'adds a metafield with the given parameters to its parent', 'madd_\\w+'],
  ['alter_entry', 'changes a field to what a gd_entry_t describes, and on request converts its file'],
  ['alter_spec', 'changes a field to what a line describes, and on request converts its file', 'malter_spec'],
  ['alter_affixes', 'changes the prefix and suffix of a fragment, and so the names of its fields'],
  ['alter_encoding', 'changes the encoding of a fragment, and on request converts its data files'],
  ['alter_endianness', 'changes the byte order of a fragment, and on request converts its data files'],
  ['alter_frameoffset', 'changes the frame offset of a fragment, and on request shifts its data files'],
  ['alter_protection', 'changes what a fragment forbids to be written'],
  ['alter_bit', 'changes the given parameters of a field, and keeps the others', 'alter_\\w+'],
  ['rename', 'renames a field and its metafields, and as its flags say its data file and its users'],
  ['move', 'moves a field and its metafields to another fragment, and on request its data file'],
  ['delete', 'deletes a field, and as its flags say its metafields and its data, unless it is in use'],
  ['include', 'adds a fragment, with any namespace and affixes, and returns its number', 'include_\\w+'],
  ['uninclude', 'removes a fragment, with its fields and the fragments below it'],
  ['nfragments', 'counts the fragments'],
  ['fragmentname', 'returns the path of a fragment'],
  ['fragment_index', 'returns the number of the fragment that defines a name'],
  ['parent_fragment', 'returns the number of the fragment that includes this one'],
  ['fragment_affixes', 'returns the prefix and suffix of a fragment'],
  ['fragment_namespace', 'sets or returns the root namespace of a fragment'],
  ['encoding', 'returns the encoding of a fragment'],
  ['encoding_support', 'says whether an encoding can be read, or written too'],
  ['endianness', 'returns the byte order of a fragment'],
  ['frameoffset', 'returns the frame offset of a fragment'],
  ['protection', 'returns what a fragment forbids to be written'],
];

/** The name of the man page that describes a function, and what it promises. */
export function pageOf(call: string): { page: string; promise: string } | undefined {
  const found =
    PAGES.find(([page]) => `gd_${page}` === call) ??
    PAGES.find(([, , others]) => others && new RegExp(`^gd_(${others})$`).test(call));
  return found && { page: `gd_${found[0]}`, promise: found[1] };
}

/** The promise behind a call's answer: what it does, or that it fails with this error. */
export function apiRule(call: string, error: number): Rule | undefined {
  const { page, promise } = pageOf(call) ?? {};
  if (!page) return undefined;
  return error
    ? {
        text: `${call} ${promise}. Here it cannot, for the reason that its page lists as ${errorName(error) ?? error}.`,
        source: `${page}(3) RETURN VALUE`,
      }
    : { text: `${call} ${promise}.`, source: `${page}(3) DESCRIPTION` };
}
