import * as gd from '../../c/index.js';
import { toHostPath } from '../../runtime/charset.js';
import { GetDataError } from '../basics/errors.js';
import type { Settings } from '../basics/settings.js';
import * as own from '../handle/bindings.js';
import { recoverSamples, warnOfUnrecovered } from '../session/recovering.js';
import { Session } from '../session/session.js';
import { reporting } from '../storage/failures.js';
import { quietly, readFile } from '../storage/files.js';
import { directoryOf, identityOfDirectory } from '../storage/location.js';
import { recoverEdits } from '../storage/recovery.js';
import { WorkFolder } from '../storage/work-folder.js';
import { finishSamples } from './flushing.js';

export interface ReopenOptions {
  /** Go by the caller's path again, rather than staying with the open directory. */
  pathCheck: boolean;
  discardChanges?: boolean;
  /** Throws to reject the new session. */
  accept?(session: Session): void;
}

/** All that another thread needs to open a dirfile with the same metadata, whatever the disk holds by then. */
export interface FormatSnapshot {
  directory: string;
  identity: string | undefined;
  fragments: { path: string; bytes: Uint8Array }[];
}

/** One of the directories that a Dirfile has had open, as its path led to one after another. */
export interface Visit {
  readonly identity: string | undefined;
  /** Both are set once the Dirfile has moved on: where the directory then was, if anywhere, and the one after it. */
  path?: string;
  next?: Visit;
}

function openSnapshot({ directory, identity, fragments }: FormatSnapshot, settings: Settings): Session {
  const files = fragments.map(({ path, bytes }) => ({ path: toHostPath(path), bytes: Buffer.from(bytes) }));
  const session = new Session(directory, settings, { fragments: files });
  if (session.identity !== identity) {
    session.release();
    throw new GetDataError(gd.GD_E_IO, `The directory that was opened as ${directory} has been moved or replaced`);
  }
  if (files.some(({ path, bytes }) => !reporting('reading', path, () => readFile(path)).equals(bytes)))
    session.format.markStale();
  return session;
}

function openRecovered(directory: string, settings: Settings, firstFlags = 0, takeOver = false): Session {
  const folder = new WorkFolder(toHostPath(directory));
  // With GD_EXCL the open is about to fail, so it must change nothing.
  if (folder.exists && !(firstFlags & gd.GD_EXCL)) {
    if (takeOver) reporting('taking over', folder.path, () => folder.takeOver());
    recoverEdits(folder, settings.write);
    if (settings.write) recoverSamples(directory, folder, settings, (firstFlags & gd.GD_TRUNC) !== 0);
    else if (!settings.isQuiet) warnOfUnrecovered(directory, folder);
  }
  return new Session(directory, settings, { firstFlags });
}

/** What a Dirfile keeps from open to close: its path, its settings, and its present session. */
export class DirfileState {
  private onRelease?: () => void;
  private current: Session | undefined;
  /** The directory that `path` led to. It differs when `path` is a file. */
  private directory: string;
  #visit: Visit;

  constructor(
    readonly path: string,
    readonly settings: Settings,
    firstFlags: number,
    snapshot?: FormatSnapshot,
  ) {
    this.directory = snapshot?.directory ?? directoryOf(path);
    this.current = snapshot
      ? openSnapshot(snapshot, settings)
      : openRecovered(this.directory, settings, firstFlags, settings.takeOver);
    this.#visit = { identity: this.current.identity };
  }

  /** A follower keeps this, so that it can finish each directory even if another caller reopens the Dirfile first. */
  get visit(): Visit {
    return this.#visit;
  }

  get isReleased(): boolean {
    return this.current === undefined;
  }

  /** A crash closes the dirfile too, but its session stays, so that later calls can throw the `TrapError`. */
  get closed(): boolean {
    return this.isReleased || this.crashed;
  }

  get crashed(): boolean {
    return this.current?.instance.trap !== undefined;
  }

  get session(): Session {
    if (!this.current) throw new GetDataError(gd.GD_E_BAD_DIRFILE, `The dirfile ${this.path} is closed`);
    if (this.current.instance.trap) throw this.current.instance.trap;
    return this.current;
  }

  snapshot(): FormatSnapshot {
    const { D, identity, texts } = this.session;
    const fragments = texts.fragments.map(({ bytes }, at) => ({
      path: gd.gd_fragmentname(D, at) as string,
      bytes: new Uint8Array(bytes),
    }));
    return { directory: gd.gd_dirfilename(D) as string, identity, fragments };
  }

  /** Whether the caller's path now leads to another directory. GetData compares only times. */
  isReplaced(): boolean {
    const identity = identityOfDirectory(toHostPath(directoryOf(this.path)));
    return identity !== undefined && identity !== this.session.identity;
  }

  /**
   * Opens the dirfile anew, and releases the old session only once that has worked. GetData's
   * own reopening is not used: it repeats GD_TRUNC and GD_EXCL, and takes the access mode for GD_DESYNC_PATHCHECK.
   */
  reopen({ pathCheck, discardChanges, accept }: ReopenOptions): void {
    const old = this.session;
    if (old.hasUnwrittenMetadata && !discardChanges) {
      throw new GetDataError(
        gd.GD_E_UNSUPPORTED,
        'Reopening would drop metadata changes that are not yet written: call sync() to write them, or pass discardChanges: true',
      );
    }
    finishSamples(old);

    const directory = pathCheck ? directoryOf(this.path) : this.directory;
    const fresh = openRecovered(pathCheck ? directory : old.presentPath(), this.settings);
    try {
      accept?.(fresh);
    } catch (error) {
      fresh.release();
      throw error;
    }
    if (fresh.identity !== old.identity) {
      this.#visit.path = quietly(() => old.presentPath());
      this.#visit = this.#visit.next = { identity: fresh.identity };
    }
    this.directory = directory;
    this.adopt(fresh);
  }

  /** Replaces the present session, whose samples must all have been written. */
  adopt(fresh: Session): void {
    own.gdw_set_path(fresh.D, this.directory);
    fresh.files.corrupt.adopt(this.current?.files.corrupt.all ?? []);
    this.current?.release();
    this.current = fresh;
  }

  whenReleased(listener: () => void): void {
    this.onRelease = listener;
  }

  release(): void {
    this.current?.release();
    this.current = undefined;
    this.onRelease?.();
  }
}
