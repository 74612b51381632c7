// The text of a dirfile's fragments with the edits not yet written, and where in it each thing stands.
import * as gd from '../../c/index.js';
import * as own from '../session/bindings.js';
import { Opening } from '../session/opening.js';
import type { Value } from '../session/records.js';
import { FragmentText } from '../storage/fragment-text.js';
import type { FragmentFile } from '../storage/text-files.js';
import type { Definition } from './definition.js';
import { type FragmentState, fragmentStates } from './fragment-states.js';
import { Speller } from './line-writing.js';
import { type Place, placeIn, switchSyntax, versionForC } from './spelling.js';

/** An entry's line. */
export interface Site {
  number: number;
  /** The syntax of the lines around it. */
  around: Place;
  /** Its own, which differs if it needed a /VERSION or /NAMESPACE. */
  place: Place;
  line: string;
}

export interface Directive extends Site {
  /** Without its slash. */
  keyword: string;
}

/** What stands in one fragment besides its entries. */
interface Outline {
  directives: Directive[];
  /** The syntax at its end, and the one that its parent expects there. */
  end: Place;
  expectedEnd: Place;
}

const directiveAt = (site: Site): Directive => ({ ...site, keyword: /^\s*"?\/?(\w*)/.exec(site.line)?.[1] ?? '' });

const drafts = new WeakMap<Opening, Draft>();

export class Draft {
  readonly states: FragmentState[];
  /** Fragments of one file share its text. */
  private readonly texts = new Map<string, FragmentText>();
  private readonly outlines = new Map<number, Outline>();
  private readonly sites = new Map<string, Site>();
  private readonly withRawFields = new Set<number>();
  private undoing: (() => void)[] = [];
  /** The fragments whose text has changed since it was parsed or written. */
  readonly changed = new Set<number>();

  private constructor(private readonly opening: Opening) {
    this.states = fragmentStates(opening);
  }

  static of(opening: Opening): Draft {
    const draft = drafts.get(opening) ?? new Draft(opening);
    drafts.set(opening, draft);
    return draft;
  }

  /** Each edit ends in one of these two. */
  keep(): void {
    this.undoing = [];
  }

  undo(): void {
    for (const undo of this.undoing.reverse()) undo();
    this.undoing = [];
  }

  fileOf(fragment: number): FragmentFile {
    return this.opening.texts.fragments[fragment];
  }

  /** Whether another fragment is made from the same file. */
  isRepeated(fragment: number): boolean {
    const { identity } = this.fileOf(fragment);
    return this.opening.texts.fragments.some((file, index) => index !== fragment && file.identity === identity);
  }

  textOf(fragment: number): FragmentText {
    const { identity, bytes, draft } = this.fileOf(fragment);
    const text = this.texts.get(identity) ?? new FragmentText(draft ?? bytes, this.opening.settings.charset);
    this.texts.set(identity, text);
    return text;
  }

  speller(place: Place): Speller {
    return new Speller(this.opening, this.states[place.fragment], place);
  }

  siteOf({ name, fragment }: Definition): Site {
    return this.sites.get(name) ?? this.parsedSite(fragment, own.gdw_line_of(this.opening.handle, name).all()[0]);
  }

  directivesOf(fragment: number, keyword?: string): Directive[] {
    return this.outlineOf(fragment).directives.filter((item) => keyword === undefined || item.keyword === keyword);
  }

  /** The tokens after the keyword, without their quotes. */
  valuesOf({ place, line }: Directive): string[] {
    const [tokens] = own.gdw_leading_tokens(this.opening.handle, versionForC(place), line).all();
    return tokens.slice(1).map(({ text }) => text);
  }

  endOf(fragment: number): Place {
    return this.outlineOf(fragment).end;
  }

  /** Puts a line in the place of another, between the directives that it needs; with `null`, removes it. */
  replace(site: Site, place: Place, line: string | null): Site {
    const { around, number } = site;
    const lines = line === null ? [] : [...switchSyntax(around, place), line, ...switchSyntax(place, around)];
    this.put(around.fragment, number, lines);
    const outline = this.outlineOf(around.fragment);
    if ('keyword' in site)
      this.assign(
        outline,
        'directives',
        outline.directives.filter((item) => item !== site),
      );
    return { number, around, place, line: line ?? '' };
  }

  /** Adds a line at the end of a fragment, after the directives that it needs. */
  append(place: Place, line: string): Site {
    const { fragment } = place;
    const [text, outline] = [this.textOf(fragment), this.outlineOf(fragment)];
    for (const directive of switchSyntax(outline.end, place)) this.appendDirective(outline.end, directive);
    this.put(fragment, text.lineCount + 1, [line]);
    this.assign(outline, 'end', place);
    return { number: text.lineCount, around: place, place, line };
  }

  /** Notes that a line is now a directive, or an entry's. */
  noteDirective(site: Site): void {
    const outline = this.outlineOf(site.place.fragment);
    const directives = [...outline.directives, directiveAt(site)].sort((a, b) => a.number - b.number);
    this.assign(outline, 'directives', directives);
  }

  noteSite(name: string, site: Site): void {
    const old = this.sites.get(name);
    this.sites.set(name, site);
    this.undoing.push(() => (old ? this.sites.set(name, old) : this.sites.delete(name)));
  }

  /** For an edit that sets every line's syntax itself, and so must have nothing added at the end. */
  closeEnd(fragment: number): void {
    const outline = this.outlineOf(fragment);
    this.assign(outline, 'expectedEnd', outline.end);
  }

  /** Puts a line before all others. The numbers of lines must not be used afterwards. */
  putFirst(fragment: number, line: string): void {
    const text = this.textOf(fragment);
    this.put(fragment, 1, text.lineCount > 0 && !text.isRemoved(1) ? [line, text.line(1)] : [line]);
  }

  hasRawField(fragment: number): boolean {
    if (this.withRawFields.has(fragment)) return true;
    const flags = gd.GD_ENTRIES_HIDDEN | gd.GD_ENTRIES_NOALIAS;
    if (gd.gd_match_entries(this.opening.handle, null, fragment, gd.GD_RAW_ENTRY, flags)?.length)
      this.withRawFields.add(fragment);
    return this.withRawFields.has(fragment);
  }

  put(fragment: number, number: number, lines: readonly string[]): void {
    this.undoing.push(this.textOf(fragment).put(number, lines));
    if (this.changed.has(fragment)) return;
    this.changed.add(fragment);
    this.undoing.push(() => this.changed.delete(fragment));
  }

  /** Each fragment's file, with its present text as its draft. */
  files(): FragmentFile[] {
    const rendered = new Map([...this.changed].map((index) => [this.fileOf(index).identity, this.render(index)]));
    return this.opening.texts.fragments.map((file) => {
      const draft = rendered.get(file.identity) ?? file.draft;
      return { ...file, draft: draft?.equals(file.bytes) ? undefined : draft };
    });
  }

  /** Call once `files` are on disk. */
  noteWritten(files: readonly FragmentFile[]): void {
    for (const fragment of this.changed) {
      const outline = this.outlineOf(fragment);
      for (const line of this.lastLines(fragment)) this.appendDirective(outline.end, line);
      if (fragment > 0) outline.end = outline.expectedEnd;
    }
    this.changed.clear();
    this.keep();
    files.forEach(({ bytes, draft }, index) =>
      Object.assign(this.fileOf(index), { bytes: draft ?? bytes, draft: undefined }),
    );
  }

  private appendDirective(place: Place, line: string): void {
    const number = this.textOf(place.fragment).lineCount + 1;
    this.put(place.fragment, number, [line]);
    this.noteDirective({ number, around: place, place, line });
  }

  private render(fragment: number): Buffer {
    return this.textOf(fragment).bytes(this.lastLines(fragment));
  }

  /** A fragment's last /VERSION and /NAMESPACE can go on into its parent. */
  private lastLines(fragment: number): string[] {
    const { end, expectedEnd } = this.outlineOf(fragment);
    return fragment === 0 ? [] : switchSyntax(end, expectedEnd);
  }

  private assign<T, K extends keyof T>(target: T, key: K, value: T[K]): void {
    const old = target[key];
    target[key] = value;
    this.undoing.push(() => (target[key] = old));
  }

  /** With the line that was parsed, which `onSyntaxError` may have put in the place of the file's. */
  private parsedSite(fragment: number, record: Value[]): Site {
    const [number, place] = [Number(record[0].text), placeIn(fragment, record)];
    const line = this.opening.verdicts.parsedAs(this.pathOf(fragment), this.textOf(fragment).line(number));
    return { number, around: place, place, line };
  }

  private pathOf(fragment: number): string {
    return this.opening.verdicts.anyGiven ? (gd.gd_fragmentname(this.opening.handle, fragment) as string) : '';
  }

  private outlineOf(fragment: number): Outline {
    let outline = this.outlines.get(fragment);
    if (outline) return outline;
    const others = own.gdw_other_lines(this.opening.handle, fragment).all();
    const end = placeIn(fragment, others.pop() as Value[]);
    const directives = others
      .map((record) => this.parsedSite(fragment, record))
      .filter(({ line }) => !/^\s*(#|$)/.test(line) && !this.opening.verdicts.wasSkipped(this.pathOf(fragment), line))
      .map(directiveAt);
    outline = { directives, end, expectedEnd: end };
    this.outlines.set(fragment, outline);
    return outline;
  }
}
