import type { NumericType } from '../../c/types.js';
import type { Samples } from '../basics/names.js';
import { allocateSamples, elementsPerSample } from '../basics/sample-arrays.js';
import * as own from '../session/bindings.js';
import { Opening } from '../session/opening.js';

/** Samples in another type, converted as a read in that type would be. */
export function convertSamples(opening: Opening, samples: Samples, from: NumericType, to: NumericType): Samples {
  if (from === to) return samples;
  const count = samples.length / elementsPerSample(from);
  const converted = allocateSamples('the samples', count, to);
  opening.run((D) => own.gdw_convert(D, count, from, samples, to, converted));
  return converted;
}
