// Tables and copies, shared out among threads by field.
import fs from 'node:fs/promises';
import type {
  CopyOptions,
  CopyReport,
  Envelope,
  EnvelopeOptions,
  SpanOptions,
  TableOptions,
  TablesOptions,
} from '../dirfile/index.js';
import { hasSoundStart } from '../dirfile/samples/sound-start.js';
import { piecesOfTimes } from '../dirfile/tables/at.js';
import { stagingFor } from '../dirfile/tables/copy.js';
import { envelopeOf } from '../dirfile/tables/envelope.js';
import { endingBy, type Grid, isBefore, partsOf, rowCount } from '../dirfile/tables/grid.js';
import { checkFields } from '../dirfile/tables/options.js';
import { type AnyTable, assemble, lastRowToRedo, shortestOf, tableOf, withLastRows } from '../dirfile/tables/table.js';
import { toHostPath } from '../runtime/charset.js';
import type { Dispatcher, Reader } from './dispatcher.js';

/** Consecutive shares of a list, as equal as they can be. */
function sharesOf<T>(items: readonly T[], most: number): T[][] {
  const count = Math.min(most, items.length);
  const edge = (at: number): number => Math.floor((at * items.length) / count);
  return Array.from({ length: count }, (_, at) => items.slice(edge(at), edge(at + 1)));
}

/** Waits for them all, so that none is still at work when the first failure is thrown. */
export async function all<T>(calls: Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(calls);
  return Promise.all(calls);
}

/** Gives each thread the next share as soon as it is free, since fields differ in cost. */
async function mapConcurrently<T, R>(shares: T[], threads: number, work: (share: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  let next = 0;
  async function takeTurns(): Promise<void> {
    try {
      for (let at = next++; at < shares.length; at = next++) results[at] = await work(shares[at]);
    } catch (error) {
      next = shares.length;
      throw error;
    }
  }
  await all(Array.from({ length: threads }, takeTurns));
  return results;
}

const SHARES_A_THREAD = 16;

const usesClock = (options?: SpanOptions & Pick<TableOptions, 'at'>): boolean => !!(options?.between ?? options?.at);

export function table(
  dispatcher: Dispatcher,
  fields: string[],
  options: TableOptions,
  signal?: AbortSignal,
): Promise<AnyTable> {
  const [{ threads, isWritable }, atHome] = [dispatcher, usesClock(options)];
  if (isWritable || threads === 1 || !(fields?.length > 1) || options?.at !== undefined)
    return dispatcher.read('table', [fields, options], { signal, atHome }).then((whole) => tableOf(fields, whole));
  return dispatcher.reading(async (read) => {
    const start = await read('grid', [fields, options], { signal, atHome });
    const shares = sharesOf(fields, threads * SHARES_A_THREAD);
    const partials = (
      await mapConcurrently(shares, threads, (share) =>
        read('partialColumns', [share, fields, start], { signal, affinity: share[0] }),
      )
    ).flat();
    const grid = shortestOf(partials);
    const columns = partials.map(async (partial, at) => {
      const last = lastRowToRedo(partial, grid);
      return last
        ? withLastRows(partial.values, (await read('columns', [[fields[at]], last, false], { signal }))[0], grid)
        : partial.values;
    });
    return assemble(fields, await all(columns), grid);
  });
}

/** A writable dirfile has one thread, which takes its calls in turn. */
function withReader<T>(dispatcher: Dispatcher, work: (read: Reader, threads: number) => Promise<T>): Promise<T> {
  return dispatcher.isWritable
    ? work((...call) => dispatcher.inTurn(...call), 1)
    : dispatcher.reading((read) => work(read, dispatcher.threads));
}

export async function* tables(
  dispatcher: Dispatcher,
  fields: string[],
  options: TablesOptions,
  signal?: AbortSignal,
): AsyncGenerator<AnyTable, void, undefined> {
  if (options?.at !== undefined) {
    for (const piece of piecesOfTimes(fields, options))
      yield tableOf(fields, await dispatcher.read('columnsAt', [fields, ...piece], { signal, atHome: true }));
    return;
  }
  const { grid, frames, shares } = await withReader(dispatcher, async (read, threads) => {
    const pieces = await read('pieces', [fields, options], { signal, atHome: usesClock(options) });
    const own = sharesOf(fields, threads);
    const ends = await all(own.map((share) => read('ended', [share, pieces.grid], { signal, affinity: share[0] })));
    return {
      frames: pieces.frames,
      shares: own,
      grid: ends.reduce((sofar, { end }) => endingBy(sofar, end), ends.find((one) => one.mayMeetDamage) ?? pieces.grid),
    };
  });
  async function pieceFor(part: Grid, isLast: boolean): Promise<AnyTable> {
    const columns = await withReader(dispatcher, (read) =>
      all(shares.map((share) => read('columns', [share, part, isLast], { signal, affinity: share[0] }))),
    );
    return assemble(fields, columns.flat(), part);
  }
  for (const part of partsOf(grid, frames)) {
    let piece: AnyTable;
    try {
      piece = await pieceFor(part, !isBefore(part.end, grid.end));
    } catch (error) {
      if (!hasSoundStart(error)) throw error;
      const sound = await withReader(dispatcher, (read) => read('soundPart', [fields, part], { signal }));
      if (rowCount(sound) > 0) yield await pieceFor(sound, true);
      throw error;
    }
    yield piece;
  }
}

export function envelope(
  dispatcher: Dispatcher,
  fields: string[],
  options: EnvelopeOptions,
  signal?: AbortSignal,
): Promise<Envelope> {
  return withReader(dispatcher, async (read, threads) => {
    checkFields(fields);
    // A clock is scanned on one thread. Otherwise each thread measures the fields that it will read.
    const shares = sharesOf(fields, usesClock(options) ? 1 : threads);
    const divisions = await all(
      shares.map((share) =>
        read('division', [share, options], { signal, affinity: share[0], atHome: usesClock(options) }),
      ),
    );
    const division = divisions.reduce((longest, next) => (next.frames > longest.frames ? next : longest));
    const extremes = await all(
      sharesOf(fields, threads).map((share) => read('extremes', [share, division], { signal, affinity: share[0] })),
    );
    return envelopeOf(fields, extremes.flat(), division);
  });
}

export function copyTo(
  dispatcher: Dispatcher,
  target: string,
  { onProgress, ...options }: CopyOptions,
  signal?: AbortSignal,
): Promise<CopyReport> {
  if (dispatcher.isWritable) return dispatcher.inTurn('copy', [target, options], { signal, onProgress });
  const staging = stagingFor(target);
  return dispatcher.reading(async (read) => {
    try {
      const plan = await read('beginCopy', [target, staging, options], { signal, atHome: usesClock(options) });
      const { jobs } = plan;
      const shares = sharesOf(jobs, dispatcher.threads);
      const done = shares.map(() => 0);
      const reporter = (at: number) => (share: number) => {
        done[at] = share * shares[at].length;
        onProgress?.(done.reduce((sum, part) => sum + part) / jobs.length);
      };
      const damaged = await all(
        shares.map((share, at) => read('copySamples', [staging, share], { signal, onProgress: reporter(at) })),
      );
      return await read('finishCopy', [target, staging, plan, damaged.flat()], { signal });
    } finally {
      await fs.rm(toHostPath(staging), { recursive: true, force: true }).catch(() => {});
    }
  });
}
