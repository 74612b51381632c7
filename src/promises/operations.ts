// What a worker does for a dirfile that it has open.
import { ARRAY_TYPES } from '../c/types.js';
import { checkOptions } from '../dirfile/basics/arguments.js';
import { applyEdit } from '../dirfile/editing/applying.js';
import { changeFragment } from '../dirfile/editing/fragment-settings.js';
import { shortenFiles, type Shortening } from '../dirfile/editing/shortening.js';
import type { BrokenField, CopyReport, Dirfile, Encoding, Samples } from '../dirfile/index.js';
import type { DirfileState } from '../dirfile/lifecycle/dirfile-state.js';
import type { CorruptFile } from '../dirfile/session/corrupt-files.js';
import { columnsAt, type Rows } from '../dirfile/tables/at.js';
import { type Column, column } from '../dirfile/tables/column.js';
import {
  beginCopy,
  type CopyJob,
  type CopyOptions,
  type CopyPlan,
  copySamples,
  copyTo,
  finishCopy,
} from '../dirfile/tables/copy.js';
import {
  type Division,
  divisionFor,
  type EnvelopeOptions,
  type Extremes,
  extremesOf,
} from '../dirfile/tables/envelope.js';
import type { Grid } from '../dirfile/tables/grid.js';
import { TABLE_KINDS, type TableOptions, TABLES_KINDS, type TablesOptions } from '../dirfile/tables/options.js';
import {
  beginPieces,
  type Columns,
  endPieces,
  framesPerPiece,
  gridFor,
  type PartialColumn,
  readColumns,
  soundPart,
  wholeColumns,
} from '../dirfile/tables/table.js';

export interface WorkerDirfile {
  dirfile: Dirfile;
  state: DirfileState;
  cursors: Map<number, { iterator: Iterator<unknown> | AsyncIterator<unknown>; ending: AbortController }>;
  /** Tells the caller of the present call how far it is. */
  report(share: number): void;
}

/** Describes the caller's `into`, which stays on the caller's thread. The worker fills an array like it. */
export interface ArrayShape {
  arrayType: string;
  length: number;
}

function withArray<Options>(options: Options): Options {
  const { arrayType, length } = ((options as { into?: ArrayShape } | null)?.into ?? {}) as ArrayShape;
  const Type = Object.values(ARRAY_TYPES).find(({ name }) => name === arrayType);
  return Type ? { ...options, into: new Type(length) } : options;
}

function* ownChunks(chunks: Iterable<Samples>, isReused: boolean): Generator<Samples> {
  for (const chunk of chunks) yield isReused ? chunk.slice() : chunk;
}

