import type { InspectOptionsStylized } from 'node:util';
import * as gd from '../c/index.js';
import { checkOptions, requireCount, requireString } from './arguments.js';
import { Core } from './core.js';
import { restructure } from './corrections/edits.js';
import { finishAll, finishSamples, flush } from './corrections/flushing.js';
import { currentStandards } from './corrections/standards.js';
import { desync, type DesyncOptions } from './desync.js';
import * as editing from './editing.js';
import type { Entry, EntryChanges, NewEntry } from './entry.js';
import { type FieldInfo, fieldInfo, findFrame, type FrameRange } from './field-info.js';
import { follow, type FollowOptions } from './follow/follow.js';
import type { Batch } from './follow/follower.js';
import * as fragments from './fragments.js';
import { list, type ListOptions, match, type MatchOptions } from './listing.js';
import { absolutePath } from './location.js';
import type { SampleArrays, Samples, SampleType } from './names.js';
import * as reading from './reading.js';
import * as scalars from './scalars.js';
import { type OpenOptions, parseOpenOptions } from './settings.js';
import { summarize } from './summary.js';
import * as writing from './writing.js';

type Typed<Options, T extends SampleType> = Options & { type: T };

/** An open dirfile. Failures throw `GetDataError`; wrong arguments, `TypeError` or `RangeError`. */
export class Dirfile implements Disposable {
  readonly #core: Core;

  private constructor(core: Core) {
    if (!(core instanceof Core)) throw new TypeError('use Dirfile.open(path)');
    this.#core = core;
  }

  /** `path` is the dirfile's directory, its `format` file, or a text file whose first line names it. */
  static open(path: string | URL, options: OpenOptions = {}): Dirfile {
    const { settings, firstFlags } = parseOpenOptions(options);
    return new Dirfile(new Core(absolutePath(path), settings, firstFlags));
  }

  /** The path that was opened, made absolute. */
  get path(): string {
    return this.#core.path;
  }

  get closed(): boolean {
    return this.#core.closed;
  }

  // Samples

