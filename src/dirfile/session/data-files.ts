// The table of a session's data files: how each RAW field is stored, and the state of its file. Every read and write
// goes through it, so that a file is used only as it is on disk now, and only under a format that still describes it.
import * as gd from '../../c/index.js';
import type { OpenFile } from '../../host/disk.js';
import { type HostPath, join, keyOf } from '../../host/paths.js';
import { isSameFile, type Stamp, stampOf } from '../../host/stamp.js';
import { toHostPath } from '../../runtime/charset.js';
import { encodingInfo, type EncodingInfo } from '../basics/encodings.js';
import { GetDataError } from '../basics/errors.js';
import type { EditedFormat } from '../format/edited-format.js';
import * as own from '../handle/bindings.js';
import type { Handle } from '../handle/handle.js';
import { errorFor, reporting } from '../storage/failures.js';
import { ignoring, withSuffix } from '../storage/files.js';
import type { LockKind } from '../storage/lock-file.js';
import type { FoundLock } from '../storage/lock-places.js';
import { obstacleIn, replacedConflict } from '../storage/locks.js';
import { awaitEdits, unclean } from '../storage/recovery.js';
import { CorruptFiles } from './corrupt-files.js';
import { DecodedCopies } from './decoded-copies.js';
import { explainMissingFile, requireKnownEncoding } from './encoding-checks.js';
import { FileOwners } from './file-owners.js';
import { type CheckedField, FormatOnDisk } from './format-on-disk.js';
import { LoggedSamples } from './logged-samples.js';
import { OpenFiles } from './open-files.js';

/** How one RAW field is stored. */
export interface DataFile extends CheckedField {
  readonly encoding: EncodingInfo;
  readonly type: number;
  readonly byteOrder: number;
  readonly perFrame: number;
  /** The number of the file's first sample, which is above 0 under a /FRAMEOFFSET. */
  readonly start: number;
  readonly isProtected: boolean;
}

/** A row of the table. The state is kept from the rest of the code, so that only `DataFiles` changes it. */
interface Row extends DataFile {
  /** The file when it was last looked at; `null` if there was none. Unset until the format has been checked for it. */
  stamp?: Stamp | null;
  /** GetData's descriptor for an unencoded file. It is valid until the disk's `closeCount` changes. */
  open?: { descriptor: OpenFile; closeCount: number; isWritable: boolean };
  /** It is in this session's writer lock. */
  isLocked?: boolean;
  /** No other writer had locked it when this session began to append frames to it. */
  isOnlyWriter?: boolean;
  /** This session has locked it at some time, so a new file under its name may well be this session's own. */
  wasLocked?: boolean;
  /** Someone else has replaced it. A mirror may bring the format that goes with the new file at any later time. */
  wasReplaced?: boolean;
  logged?: LoggedSamples;
  /** It is text, and another writer had locked it to append when it last changed. */
  isBeingAppended?: boolean;
  /** How often its decoder has been closed to make room for others, since the file last changed. */
  evictions?: number;
}

/** How often work is tried again because another process changed its files meanwhile. */
const MOST_TRIES = 20;
/** A file that has lost its decoder this often is read from a copy, which reaches at least this far ahead. */
const [MOST_EVICTIONS, COPY_GROWTH, LEAST_COPY_BYTES] = [2, 15, 4 << 20];
/** A path that fails in these ways leads to no file. GetData meets the same failure, and reports it. */
const UNREACHABLE = ['ELOOP', 'ENOTDIR', 'EACCES', 'ENAMETOOLONG'];

/** The identity and times of the field's file as it is on disk now, if there is one. */
export function stampOfFile({ stem, encoding }: DataFile): Stamp | undefined {
  let stamp: Stamp | undefined;
  for (const suffix of encoding.suffixes)
    stamp ??= reporting('examining', stem, () => ignoring(UNREACHABLE, () => stampOf(withSuffix(stem, suffix))));
  return stamp;
}

/** The path that a new file for the field would have. */
export const pathOf = ({ stem, encoding }: DataFile): HostPath => withSuffix(stem, encoding.suffixes[0] ?? '');

