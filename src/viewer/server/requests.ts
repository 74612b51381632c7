// Checks what a request asks for against the limits.
import { type BinnedRange, LIMITS, type Range } from '../common/protocol.js';

/** A request that is turned down, with the HTTP status that says why. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

const bad = (problem: string): Refusal => new Refusal(400, problem);

export function namesIn(query: URLSearchParams, parameter: string, most: number): string[] {
  const names = query.getAll(parameter);
  if (names.length > most) throw bad(`A request may have at most ${most} of "${parameter}"`);
  if (names.some((name) => name.length > LIMITS.nameLength || name.includes('\0')))
    throw bad(`A field's name has at most ${LIMITS.nameLength} characters, and no NUL`);
  return names;
}

export function nameIn(query: URLSearchParams, parameter: string): string {
  const [name] = namesIn(query, parameter, 1);
  if (!name) throw bad(`Name a field with "${parameter}"`);
  return name;
}

function numberIn(query: URLSearchParams, parameter: string): number {
  const value = Number(query.get(parameter) || NaN);
  if (!Number.isFinite(value)) throw bad(`"${parameter}" must be a number`);
  return value;
}

export function rangeIn(query: URLSearchParams): Range {
  const [from, to] = [numberIn(query, 'from'), numberIn(query, 'to')];
  if (!(from < to && to - from < Infinity)) throw bad('"from" must be less than "to"');
  return { from, to };
}

export function binnedRangeIn(query: URLSearchParams): BinnedRange {
  const [range, step] = [rangeIn(query), numberIn(query, 'step')];
  if (!(step > 0 && (range.to - range.from) / step <= LIMITS.bins))
    throw bad(`"step" must divide the range into at most ${LIMITS.bins} bins`);
  return { ...range, step };
}
