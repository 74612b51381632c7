// Judges an answer at a level: what may differ there is allowed for, and the rest must be equal.
import * as gd from '../c/constants.js';
import { isNumericType, type NumericType } from '../c/types.js';
import type { Level, StandardAnswer, Step } from './cases.js';
import { type Difference, formatAnswer, judge, sampleTypeOf } from './judge.js';
import { formatValue } from './notation.js';
import { type Answer, isRecord, tagged, type Value } from './protocol.js';
import { formatElements, typeNameOf } from './samples.js';

/** How strictly answers are judged. */
export interface Criteria {
  level: Level;
  strict: boolean;
  ulps: number;
  anyErrorCode?: boolean;
}

export interface Verdict {
  difference?: Difference;
  /** The largest error of a floating-point number in the answer, in units in the last place. */
  ulps: number;
}

export function checkUlps(ulps: number): void {
  if (!Number.isSafeInteger(ulps) || ulps < 0) throw new RangeError(`ulps takes a whole number from 0 up, not ${ulps}`);
}

export const inUlps = (ulps: number): string => `${ulps} ${ulps === 1 ? 'ulp' : 'ulps'}`;

/** An error above this is no matter of rounding, so its size would not help. */
export const MOST_ULPS_SHOWN = 1000;

const isFloating = (type: number): boolean => (type & (gd.GD_IEEE754 | gd.GD_COMPLEX)) !== 0;

/** The one or two floating-point numbers of a sample. */
function partsOf(sample: Buffer, type: number): number[] {
  const size = type & gd.GD_COMPLEX ? sample.length / 2 : sample.length;
  const offsets = size < sample.length ? [0, size] : [0];
  return offsets.map((offset) => (size === 4 ? sample.readFloatLE(offset) : sample.readDoubleLE(offset)));
}

/**
 * The error of a sample, in units in the last place of the expected one. Both parts of a complex number are measured
 * against the larger, since the smaller may be what is left of a subtraction.
 */
function errorOf(expected: Buffer, actual: Buffer, type: number): number {
  const [wanted, got] = [partsOf(expected, type), partsOf(actual, type)];
  const [digits, leastExponent] = expected.length / wanted.length === 4 ? [23, -126] : [52, -1022];
  const size = Math.max(0, ...wanted.filter(Number.isFinite).map(Math.abs));
  const rounded = Math.floor(Math.log2(size));
  const unit = 2 ** (Math.max(2 ** rounded > size ? rounded - 1 : rounded, leastExponent) - digits);
  const errors = wanted.map((part, at) =>
    part === got[at] || Object.is(part, got[at]) ? 0 : Math.ceil(Math.abs(part - got[at]) / unit),
  );
  return errors.some(Number.isNaN) ? Infinity : Math.max(...errors);
}

/** Puts the expected value in place of each actual one that is allowed, so that only real differences remain. */
class Allowance {
  ulps = 0;
  private readonly open: Set<number>;
  private readonly padding: Set<number>;

  constructor(
    private readonly criteria: Criteria,
    private readonly standard: StandardAnswer = {},
  ) {
    const { open = [], padding = [] } = standard;
    this.open = new Set(criteria.level === 'standard' ? [...open, ...padding] : open);
    this.padding = new Set(padding);
  }

  /** Gives the expected and the actual value as they are to be compared. */
  apply(expected: Value, actual: Value, type: unknown): [Value, Value] {
    const [wanted, got] = [expected, actual].map((value) => tagged(value, 'bytes'));
    if (wanted !== undefined && got !== undefined && isNumericType(type as number))
      return /^([0-9a-f]{2})*$/.test(got) ? this.samples(wanted, got, type as NumericType) : [expected, actual];
    if (type === gd.GD_STRING && Array.isArray(expected) && Array.isArray(actual))
      return this.list(expected, actual, (_, string, at) => this.padding.has(at) && string === null);
    return [expected, this.nested(expected, actual, type)];
  }

  /** The expected result, with a question mark for each sample that may have any value. */
  describe(result: Value, type: unknown): string {
    const bytes = tagged(result, 'bytes');
    const words =
      bytes === undefined
        ? (result as Value[]).map((string) => formatValue(string))
        : formatElements(Buffer.from(bytes, 'hex'), type as NumericType);
    const parts = (type as number) & gd.GD_COMPLEX ? 2 : 1;
    const shown = words.map((word, at) => (this.open.has(Math.floor(at / parts)) ? '?' : word));
    const range = this.count ? `, or from ${this.count.join(' to ')} samples` : '';
    return `${typeNameOf(type) ?? ''}[${shown.join(', ')}]${range}`;
  }

