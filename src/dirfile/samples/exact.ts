// Writing under the option `exact`, where C's conversions may not change a value.
import * as gd from '../../c/index.js';
import { GetDataError } from '../basics/errors.js';
import { misfitError, requireFit } from '../basics/ranges.js';
import * as own from '../session/bindings.js';
import { Opening } from '../session/opening.js';
import { convertSamples } from './converting.js';
import type { Plan } from './plan.js';
import type { Given } from './putting.js';

function requireWithinBits(opening: Opening, { name }: Plan, { samples }: Given): void {
  const entry = opening.run((D) => gd.gd_entry(D, name)) as gd.gd_entry_t;
  if (!('numbits' in entry)) return;
  const beyond = 2 ** (entry.numbits - Number(entry.field_type === gd.GD_SBIT_ENTRY));
  const at = samples.findIndex((value: number | bigint) => value < -beyond || value >= beyond);
  if (at >= 0) throw misfitError(name, { at, value: String(samples[at]) }, `${entry.numbits} bits`);
}

export function writeExactly(opening: Opening, plan: Plan, given: Given, write: (given: Given) => void): void {
  requireFit(plan.name, given.samples, given.type, plan.nativeType);
  if (plan.isRaw) return write(given);
  requireWithinBits(opening, plan, given);

  // GetData undoes a derivation in the type that it is given, and only then knows what must be stored.
  const type = plan.nativeType as Given['type'];
  const widened: Given = { ...given, type, samples: convertSamples(opening, given.samples, given.type, type) };
  const checkRange = own.gdw_check_range(opening.instance);
  checkRange(type & (gd.GD_IEEE754 | gd.GD_COMPLEX));
  try {
    write(widened);
  } catch (error) {
    if (!(error instanceof GetDataError) || error.status !== gd.GD_E_RANGE) throw error;
    const problem = `A value, or the first sample, lies outside what the input of ${plan.name} can hold`;
    throw new GetDataError(gd.GD_E_RANGE, `${problem}. Nothing was written.`);
  } finally {
    if (!opening.instance.trap) checkRange(0);
  }
}
