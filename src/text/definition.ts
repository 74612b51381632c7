// A field's definition as formulas, down to the RAW fields and scalars that it is made from.
import { type Complex, type Entry, GetDataError, type Parameter, type Reference } from '../dirfile/index.js';

/** One field of a definition. Its inputs follow it, one level deeper. */
export interface DefinitionLine {
  depth: number;
  name: string;
  /** Unset for an alias, and for an input that is not defined. */
  type?: Entry['type'];
  formula: string;
}

/** A `Dirfile` of either kind. */
interface Format {
  aliasTarget(name: string): string | Promise<string>;
  entry(name: string): Entry | Promise<Entry>;
  has(name: string): boolean | Promise<boolean>;
}

type Value = Parameter<number | bigint | Complex>;

/** A format may use one input so often that the whole tree would be of no use to a reader. */
const MOST_LINES = 200;
const MOST_ELEMENTS = 6;
const PARTS: Record<string, string> = { r: 'real part', i: 'imaginary part', m: 'modulus', a: 'argument' };

const isReference = (value: unknown): value is Reference<never> =>
  typeof value === 'object' && 'field' in (value ?? {});

function spell(value: Value): string {
  if (isReference(value)) return value.index ? `${value.field}[${value.index}]` : value.field;
  return Array.isArray(value) ? `(${value[0]} + ${value[1]}i)`.replace('+ -', '- ') : String(value);
}

const times = (factor: Value, term: string): string => (factor === 1 ? term : `${spell(factor)} × ${term}`);
const sum = (terms: string[]): string => terms.join(' + ').replaceAll(' + -', ' - ') || '0';

function elements(values: ArrayLike<unknown>, width = 1): string {
  const count = values.length / width;
  const shown = Array.from({ length: Math.min(count, MOST_ELEMENTS) }, (_, at) =>
    width === 2 ? spell([values[2 * at], values[2 * at + 1]] as Complex) : values[at],
  );
  return `${shown.join(', ')}${count > MOST_ELEMENTS ? `, ... (${count})` : ''}`;
}

function formulaOf(entry: Entry): string {
  switch (entry.type) {
    case 'RAW':
      return `stored as ${entry.dataType}, ${spell(entry.samplesPerFrame)} a frame`;
    case 'INDEX':
      return 'the frame number';
    case 'LINCOM':
      return sum(
        entry.terms.flatMap(({ input, scale, offset }) => [times(scale, input), ...(offset ? [spell(offset)] : [])]),
      );
    case 'POLYNOM':
      return sum(
        entry.coefficients.map((factor, power) =>
          power === 0 ? spell(factor) : times(factor, power === 1 ? entry.input : `${entry.input}^${power}`),
        ),
      );
    case 'LINTERP':
      return `${entry.input}, looked up in the table ${entry.table}`;
    case 'BIT':
    case 'SBIT':
      return entry.bits === 1
        ? `bit ${spell(entry.firstBit)} of ${entry.input}`
        : `${spell(entry.bits)} bits of ${entry.input}, from bit ${spell(entry.firstBit)}`;
    case 'MULTIPLY':
    case 'DIVIDE':
      return entry.inputs.join(entry.type === 'MULTIPLY' ? ' × ' : ' / ');
    case 'RECIP':
      return `${spell(entry.dividend)} / ${entry.input}`;
    case 'PHASE':
      return `${entry.input}[${sum(['n', spell(entry.shift)])}]`;
    case 'WINDOW':
      return `${entry.input} where ${entry.check} ${entry.operator} ${spell(entry.threshold)}`;
    case 'MPLEX':
      return `${entry.input} as it was when ${entry.counter} was last ${spell(entry.countValue)}`;
    case 'INDIR':
    case 'SINDIR':
      return `${entry.array}[${entry.input}]`;
    case 'CONST':
      return spell(entry.value);
    case 'CARRAY':
      return elements(entry.values, entry.dataType.startsWith('complex') ? 2 : 1);
    case 'STRING':
      return JSON.stringify(entry.value);
    case 'SARRAY':
      return elements(entry.values.map((text) => JSON.stringify(text)));
  }
}

const NAMING_MEMBERS = ['input', 'inputs', 'check', 'counter', 'array', 'field'];

/** The fields that an entry, or any part of one, names as inputs or as parameters. */
function namesIn(part: object): string[] {
  return Object.entries(part).flatMap(([member, value]) => {
    if (NAMING_MEMBERS.includes(member)) return value;
    return typeof value === 'object' && member !== 'values' ? namesIn(value) : [];
  });
}

async function orUndefined<T>(call: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await call();
  } catch (error) {
    if (error instanceof GetDataError) return undefined;
    throw error;
  }
}

/** Each field comes once, where it is first used. */
export async function definitionOf(dirfile: Format, field: string): Promise<DefinitionLine[]> {
  const lines: DefinitionLine[] = [];
  async function lineFor(name: string): Promise<[Omit<DefinitionLine, 'depth' | 'name'>, inputs: string[]]> {
    const target = await orUndefined(() => dirfile.aliasTarget(name));
    if (target !== undefined) return [{ formula: `an alias of ${target}` }, [target]];
    const entry = await orUndefined(() => dirfile.entry(name));
    const [, whole, part] = /^(.+)\.([rima])$/.exec(name) ?? [];
    if (part && entry?.name !== name && (await dirfile.has(whole)))
      return [{ formula: `the ${PARTS[part]} of ${whole}` }, [whole]];
    return entry ? [{ type: entry.type, formula: formulaOf(entry) }, namesIn(entry)] : [{ formula: 'not defined' }, []];
  }
  async function add(name: string, depth: number): Promise<void> {
    if (lines.length > MOST_LINES || lines.some((line) => line.name === name)) return;
    if (lines.length === MOST_LINES) return void lines.push({ depth, name, formula: 'and more, which is left out' });
    const [line, inputs] = await lineFor(name);
    lines.push({ depth, name, ...line });
    for (const input of inputs) await add(input, depth + 1);
  }
  await add(field, 0);
  return lines;
}
