import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { checkOptions, type OptionKinds, requireCount, requireString } from '../basics/arguments.js';
import { SAMPLE_TYPES, type SampleType, valueOf } from '../basics/names.js';
import { DirfileState } from '../lifecycle/dirfile-state.js';
import { type Batch, Follower } from './follower.js';

/** The options of `follow`. */
export interface FollowOptions {
  /** Ends the loop with an `AbortError`, as for Node's own iterators. */
  signal?: AbortSignal;
  /** The first frame to deliver. `'end'` skips those that are there at the call. Default: `'start'`. */
  from?: number | 'start' | 'end';
  /** Milliseconds between polls while nothing is new. Default: 100. */
  interval?: number;
  /** The type to convert the samples to. Default: each field's native type. */
  type?: SampleType;
  /**
   * How many milliseconds to wait for a missing field or file, or for a broken format, before throwing. By default it
   * is 3,000 until the fields have once been found, which catches a misspelt name. After that the loop waits for ever,
   * except for a disk that fails.
   */
  patience?: number;
}

const KINDS: OptionKinds<FollowOptions> = {
  signal: 'any',
  from: 'any',
  interval: 'number',
  type: 'any',
  patience: 'number',
};
const FIRST_PATIENCE = 3000;

async function* batches(
  follower: Follower,
  { signal, interval = 100, patience }: FollowOptions,
): AsyncGenerator<Batch, void, undefined> {
  try {
    for (let lastProgress = performance.now(); ;) {
      await nextTurn(undefined, { signal });
      const wasFailing = follower.hasDiskFailed;
      const batch = follower.poll();
      if (follower.hasDiskFailed && !wasFailing && patience === undefined) lastProgress = performance.now();
      if (batch) yield batch;
      const limit = patience ?? (follower.foundFields && !follower.hasDiskFailed ? Infinity : FIRST_PATIENCE);
      if (batch || !follower.obstacle) lastProgress = performance.now();
      else if (performance.now() - lastProgress >= limit) throw follower.obstacle;
      if (!batch) await sleep(interval, undefined, { signal });
    }
  } finally {
    follower.close();
  }
}

/** `state` is a closure over the Dirfile, so that the Dirfile is not collected, and closed, while it is followed. */
export function follow(
  state: () => DirfileState,
  fields: readonly string[],
  options: FollowOptions,
): AsyncGenerator<Batch, void, undefined> {
  checkOptions(options, KINDS);
  const { from = 'start', interval = 1, patience = 0, type, signal } = options;
  if (!Array.isArray(fields) || fields.length === 0)
    throw new TypeError('the fields to follow must be an array of at least one name');
  for (const field of fields) requireString(field, 'each field');
  if (from !== 'start' && from !== 'end') requireCount(from, "from, if not 'start' or 'end',");
  if (!(interval >= 0 && interval < 2 ** 31 && patience >= 0))
    throw new RangeError('interval and patience must be milliseconds from 0 up');
  if (type !== undefined) valueOf(SAMPLE_TYPES, type, 'type');
  if (signal !== undefined && typeof signal?.aborted !== 'boolean')
    throw new TypeError('signal must be an AbortSignal');

  const follower = new Follower(state, [...fields], typeof from === 'number' ? from : undefined, type);
  if (from === 'end') follower.skipToEnd();
  return batches(follower, options);
}