export class DataFiles {
  readonly owners: FileOwners;
  readonly corrupt: CorruptFiles;
  private readonly rows = new Map<string, Row>();
  private readonly formatOnDisk: FormatOnDisk;
  private readonly open: OpenFiles<Row>;
  private readonly copies: DecodedCopies;
  /** How many files have had their decoders closed to make room. */
  private evictedCount = 0;
  private isPrivate = false;
  private isWithinWork = false;

  constructor(
    readonly handle: Handle,
    format: EditedFormat,
  ) {
    this.owners = new FileOwners(handle);
    this.corrupt = new CorruptFiles(handle);
    this.open = new OpenFiles(handle, (file) => this.evict(file));
    this.copies = new DecodedCopies(handle);
    this.formatOnDisk = new FormatOnDisk(handle, format);
  }

  /** Stops all checks and locks, for a scratch session whose files no other process can be using. */
  makePrivate(): void {
    this.isPrivate = true;
  }

  /** The row of a RAW field, with its storage as the metadata has it now. Throws for an encoding that cannot be read. */
  describe(entry: gd.gd_entry_t): DataFile {
    const [{ handle }, { field: name, fragment_index: fragment }] = [this, entry];
    const encoding = handle.run((D) => gd.gd_encoding(D, fragment));
    const stem = join(handle.directoryOf(fragment), toHostPath(own.gdw_file_base(handle.D, name) as string));
    requireKnownEncoding(handle, name, stem, encoding);
    const state = this.rows.get(name) ?? {
      stamp: undefined,
      open: undefined,
      isLocked: false,
      isOnlyWriter: false,
      wasLocked: false,
      wasReplaced: false,
      logged: undefined,
      isBeingAppended: false,
      evictions: 0,
    };
    const row = Object.assign(state, {
      name,
      fragment,
      stem,
      encoding: encodingInfo(encoding),
      type: 'data_type' in entry ? entry.data_type : gd.GD_NULL,
      byteOrder: gd.gd_endianness(handle.D, fragment) & ~gd.GD_NOT_ARM_ENDIAN,
      perFrame: handle.run((D) => gd.gd_spf(D, name)),
      hasScalarRate: 'scalar' in entry && entry.scalar[0] !== null,
      start: handle.checkedIfFailed(handle.transfer.bound(name, 'start')),
      isProtected: (gd.gd_protection(handle.D, fragment) & gd.GD_PROTECT_DATA) !== 0,
    });
    this.rows.set(name, row);
    return row;
  }

  /**
   * Runs `work`, which reads or measures these files, on them as they are now. GetData opens files by name, so an edit
   * could slip another file in after the check. Then the check is made again afterwards, and the work repeated.
   */
  whileCurrent<T>(files: readonly Row[], isMeasuring: boolean, work: () => T): T {
    if (!this.isWithinWork) this.open.use(files);
    if (this.isPrivate || this.isWithinWork || files.length === 0) return work();
    const { disk, instance } = this.handle;
    for (let tries = 1; ; tries++) {
      for (const file of files) this.refresh(file);
      if (files.some(({ wasReplaced }) => wasReplaced)) this.formatOnDisk.require(files);
      const { generation } = this.formatOnDisk;
      let result: T;
      let hasMetOther: boolean;
      this.isWithinWork = true;
      disk.known.begin(files.map(({ stamp }) => stamp));
      // It is set only meanwhile, because a session that its instance leads back to is never garbage-collected.
      instance.host.onLogRead = this.readLog;
      try {
        this.corrupt.apply(files);
        for (const file of files) if (this.corrupt.has(file)) this.copies.drop(file);
        for (const file of files) if (file.stamp) file.logged?.apply(isMeasuring && !file.isLocked);
        result = work();
      } catch (error) {
        if (!(error instanceof GetDataError)) throw error;
        if (tries < MOST_TRIES && this.haveChanged(files)) continue;
        this.corrupt.note(error, files);
        throw explainMissingFile(
          error,
          files.find(({ stamp }) => !stamp),
        );
      } finally {
        this.isWithinWork = false;
        hasMetOther = disk.known.end();
        instance.host.onLogRead = undefined;
      }
      if (!hasMetOther) return result;
      this.requireSameStorage(files, false);
      if (this.formatOnDisk.generation === generation || !this.haveChanged(files)) return result;
      if (tries === MOST_TRIES) throw this.formatOnDisk.outOfDate(files[0].name);
    }
  }

