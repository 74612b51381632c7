// Reads excused.txt: the changes that no case could catch.
import fs from 'node:fs';

/** The reason for each change, by its name. */
export function parseExcuses(text) {
  const excuses = new Map();
  for (const [, why, names] of text.matchAll(/^([^#\s].*)\n((?: +.+\n)+)/gm))
    for (const name of names.trim().split(/, |\n +/)) excuses.set(name, why);
  return excuses;
}

export const EXCUSES = parseExcuses(fs.readFileSync(new URL('excused.txt', import.meta.url), 'utf8'));
