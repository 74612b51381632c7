// The options that choose frames and rows, which the commands share.
import type { Resampling, SpanOptions, TableOptions } from '../dirfile/index.js';
import { RESAMPLINGS } from '../dirfile/tables/grid.js';
import { UsageError } from './usage.js';

const TEXT = { type: 'string' } as const;

export const SPAN_OPTIONS = { 'first-frame': TEXT, frames: TEXT, time: TEXT, from: TEXT, to: TEXT } as const;
const ROW_OPTIONS = { 'rows-per-frame': TEXT, 'frames-per-row': TEXT, resample: TEXT } as const;
export const COMMON_OPTIONS = { threads: TEXT, help: { type: 'boolean', short: 'h' } } as const;

export const SPAN_HELP = `  --first-frame N              where to start (default: the first frame with data)
  --frames N                   how many frames (default: all the rest)
  --time FIELD --from X --to Y instead, the frames at which a rising FIELD is at least X and less than Y
`;
const ROW_HELP = `  --rows-per-frame RATE        fastest (the default), slowest, or a number
  --frames-per-row N           instead, one row for every N frames
  --resample HOW               hold (the default), linear, mean, min or max
`;
export const COMMON_HELP = `  --threads N                  the most threads to use (default: the cores)
`;

/** For the commands that read a table. */
export const TABLE_OPTIONS = { ...SPAN_OPTIONS, ...ROW_OPTIONS, ...COMMON_OPTIONS } as const;
export const TABLE_HELP = SPAN_HELP + ROW_HELP + COMMON_HELP;

type RangeFlags<Options> = { [Name in keyof Options]?: string };

export function parseCount(text: string | undefined, option: string, least = 0): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && Number.isSafeInteger(Number(text)) && Number(text) >= least) return Number(text);
  throw new UsageError(`${option} takes a whole number from ${least} up, not "${text}"`);
}

/** A whole number keeps every digit, for times in nanoseconds. */
function parseTime(text: string | undefined, option: string): number | bigint | undefined {
  if (text === undefined || /^[-+]?\d+$/.test(text)) return text === undefined ? text : BigInt(text);
  if (text.trim() && !Number.isNaN(Number(text))) return Number(text);
  throw new UsageError(`${option} takes a number, not "${text}"`);
}

export function parseSpan(values: RangeFlags<typeof SPAN_OPTIONS>): SpanOptions {
  const [firstFrame, frames] = [
    parseCount(values['first-frame'], '--first-frame'),
    parseCount(values.frames, '--frames'),
  ];
  const [from, to] = [parseTime(values.from, '--from'), parseTime(values.to, '--to')];
  if (values.time === undefined && (from ?? to) !== undefined)
    throw new UsageError('--from and --to need --time FIELD');
  if (values.time === undefined) return { firstFrame, frames };
  if ((firstFrame ?? frames) !== undefined) throw new UsageError('--time cannot go with --first-frame or --frames');
  return { between: { field: values.time, from, to } };
}

export function parseRows(values: RangeFlags<typeof ROW_OPTIONS>): TableOptions {
  const { 'rows-per-frame': rate, resample } = values;
  if (rate !== undefined && values['frames-per-row'] !== undefined)
    throw new UsageError('--rows-per-frame cannot go with --frames-per-row');
  if (resample !== undefined && !RESAMPLINGS.includes(resample as Resampling))
    throw new UsageError(`--resample takes ${RESAMPLINGS.join(', ')}, not "${resample}"`);
  return {
    rowsPerFrame: rate === 'fastest' || rate === 'slowest' ? rate : parseCount(rate, '--rows-per-frame', 1),
    framesPerRow: parseCount(values['frames-per-row'], '--frames-per-row', 1),
    resample: resample as Resampling | undefined,
  };
}
