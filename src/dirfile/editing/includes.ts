// Including fragments, removing them, and changing their affixes.
import fs from 'node:fs';
import * as gd from '../../c/index.js';
import { resolveUnder } from '../../host/paths.js';
import { toStoredPath } from '../../host/windows-paths.js';
import { toHostPath } from '../../runtime/charset.js';
import { checkOptions, type OptionKinds, requireString } from '../basics/arguments.js';
import { GetDataError, refuse } from '../basics/errors.js';
import { BYTE_ORDERS, ENCODINGS, valueOf } from '../basics/names.js';
import { folderOf } from '../format/data-files.js';
import { allDefinitions, type Definition } from '../format/definition.js';
import { type Directive, Draft, type Site } from '../format/draft.js';
import { subtreeOf } from '../format/fragment-states.js';
import { type Affixes, describeFragment, type FragmentChanges } from '../format/fragments.js';
import { spellText } from '../format/literals.js';
import { Lifetime } from '../lifecycle/lifetime.js';
import { Opening } from '../session/opening.js';
import { reporting } from '../storage/failures.js';
import { isTaken } from '../storage/files.js';
import { applyEdit } from './applying.js';
import { referenceLines, setByteOrder, setEncoding } from './directives.js';
import { Edit, LATEST_VERSION } from './edit.js';
import { codesIn, inUse, splitCode } from './uses.js';

export interface IncludeOptions extends Affixes, Pick<FragmentChanges, 'encoding' | 'byteOrder'> {
  /** Default: 0, the `format` file. */
  parent?: number;
  /** Create the file if there is none. */
  create?: boolean;
}

export const INCLUDE_KINDS: OptionKinds<Affixes & Pick<FragmentChanges, 'encoding' | 'byteOrder'>> = {
  namespace: 'string',
  prefix: 'string',
  suffix: 'string',
  encoding: 'any',
  byteOrder: 'any',
};

/** The last versions to take what later ones refuse: for a fragment that names none, and would get its parent's. */
const OLDER_VERSIONS = [9, 7, 5];

/** The tokens of an /INCLUDE line, and the Standards Version that they need. */
function includeTokens(file: string, { namespace = '', prefix = '', suffix = '' }: Affixes): [string[], number] {
  const front = namespace ? `${namespace}.${prefix}` : prefix;
  if (!front && !suffix) return [[file], 3];
  return [suffix ? [file, front, suffix] : [file, front], front.includes('.') ? 10 : 9];
}

/** A fragment would take a /NAMESPACE that is in force for its own. */
function writeInclude(edit: Edit, where: Site | number, file: string, affixes: Affixes): void {
  const [tokens, needs] = includeTokens(file, affixes);
  edit.writeDirective(where, 'INCLUDE', needs, ({ place }) =>
    tokens.map((token) => (place.namespace ? undefined : spellText(token, place.version))),
  );
  edit.needsParsing();
}

function writeIncludeUnder(edit: Edit, version: number, parent: number, file: string, affixes: Affixes): void {
  const end = edit.endOf(parent);
  const [tokens, needs] = includeTokens(file, affixes);
  const spelt = tokens.map((token) => spellText(token, version));
  if (end.version === null || version < needs || spelt.includes(undefined)) {
    throw new GetDataError(gd.GD_E_FORMAT, `Version ${version} cannot include ${file}`);
  }
  const site = edit.write(undefined, end, '');
  edit.write(site, { ...end, version, namespace: '' }, `/INCLUDE ${spelt.join(' ')}`);
  edit.needsParsing();
}

function describeInclude(edit: Edit, file: string, options: IncludeOptions, version?: number): void {
  const { parent = 0, encoding, byteOrder } = options;
  const index = edit.draft.states.length;
  if (version === undefined) writeInclude(edit, parent, file, options);
  else writeIncludeUnder(edit, version, parent, file, options);
  edit.intent.includedIn = parent;
  if (encoding === undefined && byteOrder === undefined) return;
  edit.next = (inside) => {
    const lacks = (keyword: string): boolean => inside.draft.directivesOf(index, keyword).length === 0;
    inside.needsParsing();
    if (byteOrder && lacks('ENDIAN')) setByteOrder(inside, index, valueOf(BYTE_ORDERS, byteOrder, 'byteOrder'));
    if (encoding && lacks('ENCODING')) setEncoding(inside, index, valueOf(ENCODINGS, encoding, 'encoding'));
  };
}

function includeUnderAnyVersion(lifetime: Lifetime, file: string, options: IncludeOptions): void {
  let first: unknown;
  for (const version of [undefined, LATEST_VERSION, ...OLDER_VERSIONS]) {
    try {
      return applyEdit(lifetime, (edit) => describeInclude(edit, file, options, version));
    } catch (error) {
      first ??= error;
      // Nor should the caller's onSyntaxError be asked twice about one line.
      if ((error as GetDataError).code !== 'GD_E_FORMAT' || lifetime.settings.onSyntaxError) break;
    }
  }
  throw first;
}

