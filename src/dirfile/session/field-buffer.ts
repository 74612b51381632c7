// One field's part of the write buffer: the samples that its data file does not have yet.
import * as gd from '../../c/index.js';
import { ARRAY_TYPES, bytesOf, type NumericType } from '../../c/types.js';
import type { HostPath } from '../../host/paths.js';
import { BYTE_ORDERS, type ByteOrder, nameOf, SAMPLE_TYPES, type SampleType } from '../basics/names.js';
import { convertSamples } from '../handle/converting.js';
import type { Run } from '../storage/lock-file.js';
import type { Locks } from '../storage/locks.js';
import { type DataFiles, pathOf } from './data-files.js';
import { measureEnd } from './extents.js';
import { inOrderOfPosition } from './ordered-runs.js';
import type { FieldPlan } from './plans.js';
import { type TypedSamples, writeSamples } from './writing-blocks.js';

/** Consecutive samples of one type, in a buffer with room to grow. */
interface BufferedRun {
  first: number;
  type: NumericType;
  buffer: Uint8Array;
  length: number;
}

function samplesIn(bytes: Uint8Array, type: NumericType): TypedSamples {
  const Type = ARRAY_TYPES[type];
  const aligned = bytes.byteOffset === 0 ? bytes : new Uint8Array(bytes);
  const samples = new Type(aligned.buffer as ArrayBuffer, 0, aligned.length / Type.BYTES_PER_ELEMENT);
  return { samples, type, count: aligned.length / gd.GD_SIZE(type) };
}

function goesForwards(runs: Iterable<Run>, sampleSize: number): boolean {
  let end = 0;
  for (const { first, bytes } of runs) {
    if (first < end) return false;
    end = first + bytes.length / sampleSize;
  }
  return true;
}

/** The samples wait in memory until `log` moves them to the log in the data file's lock. */
export class FieldBuffer {
  /** The sample after the field's last, buffered ones included. */
  end: number;
  bytesInMemory = 0;
  private readonly path: HostPath;
  private runs: BufferedRun[] = [];
  private isSynced = true;
  /** Whether each write has started at or after the end of the last. It is unknown for a log that was taken over. */
  private isAscending?: boolean;
  private lastEnd = 0;

  constructor(
    private readonly files: DataFiles,
    readonly plan: FieldPlan,
  ) {
    this.path = pathOf(plan.files[0]);
    if (plan.isCompressed) files.handle.onDisk(({ locks }) => locks.watch(this.path), this.path);
    this.end = measureEnd(files.handle, plan);
  }

  add(first: number, { samples, type, count }: TypedSamples): void {
    const bytes = bytesOf(samples);
    this.isAscending = (this.isAscending ?? true) && first >= this.lastEnd;
    this.lastEnd = first + count;
    let last = this.runs.at(-1);
    if (last?.type !== type || last.first + last.length / gd.GD_SIZE(type) !== first) {
      this.runs.push((last = { first, type, buffer: new Uint8Array(bytes.length), length: 0 }));
    }
    if (last.length + bytes.length > last.buffer.length) {
      const old = last.buffer;
      (last.buffer = new Uint8Array(Math.max(2 * last.length, last.length + bytes.length))).set(old);
    }
    last.buffer.set(bytes, last.length);
    last.length += bytes.length;
    this.bytesInMemory += bytes.length;
    this.isSynced = false;
    this.end = Math.max(this.end, first + count);
    if (this.plan.isCompressed)
      this.files.handle.transfer.setBufferedLength(this.plan.name, this.end - this.plan.files[0].start);
  }

  /** Moves the samples from memory to the log. Returns false if this user may not create a log. */
  log(sync: boolean, isReference: boolean): boolean {
    const [{ plan, path }, { handle }] = [this, this.files];
    if (this.isSynced || (!sync && this.runs.length === 0)) return true;
    const [stored, [file]] = [plan.nativeType as NumericType, plan.files];
    const runs = this.runs.map(({ first, type, buffer, length }) => ({
      first: first - file.start,
      bytes: bytesOf(convertSamples(handle, samplesIn(buffer.subarray(0, length), type).samples, type, stored)),
    }));
    const byteOrder = nameOf(BYTE_ORDERS, file.byteOrder) as ByteOrder;
    const layout = { type: nameOf(SAMPLE_TYPES, stored) as SampleType, byteOrder, last: isReference };
    if (!handle.onDisk(({ locks }) => locks.log(path, layout, runs, sync), path)) return false;
    this.runs = [];
    this.bytesInMemory = 0;
    this.isSynced = sync;
    return true;
  }

  /** Gives GetData the logged samples and then the rest, and has `finish` close the file. It can be retried. */
  writeOut(finish?: typeof gd.gd_flush): void {
    const [{ files, plan, path }, { handle }] = [this, this.files];
    handle.retryQueued();
    if (!plan.isCompressed) {
      files.beginWriting(plan.files);
      return this.writeRuns(finish);
    }
    handle.onDisk(({ locks }) => {
      this.writeInOrder(locks);
      if (finish) handle.run((D) => finish(D, plan.name));
      locks.release(path, finish !== undefined);
    }, path);
    handle.transfer.setBufferedLength(plan.name, -1);
  }

  /** Most writers only go forwards, and their runs need no list, however many the log has. */
  private writeInOrder(locks: Locks): void {
    const { files, plan, path } = this;
    const [stored, { start }] = [plan.nativeType as NumericType, plan.files[0]];
    if (this.isAscending ?? goesForwards(locks.loggedRuns(path), gd.GD_SIZE(stored))) {
      for (const { first, bytes } of locks.loggedRuns(path))
        writeSamples(files, plan, start + first, samplesIn(bytes, stored));
      return this.writeRuns();
    }
    const logged = Array.from(locks.loggedRuns(path), ({ first, bytes: { length }, position }) => ({
      ...{ first: start + first, count: length / gd.GD_SIZE(stored), type: stored },
      bytesAt: (offset: number, size: number) => locks.readLogged(path, position + offset, size),
    }));
    const inMemory = this.runs.map(({ first, type, buffer, length }) => ({
      ...{ first, count: length / gd.GD_SIZE(type), type },
      bytesAt: (offset: number, size: number) => buffer.subarray(offset, offset + size),
    }));
    for (const { run, first, count, skipped } of inOrderOfPosition([...logged, ...inMemory])) {
      const size = gd.GD_SIZE(run.type);
      writeSamples(files, plan, first, samplesIn(run.bytesAt(skipped * size, count * size), run.type as NumericType));
    }
  }

  private writeRuns(finish?: typeof gd.gd_flush): void {
    const { files, plan } = this;
    for (const { first, type, buffer, length } of this.runs)
      writeSamples(files, plan, first, samplesIn(buffer.subarray(0, length), type));
    if (finish) files.handle.run((D) => finish(D, plan.name));
  }
}
