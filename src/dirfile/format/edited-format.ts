// The text of a dirfile's fragments with the edits not yet written, and the line of each entry and directive in it.
import * as gd from '../../c/index.js';
import * as own from '../handle/bindings.js';
import type { Handle } from '../handle/handle.js';
import type { RecordValue } from '../handle/records.js';
import { FragmentText } from '../storage/fragment-text.js';
import type { FragmentFile } from '../storage/text-files.js';
import { Ambiguities } from './ambiguities.js';
import type { Definition } from './definition.js';
import { type FragmentState, fragmentStates } from './fragment-states.js';
import { Speller } from './line-writing.js';
import { contextIn, type LineContext, restateNamespace, switchSyntax, versionForC } from './spelling.js';

/** One line of a fragment. */
export interface SourceLine {
  number: number;
  /** The /VERSION and /NAMESPACE in force for the lines around it. */
  around: LineContext;
  /** Those for the line itself. They differ if an edit had to wrap it in directives of its own. */
  context: LineContext;
  line: string;
}

export interface Directive extends SourceLine {
  /** Without its slash. */
  keyword: string;
}

/** What a fragment has besides its entries. */
interface Outline {
  directives: Directive[];
  /** The context at its end now, and the one that it ended with when parsed, on which its parent may rely. */
  end: LineContext;
  expectedEnd: LineContext;
}

const directiveAt = (source: SourceLine): Directive => ({
  ...source,
  keyword: /^\s*"?\/?(\w*)/.exec(source.line)?.[1] ?? '',
});

export class EditedFormat {
  /** Fragments of one file share its text. */
  private readonly texts = new Map<string, FragmentText>();
  private readonly outlines = new Map<number, Outline>();
  private readonly sources = new Map<string, SourceLine>();
  private readonly withRawFields = new Set<number>();
  private undoSteps: (() => void)[] = [];
  /** The fragments whose text has changed since it was parsed or written. */
  readonly changed = new Set<number>();
  #states?: FragmentState[];
  #ambiguities?: Ambiguities;
  #isStale = false;
  #hasRemovedNames = false;

  constructor(private readonly handle: Handle) {}

