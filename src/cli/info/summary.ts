// A few lines that say what thousands of fields amount to.
import type { FieldDescription } from '../../dirfile/index.js';

type Listed = Pick<FieldDescription, 'name' | 'type' | 'problem'>;

const [MOST_RATES, MOST_CAUSES, MOST_EXAMPLES] = [8, 12, 3];

function grouped<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key): [Key, Item[]][] {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups].sort(([, one], [, other]) => other.length - one.length);
}

const fieldCount = (count: number): string => `${count} field${count === 1 ? '' : 's'}`;

/** Two messages have one cause if they differ only in names, paths and numbers. */
function causeOf(problem: string, names: ReadonlySet<string>): string {
  return problem
    .replace(/(?<=(?:not found:|alias of|Error \w+) )[^\s:,]+/g, '_')
    .replace(/[^\s,:;"]+/g, (word) => (/[\d/\\_]/.test(word) || names.has(word.replace(/\.$/, '')) ? '_' : word));
}

function problemLines(fields: readonly Listed[]): string[] {
  const names = new Set(fields.map(({ name }) => name));
  const broken = fields.filter(({ problem }) => problem);
  const causes = grouped(broken, ({ problem = '' }) => causeOf(problem, names)).map(([, group]) => group);
  const lines = causes.slice(0, MOST_CAUSES).flatMap((group) => {
    const examples = group.slice(0, MOST_EXAMPLES).map(({ name }) => name);
    const more = group.length > MOST_EXAMPLES ? ', ...' : '';
    const like = group.some(({ problem }) => problem !== group[0].problem) ? `as for ${examples[0]}: ` : '';
    return [`  ${fieldCount(group.length)}: ${examples.join(', ')}${more}`, `    ${like}${group[0].problem}`];
  });
  const rest = causes.slice(MOST_CAUSES).flat().length;
  return [
    `problems: ${broken.length > 0 ? `${fieldCount(broken.length)} cannot be read` : 'none seen; "getdata-wasm verify" checks every sample'}`,
    ...lines,
    ...(rest > 0 ? [`  ${fieldCount(rest)} with other causes`] : []),
  ];
}

/** `rates` has each vector's samples a frame. `frameSeconds` turns them into hertz. */
export function summaryLines(fields: readonly Listed[], rates: readonly number[], frameSeconds?: number): string[] {
  const byRate = grouped(rates, (rate) => rate);
  const rateTexts = byRate
    .slice(0, MOST_RATES)
    .sort(([one], [other]) => other - one)
    .map(([rate, { length }]) => {
      const hertz = frameSeconds ? ` (${Number((rate / frameSeconds).toPrecision(4))} Hz)` : '';
      return `${length} at ${rate} a frame${hertz}`;
    });
  if (byRate.length > MOST_RATES) rateTexts.push(`and ${byRate.length - MOST_RATES} more rates`);
  const types = grouped(fields, ({ type }) => type ?? 'broken alias').map(([type, { length }]) => `${length} ${type}`);
  return [`rates: ${rateTexts.join(', ') || 'none'}`, `types: ${types.join(', ') || 'none'}`, ...problemLines(fields)];
}
