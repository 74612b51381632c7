import type { InspectOptionsStylized } from 'node:util';
import type { Entry, EntryChanges, NewEntry, ShortEntry } from './basics/entry.js';
import type { SampleArrays, Samples, SampleType, WritableSamples } from './basics/names.js';
import { type OpenOptions, parseOpenOptions } from './basics/settings.js';
import { addAlias, addField, type AddOptions } from './editing/adding.js';
import { alterField, type RecodeOptions, setHidden } from './editing/altering.js';
import { applyEdit } from './editing/applying.js';
import { deleteEntry, type DeleteOptions } from './editing/deleting.js';
import { writeReference } from './editing/directives.js';
import { changeFragment } from './editing/fragment-settings.js';
import { includeFragment, type IncludeOptions, unincludeFragment } from './editing/includes.js';
import { moveEntry, renameEntry } from './editing/renaming.js';
import { type ScalarValue, type SetOptions, setScalar } from './editing/scalars.js';
import { changeStandards } from './editing/standards.js';
import { follow, type FollowOptions } from './follow/follow.js';
import type { Batch } from './follow/follower.js';
import { aliasesOf, aliasTargetOf, entryOf, fileOfField, hasField, tokenize } from './format/entries.js';
import {
  currentStandards,
  type Fragment,
  type FragmentChanges,
  listFragments,
  referenceOf,
} from './format/fragments.js';
import { validate } from './format/inputs.js';
import { list, type ListOptions, match, type MatchOptions } from './format/listing.js';
import * as scalars from './format/scalars.js';
import { closeIfForgotten } from './lifecycle/auto-close.js';
import { closeDirfile, discardDirfile, disposeDirfile } from './lifecycle/closing.js';
import { desync, type DesyncOptions } from './lifecycle/desync.js';
import { DirfileState } from './lifecycle/dirfile-state.js';
import { flush } from './lifecycle/flushing.js';
import { summarize } from './lifecycle/summary.js';
import { fieldInfo, type FieldInfo, frameCount } from './samples/field-info.js';
import { findFrame, type FrameRange } from './samples/finding.js';
import { appendFrames, type Frames } from './samples/frames.js';
import * as reading from './samples/reading.js';
import * as writing from './samples/writing.js';
import { absolutePath } from './storage/location.js';
import { type CopyOptions, copyTo } from './tables/copy.js';
import { type Between, spanBetween } from './tables/span.js';
import { type ColumnFor, type Table, table, type TableOptions, tables, type TablesOptions } from './tables/table.js';

type Typed<Options, T extends SampleType> = Options & { type: T };

/** An open dirfile. Failures throw `GetDataError`; wrong arguments, `TypeError` or `RangeError`. */
export class Dirfile implements Disposable {
  readonly #state: DirfileState;

  private constructor(state: DirfileState) {
    if (!(state instanceof DirfileState)) throw new TypeError('use Dirfile.open(path)');
    this.#state = state;
    if (state.settings.write) closeIfForgotten(this, state);
  }

  /** `path` is the dirfile's directory, its `format` file, or a text file whose first line names it. */
  static open(path: string | URL, options: OpenOptions = {}): Dirfile {
    const { settings, firstFlags } = parseOpenOptions(options);
    return new Dirfile(new DirfileState(absolutePath(path), settings, firstFlags));
  }

  /** The path that was opened, made absolute. */
  get path(): string {
    return this.#state.path;
  }

  get closed(): boolean {
    return this.#state.closed;
  }

  // Samples

