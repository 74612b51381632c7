// Finds how much of a read comes before the damage in a file, so that a loop can give that much before it throws.
import { GetDataError } from '../basics/errors.js';
import type { FieldPlan } from '../session/plans.js';
import type { Session } from '../session/session.js';

const isDamage = (error: unknown): error is GetDataError => error instanceof GetDataError && !!error.damage;

/** Whether an error is for damage that has readable samples before it. */
export const hasSoundStart = (error: unknown): error is GetDataError => isDamage(error) && !!error.readableSamples;

/** The sample of a field at which the damage of one of its inputs lies, if no PHASE shifts it. */
export function placeOfDamage(session: Session, { perFrame }: FieldPlan, damage: GetDataError): number {
  const [file] = session.plans.of(damage.field as string).files;
  return Math.floor(((file.start + (damage.readableSamples ?? 0)) * perFrame) / file.perFrame);
}

/**
 * Where a loop over a field ends. If damage hides that, it is `limit`, and the loop's reads will meet the damage,
 * unless the field is made from INDEX alone.
 */
export function endOfLoop(session: Session, plan: FieldPlan, limit: number): { end: number; damage?: GetDataError } {
  try {
    return { end: session.endUpTo(plan, limit) };
  } catch (damage) {
    if (!hasSoundStart(damage)) throw damage;
    // Another input may end the field before the damage.
    const place = placeOfDamage(session, plan, damage);
    const { end } = plan.files.length > 1 && place < limit ? endOfLoop(session, plan, place) : { end: place };
    return end < place ? { end } : { end: limit, damage };
  }
}

/**
 * The greatest count up to `most` for which `attempt` meets no damage.
 * @param guess The count that an error suggests. It is tried first, since each attempt may decode a whole file.
 */
export function mostThatReads(
  most: number,
  attempt: (count: number) => unknown,
  guess: (damage: GetDataError) => number,
): number {
  let [sound, broken, likely] = [0, most + 1, most];
  while (broken - sound > 1) {
    const count = [likely, likely + 1].find((one) => one > sound && one < broken) ?? Math.floor((sound + broken) / 2);
    try {
      attempt(count);
      sound = count;
    } catch (error) {
      if (!isDamage(error)) throw error;
      [broken, likely] = [count, guess(error)];
    }
  }
  return sound;
}
