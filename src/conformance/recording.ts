// Fills in the answers of a case file from an adapter.
import { onInterruption } from '../host/interruption.js';
import { parseCases } from './cases.js';
import { type AdapterSource, Connection } from './connection.js';
import { withoutRandomName } from './judge.js';
import { answerLines } from './printing.js';
import type { ProcessOptions } from './process-adapter.js';
import { Workspace } from './workspace.js';

const ANSWER_LINE = /^ +(=>|~>|!!)/;
const TEXT_LINE = /^ +\|/;

/**
 * Gives the text of a case file with each answer as the adapter gives it. All other lines stay as they are.
 * @param file The file's path, for error messages.
 */
export async function recordCases(
  text: string,
  file: string,
  source: AdapterSource,
  options: ProcessOptions = {},
): Promise<string> {
  const lines = text.split(/\r?\n/);
  // The old answers need not parse. Blank lines stand in for them, so that errors give the right line.
  const cases = parseCases(lines.map((line) => (ANSWER_LINE.test(line) ? '' : line)).join('\n'), file);
  if (cases.length === 0) throw new SyntaxError(`${file} has no case; one starts with "== NAME"`);
  const answersAfter = new Map<number, string[]>();
  const connection = new Connection(source, options);
  try {
    const { adapter } = await connection.open();
    for (const { steps } of cases) {
      const workspace = new Workspace();
      const forget = onInterruption(() => workspace.remove());
      try {
        for (const step of steps) {
          const answer = await workspace.perform(step, adapter).catch((error: Error) => {
            throw new Error(`${file}:${step.line}: ${step.source}: ${error.message}`, { cause: error });
          });
          if (answer.message) answer.message = withoutRandomName(answer.message);
          let last = step.line - 1;
          while (TEXT_LINE.test(lines[last + 1] ?? '')) last++;
          answersAfter.set(last, answerLines(step, answer));
        }
        await adapter.send({ call: 'reset' });
      } finally {
        forget();
        workspace.remove();
      }
    }
  } finally {
    await connection.drop();
  }
  return lines
    .flatMap((line, at) => (ANSWER_LINE.test(line) ? [] : [line, ...(answersAfter.get(at) ?? [])]))
    .join(text.includes('\r\n') ? '\r\n' : '\n');
}
