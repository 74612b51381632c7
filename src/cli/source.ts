// The dirfile that a command reads.
import { distance } from 'fastest-levenshtein';
import type { SpanOptions } from '../dirfile/index.js';
import { Dirfile } from '../promises/index.js';
import { parseCount } from './ranges.js';

const MOST_SUGGESTED = 3;

function nearestNames(wrong: string, names: readonly string[]): string[] {
  const wanted = wrong.toLowerCase();
  const ranked = names.map((name) => ({ name, apart: distance(wanted, name.toLowerCase()) }));
  const isNear = ({ name, apart }: (typeof ranked)[number]): boolean =>
    apart <= Math.max(2, wanted.length / 2) || name.toLowerCase().includes(wanted);
  return ranked
    .filter(isNear)
    .sort((one, other) => one.apart - other.apart)
    .slice(0, MOST_SUGGESTED)
    .map(({ name }) => name);
}

/** Opens a dirfile, and makes sure that it has the fields. */
export async function openSource(
  path: string,
  fields: readonly (string | undefined)[],
  threads?: string,
): Promise<Dirfile> {
  const dirfile = await Dirfile.open(path, { threads: parseCount(threads, '--threads', 1) });
  for (const field of fields) {
    if (field === undefined || (await dirfile.has(field))) continue;
    const near = nearestNames(field, await dirfile.match(field.includes('/') ? /^/ : /^[^/]*$/, { hidden: true }));
    throw new Error(
      `there is no field ${field}. ${near.length > 0 ? `Did you mean ${near.join(' or ')}?` : '"getdata-wasm info" lists the fields.'}`,
    );
  }
  return dirfile;
}

export interface Extent {
  firstFrame: number;
  /** The last of them may be incomplete. */
  frames: number;
}

/** The frames that the options choose, as far as every field has them. */
export async function extentOf(dirfile: Dirfile, fields: readonly string[], span: SpanOptions): Promise<Extent> {
  const infos = await Promise.all(fields.map((field) => dirfile.info(field)));
  const starts = infos
    .filter((_, at) => fields[at] !== 'INDEX' || fields.length === 1)
    .map((info) => Math.floor(info.firstSample / info.samplesPerFrame));
  const end = Math.min(...infos.map((info) => Math.ceil(info.endSample / info.samplesPerFrame)));
  const { firstFrame = Math.min(...starts), frames = Infinity } = span.between
    ? await dirfile.framesBetween(span.between)
    : span;
  return { firstFrame, frames: Math.max(Math.min(frames, end - firstFrame), 0) };
}

/** A field's units, from its metafield `units`. */
export async function unitsOf(dirfile: Pick<Dirfile, 'has' | 'entry'>, field: string): Promise<string | undefined> {
  const code = `${field}/units`;
  const entry = (await dirfile.has(code)) ? await dirfile.entry(code) : undefined;
  return entry?.type === 'STRING' ? entry.value : undefined;
}
