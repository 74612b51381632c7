import * as gd from '../../c/index.js';
import type { NumericType } from '../../c/types.js';
import { GetDataError } from '../basics/errors.js';
import type { Samples } from '../basics/names.js';
import { EditedFormat } from '../format/edited-format.js';
import { applyOverrides } from '../format/overrides.js';
import { Handle } from '../handle/handle.js';
import type { FragmentFile } from '../storage/text-files.js';
import { type DataFile, DataFiles, stampOfFile } from './data-files.js';
import { measureEnd, startOf } from './extents.js';
import { blankPadding } from './padding.js';
import { DECODER_BUDGET } from './open-files.js';
import { type FieldPlan, Plans, type WritePlan } from './plans.js';
import { readIntoTransfer, readSamples } from './reading-blocks.js';
import { WriteBuffer } from './write-buffer.js';
import { AT_END, type TypedSamples, writeSamples } from './writing-blocks.js';

/** A plan whose files are ready to be read. Only `reading` makes one, so no read can skip that step. */
export type ReadPlan = FieldPlan & { readonly isReadable: true };

/** What `appendFrames` remembers of a field. */
export interface AppendedField {
  /** The sample after the frames that it has written. */
  end: number;
  /** The samples from `end` up to this one may be overwritten: they have been set aside, or their write failed. */
  spareEnd: number;
  /** The caller has been warned that leaving the field out of some frames pads it. */
  wasLeftOut: boolean;
}

/**
 * One open GetData handle and all that Dirfile remembers about it. Reopening a dirfile, or an edit that needs the
 * format to be parsed again, makes a new session.
 *
 * Every read of samples is a `read` or `readStrings` within `reading`. Every write is `planWrite` and then `write` or
 * `writeUnbuffered`, or `planFrames` and then `writeFrames`.
 */
export class Session extends Handle {
  /** The text of the fragments, with the edits that are not yet written. */
  readonly format = new EditedFormat(this);
  /** The table of data files. */
  readonly files = new DataFiles(this, this.format);
  /** How each field that has been used is read and written. */
  readonly plans = new Plans(this.files);
  /** The samples of compressed fields that are not yet in their data files. */
  readonly writeBuffer = new WriteBuffer(this.files);
  /** The RAW fields that were last written by `appendFrames`, by name. */
  readonly appended = new Map<string, AppendedField>();
  /** What has been learnt of each clock by reading it up to the sample `end`. A write before that drops it. */
  readonly clockScans = new Map<FieldPlan, { readonly end: number }>();

  constructor(...args: ConstructorParameters<typeof Handle>) {
    super(...args);
    try {
      applyOverrides(this);
    } catch (error) {
      this.release();
      throw error;
    }
  }

  /**
   * Brings a field's files up to date with this session's own writes and with what other processes have done, and runs
   * `work`. That may run more than once.
   */
  reading<T>(field: string, work: (plan: ReadPlan) => T): T {
    this.retryQueued();
    const plan = this.plans.of(field);
    this.writeBuffer.releaseReference(plan.files);
    if (plan.isCompressed) this.writeBuffer.writeOut(plan.files.map(({ name }) => name));
    return this.files.whileCurrent(plan.files, false, () => work(plan as ReadPlan));
  }

  /**
   * The lesser of a field's end and `limit`. A file is not decoded beyond that, so damage further on does not matter.
   */
  endUpTo(plan: FieldPlan, limit: number): number {
    if (limit !== Infinity && plan.files.length === 0)
      return Math.min(this.framesUpTo(Math.ceil(limit / plan.perFrame)) * plan.perFrame, limit);
    if (limit === Infinity || !plan.isEncoded) return Math.min(this.endOf(plan), limit);
    this.writeBuffer.releaseReference(plan.files);
    return this.files.whileCurrent(plan.files, false, () => {
      const end = measureEnd(this, plan, 0, limit);
      if (end < limit) this.files.requireKnownEnd(plan.files);
      return end;
    });
  }

  /**
   * The sample after a field's last, buffered ones included. A field made from INDEX alone ends with the dirfile.
   * @param trimmed How many samples to leave out at the end of each RAW input.
   */
  endOf(plan: FieldPlan, trimmed = 0): number {
    if (plan.files.length === 0) return this.countFrames() * plan.perFrame;
    this.writeBuffer.releaseReference(plan.files);
    return this.files.whileCurrent(plan.files, true, () => {
      this.files.requireKnownEnd(plan.files);
      return measureEnd(this, plan, trimmed);
    });
  }

  override countFrames(): number {
    const file = this.plans.referenceFile();
    return file ? this.files.whileCurrent([file], true, () => this.framesIn(file)) : 0;
  }

  /** Reads up to `count` samples from sample `first` into `out`, and returns their number. */
  read(plan: ReadPlan, first: number, count: number, type: NumericType, out: Samples): number {
    const got = readSamples(this.files, plan, { first, count, type, out });
    blankPadding(this, plan, { first, count: got, type, out });
    return got;
  }

  /** Reads up to one block into the transfer buffer, and returns the number of samples. */
  readIntoTransfer(plan: ReadPlan, first: number, count: number, type: NumericType): number {
    return readIntoTransfer(this.files, plan, first, count, type);
  }

