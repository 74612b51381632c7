import { type FailureGroup, groupFailures } from './grouping.js';
import { excerpt } from './protocol.js';
import type { CaseResult, ConformanceReport } from './runner.js';
import { scorecard } from './scorecard.js';
import { inUlps, MOST_ULPS_SHOWN } from './tolerance.js';

/** Given the name of a case, returns the shell command that runs it again, for a report to show with its failure. */
export type Rerun = (name: string) => string;

export function summaryLine({
  passed,
  failed,
  skipped,
}: Pick<ConformanceReport, 'passed' | 'failed' | 'skipped'>): string {
  return `${passed} passed, ${failed} failed, ${skipped} skipped`;
}

const LINES_SHOWN = 20;

/** Shows control characters, which cases put in format files on purpose, as escapes. */
const visible = (text: string): string =>
  text.replace(/[^\n\t\P{Cc}]/gu, (letter) => `\\x${letter.charCodeAt(0).toString(16).padStart(2, '0')}`);

function listing([name, text]: [string, string]): string {
  const lines = text.replace(/\n$/, '').split('\n');
  const more = lines.length > LINES_SHOWN ? ['...'] : [];
  return [name, ...lines.slice(0, LINES_SHOWN).map((line) => `| ${excerpt(line)}`), ...more].join('\n');
}

/** Describes one failed case in several lines: the step, both answers, the rule behind it, and the case's format. */
export function describeFailure(result: CaseResult, rerun?: Rerun): string {
  const rows = {
    reason: result.reason,
    call: result.call,
    expected: result.expected && excerpt(result.expected, 600),
    actual: result.actual && excerpt(result.actual, 600),
    'first at': result.firstDifference,
    'off by': result.ulps && result.ulps <= MOST_ULPS_SHOWN && `${inUlps(result.ulps)} at most; see --ulps`,
    level: result.level,
    rule: result.rules?.map(({ text, source }) => `${text} [${source}]`).join('\n'),
    spec: !result.rules?.length && result.spec,
    files: Object.entries(result.files ?? {})
      .map(listing)
      .join('\n'),
    kept: result.kept,
    case: result.location,
    rerun: rerun?.(result.name),
  };
  const lines = Object.entries(rows).flatMap(([label, text]) =>
    text ? [`  ${`${label}:`.padEnd(10)}${text.replaceAll('\n', `\n${' '.repeat(12)}`)}`] : [],
  );
  return visible([`FAIL ${result.name}`, ...lines].join('\n'));
}

const SHOWN_IN_FULL = 3;

function describeGroup({ cause, failures }: FailureGroup, rerun?: Rerun): string {
  const others = failures.slice(SHOWN_IN_FULL).map(({ name }) => `FAIL ${name}\n`);
  return [
    `=== ${visible(cause)} (${failures.length} failed)\n`,
    ...failures.slice(0, SHOWN_IN_FULL).map((result) => `${describeFailure(result, rerun)}\n`),
    ...(others.length > 0 ? [others.join('')] : []),
  ].join('\n');
}

function notesOn({ results, ok, failed, skipped, known, ulps, notRun }: ConformanceReport): string[] {
  const leftOut = results.reduce((count, result) => count + (result.leftOut?.length ?? 0), 0);
  const worst = results.find((result) => result.status === 'passed' && ulps && result.ulps === ulps);
  return [
    leftOut > 0 && `Steps left out of cases that passed, as unsupported: ${leftOut}`,
    ulps !== undefined && `Largest error in a case that passed: ${inUlps(ulps)}${worst ? `, in "${worst.name}"` : ''}`,
    known &&
      `Known failures: ${known}. The last line counts them as skipped, with ${skipped - known} that did not run.`,
    notRun && `Stopped at the first failure. Cases not started: ${notRun}`,
    !ok && failed === 0 && 'No case ran: check the filters, the level, and what the adapter declares.',
  ].filter((note) => typeof note === 'string');
}

/** Formats a run for a terminal: the failures grouped by cause, then a table of scores, then the totals. */
export function textReport(report: ConformanceReport, rerun?: Rerun): string {
  const failures = groupFailures(report).map((group) => describeGroup(group, rerun));
  return [...failures, scorecard(report), ...notesOn(report), `${summaryLine(report)}\n`].join('\n');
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
    const type = result.known ? ' type="known failure"' : '';
    return result.status === 'skipped' ? `<skipped${type} message="${xml(result.reason)}"/>` : '';
  };
  const seconds = report.results.reduce((sum, result) => sum + (result.seconds ?? 0), 0);
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuite name="${xml(report.adapter)}" time="${seconds.toFixed(3)}" tests="${report.results.length}" failures="${report.failed}" skipped="${report.skipped}">`,
    ...report.results.map(
      (result) =>
        `  <testcase classname="${xml(result.tags[0])}" name="${xml(result.name)}" time="${(result.seconds ?? 0).toFixed(3)}">${detail(result)}</testcase>`,
    ),
    '</testsuite>\n',
  ].join('\n');
}
