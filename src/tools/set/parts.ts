// Which frames of which dirfiles a range of a set covers.
import { types } from 'node:util';
import type { Between, ClockSegment, SpanOptions, TimelineOptions } from '../../dirfile/index.js';
import { timeOfNanoseconds } from '../../dirfile/tables/clock/units.js';
import type { Span } from '../../dirfile/tables/span.js';
import type { Member } from './members.js';
import type { Opener } from './opener.js';

/** Some frames of one dirfile, by its own numbers. */
export interface Part extends Span {
  member: Member;
}

export function valueOf(time: number | bigint | Date, [{ clock }]: readonly Member[]): number | bigint {
  if (!types.isDate(time)) return time;
  return Number.isNaN(time.getTime()) ? NaN : timeOfNanoseconds(BigInt(time.getTime()) * 1_000_000n, clock.perSecond);
}

export function requireClock(field: string, time: string, option: string): void {
  if (field !== time) throw new TypeError(`${option}.field must be the set's clock, ${time}, and not ${field}`);
}

export function partsOf(members: readonly Member[], { firstFrame = 0, frames = Infinity }: SpanOptions): Part[] {
  return members.flatMap((member) => {
    const start = Math.max(member.start, firstFrame - member.shift);
    const end = Math.min(member.end, firstFrame + frames - member.shift);
    return end > start ? [{ member, firstFrame: start, frames: end - start }] : [];
  });
}

/** Only the dirfiles at the ends of the range are opened, and those with a reset, which may make it ambiguous. */
export async function spanBetween(opener: Opener, members: readonly Member[], between: Between): Promise<Span> {
  const { from = -Infinity, to = Infinity, firstFrame = 0, lastFrame = Infinity } = between;
  const [least, limit] = [valueOf(from, members), valueOf(to, members)];
  const parts = partsOf(members, { firstFrame, frames: lastFrame + 1 - firstFrame }).filter(
    ({ member }) => member.last >= least && member.first < limit,
  );
  const spans = new Map<Part, Span>();
  async function isMet(part: Part): Promise<boolean> {
    const own = { ...between, firstFrame: part.firstFrame, lastFrame: part.firstFrame + part.frames - 1 };
    const span = spans.get(part) ?? (await opener.using(part.member.path, (dirfile) => dirfile.framesBetween(own)));
    spans.set(part, span);
    return span.frames > 0;
  }
  while (parts.length > 0 && !(await isMet(parts[0]))) parts.shift();
  while (parts.length > 0 && !(await isMet(parts[parts.length - 1]))) parts.pop();
  if (parts.length === 0) return { firstFrame: 0, frames: 0 };
  for (const part of parts) if (part.member.clock.stretches.length > 1) await isMet(part);

  const [first, last] = [parts[0], parts[parts.length - 1]].map((part) => {
    const span = spans.get(part) as Span;
    return { start: span.firstFrame + part.member.shift, end: span.firstFrame + span.frames + part.member.shift };
  });
  return { firstFrame: first.start, frames: last.end - first.start };
}

export async function timelineAcross(
  opener: Opener,
  members: readonly Member[],
  time: string,
  options: TimelineOptions,
): Promise<ClockSegment[]> {
  const { from = -Infinity, to = Infinity, firstFrame: first = 0, lastFrame = Infinity } = options;
  const segments: ClockSegment[] = [];
  for (const { member, firstFrame, frames } of partsOf(members, { firstFrame: first, frames: lastFrame + 1 - first })) {
    if (Number(member.last) + member.clock.resolution < from || member.first > to) continue;
    const own = { ...options, firstFrame, lastFrame: firstFrame + frames - 1 };
    for (const segment of await opener.using(member.path, (dirfile) => dirfile.timeline(time, own)))
      segments.push({ ...segment, frames: segment.frames.map((frame) => frame + member.shift) });
  }
  return segments;
}
