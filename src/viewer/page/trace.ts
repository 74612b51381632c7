// The numbers behind one curve. As the view moves on with a run, it asks only for what is new.
import { pointFrom } from '../common/clocks.js';
import type { Axis, BinnedRange, Drawing, FieldState } from '../common/protocol.js';
import type { Backend } from './backend.js';

/** What a curve should show, and how the data stands. */
export interface Wanted extends BinnedRange {
  axis: Axis;
  /** The states of the field, and of the one that it is drawn against. */
  fields: FieldState[];
}

/** A path cannot drop its oldest part, so it is fetched whole once the view has moved by this share of its width. */
const PATH_SLACK = 1 / 8;
const RETRY_MILLISECONDS = 1000;

/** Differs when nothing that was fetched before can be used. */
const keyOf = ({ axis, fields }: Wanted): string =>
  JSON.stringify([axis.clock, axis.resets, fields.map(({ version, problem }) => [version, problem])]);

const sizeOf = ({ axis, fields }: Wanted): string => `${axis.to} ${fields.map(({ length }) => length)}`;

function joined(one: Float64Array, other: Float64Array): Float64Array {
  const both = new Float64Array(one.length + other.length);
  both.set(one);
  both.set(other, one.length);
  return both;
}

export class Trace {
  drawing: Drawing = { numbers: new Float64Array() };
  private wanted?: Wanted;
  /** What `drawing` shows. */
  private shown?: Wanted;
  /** The end of the view for which a path was last fetched whole. */
  private wholeTo = -Infinity;
  private pending?: { wanted: Wanted; stop: AbortController };
  private retryAt = 0;

  constructor(
    private readonly backend: Backend,
    readonly field: string,
    readonly across: string | undefined,
    private readonly onChange: () => void,
  ) {}

  /** Whether it waits for more than the newest frames. */
  get isReplacing(): boolean {
    return this.pending !== undefined && !this.leadsTo(this.shown, this.pending.wanted);
  }

  show(wanted: Wanted): void {
    this.wanted = wanted;
    // Positions on another axis would be drawn in the wrong place.
    if (this.shown && this.shown.axis.clock !== wanted.axis.clock) this.drawing = { numbers: new Float64Array() };
    if (this.pending && !this.leadsTo(this.pending.wanted, wanted)) this.stop();
    if (!this.pending && !this.isCurrent(wanted) && performance.now() >= this.retryAt) void this.fetch(wanted);
  }

  stop(): void {
    this.pending?.stop.abort();
    this.pending = undefined;
  }

  /** Whether adding to the end of one view can give another. */
  private leadsTo(old: Wanted | undefined, wanted: Wanted): boolean {
    if (!old || keyOf(old) !== keyOf(wanted) || wanted.axis.to < old.axis.to) return false;
    if (wanted.from < old.from || wanted.from >= old.to) return false;
    if (this.across === undefined) return wanted.step === old.step;
    // A path has no positions, so it cannot be cut to a view that the user has chosen.
    const hasOnlyFollowed = wanted.to >= old.to && old.to >= old.axis.to && wanted.axis.to >= wanted.to;
    return hasOnlyFollowed || (wanted.from === old.from && wanted.to === old.to);
  }

  private isCurrent(wanted: Wanted): boolean {
    const { shown, drawing } = this;
    if (!shown || !this.leadsTo(shown, wanted) || wanted.to > shown.to) return false;
    return sizeOf(shown) === sizeOf(wanted) || (drawing.reach ?? -Infinity) > wanted.to + wanted.axis.frameLength;
  }

  private async fetch(wanted: Wanted): Promise<void> {
    const pending = (this.pending = { wanted, stop: new AbortController() });
    const { signal } = pending.stop;
    try {
      const drawing = await (this.across === undefined
        ? this.fetchCurve(wanted, signal)
        : this.fetchPath(wanted, this.across, signal));
      if (signal.aborted) return;
      [this.drawing, this.shown] = [drawing, wanted];
    } catch {
      // The poll fails too, and says why.
      if (signal.aborted) return;
      this.retryAt = performance.now() + RETRY_MILLISECONDS;
    }
    this.pending = undefined;
    if (this.wanted) this.show(this.wanted);
    this.onChange();
  }

  private async fetchCurve(wanted: Wanted, signal: AbortSignal): Promise<Drawing> {
    const { axis, step, to } = wanted;
    const { shown, drawing: old } = this;
    const canAdd = shown && this.leadsTo(shown, wanted) && old.reach !== undefined;
    // The last bin may have been incomplete, and the last frame's times were extrapolated.
    const end = canAdd ? Math.min(old.reach as number, shown.to) - axis.frameLength - step : -Infinity;
    const from = Math.floor(Math.max(end, wanted.from) / step) * step;
    const fresh = await this.backend.curve(axis.clock ?? '', this.field, { from, to, step }, signal);
    if (!(from > wanted.from)) return fresh;
    const rowAt = (points: Float64Array, position: number): number => 3 * pointFrom(points, position);
    const kept = old.numbers.subarray(Math.max(rowAt(old.numbers, wanted.from) - 3, 0), rowAt(old.numbers, from));
    const numbers = joined(kept, fresh.numbers.subarray(kept.length > 0 ? rowAt(fresh.numbers, from) : 0));
    return { numbers, problem: fresh.problem ?? old.problem, reach: fresh.reach ?? old.reach };
  }

  private async fetchPath(wanted: Wanted, across: string, signal: AbortSignal): Promise<Drawing> {
    const { axis, from, to } = wanted;
    const { shown, drawing: old } = this;
    const slack = PATH_SLACK * (to - from);
    const canAdd = shown && this.leadsTo(shown, wanted) && old.reach !== undefined && to - this.wholeTo <= slack;
    // Going back a frame joins the new line to the old.
    const start = canAdd ? Math.max(Math.min(old.reach as number, shown.to) - axis.frameLength, from) : from;
    const fresh = await this.backend.path(axis.clock ?? '', across, this.field, { from: start, to }, signal);
    if (canAdd) return { ...fresh, numbers: joined(old.numbers, fresh.numbers), reach: fresh.reach ?? old.reach };
    this.wholeTo = to;
    return fresh;
  }
}
