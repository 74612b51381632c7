import * as gd from '../../c/index.js';
import { releaseHandle, stateOf } from '../../c/marshal/handle.js';
import { openIn } from '../../c/marshal/open.js';
import { resolveCode } from '../../c/marshal/resolve.js';
import type { HostPath } from '../../host/paths.js';
import { isSystemError } from '../../host/system-errors.js';
import { Instance } from '../../runtime/instance.js';
import { requireCount } from '../basics/arguments.js';
import { GetDataError, withAdvice } from '../basics/errors.js';
import type { Settings } from '../basics/settings.js';
import { explainSyntaxError } from '../basics/syntax-errors.js';
import { Conflict, errorFor } from '../storage/failures.js';
import { realPathOf, resolveLinks } from '../storage/files.js';
import { GuardedDisk } from '../storage/guarded-disk.js';
import { identityOfDirectory } from '../storage/location.js';
import { LockPlaces } from '../storage/lock-places.js';
import { type FragmentSource, TextFiles } from '../storage/text-files.js';
import { WorkFolder } from '../storage/work-folder.js';
import * as own from './bindings.js';
import { takeDamage } from './damage.js';
import { SyntaxErrorHandler } from './syntax-error-handler.js';
import { Transfer } from './transfer.js';

const LARGEST_INT = 2 ** 31 - 1;
const NOT_FOUND = 'Field not found: ';

function open(instance: Instance, directory: string, flags: number, callback: gd.gd_parser_callback_t): gd.DIRFILE {
  try {
    return openIn(instance, directory, flags, callback, undefined);
  } catch (error) {
    // A stack overflow can only come from aliases, the one thing that the parser follows without a limit.
    if (!(instance.trap?.cause instanceof RangeError)) throw error;
    throw new GetDataError(
      gd.GD_E_RECURSE_LEVEL,
      `The aliases of ${directory} lead round in a loop, or form a chain of many thousands`,
    );
  }
}

export interface HandleOptions {
  /** Flags such as GD_TRUNC, which must not be repeated when the dirfile is reopened. */
  firstFlags?: number;
  /** Fragments to parse from memory instead of from the disk. */
  fragments?: readonly FragmentSource[];
  /** The handle whose edited text those are. What `onSyntaxError` decided for it still stands. */
  previous?: Handle;
  /** Record each line and setting as it is parsed, which only editing and `fragmentStates` need. Default: if writable. */
  watchesParser?: boolean;
}

/**
 * One open GetData handle, in a WASM instance of its own with the corrections on. It makes calls and turns their
 * failures into exceptions. `Session` adds everything that Dirfile remembers about the dirfile.
 */
export class Handle {
  readonly instance: Instance;
  /** GetData's `DIRFILE *`, under GetData's usual name for it; and its address, for calls that bypass `bind`. */
  readonly D: gd.DIRFILE;
  readonly pointer: number;
  /** Every system call that GetData makes goes through this. */
  readonly disk: GuardedDisk;
  /** The bytes of the fragments that were parsed. */
  readonly texts: TextFiles;
  readonly transfer: Transfer;
  /** A path that leads to the open directory, wherever that has been moved. */
  readonly anchor: HostPath;
  /** Equal for two handles on one directory. */
  readonly identity: string | undefined;
  readonly workFolder: WorkFolder;
  readonly lockPlaces: LockPlaces;
  readonly syntaxErrors: SyntaxErrorHandler;
  private readonly direct;

