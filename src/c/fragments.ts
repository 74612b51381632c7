import { Instance } from '../runtime/instance.js';
import { POINTER_SIZE } from '../runtime/memory.js';
import type { ErrorCode } from './codes.js';
import { bind, Invocation, type Result } from './marshal/bind.js';
import type { DIRFILE } from './marshal/handle.js';
import { dirfile, flags, int, nullable, offset, path, text } from './marshal/parameters.js';
import { address, borrowedPath, borrowedText, number, status, unsignedNumber, wideNumber } from './marshal/results.js';

/** The text that is added to the name of every field in a fragment. */
interface FragmentAffixes {
  /** What goes before each name, or `null` for nothing. */
  prefix: string | null;
  /** What goes after each name, or `null` for nothing. */
  suffix: string | null;
}

const filledAffixes: Result<FragmentAffixes | null> = {
  outputs: (call) => [call.allocateZeroed(POINTER_SIZE), call.allocateZeroed(POINTER_SIZE)],
  take(failed, call, slots) {
    if (failed) return null;
    const [prefix, suffix] = slots.map((slot) => call.text(call.own(call.memory.pointer(address(slot)))));
    return { prefix, suffix };
  },
};

/**
 * Counts the fragments: the file `format`, which has index 0, and all the files that it includes.
 * @returns Their number, or a negative error code.
 */
export const gd_nfragments: (dirfile: DIRFILE) => number = bind('gd_nfragments', [dirfile], number);

/**
 * Reports which file a fragment is.
 * @returns Its path, or `null` on error.
 */
export const gd_fragmentname: (dirfile: DIRFILE, index: number) => string | null = bind(
  'gd_fragmentname',
  [dirfile, int],
  borrowedPath,
);

/**
 * Reports which fragment includes this one. Fragment 0 has no parent, which is an error.
 * @returns The index of the parent, or a negative error code.
 */
export const gd_parent_fragment: (dirfile: DIRFILE, fragment_index: number) => number = bind(
  'gd_parent_fragment',
  [dirfile, int],
  number,
);

/**
 * Adds a fragment to the dirfile, and parses it.
 * @param file Its path, absolute or relative to the fragment that includes it.
 * @param fragment_index The fragment that gets the `/INCLUDE` line.
 * @param flags Flags as for {@link gd_open}, such as `GD_CREAT` or an encoding; and `GD_IGNORE_REFS`.
 * @returns The index of the new fragment, or a negative error code.
 */
export const gd_include: (dirfile: DIRFILE, file: string | URL, fragment_index: number, flags: number) => number = bind(
  'gd_include',
  [dirfile, path, int, flags],
  number,
);

/**
 * Like {@link gd_include}, but adds text to the name of every field in the fragment.
 * @param prefix What goes before each name, or `null` for nothing.
 * @param suffix What goes after each name, or `null` for nothing.
 * @returns The index of the new fragment, or a negative error code.
 */
export const gd_include_affix: (
  dirfile: DIRFILE,
  file: string | URL,
  fragment_index: number,
  prefix: string | null,
  suffix: string | null,
  flags: number,
) => number = bind('gd_include_affix', [dirfile, path, int, nullable(text), nullable(text), flags], number);

/**
 * Like {@link gd_include}, but puts the fragment's fields in a namespace, so that they are read as `ns.name`.
 * @param ns The namespace, or `null` for none.
 * @returns The index of the new fragment, or a negative error code.
 */
export const gd_include_ns: (
  dirfile: DIRFILE,
  file: string | URL,
  fragment_index: number,
  ns: string | null,
  flags: number,
) => number = bind('gd_include_ns', [dirfile, path, int, nullable(text), flags], number);

/**
 * Removes a fragment, those that it includes, and their fields. The remaining fragments may get new indices.
 * @param del If not 0, the fragments' files are deleted too. Data files always stay.
 */
export const gd_uninclude: (dirfile: DIRFILE, fragment_index: number, del: number) => 0 | ErrorCode = bind(
  'gd_uninclude',
  [dirfile, int, int],
  status(),
);

/**
 * Reports the text that is added before and after the name of every field in a fragment.
 * @returns The prefix and the suffix, or `null` on error.
 */
export const gd_fragment_affixes: (dirfile: DIRFILE, index: number) => FragmentAffixes | null = bind(
  'gd_fragment_affixes',
  [dirfile, int],
  filledAffixes,
);

/**
 * Changes a fragment's prefix and suffix, and so the names of its fields.
 * @param prefix The new prefix, `''` for none, or `null` to keep it.
 * @param suffix The new suffix, `''` for none, or `null` to keep it.
 */
