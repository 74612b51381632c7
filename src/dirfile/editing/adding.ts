// Adding fields and aliases.
import * as gd from '../../c/index.js';
import { toHostPath } from '../../runtime/charset.js';
import { checkOptions, requireString } from '../basics/arguments.js';
import type { Entry, NewEntry, ShortEntry } from '../basics/entry.js';
import { GetDataError, refuse } from '../basics/errors.js';
import { explainSyntaxError } from '../basics/syntax-errors.js';
import { candidateFiles, ownersOf, sharersOf, stemOf } from '../format/data-files.js';
import { type Definition, findDefinition, splitName } from '../format/definition.js';
import { cutLine, type Pieces, tryLine } from '../format/line-writing.js';
import { hasQuoting } from '../format/literals.js';
import * as own from '../session/bindings.js';
import { requireKnownFormat, requireNoOtherFile } from '../storage/data-formats.js';
import { isTaken } from '../storage/files.js';
import { stateOptions } from './directives.js';
import { Edit, LATEST_VERSION } from './edit.js';
import { codePart, definitionFrom } from './entry-parts.js';
import { requireFreeName, requireNoAliasLoop, requireValidName, requireWholeName } from './new-names.js';
import { codesIn, withinReach } from './uses.js';

export interface AddOptions {
  /** The fragment to add to. Default: 0, the `format` file. A metafield goes where its parent is. */
  fragment?: number;
}

/** What a caller's format line means in a fragment: by the version in force there, or else by the latest. */
export function readSpec(edit: Edit, spec: string, fragment: number): { meant: Definition; pieces: Pieces } {
  requireString(spec, 'the line');
  const line = spec.replace(/[\r\n]\s*$/, '');
  if (/[\r\n]/.test(line)) {
    throw new GetDataError(
      gd.GD_E_FORMAT,
      `A field specification is one line, but this holds a line break: ${JSON.stringify(spec)}`,
    );
  }
  if (/^\s*\//.test(line))
    throw new GetDataError(gd.GD_E_FORMAT, `A field specification is no directive: ${JSON.stringify(line)}`);
  edit.stateOf(fragment);
  const { version } = edit.draft.endOf(fragment);
  const versions = hasQuoting(version) || !/["\\]/.test(line) ? [version, LATEST_VERSION] : [LATEST_VERSION];
  let problem: GetDataError | undefined;
  for (const tried of versions) {
    const place = { fragment, version: tried, namespace: '' };
    const meant = tryLine(edit.opening, place, line);
    if (!(meant instanceof Error)) return { meant: { ...meant, file: undefined }, pieces: cutLine(line, place) };
    problem = meant;
  }
  const [name] = cutLine(line, { version: null, namespace: '' }).tokens;
  if (name) requireWholeName(name.replace(/^\./, ''));
  const { status, message } = problem as GetDataError;
  throw new GetDataError(status, explainSyntaxError(message.replace(/\. Write numbers.*/, ''), line));
}

/** A metafield goes with its parent, under that field's own name. */
function placed({ opening }: Edit, meant: Definition, status: gd.ErrorCode): Definition {
  const { parent, own: child } = splitName(meant.name);
  if (parent === undefined) return meant;
  const given = findDefinition(opening, parent);
  const found = given?.type === 'ALIAS' ? findDefinition(opening, opening.resolve(parent) ?? '') : given;
  if (!found || found.name.includes('/'))
    throw new GetDataError(status, `Bad field name: ${meant.name}; there is no field ${parent} to be its parent`);
  return { ...meant, name: `${found.name}/${child}`, fragment: found.fragment };
}

/** An existing file becomes the new field's, unless it is already in use. */
function requireUnusedFile({ opening }: Edit, added: Definition): void {
  requireKnownFormat(
    added.name,
    toHostPath(stemOf(opening, added)),
    gd.gd_encoding(opening.handle, added.fragment),
    opening.texts.fragments,
  );
  const chosen = opening.settings.flags & gd.GD_ENCODING;
  if (chosen === gd.gd_encoding(opening.handle, added.fragment)) {
    requireNoOtherFile(added.name, toHostPath(stemOf(opening, added)), chosen);
  }
  for (const { path: file, suffix } of candidateFiles(opening, added).filter((item) =>
    isTaken(toHostPath(item.path)),
  )) {
    opening.texts.requireNoFragment(added.name, toHostPath(file));
    const [owner] = sharersOf(ownersOf(opening), added.name, stemOf(opening, added), suffix);
    if (owner) refuse(`The field ${added.name} would share its file with ${owner}`);
  }
}

function addRaw(edit: Edit, meant: Definition, pieces?: Pieces): void {
  const { name, fragment } = meant;
  edit.requireUnprotected(fragment, gd.GD_PROTECT_DATA);
  edit.touch(fragment);
  stateOptions(edit, fragment);
  requireUnusedFile(edit, edit.define(meant, pieces));
  // The first RAW field to be parsed is the reference, so this one may displace that.
  if (fragment > 0 && !edit.draft.hasRawField(fragment)) edit.needsParsing();
  edit.afterwards = (opening) => void opening.run((D) => own.gdw_create_missing_file(D, name));
}

/** `status` is that of every fault in a format line, as GetData has it. */
function addDefinition(edit: Edit, given: Definition, pieces?: Pieces): void {
  const status = pieces && gd.GD_E_FORMAT;
  requireValidName(edit.opening, given.name, status);
  const meant = placed(edit, given, status ?? gd.GD_E_BAD_CODE);
  requireFreeName(edit.opening, meant.name, status);
  if (meant.type === 'ALIAS') requireNoAliasLoop(edit.opening, meant.name, codesIn(meant)[0]);
  if (meant.type === 'RAW') addRaw(edit, meant, pieces);
  else edit.define(meant, pieces);
}

export function addField(edit: Edit, field: string | NewEntry | ShortEntry | Entry, options: AddOptions): void {
  checkOptions(options, { fragment: 'count' });
  if (typeof field === 'string') {
    const { meant, pieces } = readSpec(edit, field, options.fragment ?? 0);
    addDefinition(edit, meant, pieces);
    return;
  }
  const meant = definitionFrom(edit.opening, field);
  addDefinition(edit, withinReach(edit, { ...meant, fragment: options.fragment ?? meant.fragment }));
}

export function addAlias(edit: Edit, name: string, target: string, options: AddOptions): void {
  checkOptions(options, { fragment: 'count' });
  requireString(name, 'the name');
  const parts = [codePart(target, 'the target')];
  addDefinition(edit, { name, type: 'ALIAS', fragment: options.fragment ?? 0, hidden: false, parts });
}
