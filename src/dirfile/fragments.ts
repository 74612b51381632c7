import fs from 'node:fs';
import * as gd from '../c/index.js';
import { toHostPath } from '../runtime/charset.js';
import { checkOptions, type OptionKinds, requireCount, requireString } from './arguments.js';
import type { Core } from './core.js';
import * as edits from './corrections/edits.js';
import { finishAll, writeMetadata } from './corrections/flushing.js';
import { requireQuotable } from './corrections/standards.js';
import type { RecodeOptions } from './editing.js';
import { GetDataError } from './errors.js';
import { BYTE_ORDERS, type ByteOrder, type Encoding, ENCODINGS, nameOf, type Protection, PROTECTIONS, valueOf } from './names.js';
import type { Session } from './session.js';

interface Affixes {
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

export interface IncludeOptions extends Affixes, Pick<FragmentChanges, 'encoding' | 'byteOrder'> {
  /** Default: 0, the `format` file. */
  parent?: number;
  /** Create the file if there is none. */
  create?: boolean;
}

const SHARED_KINDS: OptionKinds<Affixes & Pick<FragmentChanges, 'encoding' | 'byteOrder'>> = {
  namespace: 'string', prefix: 'string', suffix: 'string', encoding: 'any', byteOrder: 'any',
};

function fullAffixes(session: Session, index: number): Required<Affixes> {
  const { prefix, suffix } = session.run((D) => gd.gd_fragment_affixes(D, index)) ?? {};
  return { namespace: session.run((D) => gd.gd_fragment_namespace(D, index, null)) ?? '', prefix: prefix ?? '', suffix: suffix ?? '' };
}

function describeFragment(session: Session, index: number): Fragment {
  requireCount(index, 'the fragment');
  const full = fullAffixes(session, index);
  const parent = index === 0 ? null : session.run((D) => gd.gd_parent_fragment(D, index));
  const inherited = parent === null ? full : fullAffixes(session, parent);
  const { encoding, byteOrder, frameOffset } = edits.storageOf(session, index);
  return {
    index,
    path: session.run((D) => gd.gd_fragmentname(D, index)) as string,
    parent,
    encoding: nameOf(ENCODINGS, encoding) ?? null,
    byteOrder: nameOf(BYTE_ORDERS, byteOrder) as ByteOrder,
    frameOffset,
    protection: nameOf(PROTECTIONS, session.run((D) => gd.gd_protection(D, index))) as Protection,
    namespace: full.namespace.slice(inherited.namespace.length).replace(/^\./, ''),
    prefix: full.prefix.slice(inherited.prefix.length),
    suffix: full.suffix.slice(0, full.suffix.length - inherited.suffix.length),
  };
}

export function listFragments(session: Session): Fragment[] {
  return Array.from({ length: session.run(gd.gd_nfragments) }, (_, index) => describeFragment(session, index));
}

/** The fragment and all that it includes. */
function subtree(session: Session, index: number): Fragment[] {
  const inside = new Set([index]);
  return listFragments(session).filter((item) => item.index === index || (inside.has(item.parent ?? -1) && inside.add(item.index)));
}

function entriesIn(session: Session, fragments: Fragment[], type: number = gd.GD_ALL_ENTRIES): string[] {
  const flags = gd.GD_ENTRIES_HIDDEN | (type === gd.GD_ALL_ENTRIES ? 0 : gd.GD_ENTRIES_NOALIAS);
  return fragments.flatMap(({ index }) => session.run((D) => gd.gd_match_entries(D, null, index, type, flags)) as string[]);
}

const joinedPrefix = ({ namespace, prefix = '' }: Affixes): string => (namespace ? `${namespace}.${prefix}` : prefix);

export function include(session: Session, file: string, options: IncludeOptions): number {
  requireString(file, 'the file');
  checkOptions(options, { ...SHARED_KINDS, parent: 'count', create: 'boolean' });
  const { parent = 0, create, encoding, byteOrder, suffix } = options;
  requireQuotable(session, file, joinedPrefix(options), suffix);
  const inherited = edits.storageOf(session, parent);
  const flags =
    gd.GD_IGNORE_REFS |
    (create ? gd.GD_CREAT : 0) |
    (encoding ? valueOf(ENCODINGS, encoding, 'encoding') : inherited.encoding === gd.GD_ENC_UNSUPPORTED ? 0 : inherited.encoding) |
    (byteOrder ? valueOf(BYTE_ORDERS, byteOrder, 'byteOrder') : inherited.byteOrder);
  const index = edits.restructure(session, (D) => gd.gd_include_affix(D, file, parent, joinedPrefix(options) || null, suffix || null, flags));
  // Otherwise these would hold only until the dirfile was next opened.
  if (encoding || byteOrder) session.native('gdw_mark_modified', index);
  return index;
}

/** Rewrites the line that includes a fragment, or drops it, and opens the dirfile anew. */
function editInclude(core: Core, index: number, affixes: Required<Affixes> | null): void {
  const { session } = core;
  session.requireWritable();
  const { parent } = describeFragment(session, index);
  if (parent === null) throw new GetDataError(gd.GD_E_BAD_INDEX, 'Invalid fragment index: 0 is the format file, which nothing includes');
  if (gd.gd_protection(session.handle, parent) & gd.GD_PROTECT_FORMAT) {
    throw new GetDataError(gd.GD_E_PROTECTED, `Fragment is protected: ${gd.gd_fragmentname(session.handle, parent)}`);
  }
  edits.requireUnused(session.handle, entriesIn(session, subtree(session, index)));
  finishAll(session);
  const reference = gd.gd_reference(session.handle, null);
  const referenceFile = reference && gd.gd_raw_filename(session.handle, reference);
  const before = listFragments(session).map(({ path }) => [path, fs.readFileSync(toHostPath(path))] as const);

  try {
    session.disk.withoutHolding(() => session.native('gdw_edit_include', index, affixes ? joinedPrefix(affixes) : 0, affixes ? affixes.suffix : 0));
    core.reopen({ pathCheck: false });
  } catch (error) {
    // The new names may be invalid or taken, which only parsing shows.
    for (const [path, bytes] of before) edits.restoreFile(path, bytes);
    core.reopen({ pathCheck: false });
    throw error;
  }

  const { handle } = core.session;
  const raws = gd.gd_entry_list(handle, null, gd.GD_RAW_ENTRY, gd.GD_ENTRIES_HIDDEN | gd.GD_ENTRIES_NOALIAS) ?? [];
  const renamed = raws.find((name) => gd.gd_raw_filename(handle, name) === referenceFile);
  if (renamed && renamed !== gd.gd_reference(handle, null)) core.session.change((D) => gd.gd_reference(D, renamed));
  writeMetadata(core.session);
}

export function uninclude(core: Core, index: number, options: { deleteFiles?: boolean }): void {
  checkOptions(options, { deleteFiles: 'boolean' });
  requireCount(index, 'the fragment');
  const removed = subtree(core.session, index).map(({ path }) => path);
  editInclude(core, index, null);
  const stillUsed = new Set(listFragments(core.session).map(({ path }) => path));
  if (options.deleteFiles) for (const path of removed) if (!stillUsed.has(path)) fs.rmSync(toHostPath(path), { force: true });
}

function alterStorage(core: Core, index: number, changes: FragmentChanges, recode: boolean): void {
  const { session } = core;
  const from = edits.storageOf(session, index);
  const to: edits.Storage = {
    encoding: changes.encoding === undefined ? from.encoding : valueOf(ENCODINGS, changes.encoding, 'encoding'),
    byteOrder: changes.byteOrder === undefined ? from.byteOrder : valueOf(BYTE_ORDERS, changes.byteOrder, 'byteOrder'),
    frameOffset: changes.frameOffset ?? from.frameOffset,
  };
  const all = listFragments(session);
  const children = all.filter(({ parent }) => parent === index);
  const { parent } = all[index];
  if (to.frameOffset !== from.frameOffset) {
    const inherits = to.frameOffset === 0 ? parent !== null && all[parent].frameOffset !== 0 : children.some(({ frameOffset }) => frameOffset === 0);
    if (inherits) edits.refuse("GetData cannot write a frame offset of 0, so a fragment with none would take on its parent's");
  }
  if (recode && entriesIn(session, [all[index]], gd.GD_RAW_ENTRY).length > 0) edits.requireSoundConversion(from, to);

  const steps: [keyof edits.Storage, typeof gd.gd_alter_encoding][] = [
    ['frameOffset', gd.gd_alter_frameoffset],
    ['byteOrder', gd.gd_alter_endianness],
    ['encoding', gd.gd_alter_encoding],
  ];
  for (const [setting, alter] of steps.filter(([name]) => to[name] !== from[name])) {
    edits.convertFiles(core, (D) => {
      if (alter(D, to[setting], index, Number(recode))) return;
      // A child that only inherited the old setting must now state it.
      for (const child of children) core.session.instance.call('gdw_mark_modified', core.session.pointer, child.index);
    });
  }
}

export function alterFragment(core: Core, index: number, changes: FragmentChanges, options: RecodeOptions): void {
  checkOptions(changes, { ...SHARED_KINDS, frameOffset: 'count', protection: 'any' });
  checkOptions(options, { recode: 'boolean' });
  const old = describeFragment(core.session, index);
  const protection = changes.protection === undefined ? undefined : valueOf(PROTECTIONS, changes.protection, 'protection');
  const protect = (): unknown => core.session.change((D) => gd.gd_alter_protection(D, protection as number, index));
  const { namespace = old.namespace, prefix = old.prefix, suffix = old.suffix } = changes;

  // Protection comes off before the other changes, and goes on after them.
  if (protection === gd.GD_PROTECT_NONE) protect();
  alterStorage(core, index, changes, options.recode ?? true);
  if (namespace !== old.namespace || prefix !== old.prefix || suffix !== old.suffix) editInclude(core, index, { namespace, prefix, suffix });
  if (protection) protect();
}
