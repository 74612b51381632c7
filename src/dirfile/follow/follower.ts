import * as gd from '../../c/constants.js';
import { READERS_BLOCK_RENAMES } from '../../host/files.js';
import { isSystemError } from '../../host/system-errors.js';
import { toHostPath } from '../../runtime/charset.js';
import { GetDataError } from '../basics/errors.js';
import type { Samples, SampleType } from '../basics/names.js';
import type { Settings } from '../basics/settings.js';
import { DirfileState, type Visit } from '../lifecycle/dirfile-state.js';
import { syncOrClose } from '../lifecycle/flushing.js';
import { read } from '../samples/reading.js';
import { startOf } from '../session/extents.js';
import type { FieldPlan } from '../session/plans.js';
import type { Session } from '../session/session.js';
import { errorFor } from '../storage/failures.js';
import { identityOfDirectory } from '../storage/location.js';
import { FormatWatcher } from './format-watcher.js';
import { RawWatcher } from './raw-watcher.js';

/** Consecutive frames that `follow` delivers. */
export interface Batch<Field extends string = string, Data = Samples> {
  /** The number of the first frame. */
  firstFrame: number;
  /** How many frames there are. It is 0 in a batch that only reports `metadataChanged` or `replaced`. */
  frames: number;
  /** Each field's samples for those frames. */
  data: Record<Field, Data>;
  /** The format has changed since the last batch, and the Dirfile has been reopened. */
  metadataChanged: boolean;
  /** The path leads to another dirfile, or the writer has started again. Frames count from its start. */
  replaced: boolean;
}

/** A batch of many fields is larger, since each field costs a few system calls. */
const [BATCH_SAMPLES, LEAST_SAMPLES_A_FIELD] = [1 << 18, 1 << 10];
const MOST_LAST_LOOKS = 3;

/** Errors that a reader can meet while a writer is half-way through a change. */
const TRANSIENT_CODES = [
  'GD_E_FORMAT',
  'GD_E_BAD_CODE',
  'GD_E_BAD_SCALAR',
  'GD_E_BAD_REFERENCE',
  'GD_E_UNKNOWN_ENCODING',
  'GD_E_UNCLEAN_DB',
];

/** A file or directory is not there yet, or the format has changed. */
const TRANSIENT_IO = /No such file or directory|Not a directory|Call desync|its first line should name a dirfile/;

function isTransient(error: unknown): error is Error {
  const { code, cause, message } = error as { code?: string; cause?: { code?: string }; message?: string };
  if (code === 'ENOENT') return true;
  if (!(error instanceof GetDataError)) return false;
  if (cause) return cause.code === 'ENOENT';
  return code === 'GD_E_IO' ? !error.damage && TRANSIENT_IO.test(message ?? '') : TRANSIENT_CODES.includes(error.code);
}

/** A failure of the disk, or a file that seems damaged while it is being written. That may pass, but is not waited for long. */
function asDiskFailure(error: unknown): GetDataError | undefined {
  if (isSystemError(error)) return errorFor({ action: 'reading', path: error.path ?? 'the dirfile', error });
  return error instanceof GetDataError && (error.code === 'GD_E_IO' || isSystemError(error.cause)) ? error : undefined;
}

/** One look at a live dirfile for each `poll`. It keeps no timer and never waits. */
export class Follower {
  /** The error that stopped the last poll, if any. */
  obstacle?: Error;
  /** The obstacle is a failure of the disk, after which no descriptor is trusted. */
  hasDiskFailed = false;
  /** Whether the fields have ever been found. */
  foundFields = false;
  private readonly format = new FormatWatcher();
  private readonly watchers = new Map<string, RawWatcher>();
  private session: Session;
  /** The directory being followed. If the Dirfile has moved on from it, `own` has it open for this follower alone. */
  private visit: Visit;
  private own?: DirfileState;
  private metadataChanged = false;
  private replaced = false;
  private restarting = false;
  private lastLooks = 0;
  /** The last look ended early, because the format was being written. The dirfile may have more frames. */
  private awaitsFormat = false;

