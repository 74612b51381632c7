// Checks of what callers pass, made before anything is changed.
import { describe } from '../../c/marshal/parameters.js';

type OptionKind = 'boolean' | 'string' | 'count' | 'integer' | 'number' | 'function' | 'any';

/** The kind of each option. `any` leaves the check to the code that uses it. */
export type OptionKinds<Options> = Record<keyof Options, OptionKind>;

export function requireCount(value: unknown, what: string): asserts value is number {
  if (typeof value !== 'number') throw new TypeError(`${what} must be a number, not ${describe(value)}`);
  if (!Number.isSafeInteger(value) || value < 0)
    throw new RangeError(`${what} must be a whole number from 0 up, not ${value}`);
}

export function requireString(value: unknown, what: string): asserts value is string {
  if (typeof value !== 'string') throw new TypeError(`${what} must be a string, not ${describe(value)}`);
  if (value.includes('\0'))
    throw new TypeError(`${what} holds a NUL, which GetData cannot store: ${JSON.stringify(value)}`);
}

/** A misspelt option would otherwise be ignored, and the call would do something else. */
export function checkOptions<Options extends object>(options: Options, kinds: OptionKinds<Options>): void {
  if (typeof options !== 'object' || options === null)
    throw new TypeError(`options must be an object, not ${describe(options)}`);
  for (const name in options) {
    const kind: OptionKind | undefined = kinds[name];
    const value = options[name];
    if (kind === undefined)
      throw new TypeError(`there is no option "${name}"; the options are ${Object.keys(kinds).join(', ')}`);
    if (value === undefined || kind === 'any') continue;
    if (kind === 'count') requireCount(value, name);
    else if (kind === 'string') requireString(value, name);
    else if (kind === 'integer' ? !Number.isSafeInteger(value) : typeof value !== kind) {
      throw new TypeError(`${name} must be ${kind === 'integer' ? 'an' : 'a'} ${kind}, not ${describe(value)}`);
    }
  }
}
