// Says what a logger will do about a field that `repair` leaves shorter than the others.
import type { FieldCheck } from './verify.js';

/**
 * A sentence for each field that will end too soon, by its name.
 * @param lengthOf How many samples a field's file will have, if that is known.
 */
export function forecasts(
  checks: readonly FieldCheck[],
  reference: string | null | undefined,
  lengthOf: (check: FieldCheck) => number | undefined,
): Map<string, string> {
  const ends = new Map<string, number>();
  for (const check of checks) {
    const [{ name, start, perFrame }, length] = [check.raw, lengthOf(check)];
    if (length !== undefined) ends.set(name, (start + length) / perFrame);
  }
  const frames = Math.floor(ends.get(reference ?? '') ?? NaN);
  const sentences = new Map<string, string>();
  for (const [name, end] of ends) {
    if (end < frames)
      sentences.set(name, `appendFrames will pad its frames ${Math.floor(end)} to ${frames - 1} with zeros.`);
    else if (name === reference && [...ends.values()].some((other) => other > frames))
      sentences.set(
        name,
        `appendFrames will go on at frame ${frames}, and set aside what other fields have from there.`,
      );
  }
  return sentences;
}
