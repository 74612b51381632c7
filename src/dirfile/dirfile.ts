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
import { includeFragment, type IncludeOptions, unincludeFragment, type UnincludeOptions } from './editing/includes.js';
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
import { closeDirfile, discardDirfile, type DiscardOptions, disposeDirfile } from './lifecycle/closing.js';
import { desync, type DesyncOptions } from './lifecycle/desync.js';
import { DirfileState } from './lifecycle/dirfile-state.js';
import { syncOrClose } from './lifecycle/flushing.js';
import { summarize } from './lifecycle/summary.js';
import {
  describe,
  describeField,
  type DescribeFieldOptions,
  type DescribeOptions,
  type Description,
  type FieldDescription,
} from './samples/description.js';
import { fieldInfo, type FieldInfo } from './samples/field-info.js';
import { findFrame, type FrameRange } from './samples/finding.js';
import { appendFrames, type Frames } from './samples/frames.js';
import * as reading from './samples/reading.js';
import * as writing from './samples/writing.js';
import { absolutePath } from './storage/location.js';
import { type ClockDescription, describeClock } from './tables/clock/description.js';
import { type ClockSegment, timeline, type TimelineOptions } from './tables/clock/timeline.js';
import { type CopyOptions, copyTo } from './tables/copy.js';
import { type Envelope, envelope, type EnvelopeOptions } from './tables/envelope.js';
import type { ColumnFor, Table, TableOptions, TablesOptions } from './tables/options.js';
import { setAside } from './tables/setting-aside.js';
import { type Between, type Span, spanBetween } from './tables/span.js';
import { type AnyTable, table, tables } from './tables/table.js';

/** Options that name a sample type, which then decides the type of the result. */
type Typed<Options, T extends SampleType> = Options & {
  /** The type to convert the samples to. */
  type: T;
};

/**
 * An open dirfile. Every call is synchronous. A failure throws a {@link GetDataError}, and a wrong argument a
 * `TypeError` or `RangeError`.
 * @example
 * ```js
 * const dirfile = Dirfile.open('flight', { create: true });
 * dirfile.add('counts RAW INT16 2');
 * dirfile.append('counts', [10, 20, 30, 40]);
 * dirfile.read('counts', { firstFrame: 1 }); // Int16Array [30, 40]
 * dirfile.close();
 * ```
 */
export class Dirfile implements Disposable {
  readonly #state: DirfileState;

  private constructor(state: DirfileState) {
    if (!(state instanceof DirfileState)) throw new TypeError('use Dirfile.open(path)');
    this.#state = state;
    if (state.settings.write) closeIfForgotten(this, state);
  }

  /**
   * Opens a dirfile, by default for reading only. Opening it for writing first recovers whatever a killed writer left
   * unfinished.
   * @param path The dirfile's directory, its `format` file, or a text file whose first line names the directory.
   */
  static open(path: string | URL, options: OpenOptions = {}): Dirfile {
    const { settings, firstFlags } = parseOpenOptions(options);
    return new Dirfile(new DirfileState(absolutePath(path), settings, firstFlags));
  }

  /** The path that was opened, made absolute. */
  get path(): string {
    return this.#state.path;
  }

  /** Whether the dirfile can no longer be used: it has been closed or discarded, or GetData has crashed in it. */
  get closed(): boolean {
    return this.#state.closed;
  }

  // Samples

