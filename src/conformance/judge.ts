import { isDeepStrictEqual } from 'node:util';
import { errorName } from '../c/codes.js';
import type { Step } from './cases.js';
import { formatValue } from './notation.js';
import { type Answer, isRecord, tagged, type Value } from './protocol.js';
import { firstDifference } from './samples.js';

export interface Difference {
  expected: string;
  actual: string;
  /** For samples. */
  firstDifference?: string;
}

/** `gd_entry_t.flags` bits that tell of GetData's inner state, not of the field. */
const INNER_ENTRY_FLAGS = 0x8002;

/** The man pages promise no order for these. */
const UNORDERED_LISTS = /_list|^gd_(aliases|match_entries|m?(strings|sarrays|carrays))$/;

const STRICT_CHECKS = ['exact', 'mode', 'gd_error_string'];

/** The type of the samples that a step answers with is always its last argument. */
export const sampleTypeOf = (step: Pick<Step, 'args'>): unknown => step.args.at(-1);

export function formatAnswer({ result, error, message, callbacks }: Answer, type: unknown): string {
  const parts = [formatValue(result, type)];
  if (error) parts.push(`with ${errorName(error) ?? error}${message === undefined ? '' : ` ${formatValue(message)}`}`);
  if (callbacks) parts.push(`after callbacks ${formatValue(callbacks)}`);
  return parts.join(' ');
}

/** GetData adds the suffix `.z`, which means nothing, to some of the codes that it writes. */
const withoutIdleSuffix = (code: Value): Value => (typeof code === 'string' ? code.replace(/\.z$/, '') : code);

function loosely(result: Value, verb: string): Value {
  if (UNORDERED_LISTS.test(verb) && Array.isArray(result)) return result.map((name) => JSON.stringify(name)).sort();
  if (verb !== 'gd_entry' || !isRecord(result)) return result;
  const entry = { ...result };
  if (typeof entry.flags === 'number') entry.flags &= ~INNER_ENTRY_FLAGS;
  for (const member of ['in_fields', 'scalar']) {
    const codes = entry[member];
    if (Array.isArray(codes)) entry[member] = codes.map(withoutIdleSuffix);
  }
  return entry;
}

/** GetData ends the name of a temporary file with six random letters. */
export const withoutRandomName = (message: Value): Value =>
  typeof message === 'string' ? message.replace(/_[A-Za-z0-9]{6}(?=: )/, '_XXXXXX') : message;

function essentials({ result, error, message, callbacks }: Answer, verb: string, strict: boolean): Value {
  return [
    strict ? result : loosely(result, verb),
    error,
    callbacks ?? null,
    strict && error ? (message ?? null) : null,
  ];
}

/** How `actual` departs from `expected`, if it does. Error texts, the order of names, `exact` and `mode` count only when `strict`. */
export function judge(
  step: Pick<Step, 'verb' | 'args'>,
  expected: Answer,
  actual: Answer,
  strict: boolean,
  anyErrorCode = false,
): Difference | undefined {
  if (anyErrorCode && (step.verb === 'gd_error' || (expected.error && actual.error))) return undefined;
  if (!strict && STRICT_CHECKS.includes(step.verb)) return undefined;
  if (String(expected.message).includes('_XXXXXX: '))
    actual = { ...actual, message: withoutRandomName(actual.message ?? null) };
  if (isDeepStrictEqual(essentials(expected, step.verb, strict), essentials(actual, step.verb, strict)))
    return undefined;

  const type = sampleTypeOf(step);
  const [wanted, got] = [expected, actual].map(({ result }) => tagged(result, 'bytes'));
  return {
    expected: formatAnswer(expected, type),
    actual: formatAnswer(actual, type),
    firstDifference:
      wanted === undefined || got === undefined
        ? undefined
        : firstDifference(Buffer.from(wanted, 'hex'), Buffer.from(got, 'hex'), type),
  };
}
