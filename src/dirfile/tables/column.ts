// One field's value for each row of a grid, in flat memory.
import * as gd from '../../c/index.js';
import { ARRAY_TYPES, type NumericType } from '../../c/types.js';
import { GetDataError } from '../basics/errors.js';
import type { Samples } from '../basics/names.js';
import { allocateSamples } from '../basics/sample-arrays.js';
import { type AnySamples, BLOCK_SAMPLES } from '../handle/transfer.js';
import { read } from '../samples/reading.js';
import type { FieldPlan } from '../session/plans.js';
import type { Session } from '../session/session.js';
import { type Grid, rowCount, sampleFrom } from './grid.js';

/** Rows further apart than this many samples are read one by one. */
const SPARSE = 4096;

/** The samples of a field that were read last. */
class SampleWindow {
  first = 0;
  end = 0;
  readonly values: AnySamples;

  constructor(
    private readonly session: Session,
    private readonly plan: FieldPlan,
    type: NumericType,
    size: number,
    /** No sample from here on is wanted. */
    private readonly limit: number,
  ) {
    this.values = new ARRAY_TYPES[type](size) as AnySamples;
  }

  /** Brings a sample in, unless the field ends before it. */
  reach(sample: number): boolean {
    // An MPLEX repeats its last value. Skipping samples would make it search back for that.
    while (this.plan.isMultiplexed && this.end > 0 && this.end < sample && this.load(this.end));
    return (sample >= this.first && sample < this.end) || this.load(sample);
  }

  at(sample: number): number {
    if ((sample < this.first || sample >= this.end) && !this.reach(sample)) throw shrunk(this.plan);
    return this.values[sample - this.first];
  }

  private load(firstSample: number): boolean {
    const samples = Math.min(this.values.length, this.limit - firstSample);
    const { length } = read(this.session, this.plan.code, { firstSample, samples, into: this.values });
    [this.first, this.end] = [firstSample, firstSample + length];
    return length > 0;
  }
}

const shrunk = ({ code }: FieldPlan): GetDataError =>
  new GetDataError(gd.GD_E_IO, `The field ${code} became shorter while it was read`);

/** Updates `state` with the values that are not NaN: the sum, least or greatest so far, and for a mean their count. */
type Reducer = (values: AnySamples, from: number, to: number, state: Float64Array) => void;

const REDUCERS: Record<'mean' | 'min' | 'max', [start: number, Reducer]> = {
  mean: [
    0,
    (values, from, to, state) => {
      let [sum, count] = [state[0], state[1] + to - from];
      for (let at = from; at < to; at++) {
        const value = values[at];
        if (value === value) sum += value;
        else count--;
      }
      state[0] = sum;
      state[1] = count;
    },
  ],
  min: [
    NaN,
    (values, from, to, state) => {
      let [least, at] = [state[0], from];
      while (least !== least && at < to) least = values[at++];
      for (; at < to; at++) if (values[at] < least) least = values[at];
      state[0] = least;
    },
  ],
  max: [
    NaN,
    (values, from, to, state) => {
      let [most, at] = [state[0], from];
      while (most !== most && at < to) most = values[at++];
      for (; at < to; at++) if (values[at] > most) most = values[at];
      state[0] = most;
    },
  ],
};

function aggregate(
  window: SampleWindow,
  from: number,
  to: number,
  how: keyof typeof REDUCERS,
  state: Float64Array,
): number {
  const [start, reduce] = REDUCERS[how];
  state[0] = start;
  state[1] = 0;
  for (let sample = from; sample < to; sample = window.end) {
    window.at(sample);
    reduce(window.values, sample - window.first, Math.min(to, window.end) - window.first, state);
  }
  return how === 'mean' ? state[0] / state[1] : state[0];
}

function interpolate(window: SampleWindow, sample: number, share: number): number {
  const left = window.at(sample);
  if (share === 0) return left;
  if (!window.reach(sample + 1)) return left;
  const right = window.at(sample + 1);
  // The difference may overflow, or be that of two infinities.
  return Number.isFinite(right - left) ? left + (right - left) * share : left * (1 - share) + right * share;
}

export function columnType({ nativeType }: FieldPlan, { resample }: Pick<Grid, 'resample'>): NumericType {
  return resample === 'hold' ? (nativeType as NumericType) : gd.GD_FLOAT64;
}

export function column(session: Session, field: string, grid: Grid): Samples {
  const plan = session.plans.of(field);
  const { perFrame, nativeType } = plan;
  const { firstFrame, rowsPerFrame, framesPerRow, resample } = grid;
  const rows = rowCount(grid);
  const out = allocateSamples(field, rows, columnType(plan, grid)) as AnySamples;
  if (rows === 0) return out;
  if (rowsPerFrame === perFrame && framesPerRow === 1) {
    if (read(session, field, { firstFrame, samples: rows, into: out }).length < rows) throw shrunk(plan);
    return out;
  }

  const end = sampleFrom(grid.end, perFrame);
  const step = Math.floor((framesPerRow * perFrame) / rowsPerFrame);
  const remainder = (framesPerRow * perFrame) % rowsPerFrame;
  const picks = resample === 'hold' || resample === 'linear';
  const size =
    picks && step > SPARSE && !plan.isMultiplexed ? 2 : Math.min(2 * BLOCK_SAMPLES, end + 1 - firstFrame * perFrame);
  // Arithmetic cannot use bigints, so those are read as doubles. Other types are quickest as they are.
  const type = resample !== 'hold' && gd.GD_SIZE(nativeType) === 8 ? gd.GD_FLOAT64 : (nativeType as NumericType);
  const limit = resample === 'linear' ? Math.min(end + 1, session.endOf(plan)) : end;
  const window = new SampleWindow(session, plan, type, size, limit);
  const state = new Float64Array(2);

  // The row lies `carried / rowsPerFrame` of a sample after `sample`.
  for (let row = 0, sample = firstFrame * perFrame, carried = 0; row < rows; row++) {
    const nextCarried = (carried + remainder) % rowsPerFrame;
    const next = sample + step + (nextCarried < carried ? 1 : 0);
    const from = sample + (carried ? 1 : 0);
    const to = Math.min(next + (nextCarried ? 1 : 0), end);
    if (resample === 'linear') out[row] = interpolate(window, sample, carried / rowsPerFrame);
    else if (resample === 'hold' || from >= to) out[row] = window.at(sample);
    else out[row] = aggregate(window, from, to, resample, state);
    sample = next;
    carried = nextCarried;
  }
  return out;
}