export const gd_alter_affixes: (
  dirfile: DIRFILE,
  index: number,
  prefix: string | null,
  suffix: string | null,
) => 0 | ErrorCode = bind('gd_alter_affixes', [dirfile, int, nullable(text), nullable(text)], status());

/**
 * Sets or reports the namespace that a fragment's fields are in. That of fragment 0 cannot be set.
 * @param ns The new namespace, or `null` to change nothing.
 * @returns The namespace, which is `''` if there is none; or `null` on error.
 */
export const gd_fragment_namespace: (dirfile: DIRFILE, index: number, ns: string | null) => string | null = bind(
  'gd_fragment_namespace',
  [dirfile, int, nullable(text)],
  borrowedText,
);

/**
 * Reports how a fragment's RAW fields are stored.
 * @returns An encoding such as `GD_GZIP_ENCODED`, or 0 on error.
 */
export const gd_encoding: (dirfile: DIRFILE, fragment: number) => number = bind(
  'gd_encoding',
  [dirfile, int],
  unsignedNumber,
);

/**
 * Changes how a fragment's RAW fields are stored.
 * @param encoding An encoding such as `GD_GZIP_ENCODED`.
 * @param fragment The fragment's index, or `GD_ALL_FRAGMENTS`.
 * @param recode If not 0, the data files are converted. Otherwise only the metadata changes.
 */
export const gd_alter_encoding: (
  dirfile: DIRFILE,
  encoding: number,
  fragment: number,
  recode: number,
) => 0 | ErrorCode = bind('gd_alter_encoding', [dirfile, flags, int, int], status());

/**
 * Reports the byte order of a fragment's RAW fields.
 * @returns `GD_BIG_ENDIAN` or `GD_LITTLE_ENDIAN`, perhaps with `GD_ARM_ENDIAN`; or 0 on error.
 */
export const gd_endianness: (dirfile: DIRFILE, fragment: number) => number = bind(
  'gd_endianness',
  [dirfile, int],
  unsignedNumber,
);

/**
 * Changes the byte order of a fragment's RAW fields.
 * @param byte_sex `GD_BIG_ENDIAN` or `GD_LITTLE_ENDIAN`.
 * @param fragment The fragment's index, or `GD_ALL_FRAGMENTS`.
 * @param recode If not 0, the data files are converted. Otherwise only the metadata changes.
 */
export const gd_alter_endianness: (
  dirfile: DIRFILE,
  byte_sex: number,
  fragment: number,
  recode: number,
) => 0 | ErrorCode = bind('gd_alter_endianness', [dirfile, flags, int, int], status());

/**
 * Reports a fragment's frame offset: the number of the first frame that its data files store.
 * @returns The offset, or a negative error code.
 */
export const gd_frameoffset: (dirfile: DIRFILE, fragment: number) => number = bind(
  'gd_frameoffset64',
  [dirfile, int],
  wideNumber,
);

/**
 * Changes the number of the first frame that a fragment's data files store.
 * @param fragment The fragment's index, or `GD_ALL_FRAGMENTS`.
 * @param recode If not 0, the files are padded or cut at the front, so that samples keep their frame numbers.
 */
export const gd_alter_frameoffset: (
  dirfile: DIRFILE,
  offset: number,
  fragment: number,
  recode: number,
) => 0 | ErrorCode = bind('gd_alter_frameoffset64', [dirfile, offset, int, int], status());

/**
 * Reports what GetData refuses to change in a fragment.
 * @returns One of the `GD_PROTECT_` levels, or a negative error code.
 */
export const gd_protection: (dirfile: DIRFILE, fragment_index: number) => number = bind(
  'gd_protection',
  [dirfile, int],
  number,
);

/**
 * Sets what GetData refuses to change in a fragment. File permissions are not affected.
 * @param protection_level One of the `GD_PROTECT_` levels.
 * @param fragment_index The fragment's index, or `GD_ALL_FRAGMENTS`.
 */
export const gd_alter_protection: (
  dirfile: DIRFILE,
  protection_level: number,
  fragment_index: number,
) => 0 | ErrorCode = bind('gd_alter_protection', [dirfile, int, int], status());

/**
 * Reports whether this build can read and write an encoding. It needs no handle.
 * @param encoding An encoding such as `GD_FLAC_ENCODED`.
 * @returns `GD_RDWR` if it can do both, `GD_RDONLY` if it can only read, or a negative error code.
 */
export function gd_encoding_support(encoding: number): number {
  const name = 'gd_encoding_support';
  const state = { instance: new Instance(), pointer: 0, parsing: false, description: name };
  return new Invocation(name, [encoding], state).run(name, [flags], number);
}
