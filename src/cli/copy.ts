import type { CopyReport } from '../dirfile/index.js';
import { expandPatterns } from './columns.js';
import { ENCODING_NAMES, parseEncoding } from './encoding-option.js';
import { interruptibly } from './interruptible.js';
import { OPEN_HELP, OPEN_OPTIONS } from './opening.js';
import { withProgress } from './progress.js';
import { COMMON_HELP, COMMON_OPTIONS, parseSpan, SPAN_HELP, SPAN_OPTIONS } from './ranges.js';
import { openSource, spanToCopy } from './source.js';
import { forTerminal } from '../text/escaping.js';
import { parseArguments, print, UsageError } from './usage.js';

const HELP = `Usage: getdata-wasm copy SOURCE TARGET [FIELD...] [--encoding NAME] [options]

Writes a new dirfile with the fields (default: all), and with all that they need. It never overwrites.
A FIELD may be a pattern with * and ?. With none, broken fields are copied as they are, and are listed, as are
the files that are left behind.

  --encoding NAME              ${ENCODING_NAMES} (default: the source's)
${SPAN_HELP}${OPEN_HELP}${COMMON_HELP}`;

function warnOf({ broken, leftBehind }: CopyReport): void {
  const lines = [
    ...broken.map(({ field, problem }) => `${field} is broken, and is copied as it is. ${problem}`),
    ...leftBehind.map((file) => `${file} is left behind, because the format does not mention it`),
  ];
  for (const line of lines) process.stderr.write(`getdata-wasm: ${forTerminal(line)}\n`);
}

export async function run(words: string[]): Promise<number> {
  const { values, positionals } = parseArguments(words, {
    encoding: { type: 'string' },
    ...SPAN_OPTIONS,
    ...OPEN_OPTIONS,
    ...COMMON_OPTIONS,
  });
  if (values.help) return print(HELP);
  const [source, target, ...names] = positionals;
  if (target === undefined) throw new UsageError('give a dirfile to copy, and a path for the copy');
  const encoding = parseEncoding(values.encoding);
  const given = parseSpan(values);
  const dirfile = await openSource(source, [values.time], values);
  const fields = await expandPatterns(dirfile, names);
  const options = { ...(await spanToCopy(dirfile, given)), encoding, fields: fields.length > 0 ? fields : undefined };
  let report: CopyReport = { broken: [], leftBehind: [] };
  const onReport = (given: CopyReport): void => void (report = given);
  await interruptibly((signal) =>
    withProgress('Copying', (onProgress) => dirfile.copyTo(target, { ...options, onProgress, onReport, signal })),
  );
  warnOf(report);
  return 0;
}
