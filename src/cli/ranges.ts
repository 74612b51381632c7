// The options that choose frames and rows, which the commands share.
import type { ColumnType, Resampling, TableOptions } from '../dirfile/index.js';
import { RESAMPLINGS } from '../dirfile/tables/grid.js';
import { COLUMN_TYPES } from '../dirfile/tables/options.js';
import { OPEN_HELP, OPEN_OPTIONS } from './opening.js';
import { isPattern, matcher } from '../text/patterns.js';
import { type GivenTime, parseDuration, parseTime } from './times.js';
import { UsageError } from './usage.js';

const TEXT = { type: 'string' } as const;

export const SPAN_OPTIONS = {
  'first-frame': TEXT,
  frames: TEXT,
  time: TEXT,
  from: TEXT,
  to: TEXT,
  last: TEXT,
} as const;
const ROW_OPTIONS = {
  'rows-per-frame': TEXT,
  'frames-per-row': TEXT,
  resample: { ...TEXT, multiple: true },
  type: TEXT,
} as const;
export const COMMON_OPTIONS = { threads: TEXT, help: { type: 'boolean', short: 'h' } } as const;

export const SPAN_HELP = `  --first-frame N              where to start (default: the first frame with data)
  --frames N                   how many frames (default: all the rest)
  --time FIELD --from X --to Y instead, the frames at which the clock FIELD is at least X and less than Y.
                               Each is a number, or an ISO 8601 date, in UTC unless it gives a zone
  --time FIELD --last DURATION instead, the clock's last 90s, 10m, 2h or 1d
`;
const ROW_HELP = `  --rows-per-frame RATE        fastest (the default), slowest, or a number
  --frames-per-row N           instead, one row for every N frames
  --resample [FIELD=]HOW       hold (the default), linear, mean, min, max or or. It may be repeated
  --type TYPE                  the type of every column, such as float64 (default: each field's own)
`;
export const COMMON_HELP = `  --threads N                  the most threads to use (default: the cores)
`;

/** For the commands that read a table. */
export const TABLE_OPTIONS = { ...SPAN_OPTIONS, ...ROW_OPTIONS, ...OPEN_OPTIONS, ...COMMON_OPTIONS } as const;
export const TABLE_HELP = SPAN_HELP + ROW_HELP + OPEN_HELP + COMMON_HELP;

type Flags<Options> = { [Name in keyof Options]?: Options[Name] extends { multiple: true } ? string[] : string };

/** The frames that were asked for: by number, or by the clock `time`. */
export interface GivenSpan {
  firstFrame?: number;
  frames?: number;
  time?: string;
  from?: GivenTime;
  to?: GivenTime;
  lastSeconds?: number;
}

/** The rows that were asked for. Each way of resampling is for the fields that it names, or else for all. */
export interface GivenRows extends Pick<TableOptions, 'rowsPerFrame' | 'framesPerRow' | 'type'> {
  resamplings: { fields?: string; how: Resampling }[];
}

export function parseCount(text: string | undefined, option: string, least = 0): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && Number.isSafeInteger(Number(text)) && Number(text) >= least) return Number(text);
  throw new UsageError(`${option} takes a whole number from ${least} up, not "${text}"`);
}

export function parseSpan(values: Flags<typeof SPAN_OPTIONS>): GivenSpan {
  const [firstFrame, frames] = [
    parseCount(values['first-frame'], '--first-frame'),
    parseCount(values.frames, '--frames'),
  ];
  const [from, to, lastSeconds] = [
    parseTime(values.from, '--from'),
    parseTime(values.to, '--to'),
    parseDuration(values.last),
  ];
  if (values.time === undefined && (from ?? to ?? lastSeconds) !== undefined)
    throw new UsageError('--from, --to and --last need --time FIELD');
  if (values.time === undefined) return { firstFrame, frames };
  if ((firstFrame ?? frames) !== undefined) throw new UsageError('--time cannot go with --first-frame or --frames');
  if (lastSeconds !== undefined && (from ?? to) !== undefined)
    throw new UsageError('--last cannot go with --from or --to');
  return { time: values.time, from, to, lastSeconds };
}

function parseResampling(text: string): GivenRows['resamplings'][number] {
  const equals = text.lastIndexOf('=');
  const how = text.slice(equals + 1) as Resampling;
  if (!RESAMPLINGS.includes(how)) throw new UsageError(`--resample takes ${RESAMPLINGS.join(', ')}, not "${how}"`);
  return { fields: equals < 0 ? undefined : text.slice(0, equals), how };
}

export function parseRows(values: Flags<typeof ROW_OPTIONS>): GivenRows {
  const { 'rows-per-frame': rate, resample = [], type } = values;
  if (rate !== undefined && values['frames-per-row'] !== undefined)
    throw new UsageError('--rows-per-frame cannot go with --frames-per-row');
  if (type !== undefined && !Object.hasOwn(COLUMN_TYPES, type))
    throw new UsageError(`--type takes ${Object.keys(COLUMN_TYPES).join(', ')}, not "${type}"`);
  return {
    rowsPerFrame: rate === 'fastest' || rate === 'slowest' ? rate : parseCount(rate, '--rows-per-frame', 1),
    framesPerRow: parseCount(values['frames-per-row'], '--frames-per-row', 1),
    type: type as ColumnType | undefined,
    resamplings: resample.map(parseResampling),
  };
}

/** The options of a table of these columns. The last way of resampling that names a column counts. */
export function tableOptionsFor(
  columns: readonly string[],
  { resamplings, ...rest }: GivenRows,
): TableOptions & { resample: Record<string, Resampling> } {
  const general = resamplings.findLast(({ fields }) => fields === undefined)?.how ?? 'hold';
  const resample = new Map(columns.map((column) => [column, general]));
  for (const { fields, how } of resamplings) {
    if (fields === undefined) continue;
    const pattern = isPattern(fields) && !resample.has(fields) ? matcher(fields) : undefined;
    const isNamed = (name: string): boolean => pattern?.test(name) ?? name === fields;
    const named = columns.filter((column) => isNamed(column) || isNamed(column.replace(/\.[ri]$/, '')));
    if (named.length === 0) throw new UsageError(`--resample names ${fields}, which is not among the columns`);
    for (const column of named) resample.set(column, how);
  }
  return { ...rest, resample: Object.fromEntries(resample) };
}
