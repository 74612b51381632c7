import fs from 'node:fs';
import { Dirfile, type Entry, GetDataError } from '../dirfile/index.js';
import { toHostPath } from '../runtime/charset.js';
import { requireNotInput } from './input-files.js';
import { destinationOf, writeOut } from './output.js';
import { forTerminal } from './text.js';
import { parseArguments, print, UsageError } from './usage.js';

const HELP = `Usage: getdata-wasm info DIRFILE [PATTERN] [--json]

Prints a dirfile's frames, fragments, encodings and size, and each field's type, rate, length and units,
or its problem. PATTERN keeps the fields whose names hold it; in it, * and ? match as in a shell.
`;

const MOST_VALUES = 6;
const WIDEST_NAME = 40;

interface Problem {
  problem: string;
}

interface FieldSummary extends Partial<Problem> {
  name: string;
  type?: Entry['type'];
  dataType?: string;
  samplesPerFrame?: number;
  firstSample?: number;
  /** For a vector, the number of samples up to its end. For a scalar, the number of elements. */
  length?: number;
  /** A scalar's first few values, as text. */
  values?: string[];
  units?: string;
}

function orProblem<T>(find: () => T): T | Problem {
  try {
    return find();
  } catch (error) {
    if (!(error instanceof GetDataError)) throw error;
    return { problem: error.message };
  }
}

function contentsOf(dirfile: Dirfile, name: string, entry: Entry): Partial<FieldSummary> {
  if ('value' in entry || 'values' in entry) {
    const width = 'values' in entry && 'dataType' in entry && entry.dataType.startsWith('complex') ? 2 : 1;
    const all: ArrayLike<unknown> = 'values' in entry ? entry.values : [entry.value];
    const spell = (at: number): string =>
      width === 2 ? `${all[2 * at]};${all[2 * at + 1]}` : [all[at]].flat().join(';');
    const length = all.length / width;
    return {
      dataType: 'dataType' in entry ? entry.dataType : 'string',
      length,
      values: Array.from({ length: Math.min(length, MOST_VALUES) }, (_, at) => spell(at)),
    };
  }
  const { nativeType, samplesPerFrame, firstSample, endSample } = dirfile.info(name);
  // A lookup table is first opened by a read.
  if (entry.type === 'LINTERP') dirfile.read(name, { firstSample, samples: 1 });
  return { dataType: nativeType, samplesPerFrame, firstSample, length: endSample };
}

function summaryOf(dirfile: Dirfile, name: string): FieldSummary {
  const entry = orProblem(() => dirfile.entry(name));
  if ('problem' in entry) return { name, ...entry };
  const units = dirfile.has(`${name}/units`) ? dirfile.entry(`${name}/units`) : undefined;
  return {
    name,
    type: entry.type,
    ...orProblem(() => contentsOf(dirfile, name, entry)),
    units: units?.type === 'STRING' ? units.value : undefined,
  };
}

function bytesOf(dirfile: Dirfile): number {
  const stored = (['RAW', 'LINTERP'] as const).flatMap((type) =>
    dirfile.match(/^/, { type, hidden: true, aliases: false }),
  );
  const files = [
    ...dirfile.fragments().map(({ path }) => path),
    ...stored.map((name) => orProblem(() => dirfile.fileOf(name))),
  ];
  const sizeOf = (file: string | Problem): number =>
    typeof file === 'string' && fs.existsSync(toHostPath(file)) ? fs.statSync(toHostPath(file)).size : 0;
  return [...new Set(files)].reduce((sum: number, file) => sum + sizeOf(file), 0);
}

function sizeText(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), 4);
  return power === 0 ? `${bytes} bytes` : `${(bytes / 1000 ** power).toFixed(1)} ${'kMGT'[power - 1]}B`;
}

function describe({
  problem,
  dataType,
  samplesPerFrame,
  firstSample,
  length = 0,
  values,
  units,
}: FieldSummary): string {
  const unit = units ? ` [${units}]` : '';
  if (problem) return `? ${problem}${unit}`;
  if (!values)
    return `${dataType}, ${samplesPerFrame} a frame, ${firstSample ? `from sample ${firstSample} ` : ''}to sample ${length}${unit}`;
  const shown = values.map((value) => (dataType === 'string' ? JSON.stringify(value) : value)).join(' ');
  return `${shown}${length > values.length ? ` ... (${length})` : ''}${unit}`;
}

function matcher(pattern = ''): RegExp {
  const source = pattern
    .replace(/[\\^$.|+()[\]{}]/g, '\\$&')
    .replaceAll('?', '.')
    .replaceAll('*', '.*');
  return new RegExp(/[*?]/.test(pattern) ? `^${source}$` : source, 'is');
}

export async function run(words: string[]): Promise<number> {
  const { values, positionals } = parseArguments(words, {
    json: { type: 'boolean' },
    help: { type: 'boolean', short: 'h' },
  });
  if (values.help) return print(HELP);
  if (positionals.length < 1 || positionals.length > 2)
    throw new UsageError('give one dirfile, and at most one pattern');
  // A dirfile may have more fields than the process may open files.
  const dirfile = Dirfile.open(positionals[0], { openLimit: 64 });
  requireNotInput(destinationOf(), positionals[0]);
  const pattern = matcher(positionals[1]);
  const names = dirfile.fields().filter((name) => pattern.test(name));
  const [frames, fragments, bytes] = [orProblem(() => dirfile.frameCount()), dirfile.fragments(), bytesOf(dirfile)];
  const encodings = [...new Set(fragments.flatMap(({ encoding }) => encoding ?? []))];

  if (values.json) {
    const counted = typeof frames === 'number' ? { frames } : { frames: null, ...frames };
    const report = {
      path: dirfile.path,
      ...counted,
      bytes,
      encodings,
      fragments,
      fields: names.map((name) => summaryOf(dirfile, name)),
    };
    await writeOut(`${JSON.stringify(report, null, 2).replace(/.+/g, forTerminal)}\n`);
    return 0;
  }
  const heading = [
    dirfile.path,
    `frames: ${typeof frames === 'number' ? frames : `? ${frames.problem}`}`,
    `fragments: ${fragments.length}`,
    `encodings: ${encodings.join(', ') || 'unknown'}`,
    `size: ${sizeText(bytes)}`,
    `fields: ${names.length}`,
  ];
  await writeOut(`${heading.map(forTerminal).join('\n')}\n`);
  const width = names.reduce((widest, name) => Math.max(widest, Math.min(name.length, WIDEST_NAME)), 0);
  for (const name of names) {
    const summary = summaryOf(dirfile, name);
    await writeOut(
      `${forTerminal(`  ${name.padEnd(width)}  ${(summary.type ?? '').padEnd(8)}  ${describe(summary)}`)}\n`,
    );
  }
  return 0;
}
