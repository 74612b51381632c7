// Rule 3 for compressed fields. GetData can add to such a file only by rewriting it, so its samples are held back
// until the file is read or closed, and `sync` keeps them beside it.
import * as gd from '../../c/index.js';
import type { HostPath } from '../../host/paths.js';
import { forEachThenThrow } from '../basics/errors.js';
import { elementsPerSample } from '../basics/sample-arrays.js';
import { Opening } from '../session/opening.js';
import { HeldField } from './held-field.js';
import type { Plan } from './plan.js';
import { AT_END, type Given, put } from './putting.js';

const MOST_BYTES_IN_MEMORY = 8 << 20;
/** More encoders than this would take too much memory. */
const MOST_STREAMED_FIELDS = 4;

const heldByOpening = new WeakMap<Opening, HeldSamples>();

export class HeldSamples {
  /** The reference field, once whole frames are being written: it must reach the disk after the others. */
  last?: string;
  private readonly fields = new Map<string, HeldField>();
  /** Fields that GetData has been given samples for, and whose files it may not have finished. */
  private readonly streamed = new Set<string>();
  private bytesInMemory = 0;
  private hasKept = false;

  private constructor(private readonly opening: Opening) {}

  static of(opening: Opening): HeldSamples {
    let held = heldByOpening.get(opening);
    if (!held) heldByOpening.set(opening, (held = new HeldSamples(opening)));
    return held;
  }

  /** Writes to a field that has compressed inputs. */
  write(plan: Plan, first: number, given: Given): void {
    const isBulk = given.samples.byteLength > MOST_BYTES_IN_MEMORY && this.mayStream();
    if (plan.heldFile && !isBulk && given.count > 0 && this.hold(plan, plan.heldFile, first, given)) return;
    const names = plan.raws.filter(({ compressed }) => compressed).map(({ name }) => name);
    this.fold(names);
    for (const name of names) this.streamed.add(name);
    put(this.opening, plan, first, given);
  }

  /** Puts the samples of these RAW fields, or of all, into their files. */
  fold(names?: readonly string[], finish: typeof gd.gd_flush = gd.gd_raw_close): void {
    this.forEach(names, (field) => this.foldField(field, finish));
  }

  /** Makes them outlive the process, at a cost that follows their number. */
  sync(names?: readonly string[]): void {
    try {
      this.forEach(names, (field) => this.keepField(field, true));
    } finally {
      this.opening.onDisk(({ claims }) => claims.syncNames());
    }
    for (const name of [...this.streamed].filter((item) => names?.includes(item) ?? true)) {
      this.opening.run((D) => gd.gd_flush(D, name));
      this.streamed.delete(name);
    }
  }

  /** False if GetData is to refuse the write. */
  private hold(plan: Plan, file: HostPath, first: number, { samples, type, count }: Given): boolean {
    const [width, block] = [elementsPerSample(type), MOST_BYTES_IN_MEMORY / gd.GD_SIZE(type)];
    let at = first;
    for (let done = 0; done < count; done += block) {
      if (this.bytesInMemory >= MOST_BYTES_IN_MEMORY) this.makeRoom();
      const field = this.fields.get(plan.name) ?? new HeldField(this.opening, plan, file);
      if (at === AT_END) at = field.end;
      this.fields.set(plan.name, field);
      if (at < field.start) return false;
      const part = count <= block ? samples : samples.subarray(done * width, (done + block) * width);
      field.add(at, { samples: part, type, count: part.length / width });
      this.bytesInMemory += part.byteLength;
      at += block;
    }
    return true;
  }

  /** A writer that never syncs needs no plain copy of its samples on disk. */
  private mayStream(): boolean {
    const { fields, streamed } = this;
    return !this.hasKept && this.last === undefined && Math.max(fields.size, streamed.size) <= MOST_STREAMED_FIELDS;
  }

  private makeRoom(): void {
    if (!this.mayStream()) return this.forEach(undefined, (field) => this.keepField(field, false));
    for (const name of this.fields.keys()) this.streamed.add(name);
    this.forEach(undefined, (field) => this.foldField(field));
  }

  private forEach(names: readonly string[] | undefined, work: (field: HeldField) => void): void {
    const { fields, last } = this;
    if (fields.size === 0) return;
    const isAll = names === undefined || (last !== undefined && names.includes(last));
    const others = (isAll ? [...fields.keys()] : names).filter((name) => name !== last);
    forEachThenThrow(isAll && last !== undefined ? [...others, last] : others, (name, hasFailed) => {
      const field = fields.get(name);
      if (!field || (hasFailed && name === last)) return;
      const before = field.bytesInMemory;
      work(field);
      this.bytesInMemory -= before - (fields.has(name) ? field.bytesInMemory : 0);
    });
  }

  private keepField(field: HeldField, sync: boolean): void {
    this.hasKept = true;
    const isStreamed = sync && this.streamed.has(field.plan.name);
    if (isStreamed || !field.keep(sync, field.plan.name === this.last)) this.foldField(field, gd.gd_flush);
  }

  /** With no `finish`, the encoder stays open for more. */
  private foldField(field: HeldField, finish?: typeof gd.gd_flush): void {
    field.fold(finish);
    this.fields.delete(field.plan.name);
    if (finish) this.streamed.delete(field.plan.name);
  }
}

/** Call before GetData reads a field. */
export function foldInputs(opening: Opening, plan: Plan): void {
  if (plan.compressed) heldByOpening.get(opening)?.fold(plan.raws.map(({ name }) => name));
}
