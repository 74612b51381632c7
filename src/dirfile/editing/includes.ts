// Including fragments, removing them, and changing their affixes.
import * as gd from '../../c/index.js';
import { resolveUnder } from '../../host/paths.js';
import { toStoredPath } from '../../host/windows-paths.js';
import { toHostPath } from '../../runtime/charset.js';
import { checkOptions, type OptionKinds, requireString } from '../basics/arguments.js';
import { ENCODINGS } from '../basics/encodings.js';
import { GetDataError, refuse } from '../basics/errors.js';
import { BYTE_ORDERS, valueOf } from '../basics/names.js';
import { allDefinitions, type Definition } from '../format/definition.js';
import { type Directive, type SourceLine } from '../format/edited-format.js';
import { subtreeOf } from '../format/fragment-states.js';
import { type Affixes, describeFragment, type FragmentChanges } from '../format/fragments.js';
import { spellText } from '../format/literals.js';
import { DirfileState } from '../lifecycle/dirfile-state.js';
import type { Session } from '../session/session.js';
import { reporting } from '../storage/failures.js';
import { isTaken, removeAll } from '../storage/files.js';
import { applyEdit } from './applying.js';
import { folderOf } from './data-paths.js';
import { referenceLines, setByteOrder, setEncoding } from './directives.js';
import { Edit, LATEST_VERSION } from './edit.js';
import { codesIn, refuseInUse, splitCode } from './uses.js';

/** The options of `include`. An encoding or byte order is written into the fragment unless it names its own. */
export interface IncludeOptions extends Affixes, Pick<FragmentChanges, 'encoding' | 'byteOrder'> {
  /** The fragment that gets the /INCLUDE line. Default: 0, the `format` file. */
  parent?: number;
  /** Create the file if there is none. */
  create?: boolean;
}

/** The options of `uninclude`. */
export interface UnincludeOptions {
  /** Also delete the removed fragments' own files. Data files stay even so. */
  deleteFiles?: boolean;
}

export const INCLUDE_KINDS: OptionKinds<Affixes & Pick<FragmentChanges, 'encoding' | 'byteOrder'>> = {
  namespace: 'string',
  prefix: 'string',
  suffix: 'string',
  encoding: 'any',
  byteOrder: 'any',
};

/**
 * A fragment with no /VERSION is parsed under its parent's, which may refuse its old syntax. Each of these is the
 * last version to allow some syntax, so they are tried in turn.
 */
const OLDER_VERSIONS = [9, 7, 5];

/** The tokens of an /INCLUDE line, and the Standards Version that they need. */
function includeTokens(file: string, { namespace = '', prefix = '', suffix = '' }: Affixes): [string[], number] {
  const front = namespace ? `${namespace}.${prefix}` : prefix;
  if (!front && !suffix) return [[file], 3];
  return [suffix ? [file, front, suffix] : [file, front], front.includes('.') ? 10 : 9];
}

