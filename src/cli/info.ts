import { basename } from 'node:path';
import { type Description, Dirfile, type FieldDescription } from '../dirfile/index.js';
import { elapsed } from '../dirfile/tables/clock/scan.js';
import type { SetDescription } from '../tools/set/dirfile-set.js';
import type { SetField } from '../tools/set/fields.js';
import { requireNotInput } from './input-files.js';
import { OPEN_HELP, OPEN_OPTIONS, withOpenFlags } from './opening.js';
import { destinationOf, writeOut } from './output.js';
import { matcher } from './patterns.js';
import { openSet } from './sets.js';
import { forTerminal } from '../text/escaping.js';
import { coverageText, timeText } from './times.js';
import { parseArguments, print, UsageError } from './usage.js';

const HELP = `Usage: getdata-wasm info DIRFILE [PATTERN] [--json] [options]

Prints a dirfile's frames, fragments, encodings and size, and each field's type, rate, length and units,
or its problem. PATTERN keeps the fields whose names hold it; in it, * and ? match as in a shell.

  --time FIELD                 also the times that this clock covers. With it, DIRFILE may be a folder of dirfiles:
                               then it lists each one's times, and the gaps between them
${OPEN_HELP}`;

const OPTIONS = {
  json: { type: 'boolean' },
  time: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
  ...OPEN_OPTIONS,
} as const;
const WIDEST_NAME = 40;

function sizeText(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), 4);
  return power === 0 ? `${bytes} bytes` : `${(bytes / 1000 ** power).toFixed(1)} ${'kMGT'[power - 1]}B`;
}

function contentsText({
  problem,
  dataType,
  samplesPerFrame,
  firstSample,
  length = 0,
  values,
  units,
}: FieldDescription): string {
  const unit = units ? ` [${units}]` : '';
  if (problem) return `? ${problem}${unit}`;
  if (!values)
    return `${dataType}, ${samplesPerFrame} a frame, ${firstSample ? `from sample ${firstSample} ` : ''}to sample ${length}${unit}`;
  const shown = values.map((value) => (dataType === 'string' ? JSON.stringify(value) : value)).join(' ');
  return `${shown}${length > values.length ? ` ... (${length})` : ''}${unit}`;
}

function fieldLines<Field extends FieldDescription>(
  fields: readonly Field[],
  textOf: (field: Field) => string,
): string[] {
  const width = fields.reduce((widest, { name }) => Math.max(widest, Math.min(name.length, WIDEST_NAME)), 0);
  return [
    `fields: ${fields.length}`,
    ...fields.map((field) => `  ${field.name.padEnd(width)}  ${(field.type ?? '').padEnd(8)}  ${textOf(field)}`),
  ];
}

function dirfileLines(
  { path, frames, problem, fragments, encodings, bytes, fields }: Description,
  times: string[],
): string[] {
  return [
    path,
    `frames: ${frames ?? `? ${problem}`}`,
    `fragments: ${fragments.length}`,
    `encodings: ${encodings.join(', ') || 'unknown'}`,
    `size: ${sizeText(bytes)}`,
    ...times,
    ...fieldLines(fields, contentsText),
  ];
}

function setLines({ dirfiles, frames, gaps, fields }: SetDescription, perSecond: number): string[] {
  const spanText = (from: number | bigint, to: number | bigint): string =>
    `${timeText(from, perSecond)} to ${timeText(to, perSecond)}`;
  const gapBefore = new Map(gaps.map((gap) => [gap.before, gap]));
  const members = dirfiles.flatMap(({ path, first, last, frames: count }) => {
    const [gap, line] = [gapBefore.get(path), `  ${basename(path)}  ${spanText(first, last)}, ${count} frames`];
    return gap ? [`    gap of ${Number((elapsed(gap.from, gap.to) / perSecond).toPrecision(9))} s`, line] : [line];
  });
  const textOf = ({ problem, dataType, rates, dirfiles: count, units }: SetField): string => {
    const rate = `${rates.map(({ samplesPerFrame }) => samplesPerFrame).join(' or ')} a frame`;
    return problem
      ? `? ${problem}`
      : `${dataType}, ${rate}, in ${count} of ${dirfiles.length}${units ? ` [${units}]` : ''}`;
  };
  return [
    `frames: ${frames}`,
    `gaps: ${gaps.length}`,
    `dirfiles: ${dirfiles.length}`,
    ...members,
    ...fieldLines(fields, textOf),
  ];
}

/** A 64-bit time is a string, since most readers of JSON would round it. */
const jsonLines = (value: object): string[] =>
  JSON.stringify(value, (_, member) => (typeof member === 'bigint' ? `${member}` : member), 2).split('\n');

async function printLines(lines: readonly string[]): Promise<number> {
  await writeOut(`${lines.map(forTerminal).join('\n')}\n`);
  return 0;
}

export async function run(words: string[]): Promise<number> {
  const { values, positionals } = parseArguments(words, OPTIONS);
  if (values.help) return print(HELP);
  if (positionals.length < 1 || positionals.length > 2)
    throw new UsageError('give one dirfile, and at most one pattern');
  const [path, pattern] = positionals;
  const { time, json } = values;
  const options = { match: matcher(pattern) };
  const set = await openSet(path, time, values, destinationOf());
  if (set) {
    const description = await set.describe(options);
    return printLines(json ? jsonLines(description) : setLines(description, (await set.describeClock()).perSecond));
  }
  const dirfile = await withOpenFlags(values, (given) => Dirfile.open(path, given));
  requireNotInput(destinationOf(), path, values);
  const [description, clock] = [dirfile.describe(options), time === undefined ? time : dirfile.describeClock(time)];
  if (json) return printLines(jsonLines({ ...description, clock }));
  return printLines(dirfileLines(description, clock ? [`clock: ${time} ${coverageText(clock)}`] : []));
}
