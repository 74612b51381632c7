// GetData rewrites a whole compressed file for each step backwards, so writes are put in the order of their positions.

/** Samples that were written together. */
export interface Stretch {
  first: number;
  count: number;
}

/** The part of a run that no later one has overwritten, without its first `skipped` samples. */
export interface VisiblePart<Run> extends Stretch {
  run: Run;
  skipped: number;
}

/** @param runs In the order in which they were written. */
export function inOrderOfPosition<Run extends Stretch>(runs: readonly Run[]): VisiblePart<Run>[] {
  const parts: VisiblePart<Run>[] = [];
  const part = (run: Run, first: number, end: number): VisiblePart<Run>[] =>
    end > first ? [{ run, first, count: end - first, skipped: first - run.first }] : [];
  const endOf = ({ first, count }: Stretch): number => first + count;
  for (const run of runs) {
    // Bisection finds the first part that ends after the run starts.
    let from = 0;
    for (let high = parts.length; from < high;) {
      const middle = (from + high) >> 1;
      if (endOf(parts[middle]) > run.first) high = middle;
      else from = middle + 1;
    }
    let to = from;
    while (to < parts.length && parts[to].first < endOf(run)) to++;
    const [head, tail] = to > from ? [parts[from], parts[to - 1]] : [];
    const before = head ? part(head.run, head.first, run.first) : [];
    const after = tail ? part(tail.run, endOf(run), endOf(tail)) : [];
    parts.splice(from, to - from, ...before, ...part(run, run.first, endOf(run)), ...after);
  }
  return parts;
}
