import { type ErrorCode, errorName, type ErrorName } from '../../c/codes.js';
import * as gd from '../../c/constants.js';

/**
 * What is wrong with a data file: it is `'cut'` short; it is `'corrupt'`; a FLAC file has a `'surplus'` of audio; a text
 * file has a bad `'line'`; or an SIE file has a bad `'index'`.
 */
export type DamageKind = 'cut' | 'corrupt' | 'surplus' | 'line' | 'index';

/**
 * A failure that GetData reported, or that `Dirfile` found where GetData would have gone wrong. `code` says which kind.
 */
export class GetDataError extends Error {
  /** Always `'GetDataError'`. */
  override readonly name = 'GetDataError';
  /** The error's name in getdata.h, such as `'GD_E_IO'`. */
  readonly code: ErrorName;
  /** Set if the cause is a damaged data file. */
  declare readonly damage?: DamageKind;
  /** With `damage`: the RAW field whose file it is. */
  declare readonly field?: string;
  /** With `damage`: how many of that file's samples come before it, if that is known. */
  declare readonly readableSamples?: number;

  constructor(
    /** The error's value in getdata.h, such as -5. */
    readonly status: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
    this.code = errorName(status) ?? 'GD_E_INTERNAL_ERROR';
  }
}

const ADVICE: [RegExp, string][] = [
  [/Too many open files/, "Close some of the process's files or dirfiles, or raise its limit (ulimit -n)."],
  [
    /(?:literal|Scalar field|[Ss]amples per frame).*[-+ (]\d*[\d.],\d/,
    'Write numbers with a decimal point: a decimal comma is not understood.',
  ],
  [/^Memory allocation error/, 'One dirfile can use 4 GiB at most; read long fields with chunks().'],
  [/^Dirfile has been opened read-only/, 'Open it with { write: true }.'],
];

export function adviceFor(message: string): string | undefined {
  return ADVICE.find(([pattern]) => pattern.test(message))?.[1];
}

/** GetData's message, and what to do about it where that is not plain. */
export function withAdvice(message: string): string {
  const advice = adviceFor(message);
  return advice ? `${message}. ${advice}` : message;
}

export function refuse(problem: string, status: ErrorCode = gd.GD_E_UNSUPPORTED): never {
  throw new GetDataError(status, `${problem}. Nothing was changed.`);
}

/** Runs `work` on every item even if some fail, and then throws the first failure. */
export function forEachThenThrow<T>(items: readonly T[], work: (item: T, hasFailed: boolean) => void): void {
  const errors: unknown[] = [];
  for (const item of items) {
    try {
      work(item, errors.length > 0);
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length > 0) throw errors[0];
}
