import { compareDirfile } from '../conformance/compare.js';
import { summaryLine } from '../conformance/reports.js';
import { progress } from './progress.js';
import { parseCommandLine, parseTimeout, print, requireCommand, UsageError } from './usage.js';

const HELP = `Usage: getdata-wasm compare [--timeout SECONDS] DIRFILE -- COMMAND...

Reads every field of DIRFILE through the reference and through the adapter that COMMAND starts,
without writing to it, and reports the first difference in each field, in the frame count and in
the names of the fields.

Exit status: 0 if all agree; 1 if any differs or no sample was compared; 2 for a wrong command line.
`;

export async function run(words: string[]): Promise<number> {
  const { values, positionals, command } = parseCommandLine(words, {
    timeout: { type: 'string' },
    help: { type: 'boolean', short: 'h' },
  });
  if (values.help) return print(HELP);
  if (positionals.length !== 1) throw new UsageError('give one dirfile, then --, then the adapter');
  requireCommand(command);

  const results = await compareDirfile(positionals[0], {
    adapter: command,
    timeout: parseTimeout(values.timeout),
    onResult: progress(),
  });
  const [passed, failed, skipped] = ['passed', 'failed', 'skipped'].map((status) =>
    results.filter((result) => result.status === status),
  );
  const lines = [
    ...skipped.map(({ field, reason }) => `SKIP ${field}: ${reason}`),
    ...failed.map(({ field, reason }) => `FAIL ${field}: ${reason}`),
  ];
  process.stdout.write(
    [...lines, summaryLine({ passed: passed.length, failed: failed.length, skipped: skipped.length }), ''].join('\n'),
  );
  return failed.length === 0 && passed.length > 0 ? 0 : 1;
}
