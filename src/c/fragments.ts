import { Instance } from '../runtime/instance.js';
import { POINTER_SIZE } from '../runtime/memory.js';
import { bind, Call, type Result } from './marshal/bind.js';
import { dirfile, flags, int, nullable, offset, path, text } from './marshal/parameters.js';
import { address, borrowedPath, borrowedText, number, status, unsignedNumber, wideNumber } from './marshal/results.js';

const filledAffixes: Result<{ prefix: string | null; suffix: string | null } | null> = {
  outputs: (call) => [call.allocateZeroed(POINTER_SIZE), call.allocateZeroed(POINTER_SIZE)],
  take(failed, call, slots) {
    if (failed) return null;
    const [prefix, suffix] = slots.map((slot) => call.text(call.own(call.memory.pointer(address(slot)))));
    return { prefix, suffix };
  },
};

/** The number of fragments, or an error code. */
export const gd_nfragments = bind('gd_nfragments', [dirfile], number);

/** The path of a fragment; `null` on error. */
export const gd_fragmentname = bind('gd_fragmentname', [dirfile, int], borrowedPath);

/** The fragment that includes this one, or an error code. */
export const gd_parent_fragment = bind('gd_parent_fragment', [dirfile, int], number);

/** `(D, file, parent, flags)`: includes a fragment and returns its index, or an error code. */
export const gd_include = bind('gd_include', [dirfile, path, int, flags], number);

/** `(D, file, parent, prefix, suffix, flags)`: `gd_include` with affixes for the fragment's names. */
export const gd_include_affix = bind(
  'gd_include_affix',
  [dirfile, path, int, nullable(text), nullable(text), flags],
  number,
);

/** `(D, file, parent, namespace, flags)`: `gd_include` into a namespace. */
export const gd_include_ns = bind('gd_include_ns', [dirfile, path, int, nullable(text), flags], number);

/** `(D, fragment, del)`: removes a fragment and its fields, and with `del` its file. */
export const gd_uninclude = bind('gd_uninclude', [dirfile, int, int], status());

/** A fragment's prefix and suffix; `null` on error. */
export const gd_fragment_affixes = bind('gd_fragment_affixes', [dirfile, int], filledAffixes);

/** `(D, fragment, prefix, suffix)`: changes a fragment's affixes; `null` keeps one. */
export const gd_alter_affixes = bind('gd_alter_affixes', [dirfile, int, nullable(text), nullable(text)], status());

/** Sets a fragment's root namespace or, with `null`, only returns it; `null` on error. */
export const gd_fragment_namespace = bind('gd_fragment_namespace', [dirfile, int, nullable(text)], borrowedText);

/** A fragment's encoding; 0 on error. */
export const gd_encoding = bind('gd_encoding', [dirfile, int], unsignedNumber);

/** `(D, encoding, fragment, recode)`: changes the encoding, and with `recode` the files. */
export const gd_alter_encoding = bind('gd_alter_encoding', [dirfile, flags, int, int], status());

/** A fragment's byte order; 0 on error. */
export const gd_endianness = bind('gd_endianness', [dirfile, int], unsignedNumber);

/** `(D, byte_sex, fragment, recode)`: changes the byte order, and with `recode` the files. */
export const gd_alter_endianness = bind('gd_alter_endianness', [dirfile, flags, int, int], status());

/** A fragment's frame offset, or an error code. */
export const gd_frameoffset = bind('gd_frameoffset64', [dirfile, int], wideNumber);

/** `(D, offset, fragment, recode)`: changes the frame offset, and with `recode` pads or cuts the files. */
export const gd_alter_frameoffset = bind('gd_alter_frameoffset64', [dirfile, offset, int, int], status());

/** A fragment's `GD_PROTECT_` level, or an error code. */
export const gd_protection = bind('gd_protection', [dirfile, int], number);

/** `(D, level, fragment)`: changes the protection. */
export const gd_alter_protection = bind('gd_alter_protection', [dirfile, int, int], status());

/** `GD_RDWR` or `GD_RDONLY` for an encoding that this build supports, or an error code. */
export function gd_encoding_support(encoding: number): number {
  const name = 'gd_encoding_support';
  const state = { instance: new Instance(), pointer: 0, parsing: false, description: name };
  return new Call(name, [encoding], state).run(name, [flags], number);
}
