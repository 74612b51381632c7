import fs from 'node:fs';
import * as gd from '../../c/index.js';
import { releaseHandle, stateOf } from '../../c/marshal/handle.js';
import { openIn } from '../../c/marshal/open.js';
import { resolveCode } from '../../c/marshal/resolve.js';
import { isSystemError } from '../../host/system-errors.js';
import type { HostPath } from '../../host/paths.js';
import { utf8 } from '../../runtime/charset.js';
import { Instance } from '../../runtime/instance.js';
import { requireCount } from '../basics/arguments.js';
import { GetDataError, withAdvice } from '../basics/errors.js';
import type { Settings } from '../basics/settings.js';
import { explainSyntaxError } from '../basics/syntax-errors.js';
import { Claims } from '../storage/claims.js';
import { Conflict, errorFor } from '../storage/failures.js';
import { realPathOf } from '../storage/files.js';
import { GuardedDisk } from '../storage/guarded-disk.js';
import { identityOfDirectory } from '../storage/location.js';
import { type FragmentFile, TextFiles } from '../storage/text-files.js';
import { WorkFolder } from '../storage/work-folder.js';
import * as own from './bindings.js';
import { Transfer } from './transfer.js';
import { Verdicts } from './verdicts.js';

const LARGEST_INT = 2 ** 31 - 1;

function openHandle(instance: Instance, directory: string, flags: number, verdicts: Verdicts): gd.DIRFILE {
  try {
    return openIn(instance, directory, flags, verdicts.callback, undefined);
  } catch (error) {
    // Aliases are the one thing that the parser follows without a bound.
    if (!(instance.trap?.cause instanceof RangeError)) throw error;
    throw new GetDataError(
      gd.GD_E_RECURSE_LEVEL,
      `The aliases of ${directory} lead round in a loop, or form a chain of many thousands`,
    );
  }
}

interface Beginning {
  /** They apply to the first opening only. */
  firstFlags?: number;
  /** The opening whose edited text is to be parsed, and its files. */
  draft?: { of?: Opening; files: readonly FragmentFile[] };
}

/** One opening of a dirfile: a GetData handle in an instance of its own, with the corrections on. */
export class Opening {
  readonly instance: Instance;
  readonly handle: gd.DIRFILE;
  readonly pointer: number;
  readonly disk: GuardedDisk;
  readonly texts: TextFiles;
  readonly transfer: Transfer;
  /** Stands for the metadata as it is now, so that what was learnt from it can be kept until it changes. */
  revision: object = {};
  /** Leads to the open directory, wherever it has been moved. */
  readonly anchor: HostPath;
  readonly identity: string | undefined;
  readonly workFolder: WorkFolder;
  readonly verdicts: Verdicts;
  /** Writing has found a fragment changed on disk, though its time may not show it. */
  knownToBeStale = false;
  /** The edits not yet written take away a name, on which someone else's edit might rely. */
  hasRemovedNames = false;
  private readonly direct;

  constructor(
    directory: string,
    readonly settings: Settings,
    { firstFlags = 0, draft }: Beginning = {},
  ) {
    const disk = (this.disk = new GuardedDisk(settings.durable));
    this.texts = new TextFiles(settings, disk, draft?.files);
    const parsedBefore = new Set(draft?.of?.texts.fragments.map((file) => realPathOf(file.path)));
    this.verdicts = new Verdicts(settings.onSyntaxError, draft?.of?.verdicts, parsedBefore);
    this.instance = new Instance({ disk, charset: settings.charset, reviewText: this.texts.review });
    own.gdw_enable_corrections(this.instance)();
    own.gdw_set_cache_size(this.instance)(settings.cacheSize);
    if (settings.write) own.gdw_watch_parser(this.instance)();
    this.direct = {
      clearError: own.gdw_clear_error(this.instance),
      countFrames: own.gdw_count_frames(this.instance),
      desync: own.gd_desync(this.instance),
    };
    this.handle = openHandle(this.instance, directory, settings.flags | firstFlags, this.verdicts);
    this.pointer = stateOf(this.handle, 'open').pointer;
    this.transfer = new Transfer(this.instance, this.pointer);
    try {
      this.check();
      this.anchor = this.instance.host.file(this.run((D) => own.gdw_directory_of(D, 0))).anchor;
      this.identity = draft?.of ? draft.of.identity : identityOfDirectory(this.anchor);
      this.workFolder = new WorkFolder(this.anchor);
      disk.claims = new Claims(this.workFolder);
      own.gdw_stop_watching(this.handle);
      gd.gd_mplex_lookback(this.handle, settings.lookback);
      this.limitOpenFiles(settings.openLimit);
    } catch (error) {
      this.release();
      throw error;
    }
  }

