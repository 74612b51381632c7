// GetData can add to a compressed file only by rewriting all of it. So samples for such a file wait here until it is
// read, flushed or closed. A `sync` moves them from memory to a log in .getdata-wasm, from which they can be recovered.
// When whole frames include a compressed field, the reference field waits here too, whatever its own encoding, so that
// no frame is counted before all its samples can be read.
import * as gd from '../../c/index.js';
import { forEachThenThrow } from '../basics/errors.js';
import { elementsPerSample } from '../basics/sample-arrays.js';
import { gapRefusal } from '../handle/damage.js';
import type { DataFile, DataFiles } from './data-files.js';
import { FieldBuffer } from './field-buffer.js';
import type { WritePlan } from './plans.js';
import { AT_END, type TypedSamples, writeSamples } from './writing-blocks.js';

const MOST_BYTES_IN_MEMORY = 8 << 20;
/** A gap is stored as zeros, which must all be compressed. native/corrections/encodings/damage.c has the same limit. */
const MOST_GAP_BYTES = 1 << 30;
/** Each streamed field has an open encoder, and more than this would take too much memory. */
const MOST_STREAMED_FIELDS = 4;

export class WriteBuffer {
  private readonly fields = new Map<string, FieldBuffer>();
  /** Fields whose samples have gone to GetData's encoder, which may not have finished their files. */
  private readonly streamed = new Set<string>();
  /** The reference field, once whole frames are being written. */
  private reference?: string;
  private bytesInMemory = 0;
  private hasLogged = false;

  constructor(private readonly files: DataFiles) {}

  /** Makes the reference field's samples reach the disk after all others, so that no frame is counted too early. */
  setReferenceField(reference: string): void {
    this.reference = reference;
  }

  has(name: string): boolean {
    return this.fields.has(name);
  }

  /** The sample after the last of a field, if it has buffered ones. */
  endOf(name: string): number | undefined {
    return this.fields.get(name)?.end;
  }

  /** Writes the reference field's part of some frames, once the other fields have theirs. */
  writeReference(plan: WritePlan, first: number, given: TypedSamples): void {
    if (plan.isCompressed) this.write(plan, first, given);
    else if (this.fields.size + this.streamed.size > 0) this.add(plan, first, given);
    else writeSamples(this.files, plan, first, given);
  }

  /** Call before any other use of these files. A waiting reference field among them is written, after the others are logged. */
  releaseReference(files: readonly DataFile[]): void {
    const waiting = this.reference === undefined ? undefined : this.fields.get(this.reference);
    if (waiting && !waiting.plan.isCompressed && files.includes(waiting.plan.files[0])) this.logAll();
  }

  /** Writes to a field that has compressed inputs. */
  write(plan: WritePlan, first: number, given: TypedSamples): void {
    const isBulk = given.samples.byteLength > MOST_BYTES_IN_MEMORY && this.mayStream();
    if (plan.isBuffered && !isBulk && given.count > 0 && this.add(plan, first, given)) return;
    const names = plan.files.filter(({ encoding }) => encoding.isCompressed).map(({ name }) => name);
    this.writeOut(names);
    for (const name of names) this.streamed.add(name);
    writeSamples(this.files, plan, first, given);
  }

  /** Puts the samples of these RAW fields, or of all, into their data files, which `finish` then closes. */
  writeOut(names?: readonly string[], finish: typeof gd.gd_flush = gd.gd_raw_close): void {
    this.forEach(names, (field) => this.writeOutField(field, finish));
  }

  /** Logs and fsyncs the buffered samples of these RAW fields, or of all, and finishes the files of streamed ones. */
  sync(names?: readonly string[]): void {
    try {
      this.forEach(names, (field) => this.logOrWriteOut(field, true));
    } finally {
      const { handle } = this.files;
      handle.onDisk(({ locks }) => locks.syncLogDirectories(), handle.workFolder.path);
    }
    this.finishStreamed(names);
  }

  /** Returns false, with nothing added, for samples before the file's start: GetData is left to refuse those. */
  private add(plan: WritePlan, first: number, { samples, type, count }: TypedSamples): boolean {
    const [width, block] = [elementsPerSample(type), MOST_BYTES_IN_MEMORY / gd.GD_SIZE(type)];
    let at = first;
    for (let done = 0; done < count; done += block) {
      if (this.bytesInMemory >= MOST_BYTES_IN_MEMORY) this.makeRoom();
      const field = this.fields.get(plan.name) ?? new FieldBuffer(this.files, plan);
      if (at === AT_END) at = field.end;
      if ((at - field.end) * gd.GD_SIZE(plan.nativeType) > MOST_GAP_BYTES && plan.isCompressed)
        throw gapRefusal(plan.name, at - field.end);
      this.fields.set(plan.name, field);
      if (at < plan.files[0].start) return false;
      const part = count <= block ? samples : samples.subarray(done * width, (done + block) * width);
      field.add(at, { samples: part, type, count: part.length / width });
      this.bytesInMemory += part.byteLength;
      at += block;
    }
    return true;
  }

  /** A writer that never syncs needs no log, so what overflows its buffer can go straight to the encoders. */
  private mayStream(): boolean {
    const mostFields = Math.max(this.fields.size, this.streamed.size);
    return !this.hasLogged && this.reference === undefined && mostFields <= MOST_STREAMED_FIELDS;
  }

  private finishStreamed(names?: readonly string[]): void {
    for (const name of [...this.streamed].filter((item) => names?.includes(item) ?? true)) {
      this.files.handle.run((D) => gd.gd_flush(D, name));
      this.streamed.delete(name);
    }
  }

  /** Empties the memory, without an fsync. */
  private logAll(): void {
    this.forEach(undefined, (field) => this.logOrWriteOut(field, false));
  }

  private makeRoom(): void {
    if (!this.mayStream()) return this.logAll();
    for (const name of this.fields.keys()) this.streamed.add(name);
    this.forEach(undefined, (field) => this.writeOutField(field));
  }

  /** If `names` has the reference field, this visits every field, that one last. It skips it if another has failed. */
  private forEach(names: readonly string[] | undefined, work: (field: FieldBuffer) => void): void {
    const { fields, reference } = this;
    if (fields.size === 0) return;
    const isAll = names === undefined || (reference !== undefined && names.includes(reference));
    const others = (isAll ? [...fields.keys()] : names).filter((name) => name !== reference);
    forEachThenThrow(isAll && reference !== undefined ? [...others, reference] : others, (name, hasFailed) => {
      const field = fields.get(name);
      if (!field || (hasFailed && name === reference)) return;
      if (name === reference) this.finishStreamed([...this.streamed].filter((other) => other !== name));
      const before = field.bytesInMemory;
      work(field);
      this.bytesInMemory -= before - (fields.has(name) ? field.bytesInMemory : 0);
    });
  }

  private logOrWriteOut(field: FieldBuffer, sync: boolean): void {
    this.hasLogged = true;
    if (!field.plan.isCompressed) return this.writeOutField(field);
    // A log would leave a gap where a streamed field's samples are still in its encoder.
    const isStreamed = this.streamed.has(field.plan.name);
    if (isStreamed || !field.log(sync, field.plan.name === this.reference)) this.writeOutField(field, gd.gd_flush);
  }

  /** With no `finish`, the encoder stays open for more. */
  private writeOutField(field: FieldBuffer, finish?: typeof gd.gd_flush): void {
    field.writeOut(finish);
    this.fields.delete(field.plan.name);
    if (finish) this.streamed.delete(field.plan.name);
  }
}
