import path from 'node:path';
import * as gd from '../../c/index.js';
import { releaseHandle, stateOf } from '../../c/marshal/handle.js';
import { openIn } from '../../c/marshal/open.js';
import { resolveCode } from '../../c/marshal/resolve.js';
import { isSystemError } from '../../host/disk.js';
import type { HostPath } from '../../host/paths.js';
import { Instance } from '../../runtime/instance.js';
import { requireCount } from '../basics/arguments.js';
import { GetDataError, withAdvice } from '../basics/errors.js';
import type { Settings } from '../basics/settings.js';
import { type Failure, GuardedDisk } from '../storage/guarded-disk.js';
import { identityOf } from '../storage/location.js';
import { TextFiles } from '../storage/text-files.js';
import * as own from './bindings.js';
import { Transfer } from './transfer.js';

const LARGEST_INT = 2 ** 31 - 1;

function parserCallback({ onSyntaxError }: Settings): gd.gd_parser_callback_t | null {
  if (!onSyntaxError) return null;
  return (data) => {
    const { filename, linenum, line, dirfile } = data;
    const verdict = onSyntaxError({
      path: filename,
      lineNumber: linenum,
      line: line.replace(/\r?\n$/, ''),
      message: gd.gd_error_string(dirfile),
    });
    if (verdict === 'ignore') return gd.GD_SYNTAX_IGNORE;
    if (verdict === 'abort') return gd.GD_SYNTAX_ABORT;
    if (typeof verdict?.line !== 'string')
      throw new TypeError("onSyntaxError must return 'ignore', 'abort' or { line }");
    if (verdict.line.trim() === line.trim()) return gd.GD_SYNTAX_ABORT;
    data.line = verdict.line;
    return gd.GD_SYNTAX_RESCAN;
  };
}

const nameOfFile = (failure: Failure): string =>
  path.basename(failure.path.toString()).replace(/^\d+$/, 'the directory');

function unreportedFailure(failure: Failure, held: boolean): GetDataError {
  const { action, error } = failure;
  const cause = error.code === 'EMFILE' ? 'Too many open files' : error.message.replace(/, \w+(?: '.*')?$/, '');
  const rest = held ? '. What could not be written is held in memory, and the next call will try again' : '';
  return new GetDataError(gd.GD_E_IO, withAdvice(`Error ${action} ${nameOfFile(failure)}: ${cause}${rest}`), {
    cause: error,
  });
}

function openHandle(instance: Instance, directory: string, flags: number, settings: Settings): gd.DIRFILE {
  try {
    return openIn(instance, directory, flags, parserCallback(settings), undefined);
  } catch (error) {
    // Aliases are the one thing that the parser follows without a bound.
    if (!(instance.trap?.cause instanceof RangeError)) throw error;
    throw new GetDataError(
      gd.GD_E_RECURSE_LEVEL,
      `The aliases of ${directory} lead round in a loop, or form a chain of many thousands`,
    );
  }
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
  private readonly direct;

  constructor(
    directory: string,
    readonly settings: Settings,
    firstFlags = 0,
  ) {
    const disk = (this.disk = new GuardedDisk(settings.durable));
    this.texts = new TextFiles(settings.charset);
    this.instance = new Instance({ disk, charset: settings.charset, reviewText: this.texts.review });
    own.gdw_enable_corrections(this.instance)();
    this.direct = {
      clearError: own.gdw_clear_error(this.instance),
      countFrames: own.gdw_count_frames(this.instance),
      desync: own.gd_desync(this.instance),
    };
    this.handle = openHandle(this.instance, directory, settings.flags | firstFlags, settings);
    const state = stateOf(this.handle, 'open');
    state.backlog = disk;
    this.pointer = state.pointer;
    this.transfer = new Transfer(this.instance, this.pointer);
    try {
      this.check();
      this.anchor = this.instance.host.file(this.run((D) => own.gdw_directory_of(D, 0))).anchor;
      this.identity = identityOf(this.anchor);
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
    return this.checkedIfFailed(this.direct.desync(this.pointer, flags)) !== 0;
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
    if (status !== 0) {
      // GetData leaves out the name of a fragment that it fails to write.
      const message = gd
        .gd_error_string(this.handle)
        .replace('(null)', () => (failure ? nameOfFile(failure) : 'the metadata'));
      throw new GetDataError(status, withAdvice(message), failure && { cause: failure.error });
    }
    if (failure) throw unreportedFailure(failure, this.disk.hasBacklog);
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
  onDisk(work: (disk: GuardedDisk) => void): void {
    try {
      work(this.disk);
    } catch (error) {
      if (!isSystemError(error)) throw error;
      throw unreportedFailure(this.disk.takeFailure() ?? { action: 'writing', path: '', error }, this.disk.hasBacklog);
    }
  }

  requireWritable(): void {
    if (!this.settings.write) throw new GetDataError(gd.GD_E_ACCMODE, withAdvice('Dirfile has been opened read-only'));
  }

  /** `run` for a call that changes metadata. */
  change<T>(call: (D: gd.DIRFILE) => T): T {
    this.requireWritable();
    this.revision = {};
    this.transfer.forgetCodes();
    return this.run(call);
  }

  /** Lets go of the handle, its descriptors, its temporary files, and anything not yet written. */
  release(): void {
    releaseHandle(this.handle);
  }
}
