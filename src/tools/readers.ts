// Reads whole RAW fields on worker threads, a piece at a time, into memory that is used again.
import { availableParallelism } from 'node:os';
import * as gd from '../c/constants.js';
import { ARRAY_TYPES } from '../c/types.js';
import { SAMPLE_TYPES, type Samples, type SampleType } from '../dirfile/basics/names.js';
import type { FieldInfo, OpenOptions } from '../dirfile/index.js';
import { Dispatcher } from '../promises/dispatcher.js';
import { all } from '../promises/parallel.js';

const PIECE_BYTES = 1 << 21;

export const sizeOf = (type: SampleType): number => gd.GD_SIZE(SAMPLE_TYPES[type]);

/** The most samples of a type that one read gives. */
export const pieceSamples = (type: SampleType): number => PIECE_BYTES / sizeOf(type);

/** Opens a dirfile on one worker thread, and passes over format lines that do not parse. */
export async function openOnThread(directory: string, options: OpenOptions): Promise<Dispatcher> {
  const passing = { onSyntaxError: () => 'ignore' as const, lenient: !options.write, isQuiet: true, ...options };
  const dispatcher = new Dispatcher(directory, passing, options.write ?? false, 1, availableParallelism());
  await dispatcher.open();
  return dispatcher;
}

/** One thread's handle on a dirfile. */
export class FieldReader {
  private readonly buffer = new SharedArrayBuffer(PIECE_BYTES);

  private constructor(
    private readonly dispatcher: Dispatcher,
    private readonly signal?: AbortSignal,
  ) {}

  /** Each file is read once from start to end, so a cache would only take memory. */
  static async open(directory: string, signal?: AbortSignal): Promise<FieldReader> {
    return new FieldReader(await openOnThread(directory, { cacheSize: 0 }), signal);
  }

  /** The samples stay valid until the next call. There are fewer than `samples` only at the field's end. */
  read(field: string, firstSample: number, samples: number, type: SampleType): Promise<Samples> {
    const into = new ARRAY_TYPES[SAMPLE_TYPES[type]](this.buffer as unknown as ArrayBuffer);
    return this.dispatcher.inTurn('read', [field, { firstSample, samples, type, into }], { signal: this.signal });
  }

  /** The sample after a field's last. */
  async endOf(field: string): Promise<number> {
    return ((await this.dispatcher.inTurn('method', ['info', field], { signal: this.signal })) as FieldInfo).endSample;
  }

  /** Closes a field's file. If that is compressed and has been read to its end, this gives its decoded length in bytes. */
  finish(field: string): Promise<number | undefined> {
    return this.dispatcher.inTurn('finishField', [field]);
  }

  close(): void {
    this.dispatcher.forget();
  }
}

/**
 * Does each job with one reader for each of the directories. The largest go first, so that the threads end together.
 * @returns The results, in the order of the jobs.
 */
export async function withReaders<Result>(
  directories: readonly string[],
  sizes: readonly number[],
  { threads, signal }: { threads: number; signal?: AbortSignal },
  work: (job: number, readers: FieldReader[]) => Promise<Result>,
): Promise<Result[]> {
  const waiting = [...sizes.keys()].sort((one, other) => sizes[one] - sizes[other]);
  const results: Result[] = [];
  async function takeTurns(): Promise<void> {
    const readers: FieldReader[] = [];
    try {
      await all(directories.map(async (directory, at) => (readers[at] = await FieldReader.open(directory, signal))));
      for (let job = waiting.pop(); job !== undefined; job = waiting.pop()) results[job] = await work(job, readers);
    } finally {
      // After a failure the other threads stop too.
      waiting.length = 0;
      for (const reader of readers) reader?.close();
    }
  }
  const lanes = Math.min(Math.ceil(threads / directories.length), sizes.length);
  await all(Array.from({ length: lanes }, takeTurns));
  return results;
}
