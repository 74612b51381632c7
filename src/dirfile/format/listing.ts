import * as gd from '../../c/index.js';
import { checkOptions, type OptionKinds, requireString } from '../basics/arguments.js';
import { FIELD_TYPES, type FieldType, valueOf } from '../basics/names.js';
import { flagsFor } from '../basics/settings.js';
import type { Handle } from '../handle/handle.js';

/** Which entries to list. */
interface EntryFilter {
  /** Only entries of this type or class. Default: all. */
  type?: FieldType | 'vector' | 'scalar' | 'alias';
  /** Also list hidden entries. */
  hidden?: boolean;
  /** Whether to list aliases. Default: true. */
  aliases?: boolean;
}

/** The options of `fields`. */
export interface ListOptions extends EntryFilter {
  /** List this field's metafields instead, by their own names. */
  parent?: string;
}

/** The options of `match`. */
export interface MatchOptions extends EntryFilter {
  /** Only the entries of this fragment. */
  fragment?: number;
  /** The syntax of a pattern that is given as a string: POSIX's or Perl's. Default: `'extended'`. */
  syntax?: 'basic' | 'extended' | 'pcre';
  /** Ignore letter case, in a pattern that is given as a string. */
  ignoreCase?: boolean;
}

const FILTER_KINDS: OptionKinds<EntryFilter> = { type: 'any', hidden: 'boolean', aliases: 'boolean' };
const TYPES = {
  ...FIELD_TYPES,
  vector: gd.GD_VECTOR_ENTRIES,
  scalar: gd.GD_SCALAR_ENTRIES,
  alias: gd.GD_ALIAS_ENTRIES,
};
const SYNTAXES = { basic: 0, extended: gd.GD_REGEX_EXTENDED, pcre: gd.GD_REGEX_PCRE };

const typeOf = ({ type }: EntryFilter): number =>
  type === undefined ? gd.GD_ALL_ENTRIES : valueOf(TYPES, type, 'type');
const flagsOf = ({ hidden, aliases = true }: EntryFilter): number =>
  flagsFor({ [gd.GD_ENTRIES_HIDDEN]: hidden, [gd.GD_ENTRIES_NOALIAS]: !aliases });

export function list(handle: Handle, options: ListOptions): string[] {
  checkOptions(options, { ...FILTER_KINDS, parent: 'string' });
  return handle.run((D) => gd.gd_entry_list(D, options.parent ?? null, typeOf(options), flagsOf(options))) as string[];
}

export function match(handle: Handle, pattern: string | RegExp, options: MatchOptions): string[] {
  checkOptions(options, { ...FILTER_KINDS, fragment: 'count', syntax: 'any', ignoreCase: 'boolean' });
  const { fragment = gd.GD_ALL_FRAGMENTS, syntax = 'extended', ignoreCase } = options;
  const flags = flagsOf(options) | valueOf(SYNTAXES, syntax, 'syntax') | (ignoreCase ? gd.GD_REGEX_ICASE : 0);
  const find = (regex: string | null): string[] =>
    handle.run((D) => gd.gd_match_entries(D, regex, fragment, typeOf(options), flags)) as string[];
  // search, unlike test, keeps no state in a global expression.
  if (pattern instanceof RegExp) return find(null).filter((name) => name.search(pattern) >= 0);
  requireString(pattern, 'the pattern');
  return find(pattern);
}
