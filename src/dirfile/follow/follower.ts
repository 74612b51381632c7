import { GetDataError } from '../basics/errors.js';
import type { Samples, SampleType } from '../basics/names.js';
import { Lifetime } from '../lifecycle/lifetime.js';
import { type Plan, planFor } from '../samples/plan.js';
import { endOf, read, startOf } from '../samples/reading.js';
import { Opening } from '../session/opening.js';
import { FormatWatcher } from './format-watcher.js';
import { RawWatcher } from './raw-watcher.js';

export interface Batch<Field extends string = string, Data = Samples> {
  firstFrame: number;
  /** 0 in a batch that only brings news. */
  frames: number;
  /** Each field's samples for those frames. */
  data: Record<Field, Data>;
  /** The format has changed since the last batch, and the Dirfile has been reopened. */
  metadataChanged: boolean;
  /** The path leads to another dirfile, or the writer has started again. Frames count from its start. */
  replaced: boolean;
}

const BATCH_SAMPLES = 1 << 18;

/** What a dirfile answers while its writer is between two steps. */
const PASSING_CODES = [
  'GD_E_IO',
  'GD_E_FORMAT',
  'GD_E_BAD_CODE',
  'GD_E_BAD_SCALAR',
  'GD_E_BAD_REFERENCE',
  'GD_E_UNKNOWN_ENCODING',
  'GD_E_UNCLEAN_DB',
];

function isPassing(error: unknown): error is Error {
  const { code, cause } = error as { code?: string; cause?: { code?: string } };
  if (code === 'ENOENT') return true;
  return (
    error instanceof GetDataError &&
    PASSING_CODES.includes(error.code) &&
    (cause === undefined || cause.code === 'ENOENT')
  );
}

/** One look at a live dirfile for each `poll`. It keeps no timer and never waits. */
export class Follower {
  /** What held the last poll up, if anything. */
  obstacle?: Error;
  /** Whether the fields have ever been found. */
  foundFields = false;
  private readonly format = new FormatWatcher();
  private readonly watchers = new Map<string, RawWatcher>();
  private opening: Opening;
  private metadataChanged = false;
  private replaced = false;
  private restarting = false;

  constructor(
    private readonly findLifetime: () => Lifetime,
    private readonly fields: readonly string[],
    /** The next frame to deliver; undefined for the first that the fields have. */
    private position: number | undefined,
    private readonly type: SampleType | undefined,
  ) {
    this.opening = this.lifetime.opening;
  }

  private get lifetime(): Lifetime {
    return this.findLifetime();
  }

  /** Skips the frames that are there now. */
  skipToEnd(): void {
    this.attempt(() => {
      const plans = this.plans(this.opening);
      this.format.check(this.opening);
      this.hasRestarted(plans);
      const end = (this.position = this.wholeFrames(plans));
      for (const watcher of this.watchersOf(plans)) watcher.prepare(this.opening, end, true)();
    });
  }

  /** The next batch, if there is one yet. */
  poll(): Batch | undefined {
    this.obstacle = undefined;
    // Asked before the old dirfile is drained, so that its last frames are not missed.
    const moved = this.attempt(() => this.lifetime.isReplaced());
    const batch = this.attempt(() => this.advance());
    if (batch || !moved) return batch;
    this.attempt(() => this.startAgain(true));
    return undefined;
  }

  private attempt<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!isPassing(error)) throw error;
      this.obstacle ??= error;
      return undefined;
    }
  }

  private plans(opening: Opening): Plan[] {
    return this.fields.map((field) => planFor(opening, field));
  }

  private reopen(pathCheck: boolean): void {
    this.lifetime.reopen({ pathCheck, accept: (opening) => void this.plans(opening) });
  }

  private startAgain(pathCheck: boolean): void {
    this.reopen(pathCheck);
    this.watchers.clear();
    this.position = undefined;
    this.restarting = false;
    this.replaced = true;
  }

  private advance(): Batch | undefined {
    const state = this.format.check(this.lifetime.opening);
    if (state === 'writing') return undefined;
    if (this.restarting) return void this.startAgain(false);
    // A format that cannot be used yet leaves the last good one in force.
    if (state === 'changed') this.attempt(() => this.reopen(false));
    const { opening } = this.lifetime;
    this.metadataChanged ||= opening !== this.opening;
    this.opening = opening;

    const plans = this.plans(opening);
    this.foundFields = true;
    if ((this.restarting = this.hasRestarted(plans))) return undefined;
    const firstFrame = this.position ?? this.firstFrame(plans);
    const available = Math.max(this.wholeFrames(plans) - firstFrame, 0);
    const perFrame = plans.reduce((sum, plan) => sum + plan.perFrame, 0);
    const frames = Math.min(available, Math.ceil(BATCH_SAMPLES / perFrame));
    if (frames === 0 && !this.metadataChanged && !this.replaced) return undefined;
    return this.take(plans, firstFrame, frames, frames === available);
  }

  private take(plans: Plan[], firstFrame: number, frames: number, caughtUp: boolean): Batch | undefined {
    const { opening, type, metadataChanged, replaced } = this;
    const data = this.fields.map((field) => [field, read(opening, field, { firstFrame, frames, type })] as const);
    const notes =
      frames > 0
        ? this.watchersOf(plans).map((watcher) => watcher.prepare(opening, firstFrame + frames, caughtUp))
        : [];
    // The writer may have started again while the samples were being read.
    if ((this.restarting = this.hasRestarted(plans))) return undefined;
    if (data.some(([, samples], at) => samples.length < frames * plans[at].perFrame)) return undefined;

    for (const note of notes) note();
    this.position = firstFrame + frames;
    this.metadataChanged = this.replaced = false;
    return { firstFrame, frames, data: Object.fromEntries(data), metadataChanged, replaced };
  }

  private watchersOf(plans: Plan[]): RawWatcher[] {
    const raws = new Map(
      plans.flatMap((plan) => plan.raws).map((raw) => [`${raw.encoding} ${raw.perFrame} ${raw.name}`, raw]),
    );
    return [...raws].map(([key, raw]) => {
      if (!this.watchers.has(key)) this.watchers.set(key, new RawWatcher(raw));
      return this.watchers.get(key) as RawWatcher;
    });
  }

  private hasRestarted(plans: Plan[]): boolean {
    return this.watchersOf(plans).some((watcher) => watcher.hasRestarted(this.opening, this.format.version));
  }

  private firstFrame(plans: Plan[]): number {
    const starts = plans
      .filter((plan) => plan.raws.length > 0)
      .map((plan) => startOf(this.opening, plan) / plan.perFrame);
    return starts.length > 0 ? Math.floor(Math.min(...starts)) : 0;
  }

  private wholeFrames(plans: Plan[]): number {
    const ends = plans.map((plan) => {
      // Asked in this order, whatever is written meanwhile only settles what was counted.
      const end = endOf(this.opening, plan);
      const isDoubted = this.watchersOf([plan]).some((watcher) => watcher.doubtsLastSample(this.opening));
      return Math.floor((isDoubted ? Math.min(end, endOf(this.opening, plan, 1)) : end) / plan.perFrame);
    });
    return Math.min(...ends);
  }
}
