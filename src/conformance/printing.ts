// Writes cases as docs/manual/case-files.md describes them.
import { errorName } from '../c/codes.js';
import type { Case, Level, Step } from './cases.js';
import { sampleTypeOf } from './judge.js';
import { hasAnswer } from './levels.js';
import { formatValue } from './notation.js';
import type { Answer, Value } from './protocol.js';

export function answerLines(step: Step, { result, error, message, callbacks }: Answer): string[] {
  const lines: string[] = [];
  if (result !== 0)
    lines.push(`  => ${(result === error && errorName(error)) || formatValue(result, sampleTypeOf(step))}`);
  if (callbacks) lines.push(`  ~> ${formatValue(callbacks)}`);
  if (error) lines.push(`  !! ${errorName(error) ?? error}${message === undefined ? '' : `, ${formatValue(message)}`}`);
  return lines;
}

/** The lines that give a step's level, if that is not `usual`, and the Standard's answer. */
export function levelLines(step: Step, usual: Level = 'getdata'): string[] {
  const { level = 'getdata', rules = [], standard } = step;
  const lines: string[] = [];
  if (hasAnswer(step) && (level !== usual || rules.length > 0)) lines.push(`  @@ ${[level, ...rules].join(' ')}`);
  if (standard) lines.push(`  ?> ${formatValue(standard as Value, sampleTypeOf(step))}`);
  return lines;
}

/**
 * Writes a case in the syntax of a `.cases` file, with the steps of its set-up in place. The first tag is left out,
 * because the name of the file supplies it.
 */
export function formatCase({ name, tags, spec, steps }: Case): string {
  const usual = steps.some(({ level }) => level === 'api') ? 'api' : undefined;
  return [
    `== ${name}`,
    ...(tags.length > 1 ? [`tags: ${tags.slice(1).join(' ')}`] : []),
    ...(spec ? [`spec: ${spec}`] : []),
    ...(usual ? [`level: ${usual}`] : []),
    ...steps.flatMap((step) => [
      step.source,
      ...(step.text ?? []).map((line) => `  | ${line}`),
      ...answerLines(step, step.expected),
      ...levelLines(step, usual),
    ]),
    '',
  ].join('\n');
}