  /**
   * Reads samples, converted to `options.type`. The result is shorter than asked if the field ends first.
   * @param field A vector field's name. Add `.r`, `.i`, `.m` or `.a` for the real part, imaginary part, modulus or
   * argument.
   * @example
   * ```js
   * dirfile.read('volts', { firstFrame: 100, frames: 10, type: 'float32' });
   * ```
   */
  read<T extends SampleType>(field: string, options: Typed<reading.ReadOptions, T>): SampleArrays[T];
  /** Reads samples into `options.into`, and returns the part of it that was filled. */
  read<A extends Samples>(field: string, options: reading.ReadOptions & { into: A }): A;
  /**
   * Reads samples in the field's native type: by default all of them. The result is shorter than asked if the field
   * ends first.
   */
  read(field: string, options?: reading.ReadOptions): Samples;
  read(field: string, options: reading.ReadOptions = {}): Samples {
    return reading.read(this.#state.session, field, options);
  }

  /** Reads a field of any size a piece at a time, converted to `options.type`. */
  chunks<T extends SampleType>(
    field: string,
    options: Typed<reading.ChunkOptions, T>,
  ): Generator<SampleArrays[T], void, undefined>;
  /** Reads a field of any size a piece at a time. Each piece overwrites the last in `options.into`. */
  chunks<A extends Samples>(field: string, options: reading.ChunkOptions & { into: A }): Generator<A, void, undefined>;
  /** Reads a field of any size a piece at a time, in its native type. */
  chunks(field: string, options?: reading.ChunkOptions): Generator<Samples, void, undefined>;
  chunks(field: string, options: reading.ChunkOptions = {}): Generator<Samples, void, undefined> {
    return reading.chunks(() => this.#state.session, field, options);
  }

  /** Reads a SINDIR field, whose samples are strings. A sample is `null` where its index is outside the array. */
  readStrings(field: string, range: reading.Range = {}): (string | null)[] {
    return reading.readStrings(this.#state.session, field, range);
  }

  /**
   * Writes samples over those that are there, by default from the field's start. A gap is filled with zeros.
   * @param samples They are converted to the field's type as in C, unless the dirfile was opened with `exact`.
   * @returns The number of samples written.
   */
  write(field: string, samples: WritableSamples, options?: writing.WriteOptions): number;
  /** Writes an array of samples or a single one, by default from the field's start, and returns their number. */
  write(field: string, samples: WritableSamples | number | bigint, options?: writing.WriteOptions): number;
  write(field: string, samples: WritableSamples | number | bigint, options: writing.WriteOptions = {}): number {
    return writing.write(this.#state.session, field, samples, options);
  }

  /**
   * Writes samples after the field's last. Call {@link Dirfile.sync} to make them survive a crash.
   * @param samples They are converted to the field's type as in C, unless the dirfile was opened with `exact`.
   * @returns The number of samples written.
   */
  append(field: string, samples: WritableSamples, options?: writing.AppendOptions): number;
  /** Writes an array of samples or a single one after the field's last, and returns their number. */
  append(field: string, samples: WritableSamples | number | bigint, options?: writing.AppendOptions): number;
  append(field: string, samples: WritableSamples | number | bigint, options: writing.AppendOptions = {}): number {
    return writing.append(this.#state.session, field, samples, options);
  }

  /**
   * Writes whole frames of several RAW fields after the dirfile's last frame. Every length and value is checked before
   * anything is written.
   * @param frames The samples of each field. The reference field must be among them.
   * @returns The number of frames written.
   * @example
   * ```js
   * dirfile.appendFrames({ time: [t0, t1], bolo: new Int16Array(40) }); // 2, if bolo has 20 samples a frame
   * ```
   */
  appendFrames(frames: Frames): number {
    return appendFrames(this.#state.session, frames, setAside);
  }

  /** Yields each whole frame of `fields` once, as another process writes it, converted to `options.type`. */
  follow<F extends string, T extends SampleType>(
    fields: readonly F[],
    options: Typed<FollowOptions, T>,
  ): AsyncGenerator<Batch<F, SampleArrays[T]>, void>;
  /**
   * Yields each whole frame of `fields` once and in order, as another process writes it. It reopens this dirfile when
   * the format changes, and runs until the loop ends or `options.signal` aborts.
   * @example
   * ```js
   * for await (const { data } of dirfile.follow(['time', 'volts'], { from: 'end' })) plot(data.time, data.volts);
   * ```
   */
  follow<F extends string>(fields: readonly F[], options?: FollowOptions): AsyncGenerator<Batch<F>, void>;
  follow(fields: readonly string[], options: FollowOptions = {}): AsyncGenerator<Batch, void> {
    return follow(() => this.#state, fields, options);
  }

  // Tables

  /**
   * Reads several fields as columns of one length, whatever their rates. The table ends with its shortest field.
   * docs/manual/tables.md says which sample each row takes.
   * @example
   * ```js
   * const { columns } = dirfile.table(['time', 'bolo'], { framesPerRow: 100, resample: 'mean' });
   * ```
   */
  table<const F extends string, const O extends TableOptions = object>(
    fields: readonly F[],
    options?: O,
  ): Table<F, ColumnFor<O>>;
  table(fields: readonly string[], options: TableOptions = {}): AnyTable {
    return table(this.#state.session, fields, options);
  }

  /** Yields the rows of {@link Dirfile.table} a piece at a time, for a table too large for memory. */
  tables<const F extends string, const O extends TablesOptions = object>(
    fields: readonly F[],
    options?: O,
  ): Generator<Table<F, ColumnFor<O>>, void, undefined>;
  tables(fields: readonly string[], options: TablesOptions = {}): Generator<AnyTable, void, undefined> {
    return tables(() => this.#state.session, fields, options);
  }

  /**
   * Divides a range of frames into equal parts, and finds each field's least and greatest sample in each, in one pass.
   * That is all that a picture needs, and it keeps every spike.
   * @example
   * ```js
   * const { min, max } = dirfile.envelope(['az', 'bolo'], { points: 1000 }); // min.az is a Float64Array
   * ```
   */
  envelope<const F extends string>(fields: readonly F[], options: EnvelopeOptions = {}): Envelope<F> {
    return envelope(this.#state.session, fields, options);
  }

  /**
   * Writes a new dirfile with some of the fields and frames, and all that those need. Frames keep their numbers.
   * @param path The new directory. It must not exist, and appears only once the copy is whole.
   */
  copyTo(path: string | URL, options: CopyOptions = {}): void {
    const report = copyTo(this.#state.session, absolutePath(path), options);
    options.onReport?.(report);
  }

  // Extents

  /** The length of the dirfile: the number of whole frames in its reference field. */
  frameCount(): number {
    return this.#state.session.countFrames();
  }

  /** A vector field's type, rate and extent. */
  info(field: string): FieldInfo {
    return fieldInfo(this.#state.session, field);
  }

  /**
   * Finds where a field that only rises or only falls, such as a time, first reaches a value. NaN is passed over.
   * It needs a clean clock: for one with zeros, spikes or resets, use {@link Dirfile.framesBetween}.
   * @param value The value to find. Give a bigint for a 64-bit time.
   * @returns A frame number with a fraction: interpolated between samples, and extrapolated outside the data.
   */
  findFrame(field: string, value: number | bigint, range: FrameRange = {}): number {
    return findFrame(this.#state.session, field, value, range);
  }

  /**
   * Finds the frames in which a clock lies within a range, as the option `between` of a table or a copy does.
   */
  framesBetween(between: Between): Span {
    return spanBetween(this.#state.session, between);
  }

  /** Finds the times that a clock covers, dropouts aside, and where it is reset. */
  describeClock(field: string): ClockDescription {
    return describeClock(this.#state.session, field);
  }

  /**
   * Gives the time of each frame as a few straight lines, which break at dropouts, gaps and resets. With it, a picture
   * can place samples, or the points of an envelope, on an axis of time.
   * @example
   * ```js
   * for (const { frames, times } of dirfile.timeline('time', { tolerance: 0.1 })) drawLine(frames, times);
   * ```
   */
  timeline(field: string, options: TimelineOptions = {}): ClockSegment[] {
    return timeline(this.#state.session, field, options);
  }

  /**
   * Sums up the dirfile and each field, as `getdata-wasm info --json` prints it. A field that cannot be read is listed
   * with its `problem`.
   */
  describe(options: DescribeOptions = {}): Description {
    return describe(this.#state.session, this.path, options);
  }

  /** Sums up one field, as {@link Dirfile.describe} does. */
  describeField(field: string, options: DescribeFieldOptions = {}): FieldDescription {
    return describeField(this.#state.session, field, options);
  }

  // Scalars

  /** Reads a CONST as a number. It throws if a number cannot represent the value. */
  constant(field: string): number;
  /** Reads a CONST, converted to `type`. */
  constant<T extends SampleType>(field: string, type: T): scalars.ValueOf<T>;
  constant(field: string, type?: SampleType): unknown {
    return scalars.readConstant(this.#state.session, field, type);
  }

  /** Reads a CARRAY, or a slice of it, converted to `options.type`. */
  array<T extends SampleType>(field: string, options: Typed<scalars.ArrayOptions, T>): SampleArrays[T];
  /** Reads a CARRAY, or a slice of it, in the type with which it is declared. */
  array(field: string, options?: scalars.ArrayOptions): Samples;
  array(field: string, options: scalars.ArrayOptions = {}): Samples {
    return scalars.readArray(this.#state.session, field, options);
  }

  /** Reads a STRING. */
  string(field: string): string {
    return this.strings(field, { length: 1 })[0];
  }

  /** Reads an SARRAY, or a slice of it. */
  strings(field: string, slice: scalars.Slice = {}): string[] {
    return scalars.readStringArray(this.#state.session, field, slice);
  }

  /**
   * Sets the value of a CONST, CARRAY, STRING or SARRAY. Like all metadata, it reaches the disk at the next sync or
   * close.
   */
  set(field: string, value: ScalarValue, options: SetOptions = {}): void {
    applyEdit(this.#state, (edit) => setScalar(edit, field, value, options));
  }

  // Entries

  /** Lists the names of the fields, or with `options.parent`, those of one field's metafields. */
  fields(options: ListOptions = {}): string[] {
    return list(this.#state.session, options);
  }

  /**
   * Lists the names of the entries, metafields included, that match a pattern.
   * @param pattern A `RegExp`, or a string for GetData's own regular expressions.
   */
  match(pattern: string | RegExp, options: MatchOptions = {}): string[] {
    return match(this.#state.session, pattern, options);
  }

  /** Whether there is a field of this name. An alias counts if its target exists. */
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

  /**
   * Adds a field. A RAW field gets an empty data file, unless it has one already.
   * @param field A line of a format file, or the same as an object. A metafield is named `parent/child`.
   * @example
   * ```js
   * dirfile.add('volts LINCOM counts 0.5 0');
   * dirfile.add({ name: 'volts/units', type: 'STRING', value: 'V' });
   * ```
   */
  add(field: string | NewEntry | ShortEntry | Entry, options: AddOptions = {}): void {
    applyEdit(this.#state, (edit) => addField(edit, field, options));
  }

  /** Changes a field to match a line of a format file. By default, a RAW field's data file is converted. */
  alter(spec: string, options?: RecodeOptions): void;
  /** Changes some members of a field's definition. By default, a RAW field's data file is converted. */
  alter(field: string, changes: EntryChanges, options?: RecodeOptions): void;
  alter(field: string, second: EntryChanges | RecodeOptions = {}, options: RecodeOptions = {}): void {
    applyEdit(this.#state, (edit) => alterField(edit, field, second, options));
  }

  /** Renames an entry. Its data file and its metafields are renamed too, and every use of its name is updated. */
  rename(field: string, newName: string): void {
    applyEdit(this.#state, (edit) => renameEntry(edit, field, newName));
  }

  /**
   * Moves an entry to another fragment, with its data file and its metafields. It takes that fragment's namespace and
   * affixes, and every use of its name is updated.
   * @param fragment An index into {@link Dirfile.fragments}.
   */
  move(field: string, fragment: number): void {
    applyEdit(this.#state, (edit) => moveEntry(edit, field, fragment));
  }

  /** Deletes an entry. A RAW field's file stays unless `options.data` is set. */
  delete(field: string, options: DeleteOptions = {}): void {
    applyEdit(this.#state, (edit) => deleteEntry(edit, field, options));
  }

  /** Leaves an entry out of `fields()`. It can still be read. */
  hide(field: string): void {
    applyEdit(this.#state, (edit) => setHidden(edit, field, true));
  }

  /** Lists a hidden entry in `fields()` again. */
  unhide(field: string): void {
    applyEdit(this.#state, (edit) => setHidden(edit, field, false));
  }

  /** Adds `name` as another name for `target`. */
  alias(name: string, target: string, options: AddOptions = {}): void {
    applyEdit(this.#state, (edit) => addAlias(edit, name, target, options));
  }

  /** Lists all the names of a field: its own, and then its aliases. */
  aliases(field: string): string[] {
    return aliasesOf(this.#state.session, field);
  }

  /** The name that an alias stands for, which may itself be an alias. */
  aliasTarget(name: string): string {
    return aliasTargetOf(this.#state.session, name);
  }

  /** The path of a RAW field's data, or of a LINTERP field's table. */
  fileOf(field: string): string {
    return fileOfField(this.#state.session, field);
  }

  /** Splits a line of a format file into tokens as GetData's parser does, with quotes and escapes undone. */
  tokenize(line: string): string[] {
    return tokenize(this.#state.session, line);
  }

  // Fragments and settings

  /** Lists the `format` file, which is fragment 0, and the fragments that it includes. */
  fragments(): Fragment[] {
    return listFragments(this.#state.session);
  }

  /**
   * Adds a fragment to the dirfile with an /INCLUDE line.
   * @param file Its path, relative to the directory of the fragment that includes it.
   * @returns The new fragment's index.
   */
  include(file: string, options: IncludeOptions = {}): number {
    return includeFragment(this.#state, file, options);
  }

  /**
   * Removes a fragment, those that it includes, and their fields. Data files stay. Later fragments get new indices.
   * @param fragment An index into {@link Dirfile.fragments}.
   */
  uninclude(fragment: number, options: UnincludeOptions = {}): void {
    unincludeFragment(this.#state, fragment, options);
  }

  /**
   * Changes how a fragment stores, protects or names its fields. By default, its data files are converted.
   * @param fragment An index into {@link Dirfile.fragments}.
   */
  alterFragment(fragment: number, changes: FragmentChanges, options: RecodeOptions = {}): void {
    applyEdit(this.#state, (edit) => changeFragment(edit, fragment, changes, options));
  }

  /** The reference field: the RAW field whose length is the dirfile's. `null` if there is no RAW field. */
  get reference(): string | null {
    return referenceOf(this.#state.session);
  }

  /** Makes another RAW field the reference field. */
  set reference(field: string) {
    applyEdit(this.#state, (edit) => writeReference(edit, field));
  }

  /** The Standards Version by which the format is read. */
  get standards(): number {
    return currentStandards(this.#state.session);
  }

  /** Rewrites every fragment in the syntax of this version, or throws if it cannot express them. */
  set standards(version: number) {
    applyEdit(this.#state, (edit) => changeStandards(edit, version));
  }

  /** The most data files to keep open at once; 0 for no limit. */
  get openLimit(): number {
    return this.#state.session.settings.openLimit;
  }

  /** Sets the limit. GetData then closes the file that was used longest ago whenever it needs another. */
  set openLimit(limit: number) {
    this.#state.session.limitOpenFiles(limit);
  }

  // Lifecycle: docs/manual/lifecycle.md says which call writes, syncs or closes what.

  /**
   * Makes what has been written visible to other readers and safe from a crash. Data files stay open. It differs from
   * `gd_sync` in two ways. It protects compressed samples too, in a log in `.getdata-wasm`, which native GetData does not
   * read: `flush` puts them in the data file. And it replaces all changed fragments together or not at all.
   * @param field Sync only the RAW fields that this one is made from. Without it, all fields are synced, and then the
   * metadata is written.
   */
  sync(field?: string | null): void {
    syncOrClose(this.#state.session, field ?? undefined, { sync: true, close: false });
  }

  /**
   * Does what {@link Dirfile.sync} does, and closes the data files, as `gd_flush` does. That rewrites each compressed
   * file with its new samples.
   * @param field Flush only the RAW fields that this one is made from. Without it, the metadata is written too.
   */
  flush(field?: string | null): void {
    syncOrClose(this.#state.session, field ?? undefined, { sync: true, close: true });
  }

  /**
   * Finishes and closes data files without an `fsync`, as `gd_raw_close` does. It never writes metadata. A later read
   * or write opens them again.
   * @param field Close only the files of the RAW fields that this one is made from.
   */
  rawClose(field?: string | null): void {
    syncOrClose(this.#state.session, field ?? undefined, { sync: false, close: true });
  }

  /**
   * Checks whether the format has changed on disk since it was read, as `gd_desync` does, and reopens the dirfile if
   * asked. If reopening fails, the dirfile stays as it was.
   * @returns Whether it had changed.
   */
  desync(options: DesyncOptions = {}): boolean {
    return desync(this.#state, options);
  }

  /**
   * Writes all samples and metadata, and closes. If that fails the dirfile stays open, so that you can try again or
   * discard it.
   */
  close(): void {
    closeDirfile(this.#state);
  }

  /** Closes without writing the edits to the metadata. Samples are still written. */
  discard(options: DiscardOptions = {}): void {
    discardDirfile(this.#state, options);
  }

  /**
   * Closes the dirfile at the end of a `using` block, unless it is closed. If that fails, it gives up the dirfile and
   * throws.
   */
  [Symbol.dispose](): void {
    disposeDirfile(this.#state);
  }

  /** Summarises the dirfile for `console.log`. */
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
