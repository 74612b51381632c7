// What is being viewed: one dirfile, or the dirfiles of a folder, laid along one axis.
import { basename } from 'node:path';
import { dirfilesIn } from '../../tools/set/members.js';
import { clockAxis, plainAxis } from '../common/clocks.js';
import type { Axis, Range, State } from '../common/protocol.js';
import { type ClockExtent, clockExtentOf, earlyEnd, type FrameExtent, frameExtentOf } from './extent.js';
import { type Measure, problemOf, stampOrNothing } from './field-reader.js';
import { Member, type Open } from './member.js';
import { recent, RecentlyUsed } from './recent.js';

/** Frames of one dirfile, and the positions that they take on the axis. */
export interface Section extends Range {
  member: Member;
  firstFrame: number;
  lastFrame: number;
  /** What is added to the clock's seconds, or to a frame number, to give a position. */
  offset: number;
  perSecond: number;
  frameLength: number;
}

export interface Layout {
  axis: Axis;
  sections: Section[];
  problems: string[];
}

/** A dirfile of a folder that has not grown for this long is finished, unless it is among the newest. */
const SETTLING_MILLISECONDS = 60_000;
/** The one before the newest may still get its last frames. */
const NEWEST_WATCHED = 2;
const FOLDER_MILLISECONDS = 500;
/** Growth since a look that was longer ago than this does not show that the writer is still at work. */
const WATCHING_MILLISECONDS = 5000;
const [MOST_CLOCKS, MOST_PROBLEMS] = [8, 5];

/** A member, and what was last seen of it. That outlasts its being closed. */
class Tracked {
  frames: FrameExtent = { firstFrame: 0, endFrame: 0 };
  readerId = 0;
  restarts = 0;
  grewAt = -Infinity;
  private lookedAt = -Infinity;
  private clocks = new RecentlyUsed<string, Promise<ClockExtent | string>>(MOST_CLOCKS);

  constructor(
    readonly member: Member,
    readonly createdAt: number,
    public changedAt: number,
  ) {}

  get isUnseen(): boolean {
    return this.lookedAt === -Infinity;
  }

  async look(): Promise<void> {
    const [before, { moves }, now] = [this.frames, this.member, Date.now()];
    this.frames = await this.member
      .use(({ dirfile, id }) => {
        this.readerId = id;
        return frameExtentOf(dirfile);
      })
      .catch((error) => ({ firstFrame: 0, endFrame: 0, problem: problemOf(error) }));
    const { endFrame, problem } = this.frames;
    if (this.member.moves > moves || (endFrame < before.endFrame && !problem)) this.restarts++;
    if (endFrame !== before.endFrame && !this.isUnseen) this.changedAt = now;
    if (endFrame > before.endFrame && now - this.lookedAt < WATCHING_MILLISECONDS) this.grewAt = now;
    this.lookedAt = now;
    this.clocks = new RecentlyUsed(MOST_CLOCKS);
  }

  clock(name: string): Promise<ClockExtent | string> {
    return this.clocks.use(name, () => this.member.use(({ dirfile }) => clockExtentOf(dirfile, name)).catch(problemOf));
  }
}

export class Run {
  /** In the order of their clocks. */
  private tracked: Tracked[] = [];
  private membership = 0;
  private readonly look = recent(() => this.lookNow());
  private readonly list = recent(async () => this.listFolder(), FOLDER_MILLISECONDS);

  /** With `time`, the path may be a folder of dirfiles, which that clock puts in order. */
  constructor(
    readonly path: string,
    readonly isFolder: boolean,
    readonly time: string | undefined,
    private readonly open: Open,
  ) {
    if (!isFolder) this.tracked = [new Tracked(new Member(path, open), 0, 0)];
  }

  async members(): Promise<Member[]> {
    return (await this.look()).map(({ member }) => member);
  }

  /** Changes when a format does, or the list of dirfiles. */
  async formatVersion(): Promise<string> {
    const newest = (await this.look()).at(-1);
    return `${this.membership}.${newest?.readerId}`;
  }

  /** If the clock cannot be used, the axis counts frames, and a problem says why. */
  async layout(clock: string | undefined): Promise<Layout> {
    const tracked = await this.look();
    const problems: string[] = [];
    const note = ({ member }: Tracked, problem?: string): void => {
      if (problem) problems.push(this.isFolder ? `${basename(member.path)}: ${problem}` : problem);
    };
    const timed: [Member, ClockExtent][] = [];
    for (const one of tracked) {
      const { problem } = one.member;
      note(one, problem && `The last good format is shown, since the present one cannot be read. ${problem}`);
      const extent = clock ? await one.clock(clock) : one.frames.problem;
      if (typeof extent === 'object') timed.push([one.member, extent]);
      else note(one, extent);
    }
    if (problems.length > MOST_PROBLEMS)
      problems.splice(MOST_PROBLEMS, Infinity, `And ${problems.length - MOST_PROBLEMS} more problems.`);
    return { ...(clock && timed.length > 0 ? byClock(clock, timed) : byFrames(tracked, this.isFolder)), problems };
  }

