// Makes the same calls through the reference and through an adapter, and throws if their answers differ.
import * as gd from '../c/constants.js';
import type { StandardAnswer } from './cases.js';
import { type Feature, labelOf } from './features.js';
import { type FieldTree, ReferenceReadError } from './field-tree.js';
import { formatValue } from './notation.js';
import { type Adapter, AdapterError, type Answer, ask, excerpt, tagged, Unsupported, type Value } from './protocol.js';
import { lacks, type Supports } from './supports.js';
import { assess, type Criteria, inUlps, MOST_ULPS_SHOWN } from './tolerance.js';
import { endsOf, UnsettledSamples } from './unsettled.js';

const CHUNK_SAMPLES = 1 << 16;
const WINDOWS = 6;
const MAY_BE_ROUNDED = 'its values differ, and depend on whether a single-precision scalar is rounded';

const call = (adapter: Adapter, name: string, ...args: Value[]): Promise<Answer> =>
  ask(adapter, { call: name, handle: 'D', args });

/** Where the right answers come from. Each has the dirfile open as the handle `D`. */
export interface Sources {
  /** GetData itself. */
  reference: Adapter;
  /** Gives `Dirfile`, which has the Standard's answers. It is opened only if it is needed. */
  corrected(): Adapter;
}

/** Whole numbers from 0 up to a limit, which depend only on `key`. */
function seeded(key: string): (limit: number) => number {
  let state = [...key].reduce((hash, letter) => Math.imul(hash ^ letter.charCodeAt(0), 0x01000193), 0x811c9dc5);
  return (limit) => {
    state = Math.imul(state, 1664525) + 1013904223;
    return Math.floor(((state >>> 0) / 2 ** 32) * limit);
  };
}

/** The first sample and the length of short reads that start inside a frame, if a frame has an inside, in order. */
function windowsOf({ code, rate }: FieldTree, start: number, end: number, seed: number): number[][] {
  const below = seeded(`${seed} ${JSON.stringify(code)}`);
  const frames = Math.ceil((end - start) / rate);
  return Array.from({ length: WINDOWS }, () => [
    start + below(frames) * rate + (rate > 1 ? 1 + below(rate - 1) : 0),
    1 + below(Math.min(3 * rate + 7, CHUNK_SAMPLES)),
  ]).sort(([one], [other]) => one - other);
}

export class Comparison {
  /** The largest floating-point error that has been allowed, in units in the last place. */
  ulps = 0;
  private readonly criteria: Criteria;
  private readonly unsettled: UnsettledSamples;

  constructor(
    private readonly sources: Sources,
    private readonly adapter: Adapter,
    private readonly supports: Supports,
    criteria: Criteria,
  ) {
    this.criteria = { ...criteria, anyErrorCode: supports.anyErrorCode };
    this.unsettled = new UnsettledSamples(async (code, first, count, type) => {
      const { result } = await this.expect(sources.corrected(), 'gd_getdata', [code, 0, first, 0, count, type]);
      return Buffer.from(tagged(result, 'bytes') ?? '', 'hex');
    });
  }

  missingOf(features: Feature[]): Feature | undefined {
    return features.find((feature) => lacks(this.supports, feature));
  }

  require(...features: Feature[]): void {
    const missing = this.missingOf(features);
    if (missing) throw new Unsupported(`needs ${labelOf(missing)}`);
  }

  async compare(name: string, args: Value[]): Promise<void> {
    this.require({ kind: 'calls', name });
    const expected = await this.expect(this.source, name, args);
    const problem = this.problemWith(name, args, expected, await call(this.adapter, name, ...args));
    if (problem) throw new Error(problem);
  }

  /** Compares the lists of fields, apart from the names in `optional`, which either may have or lack. */
  async compareNames(optional: Value[]): Promise<void> {
    this.require({ kind: 'calls', name: 'gd_field_list' });
    const expected = await this.expect(this.source, 'gd_field_list', []);
    const actual = await call(this.adapter, 'gd_field_list');
    if (actual.error) throw new Error(this.problemWith('gd_field_list', [], expected, actual));
    const ignored = new Set(optional.map((name) => formatValue(name)));
    const [wanted, got] = [expected, actual].map(({ result }) =>
      [result]
        .flat()
        .map((name) => formatValue(name))
        .filter((name) => !ignored.has(name))
        .sort(),
    );
    if (wanted.join() === got.join()) return;
    const without = (names: string[], others: Set<string>): string =>
      excerpt(names.filter((name) => !others.has(name)).join(', ')) || 'none';
    throw new Error(
      `expected ${wanted.length} names, got ${got.length}; missing: ${without(wanted, new Set(got))}; extra: ${without(got, new Set(wanted))}`,
    );
  }

