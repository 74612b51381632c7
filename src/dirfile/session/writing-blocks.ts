// Hands samples to GetData in blocks, or appends them straight to an unencoded file.
import * as gd from '../../c/index.js';
import type { NumericType } from '../../c/types.js';
import type { OpenFile } from '../../host/disk.js';
import { GetDataError } from '../basics/errors.js';
import type { Samples, SampleType, WritableSamples } from '../basics/names.js';
import { asTyped, elementsPerSample, sampleCount, typeOfArray } from '../basics/sample-arrays.js';
import type { Handle } from '../handle/handle.js';
import { type AnySamples, BLOCK_SAMPLES } from '../handle/transfer.js';
import type { DataFiles } from './data-files.js';
import type { FieldPlan } from './plans.js';

/** In place of a first sample: write after the field's last. */
export const AT_END = -1;
/** Larger than for reading: each write costs the file system more. */
const WRITE_BLOCK_SAMPLES = 2 * BLOCK_SAMPLES;

/** Samples to be written, with the type that they have in the array. */
export interface TypedSamples {
  samples: Samples;
  type: NumericType;
  count: number;
}

/** What a caller may give to be written. */
export type SampleInput = WritableSamples | number | bigint;

export function typedSamples(
  plan: FieldPlan,
  values: SampleInput,
  chosen?: SampleType,
  what = 'the samples',
): TypedSamples {
  // One number is one real sample, even for a complex field.
  if (typeof values === 'number') return { samples: Float64Array.of(values), type: gd.GD_FLOAT64, count: 1 };
  if (typeof values === 'bigint') return typedSamples(plan, [values], undefined, what);
  const samples = asTyped(values, what);
  const type = typeOfArray(samples, chosen, plan.nativeType, what);
  return { samples, type, count: sampleCount(samples, type, 'the array') };
}

function throughGetData(handle: Handle, plan: FieldPlan, first: number, { samples, type, count }: TypedSamples): void {
  // Text is rewritten whole for each overwrite, and SIE's runs depend on where each write starts, so neither is split.
  const maySplit = plan.isRaw && !plan.files[0].encoding.isLines && !plan.files[0].encoding.isRuns;
  const block = maySplit ? Math.min(count, WRITE_BLOCK_SAMPLES) : count;
  const width = elementsPerSample(type);
  const { transfer } = handle;

  transfer.reserve(block * gd.GD_SIZE(type));
  try {
    for (let done = 0; done < count; done += block) {
      const length = Math.min(block, count - done);
      const part = length === count ? samples : samples.subarray(done * width, (done + length) * width);
      transfer.samples(type).set(part as AnySamples);
      const wrote = handle.checkedIfFailed(
        transfer.write(plan.code, first === AT_END ? AT_END : first + done, length, type),
      );
      if (wrote < length)
        throw new GetDataError(gd.GD_E_IO, `Only ${done + wrote} of ${count} samples were written to ${plan.name}`);
    }
  } finally {
    if (block > WRITE_BLOCK_SAMPLES) transfer.shrink();
  }
}

/** Writes to GetData's descriptor as GetData would, without entering WASM. `length` is the file's, if that is known. */
function appendStraight(handle: Handle, file: OpenFile, given: TypedSamples, length?: number): void {
  const [{ samples, count }, size] = [given, gd.GD_SIZE(given.type)];
  try {
    const end = Math.floor((length ?? handle.disk.fstat(file).size) / size) * size;
    handle.disk.write(file, samples as Uint8Array, 0, count * size, end, false);
  } catch (error) {
    handle.check();
    throw error;
  }
}

export function writeSamples(files: DataFiles, plan: FieldPlan, first: number, given: TypedSamples): void {
  const [file] = plan.files;
  files.beginUse(plan.files);
  const isAsStored = plan.isArray && !(file.byteOrder & gd.GD_BIG_ENDIAN) && given.type === plan.nativeType;
  const isPlainAppend = first === AT_END && isAsStored && given.count > 0 && given.count <= WRITE_BLOCK_SAMPLES;
  const descriptor = isPlainAppend && files.writableDescriptorOf(file);
  if (descriptor) return appendStraight(files.handle, descriptor, given, files.lengthOf(file));
  throughGetData(files.handle, plan, first, given);
  if (isPlainAppend) files.descriptorOf(file, true);
}
