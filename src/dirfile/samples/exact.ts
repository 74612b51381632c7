// Writing under the option `exact`, where C's conversions may not change a value.
import * as gd from '../../c/index.js';
import { GetDataError } from '../basics/errors.js';
import { outOfRangeError, requireFit } from '../basics/ranges.js';
import * as own from '../handle/bindings.js';
import { convertSamples } from '../handle/converting.js';
import type { FieldPlan, WritePlan } from '../session/plans.js';
import type { Session } from '../session/session.js';
import type { TypedSamples } from '../session/writing-blocks.js';

function requireWithinBits(session: Session, { name }: FieldPlan, { samples }: TypedSamples): void {
  const entry = session.run((D) => gd.gd_entry(D, name)) as gd.gd_entry_t;
  if (!('numbits' in entry)) return;
  const beyond = 2 ** (entry.numbits - Number(entry.field_type === gd.GD_SBIT_ENTRY));
  const at = samples.findIndex((value: number | bigint) => value < -beyond || value >= beyond);
  if (at >= 0) throw outOfRangeError(name, { at, value: String(samples[at]) }, `${entry.numbits} bits`);
}

export function writeExactly(session: Session, plan: WritePlan, first: number, given: TypedSamples): void {
  requireFit(plan.name, given.samples, given.type, plan.nativeType);
  if (plan.isRaw) return session.write(plan, first, given);
  requireWithinBits(session, plan, given);
  // Samples that are already buffered must not be judged by the range check below.
  session.writeBuffer.writeOut(plan.files.map(({ name }) => name));

  // The value to be stored is known only inside GetData, once it has inverted the derived field, so the check is made
  // there. GetData computes in the type that it is given, hence the conversion.
  const type = plan.nativeType as TypedSamples['type'];
  const widened: TypedSamples = { ...given, type, samples: convertSamples(session, given.samples, given.type, type) };
  const checkRange = own.gdw_check_range(session.instance);
  checkRange(type & (gd.GD_IEEE754 | gd.GD_COMPLEX));
  try {
    session.write(plan, first, widened);
  } catch (error) {
    if (!(error instanceof GetDataError) || error.status !== gd.GD_E_RANGE) throw error;
    const problem = `A value, or the first sample, lies outside what the input of ${plan.name} can hold`;
    throw new GetDataError(gd.GD_E_RANGE, `${problem}. Nothing was written.`);
  } finally {
    if (!session.instance.trap) checkRange(0);
  }
}
