import { stampOf } from '../../host/stamp.js';
import type { Session } from '../session/session.js';
import { readFile } from '../storage/files.js';

/** `writing`: a fragment is missing, was changing a moment ago, or stops in the middle of a line. */
export type FormatState = 'same' | 'writing' | 'changed';

/** How long a last line without its newline is taken for half-written. */
const HALF_LINE_MILLISECONDS = 1000;
/** A file that has been left alone for this long cannot change without its times changing. */
const QUIET_MILLISECONDS = 2000;

/** Compares the fragments on disk with the bytes that were parsed, which times alone cannot do. */
export class FormatWatcher {
  /** For each fragment, the versions last seen, and the one known to hold the parsed bytes. */
  private seen: (string | undefined)[] = [];
  private verified: (string | undefined)[] = [];
  private session?: Session;

  /** Changes whenever a fragment is written, even with the same bytes. */
  get version(): string {
    return this.seen.join();
  }

  check(session: Session): FormatState {
    if (session !== this.session) this.verified = [];
    this.session = session;
    const states = session.texts.fragments.map(({ path, bytes: parsed }, index): FormatState => {
      const stamp = stampOf(path);
      const isStill = this.seen[index] === stamp?.version;
      this.seen[index] = stamp?.version;
      if (!stamp) return 'changed';
      if (this.verified[index] === stamp.version) return 'same';

      const bytes = readFile(path);
      // In UTF-16 a zero byte may follow the newline.
      const endsLine = bytes.length === 0 || /[\r\n]\0?$/.test(bytes.toString('latin1', bytes.length - 2));
      if (!endsLine && Math.abs(stamp.age) < HALF_LINE_MILLISECONDS) return 'writing';
      if (!bytes.equals(parsed)) return isStill ? 'changed' : 'writing';
      if (stamp.age > QUIET_MILLISECONDS) this.verified[index] = stamp.version;
      return 'same';
    });
    return states.find((state) => state === 'writing') ?? states.find((state) => state === 'changed') ?? 'same';
  }
}