  /** The row of a RAW field, if it has been used. */
  named(name: string): DataFile | undefined {
    return this.rows.get(name);
  }

  /** Call before these files are written, so that they stay within the budget of open files. */
  beginUse(files: readonly Row[]): void {
    this.open.use(files);
  }

  /**
   * Decodes a compressed file from one frame up to another into a copy, and closes it. Call it within `whileCurrent`.
   * @param mostBytes The copy ends sooner if it would be larger.
   */
  copyAhead(file: Row, firstFrame: number, endFrame: number, mostBytes: number): void {
    const [from, to] = [firstFrame, endFrame].map((frame) => Math.max(frame * file.perFrame - file.start, 0));
    const end = Math.min(to, from + Math.floor(mostBytes / gd.GD_SIZE(file.type)));
    if (!file.logged || !file.stamp || file.isLocked || this.corrupt.has(file) || this.copies.covers(file, from, end))
      return;
    file.logged.hide();
    const length = this.copies.make(file, from, end, (error) => this.corrupt.note(error, [file]));
    if (length !== undefined) file.logged.noteLength(length);
    this.close(file);
    file.logged.apply(false);
  }

  /** How many bytes of decoded copies each of so many files may have. */
  shareOfCopies(files: number): number {
    return this.copies.shareOf(files);
  }

  /** Call before a read of these frames. A file that keeps losing its decoder is decoded well ahead of them. */
  prepareToRead(files: readonly Row[], firstFrame: number, endFrame: number): void {
    for (const file of this.evictedCount > 0 ? files : []) {
      const [from, to] = [firstFrame, endFrame].map((frame) => Math.max(frame * file.perFrame - file.start, 0));
      if ((file.evictions ?? 0) < MOST_EVICTIONS || this.copies.covers(file, from, to) || file.logged?.isLogOnly(from))
        continue;
      // Each copy ends several times as far in as the last, so the file is decoded little more than once in all.
      const wanted = Math.max(COPY_GROWTH * to * gd.GD_SIZE(file.type), LEAST_COPY_BYTES);
      this.copyAhead(file, firstFrame, Infinity, Math.min(wanted, this.copies.shareOf(this.evictedCount)));
    }
  }

  /** Frees the decoded copies of these files, or of all. */
  dropCopies(files: Iterable<Row> = this.rows.values()): void {
    for (const file of files) {
      this.copies.drop(file);
      this.forgetEvictions(file);
    }
  }

  /** For a session that is ending. It never fails. */
  release(): void {
    this.copies.release();
  }

  /**
   * Locks these files against edits if they are not yet, and throws if they are no longer this session's to write.
   * @param exclusive Files that nobody else may be writing either.
   */
  beginWriting(files: readonly Row[], exclusive: readonly Row[] = []): void {
    if (this.isPrivate) return;
    if (files.every(({ isLocked }) => isLocked)) return this.requireWritable(files, exclusive);
    const unlocked = files.filter(({ isLocked }) => !isLocked);
    // The lock comes before the checks, so that no edit or rival can come between them and the writing.
    this.handle.disk.writerLock.addIf(unlocked.map(pathOf), () => {
      this.requireSameStorage(unlocked, true);
      this.requireWritable(files, exclusive);
    });
    for (const file of unlocked) file.isLocked = file.wasLocked = true;
    this.dropCopies(unlocked);
  }

  /** Throws if someone else has changed how the format stores these fields. */
  requireCurrentFormat(files: readonly Row[]): void {
    this.requireSameStorage(files, false);
  }

  /** Unlocks the files of these RAW fields, or of all, once they are finished and closed. */
  endWriting(names: Iterable<string> = this.rows.keys()): void {
    const locked = [...names].flatMap((name) => this.rows.get(name) ?? []).filter(({ isLocked }) => isLocked);
    for (const file of locked) file.isLocked = file.isOnlyWriter = false;
    this.handle.disk.writerLock.remove(locked.map(pathOf));
  }

