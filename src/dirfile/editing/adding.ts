// Adding fields and aliases.
import * as gd from '../../c/index.js';
import { toHostPath } from '../../runtime/charset.js';
import { checkOptions, requireString } from '../basics/arguments.js';
import { encodingInfo } from '../basics/encodings.js';
import type { Entry, NewEntry, ShortEntry } from '../basics/entry.js';
import { GetDataError, refuse } from '../basics/errors.js';
import { explainSyntaxError } from '../basics/syntax-errors.js';
import { type Definition, findDefinition, splitName } from '../format/definition.js';
import { splitLine, type TokenizedLine, tryLine } from '../format/line-writing.js';
import { hasQuoting } from '../format/literals.js';
import * as own from '../handle/bindings.js';
import { requireKnownEncoding, requireNoOtherFile } from '../session/encoding-checks.js';
import { isTaken } from '../storage/files.js';
import { candidatePaths, stemOf } from './data-paths.js';
import { stateOptions } from './directives.js';
import { Edit, LATEST_VERSION } from './edit.js';
import { codePart, definitionFrom } from './entry-parts.js';
import { requireFreeName, requireNoAliasLoop, requireValidName, requireWholeName } from './new-names.js';
import { setOrphanedLogsAside } from './orphaned-logs.js';
import { codesIn, withoutPlainSuffixes } from './uses.js';

/** The options of `add` and `alias`. */
export interface AddOptions {
  /** The fragment to add to. Default: 0, the `format` file. A metafield goes where its parent is. */
  fragment?: number;
}

/** What a caller's format line means in a fragment: by the version in force there, or else by the latest. */
export function readSpec(edit: Edit, spec: string, fragment: number): { meant: Definition; pieces: TokenizedLine } {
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
  const { version } = edit.format.endOf(fragment);
  const versions = hasQuoting(version) || !/["\\]/.test(line) ? [version, LATEST_VERSION] : [LATEST_VERSION];
  let problem: GetDataError | undefined;
  for (const tried of versions) {
    const context = { fragment, version: tried, namespace: '' };
    const meant = tryLine(edit.session, context, line);
    if (!(meant instanceof Error)) return { meant: { ...meant, file: undefined }, pieces: splitLine(line, context) };
    problem = meant;
  }
  const [name] = splitLine(line, { version: null, namespace: '' }).tokens;
  if (name) requireWholeName(name.replace(/^\./, ''));
  const { status, message } = problem as GetDataError;
  throw new GetDataError(status, explainSyntaxError(message.replace(/\. Write numbers.*/, ''), line));
}

/** A metafield goes with its parent, under that field's own name. */
function placed({ session }: Edit, meant: Definition, status: gd.ErrorCode): Definition {
  const { parent, own: child } = splitName(meant.name);
  if (parent === undefined) return meant;
  const given = findDefinition(session, parent);
  const found = given?.type === 'ALIAS' ? findDefinition(session, session.resolve(parent) ?? '') : given;
  if (!found || found.name.includes('/'))
    throw new GetDataError(status, `Bad field name: ${meant.name}; there is no field ${parent} to be its parent`);
  return { ...meant, name: `${found.name}/${child}`, fragment: found.fragment };
}

/** An existing file becomes the new field's, unless it is already in use. */
function requireUnusedFile({ session }: Edit, added: Definition): void {
  const [stem, encoding] = [stemOf(session, added), gd.gd_encoding(session.D, added.fragment)];
  requireKnownEncoding(session, added.name, toHostPath(stem), encoding);
  for (const { path: file } of candidatePaths(session, added)) {
    if (!isTaken(toHostPath(file))) continue;
    session.texts.requireNoFragment(added.name, toHostPath(file));
    const [owner] = session.files.owners.sharersOf(added.name, toHostPath(file));
    if (owner) refuse(`The field ${added.name} would share its file with ${owner}`);
  }
  if (encoding === (session.settings.flags & gd.GD_ENCODING))
    requireNoOtherFile(session, added.name, toHostPath(stem), encoding);
}

function addRaw(edit: Edit, meant: Definition, pieces?: TokenizedLine): void {
  const { name, fragment } = meant;
  edit.requireUnprotected(fragment, gd.GD_PROTECT_DATA);
  edit.touch(fragment);
  stateOptions(edit, fragment);
  const added = edit.define(meant, pieces);
  requireUnusedFile(edit, added);
  const mayHaveLogs = edit.session.workFolder.exists;
  const files = mayHaveLogs ? candidatePaths(edit.session, added) : [];
  // The first RAW field to be parsed is the reference, so this one may displace that.
  if (fragment > 0 && !edit.format.hasRawField(fragment)) edit.needsParsing();
  edit.afterwards = (session) => {
    for (const { path: file, encoding } of files)
      if (encodingInfo(encoding).isCompressed) setOrphanedLogsAside(session, file);
    session.run((D) => own.gdw_create_missing_file(D, name));
    session.files.owners.noteAdded(name);
  };
}

/** GetData reports every fault in a format line as GD_E_FORMAT, so this does too when it is given one. */
function addDefinition(edit: Edit, given: Definition, pieces?: TokenizedLine): void {
  const status = pieces && gd.GD_E_FORMAT;
  requireValidName(edit.session, given.name, status);
  const meant = placed(edit, given, status ?? gd.GD_E_BAD_CODE);
  requireFreeName(edit.session, meant.name, status);
  if (meant.type === 'ALIAS') requireNoAliasLoop(edit.session, meant.name, codesIn(meant)[0]);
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
  const meant = definitionFrom(edit.session, field);
  addDefinition(edit, withoutPlainSuffixes(edit, { ...meant, fragment: options.fragment ?? meant.fragment }));
}

export function addAlias(edit: Edit, name: string, target: string, options: AddOptions): void {
  checkOptions(options, { fragment: 'count' });
  requireString(name, 'the name');
  const parts = [codePart(target, 'the target')];
  addDefinition(edit, { name, type: 'ALIAS', fragment: options.fragment ?? 0, hidden: false, parts });
}
