// One edit as it is being described: changes to lines of text, beside a statement of what they are meant to do.
import * as gd from '../../c/index.js';
import { requireCount } from '../basics/arguments.js';
import { GetDataError, refuse } from '../basics/errors.js';
import { byteOrderWords, ENCODINGS, nameOf } from '../basics/names.js';
import { type Definition, lineDifference } from '../format/definition.js';
import { type Directive, Draft, type Site } from '../format/draft.js';
import type { FragmentState } from '../format/fragment-states.js';
import { referenceOf } from '../format/fragments.js';
import { cutLine, freshLine, joinLine, patchedLine, type Pieces, Speller, tryLine } from '../format/line-writing.js';
import { Intent } from '../format/reparsing.js';
import { allows, codeAt, type Place, versionForC } from '../format/spelling.js';
import * as own from '../session/bindings.js';
import { Opening } from '../session/opening.js';
import { DataEdit } from './data-edit.js';

export const LATEST_VERSION = gd.GD_DIRFILE_STANDARDS_VERSION;
/** Under an older version the parser no longer heeds /VERSION. */
export const FIRST_VERSION_WITH_VERSION = 5;

/** Stops an edit that can be made only after another. */
export class Unprepared extends Error {
  constructor(readonly preparation: (edit: Edit) => void) {
    super('The format must be prepared for this edit');
  }
}

/** The tokens after a directive's keyword, as written at a place. */
export type DirectiveValues = (speller: Speller) => (string | undefined)[];

export class Edit {
  readonly draft: Draft;
  readonly intent = new Intent();
  readonly data = new DataEdit();
  /**
   * What makes the same change in the open handle, line by line. It is dropped once the edit may reach
   * beyond its own lines: then the whole text is parsed anew.
   */
  quickSteps?: ((D: gd.DIRFILE) => void)[] = [];
  /** The reference field afterwards; `null` if any will do. */
  reference: string | null | ((fresh: Opening) => string | null);
  /** Whether another reference field is to be refused, rather than put right by a /REFERENCE line. */
  referenceIsSettled = false;
  /** Write the metadata at once, so that `discard` cannot part it from the data. */
  atOnce = false;
  /** A second edit, which can be described only once this one is parsed. */
  next?: (edit: Edit) => void;
  /** Runs on the opening that has the edit. If it throws, the edit is undone. */
  afterwards?: (opening: Opening) => void;
  /** Fragments that may be changed though they are protected. */
  readonly exempt = new Set<number>();

  constructor(readonly opening: Opening) {
    this.draft = Draft.of(opening);
    this.reference = referenceOf(opening);
    // A line that was skipped may come to life.
    if (opening.verdicts.anyGiven || opening.settings.flags & gd.GD_IGNORE_DUPS) this.needsParsing();
  }

  needsParsing(): void {
    this.quickSteps = undefined;
  }

  stateOf(fragment: number): FragmentState {
    requireCount(fragment, 'the fragment');
    const state = this.draft.states[fragment];
    if (!state) throw new GetDataError(gd.GD_E_BAD_INDEX, `Invalid fragment index: ${fragment}`);
    return state;
  }

  requireUnprotected(fragment: number, level: number): void {
    if (this.exempt.has(fragment) || !(this.stateOf(fragment).protection & level)) return;
    const what = level === gd.GD_PROTECT_DATA ? 'Data of the fragment' : 'Fragment';
    const file = gd.gd_fragmentname(this.opening.handle, fragment);
    throw new GetDataError(gd.GD_E_PROTECTED, `${what} is protected: ${file}. Nothing was changed.`);
  }

  /** Adds an entry. `written` is a line that may already say it. */
  define(meant: Definition, written?: Pieces): Definition {
    const spellings = (speller: Speller): (string | undefined)[] => [
      written && joinLine(written, written.tokens),
      freshLine(speller, meant, written),
    ];
    const { site, parsed } = this.writeEntry(meant, undefined, spellings);
    this.quickSteps?.push((D) => take(D, site));
    if (meant.hidden) this.hide(meant);
    return parsed;
  }