  /** Has GetData close the file. That finishes a compressed file that is being written, and frees its decoder. */
  close({ name }: Pick<DataFile, 'name'>): void {
    this.closeForNow({ name });
    const row = this.rows.get(name);
    if (row && !this.isWithinWork) this.open.noteClosed(row);
  }

  /** The length in bytes of what a compressed file holds, if it has just been read to its end. */
  decodedLengthOf({ name, encoding }: DataFile): number | undefined {
    const length = encoding.isCompressed ? own.gdw_decoded_bytes(this.handle.D, name) : -1;
    return length < 0 ? undefined : length;
  }

  /** GetData's own descriptor for an unencoded file. `isWritable`: GetData has just written to it. */
  descriptorOf(file: Row, isWritable = false): OpenFile {
    const { disk, instance, transfer } = this.handle;
    if (file.open?.closeCount !== disk.closeCount) {
      const descriptor = instance.host.file(this.handle.checkedIfFailed(transfer.openUnencoded(file.name)));
      file.open = { descriptor, closeCount: disk.closeCount, isWritable };
    }
    file.open.isWritable ||= isWritable;
    return file.open.descriptor;
  }

  /** That descriptor, if it is known to be open for writing. */
  writableDescriptorOf({ open }: Row): OpenFile | undefined {
    return open?.isWritable && open.closeCount === this.handle.disk.closeCount ? open.descriptor : undefined;
  }

  /** Differs once samples have been added to the file or its log. It is as `whileCurrent` has just found them. */
  versionOf({ stamp, logged }: Row): string {
    return `${stamp?.version} ${logged?.loggedEnd}`;
  }

  /** Call when a read or a measurement has reached the end of these files. Throws if that may not be their true end. */
  requireKnownEnd(files: readonly Row[]): void {
    for (const { logged } of files) logged?.requireKnownEnd();
  }

  /** Whether a half-written last line is already left out of the field. */
  hidesHalfLine({ isBeingAppended }: Row): boolean {
    return isBeingAppended ?? false;
  }

  /** The file's length in bytes, as `beginWriting` has just found it. */
  lengthOf({ stamp }: Row): number | undefined {
    return stamp?.status.size;
  }

  private readonly readLog = (field: number, first: number, out: Uint8Array, isCopy: boolean): void => {
    const { memory, charset } = this.handle.instance;
    const file = this.rows.get(memory.text(field, charset)) as Row;
    if (isCopy) this.copies.readInto(file, out, first);
    else file.logged?.readInto(out, first);
  };

  /** The file stays charged to the budget, since it is about to be opened again. */
  private closeForNow({ name }: Pick<DataFile, 'name'>): void {
    this.handle.run((D) => gd.gd_raw_close(D, name));
  }

  private evict(file: Row): void {
    // An edit may have taken the field away since.
    if (gd.gd_entry_type(this.handle.D, file.name) === gd.GD_RAW_ENTRY) this.close(file);
    this.open.noteClosed(file);
    if (!file.encoding.isCompressed) return;
    if (!file.evictions) this.evictedCount++;
    file.evictions = (file.evictions ?? 0) + 1;
  }

  private forgetEvictions(file: Row): void {
    if (file.evictions) this.evictedCount--;
    file.evictions = 0;
  }

  /** Looks at a file. If it is another than before, the format is checked, and GetData lets go of the old one. */
  private refresh(file: Row): void {
    if (file.encoding.isCompressed) (file.logged ??= new LoggedSamples(this.handle, file, pathOf(file))).findLog();
    const [before, stamp] = [file.stamp, stampOfFile(file) ?? null];
    if (before && stamp ? before.matches(stamp) : before === stamp) return;
    const isSame = before && stamp && isSameFile(before, stamp);
    if (!isSame) this.requireSameStorage([file], false);
    file.wasReplaced ||= !!before && !isSame && !file.wasLocked;
    if (before !== undefined && !(isSame && file.isLocked && file.encoding.isArray))
      this.dropState(file, stamp, !!isSame);
    if (file.encoding.isLines) this.lookForAppender(file);
    file.stamp = stamp;
  }

