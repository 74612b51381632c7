// What the commands verify, diff, repair and convert share.
import type { Problem, ToolOptions } from '../tools/index.js';
import { interruptibly } from './interruptible.js';
import { writeOut } from './output.js';
import { withProgress } from './progress.js';
import { parseCount } from './ranges.js';
import { forTerminal } from '../text/escaping.js';

export const TOOL_OPTIONS = {
  json: { type: 'boolean' },
  threads: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
} as const;

export const TOOL_HELP = `  --json                       print the result as JSON
  --threads N                  the most threads to use (default: the cores)
`;

/** Shows progress on a terminal, and lets a signal stop the work cleanly. */
export function runTool<T>(
  label: string,
  threads: string | undefined,
  tool: (options: ToolOptions) => Promise<T>,
): Promise<T> {
  const count = parseCount(threads, '--threads', 1);
  return interruptibly((signal) => withProgress(label, (onProgress) => tool({ threads: count, onProgress, signal })));
}

export function printResult(result: object, asJson: boolean | undefined, lines: readonly string[]): Promise<void> {
  const shown = asJson ? JSON.stringify(result, null, 2).split('\n') : lines;
  return writeOut(shown.map((line) => `${forTerminal(line)}\n`).join(''));
}

/** Problems that have the same advice stand together, above it. */
export function problemLines(problems: readonly Problem[]): string[] {
  return [...new Set(problems.map(({ advice }) => advice))].flatMap((advice) => [
    ...problems.filter((problem) => problem.advice === advice).map(({ message }) => `problem: ${message}`),
    `  ${advice}`,
  ]);
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;
