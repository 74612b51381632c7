import type { NumericType } from '../../c/types.js';
import type { Samples } from '../basics/names.js';
import { allocateSamples, elementsPerSample } from '../basics/sample-arrays.js';
import * as own from './bindings.js';
import type { Handle } from './handle.js';

/** Samples in another type, converted as a read in that type would be. */
export function convertSamples(handle: Handle, samples: Samples, from: NumericType, to: NumericType): Samples {
  if (from === to) return samples;
  const count = samples.length / elementsPerSample(from);
  const converted = allocateSamples('the samples', count, to);
  handle.run((D) => own.gdw_convert(D, count, from, samples, to, converted));
  return converted;
}
