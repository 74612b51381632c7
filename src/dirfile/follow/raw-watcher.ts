import fs from 'node:fs';
import path from 'node:path';
import * as gd from '../../c/index.js';
import { bytesOf } from '../../c/types.js';
import { type HostPath, join } from '../../host/paths.js';
import { isSameFile, type Stamp, stampOf } from '../../host/stamp.js';
import { toHostPath } from '../../runtime/charset.js';
import type { RawInput } from '../samples/plan.js';
import { read } from '../samples/reading.js';
import { Opening } from '../session/opening.js';

/** Enough that two runs of a writer are unlikely to agree in all of them. */
const SAMPLES_COMPARED = 64;

/** How long a last 0 in an SIE file is taken for a writer's placeholder. */
const PLACEHOLDER_MILLISECONDS = 1000;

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
  hasRestarted(opening: Opening, formatVersion: string): boolean {
    const [previous, stamp] = [this.stamp, stampOf(this.path(opening))];
    if (!stamp || stamp.version === previous?.version) return false;
    opening.run((D) => gd.gd_raw_close(D, this.raw.name));

    // A new file alone may be a mirror's update, and compressed files are new at every flush.
    const isNewRun =
      !(previous && isSameFile(stamp, previous)) &&
      formatVersion !== this.formatVersion &&
      this.raw.encoding === gd.GD_UNENCODED;
    const differs = (excerpt: Excerpt): boolean =>
      Buffer.compare(this.excerpt(opening, excerpt.firstSample, excerpt.samples).bytes, excerpt.bytes) !== 0;
    if (this.delivered > 0 && (isNewRun || this.end(opening) < this.delivered || this.excerpts.some(differs)))
      return true;
    this.stamp = stamp;
    this.formatVersion = formatVersion;
    return false;
  }

  /** Whether the last sample may yet change: a line of text can lack digits, and GetData starts an SIE append with a 0. */
  doubtsLastSample(opening: Opening): boolean {
    if (this.raw.encoding === gd.GD_TEXT_ENCODED) return !this.endsInNewline(opening);
    if (this.raw.encoding !== gd.GD_SIE_ENCODED) return false;
    const end = this.end(opening);
    if (end === 0 || this.excerpt(opening, end - 1, 1).bytes.some(Boolean)) return false;
    return Math.abs(stampOf(this.path(opening))?.age ?? 0) < PLACEHOLDER_MILLISECONDS;
  }

  /** Notes what the frames before `frame` hold, and returns a function that makes the note count. */
  prepare(opening: Opening, frame: number, caughtUp: boolean): () => void {
    const start = opening.run((D) => gd.gd_bof(D, this.raw.name));
    const delivered = Math.min(frame * this.raw.perFrame, this.end(opening));
    const samples = Math.min(SAMPLES_COMPARED, delivered - start);
    // Going back in a compressed file means decoding it again, so not for every batch of a backlog.
    const isCheap = caughtUp || this.raw.encoding === gd.GD_UNENCODED || this.excerpts.length === 0;
    const excerpts =
      samples > 0 && isCheap
        ? [start, delivered - samples].map((first) => this.excerpt(opening, first, samples))
        : this.excerpts;
    return () => {
      this.excerpts = excerpts;
      this.delivered = samples > 0 ? delivered : 0;
    };
  }

  private excerpt(opening: Opening, firstSample: number, samples: number): Excerpt {
    return { firstSample, samples, bytes: bytesOf(read(opening, this.raw.name, { firstSample, samples })) };
  }

  private end(opening: Opening): number {
    return opening.run((D) => gd.gd_eof(D, this.raw.name));
  }

  /** By way of the open directory, which may have been renamed. */
  private path(opening: Opening): HostPath {
    const file = opening.run((D) => gd.gd_raw_filename(D, this.raw.name)) as string;
    const root = gd.gd_dirfilename(opening.handle) + path.sep;
    return file.startsWith(root) ? join(opening.anchor, toHostPath(file.slice(root.length))) : toHostPath(file);
  }

  private endsInNewline(opening: Opening): boolean {
    const fd = fs.openSync(this.path(opening), 'r');
    try {
      const last = Buffer.from('\n');
      fs.readSync(fd, last, 0, 1, Math.max(fs.fstatSync(fd).size - 1, 0));
      return last.toString() === '\n';
    } finally {
      fs.closeSync(fd);
    }
  }
}