  /** Makes an entry into another, in its own line unless it changes fragments. */
  redefine(was: Definition, meant: Definition): void {
    const old = this.draft.siteOf(was);
    const pieces = cutLine(old.line, old.place);
    const spellings = (speller: Speller): (string | undefined)[] => [
      patchedLine(speller, was, meant, pieces),
      freshLine(speller, meant, pieces),
    ];
    const [moves, isRenamed] = [meant.fragment !== was.fragment, meant.name !== was.name];
    if (moves || isRenamed || was.type === 'RAW' || was.type === 'ALIAS') this.needsParsing();
    if (moves) this.erase(old);
    if (isRenamed) this.intent.entries.set(was.name, null);
    const { site } = this.writeEntry(meant, moves ? undefined : old, spellings);
    this.quickSteps?.push((D) => take(D, site));

    if (was.hidden && meant.hidden && !moves) {
      for (const line of isRenamed ? this.hiddenLines(was) : []) this.writeHidden(meant, line);
      return;
    }
    if (was.hidden) this.unhide(was);
    if (meant.hidden) this.hide(meant);
  }

  remove(was: Definition): void {
    if (was.type === 'RAW' || was.type === 'ALIAS') this.needsParsing();
    this.erase(this.draft.siteOf(was));
    for (const line of this.hiddenLines(was)) this.erase(line);
    this.intent.entries.set(was.name, null);
    this.quickSteps?.push((D) => own.gdw_drop_entry(D, was.name));
  }

  hide(entry: Definition): void {
    this.writeHidden(entry);
    this.intent.entries.set(entry.name, { ...entry, hidden: true });
    this.quickSteps?.push((D) => own.gdw_set_hidden(D, entry.name, true));
  }

  unhide(entry: Definition): void {
    for (const line of this.hiddenLines(entry)) this.erase(line);
    if (!this.intent.entries.has(entry.name)) this.intent.entries.set(entry.name, { ...entry, hidden: false });
    this.quickSteps?.push((D) => own.gdw_set_hidden(D, entry.name, false));
  }

  erase(site: Site): void {
    this.touch(site.place.fragment);
    this.draft.replace(site, site.place, null);
  }

  /** Writes a directive that Standards Version `needs` brought, over another or at the end of the fragment. */
  writeDirective(where: Site | number, keyword: string, needs: number, values: DirectiveValues): void {
    const [old, here] = typeof where === 'number' ? [undefined, this.endOf(where)] : [where, where.place];
    const pieces = old ? cutLine(old.line, old.place) : { gaps: [''], tokens: [] };
    for (const place of placesFrom(here)) {
      const tokens = values(this.draft.speller(place));
      if (!allows(place, needs) || tokens.includes(undefined)) continue;
      const slash = allows(place, FIRST_VERSION_WITH_VERSION) ? '/' : '';
      const head = old && place === here ? pieces.tokens[0] : slash + keyword;
      this.draft.noteDirective(this.write(old, place, joinLine(pieces, [head, ...(tokens as string[])])));
      return;
    }
    throw outOfReach(`the /${keyword} line`, here.fragment);
  }

  /** Puts a line over another, or at the end of its fragment. */
  write(old: Site | undefined, place: Place, line: string): Site {
    const { fragment } = place;
    this.touch(fragment);
    const around = old?.around ?? this.draft.endOf(fragment);
    if (place.version !== around.version) {
      if (!allows(around, FIRST_VERSION_WITH_VERSION)) throw new Unprepared((edit) => edit.reviveVersion(fragment));
      // The format file's last version is the dirfile's.
      if (fragment === 0 && !old) this.needsParsing();
    }
    return old ? this.draft.replace(old, place, line) : this.draft.append(place, line);
  }

  /** The syntax at the end of a fragment that is about to be added to. */
  endOf(fragment: number): Place {
    this.touch(fragment);
    return this.draft.endOf(fragment);
  }

