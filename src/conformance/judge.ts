import { isDeepStrictEqual } from 'node:util';
import { errorName } from '../c/codes.js';
import type { Step } from './cases.js';
import { formatValue } from './notation.js';
import { type Answer, isRecord, tagged, type Value } from './protocol.js';
import { firstDifference } from './samples.js';

/** How an adapter's answer differs from the expected one. */
export interface Difference {
  /** The expected answer, in the notation of the case files. */
  expected: string;
  /** The adapter's answer, in the same notation. */
  actual: string;
  /** If both answers are samples, the first sample that differs, with both of its values. */
  firstDifference?: string;
}

/** The bits of `gd_entry_t.flags` that describe GetData's own bookkeeping, which no other implementation need share. */
const INNER_ENTRY_FLAGS = 0x8002;

/** Calls that return lists whose order GetData's manual does not promise. */
const UNORDERED_LISTS = /_list|^gd_(aliases|match_entries|m?(strings|sarrays|carrays))$/;

const STRICT_CHECKS = ['exact', 'mode', 'gd_error_string'];

/** The type of the samples that a step answers with is always its last argument. */
export const sampleTypeOf = (step: Pick<Step, 'args'>): unknown => step.args.at(-1);

/** Where any code will do, an adapter's need not be GetData's, and GetData's name for the number would mislead. */
export const errorLabel = (error: number, anyErrorCode = false): string =>
  (!anyErrorCode && errorName(error)) || `error ${error}`;

export function formatAnswer(
  { result, error, message, callbacks }: Answer,
  type: unknown,
  anyErrorCode = false,
): string {
  const parts = [formatValue(result, type)];
  if (error)
    parts.push(`with ${errorLabel(error, anyErrorCode)}${message === undefined ? '' : ` ${formatValue(message)}`}`);
  if (callbacks) parts.push(`after callbacks ${formatValue(callbacks)}`);
  return parts.join(' ');
}

/**
 * GetData adds `.z` to some of the field codes that it writes. That suffix means the value itself, so it is ignored.
 */
const withoutDefaultSuffix = (code: Value): Value => (typeof code === 'string' ? code.replace(/\.z$/, '') : code);

function loosely(result: Value, verb: string): Value {
  if (UNORDERED_LISTS.test(verb) && Array.isArray(result)) return result.map((name) => JSON.stringify(name)).sort();
  if (verb !== 'gd_entry' || !isRecord(result)) return result;
  const entry = { ...result };
  if (typeof entry.flags === 'number') entry.flags &= ~INNER_ENTRY_FLAGS;
  for (const member of ['in_fields', 'scalar']) {
    const codes = entry[member];
    if (Array.isArray(codes)) entry[member] = codes.map(withoutDefaultSuffix);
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

/**
 * Says how `actual` differs from `expected`, or gives `undefined` if they agree. Error texts, the order of names, and
 * the steps in `STRICT_CHECKS` are compared only if `strict` is set.
 */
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
