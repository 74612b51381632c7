import * as gd from '../../c/index.js';
import type { NumericType } from '../../c/types.js';
import type { Samples } from '../basics/names.js';
import { EditedFormat } from '../format/edited-format.js';
import { Handle } from '../handle/handle.js';
import type { FragmentFile } from '../storage/text-files.js';
import { DataFiles } from './data-files.js';
import { type FieldPlan, Plans, type WritePlan } from './plans.js';
import { readSamples } from './reading-blocks.js';
import { WriteBuffer } from './write-buffer.js';
import { type TypedSamples, writeSamples } from './writing-blocks.js';

/** A plan whose files are ready to be read. Only `planRead` makes one, so no read can skip that step. */
export type ReadPlan = FieldPlan & { readonly isReadable: true };

/**
 * One open GetData handle and all that Dirfile remembers about it. Reopening a dirfile, or an edit that needs the
 * format to be parsed again, makes a new session.
 *
 * Every read of samples is `planRead` and then `read` or `readStrings`. Every write is `planWrite` and then `write`
 * or `writeUnbuffered`.
 */
export class Session extends Handle {
  /** The text of the fragments, with the edits that are not yet written. */
  readonly format = new EditedFormat(this);
  /** The table of data files. */
  readonly files = new DataFiles(this);
  /** How each field that has been used is read and written. */
  readonly plans = new Plans(this.files);
  /** The samples of compressed fields that are not yet in their data files. */
  readonly writeBuffer = new WriteBuffer(this.files);

  /** Brings a field's files up to date with this session's own writes, and with what other processes have done. */
  planRead(field: string): ReadPlan {
    this.retryQueued();
    const plan = this.plans.of(field);
    if (plan.isCompressed) {
      this.writeBuffer.writeOut(plan.files.map(({ name }) => name));
      for (const file of plan.files) this.files.closeIfReplaced(file);
    }
    return plan as ReadPlan;
  }

  /** Reads up to `count` samples from sample `first` into `out`, and returns their number. */
  read(plan: ReadPlan, first: number, count: number, type: NumericType, out: Samples): number {
    return readSamples(this.files, plan, { first, count, type, out });
  }

  /** Reads the samples of a SINDIR field, all of which must exist. */
  readStrings(plan: ReadPlan, first: number, count: number): (string | null)[] {
    const strings: (string | null)[] = [];
    this.run((D) => gd.gd_getdata(D, plan.code, 0, first, 0, count, gd.GD_STRING, strings));
    return strings.slice(0, count);
  }

  /** Throws unless a field can be written without harm, and creates its data files if they are missing. */
  planWrite(field: string): WritePlan {
    this.requireWritable();
    this.retryQueued();
    return this.plans.forWriting(field);
  }

  /** Writes samples from sample `first`, or `AT_END`. Those of a compressed field go to the write buffer. */
  write(plan: WritePlan, first: number, samples: TypedSamples): void {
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
    this.transfer.forgetCodes();
  }

  /** Another session on the same directory, which parses `fragments` instead of reading them from the disk. */
  openWith(fragments: readonly FragmentFile[]): Session {
    const fresh = new Session(this.presentPath(), this.settings, { fragments, previous: this });
    if (this.format.isStale) fresh.format.markStale();
    if (this.format.hasRemovedNames) fresh.format.noteRemovedNames();
    return fresh;
  }
}