  async state(clock: string | undefined, fields: readonly string[]): Promise<Omit<State, 'catalogVersion'>> {
    const [tracked, { axis, sections, problems }, formatVersion] = await Promise.all([
      this.look(),
      this.layout(clock),
      this.formatVersion(),
    ]);
    const last = sections.at(-1);
    const newest = tracked.find(({ member }) => member === last?.member);
    const measureOf = (name: string): Promise<Partial<Measure> | undefined> | undefined =>
      last?.member.use((reader) => reader.field(name).measure()).catch((error) => ({ problem: problemOf(error) }));
    const measures = await Promise.all(fields.map(measureOf));
    // A field may be longer than the reference field, which may also be the one that is broken.
    const ends = measures.map((one) => (one?.endSample ?? 0) / (one?.samplesPerFrame ?? 1) + (last?.offset ?? 0));
    const writtenAt = Math.max(newest?.grewAt ?? -Infinity, newest?.frames.writtenAt ?? -Infinity);
    return {
      title: basename(this.path),
      path: last?.member.path ?? this.path,
      dirfiles: tracked.length,
      frames: tracked.reduce((sum, { frames }) => sum + frames.endFrame - (this.isFolder ? frames.firstFrame : 0), 0),
      axis: axis.clock === undefined ? { ...axis, to: Math.max(axis.to, ...ends) } : axis,
      restarts: this.isFolder ? 0 : tracked[0].restarts,
      idleSeconds: writtenAt > 0 ? Math.max(Date.now() - writtenAt, 0) / 1000 : undefined,
      fields: measures.map((measure) => ({
        version: `${formatVersion}.${measure?.version}`,
        length: measure?.endSample ?? 0,
        endsAt: earlyEnd(measure?.endSample ?? 0, measure?.samplesPerFrame ?? 1, newest?.frames.endFrame ?? 0),
        // Earlier dirfiles of a folder may have what the newest lacks.
        problem: this.isFolder ? undefined : measure?.problem,
      })),
      problems,
    };
  }

  close(): void {
    for (const { member } of this.tracked) member.close();
  }

  private listFolder(): void {
    const paths = new Set(dirfilesIn(this.path));
    const known = new Set(this.tracked.map(({ member }) => member.path));
    if (paths.size === known.size && [...paths].every((path) => known.has(path))) return;
    for (const { member } of this.tracked) if (!paths.has(member.path)) member.close();
    const changedAt = this.membership++ === 0 ? 0 : Date.now();
    const added = [...paths]
      .filter((path) => !known.has(path))
      .map((path) => new Tracked(new Member(path, this.open), stampOrNothing(path)?.status.mtimeMs ?? 0, changedAt));
    this.tracked = [...this.tracked.filter(({ member }) => paths.has(member.path)), ...added];
  }

  private async lookNow(): Promise<Tracked[]> {
    if (!this.isFolder) return this.tracked[0].look().then(() => this.tracked);
    await this.list();
    const byAge = this.tracked.toSorted((one, other) => one.createdAt - other.createdAt);
    const newest = [this.tracked, byAge].flatMap((list) => list.slice(-NEWEST_WATCHED));
    const starts = new Map<Tracked, number>();
    for (const one of this.tracked) {
      if (one.isUnseen || newest.includes(one) || Date.now() - one.changedAt < SETTLING_MILLISECONDS) await one.look();
      const extent = await one.clock(this.time as string);
      starts.set(one, typeof extent === 'string' ? -Number.MAX_VALUE : startOf(extent));
    }
    return (this.tracked = this.tracked.toSorted((one, other) => Number(starts.get(one)) - Number(starts.get(other))));
  }
}

/** The longest stretch decides, since a short one may be a wrong value. */
const startOf = ({ stretches }: ClockExtent): number =>
  stretches.reduce((one, other) => (other.lastFrame - other.firstFrame > one.lastFrame - one.firstFrame ? other : one))
    .first;

function byClock(name: string, timed: readonly [Member, ClockExtent][]): Omit<Layout, 'problems'> {
  const rises = timed.flatMap(([member, { stretches, perSecond, frameLength }]) =>
    stretches.map((stretch) => ({ member, perSecond, frameLength, ...stretch })),
  );
  const [, { units, perSecond, frameLength }] = timed[timed.length - 1];
  const [axis, offsets] = clockAxis({ name, units }, perSecond, rises, frameLength);
  const sections = rises.map(({ first, last, ...rest }, at) => {
    const offset = offsets[at];
    return { ...rest, offset, from: first + offset, to: last + offset };
  });
  return { axis, sections };
}

/** A folder's frames are numbered from 0, one dirfile after another, as a `DirfileSet` numbers them. */
function byFrames(tracked: readonly Tracked[], isFolder: boolean): Omit<Layout, 'problems'> {
  const start = isFolder ? 0 : tracked[0].frames.firstFrame;
  let end = start;
  const sections = tracked.map(({ member, frames: { firstFrame, endFrame } }, at) => {
    const [from, offset] = [at === 0 && !isFolder ? 0 : end, end - firstFrame];
    end += endFrame - firstFrame;
    const to = at === tracked.length - 1 ? Infinity : end;
    return {
      member,
      firstFrame: from - offset,
      lastFrame: to - offset - 1,
      offset,
      from,
      to,
      perSecond: 1,
      frameLength: 1,
    };
  });
  return { axis: plainAxis('frame', start, end), sections };
}
