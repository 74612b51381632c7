import fs from 'node:fs';
import * as gd from '../../c/index.js';
import { toHostPath } from '../../runtime/charset.js';
import { checkOptions, type OptionKinds, requireCount, requireString } from '../basics/arguments.js';
import { GetDataError, refuse } from '../basics/errors.js';
import { BYTE_ORDERS, ENCODINGS, PROTECTIONS, valueOf } from '../basics/names.js';
import {
  type Affixes,
  describeFragment,
  type Fragment,
  type FragmentChanges,
  listFragments,
  type Storage,
  storageOf,
} from '../format/fragments.js';
import { requireQuotable } from '../format/standards.js';
import { finishAll, writeMetadata } from '../lifecycle/flushing.js';
import { Lifetime } from '../lifecycle/lifetime.js';
import * as own from '../session/bindings.js';
import { Opening } from '../session/opening.js';
import type { RecodeOptions } from './entries.js';
import * as edits from './restructuring.js';

export interface IncludeOptions extends Affixes, Pick<FragmentChanges, 'encoding' | 'byteOrder'> {
  /** Default: 0, the `format` file. */
  parent?: number;
  /** Create the file if there is none. */
  create?: boolean;
}

const SHARED_KINDS: OptionKinds<Affixes & Pick<FragmentChanges, 'encoding' | 'byteOrder'>> = {
  namespace: 'string',
  prefix: 'string',
  suffix: 'string',
  encoding: 'any',
  byteOrder: 'any',
};

/** The fragment and all that it includes. */
function subtree(opening: Opening, index: number): Fragment[] {
  const inside = new Set([index]);
  return listFragments(opening).filter(
    (item) => item.index === index || (inside.has(item.parent ?? -1) && inside.add(item.index)),
  );
}

function entriesIn(opening: Opening, fragments: Fragment[], type: number = gd.GD_ALL_ENTRIES): string[] {
  const flags = gd.GD_ENTRIES_HIDDEN | (type === gd.GD_ALL_ENTRIES ? 0 : gd.GD_ENTRIES_NOALIAS);
  return fragments.flatMap(
    ({ index }) => opening.run((D) => gd.gd_match_entries(D, null, index, type, flags)) as string[],
  );
}

const joinedPrefix = ({ namespace, prefix = '' }: Affixes): string => (namespace ? `${namespace}.${prefix}` : prefix);

export function include(opening: Opening, file: string, options: IncludeOptions): number {
  requireString(file, 'the file');
  checkOptions(options, { ...SHARED_KINDS, parent: 'count', create: 'boolean' });
  const { parent = 0, create, encoding, byteOrder, suffix } = options;
  requireQuotable(opening, file, joinedPrefix(options), suffix);
  const inherited = storageOf(opening, parent);
  const inheritedEncoding = inherited.encoding === gd.GD_ENC_UNSUPPORTED ? 0 : inherited.encoding;
  const flags =
    gd.GD_IGNORE_REFS |
    (create ? gd.GD_CREAT : 0) |
    (encoding ? valueOf(ENCODINGS, encoding, 'encoding') : inheritedEncoding) |
    (byteOrder ? valueOf(BYTE_ORDERS, byteOrder, 'byteOrder') : inherited.byteOrder);
  const index = edits.restructure(opening, (D) =>
    gd.gd_include_affix(D, file, parent, joinedPrefix(options) || null, suffix || null, flags),
  );
  // Otherwise these would hold only until the dirfile was next opened.
  if (encoding || byteOrder) opening.run((D) => own.gdw_mark_modified(D, index));
  return index;
}

/** Rewrites the line that includes a fragment, or drops it, and opens the dirfile anew. */
function editInclude(lifetime: Lifetime, index: number, affixes: Required<Affixes> | null): void {
  const { opening } = lifetime;
  opening.requireWritable();
  const { parent } = describeFragment(opening, index);
  if (parent === null)
    throw new GetDataError(gd.GD_E_BAD_INDEX, 'Invalid fragment index: 0 is the format file, which nothing includes');
  if (gd.gd_protection(opening.handle, parent) & gd.GD_PROTECT_FORMAT) {
    throw new GetDataError(gd.GD_E_PROTECTED, `Fragment is protected: ${gd.gd_fragmentname(opening.handle, parent)}`);
  }
  edits.requireUnused(opening.handle, entriesIn(opening, subtree(opening, index)));
  finishAll(opening);
  const reference = gd.gd_reference(opening.handle, null);
  const referenceFile = reference && gd.gd_raw_filename(opening.handle, reference);
  const before = listFragments(opening).map(({ path }) => [path, fs.readFileSync(toHostPath(path))] as const);

  try {
    opening.disk.withoutHolding(() =>
      opening.run((D) =>
        own.gdw_edit_include(D, index, affixes ? joinedPrefix(affixes) : null, affixes ? affixes.suffix : null),
      ),
    );
    lifetime.reopen({ pathCheck: false });
  } catch (error) {
    // The new names may be invalid or taken, which only parsing shows.
    for (const [path, bytes] of before) edits.restoreFile(path, bytes);
    lifetime.reopen({ pathCheck: false });
    throw error;
  }

  const { handle } = lifetime.opening;
  const raws = gd.gd_entry_list(handle, null, gd.GD_RAW_ENTRY, gd.GD_ENTRIES_HIDDEN | gd.GD_ENTRIES_NOALIAS) ?? [];
  const renamed = raws.find((name) => gd.gd_raw_filename(handle, name) === referenceFile);
  if (renamed && renamed !== gd.gd_reference(handle, null)) lifetime.opening.change((D) => gd.gd_reference(D, renamed));
  writeMetadata(lifetime.opening);
}

