// Looks fragments up.
import * as gd from '../../c/index.js';
import { requireCount } from '../basics/arguments.js';
import {
  BYTE_ORDERS,
  type ByteOrder,
  type Encoding,
  ENCODINGS,
  nameOf,
  type Protection,
  PROTECTIONS,
} from '../basics/names.js';
import * as own from '../session/bindings.js';
import { Opening } from '../session/opening.js';

export interface Affixes {
  namespace?: string;
  prefix?: string;
  suffix?: string;
}

/** Namespace and affixes are those of the fragment's own `/INCLUDE` line, without its parents'. */
export interface FragmentChanges extends Affixes {
  encoding?: Encoding;
  byteOrder?: ByteOrder;
  frameOffset?: number;
  protection?: Protection;
}

export interface Fragment extends Required<Omit<FragmentChanges, 'encoding'>> {
  index: number;
  path: string;
  /** `null` for the `format` file. */
  parent: number | null;
  /** `null` if it is not known yet, or not supported. */
  encoding: Encoding | null;
}

/** How a fragment stores its samples. */
export interface Storage {
  encoding: number;
  byteOrder: number;
  frameOffset: number;
}

export function storageOf(opening: Opening, fragment: number): Storage {
  return {
    encoding: opening.run((D) => gd.gd_encoding(D, fragment)),
    byteOrder: opening.run((D) => gd.gd_endianness(D, fragment)),
    frameOffset: opening.run((D) => gd.gd_frameoffset(D, fragment)),
  };
}

function fullAffixes(opening: Opening, index: number): Required<Affixes> {
  const { prefix, suffix } = opening.run((D) => gd.gd_fragment_affixes(D, index)) ?? {};
  return {
    namespace: opening.run((D) => gd.gd_fragment_namespace(D, index, null)) ?? '',
    prefix: prefix ?? '',
    suffix: suffix ?? '',
  };
}

export function describeFragment(opening: Opening, index: number): Fragment {
  requireCount(index, 'the fragment');
  const full = fullAffixes(opening, index);
  const parent = index === 0 ? null : opening.run((D) => gd.gd_parent_fragment(D, index));
  const inherited = parent === null ? full : fullAffixes(opening, parent);
  const { encoding, byteOrder, frameOffset } = storageOf(opening, index);
  return {
    index,
    path: opening.run((D) => gd.gd_fragmentname(D, index)) as string,
    parent,
    encoding: nameOf(ENCODINGS, encoding) ?? null,
    byteOrder: nameOf(BYTE_ORDERS, byteOrder) as ByteOrder,
    frameOffset,
    protection: nameOf(
      PROTECTIONS,
      opening.run((D) => gd.gd_protection(D, index)),
    ) as Protection,
    namespace: full.namespace.slice(inherited.namespace.length).replace(/^\./, ''),
    prefix: full.prefix.slice(inherited.prefix.length),
    suffix: full.suffix.slice(0, full.suffix.length - inherited.suffix.length),
  };
}

export function listFragments(opening: Opening): Fragment[] {
  return Array.from({ length: opening.run(gd.gd_nfragments) }, (_, index) => describeFragment(opening, index));
}

export function referenceOf(opening: Opening): string | null {
  return opening.run((D) => gd.gd_reference(D, null));
}

/** The version by which GetData reads lines, even if the metadata does not conform to it. */
export function currentStandards(opening: Opening): number {
  return own.gdw_standards(opening.handle);
}