  get leavesOpen(): boolean {
    return this.open.size > 0 || this.count !== undefined;
  }

  private get count(): number[] | undefined {
    return this.criteria.level === 'standard' ? this.standard.count : undefined;
  }

  private nested(expected: Value, actual: Value, type: unknown): Value {
    if (Array.isArray(expected) && Array.isArray(actual))
      return actual.map((item, at) => (at < expected.length ? this.apply(expected[at], item, type)[1] : item));
    if (!isRecord(expected) || !isRecord(actual)) return actual;
    const doubles = [expected, actual].map((value) => Buffer.from(tagged(value, 'f64') ?? '', 'hex').reverse());
    if (doubles.every(({ length }) => length === 8))
      return this.isClose(doubles[0], doubles[1], gd.GD_FLOAT64) ? expected : actual;
    return Object.fromEntries(
      Object.entries(actual).map(([key, member]) => [key, this.nested(expected[key], member, type)]),
    );
  }

  private list<T>(expected: T[], actual: T[], isAllowed: (wanted: T, got: T, at: number) => boolean): [T[], T[]] {
    const [least, most] = this.count ?? [expected.length, expected.length];
    const isCountAllowed = actual.length >= least && actual.length <= most;
    const allowed = actual.map((got, at) =>
      at < expected.length && (this.open.has(at) || isAllowed(expected[at], got, at)) ? expected[at] : got,
    );
    return isCountAllowed ? [expected.slice(0, actual.length), allowed.slice(0, expected.length)] : [expected, allowed];
  }

  private samples(expected: string, actual: string, type: NumericType): [Value, Value] {
    const split = (hex: string): string[] => hex.match(new RegExp(`.{1,${2 * gd.GD_SIZE(type)}}`, 'g')) ?? [];
    const [wanted, got] = this.list(split(expected), split(actual), (one, other, at) => {
      if (one === other || one.length !== other.length || !isFloating(type)) return false;
      const sample = Buffer.from(other, 'hex');
      // gd_getdata(3) pads with NaN, but GetData converts the zeros of an integer field, so both are taken.
      if (this.padding.has(at)) return partsOf(sample, type).every((part) => !part);
      return this.isClose(Buffer.from(one, 'hex'), sample, type);
    });
    return [{ bytes: wanted.join('') }, { bytes: got.join('') }];
  }

  private isClose(expected: Buffer, actual: Buffer, type: number): boolean {
    const { level, ulps } = this.criteria;
    const error = errorOf(expected, actual, type);
    if (Number.isFinite(error)) this.ulps = Math.max(this.ulps, error);
    // An error of 0 with other bits is the sign of a zero or the payload of a NaN, which only GetData's level minds.
    return error <= ulps && (level !== 'getdata' || ulps > 0);
  }
}

/** The answer that a step must get at a level. */
export function expectedAt({ expected, standard }: Pick<Step, 'expected' | 'standard'>, level: Level): Answer {
  if (level === 'getdata' || (standard?.result === undefined && standard?.error === undefined)) return expected;
  return { result: standard.result ?? 0, error: standard.error ?? 0 };
}

export function assess(
  step: Pick<Step, 'verb' | 'args' | 'expected' | 'standard'>,
  actual: Answer,
  criteria: Criteria,
): Verdict {
  const { level, strict } = criteria;
  const expected = expectedAt(step, level);
  const anyErrorCode = criteria.anyErrorCode || level === 'standard';
  if (!judge(step, expected, actual, strict, anyErrorCode)) return { ulps: 0 };

  const type = sampleTypeOf(step);
  const allowance = new Allowance(criteria, level === 'getdata' ? undefined : step.standard);
  const [wanted, got] = allowance.apply(expected.result, actual.result, type);
  const difference = judge(step, { ...expected, result: wanted }, { ...actual, result: got }, strict, anyErrorCode);
  if (!difference) return { ulps: allowance.ulps };
  let shown = formatAnswer(expected, type);
  if (allowance.leavesOpen) shown = allowance.describe(expected.result, type);
  else if (expected.error && anyErrorCode) shown = 'an error, of any code';
  const given = formatAnswer(actual, type, anyErrorCode);
  return { ulps: allowance.ulps, difference: { ...difference, expected: shown, actual: given } };
}