/** The line must stand where no /NAMESPACE is in force, or the included fragment would inherit that. */
function writeInclude(edit: Edit, where: SourceLine | number, file: string, affixes: Affixes): void {
  const [tokens, needs] = includeTokens(file, affixes);
  edit.writeDirective(where, 'INCLUDE', needs, ({ context }) =>
    tokens.map((token) => (context.namespace ? undefined : spellText(token, context.version))),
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
  const source = edit.write(undefined, end, '');
  edit.write(source, { ...end, version, namespace: '' }, `/INCLUDE ${spelt.join(' ')}`);
  edit.needsParsing();
}

function describeInclude(edit: Edit, file: string, options: IncludeOptions, version?: number): void {
  const { parent = 0, encoding, byteOrder } = options;
  const index = edit.format.states.length;
  if (version === undefined) writeInclude(edit, parent, file, options);
  else writeIncludeUnder(edit, version, parent, file, options);
  edit.expected.includedIn = parent;
  if (encoding === undefined && byteOrder === undefined) return;
  edit.next = (inside) => {
    const lacks = (keyword: string): boolean => inside.format.directivesOf(index, keyword).length === 0;
    inside.needsParsing();
    if (byteOrder && lacks('ENDIAN')) setByteOrder(inside, index, valueOf(BYTE_ORDERS, byteOrder, 'byteOrder'));
    if (encoding && lacks('ENCODING')) setEncoding(inside, index, valueOf(ENCODINGS, encoding, 'encoding'));
  };
}

function includeUnderAnyVersion(state: DirfileState, file: string, options: IncludeOptions): void {
  let first: unknown;
  for (const version of [undefined, LATEST_VERSION, ...OLDER_VERSIONS]) {
    try {
      return applyEdit(state, (edit) => describeInclude(edit, file, options, version));
    } catch (error) {
      first ??= error;
      // Another version can help only with a syntax error, and onSyntaxError must not be asked twice about one line.
      if ((error as GetDataError).code !== 'GD_E_FORMAT' || state.settings.onSyntaxError) break;
    }
  }
  throw first;
}

export function includeFragment(state: DirfileState, given: string, options: IncludeOptions): number {
  const { session } = state;
  requireString(given, 'the file');
  const file = toStoredPath(given);
  checkOptions(options, { ...INCLUDE_KINDS, parent: 'count', create: 'boolean' });
  session.requireWritable();
  const { parent = 0, create } = options;
  describeFragment(session, parent);
  const index = session.texts.fragments.length;
  const target = toHostPath(resolveUnder(() => folderOf(session, parent), given));
  const isNew = create && !reporting('examining', target, () => isTaken(target));
  if (isNew) session.onDisk((disk) => disk.createEmpty(target));
  try {
    includeUnderAnyVersion(state, file, options);
  } catch (error) {
    if (isNew) removeAll(target);
    throw error;
  }
  if (isNew) state.session.disk.changedDirectoryOf(target);
  return index;
}

/** The /INCLUDE line of a fragment, and the fragments and entries that it brings. */
function inclusionOf(edit: Edit, index: number): { line: Directive; fragments: number[]; inside: Definition[] } {
  const { format, session } = edit;
  const { parent } = edit.stateOf(index);
  if (parent < 0)
    throw new GetDataError(gd.GD_E_BAD_INDEX, 'Invalid fragment index: 0 is the format file, which nothing includes');
  edit.touch(parent);
  const position = format.states.slice(0, index).filter((state) => state.parent === parent).length;
  const fragments = subtreeOf(format.states, index);
  const all = allDefinitions(session);
  const inside = all.filter(({ fragment }) => fragments.includes(fragment));
  const names = new Set(inside.map(({ name }) => name));
  const isInside = (code: string): boolean =>
    names.has(splitCode(session, code).field) || names.has(session.resolve(code) ?? '');

  for (const user of all.filter(({ name }) => !names.has(name))) {
    const used = codesIn(user).find(isInside);
    if (used) refuseInUse(user.name, used);
  }
  for (const { line, code } of referenceLines(edit)) {
    if (!fragments.includes(line.context.fragment) && isInside(code)) edit.erase(line);
  }
  edit.needsParsing();
  edit.writesAtOnce = true;
  return { line: format.directivesOf(parent, 'INCLUDE')[position], fragments, inside };
}

export function unincludeFragment(state: DirfileState, index: number, options: UnincludeOptions): void {
  checkOptions(options, { deleteFiles: 'boolean' });
  const describeRemoval = (edit: Edit): void => {
    const { line, fragments, inside } = inclusionOf(edit, index);
    edit.erase(line);
    for (const fragment of fragments) edit.expected.removed.add(fragment);
    if (inside.some(({ name }) => name === edit.reference)) edit.reference = null;

    const files = edit.format.files();
    const kept = new Set(files.filter((_, at) => !fragments.includes(at)).map(({ identity }) => identity));
    const dropped = fragments.filter((fragment) => !kept.has(files[fragment].identity));
    if (!options.deleteFiles) {
      edit.data.writtenTexts.push(...dropped.map((fragment) => files[fragment]).filter(({ edited }) => edited));
      return;
    }
    for (const fragment of dropped) edit.requireUnprotected(fragment, gd.GD_PROTECT_FORMAT);
    edit.data.removedFiles.push(...dropped.map((fragment) => files[fragment]));
  };
  applyEdit(state, describeRemoval);
}

export function changeAffixes(edit: Edit, index: number, affixes: Affixes): void {
  const { session } = edit;
  const { line, fragments, inside } = inclusionOf(edit, index);
  writeInclude(edit, line, edit.stateOf(index).file, affixes);
  for (const fragment of fragments) edit.expected.unchecked.add(fragment);

  // Input codes get the fragment's affixes too, so an input outside the fragment would become another field.
  const names = new Set([...inside.map(({ name }) => name), 'INDEX']);
  const found = (within: Session, entries: Definition[]): string[] =>
    entries.flatMap(codesIn).filter((code) => within.resolve(code) !== null);
  const outside = found(session, inside).find(
    (code) => !names.has(splitCode(session, code).field) && !names.has(session.resolve(code) as string),
  );
  if (outside) refuse(`With other affixes, fragment ${index} could no longer name ${outside}`);
  const insideOf = (fresh: Session): Definition[] =>
    allDefinitions(fresh).filter(({ fragment }) => fragments.includes(fragment));
  edit.afterwards = (fresh) => {
    const now = insideOf(fresh);
    if (now.length === inside.length && found(fresh, now).length === found(session, inside).length) return;
    refuse(`With these affixes, the fields of fragment ${index} would not all be defined as before`);
  };

  const reference = inside.find(({ name }) => name === edit.reference);
  if (!reference) return;
  const rankOf = (within: Session, entries: Definition[]): Definition[] =>
    entries
      .filter(({ fragment, type }) => fragment === reference.fragment && type === 'RAW')
      .sort((a, b) => within.format.sourceOf(a).number - within.format.sourceOf(b).number);
  const rank = rankOf(session, inside).indexOf(reference);
  edit.reference = (fresh) => rankOf(fresh, insideOf(fresh))[rank]?.name ?? null;
}
