// One edit as it is built up: changes to lines of text, and the changes to the metadata that they are expected to make.
import * as gd from '../../c/index.js';
import { requireCount } from '../basics/arguments.js';
import { ENCODINGS } from '../basics/encodings.js';
import { GetDataError, refuse } from '../basics/errors.js';
import { byteOrderWords, nameOf } from '../basics/names.js';
import { type Ambiguities, OLD_INDEX } from '../format/ambiguities.js';
import { type Definition, lineDifference } from '../format/definition.js';
import { type Directive, EditedFormat, type SourceLine } from '../format/edited-format.js';
import type { FragmentState } from '../format/fragment-states.js';
import { referenceOf } from '../format/fragments.js';
import {
  freshLine,
  joinLine,
  patchedLine,
  Speller,
  splitLine,
  type TokenizedLine,
  tryLine,
} from '../format/line-writing.js';
import { allows, codeAt, type LineContext, versionForC } from '../format/spelling.js';
import * as own from '../handle/bindings.js';
import { ExpectedChanges } from '../session/reparsing.js';
import type { Session } from '../session/session.js';
import { DataEdit } from './data-edit.js';

export const LATEST_VERSION = gd.GD_DIRFILE_STANDARDS_VERSION;
/** Version 5 brought /VERSION. Once an older one is in force, the parser does not accept another /VERSION line. */
export const FIRST_VERSION_WITH_VERSION = 5;
const FIRST_VERSION_WITHOUT_OLD_INDEX = 6;

/** Thrown to stop an edit that needs another one first. `applyEdit` makes that one, and then starts again. */
export class PreparationNeeded extends Error {
  constructor(readonly preparation: (edit: Edit) => void) {
    super('The format must be prepared for this edit');
  }
}

/** The tokens after a directive's keyword, spelt for the line's context. */
export type DirectiveValues = (speller: Speller) => (string | undefined)[];

export class Edit {
  readonly format: EditedFormat;
  readonly expected = new ExpectedChanges();
  readonly data = new DataEdit();
  /**
   * Calls that make the same change in the open handle, line by line. They are dropped once the edit may affect
   * other lines than its own; then a new session parses the whole text.
   */
  incrementalSteps?: ((D: gd.DIRFILE) => void)[] = [];
  /** The reference field afterwards; `null` if any will do. */
  reference: string | null | ((fresh: Session) => string | null);
  /** Whether another reference field is to be refused, rather than put right by a /REFERENCE line. */
  referenceIsFixed = false;
  /** Write the metadata at once, so that `discard` cannot part it from the data. */
  writesAtOnce = false;
  /** A second edit, which can be described only once this one is parsed. */
  next?: (edit: Edit) => void;
  /** Runs on the session that has the edit. If it throws, the edit is undone. */
  afterwards?: (session: Session) => void;
  /** Fragments that may be changed though they are protected. */
  readonly exempt = new Set<number>();

  constructor(readonly session: Session) {
    this.format = session.format;
    this.reference = referenceOf(session);
    // A line that was skipped, as an error or a duplicate, may be valid after the edit.
    if (session.syntaxErrors.hasDecisions || session.settings.flags & gd.GD_IGNORE_DUPS) this.needsParsing();
  }

  needsParsing(): void {
    this.incrementalSteps = undefined;
  }

  stateOf(fragment: number): FragmentState {
    requireCount(fragment, 'the fragment');
    const state = this.format.states[fragment];
    if (!state) throw new GetDataError(gd.GD_E_BAD_INDEX, `Invalid fragment index: ${fragment}`);
    return state;
  }

  requireUnprotected(fragment: number, level: number): void {
    if (this.exempt.has(fragment) || !(this.stateOf(fragment).protection & level)) return;
    const what = level === gd.GD_PROTECT_DATA ? 'Data of the fragment' : 'Fragment';
    const file = gd.gd_fragmentname(this.session.D, fragment);
    refuse(`${what} is protected: ${file}`, gd.GD_E_PROTECTED);
  }

  /** Adds an entry. `written` is the caller's own line, which is kept if it means the same in the fragment. */
  define(meant: Definition, written?: TokenizedLine): Definition {
    const spellings = (speller: Speller): (string | undefined)[] => [
      written && joinLine(written, written.tokens),
      freshLine(speller, meant, written),
    ];
    const { source, parsed } = this.writeEntry(meant, undefined, spellings);
    if (this.ambiguities?.matterToAdding(meant.name)) this.needsParsing();
    this.incrementalSteps?.push((D) => applyLine(D, source));
    if (meant.hidden) this.hide(meant);
    return parsed;
  }