  /** Reads samples: by default the whole field, in its native type. The result is shorter if the field ends first. */
  read<T extends SampleType>(field: string, options: Typed<reading.ReadOptions, T>): SampleArrays[T];
  read<A extends Samples>(field: string, options: reading.ReadOptions & { into: A }): A;
  read(field: string, options?: reading.ReadOptions): Samples;
  read(field: string, options: reading.ReadOptions = {}): Samples {
    return reading.read(this.#state.session, field, options);
  }

  /** Reads a field of any size, a piece at a time. With `into`, each piece replaces the last. */
  chunks<T extends SampleType>(
    field: string,
    options: Typed<reading.ChunkOptions, T>,
  ): Generator<SampleArrays[T], void, undefined>;
  chunks<A extends Samples>(field: string, options: reading.ChunkOptions & { into: A }): Generator<A, void, undefined>;
  chunks(field: string, options?: reading.ChunkOptions): Generator<Samples, void, undefined>;
  chunks(field: string, options: reading.ChunkOptions = {}): Generator<Samples, void, undefined> {
    return reading.chunks(() => this.#state.session, field, options);
  }

  /** Reads a SINDIR field: `null` where the index is outside its array. */
  readStrings(field: string, range: reading.Range = {}): (string | null)[] {
    return reading.readStrings(this.#state.session, field, range);
  }

  /** Writes samples, by default from the field's start, and returns their number. */
  write(field: string, samples: WritableSamples, options?: writing.WriteOptions): number;
  write(field: string, samples: WritableSamples | number | bigint, options?: writing.WriteOptions): number;
  write(field: string, samples: WritableSamples | number | bigint, options: writing.WriteOptions = {}): number {
    return writing.write(this.#state.session, field, samples, options);
  }

  /** Writes samples after the field's last, and returns their number. */
  append(field: string, samples: WritableSamples, options?: writing.AppendOptions): number;
  append(field: string, samples: WritableSamples | number | bigint, options?: writing.AppendOptions): number;
  append(field: string, samples: WritableSamples | number | bigint, options: writing.AppendOptions = {}): number {
    return writing.append(this.#state.session, field, samples, options);
  }

  /** Writes whole frames of RAW fields, the reference among them, after the dirfile's last. Returns their number. */
  appendFrames(frames: Frames): number {
    return appendFrames(this.#state.session, frames);
  }

  /** Yields each whole frame of `fields` once, in order, as another process writes them. Reopens this Dirfile as needed. */
  follow<F extends string, T extends SampleType>(
    fields: readonly F[],
    options: Typed<FollowOptions, T>,
  ): AsyncGenerator<Batch<F, SampleArrays[T]>, void>;
  follow<F extends string>(fields: readonly F[], options?: FollowOptions): AsyncGenerator<Batch<F>, void>;
  follow(fields: readonly string[], options: FollowOptions = {}): AsyncGenerator<Batch, void> {
    return follow(() => this.#state, fields, options);
  }

  // Tables

  /** Several fields as columns of one length, whatever their rates. docs/tables.md says which sample a row takes. */
  table<const F extends string, const O extends TableOptions = object>(
    fields: readonly F[],
    options?: O,
  ): Table<F, ColumnFor<O>>;
  table(fields: readonly string[], options: TableOptions = {}): Table {
    return table(this.#state.session, fields, options);
  }

  /** The rows of `table`, a piece at a time. */
  tables<const F extends string, const O extends TablesOptions = object>(
    fields: readonly F[],
    options?: O,
  ): Generator<Table<F, ColumnFor<O>>, void, undefined>;
  tables(fields: readonly string[], options: TablesOptions = {}): Generator<Table, void, undefined> {
    return tables(() => this.#state.session, fields, options);
  }

  /** Writes a new dirfile with some of the fields and frames, and all that they need. Frames keep their numbers. */
  copyTo(path: string | URL, options: CopyOptions = {}): void {
    copyTo(this.#state.session, absolutePath(path), options);
  }

  // Extents

  /** The number of whole frames in the reference field. */
  frameCount(): number {
    return frameCount(this.#state.session);
  }

  /** A vector field's type, rate and extent. */
  info(field: string): FieldInfo {
    return fieldInfo(this.#state.session, field);
  }

  /** The fractional frame at which a rising or falling field, such as a time, first reaches `value`. NaN is passed over. */
  findFrame(field: string, value: number | bigint, range: FrameRange = {}): number {
    return findFrame(this.#state.session, field, value, range);
  }

  /** The frames that the option `between` of a table or a copy selects. */
  framesBetween(between: Between): { firstFrame: number; frames: number } {
    return spanBetween(this.#state.session, between);
  }

  // Scalars

  /** The value of a CONST. Without `type`, a number; it throws if that cannot hold the value. */
  constant(field: string): number;
  constant<T extends SampleType>(field: string, type: T): scalars.ValueOf<T>;
  constant(field: string, type?: SampleType): unknown {
    return scalars.readConstant(this.#state.session, field, type);
  }

  /** The values of a CARRAY. */
  array<T extends SampleType>(field: string, options: Typed<scalars.ArrayOptions, T>): SampleArrays[T];
  array(field: string, options?: scalars.ArrayOptions): Samples;
  array(field: string, options: scalars.ArrayOptions = {}): Samples {
    return scalars.readArray(this.#state.session, field, options);
  }

  /** The value of a STRING. */
  string(field: string): string {
    return this.strings(field, { length: 1 })[0];
  }

  /** The values of an SARRAY. */
  strings(field: string, slice: scalars.Slice = {}): string[] {
    return scalars.readStringArray(this.#state.session, field, slice);
  }

  /** Sets a CONST, CARRAY, STRING or SARRAY. */
  set(field: string, value: ScalarValue, options: SetOptions = {}): void {
    applyEdit(this.#state, (edit) => setScalar(edit, field, value, options));
  }

  // Entries

  /** The names of the fields, or of one field's metafields. */
  fields(options: ListOptions = {}): string[] {
    return list(this.#state.session, options);
  }

  /** The names of the entries, metafields too, that match a pattern. */
  match(pattern: string | RegExp, options: MatchOptions = {}): string[] {
    return match(this.#state.session, pattern, options);
  }

  /** Whether a field code leads to a field. */
  has(field: string): boolean {
    return hasField(this.#state.session, field);
  }

  /** A field's definition. For an alias, that of its target. */
  entry(field: string): Entry {
    return entryOf(this.#state.session, field);
  }

  /** Throws unless a field's inputs and parameters can all be found. */
  validate(field: string): void {
    validate(this.#state.session, field);
  }

  /** Adds a field from a format line or an object. A metafield is named `parent/child`. */
  add(field: string | NewEntry | ShortEntry | Entry, options: AddOptions = {}): void {
    applyEdit(this.#state, (edit) => addField(edit, field, options));
  }

  /** Changes a field, to match a format line or by some of its members. A RAW field's file is converted. */
  alter(spec: string, options?: RecodeOptions): void;
  alter(field: string, changes: EntryChanges, options?: RecodeOptions): void;
  alter(field: string, second: EntryChanges | RecodeOptions = {}, options: RecodeOptions = {}): void {
    applyEdit(this.#state, (edit) => alterField(edit, field, second, options));
  }

  /** Renames an entry. Its data, and every reference to it, follow. */
  rename(field: string, newName: string): void {
    applyEdit(this.#state, (edit) => renameEntry(edit, field, newName));
  }

  /** Moves an entry to another fragment. Its data, and every reference to it, follow. */
  move(field: string, fragment: number): void {
    applyEdit(this.#state, (edit) => moveEntry(edit, field, fragment));
  }

  /** Deletes an entry. A RAW field's file stays unless `data` is set. */
  delete(field: string, options: DeleteOptions = {}): void {
    applyEdit(this.#state, (edit) => deleteEntry(edit, field, options));
  }

  /** Leaves an entry out of `fields()`. It can still be read. */
  hide(field: string): void {
    applyEdit(this.#state, (edit) => setHidden(edit, field, true));
  }

  unhide(field: string): void {
    applyEdit(this.#state, (edit) => setHidden(edit, field, false));
  }

  /** Adds `name` as another name for `target`. */
  alias(name: string, target: string, options: AddOptions = {}): void {
    applyEdit(this.#state, (edit) => addAlias(edit, name, target, options));
  }

  /** A field's own name, then its aliases. */
  aliases(field: string): string[] {
    return aliasesOf(this.#state.session, field);
  }

  /** The code that an alias stands for. */
  aliasTarget(name: string): string {
    return aliasTargetOf(this.#state.session, name);
  }

  /** The path of a RAW field's data, or of a LINTERP field's table. */
  fileOf(field: string): string {
    return fileOfField(this.#state.session, field);
  }

  /** Splits a format line as GetData's parser does. */
  tokenize(line: string): string[] {
    return tokenize(this.#state.session, line);
  }

  // Fragments and settings

  /** The `format` file and those that it includes, by index. */
  fragments(): Fragment[] {
    return listFragments(this.#state.session);
  }

  /** Includes a fragment, by a path relative to its parent, and returns its index. */
  include(file: string, options: IncludeOptions = {}): number {
    return includeFragment(this.#state, file, options);
  }

  /** Removes a fragment, those that it includes, and their fields. Data files stay. Later fragments get new indices. */
  uninclude(fragment: number, options: { deleteFiles?: boolean } = {}): void {
    unincludeFragment(this.#state, fragment, options);
  }

  /** Changes how a fragment stores, protects or names its fields. Data files are converted. */
  alterFragment(fragment: number, changes: FragmentChanges, options: RecodeOptions = {}): void {
    applyEdit(this.#state, (edit) => changeFragment(edit, fragment, changes, options));
  }

  /** The RAW field whose length is the dirfile's; `null` if there is none. */
  get reference(): string | null {
    return referenceOf(this.#state.session);
  }

  set reference(field: string) {
    applyEdit(this.#state, (edit) => writeReference(edit, field));
  }

  /** The Standards Version of the metadata. Setting it rewrites every fragment in that version's syntax. */
  get standards(): number {
    return currentStandards(this.#state.session);
  }

  set standards(version: number) {
    applyEdit(this.#state, (edit) => changeStandards(edit, version));
  }

  /** The most data files to keep open at once; 0 for no limit. */
  get openLimit(): number {
    return this.#state.session.settings.openLimit;
  }

  set openLimit(limit: number) {
    this.#state.session.limitOpenFiles(limit);
  }

  // Lifecycle: docs/lifecycle.md says which call writes, syncs or closes what.

  /** Makes the samples of `field` outlive a crash; with none, those of every field, and the metadata. */
  sync(field?: string | null): void {
    flush(this.#state.session, field ?? undefined, { sync: true, close: false });
  }

  /** `sync`, and closes the data files, which is what makes compressed samples visible to others. */
  flush(field?: string | null): void {
    flush(this.#state.session, field ?? undefined, { sync: true, close: true });
  }

  /** Closes the data files of `field`, or of every field. It never writes metadata. */
  rawClose(field?: string | null): void {
    flush(this.#state.session, field ?? undefined, { sync: false, close: true });
  }

  /** Whether the metadata on disk has changed. If `reopen` fails, the dirfile stays as it was. */
  desync(options: DesyncOptions = {}): boolean {
    return desync(this.#state, options);
  }

  /** Writes everything and closes. If that fails the dirfile stays open, to try again or discard. */
  close(): void {
    closeDirfile(this.#state);
  }

  /** Closes without writing the metadata. Samples are still written; with `force`, it closes even if they cannot be. */
  discard(options: { force?: boolean } = {}): void {
    discardDirfile(this.#state, options);
  }

  /** Closes, if that has not been done. Nobody could retry, so after a failure it lets go and then throws. */
  [Symbol.dispose](): void {
    disposeDirfile(this.#state);
  }

  [Symbol.for('nodejs.util.inspect.custom')](
    depth: number,
    options: InspectOptionsStylized,
    inspect: (value: unknown, options: object) => string,
  ): string {
    if (depth < 0) return '[Dirfile]';
    const maxArrayLength = Math.min(options.maxArrayLength ?? Infinity, 20);
    return `Dirfile ${inspect(summarize(this.#state), { ...options, maxArrayLength })}`;
  }
}
