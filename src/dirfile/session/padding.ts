// Blanks the samples before a derived field's start, which GetData computes from the zeros that pad its inputs.
import * as gd from '../../c/index.js';
import type { NumericType } from '../../c/types.js';
import type { Samples } from '../basics/names.js';
import { elementsPerSample } from '../basics/sample-arrays.js';
import { convertSamples } from '../handle/converting.js';
import type { Handle } from '../handle/handle.js';
import type { AnySamples } from '../handle/transfer.js';
import { startOf } from './extents.js';
import type { FieldPlan } from './plans.js';

const FLOATING = gd.GD_IEEE754 | gd.GD_COMPLEX;

/** `out` holds `count` samples from sample `first`. Padding is NaN in a float field and 0 in an integer one. */
export function blankPadding(
  handle: Handle,
  plan: FieldPlan,
  { first, count, type, out }: { first: number; count: number; type: NumericType; out: Samples },
): void {
  if (plan.isRaw && !plan.isPart) return;
  const padded = Math.min((plan.start ??= startOf(handle, plan)) - first, count);
  if (padded <= 0) return;
  const gap = plan.nativeType & FLOATING ? NaN : 0;
  const pair = Float64Array.of(gap, plan.nativeType & gd.GD_COMPLEX ? NaN : 0);
  const [blank, values] = [convertSamples(handle, pair, gd.GD_COMPLEX128, type), out] as AnySamples[];
  const width = elementsPerSample(type);
  // A NaN that GetData made keeps its bits.
  for (let at = 0; at < padded * width; at++)
    if (!Object.is(values[at], blank[at % width])) values[at] = blank[at % width];
}
