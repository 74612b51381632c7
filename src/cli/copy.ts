import { type Encoding, ENCODINGS } from '../dirfile/basics/encodings.js';
import { endBySignal, SIGNALS } from '../host/interruption.js';
import { expandPatterns } from './columns.js';
import { OPEN_HELP, OPEN_OPTIONS } from './opening.js';
import { withProgress } from './progress.js';
import { COMMON_HELP, COMMON_OPTIONS, parseSpan, SPAN_HELP, SPAN_OPTIONS } from './ranges.js';
import { openSource, spanToCopy } from './source.js';
import { parseArguments, print, UsageError } from './usage.js';

const NAMES = Object.keys(ENCODINGS).join(', ');
const HELP = `Usage: getdata-wasm copy SOURCE TARGET [FIELD...] [--encoding NAME] [options]

Writes a new dirfile with the fields (default: all), and with all that they need. It never overwrites.
A FIELD may be a pattern with * and ?.

  --encoding NAME              ${NAMES} (default: the source's)
${SPAN_HELP}${OPEN_HELP}${COMMON_HELP}`;

/** The threads must have stopped before what they wrote can be removed, so the signal takes effect only then. */
async function interruptibly(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
  const interruption = new AbortController();
  const onSignal = (name: NodeJS.Signals): void => interruption.abort(name);
  for (const name of SIGNALS) process.once(name, onSignal);
  try {
    await work(interruption.signal);
  } finally {
    for (const name of SIGNALS) process.off(name, onSignal);
    if (interruption.signal.aborted) endBySignal(interruption.signal.reason);
  }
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
  const encoding = values.encoding as Encoding | undefined;
  if (encoding !== undefined && !Object.hasOwn(ENCODINGS, encoding))
    throw new UsageError(`--encoding takes ${NAMES}, not "${encoding}"`);
  const given = parseSpan(values);
  const dirfile = await openSource(source, [values.time], values);
  const fields = await expandPatterns(dirfile, names);
  const options = { ...(await spanToCopy(dirfile, given)), encoding, fields: fields.length > 0 ? fields : undefined };
  await interruptibly((signal) =>
    withProgress('Copying', (onProgress) => dirfile.copyTo(target, { ...options, onProgress, signal })),
  );
  return 0;
}