  /** Each fragment's settings. They are fetched on first use, which most readers never come to. */
  get states(): FragmentState[] {
    return (this.#states ??= fragmentStates(this.handle));
  }

  get ambiguities(): Ambiguities {
    return (this.#ambiguities ??= new Ambiguities(this.handle));
  }

  /** Whether a fragment's bytes have been seen to differ on disk, even if its time does not show it. */
  get isStale(): boolean {
    return this.#isStale;
  }

  markStale(): void {
    this.#isStale = true;
  }

  /** Whether the unwritten edits take away a name, on which someone else's edit to another fragment might rely. */
  get hasRemovedNames(): boolean {
    return this.#hasRemovedNames;
  }

  noteRemovedNames(): void {
    this.#hasRemovedNames = true;
  }

  /** Makes the changes since the last call final. Each edit ends with this or with `undo`. */
  accept(): void {
    this.undoSteps = [];
  }

  undo(): void {
    for (const undo of this.undoSteps.reverse()) undo();
    this.undoSteps = [];
  }

  fileOf(fragment: number): FragmentFile {
    return this.handle.texts.fragments[fragment];
  }

  /** Whether another fragment is made from the same file. */
  isRepeated(fragment: number): boolean {
    const { identity } = this.fileOf(fragment);
    return this.handle.texts.fragments.some((file, index) => index !== fragment && file.identity === identity);
  }

  textOf(fragment: number): FragmentText {
    const { identity, bytes, edited } = this.fileOf(fragment);
    const text = this.texts.get(identity) ?? new FragmentText(edited ?? bytes, this.handle.settings.charset);
    this.texts.set(identity, text);
    return text;
  }

  speller(context: LineContext): Speller {
    return new Speller(this.handle, this.states[context.fragment], context);
  }

  sourceOf({ name, fragment }: Definition): SourceLine {
    return this.sources.get(name) ?? this.parsedSource(fragment, own.gdw_line_of(this.handle.D, name).all()[0]);
  }

  directivesOf(fragment: number, keyword?: string): Directive[] {
    return this.outlineOf(fragment).directives.filter((item) => keyword === undefined || item.keyword === keyword);
  }

  /** The tokens after the keyword, without their quotes. */
  valuesOf({ context, line }: Directive): string[] {
    const [tokens] = own.gdw_leading_tokens(this.handle.D, versionForC(context), line).all();
    return tokens.slice(1).map(({ text }) => text);
  }

  endOf(fragment: number): LineContext {
    return this.outlineOf(fragment).end;
  }

  /** Puts a line in the place of another, between the directives that it needs; with `null`, removes it. */
  replace(source: SourceLine, context: LineContext, line: string | null): SourceLine {
    const { around, number } = source;
    const lines = line === null ? [] : [...switchSyntax(around, context), line, ...switchSyntax(context, around)];
    this.put(around.fragment, number, lines);
    const outline = this.outlineOf(around.fragment);
    if ('keyword' in source)
      this.assign(
        outline,
        'directives',
        outline.directives.filter((item) => item !== source),
      );
    return { number, around, context, line: line ?? '' };
  }

  /** Adds a line at the end of a fragment, after the directives that it needs. */
  append(context: LineContext, line: string): SourceLine {
    const { fragment } = context;
    const [text, outline] = [this.textOf(fragment), this.outlineOf(fragment)];
    const lines = this.hasRisenNamespace(fragment) ? restateNamespace(outline.end, context) : undefined;
    for (const directive of lines ?? switchSyntax(outline.end, context)) this.appendDirective(outline.end, directive);
    this.put(fragment, text.lineCount + 1, [line]);
    this.assign(outline, 'end', context);
    return { number: text.lineCount, around: context, context, line };
  }

  /** Records that a new line is a directive. `noteSource` does the same for an entry's line. */
  noteDirective(source: SourceLine): void {
    const outline = this.outlineOf(source.context.fragment);
    const directives = [...outline.directives, directiveAt(source)].sort((a, b) => a.number - b.number);
    this.assign(outline, 'directives', directives);
  }

  noteSource(name: string, source: SourceLine): void {
    const old = this.sources.get(name);
    this.sources.set(name, source);
    this.undoSteps.push(() => (old ? this.sources.set(name, old) : this.sources.delete(name)));
  }

  /** Stops `lastLines` from restoring the old context. For an edit that gives every fragment its own /VERSION. */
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
    if (gd.gd_match_entries(this.handle.D, null, fragment, gd.GD_RAW_ENTRY, flags)?.length)
      this.withRawFields.add(fragment);
    return this.withRawFields.has(fragment);
  }

  put(fragment: number, number: number, lines: readonly string[]): void {
    this.undoSteps.push(this.textOf(fragment).put(number, lines));
    if (this.changed.has(fragment)) return;
    this.changed.add(fragment);
    this.undoSteps.push(() => this.changed.delete(fragment));
  }

  /** Each fragment's file, with `edited` set where its text now differs from the disk's. */
  files(): FragmentFile[] {
    const rendered = new Map([...this.changed].map((index) => [this.fileOf(index).identity, this.render(index)]));
    return this.handle.texts.fragments.map((file) => {
      const edited = rendered.get(file.identity) ?? file.edited;
      return { ...file, edited: edited?.equals(file.bytes) ? undefined : edited };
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
    this.#hasRemovedNames = false;
    this.accept();
    files.forEach(({ bytes, edited }, index) =>
      Object.assign(this.fileOf(index), { bytes: edited ?? bytes, edited: undefined }),
    );
  }

  private appendDirective(context: LineContext, line: string): void {
    const number = this.textOf(context.fragment).lineCount + 1;
    this.put(context.fragment, number, [line]);
    this.noteDirective({ number, around: context, context, line });
  }

  /** Whether native GetData may reach a fragment's end with the /NAMESPACE of one of its includes still in force. */
  private hasRisenNamespace(fragment: number): boolean {
    const { directives, end } = this.outlineOf(fragment);
    const last = directives.findLast(({ keyword }) => keyword === 'INCLUDE' || keyword === 'NAMESPACE');
    if (last?.keyword !== 'INCLUDE' || end.namespace) return false;
    return this.states.some(
      ({ parent, namespace }, child) =>
        parent === fragment &&
        namespace === this.states[fragment].namespace &&
        (this.outlineOf(child).expectedEnd.namespace !== '' || this.hasRisenNamespace(child)),
    );
  }

  private render(fragment: number): Buffer {
    return this.textOf(fragment).bytes(this.lastLines(fragment));
  }

  /** A fragment's last /VERSION, and to native GetData its /NAMESPACE, can outlast it. These restore the old ones. */
  private lastLines(fragment: number): string[] {
    const { end, expectedEnd } = this.outlineOf(fragment);
    return fragment === 0 ? [] : switchSyntax(end, expectedEnd);
  }

  private assign<T, K extends keyof T>(target: T, key: K, value: T[K]): void {
    const old = target[key];
    target[key] = value;
    this.undoSteps.push(() => (target[key] = old));
  }

  /** Gives the line as it was parsed, which differs from the file's if `onSyntaxError` replaced it. */
  private parsedSource(fragment: number, record: RecordValue[]): SourceLine {
    const [number, context] = [Number(record[0].text), contextIn(fragment, record)];
    const line = this.handle.syntaxErrors.parsedAs(this.pathOf(fragment), this.textOf(fragment).line(number));
    return { number, around: context, context, line };
  }

  private pathOf(fragment: number): string {
    return this.handle.syntaxErrors.hasDecisions ? (gd.gd_fragmentname(this.handle.D, fragment) as string) : '';
  }

  private outlineOf(fragment: number): Outline {
    let outline = this.outlines.get(fragment);
    if (outline) return outline;
    const others = own.gdw_lines_without_entries(this.handle.D, fragment).all();
    const end = contextIn(fragment, others.pop() as RecordValue[]);
    const directives = others
      .map((record) => this.parsedSource(fragment, record))
      .filter(
        ({ line }) => !/^\s*(#|$)/.test(line) && !this.handle.syntaxErrors.wasSkipped(this.pathOf(fragment), line),
      )
      .map(directiveAt);
    outline = { directives, end, expectedEnd: end };
    this.outlines.set(fragment, outline);
    return outline;
  }
}
