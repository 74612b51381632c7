import { type Note, verify } from '../tools/index.js';
import { counted, printResult, problemLines, runTool, TOOL_HELP, TOOL_OPTIONS } from './tool-output.js';
import { parseArguments, print, UsageError } from './usage.js';

const HELP = `Usage: getdata-wasm verify DIRFILE [options]

Reads all of a dirfile, and says whether it is whole. Exits with 1 if it has a problem.

  --write-checksums FILE       record a hash of each field's samples and definition
  --checksums FILE             check them; they still hold after a change of encoding or byte order
${TOOL_HELP}`;

const MOST_NOTES_A_KIND = 10;

function noteLines(notes: readonly Note[]): string[] {
  return [...new Set(notes.map(({ kind }) => kind))].flatMap((kind) => {
    const lines = notes.filter((note) => note.kind === kind).map(({ message }) => `note: ${message}`);
    const more = lines.splice(MOST_NOTES_A_KIND).length;
    return more > 0 ? [...lines, `note: And ${more} more like that; --json lists them all.`] : lines;
  });
}

export async function run(words: string[]): Promise<number> {
  const { values, positionals } = parseArguments(words, {
    checksums: { type: 'string' },
    'write-checksums': { type: 'string' },
    ...TOOL_OPTIONS,
  });
  if (values.help) return print(HELP);
  if (positionals.length !== 1) throw new UsageError('give one dirfile');
  const { checksums, 'write-checksums': writeChecksums } = values;
  const result = await runTool('Verifying', values.threads, (options) =>
    verify(positionals[0], { ...options, checksums, writeChecksums }),
  );
  const { problems, notes, files, samples, wroteChecksums } = result;
  const written = wroteChecksums
    ? `Wrote the checksums to ${writeChecksums}.`
    : 'No checksums were written. Mend the problems first.';
  await printResult(result, values.json, [
    ...noteLines(notes),
    ...problemLines(problems),
    ...(writeChecksums === undefined ? [] : [written]),
    `${problems.length > 0 ? counted(problems.length, 'problem') : 'No problems'} in ${counted(files, 'data file')} with ${counted(samples, 'sound sample')}.`,
  ]);
  return problems.length > 0 ? 1 : 0;
}
