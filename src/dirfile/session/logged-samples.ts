// Shows GetData a compressed file together with the samples that another writer has synced to its log. GetData is told
// how many samples there are, and asks for the logged ones through native/corrections/samples/evaluation.c.
import * as gd from '../../c/index.js';
import type { HostPath } from '../../host/paths.js';
import { GetDataError } from '../basics/errors.js';
import { nameOf, SAMPLE_TYPES } from '../basics/names.js';
import * as own from '../handle/bindings.js';
import type { Handle } from '../handle/handle.js';
import { reporting } from '../storage/failures.js';
import { baseNameOf, exists } from '../storage/files.js';
import { fingerprintOf } from '../storage/lock-file.js';
import { SampleLog } from '../storage/sample-log.js';
import { WORK_FOLDER } from '../storage/work-folder.js';

/** What this needs to know of a data file. */
interface CompressedField {
  readonly name: string;
  readonly type: number;
  readonly start: number;
}

/** One compressed data file's log and length. */
export class LoggedSamples {
  private log?: SampleLog;
  /** Facts about the data file as it is now, found when first needed. */
  private fingerprint?: string | null;
  private stored?: number;
  /** What GetData has been told. With a length of -1 it counts the file itself. */
  private told = { length: -1, hasLog: false };

  constructor(
    private readonly handle: Handle,
    private readonly field: CompressedField,
    private readonly path: HostPath,
  ) {}

  get loggedEnd(): number {
    return this.log?.end ?? 0;
  }

  /** Whether its writer has removed the log since `findLog`. The samples are then in a new data file. */
  hasLostLog(): boolean {
    return this.log !== undefined && !exists(this.log.path);
  }

  /**
   * Call this before looking at the data file. A writer replaces the data file and then removes its log, so in this
   * order no sample is missed.
   */
  findLog(): void {
    reporting('reading the log of', this.path, () => {
      if (!this.log?.update()) this.log = this.firstLog(() => true);
    });
  }

  /** Whether the data file is known to end before this sample. */
  isLogOnly(sample: number): boolean {
    return this.stored !== undefined && sample >= this.stored;
  }

  /** Has GetData read the data file alone, until the next `apply`. */
  hide(): void {
    this.tell(-1, false);
  }

  /** Call when the data file has changed, or this session may be about to change it. */
  forgetFile(): void {
    this.fingerprint = this.stored = undefined;
    this.tell(-1, false);
  }

  /** Call when the data file has been decoded to its end. */
  noteLength(samples: number): void {
    this.stored = samples;
  }

  /** Tells GetData the length with the log's samples. With `remember`, it does so even if there is no log. */
  apply(remember: boolean): void {
    // A mirror may keep logs that their writer has since removed, beside the present one.
    if (this.log && !this.fits(this.log))
      this.log = reporting('reading the log of', this.path, () => this.firstLog((log) => this.fits(log))) ?? this.log;
    const { handle, field, log } = this;
    const hasLog = log !== undefined && this.fits(log);
    if (!hasLog && !remember && this.stored === undefined) return;
    this.stored ??= handle.checkedIfFailed(handle.transfer.bound(field.name, 'end')) - field.start;
    this.tell(Math.max(this.stored, hasLog ? log.end : 0), hasLog);
  }

  /** Throws if the field may have more samples than can be read, because its log is damaged. */
  requireKnownEnd(): void {
    const { log, field } = this;
    // Without a fingerprint or a layout, there is no telling that the log belongs to an older file.
    if (!log?.isDamaged || (log.end > 0 && !this.fits(log))) return;
    const problem = `The log of synced samples for ${field.name} is damaged, so its end is not known`;
    const advice = `Restore ${WORK_FOLDER}/${baseNameOf(log.path)}, or remove it to give its samples up`;
    throw new GetDataError(gd.GD_E_IO, `${problem}. ${advice}`);
  }

  /** Answers GetData. `first` counts from the start of the file. */
  readInto(out: Uint8Array, first: number): void {
    this.log?.readInto(out, first);
  }

  private firstLog(isWanted: (log: SampleLog) => boolean): SampleLog | undefined {
    const { lockPlaces, disk } = this.handle;
    return lockPlaces
      .locksOn(this.path, 'claim')
      .filter(({ lock }) => !disk.locks.isOwn(lock))
      .map(({ lock }) => new SampleLog(lock.path, gd.GD_SIZE(this.field.type)))
      .find((log) => log.update() && (log.end > 0 || log.isDamaged) && isWanted(log));
  }

  /** Whether the log belongs to the data file as it is now. */
  private fits({ layout, fingerprints }: SampleLog): boolean {
    const { field, path } = this;
    if (layout?.type !== nameOf(SAMPLE_TYPES, field.type)) return false;
    return fingerprints.includes((this.fingerprint ??= reporting('reading', path, () => fingerprintOf(path))));
  }

  private tell(length: number, hasLog: boolean): void {
    if (length === this.told.length && hasLog === this.told.hasLog) return;
    own.gdw_set_known_length(this.handle.D, this.field.name, length, hasLog ? (this.stored as number) : -1);
    this.told = { length, hasLog };
  }
}
