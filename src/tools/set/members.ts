// Finds the dirfiles of a set, and puts them in the order of their clocks.
import fs from 'node:fs';
import path from 'node:path';
import * as gd from '../../c/constants.js';
import { type ClockDescription, GetDataError } from '../../dirfile/index.js';
import { absolutePath } from '../../dirfile/storage/location.js';
import { elapsed } from '../../dirfile/tables/clock/scan.js';
import type { Dirfile } from '../../promises/index.js';
import { toHostPath } from '../../runtime/charset.js';

/** All that is remembered of one dirfile, so that a thousand take little memory. */
export interface Member {
  path: string;
  /** Its own frames: those for which the clock has all its samples. */
  start: number;
  end: number;
  /** What to add to its own frame numbers to get the set's. */
  shift: number;
  clock: ClockDescription;
  /** The least and the greatest time. */
  first: number | bigint;
  last: number | bigint;
}

/** A stretch of time between two dirfiles that neither covers. */
export interface Gap {
  /** The last time before it. */
  from: number | bigint;
  /** The first time after it. */
  to: number | bigint;
  /** The path of the dirfile that follows it. */
  before: string;
}

const isDirfile = (folder: string): boolean =>
  fs.statSync(toHostPath(path.join(folder, 'format')), { throwIfNoEntry: false })?.isFile() ?? false;
const isFolder = (file: string): boolean =>
  fs.statSync(toHostPath(file), { throwIfNoEntry: false })?.isDirectory() ?? false;

/** The dirfiles just below a folder. Hidden ones are unfinished copies, and a link such as `current` adds none twice. */
export function dirfilesIn(folder: string): string[] {
  if (!isFolder(folder) || isDirfile(folder)) return [];
  const entries = fs
    .readdirSync(toHostPath(folder), { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.'));
  const linksLast = entries.sort((one, other) => Number(one.isSymbolicLink()) - Number(other.isSymbolicLink()));
  const found = new Map<string, string>();
  for (const { name } of linksLast) {
    const inner = path.join(folder, name);
    const real = isFolder(inner) && isDirfile(inner) && fs.realpathSync(toHostPath(inner));
    if (real && !found.has(real)) found.set(real, inner);
  }
  return [...found.values()].sort();
}

export function pathsOf(source: string | URL | readonly (string | URL)[]): string[] {
  if (Array.isArray(source)) {
    if (source.length === 0) throw new TypeError('a set needs at least one dirfile');
    return source.map(absolutePath);
  }
  const folder = absolutePath(source as string | URL);
  const paths = isFolder(folder) && isDirfile(folder) ? [folder] : dirfilesIn(folder);
  if (paths.length === 0) throw new GetDataError(gd.GD_E_IO, `${folder} is not a folder with dirfiles in it`);
  return paths;
}

/** `undefined` if its clock shows no time. */
export async function memberOf(dirfile: Dirfile, time: string): Promise<Member | undefined> {
  const clock = await dirfile.describeClock(time);
  const { firstSample, endSample, samplesPerFrame } = await dirfile.info(time);
  const [start, end] = [Math.ceil(firstSample / samplesPerFrame), Math.floor(endSample / samplesPerFrame)];
  if (clock.stretches.length === 0 || end <= start) return undefined;
  const first = clock.stretches.map((stretch) => stretch.first).reduce((one, other) => (other < one ? other : one));
  const last = clock.stretches.map((stretch) => stretch.last).reduce((one, other) => (other > one ? other : one));
  return { path: dirfile.path, start, end, shift: 0, clock, first, last };
}

/** A coarse clock may end one dirfile and start the next on the same value. */
function overlaps(before: Member, after: Member): boolean {
  const isCoarse = before.clock.step < 0.75 * before.clock.resolution;
  return isCoarse ? after.first < before.last : after.first <= before.last;
}

/** Sorts the members, and numbers their frames one after another. */
export function inOrder(members: readonly Member[], time: string): Member[] {
  const refusal = (problem: string): Error => new GetDataError(gd.GD_E_DOMAIN, problem);
  const sorted = members.toSorted((one, other) => elapsed(other.first, one.first) || elapsed(other.last, one.last));
  let frames = 0;
  return sorted.map((member, at) => {
    const before = sorted[at - 1];
    if (before && before.clock.perSecond !== member.clock.perSecond)
      throw refusal(`The clock ${time} has other units in ${member.path} than in ${before.path}`);
    if (before && overlaps(before, member)) {
      const spans = [before, member].map(({ path: folder, first, last }) => `${folder} runs from ${first} to ${last}`);
      throw refusal(`The clocks of two dirfiles overlap: ${spans.join(', and ')}. Leave one of them out.`);
    }
    frames += member.end - member.start;
    return { ...member, shift: frames - member.end };
  });
}

export function gapsBetween(members: readonly Member[]): Gap[] {
  return members.slice(1).flatMap(({ first, path: before }, at) => {
    const { last, clock } = members[at];
    const isGap = elapsed(last, first) > 1.5 * Math.max(clock.step, clock.resolution);
    return isGap ? [{ from: last, to: first, before }] : [];
  });
}
