// Finds the samples of a field to which the Standard gives no value, so that `compare` does not require one.
import fs from 'node:fs';
import * as gd from '../c/constants.js';
import type { FieldTree } from './field-tree.js';
import { tagged, toDouble, type Value } from './protocol.js';

/** Reads samples as the Standard has them. */
export type Read = (code: Value, first: number, count: number, type: number) => Promise<Buffer>;

const SCAN_SAMPLES = 1 << 16;

/** For each operator of a WINDOW, the type that it compares in, and its test. */
const TESTS: Record<number, [number, (check: bigint, threshold: bigint) => boolean]> = {
  [gd.GD_WINDOP_EQ]: [gd.GD_INT64, (check, threshold) => check === threshold],
  [gd.GD_WINDOP_NE]: [gd.GD_INT64, (check, threshold) => check !== threshold],
  [gd.GD_WINDOP_GE]: [gd.GD_FLOAT64, (check, threshold) => check >= threshold],
  [gd.GD_WINDOP_GT]: [gd.GD_FLOAT64, (check, threshold) => check > threshold],
  [gd.GD_WINDOP_LE]: [gd.GD_FLOAT64, (check, threshold) => check <= threshold],
  [gd.GD_WINDOP_LT]: [gd.GD_FLOAT64, (check, threshold) => check < threshold],
  [gd.GD_WINDOP_SET]: [gd.GD_UINT64, (check, threshold) => (check & threshold) !== 0n],
  [gd.GD_WINDOP_CLR]: [gd.GD_UINT64, (check, threshold) => (~check & threshold) !== 0n],
};

function numberAt(bytes: Buffer, at: number, type: number): number | bigint | undefined {
  if (at < 0 || 8 * at >= bytes.length) return undefined;
  if (type === gd.GD_FLOAT64) return bytes.readDoubleLE(8 * at);
  return type === gd.GD_INT64 ? bytes.readBigInt64LE(8 * at) : bytes.readBigUInt64LE(8 * at);
}

/** The sample of an input that sample `n` of a field uses. */
const inputSample = (field: FieldTree, input: FieldTree, n: number): number =>
  Math.floor(((n + field.shift) * input.rate) / field.rate);

/** The earliest and the latest sample at which the Standard lets a field end. */
export function endsOf(field: FieldTree): [number, number] {
  if (field.inputs.length === 0) return [field.end, field.end];
  const all = field.inputs.map((input) => endsOf(input).map((end) => (end * field.rate) / input.rate));
  const [earliest, latest] = [0, 1].map((side) => Math.min(...all.map((ends) => ends[side])));
  return field.shift ? [earliest - Math.max(field.shift, 0), Infinity] : [Math.floor(earliest), Math.ceil(latest)];
}

export class UnsettledSamples {
  private readonly firstMatches = new Map<FieldTree, number>();

  constructor(private readonly read: Read) {}

  /** Gives a test of whether a sample, from `first` up to `end`, may have any value. */
  async within(field: FieldTree, first: number, end: number): Promise<(n: number) => boolean> {
    const tests = [await this.ownGaps(field, first, end)];
    for (const input of field.inputs) {
      const isOpen = await this.within(input, inputSample(field, input, first), inputSample(field, input, end) + 1);
      tests.push((n) => isOpen(inputSample(field, input, n)));
    }
    return (n) => tests.some((isOpen) => isOpen(n));
  }

  private async ownGaps(field: FieldTree, first: number, end: number): Promise<(n: number) => boolean> {
    const { entry, inputs, start, arrayLength, table } = field;
    if (inputs.length === 0) return (n) => n < start;
    if (entry.field_type === gd.GD_MPLEX_ENTRY) {
      if (!this.firstMatches.has(field)) this.firstMatches.set(field, await this.firstMatch(field));
      return (n) => n < (this.firstMatches.get(field) as number);
    }
    let [tested, type] = [inputs[0], gd.GD_FLOAT64 as number];
    let passes: (value: bigint) => boolean;
    if (entry.field_type === gd.GD_WINDOW_ENTRY) {
      const [held] = Object.values(entry.threshold as Record<string, Value>);
      const bits = tagged(held, 'f64');
      const threshold = (bits ? toDouble(bits) : BigInt(tagged(held, 'int') ?? 0)) as bigint;
      const [compared, test] = TESTS[entry.windop as number];
      [tested, type, passes] = [inputs[1], compared, (value) => test(value, threshold)];
    } else if (arrayLength !== undefined) passes = (value) => value >= 0 && value < arrayLength;
    else if (table !== undefined) {
      const rows = fs.readFileSync(table, 'latin1').split('\n').map(parseFloat).filter(Number.isFinite);
      rows.sort((one, other) => one - other);
      passes = (value) => value >= rows[0] && value <= rows[rows.length - 1];
    } else return () => false;
    const valueAt = await this.values(field, tested, first, end, type);
    return (n) => valueAt(n) === undefined || !passes(valueAt(n) as bigint);
  }

  private async values(
    field: FieldTree,
    input: FieldTree,
    first: number,
    end: number,
    type: number,
  ): Promise<(n: number) => number | bigint | undefined> {
    const from = Math.max(inputSample(field, input, first), 0);
    const bytes = await this.read(input.code, from, Math.max(inputSample(field, input, end) + 1 - from, 0), type);
    return (n) => numberAt(bytes, inputSample(field, input, n) - from, type);
  }

  private async firstMatch(field: FieldTree): Promise<number> {
    for (let first = field.start; first < field.end; first += SCAN_SAMPLES) {
      const valueAt = await this.values(field, field.inputs[1], first, first + SCAN_SAMPLES, gd.GD_INT64);
      for (let n = first; n < first + SCAN_SAMPLES; n++) if (Number(valueAt(n)) === field.entry.count_val) return n;
    }
    return Infinity;
  }
}
