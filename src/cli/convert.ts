import { convert } from '../tools/index.js';
import { ENCODING_NAMES, parseEncoding } from './encoding-option.js';
import { counted, printResult, runTool, TOOL_HELP, TOOL_OPTIONS } from './tool-output.js';
import { parseArguments, print, UsageError } from './usage.js';

const HELP = `Usage: getdata-wasm convert DIRFILE --encoding NAME [options]

Compresses or unpacks a dirfile in place. The format keeps its comments, and other files stay as they are.

  --encoding NAME              ${ENCODING_NAMES}
${TOOL_HELP}`;

export async function run(words: string[]): Promise<number> {
  const { values, positionals } = parseArguments(words, { encoding: { type: 'string' }, ...TOOL_OPTIONS });
  if (values.help) return print(HELP);
  const encoding = parseEncoding(values.encoding);
  if (positionals.length !== 1 || encoding === undefined) throw new UsageError('give one dirfile, and --encoding NAME');
  const result = await runTool('Converting', values.threads, (options) =>
    convert(positionals[0], { ...options, encoding }),
  );
  const { fields, bytesBefore, bytesAfter } = result;
  await printResult(result, values.json, [
    `Converted ${counted(fields.length, 'field')} to ${encoding}. The data took ${bytesBefore} bytes, and now takes ${bytesAfter}.`,
  ]);
  return 0;
}