  get hasUnwrittenMetadata(): boolean {
    return this.instance.shim((c) => c._gdw_has_unwritten_metadata(this.pointer)) !== 0;
  }

  /** Live readers poll this and `desync`, so both skip `check` when all is well. */
  countFrames(): number {
    return this.checkedIfFailed(this.direct.countFrames(this.pointer));
  }

  desync(flags: number): boolean {
    return this.checkedIfFailed(this.direct.desync(this.pointer, flags)) !== 0 || this.knownToBeStale;
  }

  /** For a call that answers with its error code. */
  checkedIfFailed(answer: number): number {
    if (answer < 0 || this.disk.failure) this.check();
    return answer;
  }

  limitOpenFiles(limit: number): void {
    requireCount(limit, 'openLimit');
    this.settings.openLimit = limit;
    // GetData's first count of open files is unsound, so start it from none.
    if (limit > 0) this.run((D) => own.gdw_flush_samples(D, false, true));
    this.run((D) => gd.gd_open_limit(D, Math.min(limit, LARGEST_INT >> 8)));
  }

  /** Throws whatever went wrong in the last call, whether or not GetData noticed. */
  check(): void {
    const { refusal } = this.texts;
    this.texts.refusal = undefined;
    const failure = this.disk.takeFailure();
    const status = Number(this.instance.call('gd_error', this.pointer)) as gd.ErrorCode | 0;
    if (status !== 0) this.instance.shim((c) => c._gdw_reset_recursion(this.pointer));
    if (refusal) throw refusal;
    // GetData takes a format file that cannot be read for one that it failed to create.
    const isMisreported =
      failure?.error instanceof Conflict || (status === gd.GD_E_CREAT && failure?.action === 'reading');
    if (status !== 0 && !isMisreported) {
      const message = gd.gd_error_string(this.handle);
      const line = status === gd.GD_E_FORMAT ? this.verdicts.fatalLine : undefined;
      const explained = line === undefined ? withAdvice(message) : explainSyntaxError(message, line);
      throw new GetDataError(status, explained, failure && { cause: failure.error });
    }
    if (failure) throw errorFor(failure, this.disk.hasBacklog);
  }

  /** Makes a GetData call, and checks it. */
  run<T>(call: (D: gd.DIRFILE) => T): T {
    this.direct.clearError(this.pointer);
    const result = call(this.handle);
    this.check();
    return result;
  }

  /** The name of the entry that a field code leads to, past aliases and suffixes. */
  resolve(code: string): string | null {
    return resolveCode(this.handle, code);
  }

  /** Does work on the disk outside GetData, and reports its failure as GetData would. */
  onDisk<T>(work: (disk: GuardedDisk) => T, path: HostPath = ''): T {
    try {
      return work(this.disk);
    } catch (error) {
      if (!isSystemError(error)) throw error;
      throw errorFor(this.disk.takeFailure() ?? { action: 'writing', path, error }, this.disk.hasBacklog);
    }
  }

  requireWritable(): void {
    if (!this.settings.write) throw new GetDataError(gd.GD_E_ACCMODE, withAdvice('Dirfile has been opened read-only'));
  }

  /** Retries what the disk has refused so far. */
  settle(): void {
    if (this.disk.hasBacklog) this.onDisk((disk) => disk.settle());
  }

  /** Call when the handle's metadata changes. */
  noteChange(): void {
    this.revision = {};
    this.transfer.forgetCodes();
  }

  /** The directory's path as it is now. */
  presentPath(): string {
    try {
      return utf8.decode(fs.realpathSync.native(this.anchor, 'buffer'));
    } catch (cause) {
      throw new GetDataError(gd.GD_E_IO, `The directory that was opened as ${gd.gd_dirfilename(this.handle)} is gone`, {
        cause,
      });
    }
  }

  /** Another opening of the same directory, which takes `files` for what they say rather than reading them. */
  openDraft(files: readonly FragmentFile[]): Opening {
    const fresh = new Opening(this.presentPath(), this.settings, { draft: { of: this, files } });
    fresh.knownToBeStale = this.knownToBeStale;
    fresh.hasRemovedNames = this.hasRemovedNames;
    return fresh;
  }

  /** Gives each fragment, in the order of parsing, another index. */
  renumberFragments(indices: readonly number[]): void {
    this.run((D) => own.gdw_renumber_fragments(D, indices));
    [...this.texts.fragments].forEach((file, at) => (this.texts.fragments[indices[at]] = file));
  }

  /** Lets go of the handle, its descriptors, its temporary files, and anything not yet written. */
  release(): void {
    releaseHandle(this.handle);
  }
}
