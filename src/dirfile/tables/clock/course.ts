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

export function courseOf({ runs, zerosAfter }: ClockScan): Course {
  if (runs.length === 0) {
    // One zero is a clock that has just started. More are a channel that was never filled.
    return {
      stretches: zerosAfter?.end === (zerosAfter?.start ?? NaN) + 1 ? [[zerosAfter]] : [],
      slope: 0,
      resolution: 0,
    };
  }
  const tracker = new Tracker(runs);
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
