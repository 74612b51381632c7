import { type Description, Dirfile, type FieldDescription } from '../dirfile/index.js';
import { requireNotInput } from './input-files.js';
import { OPEN_HELP, OPEN_OPTIONS, withOpenFlags } from './opening.js';
import { destinationOf, writeOut } from './output.js';
import { matcher } from './patterns.js';
import { forTerminal } from './text.js';
import { parseArguments, print, UsageError } from './usage.js';

const HELP = `Usage: getdata-wasm info DIRFILE [PATTERN] [--json] [options]

Prints a dirfile's frames, fragments, encodings and size, and each field's type, rate, length and units,
or its problem. PATTERN keeps the fields whose names hold it; in it, * and ? match as in a shell.

${OPEN_HELP}`;

const OPTIONS = { json: { type: 'boolean' }, help: { type: 'boolean', short: 'h' }, ...OPEN_OPTIONS } as const;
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

function fieldLines(fields: readonly FieldDescription[]): string[] {
  const width = fields.reduce((widest, { name }) => Math.max(widest, Math.min(name.length, WIDEST_NAME)), 0);
  return [
    `fields: ${fields.length}`,
    ...fields.map((field) => `  ${field.name.padEnd(width)}  ${(field.type ?? '').padEnd(8)}  ${contentsText(field)}`),
  ];
}

function dirfileLines({ path, frames, problem, fragments, encodings, bytes, fields }: Description): string[] {
  return [
    path,
    `frames: ${frames ?? `? ${problem}`}`,
    `fragments: ${fragments.length}`,
    `encodings: ${encodings.join(', ') || 'unknown'}`,
    `size: ${sizeText(bytes)}`,
    ...fieldLines(fields),
  ];
}

export async function run(words: string[]): Promise<number> {
  const { values, positionals } = parseArguments(words, OPTIONS);
  if (values.help) return print(HELP);
  if (positionals.length < 1 || positionals.length > 2)
    throw new UsageError('give one dirfile, and at most one pattern');
  const [path, pattern] = positionals;
  const dirfile = await withOpenFlags(values, (options) => Dirfile.open(path, options));
  requireNotInput(destinationOf(), path, values);
  const description = dirfile.describe({ match: matcher(pattern) });
  const lines = values.json ? JSON.stringify(description, null, 2).split('\n') : dirfileLines(description);
  await writeOut(`${lines.map(forTerminal).join('\n')}\n`);
  return 0;
}