  /**
   * Call before these fields are measured, and then read side by side over a range of frames. Compressed files are decoded
   * ahead into copies if their decoders do not all fit, or if measuring them would be a pass of its own.
   */
  readAhead(plans: readonly FieldPlan[], firstFrame: number, endFrame: number): void {
    const files = [...new Set(plans.flatMap((plan) => plan.files))].filter(({ encoding }) => encoding.isCompressed);
    const isWide = files.reduce((sum, { encoding }) => sum + (encoding.decoderBytes ?? 0), 0) > DECODER_BUDGET;
    // The cache keeps the blocks of a single file from its measuring to its reading.
    if (files.length < 2) return;
    const share = Math.min(this.files.shareOfCopies(files.length), isWide ? Infinity : this.settings.cacheSize);
    for (const file of files.filter(({ encoding }) => isWide || encoding.hidesLength))
      this.reading(file.name, () => this.files.copyAhead(file, firstFrame, endFrame, share));
  }

  override release(): void {
    // The constructor releases a handle that has failed to open, before there is a table.
    this.files?.release();
    super.release();
  }

  /** Reads the samples of a SINDIR field, all of which must exist. */
  readStrings(plan: ReadPlan, first: number, count: number): (string | null)[] {
    const strings: (string | null)[] = [];
    this.run((D) => gd.gd_getdata(D, plan.code, 0, first, 0, count, gd.GD_STRING, strings));
    return strings.slice(0, count).fill(null, 0, Math.max(startOf(this, plan) - first, 0));
  }

  /** Throws unless a field can be written without harm. Locks its data files, and creates them if they are missing. */
  planWrite(field: string): WritePlan {
    this.requireWritable();
    this.retryQueued();
    const { files } = this.plans.of(field);
    this.writeBuffer.releaseReference(files);
    this.beginWriting(files);
    for (const { name } of files) this.appended.delete(name);
    return this.plans.forWriting(field);
  }

  /** The same for several RAW fields, the reference among them. It also gives the frame after the dirfile's last. */
  planFrames(fields: readonly FieldPlan[]): { plans: WritePlan[]; nextFrame: number } {
    const files = fields.map((plan) => plan.files[0]);
    // Compressed frames wait in their writer's buffer, so a second writer would count too few and write over them.
    this.beginWriting(files, fields.some(({ isCompressed }) => isCompressed) ? files : undefined);
    const plans = fields.map(({ code }) => this.plans.forWriting(code));
    return { plans, nextFrame: this.framesIn(this.plans.referenceFile() as DataFile) };
  }

  /** Writes each field's samples from a frame. The reference field, `plans[reference]`, goes last. */
  writeFrames(plans: readonly WritePlan[], samples: readonly TypedSamples[], reference: number, frame: number): void {
    this.writeBuffer.setReferenceField(plans[reference].name);
    for (let at = 0; at < plans.length; at++)
      if (at !== reference) this.write(plans[at], frame * plans[at].perFrame, samples[at]);
    this.forgetScans(plans[reference], frame * plans[reference].perFrame);
    this.writeBuffer.writeReference(plans[reference], frame * plans[reference].perFrame, samples[reference]);
  }

  /** Writes samples from sample `first`, or `AT_END`. Those of a compressed field go to the write buffer. */
  write(plan: WritePlan, first: number, samples: TypedSamples): void {
    if (first !== AT_END) this.forgetScans(plan, first);
    if (plan.isCompressed) this.writeBuffer.write(plan, first, samples);
    else this.writeUnbuffered(plan, first, samples);
  }

  /** Hands samples straight to GetData. That suits a new file, which is written from start to end and then closed. */
  writeUnbuffered(plan: WritePlan, first: number, samples: TypedSamples): void {
    writeSamples(this.files, plan, first, samples);
  }

  override desync(flags: number): boolean {
    return super.desync(flags) || this.format.isStale;
  }

  /** Forgets what was worked out from the metadata. Call it when an edit changes the open handle. */
  noteMetadataChange(): void {
    this.plans.clear();
    this.clockScans.clear();
    this.transfer.forgetCodes();
  }

  /** Another session on the same directory, which parses `fragments` instead of reading them from the disk. */
  openWith(fragments: readonly FragmentFile[]): Session {
    const fresh = new Session(this.presentPath(), this.settings, { fragments, previous: this });
    if (this.format.isStale) fresh.format.markStale();
    if (this.format.hasRemovedNames) fresh.format.noteRemovedNames();
    return fresh;
  }

  /** A field in the write buffer was checked when it got there, and is checked again when it leaves. */
  private beginWriting(files: readonly DataFile[], exclusive?: readonly DataFile[]): void {
    this.files.beginWriting(
      files.filter(({ name }) => !this.writeBuffer.has(name)),
      exclusive,
    );
  }

  private forgetScans(written: FieldPlan, first: number): void {
    for (const [clock, { end }] of this.clockScans) {
      const isAfter = written.isRaw && first * clock.perFrame >= end * written.perFrame;
      if (!isAfter && written.files.some((file) => clock.files.includes(file))) this.clockScans.delete(clock);
    }
  }

  /** A range needs only its own frames of the reference field. If that has no file, nothing ends INDEX. */
  private framesUpTo(limit: number): number {
    try {
      return this.countFrames();
    } catch (error) {
      if (!(error instanceof GetDataError)) throw error;
      const file = this.plans.referenceFile();
      if (file && !stampOfFile(file)) return limit;
      if (!file || !error.damage) throw error;
      return Math.floor(this.endUpTo(this.plans.of(file.name), limit * file.perFrame) / file.perFrame);
    }
  }

  private framesIn(reference: DataFile): number {
    if (reference.encoding.isCompressed) this.files.requireKnownEnd([reference]);
    const buffered = this.writeBuffer.endOf(reference.name);
    return buffered === undefined ? super.countFrames() : Math.floor(buffered / reference.perFrame);
  }
}
