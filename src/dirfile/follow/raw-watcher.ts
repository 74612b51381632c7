import fs from 'node:fs';
import * as gd from '../../c/index.js';
import { bytesOf } from '../../c/types.js';
import { type HostPath, join } from '../../host/paths.js';
import { toHostPath } from '../../runtime/charset.js';
import type { RawInput } from '../plan.js';
import { read } from '../reading.js';
import type { Session } from '../session.js';
import { type Stamp, stampOf } from './stamp.js';

/** Enough that two runs of a writer are unlikely to agree in all of them. */
const SAMPLES_COMPARED = 64;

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

  constructor(private readonly raw: RawInput) {}

  /** Also makes GetData let go of a file that has changed, in case it was replaced. */
  hasRestarted(session: Session, formatVersion: string): boolean {
    const [previous, stamp] = [this.stamp, stampOf(this.path(session))];
    if (!stamp || stamp.version === previous?.version) return false;
    session.run((D) => gd.gd_raw_close(D, this.raw.name));

    // A new file alone may be a mirror's update, and compressed files are new at every flush.
    const isNewRun = stamp.identity !== previous?.identity && formatVersion !== this.formatVersion && this.raw.encoding === gd.GD_UNENCODED;
    const differs = (excerpt: Excerpt): boolean => Buffer.compare(this.excerpt(session, excerpt.firstSample, excerpt.samples).bytes, excerpt.bytes) !== 0;
    if (this.delivered > 0 && (isNewRun || this.end(session) < this.delivered || this.excerpts.some(differs))) return true;
    this.stamp = stamp;
    this.formatVersion = formatVersion;
    return false;
  }

  /** The frames that are surely whole. A last line of text may still lack some of its digits. */
  wholeFrames(session: Session): number {
    if (this.raw.encoding !== gd.GD_TEXT_ENCODED) return Infinity;
    const end = this.end(session);
    return this.endsInNewline(session) ? Infinity : Math.floor((end - 1) / this.raw.perFrame);
  }

  /** Notes what the frames before `frame` hold, and returns a function that makes the note count. */
  prepare(session: Session, frame: number, caughtUp: boolean): () => void {
    const start = session.run((D) => gd.gd_bof(D, this.raw.name));
    const delivered = Math.min(frame * this.raw.perFrame, this.end(session));
    const samples = Math.min(SAMPLES_COMPARED, delivered - start);
    // Going back in a compressed file means decoding it again, so not for every batch of a backlog.
    const isCheap = caughtUp || this.raw.encoding === gd.GD_UNENCODED || this.excerpts.length === 0;
    const excerpts = samples > 0 && isCheap ? [start, delivered - samples].map((first) => this.excerpt(session, first, samples)) : this.excerpts;
    return () => {
      this.excerpts = excerpts;
      this.delivered = samples > 0 ? delivered : 0;
    };
  }

  private excerpt(session: Session, firstSample: number, samples: number): Excerpt {
    return { firstSample, samples, bytes: bytesOf(read(session, this.raw.name, { firstSample, samples })) };
  }

  private end(session: Session): number {
    return session.run((D) => gd.gd_eof(D, this.raw.name));
  }

  /** By way of the open directory, which may have been renamed. */
  private path(session: Session): HostPath {
    const file = session.run((D) => gd.gd_raw_filename(D, this.raw.name)) as string;
    const root = `${gd.gd_dirfilename(session.handle)}/`;
    return file.startsWith(root) ? join(session.anchor, toHostPath(file.slice(root.length))) : toHostPath(file);
  }

  private endsInNewline(session: Session): boolean {
    const fd = fs.openSync(this.path(session), 'r');
    try {
      const last = Buffer.from('\n');
      fs.readSync(fd, last, 0, 1, Math.max(fs.fstatSync(fd).size - 1, 0));
      return last.toString() === '\n';
    } finally {
      fs.closeSync(fd);
    }
  }
}