  constructor(
    private readonly findState: () => DirfileState,
    private readonly fields: readonly string[],
    /** The next frame to deliver; undefined for the first that the fields have. */
    private position: number | undefined,
    private readonly type: SampleType | undefined,
  ) {
    this.session = this.state.session;
    this.visit = this.state.visit;
  }

  private get state(): DirfileState {
    return this.own ?? this.findState();
  }

  /** Skips the frames that are there now. */
  skipToEnd(): void {
    this.attempt(() => {
      const plans = this.plans(this.session);
      this.format.check(this.session);
      this.hasRestarted(plans);
      const end = (this.position = this.wholeFrames(plans));
      for (const watcher of this.watchersOf(plans)) watcher.prepare(this.session, end, true)();
    });
  }

  /** The next batch, if there is one yet. */
  poll(): Batch | undefined {
    const wasFailing = this.hasDiskFailed;
    this.obstacle = undefined;
    this.hasDiskFailed = this.awaitsFormat = false;
    if (this.visit.next) return this.catchUp(this.visit.next);
    if (wasFailing) this.attempt(() => this.renewDescriptors());
    // Asked before the old dirfile is drained, so that its last frames are not missed.
    const moved = this.attempt(() => this.state.isReplaced());
    const batch = this.attempt(() => this.advance());
    if (READERS_BLOCK_RENAMES && !batch) this.attempt(() => this.closeFiles());
    if (batch || !moved || this.awaitsFormat) return batch;
    if (this.isWorthAnotherLook()) return undefined;
    this.attempt(() => this.startAgain(true));
    return undefined;
  }

  close(): void {
    this.own?.release();
    this.own = undefined;
  }

  /** Delivers the rest of a dirfile that another follower, or `desync`, has made the Dirfile leave; then moves on. */
  private catchUp(next: Visit): Batch | undefined {
    const { settings } = this.findState().session;
    this.own ??= this.attempt(() => this.openVisited(settings));
    const batch = this.own && this.attempt(() => this.advance());
    if (batch || this.hasDiskFailed || this.restarting || this.awaitsFormat) return batch;
    if (this.isWorthAnotherLook()) return undefined;
    this.close();
    this.visit = next;
    this.startFromFirstFrame();
    return undefined;
  }

  /** An edit of a dirfile that is about to be left may have kept its last frames from being read. */
  private isWorthAnotherLook(): boolean {
    return this.obstacle !== undefined && this.lastLooks++ < MOST_LAST_LOOKS;
  }

  /** `undefined` if the directory is no longer where it was. */
  private openVisited(settings: Settings): DirfileState | undefined {
    const { path, identity } = this.visit;
    if (path === undefined || identityOfDirectory(toHostPath(path)) !== identity) return undefined;
    const own = new DirfileState(
      path,
      { ...settings, write: false, takeOver: false, flags: settings.flags & ~gd.GD_ACCMODE },
      0,
    );
    this.adoptIfUnchanged(this.session, own.session);
    return own;
  }

  /** Reopening is no news to the caller if the format is as it was. */
  private adoptIfUnchanged(old: Session, fresh: Session): void {
    const textsOf = ({ texts }: Session): string =>
      texts.fragments.map(({ bytes }) => bytes.toString('latin1')).join('\0');
    if (this.session === old && textsOf(old) === textsOf(fresh)) this.session = fresh;
  }