  /** Makes an entry into another, in its own line unless it changes fragments. */
  redefine(was: Definition, meant: Definition): void {
    const old = this.format.sourceOf(was);
    const pieces = splitLine(old.line, old.context);
    const spellings = (speller: Speller): (string | undefined)[] => [
      patchedLine(speller, was, meant, pieces),
      freshLine(speller, meant, pieces),
    ];
    const [moves, isRenamed] = [meant.fragment !== was.fragment, meant.name !== was.name];
    if (moves || isRenamed || was.type === 'RAW' || was.type === 'ALIAS') this.needsParsing();
    if (moves) this.erase(old);
    if (isRenamed) {
      this.expected.entries.set(was.name, null);
      this.expected.newNames.set(was.name, meant.name);
    }
    const { source } = this.writeEntry(meant, moves ? undefined : old, spellings);
    this.incrementalSteps?.push((D) => applyLine(D, source));

    if (was.hidden && meant.hidden && !moves) {
      for (const line of isRenamed ? this.hiddenLines(was) : []) this.writeHidden(meant, line);
      return;
    }
    if (was.hidden) this.unhide(was);
    if (meant.hidden) this.hide(meant);
  }

  remove(was: Definition): void {
    if (was.type === 'RAW' || was.type === 'ALIAS' || this.ambiguities?.matterToRemoving(was.name)) this.needsParsing();
    this.erase(this.format.sourceOf(was));
    for (const line of this.hiddenLines(was)) this.erase(line);
    this.expected.entries.set(was.name, null);
    this.incrementalSteps?.push((D) => own.gdw_drop_entry(D, was.name));
  }

  hide(entry: Definition): void {
    this.writeHidden(entry);
    this.expected.entries.set(entry.name, { ...entry, hidden: true });
    this.incrementalSteps?.push((D) => own.gdw_set_hidden(D, entry.name, true));
  }

  unhide(entry: Definition): void {
    for (const line of this.hiddenLines(entry)) this.erase(line);
    if (!this.expected.entries.has(entry.name)) this.expected.entries.set(entry.name, { ...entry, hidden: false });
    this.incrementalSteps?.push((D) => own.gdw_set_hidden(D, entry.name, false));
  }

  erase(source: SourceLine): void {
    this.touch(source.context.fragment);
    this.format.replace(source, source.context, null);
  }

  /** Writes a directive over another, or at the end of a fragment. `needs` is the first Standards Version to have it. */
  writeDirective(where: SourceLine | number, keyword: string, needs: number, values: DirectiveValues): void {
    const [old, here] = typeof where === 'number' ? [undefined, this.endOf(where)] : [where, where.context];
    const pieces = old ? splitLine(old.line, old.context) : { gaps: [''], tokens: [] };
    for (const context of contextsFrom(here)) {
      const tokens = values(this.format.speller(context));
      if (!allows(context, needs) || tokens.includes(undefined)) continue;
      const slash = allows(context, FIRST_VERSION_WITH_VERSION) ? '/' : '';
      const head = old && context === here ? pieces.tokens[0] : slash + keyword;
      this.format.noteDirective(this.write(old, context, joinLine(pieces, [head, ...(tokens as string[])])));
      return;
    }
    throw cannotName(`the /${keyword} line`, here.fragment);
  }

  /** Puts a line over another, or at the end of its fragment. */
  write(old: SourceLine | undefined, context: LineContext, line: string): SourceLine {
    const { fragment } = context;
    this.touch(fragment);
    const around = old?.around ?? this.format.endOf(fragment);
    if (context.version !== around.version) {
      if (!allows(around, FIRST_VERSION_WITH_VERSION))
        throw new PreparationNeeded((edit) => edit.raiseOldVersion(fragment));
      // The format file's last version is the dirfile's.
      if (fragment === 0 && !old) {
        // Replacing a line restores the version after it, and appending does not.
        if (this.needsOldIndex(around, line)) return this.format.replace(this.format.append(around, ''), context, line);
        this.needsParsing();
      }
    }
    return old ? this.format.replace(old, context, line) : this.format.append(context, line);
  }

  /** The syntax at the end of a fragment that is about to be added to. */
  endOf(fragment: number): LineContext {
    this.touch(fragment);
    return this.format.endOf(fragment);
  }

  /** Call before changing a fragment's text. */
  touch(fragment: number): void {
    this.stateOf(fragment);
    this.requireUnprotected(fragment, gd.GD_PROTECT_FORMAT);
    if (fragment === 0 && this.format.textOf(0).lineCount === 0)
      throw new PreparationNeeded((edit) => edit.startFormat());
    if (this.format.isRepeated(fragment)) this.needsParsing();
  }

  /** `undefined` once the edit is to be parsed, since it then gets the full check anyway. */
  private get ambiguities(): Ambiguities | undefined {
    return this.incrementalSteps && this.format.ambiguities;
  }

