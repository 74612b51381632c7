// Turns the names and patterns of a command line into the columns of a table.
import type { FieldDescription } from '../dirfile/index.js';
import type { Input } from './input.js';
import { isPattern, matcher } from '../text/patterns.js';
import { requireField } from './source.js';
import { warn } from './usage.js';

export interface ColumnChoice {
  /** SINDIR fields may be columns. */
  strings: boolean;
}

const PART = /\.[rima]$/;

const succeeds = (work: Promise<unknown>): Promise<boolean> =>
  work.then(
    () => true,
    () => false,
  );

/** A pattern may end in a suffix such as `.m`, which is then added to each name. */
function namesMatching(word: string, names: readonly string[]): string[] {
  const pattern = matcher(word);
  const found = names.filter((name) => pattern.test(name));
  if (found.length > 0 || !PART.test(word)) return found;
  return namesMatching(word.slice(0, -2), names).map((name) => name + word.slice(-2));
}

/** Why a field that was not asked for by name is left out, if it is. */
function obstacleIn({ problem, dataType }: FieldDescription, { strings }: ColumnChoice): string | undefined {
  return problem ?? (dataType === 'string' && !strings ? 'it holds strings' : undefined);
}

/** A field is measured as far as the range goes, so that damage counts only if it is in the way. */
async function probe(input: Input, field: string): Promise<FieldDescription> {
  const { firstFrame = 0, frames = Infinity } = input.span;
  const { firstSample = 0, samplesPerFrame = 1, ...first } = await input.describe(field, 0);
  const endFrame = Math.max(firstFrame, Math.ceil(firstSample / samplesPerFrame)) + Math.max(frames, 1);
  return first.problem ? first : input.describe(field, Number.isSafeInteger(endFrame) ? endFrame : undefined);
}

const isEmpty = ({ length = 0, firstSample = 0 }: FieldDescription): boolean => length <= firstSample;

/** The vectors that match and can be read, or if there are none, the CARRAYs. */
async function matching(input: Input, word: string, choice: ColumnChoice): Promise<FieldDescription[]> {
  const leftOut: string[] = [];
  let usable: FieldDescription[] = [];
  for (const type of ['vector', 'CARRAY'] as const) {
    const fields = await Promise.all(namesMatching(word, await input.list(type)).map((name) => probe(input, name)));
    // An empty field would leave a table with no rows.
    const hasSamples = fields.some((field) => !obstacleIn(field, choice) && !isEmpty(field));
    const obstacles = fields.map(
      (field) => obstacleIn(field, choice) ?? (hasSamples && isEmpty(field) ? 'it has no samples' : undefined),
    );
    leftOut.push(...fields.flatMap(({ name }, at) => (obstacles[at] ? `left out ${name}: ${obstacles[at]}` : [])));
    usable = fields.filter((_, at) => !obstacles[at]);
    if (fields.length > 0) break;
  }
  for (const line of leftOut) warn(line);
  if (usable.length > 0) return usable;
  if (leftOut.length > 0) throw new Error(`no field ${word === '*' ? '' : `that matches ${word} `}can be read`);
  throw new Error(word === '*' ? 'there are no vector fields or CARRAYs' : `no field matches ${word}`);
}

async function named(input: Input, name: string, choice: ColumnChoice): Promise<FieldDescription> {
  await input.require(name);
  const field = await input.describe(name, 0);
  if (field.values && field.type !== 'CARRAY') throw new Error(`${name} is a ${field.type}, and so has no samples`);
  const obstacle = obstacleIn(field, choice);
  if (obstacle) throw new Error(field.problem ?? `${name} cannot be drawn: ${obstacle}`);
  return field;
}

function partsOf(field: FieldDescription): FieldDescription[] {
  if (!field.dataType?.startsWith('complex')) return [field];
  const dataType = field.dataType === 'complex64' && field.type !== 'CARRAY' ? 'float32' : 'float64';
  return ['r', 'i'].map((part) => ({ ...field, name: `${field.name}.${part}`, dataType }));
}

/** The columns' lengths are not yet measured. Each comes once, where it is first named or matched. */
export async function chooseColumns(
  input: Input,
  words: readonly string[],
  choice: ColumnChoice,
): Promise<FieldDescription[]> {
  const isName = await Promise.all(words.map((word) => !isPattern(word) || succeeds(input.require(word))));
  const groups = await Promise.all(
    words.map(async (word, at) => (isName[at] ? [await named(input, word, choice)] : matching(input, word, choice))),
  );
  const taken = new Set<string>();
  const isNew = ({ name }: FieldDescription): boolean => !taken.has(name) && !!taken.add(name);
  return groups.flat().flatMap(partsOf).filter(isNew);
}

/** For a copy, a pattern matches every kind of entry. */
export async function expandPatterns(
  dirfile: NonNullable<Input['dirfile']>,
  words: readonly string[],
): Promise<string[]> {
  const names = words.some(isPattern) ? (await dirfile.fields()).filter((name) => name !== 'INDEX') : [];
  const found = new Set<string>();
  for (const word of words) {
    if (!isPattern(word) || (await dirfile.has(word))) {
      await requireField(dirfile, word);
      found.add(word);
      continue;
    }
    const fields = await Promise.all(
      namesMatching(word, names).map((name) => dirfile.describeField(name, { endFrame: 0 })),
    );
    for (const { name, problem } of fields) {
      if (problem) warn(`left out ${name}: ${problem}`);
      else found.add(name);
    }
    if (fields.every(({ problem }) => problem))
      throw new Error(`no field ${fields.length > 0 ? 'that can be read ' : ''}matches ${word}`);
  }
  return [...found];
}
