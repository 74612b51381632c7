// What a worker does for a dirfile that it holds.
import { ARRAY_TYPES } from '../c/types.js';
import { checkOptions } from '../dirfile/basics/arguments.js';
import type { Dirfile, Samples } from '../dirfile/index.js';
import type { DirfileState } from '../dirfile/lifecycle/dirfile-state.js';
import { column } from '../dirfile/tables/column.js';
import { beginCopy, type CopyOptions, copySamples, finishCopy, type CopyJob } from '../dirfile/tables/copy.js';
import type { Grid } from '../dirfile/tables/grid.js';
import {
  type PartialColumn,
  readColumns,
  endedBy,
  framesPerPiece,
  gridFor,
  TABLE_KINDS,
  type TableOptions,
  TABLES_KINDS,
  type TablesOptions,
  wholeColumns,
} from '../dirfile/tables/table.js';

export interface Held {
  dirfile: Dirfile;
  state: DirfileState;
  cursors: Map<number, { iterator: Iterator<unknown> | AsyncIterator<unknown>; ending: AbortController }>;
  /** Tells the caller of the present call how far it is. */
  report(share: number): void;
}

/** Stands for the caller's `into`, which cannot be filled from here. */
export interface Room {
  roomFor: string;
  length: number;
}

function withRoom<Options>(options: Options): Options {
  const { roomFor, length } = ((options as { into?: Room } | null)?.into ?? {}) as Room;
  const Type = Object.values(ARRAY_TYPES).find(({ name }) => name === roomFor);
  return Type ? { ...options, into: new Type(length) } : options;
}

function* ownChunks(chunks: Iterable<Samples>, isReused: boolean): Generator<Samples> {
  for (const chunk of chunks) yield isReused ? chunk.slice() : chunk;
}

export const OPERATIONS = {
  method: ({ dirfile }: Held, name: keyof Dirfile, ...args: unknown[]): unknown =>
    Reflect.apply(dirfile[name] as () => unknown, dirfile, args),
  assign: ({ dirfile }: Held, name: keyof Dirfile, value: unknown): void =>
    void Object.assign(dirfile, { [name]: value }),
  dispose: ({ dirfile }: Held): void => dirfile[Symbol.dispose](),
  read: ({ dirfile }: Held, field: string, options: object): Samples => dirfile.read(field, withRoom(options)),

  startChunks({ dirfile, cursors }: Held, cursor: number, field: string, options: { into?: unknown }): void {
    const iterator = ownChunks(dirfile.chunks(field, withRoom(options as object)), options.into !== undefined);
    cursors.set(cursor, { iterator, ending: new AbortController() });
  },
  startFollowing({ dirfile, cursors }: Held, cursor: number, fields: string[], options: object): void {
    const ending = new AbortController();
    cursors.set(cursor, { iterator: dirfile.follow(fields, options && { ...options, signal: ending.signal }), ending });
  },
  next({ cursors }: Held, cursor: number): unknown {
    const found = cursors.get(cursor);
    if (!found) throw new Error('The worker thread that this loop ran on has ended');
    return found.iterator.next();
  },
  endCursor({ cursors }: Held, cursor: number): void {
    cursors.get(cursor)?.ending.abort();
    cursors.delete(cursor);
  },

  table: ({ state }: Held, fields: string[], options: TableOptions): [Samples[], Grid] =>
    wholeColumns(state.session, fields, options),
  grid({ state: { session } }: Held, fields: string[], options: TableOptions): Grid {
    checkOptions(options, TABLE_KINDS);
    return gridFor(session, fields, options);
  },
  pieces({ state: { session } }: Held, fields: string[], options: TablesOptions): { grid: Grid; frames: number } {
    checkOptions(options, TABLES_KINDS);
    const grid = gridFor(session, fields, options);
    return { grid, frames: framesPerPiece(session, fields, grid, options.chunkRows) };
  },
  ended: ({ state }: Held, fields: string[], grid: Grid): Grid => endedBy(state.session, fields, grid),
  drafts: ({ state }: Held, wanted: string[], fields: string[], grid: Grid): PartialColumn[] =>
    readColumns(state.session, wanted, fields, grid),
  columns: ({ state }: Held, wanted: string[], grid: Grid): Samples[] =>
    wanted.map((field) => column(state.session, field, grid)),

  copy: ({ dirfile, report }: Held, target: string, options: CopyOptions): void =>
    dirfile.copyTo(target, { ...options, onProgress: report }),
  beginCopy: ({ state }: Held, target: string, staging: string, options: CopyOptions): CopyJob[] =>
    beginCopy(state.session, target, staging, options),
  copySamples: ({ state, report }: Held, staging: string, jobs: CopyJob[]): void =>
    copySamples(state.session, staging, jobs, report),
  finishCopy: (_: Held, target: string, staging: string): void => finishCopy(target, staging),
};

export type Operation = keyof typeof OPERATIONS;
export type ArgumentsOf<O extends Operation> = (typeof OPERATIONS)[O] extends (held: Held, ...args: infer A) => unknown
  ? A
  : never;
export type ResultOf<O extends Operation> = ReturnType<(typeof OPERATIONS)[O]>;
