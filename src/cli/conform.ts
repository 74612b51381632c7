import fs from 'node:fs';
import { loadCases } from '../conformance/cases.js';
import { formatCase } from '../conformance/printing.js';
import { jsonReport, junitReport, summaryLine, textReport } from '../conformance/reports.js';
import { type ConformanceReport, runConformance, select } from '../conformance/runner.js';
import { markdownReport } from '../conformance/scorecard.js';
import { shellWord } from '../host/commands.js';
import { destinationOf, writeInPlace } from './output.js';
import { progress } from './progress.js';
import { parseCommandLine, parseTimeout, print, requireCommand, UsageError } from './usage.js';

const HELP = `Usage: getdata-wasm conform [options] -- COMMAND...

Runs the conformance cases against the adapter that COMMAND starts.

  --name TEXT                  only the case of this name, or those whose name holds it (repeatable)
  --tag TAG                    only cases with this tag (repeatable)
  --skip-tag TAG               not cases with this tag (repeatable)
  --all                        also the cases tagged defect or undefined
  --strict                     also compare error texts, and the bytes of format and compressed files
  --known-failures FILE        cases that must fail, one name a line
  --write-known-failures FILE  write that list from this run
  --format FORMAT              text (the default), markdown (the scorecard alone), json or junit
  --output FILE                write the report here, and print text
  --timeout SECONDS            how long to wait for one answer (default: 10)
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
  timeout: { type: 'string' },
  cases: { type: 'string' },
  list: { type: 'boolean' },
  print: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
} as const;

function readNames(file: string): string[] {
  const lines = fs
    .readFileSync(file, 'utf8')
    .split(/\r?\n/)
    .map((line) => line.trim());
  return lines.filter((line) => line && !line.startsWith('#'));
}

/** Names that were known to fail but did not run this time stay on the list. */
function failingNames({ results }: ConformanceReport, known: string[]): string[] {
  const ran = results.filter((result) => result.status !== 'skipped' || result.known);
  const failing = ran.filter((result) => result.status === (result.known ? 'skipped' : 'failed'));
  return [...known.filter((name) => !ran.some((result) => result.name === name)), ...failing.map(({ name }) => name)];
}

/** Unlike elsewhere, "-" is here the name of a file. */
function save(file: string, text: string): Promise<void> {
  return writeInPlace(destinationOf(file === '-' ? './-' : file), (write) => write(text));
}

export async function run(words: string[]): Promise<number> {
  const { values, positionals, command } = parseCommandLine(words, OPTIONS);
  if (values.help) return print(HELP);
  const { format = 'text', output, strict, timeout } = values;
  if (positionals.length > 0)
    throw new UsageError(`"${positionals[0]}" is not an option; the adapter's command goes after --`);
  if (!Object.hasOwn(REPORTS, format))
    throw new UsageError(`--format takes text, markdown, json or junit, not "${format}"`);
  const cases = loadCases(values.cases);
  const filters = { names: values.name, tags: values.tag, skipTags: values['skip-tag'] };
  if (values.print) {
    const chosen = select(cases, filters);
    if (chosen.length === 0) throw new Error('no case matches; --list shows their names and tags');
    return print(chosen.map(formatCase).join('\n'));
  }
  if (values.list)
    return print(
      select(cases, filters)
        .map(({ name, tags }) => `${name}\t${tags.join(' ')}\n`)
        .join(''),
    );
  requireCommand(command);

  const knownFailures = values['known-failures'] === undefined ? [] : readNames(values['known-failures']);
  const report = await runConformance({
    adapter: command,
    cases,
    ...filters,
    all: values.all,
    strict,
    knownFailures,
    timeout: parseTimeout(timeout),
    onResult: progress(),
  });

  const kept = strict ? ['--strict'] : [];
  if (timeout) kept.push('--timeout', timeout);
  if (values.cases) kept.push('--cases', values.cases);
  const rerun = (name: string): string =>
    ['npx', 'getdata-wasm', 'conform', ...kept, '--name', name, '--', ...command].map(shellWord).join(' ');
  const listFile = values['write-known-failures'];
  if (listFile !== undefined)
    await save(
      listFile,
      failingNames(report, knownFailures)
        .map((name) => `${name}\n`)
        .join(''),
    );

  const formatted = REPORTS[format as keyof typeof REPORTS](report, rerun);
  if (output !== undefined) await save(output, formatted);
  process.stdout.write(output === undefined ? formatted : textReport(report, rerun));
  // Standard output must stay one JSON or XML document.
  if (output === undefined && format !== 'text') process.stderr.write(`${summaryLine(report)}\n`);
  return report.ok ? 0 : 1;
}