  /** Call before changing a fragment's text. */
  touch(fragment: number): void {
    this.stateOf(fragment);
    this.requireUnprotected(fragment, gd.GD_PROTECT_FORMAT);
    if (fragment === 0 && this.draft.textOf(0).lineCount === 0) throw new Unprepared((edit) => edit.startFormat());
    if (this.draft.isRepeated(fragment)) this.needsParsing();
  }

  /** A new format says how it is to be read. */
  private startFormat(): void {
    const { byteOrder, encoding } = this.stateOf(0);
    const lines = [`/VERSION ${LATEST_VERSION}`, `/ENDIAN ${byteOrderWords(byteOrder).join(' ')}`];
    if (encoding !== gd.GD_AUTO_ENCODED) lines.push(`/ENCODING ${nameOf(ENCODINGS, encoding)}`);
    this.draft.put(0, 1, lines);
    this.needsParsing();
  }

  /** Raises a /VERSION that would shut out any other as far as it must, and no further. */
  private reviveVersion(fragment: number): void {
    const oldIn = (index: number): Directive[] =>
      this.draft
        .directivesOf(index, 'VERSION')
        .filter((line) => Number(this.draft.valuesOf(line)[0]) < FIRST_VERSION_WITH_VERSION);
    const lines = oldIn(fragment).length > 0 ? oldIn(fragment) : [...this.draft.states.keys()].flatMap(oldIn);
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
      codeAt(this.opening, line.place, 'name', this.draft.valuesOf(line)[0]) === name;
    return hidden ? this.draft.directivesOf(fragment, 'HIDDEN').filter(names) : [];
  }

  private writeHidden({ name, fragment }: Definition, old?: Directive): void {
    this.writeDirective(old ?? fragment, 'HIDDEN', 9, (speller) => [speller.code('name', name)]);
  }

  /** Writes the first spelling that GetData reads as meant, with the least change of syntax. */
  private writeEntry(
    meant: Definition,
    old: Site | undefined,
    spellings: (speller: Speller) => (string | undefined)[],
  ): { site: Site; parsed: Definition } {
    const { name, fragment } = meant;
    this.touch(fragment);
    let problem = outOfReach(`all that ${name} needs`, fragment);
    for (const place of placesFrom(old?.place ?? this.draft.endOf(fragment), this.subspaceOf(meant))) {
      for (const line of new Set(spellings(this.draft.speller(place)))) {
        if (line === undefined) continue;
        const parsed = tryLine(this.opening, place, line);
        const difference = parsed instanceof Error ? parsed.message : lineDifference(meant, parsed);
        if (difference === undefined) {
          const site = this.write(old, place, line);
          this.draft.noteSite(name, site);
          this.intent.entries.set(name, meant);
          return { site, parsed: parsed as Definition };
        }
        const status = /bad name|would be called/i.test(difference) ? gd.GD_E_BAD_CODE : gd.GD_E_BAD_ENTRY;
        problem = new GetDataError(status, `Cannot write a line for ${name}: ${difference}. Nothing was changed.`);
      }
    }
    throw problem;
  }
}

function take(D: gd.DIRFILE, { place, line }: Site): void {
  own.gdw_take_line(D, place.fragment, versionForC(place), place.namespace, line);
}

/** The parser takes the name `n.a` for a part of `n`, unless it comes as `a` under /NAMESPACE n: hence `subspace`. */
function* placesFrom(here: Place, subspace = ''): Generator<Place> {
  yield here;
  if (!allows(here, LATEST_VERSION)) yield { ...here, version: LATEST_VERSION, namespace: '' };
  else if (here.namespace) yield { ...here, namespace: '' };
  if (subspace)
    yield { ...here, version: allows(here, LATEST_VERSION) ? here.version : LATEST_VERSION, namespace: subspace };
}

function outOfReach(what: string, fragment: number): GetDataError {
  const problem = `Fragment ${fragment} has a namespace or affixes, so it cannot name ${what}`;
  return new GetDataError(gd.GD_E_BAD_CODE, `${problem}. Nothing was changed.`);
}
