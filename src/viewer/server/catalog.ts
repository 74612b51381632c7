// The list of fields, and what the page shows of each.
import type { Dirfile, FieldDescription } from '../../promises/index.js';
import { definitionOf } from '../../text/definition.js';
import { byName } from '../../text/names.js';
import { numberText } from '../../text/numbers.js';
import { clockRank, likeliestClock } from '../common/clocks.js';
import type { Catalog, CatalogField, Details, Latest } from '../common/protocol.js';
import { earlyEnd } from './extent.js';
import { problemOf } from './field-reader.js';
import type { Member } from './member.js';
import type { Run } from './run.js';

const [MOST_CLOCKS, MOST_ELEMENTS] = [20, 1000];
/** A field that is missing from the newest dirfiles of a folder is looked for in no more than this many. */
const MOST_SEARCHED = 16;

export class Catalogs {
  private kept?: { version: string; catalog: Promise<Catalog> };
  /** The fields of every dirfile but the newest, whose formats are read once. */
  private readonly earlier = new Map<string, CatalogField>();
  private readonly merged = new WeakSet<Member>();
  /** The fields that are listed as broken, and how often one has been found sound since, as when its file appears. */
  private broken = new Set<string>();
  private mended = 0;
  private likeliest?: string;

  constructor(private readonly run: Run) {}

  /** Changes when the list may have. */
  async version(): Promise<string> {
    return `${await this.run.formatVersion()}.${this.mended}`;
  }

  async current(): Promise<Catalog> {
    const version = await this.version();
    if (this.kept?.version !== version) {
      const kept = (this.kept = { version, catalog: this.make() });
      kept.catalog.catch(() => (kept.version = ''));
    }
    return this.kept.catalog;
  }

  /** The clock to use when the page names none: that of `--time`, or else a field that is plainly one. */
  async defaultClock(): Promise<string | undefined> {
    if (this.run.time !== undefined) return this.run.time;
    await this.current();
    return this.likeliest;
  }

  async latest(name: string): Promise<Latest> {
    return this.inNewestWith(name, async (dirfile) => {
      const {
        problem,
        length = 0,
        firstSample = 0,
        samplesPerFrame = 1,
        values,
        dataType,
      } = await dirfile.describeField(name);
      if (problem) return { problem };
      if (this.broken.delete(name)) this.mended++;
      if (values) return { text: values.join(', ') + (length > values.length ? ', …' : '') };
      if (length <= firstSample) return {};
      const endsAt = earlyEnd(length, samplesPerFrame, await dirfile.frameCount().catch(() => 0));
      return { text: await sampleText(dirfile, name, dataType, length - 1), endsAt };
    }).catch((error) => ({ problem: problemOf(error) }));
  }

  details(name: string): Promise<Details> {
    return this.inNewestWith(name, async (dirfile) => {
      const definition = await definitionOf(dirfile, name);
      const { type, length = 0, values, dataType } = await dirfile.describeField(name, { endFrame: 0 });
      if (!values) return { definition };
      const slice = { length: Math.min(length, MOST_ELEMENTS) };
      if (type === 'SARRAY') return { definition, length, values: await dirfile.strings(name, slice) };
      if (type !== 'CARRAY') return { definition, length, values };
      const parts = Array.from<number | bigint>(await dirfile.array(name, slice));
      const width = dataType?.startsWith('complex') ? 2 : 1;
      const texts = Array.from(slice, (_, at) => parts.slice(width * at, width * (at + 1)).join(';'));
      return { definition, length, values: texts };
    });
  }

  private async inNewestWith<T>(name: string, work: (dirfile: Dirfile) => Promise<T>): Promise<T> {
    const members = (await this.run.members()).slice(-MOST_SEARCHED).reverse();
    for (const member of members.length > 1 ? members : []) {
      const hasIt = await member.use(({ dirfile }) => dirfile.has(name)).catch((error) => !problemOf(error));
      if (hasIt) return member.use(({ dirfile }) => work(dirfile));
    }
    return members[0].use(({ dirfile }) => work(dirfile));
  }

  private async make(): Promise<Catalog> {
    const members = await this.run.members();
    let all = this.earlier;
    for (const member of members) {
      if (member === members.at(-1)) all = new Map(all);
      else if (this.merged.has(member)) continue;
      else this.merged.add(member);
      // Measuring every field would decode every compressed file.
      const described = member.use(async ({ dirfile }) => (await dirfile.describe({ endFrame: 0 })).fields);
      for (const field of (await described.catch((error) => void problemOf(error))) ?? [])
        if (!field.problem || !all.has(field.name)) all.set(field.name, listed(field));
    }
    const fields = [...all.values()].sort(byName);
    this.broken = new Set(fields.flatMap(({ name, problem }) => (problem ? name : [])));
    const clocks = fields.filter((field) => clockRank(field) < Infinity);
    this.likeliest = likeliestClock(clocks)?.name;
    clocks.sort((one, other) => clockRank(one) - clockRank(other));
    const names = [this.run.time ?? [], clocks.slice(0, MOST_CLOCKS).map(({ name }) => name)].flat();
    return { fields, clocks: [...new Set(names)] };
  }
}

/** A vector's length was not measured. */
function listed(field: FieldDescription): CatalogField {
  const { name, type, problem, dataType, samplesPerFrame, values, units, quantity } = field;
  return { name, type, problem, dataType, samplesPerFrame, values, units, quantity, length: values && field.length };
}

/** A complex sample is spelt as in a format file, with a semicolon between its parts. */
async function sampleText(
  dirfile: Dirfile,
  field: string,
  dataType: FieldDescription['dataType'],
  firstSample: number,
): Promise<string> {
  const range = { firstSample, samples: 1 };
  if (dataType === 'string') return JSON.stringify((await dirfile.readStrings(field, range))[0] ?? null);
  const parts = Array.from<number | bigint>(await dirfile.read(field, range));
  return parts.map((part) => numberText(part, dataType)).join(';');
}
