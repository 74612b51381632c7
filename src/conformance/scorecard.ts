// The table of scores of a run, by topic and by feature.
import { ALL_FEATURES, labelOf, tagOf } from './features.js';
import type { CaseResult, ConformanceReport } from './runner.js';

const HEADINGS = ['Feature', 'Takes valid input', 'Refuses invalid input', 'Skipped'];
const SHOWN = ALL_FEATURES.filter(({ kind }) => kind !== 'calls' && kind !== 'openFlags');

export const ran = ({ status, known }: CaseResult): boolean => status !== 'skipped' || known === true;
const passed = ({ status, known }: CaseResult): boolean => status === (known ? 'failed' : 'passed');
const topicOf = ({ tags }: CaseResult): string => `cases of ${tags[0]}`;
export const labelsOf = (result: CaseResult): string[] => [topicOf(result), ...(result.features ?? [])];

export function byLabel(results: CaseResult[]): Map<string, CaseResult[]> {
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

/** The last cell of each row is the tag that selects its cases. */
function rowsOf({ results }: ConformanceReport): string[][] {
  const counted = results.filter(({ features }) => features);
  const groups = byLabel(counted);
  const tags = new Map([
    ...counted.map((result): [string, string] => [topicOf(result), result.tags[0]]),
    ...SHOWN.map((feature): [string, string] => [labelOf(feature), tagOf(feature)]),
  ]);
  return [
    ...[...tags]
      .filter(([label]) => groups.has(label))
      .map(([label, tag]) => [...row(label, groups.get(label) ?? []), tag]),
    [...row('all', counted), ''],
  ];
}

export function scorecard(report: ConformanceReport): string {
  const rows = [[...HEADINGS, 'Tag'], ...rowsOf(report)];
  const widths = HEADINGS.map((_, column) => Math.max(...rows.map((cells) => cells[column].length)));
  const aligned = (cell: string, column: number): string => cell[column ? 'padStart' : 'padEnd'](widths[column] ?? 0);
  return rows.map((cells) => `${cells.map(aligned).join('   ').trimEnd()}\n`).join('');
}

/** Formats the scores of a run, by feature, as a Markdown table for a README. */
export function markdownReport(report: ConformanceReport): string {
  const asText = (text: string): string => text.replace(/\p{Cc}/gu, ' ').replace(/[\\`*_[\]<>|&~]/g, '\\$&');
  const rows = [HEADINGS, ['---', '--:', '--:', '--:'], ...rowsOf(report).map((cells) => cells.slice(0, -1))];
  const level = report.level && report.level !== 'getdata' ? `, at the level ${report.level}` : '';
  return `Conformance of ${asText(report.adapter)}${level}:\n\n${rows.map((cells) => `| ${cells.map(asText).join(' | ')} |\n`).join('')}`;
}
