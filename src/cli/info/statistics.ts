// What a field's samples amount to, from one pass over them.
import { type Dirfile, type FieldDescription, GetDataError, type Samples } from '../../dirfile/index.js';
import { numberText } from '../../text/numbers.js';

type Magnitude = number | bigint;

/** The padding before a field's start is not counted. */
export interface Statistics {
  samples: number;
  /** Unset if no sample is a number. For a complex field, they are of its modulus. */
  least?: Magnitude;
  greatest?: Magnitude;
  /** A complex sample has its two parts. */
  last?: Magnitude | Magnitude[] | string | null;
  nans: number;
  /** Every sample is the same. NaN is the same as NaN. */
  isConstant: boolean;
  /** Why not all of it could be read. The rest is then unset or 0. */
  problem?: string;
}

const STRINGS_AT_ONCE = 1 << 16;

const isSame = (one: unknown, other: unknown): boolean => one === other || Object.is(one, other);

/** Takes a field from one dirfile after another. */
export class Tally {
  result: Statistics = { samples: 0, nans: 0, isConstant: true };
  private first?: unknown[];

  add(dirfile: Dirfile, { name, dataType, firstSample = 0, length = 0 }: FieldDescription): void {
    if (this.result.problem) return;
    try {
      if (dataType === 'string') {
        for (let at = firstSample; at < length; at += STRINGS_AT_ONCE)
          this.compare(
            dirfile.readStrings(name, { firstSample: at, samples: Math.min(STRINGS_AT_ONCE, length - at) }),
            1,
          );
        return;
      }
      const width = dataType?.startsWith('complex') ? 2 : 1;
      for (const chunk of dirfile.chunks(name, { firstSample, samples: Math.max(length - firstSample, 0) })) {
        this.compare(chunk, width);
        this.measure(width === 1 ? chunk : moduliOf(chunk as Float64Array));
      }
    } catch (error) {
      if (!(error instanceof GetDataError)) throw error;
      this.result = { samples: 0, nans: 0, isConstant: false, problem: error.message };
    }
  }

  private compare(values: Samples | (string | null)[], width: number): void {
    if (values.length === 0) return;
    const { result } = this;
    const first = (this.first ??= Array.from<unknown>(values.slice(0, width)));
    for (let at = 0; at < values.length && result.isConstant; at++)
      result.isConstant = isSame(values[at], first[at % width]);
    result.samples += values.length / width;
    result.last = width === 1 ? values.at(-1) : Array.from(values.slice(-width) as Float64Array);
  }

  private measure(values: Samples): void {
    let { least = Infinity, greatest = -Infinity, nans } = this.result;
    for (let at = 0; at < values.length; at++) {
      const value = values[at];
      if (value < least) least = value;
      if (value > greatest) greatest = value;
      if (value !== value) nans++;
    }
    Object.assign(this.result, { nans }, least <= greatest && { least, greatest });
  }
}

function moduliOf(parts: Float64Array): Float64Array {
  return Float64Array.from({ length: parts.length / 2 }, (_, at) => Math.hypot(parts[2 * at], parts[2 * at + 1]));
}

export function statisticsText(statistics: Statistics, dataType: FieldDescription['dataType']): string {
  const { problem, samples, least, greatest, last, nans, isConstant } = statistics;
  if (problem) return `? ${problem}`;
  if (samples === 0) return 'no samples';
  const spell = (value: Statistics['last']): string =>
    typeof value === 'string' || value === null || value === undefined
      ? JSON.stringify(value)
      : [value]
          .flat()
          .map((part) => numberText(part, dataType))
          .join(';');
  const of = Array.isArray(last) ? ' modulus' : '';
  return [
    ...(least === undefined ? [] : [`least${of} ${spell(least)}`, `greatest${of} ${spell(greatest)}`]),
    `last ${spell(last)}`,
    ...(dataType === 'string' ? [] : [`${nans} NaN`]),
    isConstant ? 'constant' : 'not constant',
  ].join(', ');
}
