// What export, tail and plot read their tables from.
import type {
  ClockDescription,
  ClockSegment,
  FieldDescription,
  TablesOptions,
  TimelineOptions,
} from '../dirfile/index.js';
import type { AnyTable } from '../dirfile/tables/table.js';
import type { Dirfile } from '../promises/index.js';
import { vectorsOf } from '../tools/set/fields.js';
import { requireNotInput } from './input-files.js';
import type { Destination } from './output.js';
import type { GivenSpan } from './ranges.js';
import { type ChosenSpan, chooseSpan, openSource, requireField, type SourceFlags } from './source.js';

export interface ClockSource {
  describe(): Promise<ClockDescription>;
  timeline(options: TimelineOptions): Promise<ClockSegment[]>;
}

export interface Input {
  path: string;
  span: ChosenSpan;
  /** The fields that a pattern may match: the vectors, or the CARRAYs. */
  list(type: 'vector' | 'CARRAY'): Promise<string[]>;
  /** Throws unless there is such a field. */
  require(field: string): Promise<void>;
  /** Its length is measured no further than `endFrame`. */
  describe(field: string, endFrame?: number): Promise<FieldDescription>;
  tables(fields: readonly string[], options: TablesOptions): AsyncIterable<AnyTable>;
  /** A table with no rows, which shows the columns' types. */
  emptyTable(fields: readonly string[], options: TablesOptions): Promise<AnyTable>;
  /** Unset if the field cannot be used as a clock: in a folder of dirfiles, only one can. */
  clock(field: string): ClockSource | undefined;
  /** Unset for a folder of dirfiles. */
  dirfile?: Dirfile;
  /** For a folder of dirfiles, the frames of each that the span covers, by its own numbers. */
  dirfiles?: { path: string; firstFrame: number; frames: number }[];
}

export async function openDirfileInput(
  path: string,
  given: GivenSpan,
  flags: SourceFlags,
  destination: Destination,
): Promise<Input & { dirfile: Dirfile }> {
  const dirfile = await openSource(path, [given.time], flags);
  requireNotInput(destination, path, flags);
  const span = await chooseSpan(dirfile, given);
  return {
    dirfile,
    path: dirfile.path,
    span,
    list: (type) => (type === 'vector' ? vectorsOf(dirfile) : dirfile.fields({ type })),
    require: (field) => requireField(dirfile, field),
    describe: (field, endFrame) => dirfile.describeField(field, { endFrame }),
    clock: (field) => ({
      describe: () => dirfile.describeClock(field),
      timeline: (options) => dirfile.timeline(field, options),
    }),
    tables: (fields, options) => dirfile.tables(fields, { ...options, strings: true }),
    emptyTable: (fields, options) => dirfile.table(fields, { ...options, frames: 0, strings: true }),
  };
}
