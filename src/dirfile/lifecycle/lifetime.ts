import fs from 'node:fs';
import * as gd from '../../c/index.js';
import { toHostPath } from '../../runtime/charset.js';
import { GetDataError } from '../basics/errors.js';
import type { Settings } from '../basics/settings.js';
import * as own from '../session/bindings.js';
import { Opening } from '../session/opening.js';
import { reporting } from '../storage/failures.js';
import { directoryOf, identityOfDirectory } from '../storage/location.js';
import { recoverEdits } from '../storage/recovery.js';
import { WorkFolder } from '../storage/work-folder.js';
import { finishSamples } from './flushing.js';
import { recoverSamples, warnOfUnrecovered } from './recovering.js';

export interface Reopening {
  /** Go by the caller's path again, rather than staying with the open directory. */
  pathCheck: boolean;
  discardChanges?: boolean;
  /** Throws to turn the new opening down. */
  accept?(opening: Opening): void;
}

/** All that another thread needs to open a dirfile with the same metadata, whatever the disk holds by then. */
export interface Parsed {
  directory: string;
  identity: string | undefined;
  fragments: { path: string; bytes: Uint8Array }[];
}

function openAsParsed({ directory, identity, fragments }: Parsed, settings: Settings): Opening {
  const files = fragments.map(({ path, bytes }) => ({
    path: toHostPath(path),
    identity: '',
    bytes: Buffer.from(bytes),
  }));
  const opening = new Opening(directory, settings, { draft: { files } });
  if (opening.identity !== identity) {
    opening.release();
    throw new GetDataError(gd.GD_E_IO, `The directory that was opened as ${directory} has been moved or replaced`);
  }
  opening.knownToBeStale = files.some(
    ({ path, bytes }) => !reporting('reading', path, () => fs.readFileSync(path)).equals(bytes),
  );
  return opening;
}

function openRecovered(directory: string, settings: Settings, firstFlags = 0): Opening {
  const folder = new WorkFolder(toHostPath(directory));
  // An open that must find no dirfile leaves the one that it finds alone.
  if (folder.exists && !(firstFlags & gd.GD_EXCL)) {
    recoverEdits(folder, settings.write);
    if (settings.write) recoverSamples(directory, folder, (firstFlags & gd.GD_TRUNC) !== 0);
    else warnOfUnrecovered(directory, folder);
  }
  return new Opening(directory, settings, { firstFlags });
}

/** What a Dirfile is from open to close: its path, and whichever opening is its present one. */
export class Lifetime {
  /** Called when the dirfile has been let go. */
  onRelease?: () => void;
  private current: Opening | undefined;
  /** The directory that `path` led to. It differs when `path` is a file. */
  private directory: string;

  constructor(
    readonly path: string,
    readonly settings: Settings,
    firstFlags: number,
    parsed?: Parsed,
  ) {
    this.directory = parsed?.directory ?? directoryOf(path);
    this.current = parsed ? openAsParsed(parsed, settings) : openRecovered(this.directory, settings, firstFlags);
  }

  get closed(): boolean {
    return this.current === undefined;
  }

  get crashed(): boolean {
    return this.current?.instance.trap !== undefined;
  }

  get opening(): Opening {
    if (!this.current) throw new GetDataError(gd.GD_E_BAD_DIRFILE, `The dirfile ${this.path} is closed`);
    if (this.current.instance.trap) throw this.current.instance.trap;
    return this.current;
  }

  parsed(): Parsed {
    const { handle, identity, texts } = this.opening;
    const fragments = texts.fragments.map(({ bytes }, at) => ({
      path: gd.gd_fragmentname(handle, at) as string,
      bytes: new Uint8Array(bytes),
    }));
    return { directory: gd.gd_dirfilename(handle) as string, identity, fragments };
  }

  /** Whether the caller's path now leads to another directory. GetData compares only times. */
  isReplaced(): boolean {
    const identity = identityOfDirectory(toHostPath(directoryOf(this.path)));
    return identity !== undefined && identity !== this.opening.identity;
  }

  /**
   * Opens the dirfile anew, and lets go of the old opening only once that has worked. GetData's
   * own reopening repeats GD_TRUNC and GD_EXCL, and takes the access mode for GD_DESYNC_PATHCHECK.
   */
  reopen({ pathCheck, discardChanges, accept }: Reopening): void {
    const old = this.opening;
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
    this.directory = directory;
    this.adopt(fresh);
  }

  /** Puts another opening in the place of the present one, whose samples must all be written. */
  adopt(fresh: Opening): void {
    own.gdw_set_path(fresh.handle, this.directory);
    this.current?.release();
    this.current = fresh;
  }

  release(): void {
    this.current?.release();
    this.current = undefined;
    this.onRelease?.();
  }
}
