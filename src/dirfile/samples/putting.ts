// Hands samples to GetData.
import * as gd from '../../c/index.js';
import type { NumericType } from '../../c/types.js';
import type { OpenFile } from '../../host/disk.js';
import { GetDataError } from '../basics/errors.js';
import type { Samples, SampleType, WritableSamples } from '../basics/names.js';
import { asTyped, elementsPerSample, sampleCount, typeOfArray } from '../basics/sample-arrays.js';
import { Opening } from '../session/opening.js';
import { type AnySamples, BLOCK_SAMPLES } from '../session/transfer.js';
import { openFileOf } from './blocks.js';
import type { Plan } from './plan.js';

export const AT_END = -1;
/** Larger than for reading: each write costs the file system more. */
const WRITE_BLOCK_SAMPLES = 2 * BLOCK_SAMPLES;

/** Samples that a caller has given. */
export interface Given {
  samples: Samples;
  type: NumericType;
  count: number;
}

export function givenFor(
  plan: Plan,
  values: WritableSamples | number | bigint,
  chosenType?: SampleType,
  what = 'the samples',
): Given {
  // One number is one real sample, even for a complex field.
  if (typeof values === 'number') return { samples: Float64Array.of(values), type: gd.GD_FLOAT64, count: 1 };
  if (typeof values === 'bigint') return givenFor(plan, [values], undefined, what);
  const samples = asTyped(values, what);
  const type = typeOfArray(samples, chosenType, plan.nativeType, what);
  return { samples, type, count: sampleCount(samples, type, 'the array') };
}

/** Text is rewritten whole for each overwrite, and SIE's runs depend on where each write starts. */
function writesInBlocks({ isRaw, raws }: Plan): boolean {
  return isRaw && raws[0].encoding !== gd.GD_TEXT_ENCODED && raws[0].encoding !== gd.GD_SIE_ENCODED;
}

function putThroughGetData(opening: Opening, plan: Plan, first: number, { samples, type, count }: Given): void {
  const block = writesInBlocks(plan) ? Math.min(count, WRITE_BLOCK_SAMPLES) : count;
  const width = elementsPerSample(type);
  const { transfer } = opening;

  transfer.reserve(block * gd.GD_SIZE(type));
  try {
    for (let done = 0; done < count; done += block) {
      const length = Math.min(block, count - done);
      const part = length === count ? samples : samples.subarray(done * width, (done + length) * width);
      transfer.samples(type).set(part as AnySamples);
      const wrote = opening.checkedIfFailed(
        transfer.write(plan.code, first === AT_END ? AT_END : first + done, length, type),
      );
      if (wrote < length)
        throw new GetDataError(gd.GD_E_IO, `Only ${done + wrote} of ${count} samples were written to ${plan.name}`);
    }
  } finally {
    if (block > WRITE_BLOCK_SAMPLES) transfer.shrink();
  }
}

/** The two calls that GetData would make, to the file that it has open. */
function appendStraight(opening: Opening, file: OpenFile, { samples, type, count }: Given): void {
  const size = gd.GD_SIZE(type);
  try {
    const end = Math.floor(opening.disk.fstat(file).size / size) * size;
    opening.disk.write(file, samples as Uint8Array, 0, count * size, end, false);
  } catch (error) {
    opening.check();
    throw error;
  }
}

export function put(opening: Opening, plan: Plan, first: number, given: Given): void {
  const { layout, open } = plan;
  const { type, count } = given;
  const isAsStored = layout?.isSwapped === false && type === plan.nativeType;
  const isPlainAppend = first === AT_END && isAsStored && count > 0 && count <= WRITE_BLOCK_SAMPLES;
  if (isPlainAppend && open?.isWritten && open.closings === opening.disk.closings)
    return appendStraight(opening, open.file, given);
  putThroughGetData(opening, plan, first, given);
  if (isPlainAppend) openFileOf(opening, plan).isWritten = true;
}