  private attempt<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      const obstacle = isTransient(error) ? error : asDiskFailure(error);
      if (!obstacle) throw error;
      this.hasDiskFailed ||= !isTransient(error);
      this.obstacle ??= obstacle;
      return undefined;
    }
  }

  private closeFiles(): void {
    if (!this.state.settings.write) syncOrClose(this.state.session, undefined, { sync: false, close: true });
  }

  /** A network disk's handles can go stale for good, that of the directory too. */
  private renewDescriptors(): void {
    const old = this.state.session;
    if (old.hasUnwrittenMetadata) return;
    this.reopen(!this.state.isReplaced());
    this.adoptIfUnchanged(old, this.state.session);
  }

  private plans(session: Session): FieldPlan[] {
    return this.fields.map((field) => session.plans.of(field));
  }

  private reopen(pathCheck: boolean): void {
    this.state.reopen({ pathCheck, accept: (session) => void this.plans(session) });
  }

  private startAgain(pathCheck: boolean): void {
    this.reopen(pathCheck);
    if (!this.own) this.visit = this.state.visit;
    this.startFromFirstFrame();
  }

  private startFromFirstFrame(): void {
    this.watchers.clear();
    this.position = undefined;
    this.restarting = false;
    this.lastLooks = 0;
    this.replaced = true;
  }

  private advance(): Batch | undefined {
    const state = this.format.check(this.state.session);
    if ((this.awaitsFormat = state === 'writing')) return undefined;
    if (this.restarting) return void this.startAgain(false);
    // A format that cannot be used yet leaves the last good one in force.
    if (state === 'changed') this.attempt(() => this.reopen(false));
    const { session } = this.state;
    this.metadataChanged ||= session !== this.session;
    this.session = session;

    const plans = this.plans(session);
    this.foundFields = true;
    if ((this.restarting = this.hasRestarted(plans))) return undefined;
    const firstFrame = this.position ?? this.firstFrame(plans);
    const available = Math.max(this.wholeFrames(plans) - firstFrame, 0);
    const perFrame = plans.reduce((sum, plan) => sum + plan.perFrame, 0);
    const frames = Math.min(
      available,
      Math.ceil(Math.max(BATCH_SAMPLES, plans.length * LEAST_SAMPLES_A_FIELD) / perFrame),
    );
    if (frames === 0 && !this.metadataChanged && !this.replaced) return undefined;
    return this.take(plans, firstFrame, frames, frames === available);
  }

  private take(plans: FieldPlan[], firstFrame: number, frames: number, caughtUp: boolean): Batch | undefined {
    const { session, type, metadataChanged, replaced } = this;
    const data = this.fields.map((field) => [field, read(session, field, { firstFrame, frames, type })] as const);
    const notes =
      frames > 0
        ? this.watchersOf(plans).map((watcher) => watcher.prepare(session, firstFrame + frames, caughtUp))
        : [];
    // The writer may have started again while the samples were being read.
    if ((this.restarting = this.hasRestarted(plans))) return undefined;
    if (data.some(([, samples], at) => samples.length < frames * plans[at].perFrame)) return undefined;

    for (const note of notes) note();
    this.position = firstFrame + frames;
    this.metadataChanged = this.replaced = false;
    return { firstFrame, frames, data: Object.fromEntries(data), metadataChanged, replaced };
  }

  private watchersOf(plans: FieldPlan[]): RawWatcher[] {
    return [...new Set(plans.flatMap((plan) => plan.files))].map(({ name, encoding, perFrame }) => {
      const key = `${encoding.code} ${perFrame} ${name}`;
      if (!this.watchers.has(key)) this.watchers.set(key, new RawWatcher({ name, encoding, perFrame }));
      return this.watchers.get(key) as RawWatcher;
    });
  }

  private hasRestarted(plans: FieldPlan[]): boolean {
    return this.watchersOf(plans).some((watcher) => watcher.hasRestarted(this.session, this.format.version));
  }

  private firstFrame(plans: FieldPlan[]): number {
    const starts = plans
      .filter((plan) => plan.files.length > 0)
      .map((plan) => startOf(this.session, plan) / plan.perFrame);
    return starts.length > 0 ? Math.floor(Math.min(...starts)) : 0;
  }

  private wholeFrames(plans: FieldPlan[]): number {
    const ends = plans.map((plan) => {
      // The end is taken first, so that a write in between can only finish a sample that is already counted.
      const end = this.session.endOf(plan);
      const isUnfinished = this.watchersOf([plan]).some((watcher) => watcher.hasUnfinishedSample(this.session));
      return Math.floor((isUnfinished ? Math.min(end, this.session.endOf(plan, 1)) : end) / plan.perFrame);
    });
    return Math.min(...ends);
  }
}
