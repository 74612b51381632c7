import fs from 'node:fs';
import { closest } from 'fastest-levenshtein';
import { type Case, loadCases } from '../conformance/cases.js';
import { formatCase } from '../conformance/printing.js';
import { recordCases } from '../conformance/recording.js';
import { jsonReport, junitReport, summaryLine, textReport } from '../conformance/reports.js';
import {
  chooseCases,
  type ConformanceReport,
  CRASH_MARK,
  parseKnownFailures,
  runConformance,
} from '../conformance/runner.js';
import { markdownReport } from '../conformance/scorecard.js';
import { allTagsOf, unknownTags } from '../conformance/tags.js';
import { shellWord } from '../host/commands.js';
import { parseWhole, settingsOf, SHARED_OPTIONS } from './conformance-options.js';
import { destinationOf, withOutput, writeInPlace } from './output.js';
import { progress } from './progress.js';
import { forTerminal } from '../text/escaping.js';
import { parseCommandLine, print, requireCommand, UsageError } from './usage.js';

const HELP = `Usage: getdata-wasm conform [options] -- COMMAND...
       getdata-wasm conform --record FILE [-- COMMAND...]

Runs the conformance cases against the adapter that COMMAND starts.

  --level LEVEL                standard: what the Dirfile Standards require of a reader
                               api: also what the man pages of the C functions promise
                               getdata (the default): also GetData's own choices
  --ulps N                     allow floating-point errors of up to N units in the last place
  --name TEXT                  only the case of this name, or those whose name holds it (repeatable)
  --tag TAG                    only cases of this topic or feature, such as gzip (repeatable)
  --skip-tag TAG               not cases with this tag (repeatable)
  --all                        also the cases tagged defect or undefined
  --strict                     also compare error texts, and the bytes of format and compressed files
  --known-failures FILE        cases that must fail, one name a line
  --write-known-failures FILE  write that list from this run, which still fails if a case does
  --format FORMAT              text (the default), markdown (the scorecard alone), json or junit
  --output FILE                write the report here, and print text
  --timeout SECONDS            how long to wait for one answer (default: 10)
  --bail                       stop at the first failure
  --jobs N                     run N copies of the adapter at once
  --keep FOLDER                leave the dirfile of each failed case in this folder
  --verbose                    show each request and answer, and the adapter's standard error
  --record FILE                fill in the reference's answers in this case file, and print it
  --cases FOLDER               run the .cases files of this folder instead
  --list                       print the names and tags of the cases, and run nothing
  --print                      print the chosen cases as a case file, and run nothing

Exit status: 0 if all passed; 1 if any failed or none ran; 2 for a wrong command line.
`;

const REPORTS = { text: textReport, markdown: markdownReport, json: jsonReport, junit: junitReport };

const OPTIONS = {
  name: { type: 'string', multiple: true },
  tag: { type: 'string', multiple: true },
  'skip-tag': { type: 'string', multiple: true },
  all: { type: 'boolean' },
  strict: { type: 'boolean' },
  'known-failures': { type: 'string' },
  'write-known-failures': { type: 'string' },
  format: { type: 'string' },
  output: { type: 'string' },
  bail: { type: 'boolean' },
  jobs: { type: 'string' },
  keep: { type: 'string' },
  record: { type: 'string' },
  cases: { type: 'string' },
  list: { type: 'boolean' },
  print: { type: 'boolean' },
  ...SHARED_OPTIONS,
} as const;

function readNames(file: string): string[] {
  const lines = fs
    .readFileSync(file, 'utf8')
    .split(/\r?\n/)
    .map((line) => line.trim());
  return lines.filter((line) => line && !line.startsWith('#'));
}

/** Names that were known to fail but did not run this time stay on the list. */
function failingNames({ results }: ConformanceReport, known: Map<string, boolean>): string[] {
  const ran = results.filter((result) => result.status !== 'skipped' || result.known);
  const failing = ran.filter((result) => result.status === (result.known ? 'skipped' : 'failed'));
  const hasRun = new Set(ran.map(({ name }) => name));
  const entries = [
    ...[...known].filter(([name]) => !hasRun.has(name)),
    ...failing.map(({ name, crashed }) => [name, crashed]),
  ];
  return entries.map(([name, crashes]) => `${crashes ? CRASH_MARK : ''}${name}`);
}

