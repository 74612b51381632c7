import * as gd from '../../c/index.js';
import { isSameFile, type Stamp } from '../../host/stamp.js';
import { read } from '../samples/reading.js';
import { type DataFile, pathOf, stampOfFile } from '../session/data-files.js';
import type { Session } from '../session/session.js';
import { readAt, withFile } from '../storage/files.js';

/** Enough that two runs of a writer are unlikely to agree in all of them. */
const SAMPLES_COMPARED = 64;

/** How long a last 0 in an SIE file is taken for a writer's placeholder. */
const PLACEHOLDER_MILLISECONDS = 1000;

const NEWLINE = 0x0a;

interface Excerpt {
  firstSample: number;
  samples: number;
  /** As complex numbers, so that they can be compared after the field has been given another type. */
  values: Float64Array;
}

/** A new type may have rounded the values. */
function areAlike(one: Float64Array, other: Float64Array, isRecoded: boolean): boolean {
  const isAlike = (value: number, at: number): boolean =>
    isRecoded
      ? Math.fround(value) === Math.fround(other[at]) || Object.is(value, other[at])
      : Object.is(value, other[at]);
  return one.length === other.length && one.every(isAlike);
}

/** Tells a RAW field that has grown from one that was started again, even if it is as long as before. */
export class RawWatcher {
  private stamp?: Stamp;
  private formatVersion?: string;
  /** The field's type and byte order when the excerpts were last found to be right. */
  private storage?: string;
  /** Samples already delivered: the first, and the latest. */
  private excerpts: Excerpt[] = [];
  private delivered = 0;

  constructor(private readonly raw: Pick<DataFile, 'name' | 'encoding' | 'perFrame'>) {}

  hasRestarted(session: Session, formatVersion: string): boolean {
    const file = this.file(session);
    const [previous, stamp, storage] = [this.stamp, stampOfFile(file), `${file.type} ${file.byteOrder}`];
    const isRecoded = storage !== (this.storage ?? storage);
    if (!stamp || (stamp.version === previous?.version && !isRecoded)) return false;

    // A new file alone may be a mirror's update, and compressed files are new at every flush.
    const isNewFile = !(previous && isSameFile(stamp, previous));
    const isNewRun = isNewFile && formatVersion !== this.formatVersion && this.raw.encoding.isArray && !isRecoded;
    const differs = ({ firstSample, samples, values }: Excerpt): boolean =>
      !areAlike(this.excerpt(session, firstSample, samples).values, values, isRecoded);
    if (this.delivered > 0 && (isNewRun || this.end(session) < this.delivered || this.excerpts.some(differs)))
      return true;
    this.stamp = stamp;
    this.formatVersion = formatVersion;
    this.storage = storage;
    if (isRecoded) this.excerpts = this.excerpts.map((old) => this.excerpt(session, old.firstSample, old.samples));
    return false;
  }

  /** Whether the last sample may yet change: a line of text can lack digits, and GetData starts an SIE append with a 0. */
  hasUnfinishedSample(session: Session): boolean {
    if (session.files.hidesHalfLine(this.file(session))) return false;
    if (this.raw.encoding.isLines)
      return withFile(pathOf(this.file(session)), 'r', (fd) => readAt(fd, -1, 1).some((byte) => byte !== NEWLINE));
    if (!this.raw.encoding.isRuns) return false;
    const end = this.end(session);
    if (end === 0 || this.excerpt(session, end - 1, 1).values.some((value) => !Object.is(value, 0))) return false;
    return Math.abs(stampOfFile(this.file(session))?.age ?? 0) < PLACEHOLDER_MILLISECONDS;
  }

  /** Reads the excerpts for the frames before `frame`. Call the result once those frames are sure to be delivered. */
  prepare(session: Session, frame: number, caughtUp: boolean): () => void {
    const start = session.run((D) => gd.gd_bof(D, this.raw.name));
    const delivered = Math.min(frame * this.raw.perFrame, this.end(session));
    const samples = Math.min(SAMPLES_COMPARED, delivered - start);
    // Going back in a compressed file means decoding it again, so not for every batch of a backlog.
    const isCheap = caughtUp || this.raw.encoding.isArray || this.excerpts.length === 0;
    const [first, latest] = this.excerpts;
    const readBoth = (): Excerpt[] => [
      first?.samples === samples ? first : this.excerpt(session, start, samples),
      this.movedOn(session, latest, delivered - samples, samples),
    ];
    const excerpts = samples > 0 && isCheap ? readBoth() : this.excerpts;
    return () => {
      this.excerpts = excerpts;
      this.delivered = samples > 0 ? delivered : 0;
    };
  }

  /** An excerpt that reuses what it shares with an earlier one, so that only new samples are read. */
  private movedOn(session: Session, old: Excerpt | undefined, firstSample: number, samples: number): Excerpt {
    const shared = old && old.firstSample <= firstSample ? old.firstSample + old.samples - firstSample : 0;
    if (!old || shared <= 0 || shared > samples) return this.excerpt(session, firstSample, samples);
    const kept = old.values.subarray(2 * (old.samples - shared));
    const added = this.excerpt(session, firstSample + shared, samples - shared).values;
    return { firstSample, samples, values: Float64Array.of(...kept, ...added) };
  }

  private excerpt(session: Session, firstSample: number, samples: number): Excerpt {
    const values = read(session, this.raw.name, { firstSample, samples, type: 'complex128' }) as Float64Array;
    return { firstSample, samples, values };
  }

  private end(session: Session): number {
    return session.endOf(session.plans.of(this.raw.name));
  }

  /** The watcher outlives a reopening, so it looks its file up in the present session. */
  private file(session: Session): DataFile {
    return session.plans.of(this.raw.name).files[0];
  }
}
