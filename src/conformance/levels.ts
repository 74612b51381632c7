// Reduces a case to the checks of one level, and says which rules a check rests on.
import { apiRule } from './api-rules.js';
import { type Case, type Level, LEVELS, type Step } from './cases.js';
import { isClosing, isInspection, isOpening, isQuestion, isRead, writes } from './requirements.js';
import { type Rule, STANDARD_RULES } from './standard-rules.js';

const isCall = ({ verb }: Step): boolean => verb.startsWith('gd_');
const isStrictInspection = ({ verb }: Step): boolean => verb === 'exact' || verb === 'mode';

/** Whether the step has an answer to check. The others set the case up. */
export const hasAnswer = (step: Step): boolean => isCall(step) || isInspection(step) || isStrictInspection(step);

export const isWithin = ({ level = 'getdata' }: Pick<Step, 'level'>, highest: Level): boolean =>
  LEVELS.indexOf(level) <= LEVELS.indexOf(highest);

export function checkLevel(level: unknown): void {
  if (!LEVELS.includes(level as Level))
    throw new RangeError(`a level is standard, api or getdata, not ${JSON.stringify(level)}`);
}

/** The case with only the checks of a level and the steps that lead to them, or `undefined` if it has no such check. */
export function atLevel(item: Case, level: Level): Case | undefined {
  if (level === 'getdata') return item;
  const steps = item.steps.slice(0, item.steps.findLastIndex((step) => hasAnswer(step) && isWithin(step, level)) + 1);
  const isWriting = steps.some(writes);

  function isNeeded(step: Step, at: number): boolean {
    if (!hasAnswer(step) || isWithin(step, level)) return true;
    if (!isCall(step) || isQuestion(step)) return false;
    if (isWriting) return true;
    const next = steps
      .slice(at + 1)
      .find((other) => isCall(other) && other.handle === step.handle && (isOpening(other) || isWithin(other, level)));
    return !isClosing(step) && next !== undefined && !isOpening(next);
  }

  return steps.length > 0 ? { ...item, steps: steps.filter(isNeeded) } : undefined;
}

/** The rules behind a check. One that only looks at the result of an earlier call rests on that call's promise too. */
export function rulesBehind(step: Step, { steps }: Case): Rule[] {
  if (!isWithin(step, 'api')) return [];
  const named = (step.rules ?? []).flatMap((name) => STANDARD_RULES.get(name) ?? []);
  if (step.level === 'standard' && named.length > 0) return named;
  const isLook = !isCall(step) || isQuestion(step) || isOpening(step);
  const earlier = steps.slice(0, steps.indexOf(step)).filter((other) => isCall(other) && !isQuestion(other));
  const cause = earlier.findLast((other) => !isOpening(other) && !isClosing(other)) ?? earlier.at(-1);
  const isCauseShown = isLook && cause && (!isCall(step) || !isOpening(cause));
  const calls = [...(isCauseShown ? [cause] : []), step];
  const promises = calls.flatMap(({ verb, expected }) => apiRule(verb, expected.error) ?? []);
  return [...promises, ...(isRead(step) || isOpening(step) ? named : [])];
}
