// The dirfile that a command reads, and the frames of it that the options choose.
import { distance } from 'fastest-levenshtein';
import { type ClockDescription, GetDataError, type SpanOptions } from '../dirfile/index.js';
import { hasSoundStart } from '../dirfile/samples/sound-start.js';
import { ticksPerSecond } from '../dirfile/tables/clock/units.js';
import { Dirfile } from '../promises/index.js';
import { requireNoFolderOfDirfiles } from '../tools/location.js';
import { type OpenFlags, withOpenFlags } from './opening.js';
import { type GivenSpan, parseCount } from './ranges.js';
import { coverageText, type GivenTime, startOfLast, valueOn } from './times.js';
import { warn } from './usage.js';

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

/** The error for a name that is none of `names`. */
export function noSuchField(field: string, names: readonly string[]): Error {
  const near = nearestNames(field, names);
  const advice = near.length > 0 ? `Did you mean ${near.join(' or ')}?` : '"getdata-wasm info" lists the fields.';
  return new Error(`there is no field ${field}. ${advice}`);
}

export async function requireField(dirfile: Dirfile, field: string): Promise<void> {
  if (await dirfile.has(field)) return;
  const isAlias = await dirfile.aliasTarget(field).then(Boolean, () => false);
  if (isAlias) throw new Error((await dirfile.describeField(field)).problem);
  throw noSuchField(field, await dirfile.match(field.includes('/') ? /^/ : /^[^/]*$/, { hidden: true }));
}

export interface SourceFlags extends OpenFlags {
  threads?: string;
}

/** Opens a dirfile, and makes sure that it has the fields. */
export async function openSource(
  path: string,
  fields: readonly (string | undefined)[],
  flags: SourceFlags,
): Promise<Dirfile> {
  const threads = parseCount(flags.threads, '--threads', 1);
  requireNoFolderOfDirfiles(path);
  const dirfile = await withOpenFlags(flags, (options) => Dirfile.open(path, { ...options, threads }));
  for (const field of fields) if (field !== undefined) await requireField(dirfile, field);
  return dirfile;
}

/** Frames by their numbers. What is left out is for the fields to decide. */
export interface ChosenSpan {
  firstFrame?: number;
  frames?: number;
  /** The clock that chose them. */
  clock?: ClockDescription;
  /** The sentence that says so, if a range of times selects nothing. */
  emptiness?: string;
}

/** The library's errors name its own options. */
function inFlags(error: unknown): never {
  if (error instanceof GetDataError)
    error.message = error.message.replace(/Choose by frame numbers.*/, 'Choose by --first-frame and --frames instead.');
  throw error;
}

/** A damaged clock cannot be described, but may still serve a range that ends before the damage. */
async function spanBeforeDamage(
  dirfile: Dirfile,
  field: string,
  from?: GivenTime,
  to?: GivenTime,
): Promise<ChosenSpan> {
  const scale = { perSecond: ticksPerSecond((await dirfile.describeField(field, { endFrame: 0 })).units) };
  const span = await dirfile
    .framesBetween({ field, from: valueOn(scale, from), to: valueOn(scale, to) })
    .catch(inFlags);
  const emptiness = `the range selects no frames: ${field} shows no such time before the damage in its file`;
  return { ...span, emptiness: span.frames === 0 ? emptiness : undefined };
}

export async function chooseSpan(
  source: Pick<Dirfile, 'describeClock' | 'framesBetween'>,
  { time: field, from, to, lastSeconds, ...frames }: GivenSpan,
): Promise<ChosenSpan> {
  if (field === undefined) return frames;
  let clock: ClockDescription;
  try {
    clock = await source.describeClock(field);
  } catch (error) {
    if (to === undefined || !hasSoundStart(error) || !(source instanceof Dirfile)) throw error;
    return spanBeforeDamage(source, field, from, to);
  }
  const start = lastSeconds === undefined ? valueOn(clock, from) : startOfLast(clock, lastSeconds);
  const between = { field, from: start, to: valueOn(clock, to) };
  const span = await source
    .framesBetween(between)
    .catch((error) => {
      if (lastSeconds === undefined || clock.stretches.length < 2) throw error;
      // The clock showed these times before its last reset too, but that is not its end.
      return source.framesBetween({ ...between, firstFrame: clock.stretches.at(-1)?.firstFrame });
    })
    .catch(inFlags);
  const emptiness = span.frames === 0 ? `the range selects no frames: ${field} ${coverageText(clock)}` : undefined;
  return { ...span, clock, emptiness };
}

/** A range of times that selects nothing is refused, rather than copied as an empty dirfile. */
export async function spanToCopy(dirfile: Dirfile, given: GivenSpan): Promise<SpanOptions> {
  const { firstFrame, frames, emptiness } = await chooseSpan(dirfile, given);
  if (emptiness) throw new Error(emptiness);
  // The other fields can be copied even if the reference field is broken.
  const count = given.firstFrame ? await dirfile.frameCount().catch(() => Infinity) : Infinity;
  if (count <= (given.firstFrame ?? 0)) warn(`the range selects no frames: the dirfile has ${count}`);
  return { firstFrame, frames };
}
