// Says what is wrong with a format line, where GetData's message does not.
import { adviceFor } from './errors.js';
import { DIRECTIVES, FIELD_TYPES, SAMPLE_TYPES, WINDOW_OPERATORS } from './names.js';

const LONGEST_QUOTE = 200;
const CAPITALS = [
  ...Object.keys(FIELD_TYPES),
  ...Object.keys(SAMPLE_TYPES).map((name) => name.toUpperCase()),
  'FLOAT',
  'DOUBLE',
  ...Object.keys(WINDOW_OPERATORS),
];
const INVISIBLE = /[^\S \t\r\n\f\v]|[\u200b-\u200d\u2060\udca0]/u;

const codePointOf = (character: string): string =>
  `U+${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;

function miscased(line: string): string | undefined {
  const tokens = line.trim().split(/\s+/);
  const isMiscased = (token: string, words: string[]): boolean =>
    !words.includes(token) && words.includes(token.toUpperCase());
  const keyword = tokens[0].replace(/^\//, '');
  const isField = Object.hasOwn(FIELD_TYPES, tokens[1]?.toUpperCase() ?? '');
  if (!isField && isMiscased(keyword, DIRECTIVES)) return keyword;
  // Elsewhere such a word may be a field's name.
  const typeAt = keyword === 'META' ? 3 : 1;
  const wordAt = { RAW: 1, CONST: 1, CARRAY: 1, WINDOW: 3 }[tokens[typeAt]];
  const suspect = tokens[typeAt + (wordAt ?? 0)] ?? '';
  return isMiscased(suspect, CAPITALS) ? suspect : undefined;
}

function causeIn(line: string): string | undefined {
  const [space] = INVISIBLE.exec(line) ?? [];
  if (space) {
    const kind = '\u00a0\udca0\u202f'.includes(space) ? 'a no-break space' : 'an unusual space';
    return `The line holds ${kind} (${codePointOf(space.replace('\udca0', '\u00a0'))}); part tokens with ordinary spaces.`;
  }
  const word = miscased(line);
  if (word) return `Keywords are upper case: write ${word.toUpperCase()}, not ${word}.`;
  if (/^\s*\/?(ENDIAN|PROTECT)\s+\w*[A-Z]/.test(line)) return 'The word after this directive is lower case.';
  if (/[\u2018\u2019\u201c\u201d]/.test(line)) return 'The line holds a curly quote; write a straight one.';
  if (/[\u2212\u2013]\.?\d/.test(line)) return 'The line holds a dash for a minus sign; write a hyphen.';
  if (/^\s*[^\s,;]+[,;]\s*[A-Z]+\s*[,;]/.test(line)) return 'Tokens are parted by spaces, not by commas or semicolons.';
  return undefined;
}

/** GetData's message, the line, and its cause if that can be told. */
export function explainSyntaxError(message: string, line: string): string {
  const quoted = JSON.stringify(line.length > LONGEST_QUOTE ? `${line.slice(0, LONGEST_QUOTE)}...` : line);
  const advice = causeIn(line.replace(/#.*/, '')) ?? adviceFor(message);
  return `${message}. The line is ${quoted}${advice ? `. ${advice}` : ''}`;
}
