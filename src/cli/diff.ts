import { diff } from '../tools/index.js';
import { printResult, runTool, TOOL_HELP, TOOL_OPTIONS } from './tool-output.js';
import { parseArguments, print, UsageError } from './usage.js';

const HELP = `Usage: getdata-wasm diff FIRST SECOND [options]

Compares two dirfiles by meaning: definitions, scalars, lookup tables and samples, whatever their encodings.
Exits with 0 if they are the same, 1 if they differ, and 2 if something could not be compared.

${TOOL_HELP}`;

export async function run(words: string[]): Promise<number> {
  const { values, positionals } = parseArguments(words, TOOL_OPTIONS);
  if (values.help) return print(HELP);
  if (positionals.length !== 2) throw new UsageError('give two dirfiles');
  const result = await runTool('Comparing', values.threads, (options) => diff(positionals[0], positionals[1], options));
  const { differences } = result;
  await printResult(
    result,
    values.json,
    differences.map(({ message }) => message),
  );
  return differences.some(({ kind }) => kind === 'unreadable') ? 2 : Math.min(differences.length, 1);
}