  /** A hand-written file may end without a newline, but that of a writer, alive or dead, then ends in half a number. */
  private lookForAppender(file: Row): void {
    const { disk, D } = this.handle;
    if (!file.isBeingAppended && disk.inPlace.hasPath(pathOf(file))) return;
    const isSo = this.locksOn(file, 'lines').some(({ lock }) => !disk.locks.isOwn(lock));
    if (isSo !== file.isBeingAppended) own.gdw_set_being_appended(D, file.name, (file.isBeingAppended = isSo));
  }

  /** Drops what GetData has kept of a file that has changed. */
  private dropState(file: Row, stamp: Stamp | null, isSame: boolean): void {
    const { disk, instance } = this.handle;
    if (!stamp) reporting('examining', file.stem, () => disk.inPlace.check(pathOf(file)));
    // A descriptor shows an unencoded file as it is. A writer keeps its own, even if the file has been moved.
    const isWritten = disk.inPlace.hasPath(pathOf(file));
    if (isSame ? !file.encoding.isArray && !isWritten : stamp || !isWritten) this.closeForNow(file);
    file.logged?.forgetFile();
    this.dropCopies([file]);
    const hasOnlyGrown = isSame && stamp && file.stamp && stamp.status.size > file.stamp.status.size;
    if (!hasOnlyGrown) own.gdw_invalidate_mplex_caches(instance)();
  }

  /** Whether any of the files, or its log, is another than the one last looked at. */
  private haveChanged(files: readonly Row[]): boolean {
    const isReplaced = (file: Row): boolean => {
      const stamp = stampOfFile(file);
      return stamp && file.stamp ? !isSameFile(stamp, file.stamp) : !stamp !== !file.stamp;
    };
    return files.some((file) => isReplaced(file) || file.logged?.hasLostLog());
  }

  /** An edit renames data files before the format, so it must have finished before the format can be believed. */
  private requireSameStorage(files: readonly Row[], isWriter: boolean): void {
    const { workFolder, lockPlaces } = this.handle;
    reporting('reading', workFolder.path, () => {
      for (const [folder, names] of lockPlaces.namesByFolder(files.map(pathOf))) awaitEdits(folder, names, isWriter);
    });
    this.formatOnDisk.require(files);
  }

  private requireWritable(files: readonly Row[], exclusive: readonly Row[]): void {
    const hasRivalsChecked = exclusive.every(({ isOnlyWriter }) => isOnlyWriter);
    // A rival that ends after this has already changed the files, so they are looked at afterwards.
    if (!hasRivalsChecked) this.requireNoRival(exclusive);
    for (const file of files) {
      this.refresh(file);
      if (file.logged) this.prepareToRewrite(file, file.logged);
      const { replaced } = this.handle.disk.inPlace;
      if (replaced && keyOf(replaced) === keyOf(pathOf(file)))
        throw errorFor({ action: 'writing', path: replaced, error: replacedConflict(replaced) });
    }
    if (!hasRivalsChecked) for (const file of exclusive) file.isOnlyWriter = true;
  }

  private requireNoRival(files: readonly Row[]): void {
    reporting('writing', pathOf(files[0]), () => this.handle.disk.writerLock.requireNoOther(files.map(pathOf)));
  }

  /** A living writer's lock may be gone by the time that this session needs the file. Any other will not be. */
  private prepareToRewrite(file: Row, logged: LoggedSamples): void {
    logged.forgetFile();
    const obstacle = reporting('reading', this.handle.workFolder.path, () =>
      this.locksOn(file, 'claim')
        .map(({ folder, lock, name }) => folder.fateOf(lock) !== 'alive' && obstacleIn(folder, lock, name))
        .find(Boolean),
    );
    if (obstacle) throw unclean(`${obstacle}. Nothing was written.`);
  }

  private locksOn(file: DataFile, kind: LockKind): FoundLock[] {
    const { workFolder, lockPlaces } = this.handle;
    return reporting('reading', workFolder.path, () => lockPlaces.locksOn(pathOf(file), kind));
  }
}
