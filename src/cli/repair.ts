import { repair } from '../tools/index.js';
import { counted, printResult, problemLines, runTool, TOOL_HELP, TOOL_OPTIONS } from './tool-output.js';
import { parseArguments, print, UsageError } from './usage.js';

const HELP = `Usage: getdata-wasm repair DIRFILE [options]

Mends what a crash has left: finishes recovery, saves the readable start of a cut file, removes half a sample, and
comments out a torn last format line. It keeps the original of each file that it changes. Exits with 1 if a problem remains.

  --dry-run                    only say what would be changed
  --trim                       also cut all fields to the last frame that all of them have whole
  --take-over                  count a writer of another machine or container as dead
${TOOL_HELP}`;

export async function run(words: string[]): Promise<number> {
  const { values, positionals } = parseArguments(words, {
    'dry-run': { type: 'boolean' },
    trim: { type: 'boolean' },
    'take-over': { type: 'boolean' },
    ...TOOL_OPTIONS,
  });
  if (values.help) return print(HELP);
  if (positionals.length !== 1) throw new UsageError('give one dirfile');
  const { 'dry-run': dryRun, trim, 'take-over': takeOver } = values;
  const result = await runTool('Repairing', values.threads, (options) =>
    repair(positionals[0], { ...options, dryRun, trim, takeOver }),
  );
  const { changes, folder, problems } = result;
  await printResult(result, values.json, [
    ...changes.map(({ message }) => `${dryRun ? 'to do' : 'done'}: ${message}`),
    ...problemLines(problems),
    ...(folder === undefined ? [] : [`The originals are in ${folder}`]),
    `${counted(changes.length, 'change')} ${dryRun ? 'would be made' : 'made'}, and ${counted(problems.length, 'problem')} left.`,
  ]);
  return problems.length > 0 ? 1 : 0;
}
