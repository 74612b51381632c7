// Works out how many elements of an array C will read or write, so that a short array is refused before the call.
// The count is 0 where GetData will reject the other arguments without touching the array.
import * as gd from '../constants.js';
import type { Invocation } from './bind.js';
import { type Count, text } from './parameters.js';

const FIELD_CODE = 1;

export const one: Count = () => 1;

export function argument(position: number): Count {
  return (call) => call.number(position);
}

/** Looks up the call's field code. Gives the address of the field's real name, or 0 if there is none. */
export function resolvedField(call: Invocation): number {
  return call.resolve(text(call.values[FIELD_CODE] as string, call));
}

export const arrayLength: Count = (call) => {
  const field = resolvedField(call);
  return field && call.quietly('gd_array_len', field);
};

/** The length of the slice in a call that starts `(dirfile, field_code, start, n)`. */
export const slice: Count = (call) => (call.number(2) + call.number(3) <= arrayLength(call) ? call.number(3) : 0);

/** The number of LINCOM terms, given the position of the argument `n_fields`. */
export function terms(position: number): Count {
  return (call) =>
    call.number(position) >= 1 && call.number(position) <= gd.GD_MAX_LINCOM ? call.number(position) : 0;
}

/** The number of POLYNOM coefficients, given the position of the argument `poly_ord`. */
export function coefficients(position: number): Count {
  return (call) =>
    call.number(position) >= 1 && call.number(position) <= gd.GD_MAX_POLYORD ? call.number(position) + 1 : 0;
}

/** The `gd_alter_` calls take a count of 0 to mean the field's present count, which `present` then finds. */
export function orPresent(count: Count, position: number, present: Count): Count {
  return (call) => (call.number(position) === 0 ? present : count)(call);
}