export function includeFragment(lifetime: Lifetime, given: string, options: IncludeOptions): number {
  const { opening } = lifetime;
  requireString(given, 'the file');
  const file = toStoredPath(given);
  checkOptions(options, { ...INCLUDE_KINDS, parent: 'count', create: 'boolean' });
  opening.requireWritable();
  const { parent = 0, create } = options;
  describeFragment(opening, parent);
  const index = opening.texts.fragments.length;
  const target = toHostPath(resolveUnder(() => folderOf(opening, parent), given));
  const isNew = create && !reporting('examining', target, () => isTaken(target));
  if (isNew) opening.onDisk((disk) => disk.createEmpty(target));
  try {
    includeUnderAnyVersion(lifetime, file, options);
  } catch (error) {
    if (isNew) fs.rmSync(target, { force: true });
    throw error;
  }
  if (isNew) lifetime.opening.disk.changedDirectoryOf(target);
  return index;
}

/** The /INCLUDE line of a fragment, and the fragments and entries that it brings. */
function inclusionOf(edit: Edit, index: number): { line: Directive; fragments: number[]; inside: Definition[] } {
  const { draft, opening } = edit;
  const { parent } = edit.stateOf(index);
  if (parent < 0)
    throw new GetDataError(gd.GD_E_BAD_INDEX, 'Invalid fragment index: 0 is the format file, which nothing includes');
  edit.touch(parent);
  const position = draft.states.slice(0, index).filter((state) => state.parent === parent).length;
  const fragments = subtreeOf(draft.states, index);
  const all = allDefinitions(opening);
  const inside = all.filter(({ fragment }) => fragments.includes(fragment));
  const names = new Set(inside.map(({ name }) => name));
  const isInside = (code: string): boolean =>
    names.has(splitCode(opening, code).field) || names.has(opening.resolve(code) ?? '');

  for (const user of all.filter(({ name }) => !names.has(name))) {
    const used = codesIn(user).find(isInside);
    if (used) throw inUse(user.name, used);
  }
  for (const { line, code } of referenceLines(edit)) {
    if (!fragments.includes(line.place.fragment) && isInside(code)) edit.erase(line);
  }
  edit.needsParsing();
  edit.atOnce = true;
  return { line: draft.directivesOf(parent, 'INCLUDE')[position], fragments, inside };
}

export function unincludeFragment(lifetime: Lifetime, index: number, options: { deleteFiles?: boolean }): void {
  checkOptions(options, { deleteFiles: 'boolean' });
  const describeRemoval = (edit: Edit): void => {
    const { line, fragments, inside } = inclusionOf(edit, index);
    edit.erase(line);
    for (const fragment of fragments) edit.intent.removed.add(fragment);
    if (inside.some(({ name }) => name === edit.reference)) edit.reference = null;

    const files = edit.draft.files();
    const kept = new Set(files.filter((_, at) => !fragments.includes(at)).map(({ identity }) => identity));
    const dropped = fragments.filter((fragment) => !kept.has(files[fragment].identity));
    if (!options.deleteFiles) {
      edit.data.writtenTexts.push(...dropped.map((fragment) => files[fragment]).filter(({ draft }) => draft));
      return;
    }
    for (const fragment of dropped) edit.requireUnprotected(fragment, gd.GD_PROTECT_FORMAT);
    edit.data.removedFiles.push(...dropped.map((fragment) => files[fragment]));
  };
  applyEdit(lifetime, describeRemoval);
}

export function changeAffixes(edit: Edit, index: number, affixes: Affixes): void {
  const { opening } = edit;
  const { line, fragments, inside } = inclusionOf(edit, index);
  writeInclude(edit, line, edit.stateOf(index).file, affixes);
  for (const fragment of fragments) edit.intent.unchecked.add(fragment);

  // The codes in a fragment take its affixes too, so one that leads outside would lead elsewhere.
  const names = new Set([...inside.map(({ name }) => name), 'INDEX']);
  const found = (within: Opening, entries: Definition[]): string[] =>
    entries.flatMap(codesIn).filter((code) => within.resolve(code) !== null);
  const outside = found(opening, inside).find(
    (code) => !names.has(splitCode(opening, code).field) && !names.has(opening.resolve(code) as string),
  );
  if (outside) refuse(`With other affixes, fragment ${index} could no longer name ${outside}`);
  const insideOf = (fresh: Opening): Definition[] =>
    allDefinitions(fresh).filter(({ fragment }) => fragments.includes(fragment));
  edit.afterwards = (fresh) => {
    const now = insideOf(fresh);
    if (now.length === inside.length && found(fresh, now).length === found(opening, inside).length) return;
    refuse(`With these affixes, the fields of fragment ${index} would not all be defined as before`);
  };

  const reference = inside.find(({ name }) => name === edit.reference);
  if (!reference) return;
  const rankOf = (within: Opening, entries: Definition[]): Definition[] =>
    entries
      .filter(({ fragment, type }) => fragment === reference.fragment && type === 'RAW')
      .sort((a, b) => Draft.of(within).siteOf(a).number - Draft.of(within).siteOf(b).number);
  const rank = rankOf(opening, inside).indexOf(reference);
  edit.reference = (fresh) => rankOf(fresh, insideOf(fresh))[rank]?.name ?? null;
}
