// A field's least and greatest samples in fine buckets, kept so that a zoom or a pan need not read the field again.
import { RecentlyUsed } from './recent.js';

export type Extremes = [least: Float64Array, greatest: Float64Array];

/** Reads buckets of `size` frames, from one up to another. Bucket n starts at frame n × `size`. */
export type BucketReader = (size: number, from: number, to: number, signal: AbortSignal) => Promise<Extremes>;

/** A view that is finer than the buckets covers only a few hundredths of the field, and is read directly. */
const MOST_BUCKETS = 1 << 15;
const LEAST_SAMPLES_A_BUCKET = 16;
const PAGE_BUCKETS = 1 << 12;
/** One read takes no more samples than this, so that pages take turns and a cancelled view loses little. */
const SLICE_SAMPLES = 1 << 25;

interface Page {
  least: Float64Array;
  greatest: Float64Array;
  /** The buckets before this one have been read. */
  end: number;
}

/** Each takes about half a megabyte. */
const kept = new RecentlyUsed<Overview, Overview>(128, (overview) => overview.clear());

const pageOf = (bucket: number): number => Math.floor(bucket / PAGE_BUCKETS);
const newPage = (index: number): Page => ({
  least: new Float64Array(PAGE_BUCKETS).fill(NaN),
  greatest: new Float64Array(PAGE_BUCKETS).fill(NaN),
  end: index * PAGE_BUCKETS,
});

/** The size of the buckets, in frames, for a field of so many frames. It is a power of two, and may be below 1. */
export const bucketSizeFor = (frames: number, samplesPerFrame: number): number =>
  2 ** Math.ceil(Math.log2(Math.max(frames / MOST_BUCKETS, LEAST_SAMPLES_A_BUCKET / samplesPerFrame)));

export class Overview {
  private pages = new Map<number, Page>();
  private size = 0;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly read: BucketReader,
    private readonly samplesPerFrame: number,
  ) {}

  clear(): void {
    this.pages = new Map();
  }

  /** Like `read`, for buckets that are complete. Calls take turns, so that two pages do not read the same samples. */
  buckets(size: number, from: number, to: number, signal: AbortSignal): Promise<Extremes> {
    const turn = this.queue.then(() => this.collect(size, from, to, signal));
    this.queue = turn.catch(() => {});
    return turn;
  }

  private async collect(size: number, from: number, to: number, signal: AbortSignal): Promise<Extremes> {
    kept.use(this, () => this);
    if (size < this.size) return this.read(size, from, to, signal);
    while (this.size < size) this.coarsen(size);
    const { pages } = this;
    const [least, greatest] = [new Float64Array(to - from), new Float64Array(to - from)];
    for (let index = pageOf(from); index * PAGE_BUCKETS < to; index++) {
      const start = index * PAGE_BUCKETS;
      const [low, high] = [Math.max(from, start), Math.min(to, start + PAGE_BUCKETS)];
      for (let end; (end = pages.get(index)?.end ?? start) < high;) await this.fill(pages, end, to, signal);
      const page = pages.get(index) as Page;
      least.set(page.least.subarray(low - start, high - start), low - from);
      greatest.set(page.greatest.subarray(low - start, high - start), low - from);
    }
    return [least, greatest];
  }

  /** Reads on from bucket `from`, as far as one slice goes or until it meets a page that has been begun. */
  private async fill(pages: Map<number, Page>, from: number, limit: number, signal: AbortSignal): Promise<void> {
    const buckets = Math.max(SLICE_SAMPLES / this.samplesPerFrame, 1) / this.size;
    let to = Math.min(from + Math.ceil(buckets), limit);
    for (let index = pageOf(to - 1); index > pageOf(from); index--) if (pages.has(index)) to = index * PAGE_BUCKETS;
    const [least, greatest] = await this.read(this.size, from, to, signal);
    for (let index = pageOf(from); index * PAGE_BUCKETS < to; index++) {
      const [page, start] = [pages.get(index) ?? newPage(index), index * PAGE_BUCKETS];
      const end = Math.min(to, start + PAGE_BUCKETS);
      page.least.set(least.subarray(page.end - from, end - from), page.end - start);
      page.greatest.set(greatest.subarray(page.end - from, end - from), page.end - start);
      pages.set(index, { ...page, end });
    }
  }

  /** Joins the buckets in pairs, when the field has grown to twice the length. */
  private coarsen(wanted: number): void {
    const joined = new Map<number, Page>();
    for (const [index, old] of [...this.pages].sort(([one], [other]) => one - other)) {
      const half = Math.floor(index / 2);
      const page = joined.get(half) ?? newPage(half);
      if (2 * page.end !== index * PAGE_BUCKETS) continue;
      for (; 2 * page.end + 2 <= old.end; page.end++) {
        const at = 2 * page.end - index * PAGE_BUCKETS;
        const numbers = [old.least[at], old.greatest[at], old.least[at + 1], old.greatest[at + 1]].filter(
          (value) => !Number.isNaN(value),
        );
        if (numbers.length === 0) continue;
        page.least[page.end - half * PAGE_BUCKETS] = Math.min(...numbers);
        page.greatest[page.end - half * PAGE_BUCKETS] = Math.max(...numbers);
      }
      joined.set(half, page);
    }
    this.pages = joined;
    this.size = joined.size > 0 ? 2 * this.size : wanted;
  }
}
