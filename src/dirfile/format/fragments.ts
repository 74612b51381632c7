// Looks fragments up.
import * as gd from '../../c/index.js';
import { requireCount } from '../basics/arguments.js';
import { type Encoding, ENCODINGS } from '../basics/encodings.js';
import { BYTE_ORDERS, type ByteOrder, nameOf, type Protection, PROTECTIONS } from '../basics/names.js';
import * as own from '../handle/bindings.js';
import type { Handle } from '../handle/handle.js';

/** What an /INCLUDE line adds to the name of every field in the fragment. */
export interface Affixes {
  /** Goes before each name, with a dot between. */
  namespace?: string;
  /** Goes before each name, after any namespace. */
  prefix?: string;
  /** Goes after each name. */
  suffix?: string;
}

/** A fragment's settings. Its namespace and affixes are those of its own /INCLUDE line, without its parents'. */
export interface FragmentChanges extends Affixes {
  /** How its RAW fields' files are encoded. */
  encoding?: Encoding;
  /** The byte order of those files. */
  byteOrder?: ByteOrder;
  /** The frame at which those files start. */
  frameOffset?: number;
  /** What may not be changed. */
  protection?: Protection;
}

/** One file of the dirfile's format, with its settings. */
export interface Fragment extends Required<Omit<FragmentChanges, 'encoding'>> {
  /** The number by which other calls name it. */
  index: number;
  /** The path of its file. */
  path: string;
  /** The index of the fragment that includes it; `null` for the `format` file. */
  parent: number | null;
  /** How its RAW fields' files are encoded; `null` if that is not known yet, or not supported. */
  encoding: Encoding | null;
}

function fullAffixes(handle: Handle, index: number): Required<Affixes> {
  const { prefix, suffix } = handle.run((D) => gd.gd_fragment_affixes(D, index)) ?? {};
  return {
    namespace: handle.run((D) => gd.gd_fragment_namespace(D, index, null)) ?? '',
    prefix: prefix ?? '',
    suffix: suffix ?? '',
  };
}

export function describeFragment(handle: Handle, index: number): Fragment {
  requireCount(index, 'the fragment');
  const full = fullAffixes(handle, index);
  const parent = index === 0 ? null : handle.run((D) => gd.gd_parent_fragment(D, index));
  const inherited = parent === null ? full : fullAffixes(handle, parent);
  const [encoding, byteOrder, frameOffset, protection] = [
    gd.gd_encoding,
    gd.gd_endianness,
    gd.gd_frameoffset,
    gd.gd_protection,
  ].map((get) => handle.run((D) => get(D, index)));
  return {
    index,
    path: handle.run((D) => gd.gd_fragmentname(D, index)) as string,
    parent,
    encoding: nameOf(ENCODINGS, encoding) ?? null,
    byteOrder: nameOf(BYTE_ORDERS, byteOrder) as ByteOrder,
    frameOffset,
    protection: nameOf(PROTECTIONS, protection) as Protection,
    namespace: full.namespace.slice(inherited.namespace.length).replace(/^\./, ''),
    prefix: full.prefix.slice(inherited.prefix.length),
    suffix: full.suffix.slice(0, full.suffix.length - inherited.suffix.length),
  };
}

export function listFragments(handle: Handle): Fragment[] {
  return Array.from({ length: handle.run(gd.gd_nfragments) }, (_, index) => describeFragment(handle, index));
}

export function referenceOf(handle: Handle): string | null {
  return handle.run((D) => gd.gd_reference(D, null));
}

/** The version by which GetData reads lines, even if the metadata does not conform to it. */
export function currentStandards(handle: Handle): number {
  return own.gdw_standards(handle.D);
}
