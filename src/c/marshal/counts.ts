// How many elements a call will touch. Where GetData refuses the call first, that is none.
import * as gd from '../constants.js';
import type { Call } from './bind.js';
import { type Count, text } from './parameters.js';

const FIELD_CODE = 1;

export const one: Count = () => 1;

export function argument(position: number): Count {
  return (call) => call.number(position);
}

/** The address of the name of the entry behind the call's field code, or 0. */
export function resolvedField(call: Call): number {
  return call.resolve(text(call.values[FIELD_CODE] as string, call));
}

export const arrayLength: Count = (call) => {
  const field = resolvedField(call);
  return field && call.quietly('gd_array_len', field);
};

/** For `(dirfile, field_code, start, n, ...)`. */
export const slice: Count = (call) => (call.number(2) + call.number(3) <= arrayLength(call) ? call.number(3) : 0);

/** LINCOM terms, from `n_fields`. */
export function terms(position: number): Count {
  return (call) =>
    call.number(position) >= 1 && call.number(position) <= gd.GD_MAX_LINCOM ? call.number(position) : 0;
}

/** POLYNOM coefficients, from `poly_ord`. */
export function coefficients(position: number): Count {
  return (call) =>
    call.number(position) >= 1 && call.number(position) <= gd.GD_MAX_POLYORD ? call.number(position) + 1 : 0;
}

/** In an alteration a count of 0 means the entry's present one, which `present` finds. */
export function orPresent(count: Count, position: number, present: Count): Count {
  return (call) => (call.number(position) === 0 ? present : count)(call);
}