  /** Reads samples: by default the whole field, in its native type. The result is shorter if the field ends first. */
  read<T extends SampleType>(field: string, options: Typed<reading.ReadOptions, T>): SampleArrays[T];
  read<A extends Samples>(field: string, options: reading.ReadOptions & { into: A }): A;
  read(field: string, options?: reading.ReadOptions): Samples;
  read(field: string, options: reading.ReadOptions = {}): Samples {
    return reading.read(this.#core.session, field, options);
  }

  /** Reads a field of any size, a piece at a time. With `into`, each piece replaces the last. */
  chunks<T extends SampleType>(field: string, options: Typed<reading.ChunkOptions, T>): Generator<SampleArrays[T], void, undefined>;
  chunks<A extends Samples>(field: string, options: reading.ChunkOptions & { into: A }): Generator<A, void, undefined>;
  chunks(field: string, options?: reading.ChunkOptions): Generator<Samples, void, undefined>;
  chunks(field: string, options: reading.ChunkOptions = {}): Generator<Samples, void, undefined> {
    return reading.chunks(this.#core, field, options);
  }

  /** Reads a SINDIR field: `null` where the index is outside its array. */
  readStrings(field: string, range: reading.Range = {}): (string | null)[] {
    return reading.readStrings(this.#core.session, field, range);
  }

  /** Writes samples, by default from the field's start, and returns their number. */
  write(field: string, samples: writing.WritableSamples, options: writing.WriteOptions = {}): number {
    return writing.write(this.#core.session, field, samples, options);
  }

  /** Writes samples after the field's last, and returns their number. */
  append(field: string, samples: writing.WritableSamples, options: writing.AppendOptions = {}): number {
    return writing.append(this.#core.session, field, samples, options);
  }

  /** Yields each whole frame of `fields` once, in order, as another process writes them. Reopens this Dirfile as needed. */
  follow<F extends string, T extends SampleType>(fields: readonly F[], options: Typed<FollowOptions, T>): AsyncGenerator<Batch<F, SampleArrays[T]>, void>;
  follow<F extends string>(fields: readonly F[], options?: FollowOptions): AsyncGenerator<Batch<F>, void>;
  follow(fields: readonly string[], options: FollowOptions = {}): AsyncGenerator<Batch, void> {
    return follow(this.#core, fields, options);
  }

  /** The number of whole frames in the reference field. */
  frameCount(): number {
    return this.#core.session.countFrames();
  }

  /** A vector field's type, rate and extent. */
  info(field: string): FieldInfo {
    return fieldInfo(this.#core.session, field);
  }

  /** The fractional frame at which a monotonic field, such as a time, reaches `value`. */
  findFrame(field: string, value: number, range: FrameRange = {}): number {
    return findFrame(this.#core.session, field, value, range);
  }

  // Scalars

  /** The value of a CONST. Without `type`, a number; it throws if that cannot hold the value. */
  constant(field: string): number;
  constant<T extends SampleType>(field: string, type: T): scalars.ValueOf<T>;
  constant(field: string, type?: SampleType): unknown {
    return scalars.readConstant(this.#core.session, field, type);
  }

  /** The values of a CARRAY. */
  array<T extends SampleType>(field: string, options: Typed<scalars.ArrayOptions, T>): SampleArrays[T];
  array(field: string, options?: scalars.ArrayOptions): Samples;
  array(field: string, options: scalars.ArrayOptions = {}): Samples {
    return scalars.readArray(this.#core.session, field, options);
  }

  /** The value of a STRING. */
  string(field: string): string {
    return this.strings(field, { length: 1 })[0];
  }

  /** The values of an SARRAY. */
  strings(field: string, slice: scalars.Slice = {}): string[] {
    return scalars.readStringArray(this.#core.session, field, slice);
  }

  /** Sets a CONST, CARRAY, STRING or SARRAY. */
  set(field: string, value: scalars.ScalarValue, options: scalars.SetOptions = {}): void {
    scalars.setScalar(this.#core.session, field, value, options);
  }

  // Entries

  /** The names of the fields, or of one field's metafields. */
  fields(options: ListOptions = {}): string[] {
    return list(this.#core.session, options);
  }

  /** The names of the entries, metafields too, that match a pattern. */
  match(pattern: string | RegExp, options: MatchOptions = {}): string[] {
    return match(this.#core.session, pattern, options);
  }

  /** Whether a field code leads to a field. */
  has(field: string): boolean {
    requireString(field, 'the field');
    return this.#core.session.native('gdw_resolve', field) !== 0;
  }

  /** A field's definition. For an alias, that of its target. */
  entry(field: string): Entry {
    return editing.entryOf(this.#core.session, field);
  }

  /** Throws unless a field's inputs and parameters can all be found. */
  validate(field: string): void {
    editing.validate(this.#core.session, field);
  }

  /** Adds a field from a format line or an object. A metafield is named `parent/child`. */
  add(field: string | NewEntry, options: editing.AddOptions = {}): void {
    editing.add(this.#core.session, field, options);
  }

  /** Changes a field, to match a format line or by some of its members. A RAW field's file is converted. */
  alter(spec: string, options?: editing.RecodeOptions): void;
  alter(field: string, changes: EntryChanges, options?: editing.RecodeOptions): void;
  alter(field: string, second: EntryChanges | editing.RecodeOptions = {}, options: editing.RecodeOptions = {}): void {
    requireString(field, 'the field');
    if (this.has(field)) editing.alter(this.#core, field, second as EntryChanges, options);
    else editing.alterBySpec(this.#core, field, second as editing.RecodeOptions);
  }

  /** Renames an entry. Its data, and every reference to it, follow. */
  rename(field: string, newName: string): void {
    editing.rename(this.#core.session, field, newName);
  }

  /** Moves an entry to another fragment. Its data, and every reference to it, follow. */
  move(field: string, fragment: number): void {
    editing.move(this.#core, field, fragment);
  }

  /** Deletes an entry. A RAW field's file stays unless `data` is set. */
  delete(field: string, options: editing.DeleteOptions = {}): void {
    editing.remove(this.#core.session, field, options);
  }

  /** Leaves an entry out of `fields()`. It can still be read. */
  hide(field: string): void {
    editing.setHidden(this.#core.session, field, true);
  }

  unhide(field: string): void {
    editing.setHidden(this.#core.session, field, false);
  }

  /** Adds `name` as another name for `target`. */
  alias(name: string, target: string, options: editing.AddOptions = {}): void {
    editing.addAlias(this.#core.session, name, target, options);
  }

  /** A field's own name, then its aliases. */
  aliases(field: string): string[] {
    return this.#core.session.run((D) => gd.gd_aliases(D, field)) as string[];
  }

  /** The code that an alias stands for. */
  aliasTarget(name: string): string {
    return this.#core.session.run((D) => gd.gd_alias_target(D, name)) as string;
  }

  /** The path of a RAW field's data, or of a LINTERP field's table. */
  fileOf(field: string): string {
    const pathOf = this.entry(field).type === 'LINTERP' ? gd.gd_linterp_tablename : gd.gd_raw_filename;
    return this.#core.session.run((D) => pathOf(D, field)) as string;
  }

  /** Splits a format line as GetData's parser does. */
  tokenize(line: string): string[] {
    return editing.tokenize(this.#core.session, line);
  }

  // Fragments and settings

  /** The `format` file and those that it includes, by index. */
  fragments(): fragments.Fragment[] {
    return fragments.listFragments(this.#core.session);
  }

  /** Includes a fragment, by a path relative to its parent, and returns its index. */
  include(file: string, options: fragments.IncludeOptions = {}): number {
    return fragments.include(this.#core.session, file, options);
  }

  /** Removes a fragment, those that it includes, and their fields. Data files stay. Later fragments get new indices. */
  uninclude(fragment: number, options: { deleteFiles?: boolean } = {}): void {
    fragments.uninclude(this.#core, fragment, options);
  }

  /** Changes how a fragment stores, protects or names its fields. Data files are converted. */
  alterFragment(fragment: number, changes: fragments.FragmentChanges, options: editing.RecodeOptions = {}): void {
    fragments.alterFragment(this.#core, fragment, changes, options);
  }

  /** The RAW field whose length is the dirfile's; `null` if there is none. */
  get reference(): string | null {
    return this.#core.session.run((D) => gd.gd_reference(D, null));
  }

  set reference(field: string) {
    requireString(field, 'the reference');
    this.#core.session.change((D) => gd.gd_reference(D, field));
  }

  /** The Standards Version in which metadata is written. */
  get standards(): number {
    return currentStandards(this.#core.session);
  }

  set standards(version: number) {
    requireCount(version, 'standards');
    const { session } = this.#core;
    restructure(session, (D) => gd.gd_dirfile_standards(D, version));
    for (const { index } of this.fragments()) session.native('gdw_mark_modified', index);
  }

  /** The most data files to keep open at once; 0 for no limit. */
  get openLimit(): number {
    return this.#core.session.settings.openLimit;
  }

  set openLimit(limit: number) {
    requireCount(limit, 'openLimit');
    this.#core.session.settings.openLimit = limit;
    this.#core.session.applyOpenLimit();
  }

  // Lifecycle: docs/lifecycle.md says which call writes, syncs or closes what.

  /** Writes and fsyncs the samples of `field`; with none, of every field, and writes the metadata. */
  sync(field?: string | null): void {
    flush(this.#core.session, field ?? undefined, { sync: true, close: false });
  }

  /** `sync`, and closes the data files, which is what makes compressed samples visible to others. */
  flush(field?: string | null): void {
    flush(this.#core.session, field ?? undefined, { sync: true, close: true });
  }

  /** Closes the data files of `field`, or of every field. It never writes metadata. */
  rawClose(field?: string | null): void {
    flush(this.#core.session, field ?? undefined, { sync: false, close: true });
  }

  /** Whether the metadata on disk has changed. If `reopen` fails, the dirfile stays as it was. */
  desync(options: DesyncOptions = {}): boolean {
    return desync(this.#core, options);
  }

  /** Writes everything and closes. If that fails the dirfile stays open, to try again or discard. */
  close(): void {
    finishAll(this.#core.session);
    this.#core.release();
  }

  /** Closes without writing the metadata. Samples are still written; with `force`, it closes even if they cannot be. */
  discard(options: { force?: boolean } = {}): void {
    checkOptions(options, { force: 'boolean' });
    try {
      if (!this.#core.crashed) finishSamples(this.#core.session);
    } catch (error) {
      if (!options.force || this.closed) throw error;
    }
    this.#core.release();
  }

  /** Closes, if that has not been done. Nobody could retry, so after a failure it lets go and then throws. */
  [Symbol.dispose](): void {
    try {
      if (!this.closed && !this.#core.crashed) this.close();
    } finally {
      this.#core.release();
    }
  }

  [Symbol.for('nodejs.util.inspect.custom')](depth: number, options: InspectOptionsStylized, inspect: (value: unknown, options: object) => string): string {
    return depth < 0 ? '[Dirfile]' : `Dirfile ${inspect(summarize(this.#core), { ...options, maxArrayLength: Math.min(options.maxArrayLength ?? Infinity, 20) })}`;
  }
}