export const OPERATIONS = {
  method: ({ dirfile }: WorkerDirfile, name: keyof Dirfile, ...args: unknown[]): unknown =>
    Reflect.apply(dirfile[name] as () => unknown, dirfile, args),
  assign: ({ dirfile }: WorkerDirfile, name: keyof Dirfile, value: unknown): void =>
    void Object.assign(dirfile, { [name]: value }),
  markStale: ({ state }: WorkerDirfile): void => state.session.format.markStale(),
  adoptCorrupt: ({ state }: WorkerDirfile, files: CorruptFile[]): void => state.session.files.corrupt.adopt(files),
  dispose: ({ dirfile }: WorkerDirfile): void => dirfile[Symbol.dispose](),
  read: ({ dirfile }: WorkerDirfile, field: string, options: object): Samples =>
    dirfile.read(field, withArray(options)),

  startChunks({ dirfile, cursors }: WorkerDirfile, cursor: number, field: string, options: { into?: unknown }): void {
    const iterator = ownChunks(dirfile.chunks(field, withArray(options as object)), options.into !== undefined);
    cursors.set(cursor, { iterator, ending: new AbortController() });
  },
  startFollowing({ dirfile, cursors }: WorkerDirfile, cursor: number, fields: string[], options: object): void {
    const ending = new AbortController();
    cursors.set(cursor, { iterator: dirfile.follow(fields, options && { ...options, signal: ending.signal }), ending });
  },
  next({ cursors }: WorkerDirfile, cursor: number): unknown {
    const found = cursors.get(cursor);
    if (!found) throw new Error('The worker thread that this loop ran on has ended');
    return found.iterator.next();
  },
  endCursor({ cursors }: WorkerDirfile, cursor: number): void {
    const found = cursors.get(cursor);
    cursors.delete(cursor);
    found?.ending.abort();
    // This lets the iterator release what it has. Nobody is left to hear of a failure.
    Promise.resolve(found?.iterator.return?.()).catch(() => {});
  },

  table: ({ state }: WorkerDirfile, fields: string[], options: TableOptions): Columns =>
    wholeColumns(state.session, fields, options),
  columnsAt: ({ state }: WorkerDirfile, fields: string[], options: TableOptions, rows: Rows): Columns =>
    columnsAt(state.session, fields, options, rows),
  grid({ state: { session } }: WorkerDirfile, fields: string[], options: TableOptions): Grid {
    checkOptions(options, TABLE_KINDS);
    return gridFor(session, fields, options);
  },
  pieces(
    { state: { session } }: WorkerDirfile,
    fields: string[],
    options: TablesOptions,
  ): { grid: Grid; frames: number } {
    checkOptions(options, TABLES_KINDS);
    const grid = gridFor(session, fields, options);
    return { grid, frames: framesPerPiece(session, fields, grid, options) };
  },
  ended: ({ state }: WorkerDirfile, fields: string[], grid: Grid): Grid => beginPieces(state.session, fields, grid),
  soundPart: ({ state }: WorkerDirfile, fields: string[], part: Grid): Grid => soundPart(state.session, fields, part),
  partialColumns: ({ state }: WorkerDirfile, wanted: string[], fields: string[], grid: Grid): PartialColumn[] =>
    readColumns(state.session, wanted, fields, grid),
  columns({ state }: WorkerDirfile, wanted: string[], grid: Grid, isLastPiece: boolean): Column[] {
    const columns = wanted.map((field) => column(state.session, field, grid));
    if (isLastPiece) endPieces(state.session, wanted);
    return columns;
  },
  division: ({ state }: WorkerDirfile, fields: string[], options: EnvelopeOptions): Division =>
    divisionFor(state.session, fields, options),
  extremes: ({ state }: WorkerDirfile, fields: string[], division: Division): Extremes[] =>
    fields.map((field) => extremesOf(state.session, field, division)),

  copy: ({ state, report }: WorkerDirfile, target: string, options: CopyOptions): CopyReport =>
    copyTo(state.session, target, { ...options, onProgress: report }),
  beginCopy: ({ state }: WorkerDirfile, target: string, staging: string, options: CopyOptions): CopyPlan =>
    beginCopy(state.session, target, staging, options),
  copySamples: ({ state, report }: WorkerDirfile, staging: string, jobs: CopyJob[]): BrokenField[] =>
    copySamples(state.session, staging, jobs, report),
  finishCopy: (
    { state }: WorkerDirfile,
    target: string,
    staging: string,
    plan: CopyPlan,
    damaged: BrokenField[],
  ): CopyReport => finishCopy(state.session, target, staging, plan, damaged),

  finishField({ state: { session } }: WorkerDirfile, field: string): number | undefined {
    const [file] = session.plans.of(field).files;
    const length = session.files.decodedLengthOf(file);
    session.files.close(file);
    return length;
  },
  changeEncoding: ({ state, report }: WorkerDirfile, fragment: number, encoding: Encoding): void =>
    applyEdit(state, (edit) => {
      changeFragment(edit, fragment, { encoding }, {});
      edit.data.onProgress = report;
    }),
  shortenFiles: ({ state, report }: WorkerDirfile, jobs: Shortening[], keptIn: string): void =>
    shortenFiles(state.session, jobs, keptIn, report),
};

export type Operation = keyof typeof OPERATIONS;
export type ArgumentsOf<O extends Operation> = (typeof OPERATIONS)[O] extends (
  dirfile: WorkerDirfile,
  ...args: infer A
) => unknown
  ? A
  : never;
export type ResultOf<O extends Operation> = ReturnType<(typeof OPERATIONS)[O]>;
