// The field codes that GetData can read in more than one way, depending on what other entries there are.
import * as gd from '../../c/index.js';
import * as own from '../handle/bindings.js';
import type { Handle } from '../handle/handle.js';
import { type Definition, definitionIn, findDefinition } from './definition.js';

/** The old name of INDEX. GetData knows it only if the last /VERSION of the whole format is below 6. */
export const OLD_INDEX = 'FILEFRAM';

/** `a.r` is the real part of `a` if there is an `a`, and otherwise the field `r` of the namespace `a`. */
export const SUFFIX = /(?<=.)\.[rimaz]$/s;
// These match the undecoded records of entries, which is far quicker than decoding them all.
export const NAME_WITH_SUFFIX = /^[^\0]*\.[rimaz]\0/;
export const CODE_WITH_SUFFIX = /\0[cs][^\0]*\.[rimaz](\0|$)/;
/** GetData ignores a dot at the start of a code. */
export const INEXACT_CODE = new RegExp(`\0[cs](\\.|${OLD_INDEX})`);

/**
 * Tells which additions and removals can change what another entry's code leads to. Only those need the full check,
 * so a long run of other small edits looks through the entries just once.
 */
export class Ambiguities {
  /** `a` for each entry that is called `a.r` or the like. */
  private readonly stems = new Set<string>();
  /** Whether a stem may come to exist through an alias, when an entry of quite another name is added. */
  private hasIndirectStem = false;
  private hasLeadingDot = false;
  /** The parser finds no target for such an alias, but an open handle would find INDEX when its entries next change. */
  private hasAliasOfOldIndex = false;

  constructor(private readonly handle: Handle) {
    const records = own.gdw_describe_entries(handle.D, gd.GD_NO_ENTRY);
    for (const record of records.undecoded()) {
      if (NAME_WITH_SUFFIX.test(record) || INEXACT_CODE.test(record)) this.note(definitionIn(records.decode(record)));
    }
  }

  /** Call it for each entry that an edit writes. Nothing need be forgotten, since a needless check only costs time. */
  note({ name, type, parts }: Definition): void {
    const codes = parts.flatMap((part) => ('code' in part ? [part.code] : []));
    this.hasLeadingDot ||= codes.some((code) => code.startsWith('.'));
    this.hasAliasOfOldIndex ||= type === 'ALIAS' && codes[0] === OLD_INDEX;
    if (!SUFFIX.test(name)) return;
    const stem = name.slice(0, -2);
    this.stems.add(stem);
    this.hasIndirectStem ||= stem.includes('/') || findDefinition(this.handle, stem)?.type === 'ALIAS';
  }

  matterToAdding(name: string): boolean {
    return this.hasAliasOfOldIndex || this.hasIndirectStem || this.stems.has(name);
  }

  matterToRemoving(name: string): boolean {
    if (this.hasAliasOfOldIndex || this.hasLeadingDot) return true;
    return SUFFIX.test(name) && this.handle.resolve(name.slice(0, -2)) !== null;
  }
}
