// Reads the samples in another writer's log, whether that writer is alive or dead. Methods throw system errors.
import type { HostPath } from '../../host/paths.js';
import { systemError } from '../../host/system-errors.js';
import { ignoring, readAt, statusOf, withFile } from './files.js';
import { LOCK_VERSION, readRecords, type SampleLayout } from './lock-file.js';

/** Short runs share an entry of the index until they take this many bytes, so that it stays small. */
const SEGMENT_BYTES = 8192;

/** Bytes `from` to `to` of the log, whose runs lie within samples `first` to `end`. */
interface Segment {
  from: number;
  to: number;
  first: number;
  end: number;
  /** The bytes are just the samples of one long run. Otherwise they are whole records. */
  isBare: boolean;
}

export class SampleLog {
  /** The sample after the last that is logged, counted from the start of the data file. */
  end = 0;
  /** It has a record that cannot be read. The samples before that one still count. */
  isDamaged = false;
  layout?: SampleLayout;
  /** The states of the data file to which the log applies. */
  fingerprints: (string | null)[] = [];
  private segments: Segment[] = [];
  /** How much of the file has been indexed, and how long the file then was. */
  private indexed = 0;
  private size = 0;

  constructor(
    readonly path: HostPath,
    private readonly sampleSize: number,
  ) {}

  /** Indexes what has been added since the last call. Returns false if the log is gone. */
  update(): boolean {
    const size = statusOf(this.path)?.size;
    if (size === undefined || size === this.size) return size !== undefined;
    const isThere = ignoring(['ENOENT'], () => {
      // A writer whose sync fails cuts its last records off again, and may then write others in their place.
      this.isDamaged = (size < this.indexed || !this.indexFrom(this.indexed)) && !this.indexFrom(0);
      return true;
    });
    this.size = size;
    return isThere ?? false;
  }

  /** Copies the logged samples that fall within `out`, which starts at sample `first`, over what it has. */
  readInto(out: Uint8Array, first: number): void {
    const { sampleSize } = this;
    const end = first + out.length / sampleSize;
    const copy = (runFirst: number, runEnd: number, bytesOf: (offset: number, length: number) => Uint8Array): void => {
      const [from, to] = [Math.max(first, runFirst), Math.min(end, runEnd)];
      if (from >= to) return;
      const bytes = bytesOf((from - runFirst) * sampleSize, (to - from) * sampleSize);
      if (bytes.length < (to - from) * sampleSize) throw this.changed();
      out.set(bytes, (from - first) * sampleSize);
    };
    for (const segment of this.segments) {
      if (segment.end <= first || segment.first >= end) continue;
      if (segment.isBare) {
        copy(segment.first, segment.end, (at, length) =>
          withFile(this.path, 'r', (fd) => readAt(fd, segment.from + at, length)),
        );
        continue;
      }
      let reached = segment.from;
      for (const [run, to] of readRecords(this.path, segment.from, segment.to)) {
        if (!run) break;
        reached = to;
        if (!('bytes' in run)) continue;
        copy(run.first, run.first + run.bytes.length / sampleSize, (at, length) => run.bytes.subarray(at, at + length));
      }
      if (reached < segment.to) throw this.changed();
    }
  }

  private changed(): Error {
    this.size = this.indexed = 0;
    return systemError('EIO', 'the log of synced samples changed while it was read');
  }

  /** Returns false if it stops at a damaged record. What lies before that is still used. */
  private indexFrom(start: number): boolean {
    if (start === 0) [this.end, this.segments, this.fingerprints, this.layout] = [0, [], [], undefined];
    this.indexed = start;
    for (const [record, to] of readRecords(this.path, start)) {
      if (!record || (this.indexed === 0 && !('version' in record && record.version === LOCK_VERSION))) return false;
      if ('was' in record) this.fingerprints.push(record.was);
      else if ('layout' in record) this.layout = record.layout;
      else if ('bytes' in record) this.addRun(record.first, record.bytes.length, to);
      this.indexed = to;
    }
    return true;
  }

  private addRun(first: number, length: number, to: number): void {
    const [last, end] = [this.segments.at(-1), first + Math.floor(length / this.sampleSize)];
    this.end = Math.max(this.end, end);
    if (length >= SEGMENT_BYTES) this.segments.push({ from: to - length, to, first, end, isBare: true });
    else if (!last || last.isBare || last.to - last.from >= SEGMENT_BYTES)
      this.segments.push({ from: this.indexed, to, first, end, isBare: false });
    else Object.assign(last, { to, first: Math.min(last.first, first), end: Math.max(last.end, end) });
  }
}
