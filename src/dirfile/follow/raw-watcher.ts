import * as gd from '../../c/index.js';
import { bytesOf } from '../../c/types.js';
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
  bytes: Uint8Array;
}

/** Tells a RAW field that has grown from one that was started again, even if it is as long as before. */
export class RawWatcher {
  private stamp?: Stamp;
  private formatVersion?: string;
  /** Samples already delivered: the first, and the latest. */
  private excerpts: Excerpt[] = [];
  private delivered = 0;

  constructor(private readonly raw: Pick<DataFile, 'name' | 'encoding' | 'perFrame'>) {}

  hasRestarted(session: Session, formatVersion: string): boolean {
    const [previous, stamp] = [this.stamp, stampOfFile(this.file(session))];
    if (!stamp || stamp.version === previous?.version) return false;

    // A new file alone may be a mirror's update, and compressed files are new at every flush.
    const isNewRun =
      !(previous && isSameFile(stamp, previous)) && formatVersion !== this.formatVersion && this.raw.encoding.isArray;
    const differs = (excerpt: Excerpt): boolean =>
      Buffer.compare(this.excerpt(session, excerpt.firstSample, excerpt.samples).bytes, excerpt.bytes) !== 0;
    if (this.delivered > 0 && (isNewRun || this.end(session) < this.delivered || this.excerpts.some(differs)))
      return true;
    this.stamp = stamp;
    this.formatVersion = formatVersion;
    return false;
  }

  /** Whether the last sample may yet change: a line of text can lack digits, and GetData starts an SIE append with a 0. */
  hasUnfinishedSample(session: Session): boolean {
    if (session.files.hidesHalfLine(this.file(session))) return false;
    if (this.raw.encoding.isLines)
      return withFile(pathOf(this.file(session)), 'r', (fd) => readAt(fd, -1, 1).some((byte) => byte !== NEWLINE));
    if (!this.raw.encoding.isRuns) return false;
    const end = this.end(session);
    if (end === 0 || this.excerpt(session, end - 1, 1).bytes.some(Boolean)) return false;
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
    const kept = old.bytes.subarray(((old.samples - shared) * old.bytes.length) / old.samples);
    const added = this.excerpt(session, firstSample + shared, samples - shared).bytes;
    return { firstSample, samples, bytes: Buffer.concat([kept, added]) };
  }

  private excerpt(session: Session, firstSample: number, samples: number): Excerpt {
    return { firstSample, samples, bytes: bytesOf(read(session, this.raw.name, { firstSample, samples })) };
  }

  private end(session: Session): number {
    return session.endOf(session.plans.of(this.raw.name));
  }

  /** The watcher outlives a reopening, so it looks its file up in the present session. */
  private file(session: Session): DataFile {
    return session.plans.of(this.raw.name).files[0];
  }
}
