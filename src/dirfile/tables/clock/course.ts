// Tells a clock's dropouts, which come back to its course, from its resets, which do not.
import { type Block, type ClockScan, elapsed, type Run } from './scan.js';

/** The sound blocks from one reset to the next. Their values never fall. */
export type Stretch = Block[];

export interface Course {
  stretches: Stretch[];
  /** The usual rise from one sample to the next. It is 0 if the clock never rises evenly. */
  slope: number;
  /** The usual rise among the samples that do rise. */
  resolution: number;
}

/** Samples with more rises than this are a running clock, and not a stuck or a random value. */
const FEW_RISES = 4;
/** How many runs back an excursion may have begun, and how many running ones it may have. */
const [MOST_RUNS_BACK, MOST_RUNNING] = [32, 16];
/** Noise would take quadratic time. Once this many runs have been tried, each search looks only a little ahead. */
const [MOST_TRIES, FEW_RUNS] = [1 << 22, 16];
/** A value at an end is wild if it is so many steps off the course: as after a gap, or else out of order. */
const [FAR_GAP, FAR_BACK] = [1000, 10];

/** Where a clock takes up its course again: how many of the runs before the fall stay, and the first run after. */
interface Comeback {
  kept: number;
  resumed: number;
}

function slopeOf(runs: readonly Run[]): number {
  const rising = runs.filter(({ rises }) => rises > 0);
  const samples = rising.reduce((sum, { start, end }) => sum + end - 1 - start, 0);
  if (samples === 0) return runs[0]?.step ?? 0;
  return rising.reduce((sum, { first, last }) => sum + elapsed(first, last), 0) / samples;
}

class Tracker {
  readonly slope: number;
  /** For each run, the rises from its start up to the next fall. */
  private readonly risesAhead: number[];
  private tries = 0;

  constructor(private readonly runs: readonly Run[]) {
    this.slope = slopeOf(runs);
    this.risesAhead = runs.map(({ rises }) => rises);
    for (let at = runs.length - 2; at >= 0; at--)
      if (runs[at + 1].first >= runs[at].last) this.risesAhead[at] += this.risesAhead[at + 1];
  }

  /** The runs that are no dropouts, in one list for each stretch. */
  soundRuns(): Run[][] {
    const stretches: Run[][] = [];
    for (let at = 0, sound: Run[] = []; at < this.runs.length; at++) {
      if (at === 0 || this.runs[at].first < sound[sound.length - 1].last) {
        const comeback = at > 0 && this.findComeback(sound, at);
        if (comeback) [sound.length, at] = [comeback.kept, comeback.resumed];
        else stretches.push((sound = []));
      }
      sound.push(this.runs[at]);
    }
    return stretches;
  }

  private isOnCourse(before: Run, after: Run, tolerance: number): boolean {
    const expected = this.slope * (after.start + 1 - before.end);
    return Math.abs(elapsed(before.last, after.first) - expected) <= 2 * before.step + expected * tolerance;
  }

  /**
   * The run `fallen` starts below the last sound one. Either the runs before it were too high, or it and some after it
   * are too low, or both. A stuck or random value is a dropout wherever the clock goes on afterwards. A running clock is
   * one only if it lies wholly off the course, which then goes on just where it should: dropping it otherwise could lose
   * real frames, while taking it for a reset at worst has a range refused.
   */
  private findComeback(sound: readonly Run[], fallen: number): Comeback | undefined {
    const { runs } = this;
    const top = sound[sound.length - 1];
    let offCourse: Comeback | undefined;
    let [skipped, overlapping, running] = [0, 0, 0];
    for (let resumed = fallen; resumed < runs.length; resumed++) {
      if (++this.tries > MOST_TRIES && resumed - fallen > FEW_RUNS) break;
      const after = runs[resumed];
      const goesOn = this.risesAhead[resumed] > FEW_RISES || resumed === runs.length - 1;
      let [dropped, crossing] = [skipped, overlapping];
      for (
        let kept = sound.length;
        kept > Math.max(sound.length - MOST_RUNS_BACK, 0) && crossing <= FEW_RISES;
        kept--
      ) {
        const before = sound[kept - 1];
        if (before.last <= after.first) {
          if (this.isOnCourse(before, after, dropped > FEW_RISES ? 0.002 : 0.1)) return { kept, resumed };
          if (dropped <= FEW_RISES && goesOn) offCourse ??= { kept, resumed };
        }
        dropped += before.rises;
        if (before.first <= after.first) crossing += before.rises;
      }
      skipped += after.rises;
      if (after.last >= top.last) overlapping += after.rises;
      if (overlapping > FEW_RISES || (after.rises > FEW_RISES && ++running > MOST_RUNNING)) break;
    }
    return offCourse;
  }

