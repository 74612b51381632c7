import { excerpt } from './protocol.js';
import type { CaseResult, ConformanceReport } from './runner.js';
import { type FailureGroup, groupFailures, scorecard } from './scorecard.js';

/** Given the name of a case, returns the shell command that runs it again, for a report to show with its failure. */
export type Rerun = (name: string) => string;

export function summaryLine({
  passed,
  failed,
  skipped,
}: Pick<ConformanceReport, 'passed' | 'failed' | 'skipped'>): string {
  return `${passed} passed, ${failed} failed, ${skipped} skipped`;
}

/** Describes one failed case in several lines: the step, both answers, and where the case and its specification are. */
export function describeFailure(result: CaseResult, rerun?: Rerun): string {
  const rows = {
    reason: result.reason,
    call: result.call,
    expected: result.expected && excerpt(result.expected, 600),
    actual: result.actual && excerpt(result.actual, 600),
    'first at': result.firstDifference,
    spec: result.spec,
    case: result.location,
    rerun: rerun?.(result.name),
  };
  const lines = Object.entries(rows).flatMap(([label, text]) =>
    text ? [`  ${`${label}:`.padEnd(10)}${text.replaceAll('\n', `\n${' '.repeat(12)}`)}`] : [],
  );
  return [`FAIL ${result.name}`, ...lines].join('\n');
}

const SHOWN_IN_FULL = 3;

function describeGroup({ feature, run, failures }: FailureGroup, rerun?: Rerun): string {
  const others = failures.slice(SHOWN_IN_FULL).map(({ name }) => `FAIL ${name}\n`);
  return [
    `=== ${feature}: ${failures.length} of ${run} failed\n`,
    ...failures.slice(0, SHOWN_IN_FULL).map((result) => `${describeFailure(result, rerun)}\n`),
    ...(others.length > 0 ? [others.join('')] : []),
  ].join('\n');
}

/** Formats a run for a terminal: the failures grouped by feature, then a table of scores, then the totals. */
export function textReport(report: ConformanceReport, rerun?: Rerun): string {
  const failures = groupFailures(report).map((group) => describeGroup(group, rerun));
  const leftOut = report.results.reduce((count, result) => count + (result.leftOut?.length ?? 0), 0);
  const omissions = leftOut > 0 ? [`Steps left out of cases that passed, as unsupported: ${leftOut}`] : [];
  const noneRan =
    !report.ok && report.failed === 0 ? ['No case ran: check the filters, and what the adapter declares.'] : [];
  return [...failures, scorecard(report), ...omissions, ...noneRan, `${summaryLine(report)}\n`].join('\n');
}

/** Formats a run as JSON. Given `rerun`, each failed result also has the command that runs it again. */
export function jsonReport(report: ConformanceReport, rerun?: Rerun): string {
  const results = report.results.map((result) =>
    result.status === 'failed' ? { ...result, rerun: rerun?.(result.name) } : result,
  );
  return `${JSON.stringify({ ...report, results }, null, 2)}\n`;
}

/** XML 1.0 cannot contain most control characters, even escaped. */
function xml(text = ''): string {
  return text
    .replace(/[^\n\t\P{Cc}]|\p{Surrogate}/gu, '\ufffd')
    .replace(/[<>&"]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

/** Formats a run as JUnit XML, which most CI services can display. */
export function junitReport(report: ConformanceReport, rerun?: Rerun): string {
  const detail = (result: CaseResult): string => {
    if (result.status === 'failed')
      return `<failure message="${xml(result.reason)}">${xml(describeFailure(result, rerun))}</failure>`;
    return result.status === 'skipped' ? `<skipped message="${xml(result.reason)}"/>` : '';
  };
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuite name="${xml(report.adapter)}" tests="${report.results.length}" failures="${report.failed}" skipped="${report.skipped}">`,
    ...report.results.map(
      (result) =>
        `  <testcase classname="${xml(result.tags[0])}" name="${xml(result.name)}">${detail(result)}</testcase>`,
    ),
    '</testsuite>\n',
  ].join('\n');
}