  /** Whether an entry, or the new line, calls INDEX by its old name, which a later version at `end` would take away. */
  private needsOldIndex(end: LineContext, line: string): boolean {
    if (allows(end, FIRST_VERSION_WITHOUT_OLD_INDEX)) return false;
    return line.includes(OLD_INDEX) || own.gdw_describe_mentions(this.session.D, OLD_INDEX).bytes.length > 0;
  }

  /** Starts an empty format file with its version, byte order and encoding. */
  private startFormat(): void {
    const { byteOrder, encoding } = this.stateOf(0);
    const lines = [`/VERSION ${LATEST_VERSION}`, `/ENDIAN ${byteOrderWords(byteOrder).join(' ')}`];
    if (encoding !== gd.GD_AUTO_ENCODED) lines.push(`/ENCODING ${nameOf(ENCODINGS, encoding)}`);
    this.format.put(0, 1, lines);
    this.needsParsing();
  }

  /** Changes a /VERSION below 5 to 5, so that a later /VERSION line, which the edit needs, is accepted. */
  private raiseOldVersion(fragment: number): void {
    const oldIn = (index: number): Directive[] =>
      this.format
        .directivesOf(index, 'VERSION')
        .filter((line) => Number(this.format.valuesOf(line)[0]) < FIRST_VERSION_WITH_VERSION);
    const lines = oldIn(fragment).length > 0 ? oldIn(fragment) : [...this.format.states.keys()].flatMap(oldIn);
    if (lines.length === 0)
      refuse('The Standards Version in force is too old for this edit: set dirfile.standards first');
    for (const line of lines) this.writeDirective(line, 'VERSION', 0, () => [String(FIRST_VERSION_WITH_VERSION)]);
    this.needsParsing();
  }

  /** The namespace of an entry, within its fragment's. */
  private subspaceOf({ name, fragment }: Definition): string {
    const { namespace } = this.stateOf(fragment);
    const [field] = name.split('/');
    return field.slice(namespace ? namespace.length + 1 : 0, Math.max(field.lastIndexOf('.'), 0));
  }

  private hiddenLines({ name, fragment, hidden }: Definition): Directive[] {
    const names = (line: Directive): boolean =>
      codeAt(this.session, line.context, 'name', this.format.valuesOf(line)[0]) === name;
    return hidden ? this.format.directivesOf(fragment, 'HIDDEN').filter(names) : [];
  }

  private writeHidden({ name, fragment }: Definition, old?: Directive): void {
    this.writeDirective(old ?? fragment, 'HIDDEN', 9, (speller) => [speller.code('name', name)]);
  }

  /** Writes the first spelling that GetData reads as meant, with the least change of syntax. */
  private writeEntry(
    meant: Definition,
    old: SourceLine | undefined,
    spellings: (speller: Speller) => (string | undefined)[],
  ): { source: SourceLine; parsed: Definition } {
    const { name, fragment } = meant;
    this.touch(fragment);
    let problem = cannotName(`all that ${name} needs`, fragment);
    for (const context of contextsFrom(old?.context ?? this.format.endOf(fragment), this.subspaceOf(meant))) {
      for (const line of new Set(spellings(this.format.speller(context)))) {
        if (line === undefined) continue;
        const parsed = tryLine(this.session, context, line);
        const difference = parsed instanceof Error ? parsed.message : lineDifference(meant, parsed);
        if (difference === undefined) {
          const source = this.write(old, context, line);
          this.format.noteSource(name, source);
          this.expected.entries.set(name, meant);
          this.ambiguities?.note(meant);
          return { source, parsed: parsed as Definition };
        }
        const status = /bad name|would be called/i.test(difference) ? gd.GD_E_BAD_CODE : gd.GD_E_BAD_ENTRY;
        problem = new GetDataError(status, `Cannot write a line for ${name}: ${difference}. Nothing was changed.`);
      }
    }
    throw problem;
  }
}

function applyLine(D: gd.DIRFILE, { context, line }: SourceLine): void {
  own.gdw_apply_line(D, context.fragment, versionForC(context), context.namespace, line);
}

/**
 * The contexts to try for a line, nearest first. The parser takes the name `n.a` for the argument of the field `n`,
 * so such a name must be written as `a` under /NAMESPACE n, which is `subspace`.
 */
function* contextsFrom(here: LineContext, subspace = ''): Generator<LineContext> {
  yield here;
  if (!allows(here, LATEST_VERSION)) yield { ...here, version: LATEST_VERSION, namespace: '' };
  else if (here.namespace) yield { ...here, namespace: '' };
  if (subspace)
    yield { ...here, version: allows(here, LATEST_VERSION) ? here.version : LATEST_VERSION, namespace: subspace };
}

function cannotName(what: string, fragment: number): GetDataError {
  const problem = `Fragment ${fragment} has a namespace or affixes, so it cannot name ${what}`;
  return new GetDataError(gd.GD_E_BAD_CODE, `${problem}. Nothing was changed.`);
}