  /** Whether zeros beside a run are the clock's own values, since it is too close to 0 for them to be anything else. */
  isNearZero(zeros: Block, value: Run['first'], step: number): boolean {
    return Math.abs(Number(value)) <= Math.max(10 * (step || 1), 2 * this.slope * (zeros.end - zeros.start));
  }
}

/** The second widest, since one gap does not show that a clock is given to them. */
function usualGap(runs: readonly Run[]): number {
  const gaps = new Tracker(runs)
    .soundRuns()
    .flatMap((sound) => sound.slice(1).map((run, at) => elapsed(sound[at].last, run.first)));
  return gaps.sort((one, other) => other - one)[1] ?? 0;
}

/**
 * Leaves out stuck or random values at either end, where there is no course to come back to. Two values one step apart
 * are a clock that runs on, so a true gap or reset is mistaken only until the clock's next tick.
 */
function withoutWildEnds(runs: readonly Run[]): readonly Run[] {
  const isStep = (rise: number, { step }: Run, steps = 1): boolean => rise > step / 4 && rise <= 2.5 * step * steps;
  const follows = (before?: Run, after?: Run): boolean =>
    !!before && !!after && isStep(elapsed(before.last, after.first), after, after.start + 1 - before.end);
  const isRunning = (run: Run, at: number): boolean =>
    isStep(elapsed(run.first, run.last), run, Infinity) || follows(runs[at - 1], run) || follows(run, runs[at + 1]);
  const [from, to] = [runs.findIndex(isRunning), runs.findLastIndex(isRunning) + 1];
  if (from < 0 || to - from === runs.length) return runs;
  const body = runs.slice(from, to);
  if (body.reduce((sum, { rises }) => sum + rises, 0) <= FEW_RISES) return runs;

  const [first, last, slope, gap] = [runs[from], runs[to - 1], slopeOf(body), usualGap(body)];
  function isFarOff(before: Run, after: Run, { step }: Run): boolean {
    const rise = elapsed(before.last, after.first);
    return rise < -FAR_BACK * step || rise - slope * (after.start - before.end) > Math.max(FAR_GAP * step, 2 * gap);
  }
  function sifted(end: Run[], isWild: (run: Run) => boolean): Run[] {
    const samples = end.reduce((sum, run) => sum + run.end - run.start, 0);
    const isShort = end.length <= MOST_RUNS_BACK && samples < last.end - first.start;
    // A clock that is read much more seldom than before jumps at every sample, but always forward.
    const isSlow = end.length > FEW_RISES && end.every((run, at) => at === 0 || run.first > end[at - 1].last);
    return isShort && !isSlow ? end.filter((run) => !isWild(run)) : end;
  }
  return [
    ...sifted(runs.slice(0, from), (run) => isFarOff(run, first, first)),
    ...body,
    ...sifted(runs.slice(to), (run) => isFarOff(last, run, last)),
  ];
}

export function courseOf({ runs, zerosAfter }: ClockScan): Course {
  if (runs.length === 0) {
    // One zero is a clock that has just started. More are a channel that was never filled.
    return {
      stretches: zerosAfter?.end === (zerosAfter?.start ?? NaN) + 1 ? [[zerosAfter]] : [],
      slope: 0,
      resolution: 0,
    };
  }
  const tracker = new Tracker(withoutWildEnds(runs));
  const stretches = tracker.soundRuns().map((sound) =>
    sound.flatMap((run, at) => {
      const { zerosBefore, first, last, step, blocks } = run;
      const hasZeros =
        zerosBefore && first > 0 && (at === 0 ? tracker.isNearZero(zerosBefore, first, step) : sound[at - 1].last < 0);
      const endsInZeros = zerosAfter && run === runs.at(-1) && last < 0 && tracker.isNearZero(zerosAfter, last, step);
      return [...(hasZeros ? [zerosBefore] : []), ...blocks, ...(endsInZeros ? [zerosAfter] : [])];
    }),
  );
  return { stretches, slope: tracker.slope, resolution: runs[runs.length - 1].step };
}
