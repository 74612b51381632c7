// Writes cases as docs/manual/conformance.md describes them.
import { errorName } from '../c/codes.js';
import type { Case, Step } from './cases.js';
import { sampleTypeOf } from './judge.js';
import { formatValue } from './notation.js';
import type { Answer } from './protocol.js';

export function answerLines(step: Step, { result, error, message, callbacks }: Answer): string[] {
  const lines: string[] = [];
  if (result !== 0)
    lines.push(`  => ${(result === error && errorName(error)) || formatValue(result, sampleTypeOf(step))}`);
  if (callbacks) lines.push(`  ~> ${formatValue(callbacks)}`);
  if (error) lines.push(`  !! ${errorName(error) ?? error}${message === undefined ? '' : `, ${formatValue(message)}`}`);
  return lines;
}

/**
 * Writes a case in the syntax of a `.cases` file, with the steps of its set-up in place. The first tag is left out,
 * because the name of the file supplies it.
 */
export function formatCase({ name, tags, spec, steps }: Case): string {
  return [
    `== ${name}`,
    ...(tags.length > 1 ? [`tags: ${tags.slice(1).join(' ')}`] : []),
    ...(spec ? [`spec: ${spec}`] : []),
    ...steps.flatMap((step) => [
      step.source,
      ...(step.text ?? []).map((line) => `  | ${line}`),
      ...answerLines(step, step.expected),
    ]),
    '',
  ].join('\n');
}