  /** Gives the number of samples compared. */
  async compareVector(field: FieldTree, seed: number): Promise<number> {
    const { code, rate } = field;
    this.require({ kind: 'calls', name: 'gd_getdata' });
    // A field made from INDEX alone has no end.
    const end = field.end < Infinity ? field.end : rate * Number((await call(this.source, 'gd_nframes')).result);
    // These reads start on a frame, because where inputs differ in rate, GetData is right only there.
    const chunk = Math.ceil(CHUNK_SAMPLES / rate) * rate;
    const start = Math.floor(Math.max(field.start, 0) / rate) * rate;
    // The first read is of one frame, to check that the adapter returns no more than it is asked for. The last goes two
    // frames past the end, to check that the adapter stops there.
    const last = Math.max(Math.ceil(end / rate) * rate, start) + 2 * rate;
    const judged: boolean[] = [];
    for (let first = start; first < last;) {
      const count = first === start ? rate : Math.min(chunk, last - first);
      judged.push(await this.compareRead(field, [0, first, 0, count], false));
      first += count;
    }
    if (end <= start) throw new Unsupported('it has no samples');
    // GetData can crash when it goes back in a compressed file.
    await call(this.sources.reference, 'gd_raw_close', code);
    for (const [at, [first, count]] of windowsOf(field, start, end, seed).entries()) {
      const inFrames = [first, count].flatMap((samples) => [Math.floor(samples / rate), samples % rate]);
      judged.push(await this.compareRead(field, at % 2 ? inFrames : [0, first, 0, count], true));
      await call(this.sources.reference, 'gd_raw_close', code);
    }
    if (judged.includes(false)) throw new Unsupported(MAY_BE_ROUNDED);
    return end - start;
  }

  /**
   * Does `work`, which compares something that rests on a field. The Standard does not say how much of a damaged file
   * can be read, so below the level `getdata` a difference counts only if all the field's data files are sound.
   */
  async unlessDamaged<T>(field: FieldTree, work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (problem) {
      const isDifference = !(problem instanceof Unsupported || problem instanceof AdapterError);
      if (isDifference && this.criteria.level !== 'getdata') await this.readStored(field);
      throw problem;
    }
  }

  private async readStored({ entry, inputs, start, end }: FieldTree): Promise<void> {
    for (const input of inputs) await this.readStored(input);
    if (entry.field_type !== gd.GD_RAW_ENTRY) return;
    // GetData may find the end too early in a damaged file, so the last read goes beyond it.
    for (let first = start; first <= end; first += CHUNK_SAMPLES)
      await this.expect(this.source, 'gd_getdata', [entry.field, 0, first, 0, CHUNK_SAMPLES, entry.data_type]);
  }

  private get source(): Adapter {
    return this.criteria.level === 'getdata' ? this.sources.reference : this.sources.corrected();
  }

  private async expect(source: Adapter, name: string, args: Value[]): Promise<Answer> {
    const answer = await call(source, name, ...args);
    if (answer.error) throw new ReferenceReadError(answer.message);
    return answer;
  }

  /** Gives false if only the number of samples could be judged. */
  private async compareRead(field: FieldTree, extent: number[], isWindow: boolean): Promise<boolean> {
    const args = [field.code, ...extent, field.type];
    const [first, count] = [0, 2].map((at) => extent[at] * field.rate + extent[at + 1]);
    const expected = await this.expect(this.source, 'gd_getdata', args);
    const actual = await call(this.adapter, 'gd_getdata', ...args);
    let problem = this.problemWith('gd_getdata', args, expected, actual, first);
    if (problem && this.criteria.level !== 'getdata') {
      const leeway = await this.leeway(field, first, count);
      problem = this.problemWith('gd_getdata', args, expected, actual, first, leeway);
      if (problem && field.mayBeRounded) {
        // No tolerance would be fair, since a subtraction or a threshold can magnify the rounding without limit.
        const open = Array.from({ length: count }, (_, at) => at);
        problem = this.problemWith('gd_getdata', args, expected, actual, first, { count: leeway.count, open });
        if (!problem) return false;
      }
    } else if (problem && isWindow) {
      // GetData's own answer can be wrong for such a read, and nobody has to copy that.
      const right = await call(this.sources.corrected(), 'gd_getdata', ...args);
      if (!right.error) problem = this.problemWith('gd_getdata', args, right, actual, first);
    }
    if (problem)
      throw new Error(isWindow ? `${problem}, in gd_getdata(${formatValue(args.slice(0, -1)).slice(1, -1)})` : problem);
    return true;
  }

  private async leeway(field: FieldTree, first: number, count: number): Promise<StandardAnswer> {
    const isOpen = await this.unsettled.within(field, first, first + count);
    const places = Array.from({ length: count }, (_, at) => at).filter((at) => isOpen(first + at));
    // gd_getdata(3) says what fills a gap, but not what arithmetic makes of that.
    const isPadded = ({ entry, inputs }: FieldTree): boolean =>
      inputs.length === 0 ||
      ([gd.GD_PHASE_ENTRY, gd.GD_WINDOW_ENTRY, gd.GD_MPLEX_ENTRY].some((kind) => kind === entry.field_type) &&
        inputs.every(isPadded) &&
        (inputs[1]?.start ?? 0) <= 0);
    return {
      [isPadded(field) ? 'padding' : 'open']: places,
      count: endsOf(field).map((end) => Math.max(Math.min(end - first, count), 0)),
    };
  }

  private problemWith(
    verb: string,
    args: Value[],
    expected: Answer,
    actual: Answer,
    firstSample = 0,
    standard?: StandardAnswer,
  ): string | undefined {
    const { difference, ulps } = assess({ verb, args, expected, standard }, actual, this.criteria);
    if (!difference) {
      this.ulps = Math.max(this.ulps, ulps);
      return undefined;
    }
    const sample = actual.error ? undefined : difference.firstDifference;
    const size = ulps > 0 && ulps <= MOST_ULPS_SHOWN ? `; off by ${inUlps(ulps)} at most` : '';
    return sample
      ? sample.replace(/\d+/, (at) => String(firstSample + Number(at))) + size
      : `${verb}: expected ${difference.expected.slice(0, 200)}, got ${difference.actual.slice(0, 200)}`;
  }
}
