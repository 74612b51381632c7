import { compareDirfile, type FieldResult } from '../conformance/compare.js';
import { summaryLine } from '../conformance/reports.js';
import { inUlps } from '../conformance/tolerance.js';
import { requireNoFolderOfDirfiles } from '../tools/location.js';
import { parseWhole, settingsOf, SHARED_OPTIONS } from './conformance-options.js';
import { progress } from './progress.js';
import { forTerminal } from '../text/escaping.js';
import { parseCommandLine, print, requireCommand, UsageError } from './usage.js';

const HELP = `Usage: getdata-wasm compare [options] DIRFILE -- COMMAND...

Reads every field of DIRFILE through the reference and through the adapter that COMMAND starts,
without writing to it, and reports the first difference in each field, in the frame count and in
the names of the fields.

  --level LEVEL      standard, api or getdata (the default): whose answers are required
  --ulps N           allow floating-point errors of up to N units in the last place
  --seed N           choose other places for the short reads (default: 1)
  --timeout SECONDS  how long to wait for one answer (default: 10)
  --verbose          show the exchange, the adapter's standard error, and each skipped field

Exit status: 0 if all agree; 1 if any differs or no sample was compared; 2 for a wrong command line.
`;

const REASONS_SHOWN = 5;

/** One line, with the commonest reasons first. */
function skippedLine(skipped: FieldResult[], areListed = false): string {
  const fields = new Map<string, string[]>();
  for (const { field, reason = '' } of skipped) {
    const [kind] = reason.split(': ');
    fields.set(kind, [...(fields.get(kind) ?? []), field]);
  }
  const reasons = [...fields]
    .sort(([, one], [, other]) => other.length - one.length)
    .map(
      ([reason, [first, ...others]]) => `${first}${others.length > 0 ? ` and ${others.length} more` : ''} (${reason})`,
    );
  const more = reasons.length > REASONS_SHOWN ? '; and others' : '';
  const hint = areListed ? '' : '. --verbose gives each name and its full reason';
  return `Skipped: ${reasons.slice(0, REASONS_SHOWN).join('; ')}${more}${hint}`;
}

function largestErrorLine(passed: FieldResult[]): string {
  const [worst] = passed.filter(({ ulps }) => ulps).sort((one, other) => Number(other.ulps) - Number(one.ulps));
  return `Largest error in a field that passed: ${inUlps(worst?.ulps ?? 0)}${worst ? `, in ${worst.field}` : ''}`;
}

export async function run(words: string[]): Promise<number> {
  const { values, positionals, command } = parseCommandLine(words, { ...SHARED_OPTIONS, seed: { type: 'string' } });
  if (values.help) return print(HELP);
  if (positionals.length !== 1) throw new UsageError('give one dirfile, then --, then the adapter');
  requireCommand(command);

  const settings = settingsOf(values);
  requireNoFolderOfDirfiles(positionals[0]);
  const results = await compareDirfile(positionals[0], {
    adapter: command,
    ...settings,
    seed: parseWhole('seed', values.seed, 0),
    onResult: values.verbose ? undefined : progress(),
  });
  const [passed, failed, skipped] = ['passed', 'failed', 'skipped'].map((status) =>
    results.filter((result) => result.status === status),
  );
  const lines = [
    ...(values.verbose ? skipped : []).map(({ field, reason }) => `SKIP ${field}: ${reason}`),
    ...failed.map(({ field, reason }) => `FAIL ${field}: ${reason}`),
    ...(skipped.length > 0 ? [skippedLine(skipped, values.verbose)] : []),
    ...(settings.ulps ? [largestErrorLine(passed)] : []),
  ].map((line) => line.replace(/[^\n]+/g, forTerminal));
  process.stdout.write(
    [...lines, summaryLine({ passed: passed.length, failed: failed.length, skipped: skipped.length }), ''].join('\n'),
  );
  return failed.length === 0 && passed.length > 0 ? 0 : 1;
}
