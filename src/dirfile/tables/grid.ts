// Where a table's rows lie. Positions are kept as fractions, so that no sample is missed by rounding.
import type { NumericType } from '../../c/types.js';

export const RESAMPLINGS = ['hold', 'linear', 'mean', 'min', 'max', 'or'] as const;
/**
 * How a row gets its value from a field of another rate: the last sample at or before the row (`'hold'`), the line
 * between the two nearest (`'linear'`), or the mean, least, greatest or bitwise or of the samples up to the next row.
 */
export type Resampling = (typeof RESAMPLINGS)[number];

/** Whether a row takes all the samples up to the next row, and not only those nearest to it. */
export const isAggregating = (resample: Resampling): resample is Exclude<Resampling, 'hold' | 'linear'> =>
  resample !== 'hold' && resample !== 'linear';

/** A place in the dirfile: a sample's number, at so many samples a frame. */
export interface Position {
  sample: number;
  rate: number;
}

/** Row r lies at frame `firstFrame + r * framesPerRow / rowsPerFrame`. One of those two is 1. */
export interface Grid {
  firstFrame: number;
  rowsPerFrame: number;
  framesPerRow: number;
  /** How many rows of the first frame are left out. */
  firstRow?: number;
  resample: Resampling | Readonly<Record<string, Resampling | undefined>>;
  /** The type of every column, if the caller has chosen one. */
  type?: NumericType;
  /** Where the rows stop. Its sample may be Infinity. */
  end: Position;
  /** Damage has hidden the end of some field, so `end` may lie beyond it. */
  mayMeetDamage?: boolean;
}

export function resamplingOf({ resample }: Pick<Grid, 'resample'>, field: string): Resampling {
  return typeof resample === 'string' ? resample : (Object.hasOwn(resample, field) && resample[field]) || 'hold';
}

/** A position counted in samples at another rate: a whole number, and a fraction. */
function atRate({ sample, rate }: Position, other: number): [whole: number, fraction: number] {
  if (sample === Infinity) return [Infinity, 0];
  const within = (sample % rate) * other;
  return [Math.floor(sample / rate) * other + Math.floor(within / rate), (within % rate) / rate];
}

/** The first sample at or after a position. */
export function sampleFrom(position: Position, rate: number): number {
  const [whole, fraction] = atRate(position, rate);
  return whole + Math.ceil(fraction);
}

export function isBefore(one: Position, other: Position): boolean {
  return one.sample < sampleFrom(other, one.rate);
}

export function endingBy(grid: Grid, end: Position): Grid {
  return isBefore(end, grid.end) ? { ...grid, end } : grid;
}

export function rowCount({ firstFrame, rowsPerFrame, framesPerRow, firstRow = 0, end }: Grid): number {
  return Math.ceil(Math.max(sampleFrom(end, rowsPerFrame) - firstFrame * rowsPerFrame - firstRow, 0) / framesPerRow);
}

/** The grid in parts of whole frames and whole rows, each of about so many frames. Less than one frame splits them. */
export function* partsOf(grid: Grid, frames: number): Generator<Grid> {
  if (frames < 1) {
    const { rowsPerFrame: rate } = grid;
    const rows = Math.round(frames * rate);
    for (const whole of partsOf(grid, 1))
      for (let firstRow = 0; firstRow < rowCount(whole); firstRow += rows)
        yield endingBy({ ...whole, firstRow }, { sample: whole.firstFrame * rate + firstRow + rows, rate });
    return;
  }
  const step = Math.ceil(frames / grid.framesPerRow) * grid.framesPerRow;
  for (let { firstFrame } = grid; isBefore({ sample: firstFrame, rate: 1 }, grid.end); firstFrame += step)
    yield endingBy({ ...grid, firstFrame }, { sample: firstFrame + step, rate: 1 });
}
