// The lines that `info` prints.
import { basename } from 'node:path';
import type { ClockDescription, Description, FieldDescription } from '../../dirfile/index.js';
import { elapsed } from '../../dirfile/tables/clock/scan.js';
import type { DefinitionLine } from '../../text/definition.js';
import { byName } from '../../text/names.js';
import type { SetDescription } from '../../tools/set/dirfile-set.js';
import type { SetField } from '../../tools/set/fields.js';
import { isDate } from '../../viewer/common/clocks.js';
import { durationText } from '../../viewer/common/view.js';
import { coverageText, timeText } from '../times.js';
import { type Statistics, statisticsText } from './statistics.js';
import { summaryLines } from './summary.js';

export interface Extras {
  /** The clock, and its samples a frame. */
  clock?: ClockDescription & { name: string; samplesPerFrame: number };
  statistics: ReadonlyMap<string, Statistics>;
  /** The most fields to list. */
  limit: number;
  /** What chose the fields. */
  pattern?: string;
}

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
  { statistics, limit }: Extras,
): string[] {
  const listed = fields.length > limit ? [] : fields;
  const width = listed.reduce((widest, { name }) => Math.max(widest, Math.min(name.length, WIDEST_NAME)), 0);
  return [
    `fields: ${fields.length}${fields.length > limit ? ". To list them, give a pattern, such as '*'" : ''}`,
    ...listed.flatMap((field) => {
      const found = statistics.get(field.name);
      const line = `  ${field.name.padEnd(width)}  ${(field.type ?? '').padEnd(8)}  ${textOf(field)}`;
      return found ? [line, `${' '.repeat(width + 14)}${statisticsText(found, field.dataType)}`] : line;
    }),
  ];
}

/** Unset unless the clock is known to count seconds, or parts of one. */
function frameSecondsOf({ clock }: Extras, fields: readonly FieldDescription[]): number | undefined {
  if (!clock) return undefined;
  const { name, step, samplesPerFrame, perSecond, stretches } = clock;
  const units = fields.find((field) => field.name === name)?.units ?? '';
  const isTime = perSecond > 1 || /^s(ec(ond)?s?)?$/i.test(units) || stretches.some(({ last }) => isDate(Number(last)));
  return isTime ? (step * samplesPerFrame) / perSecond : undefined;
}

export function dirfileLines(description: Description, rates: readonly number[], extras: Extras): string[] {
  const { path, frames, problem, fragments, encodings, bytes } = description;
  const fields = description.fields.toSorted(byName);
  const { clock } = extras;
  const frameSeconds = frameSecondsOf(extras, fields);
  const vectors = fields.filter(({ samplesPerFrame, type }) => samplesPerFrame && type !== 'INDEX');
  const filled = vectors.filter(({ firstSample = 0, length = 0 }) => length > firstSample);
  const extreme = (pick: typeof Math.min, member: 'firstSample' | 'length'): number =>
    filled
      .map((field) => Math.floor((field[member] ?? 0) / (field.samplesPerFrame ?? 1)))
      .reduce((one, other) => pick(one, other));
  const spanText = (): string => {
    const [start, shortest, end] = [
      extreme(Math.min, 'firstSample'),
      extreme(Math.min, 'length'),
      extreme(Math.max, 'length'),
    ];
    const duration = frameSeconds ? `, or ${durationText((end - start) * frameSeconds)} of data` : '';
    const first = filled.find(({ length = 0, samplesPerFrame = 1 }) => length / samplesPerFrame < shortest + 1);
    const early = shortest < end ? `. The shortest field, ${first?.name}, ends at ${shortest}` : '';
    return `frames ${start} up to ${end}${duration}${early}`;
  };
  return [
    path,
    `frames: ${frames ?? `? ${problem}`}`,
    `fragments: ${fragments.length}`,
    `encodings: ${encodings.join(', ') || 'unknown'}`,
    `size: ${sizeText(bytes)}`,
    ...(extras.pattern === undefined ? [] : [`the rest is about the fields that match ${extras.pattern}`]),
    `span: ${filled.length > 0 ? spanText() : 'no samples'}`,
    ...(clock ? [`clock: ${clock.name} ${coverageText(clock)}`] : []),
    ...summaryLines(fields, rates, frameSeconds),
    ...fieldLines(fields, contentsText, extras),
  ];
}

export function setLines({ dirfiles, frames, gaps, fields: unsorted }: SetDescription, extras: Extras): string[] {
  const [fields, perSecond] = [unsorted.toSorted(byName), extras.clock?.perSecond ?? 1];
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
    ...summaryLines(
      fields,
      fields.flatMap(({ rates }) => rates.map(({ samplesPerFrame }) => samplesPerFrame)),
      frameSecondsOf(extras, fields),
    ),
    ...fieldLines(fields, textOf, extras),
  ];
}

export function definitionLines(definition: readonly DefinitionLine[]): string[] {
  const lineOf = ({ depth, name, type, formula }: DefinitionLine): string =>
    `${'  '.repeat(depth + 1)}${name}${type ? ` (${type})` : ''}: ${formula}`;
  return ['definition:', ...definition.map(lineOf)];
}