export function uninclude(lifetime: Lifetime, index: number, options: { deleteFiles?: boolean }): void {
  checkOptions(options, { deleteFiles: 'boolean' });
  requireCount(index, 'the fragment');
  const removed = subtree(lifetime.opening, index).map(({ path }) => path);
  editInclude(lifetime, index, null);
  const stillUsed = new Set(listFragments(lifetime.opening).map(({ path }) => path));
  if (options.deleteFiles)
    for (const path of removed) if (!stillUsed.has(path)) fs.rmSync(toHostPath(path), { force: true });
}

function alterStorage(lifetime: Lifetime, index: number, changes: FragmentChanges, recode: boolean): void {
  const { opening } = lifetime;
  const from = storageOf(opening, index);
  const to: Storage = {
    encoding: changes.encoding === undefined ? from.encoding : valueOf(ENCODINGS, changes.encoding, 'encoding'),
    byteOrder: changes.byteOrder === undefined ? from.byteOrder : valueOf(BYTE_ORDERS, changes.byteOrder, 'byteOrder'),
    frameOffset: changes.frameOffset ?? from.frameOffset,
  };
  const all = listFragments(opening);
  const children = all.filter(({ parent }) => parent === index);
  const { parent } = all[index];
  if (to.frameOffset !== from.frameOffset) {
    const inherits =
      to.frameOffset === 0
        ? parent !== null && all[parent].frameOffset !== 0
        : children.some(({ frameOffset }) => frameOffset === 0);
    if (inherits)
      refuse("GetData cannot write a frame offset of 0, so a fragment with none would take on its parent's");
  }
  if (recode && entriesIn(opening, [all[index]], gd.GD_RAW_ENTRY).length > 0) edits.requireSoundConversion(from, to);

  const steps: [keyof Storage, typeof gd.gd_alter_encoding][] = [
    ['frameOffset', gd.gd_alter_frameoffset],
    ['byteOrder', gd.gd_alter_endianness],
    ['encoding', gd.gd_alter_encoding],
  ];
  for (const [setting, alter] of steps.filter(([name]) => to[name] !== from[name])) {
    edits.convertFiles(lifetime, (D) => {
      if (alter(D, to[setting], index, Number(recode))) return;
      // A child that only inherited the old setting must now state it.
      for (const child of children) own.gdw_mark_modified(D, child.index);
    });
  }
}

export function alterFragment(
  lifetime: Lifetime,
  index: number,
  changes: FragmentChanges,
  options: RecodeOptions,
): void {
  checkOptions(changes, { ...SHARED_KINDS, frameOffset: 'count', protection: 'any' });
  checkOptions(options, { recode: 'boolean' });
  const old = describeFragment(lifetime.opening, index);
  const protection =
    changes.protection === undefined ? undefined : valueOf(PROTECTIONS, changes.protection, 'protection');
  const protect = (): unknown => lifetime.opening.change((D) => gd.gd_alter_protection(D, protection as number, index));
  const { namespace = old.namespace, prefix = old.prefix, suffix = old.suffix } = changes;

  // Protection comes off before the other changes, and goes on after them.
  if (protection === gd.GD_PROTECT_NONE) protect();
  alterStorage(lifetime, index, changes, options.recode ?? true);
  if (namespace !== old.namespace || prefix !== old.prefix || suffix !== old.suffix)
    editInclude(lifetime, index, { namespace, prefix, suffix });
  if (protection) protect();
}

export function setReference(opening: Opening, field: string): void {
  requireString(field, 'the reference');
  opening.change((D) => gd.gd_reference(D, field));
}

export function setStandards(opening: Opening, version: number): void {
  requireCount(version, 'standards');
  edits.restructure(opening, (D) => gd.gd_dirfile_standards(D, version));
  for (const { index } of listFragments(opening)) opening.run((D) => own.gdw_mark_modified(D, index));
}
