// Groups the failures of a run by their likely cause.
import { WRONG_RESULT } from './outcome.js';
import type { CaseResult, ConformanceReport } from './runner.js';
import { byLabel, labelsOf, ran } from './scorecard.js';

export interface FailureGroup {
  /** The call, and the expected and the actual error. */
  cause: string;
  /** The failed cases, with the simplest first. */
  failures: CaseResult[];
}

/**
 * A wrong result has no error to go by, so such failures are split by feature. The feature that explains them best is
 * one that many of them use, and that few passing cases do.
 */
function splitByFeature({ cause, failures }: FailureGroup, run: Map<string, CaseResult[]>): FailureGroup[] {
  const groups: FailureGroup[] = [];
  for (let left = failures; left.length > 0;) {
    const [[label, own]] = [...byLabel(left)]
      .map(([name, cases]) => {
        const all = run.get(name) ?? [];
        const share = all.filter(({ status }) => status === 'failed').length / (all.length + 1);
        return [name, cases, cases.length * share ** 2] as const;
      })
      .sort((one, other) => other[2] - one[2]);
    groups.push({ cause: label === cause.split(':')[0] ? cause : `${cause}, with ${label}`, failures: own });
    left = left.filter((result) => !labelsOf(result).includes(label));
  }
  return groups;
}

/** The largest group comes first. */
export function groupFailures({ results }: ConformanceReport): FailureGroup[] {
  const causes = new Map<string, CaseResult[]>();
  for (const result of results.filter(({ status }) => status === 'failed')) {
    const cause = result.cause ?? result.reason ?? 'failed';
    if (!causes.has(cause)) causes.set(cause, []);
    causes.get(cause)?.push(result);
  }
  const run = byLabel(results.filter(ran));
  return [...causes]
    .map(([cause, failures]) => ({
      cause,
      failures: failures.sort((one, other) => (one.size ?? 0) - (other.size ?? 0)),
    }))
    .flatMap((group) => (group.cause.endsWith(WRONG_RESULT) ? splitByFeature(group, run) : [group]))
    .sort((one, other) => other.failures.length - one.failures.length);
}