  constructor(
    directory: string,
    readonly settings: Settings,
    { firstFlags = 0, fragments, previous, watchesParser = settings.write }: HandleOptions = {},
  ) {
    const disk = (this.disk = new GuardedDisk(settings.durable));
    this.texts = new TextFiles(settings, disk, fragments);
    const parsedBefore = new Set(previous?.texts.fragments.map((file) => realPathOf(file.path)));
    this.syntaxErrors = new SyntaxErrorHandler(settings.onSyntaxError, previous?.syntaxErrors, parsedBefore);
    this.instance = new Instance({ disk, charset: settings.charset, reviewText: this.texts.reviewText });
    own.gdw_enable_corrections(this.instance)();
    own.gdw_set_cache_size(this.instance)(settings.cacheSize);
    if (settings.lenient) own.gdw_ask_about_missing_fragments(this.instance)();
    if (watchesParser) own.gdw_watch_parser(this.instance)();
    this.direct = {
      clearError: own.gdw_clear_error(this.instance),
      countFrames: own.gdw_count_frames(this.instance),
      desync: own.gd_desync(this.instance),
    };
    this.D = open(this.instance, directory, settings.flags | firstFlags, this.syntaxErrors.callback);
    this.pointer = stateOf(this.D, 'open').pointer;
    this.transfer = new Transfer(this.instance, this.pointer);
    try {
      if (settings.lenient) this.skipBadReference(directory);
      this.check();
      this.anchor = this.directoryOf(0);
      this.identity = previous ? previous.identity : identityOfDirectory(this.anchor);
      this.workFolder = new WorkFolder(this.anchor);
      this.lockPlaces = new LockPlaces(this.workFolder);
      disk.useLockPlaces(this.lockPlaces);
      own.gdw_stop_watching(this.D);
      gd.gd_mplex_lookback(this.D, settings.lookback);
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

  /** Whether a fragment's time on disk has changed, as `gd_desync` tells. */
  desync(flags: number): boolean {
    return this.checkedIfFailed(this.direct.desync(this.pointer, flags)) !== 0;
  }

  /** Passes on the result of a call that returns its error code, or throws that error. */
  checkedIfFailed(answer: number): number {
    if (answer < 0 || this.disk.hasFailure) this.check();
    return answer;
  }

  limitOpenFiles(limit: number): void {
    requireCount(limit, 'openLimit');
    this.settings.openLimit = limit;
    // GetData miscounts the files that are already open when a limit is set, so close them all first.
    if (limit > 0) this.run((D) => own.gdw_flush_samples(D, false, true));
    this.run((D) => gd.gd_open_limit(D, Math.min(limit, LARGEST_INT >> 8)));
  }

  /** Throws whatever went wrong in the last call, whether or not GetData noticed. */
  check(): void {
    const [refusal, failure] = [this.texts.takeRefusal(), this.disk.takeFailure()];
    const status = Number(this.instance.call('gd_error', this.pointer)) as gd.ErrorCode | 0;
    if (status !== 0) this.instance.shim((c) => c._gdw_reset_recursion(this.pointer));
    const damage = status === gd.GD_E_IO ? takeDamage(this.D) : undefined;
    if (refusal) throw refusal;
    if (damage && !failure) throw damage;
    // GetData takes a format file that cannot be read for one that it failed to create.
    const isMisreported =
      failure?.error instanceof Conflict || (status === gd.GD_E_CREAT && failure?.action === 'reading');
    if (status !== 0 && !isMisreported) {
      const message = gd.gd_error_string(this.D);
      if (status === gd.GD_E_BAD_CODE && message.startsWith(NOT_FOUND))
        throw this.notFound(message.slice(NOT_FOUND.length));
      const line = status === gd.GD_E_FORMAT ? this.syntaxErrors.fatalLine : undefined;
      const explained = line === undefined ? withAdvice(message) : explainSyntaxError(message, line);
      throw new GetDataError(status, explained, failure && { cause: failure.error });
    }
    if (failure) throw errorFor(failure, this.disk.hasQueued);
  }

  /** The error for a code that leads to no entry. If it is an alias, its target is what is missing. */
  notFound(code: string): GetDataError {
    const target = gd.gd_alias_target(this.D, code);
    this.direct.clearError(this.pointer);
    const cause = target === null ? '' : `. It is an alias of ${target}, which the format does not declare`;
    return new GetDataError(gd.GD_E_BAD_CODE, NOT_FOUND + code + cause);
  }

  /** Makes a GetData call, and checks it. */
  run<T>(call: (D: gd.DIRFILE) => T): T {
    this.direct.clearError(this.pointer);
    const result = call(this.D);
    this.check();
    return result;
  }

  /** The name of the entry that a field code leads to, past aliases and suffixes. */
  resolve(code: string): string | null {
    return resolveCode(this.D, code);
  }

  /** A path that leads to the directory of a fragment and its data files, wherever that has been moved. */
  directoryOf(fragment: number): HostPath {
    return this.instance.host.file(own.gdw_directory_of(this.D, fragment)).anchor;
  }

  /** Does work on the disk outside GetData, and reports its failure as GetData would. */
  onDisk<T>(work: (disk: GuardedDisk) => T, path: HostPath = ''): T {
    try {
      return work(this.disk);
    } catch (error) {
      if (!isSystemError(error)) throw error;
      throw errorFor(this.disk.takeFailure() ?? { action: 'writing', path, error }, this.disk.hasQueued);
    }
  }

  requireWritable(): void {
    if (!this.settings.write) throw new GetDataError(gd.GD_E_ACCMODE, withAdvice('Dirfile has been opened read-only'));
  }

  /** Retries the operations that the disk has refused so far, and throws if it refuses again. */
  retryQueued(): void {
    if (this.disk.hasQueued) this.onDisk((disk) => disk.retryQueued());
  }

  /** The directory's path as it is now. */
  presentPath(): string {
    try {
      return resolveLinks(this.anchor);
    } catch (cause) {
      throw new GetDataError(gd.GD_E_IO, `The directory that was opened as ${gd.gd_dirfilename(this.D)} is gone`, {
        cause,
      });
    }
  }

  /** Gives each fragment, in the order of parsing, another index. */
  renumberFragments(indices: readonly number[]): void {
    this.run((D) => own.gdw_renumber_fragments(D, indices));
    [...this.texts.fragments].forEach((file, at) => (this.texts.fragments[indices[at]] = file));
  }

  /** Gives up the handle, its descriptors, its temporary files, and anything not yet written. */
  release(): void {
    releaseHandle(this.D);
  }

  /** GetData looks the reference field up only after parsing, so its line is no longer known. */
  private skipBadReference(directory: string): void {
    if (Number(this.instance.call('gd_error', this.pointer)) !== gd.GD_E_BAD_REFERENCE) return;
    const problem = { path: directory, lineNumber: 0, line: '/REFERENCE', message: gd.gd_error_string(this.D) };
    if (this.settings.onSyntaxError?.(problem) === 'ignore') own.gdw_skip_bad_reference(this.instance)(this.pointer);
  }
}
