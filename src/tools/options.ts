// What all the tools take.
import { availableParallelism } from 'node:os';
import type { OptionKinds } from '../dirfile/basics/arguments.js';
import { abortError } from '../promises/messages.js';

/** The options that `verify`, `diff`, `repair` and `convert` share. */
export interface ToolOptions {
  /** The most worker threads to use. Default: the number of cores. */
  threads?: number;
  /** Called from time to time with the share of the work that is done, from 0 to 1. */
  onProgress?: (share: number) => void;
  /** Aborting it ends the call with an `AbortError`. A change that has not been made whole by then is not made. */
  signal?: AbortSignal;
}

export const TOOL_KINDS: OptionKinds<ToolOptions> = { threads: 'count', onProgress: 'function', signal: 'any' };

export function threadsOf({ threads = availableParallelism(), signal }: ToolOptions): number {
  if (threads === 0) throw new RangeError('threads must be at least 1');
  if (signal !== undefined && typeof signal?.aborted !== 'boolean')
    throw new TypeError('signal must be an AbortSignal');
  if (signal?.aborted) throw abortError(signal);
  return threads;
}

/** Adds up the progress of jobs of different sizes, which may run side by side. */
export class Progress {
  private readonly shares: number[];
  private readonly total: number;
  private done = 0;

  constructor(
    private readonly sizes: readonly number[],
    private readonly onProgress?: (share: number) => void,
  ) {
    this.shares = sizes.map(() => 0);
    this.total = sizes.reduce((sum, size) => sum + size + 1, 0);
  }

  note(job: number, share: number): void {
    this.done += (share - this.shares[job]) * (this.sizes[job] + 1);
    this.shares[job] = share;
    this.onProgress?.(Math.min(this.done / this.total, 1));
  }
}
