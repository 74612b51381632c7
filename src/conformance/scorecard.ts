// Sorts the results of a run by feature, for the table of scores and for the list of failures.
import { type FeatureKind, KNOWN, labelOf } from './features.js';
import type { CaseResult, ConformanceReport } from './runner.js';

const HEADINGS = ['Feature', 'Takes valid input', 'Refuses invalid input', 'Skipped'];
const SHOWN: FeatureKind[] = ['fieldTypes', 'dataTypes', 'directives', 'encodings', 'suffixes', 'versions'];

const ran = ({ status, known }: CaseResult): boolean => status !== 'skipped' || known === true;
const passed = ({ status, known }: CaseResult): boolean => status === (known ? 'failed' : 'passed');
const topicOf = ({ tags }: CaseResult): string => `cases of ${tags[0]}`;
const labelsOf = (result: CaseResult): string[] => [topicOf(result), ...(result.features ?? [])];

function byLabel(results: CaseResult[]): Map<string, CaseResult[]> {
  const groups = new Map<string, CaseResult[]>();
  for (const result of results) {
    for (const label of labelsOf(result)) {
      if (!groups.has(label)) groups.set(label, []);
      groups.get(label)?.push(result);
    }
  }
  return groups;
}

function row(label: string, results: CaseResult[]): string[] {
  const score = (input: CaseResult['input']): string => {
    const run = results.filter((result) => ran(result) && result.input === input);
    return run.length > 0 ? `${run.filter(passed).length} of ${run.length}` : '';
  };
  const skipped = results.filter((result) => !ran(result)).length;
  return [label[0].toUpperCase() + label.slice(1), score('valid'), score('invalid'), skipped ? String(skipped) : ''];
}

function rowsOf({ results }: ConformanceReport): string[][] {
  const counted = results.filter(({ features }) => features);
  const groups = byLabel(counted);
  const labels = [
    ...new Set(counted.map(topicOf)),
    ...SHOWN.flatMap((kind) => [...KNOWN[kind].keys()].map((name) => labelOf({ kind, name }))),
  ];
  return [
    ...labels.filter((label) => groups.has(label)).map((label) => row(label, groups.get(label) ?? [])),
    row('all', counted),
  ];
}

export function scorecard(report: ConformanceReport): string {
  const rows = [HEADINGS, ...rowsOf(report)];
  const widths = HEADINGS.map((_, column) => Math.max(...rows.map((cells) => cells[column].length)));
  const aligned = (cell: string, column: number): string => cell[column ? 'padStart' : 'padEnd'](widths[column]);
  return rows.map((cells) => `${cells.map(aligned).join('   ').trimEnd()}\n`).join('');
}

/** Formats the scores of a run, by feature, as a Markdown table for a README. */
export function markdownReport(report: ConformanceReport): string {
  const asText = (text: string): string => text.replace(/\p{Cc}/gu, ' ').replace(/[\\`*_[\]<>|&~]/g, '\\$&');
  const rows = [HEADINGS, ['---', '--:', '--:', '--:'], ...rowsOf(report)];
  return `Conformance of ${asText(report.adapter)}:\n\n${rows.map((cells) => `| ${cells.map(asText).join(' | ')} |\n`).join('')}`;
}

export interface FailureGroup {
  feature: string;
  /** How many cases with the feature ran. */
  run: number;
  /** The failed cases, with the simplest first. */
  failures: CaseResult[];
}

/** Groups the failures by likely cause: of the features that a case uses, the one whose cases fail most often. */
export function groupFailures({ results }: ConformanceReport): FailureGroup[] {
  const groups = [...byLabel(results.filter(ran))].map(([feature, cases]) => {
    const failures = cases.filter(({ status }) => status === 'failed');
    // The one added to the divisor keeps a feature with a single case from outranking a broad one.
    return { feature, run: cases.length, failures, share: failures.length / (cases.length + 1) };
  });
  const placed = new Set<CaseResult>();
  return groups
    .sort((one, other) => other.share - one.share)
    .map(({ feature, run, failures }) => {
      const own = failures.filter((result) => !placed.has(result));
      for (const result of own) placed.add(result);
      return { feature, run, failures: own.sort((one, other) => (one.size ?? 0) - (other.size ?? 0)) };
    })
    .filter(({ failures }) => failures.length > 0);
}