/** Unlike elsewhere, "-" is here the name of a file. */
function save(file: string, text: string): Promise<void> {
  return writeInPlace(destinationOf(file === '-' ? './-' : file), (write) => write(text));
}

async function record(file: string, command: string[], settings: ReturnType<typeof settingsOf>): Promise<number> {
  // In a process of its own, the reference can be given up on if it hangs.
  const adapter = command.length > 0 ? command : [process.execPath, process.argv[1], 'adapter'];
  const text = await recordCases(fs.readFileSync(file, 'utf8'), file, adapter, settings);
  await withOutput(destinationOf(file === '-' ? './-' : file), (write) => write(text));
  return print(text);
}

function warn(text: string): void {
  process.stderr.write(`getdata-wasm: warning: ${forTerminal(text)}\n`);
}

function show(chosen: Case[], isInFull: boolean): number {
  if (!isInFull) return print(chosen.map(({ name, tags }) => `${name}\t${tags.join(' ')}\n`).join(''));
  if (chosen.length === 0) throw new Error('no case matches; --list shows their names and tags');
  return print(chosen.map(formatCase).join('\n'));
}

export async function run(words: string[]): Promise<number> {
  const { values, positionals, command } = parseCommandLine(words, OPTIONS);
  if (values.help) return print(HELP);
  const { format = 'text', output, strict } = values;
  if (positionals.length > 0)
    throw new UsageError(`"${positionals[0]}" is not an option; the adapter's command goes after --`);
  if (!Object.hasOwn(REPORTS, format))
    throw new UsageError(`--format takes text, markdown, json or junit, not "${format}"`);
  const settings = settingsOf(values);
  if (strict && settings.level !== 'getdata')
    throw new UsageError("--strict compares GetData's own choices, so it needs --level getdata");
  const jobs = parseWhole('jobs', values.jobs, 1);
  if (values.record !== undefined) return record(values.record, command, settings);
  const cases = loadCases(values.cases);
  const filters = { names: values.name, tags: values.tag, skipTags: values['skip-tag'], level: settings.level };
  for (const tag of unknownTags(cases, filters))
    warn(`there is no tag "${tag}"; the nearest is "${closest(tag, allTagsOf(cases))}"`);
  const chosen = chooseCases(cases, filters);
  if (chosen.length === 0 && chooseCases(cases, { ...filters, level: 'getdata' }).length > 0) {
    const advice =
      values.cases === undefined ? '' : `, or put the line "level: ${settings.level}" above a case's steps`;
    warn(`no chosen case has a check of the level ${settings.level}; leave out --level${advice}`);
  }
  if (values.print || values.list) return show(chosen, Boolean(values.print));
  requireCommand(command);

  const knownFailures = values['known-failures'] === undefined ? [] : readNames(values['known-failures']);
  const showProgress = progress();
  const report = await runConformance({
    adapter: command,
    cases,
    ...filters,
    all: values.all,
    strict,
    knownFailures,
    ...settings,
    bail: values.bail,
    // The exchanges of several adapters would be mixed up.
    jobs: values.verbose ? 1 : jobs,
    keep: values.keep,
    onResult: values.verbose ? undefined : showProgress,
  });
  if (report.notRun) showProgress({ status: 'skipped' }, 0, 0);

  const kept = strict ? ['--strict'] : [];
  for (const option of ['level', 'ulps', 'timeout', 'cases'] as const)
    if (values[option]) kept.push(`--${option}`, values[option]);
  const rerun = (name: string): string =>
    ['npx', 'getdata-wasm', 'conform', ...kept, '--name', name, '--', ...command].map(shellWord).join(' ');
  const listFile = values['write-known-failures'];
  if (listFile !== undefined) {
    const names = failingNames(report, parseKnownFailures(knownFailures, cases));
    await save(listFile, names.map((name) => `${name}\n`).join(''));
    const count = `${names.length} known ${names.length === 1 ? 'failure' : 'failures'}`;
    process.stderr.write(`Wrote ${count} to ${forTerminal(listFile)}. Pass it to --known-failures to excuse them.\n`);
  }

  const formatted = REPORTS[format as keyof typeof REPORTS](report, rerun);
  if (output !== undefined) await save(output, formatted);
  process.stdout.write(output === undefined ? formatted : textReport(report, rerun));
  // Standard output must stay one JSON or XML document.
  if (output === undefined && format !== 'text') process.stderr.write(`${summaryLine(report)}\n`);
  return report.ok ? 0 : 1;
}
