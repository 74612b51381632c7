// Moves samples into a caller's array, by the shortest way that gives GetData's bytes.
import * as gd from '../../c/index.js';
import { ARRAY_TYPES, type NumericType } from '../../c/types.js';
import type { OpenFile } from '../../host/disk.js';
import { GetDataError } from '../basics/errors.js';
import type { Samples } from '../basics/names.js';
import { elementsPerSample } from '../basics/sample-arrays.js';
import type { Handle } from '../handle/handle.js';
import { type AnySamples, BLOCK_SAMPLES } from '../handle/transfer.js';
import type { DataFiles } from './data-files.js';
import { measureEnd } from './extents.js';
import type { FieldPlan } from './plans.js';

/** Up to `count` samples from sample `first`, as `type`, into the start of `out`. */
interface ReadRequest {
  first: number;
  count: number;
  type: NumericType;
  out: Samples;
}

/** Bytes for each read of a file. What is to be swapped or widened should stay in the processor's cache. */
const [LONG_READ, SHORT_READ] = [1 << 24, 1 << 18];
const SWAPS = { 2: 'swap16', 4: 'swap32', 8: 'swap64' } as const;

const narrowBlocks: Partial<Record<NumericType, AnySamples>> = {};

function throughGetData(handle: Handle, plan: FieldPlan, { first, count, type: wanted, out }: ReadRequest): number {
  const { transfer } = handle;
  // A typed array converts a narrow integer to a double just as C does, and it does so while it copies.
  const type = (wanted === gd.GD_FLOAT64 && plan.narrowType) || wanted;
  const width = elementsPerSample(type);
  transfer.reserve(Math.min(count, BLOCK_SAMPLES) * gd.GD_SIZE(type));
  let done = 0;
  while (done < count) {
    const asked = Math.min(count - done, BLOCK_SAMPLES);
    const got = handle.checkedIfFailed(transfer.read(plan.code, first + done, asked, type));
    (out as AnySamples).set(transfer.samples(type).subarray(0, got * width), done * width);
    done += got;
    if (got < asked) break;
  }
  return done;
}

/** Reads samples of the field's own type straight from its unencoded file. */
function fromFile(handle: Handle, file: OpenFile, plan: FieldPlan, { first, count, out }: ReadRequest): number {
  const [{ start, byteOrder }] = plan.files;
  const size = gd.GD_SIZE(plan.nativeType);
  const swap = byteOrder & gd.GD_BIG_ENDIAN && SWAPS[out.BYTES_PER_ELEMENT as 2 | 4 | 8];
  const length = count * size;
  let done = 0;
  try {
    for (let got = 1; done < length && got > 0; done += got) {
      const asked = Math.min(length - done, swap ? SHORT_READ : LONG_READ);
      // Some versions of Node take no offset above 2 GiB.
      const target = done === 0 ? out : new Uint8Array(out.buffer, out.byteOffset + done, asked);
      got = handle.disk.read(file, target as Uint8Array, 0, asked, (first - start) * size + done);
      const [from, to] = [done - (done % size), done + got - ((done + got) % size)];
      if (swap) Buffer.from(out.buffer, out.byteOffset + from, to - from)[swap]();
    }
  } catch (error) {
    handle.check();
    throw error;
  }
  return Math.floor(done / size);
}

/** The same for a file of narrow integers that are wanted as doubles. */
function widenedFromFile(handle: Handle, file: OpenFile, plan: FieldPlan, { first, count, out }: ReadRequest): number {
  const type = plan.narrowType as NumericType;
  const block = (narrowBlocks[type] ??= new ARRAY_TYPES[type](SHORT_READ / gd.GD_SIZE(type)) as AnySamples);
  let done = 0;
  while (done < count) {
    const asked = Math.min(count - done, block.length);
    const got = fromFile(handle, file, plan, { first: first + done, count: asked, type, out: block });
    // For a few samples, a view costs more than a loop.
    if (got > 64) (out as AnySamples).set(block.subarray(0, got), done);
    else for (let at = 0; at < got; at++) out[done + at] = block[at];
    done += got;
    if (got < asked) break;
  }
  return done;
}

/** A short read of encoded files. An open file may not show what was added since it was opened; or it is damaged. */
function readAgain(files: DataFiles, plan: FieldPlan, request: ReadRequest, got: number): number {
  const [{ handle }, { first, count }] = [files, request];
  files.requireKnownEnd(plan.files);
  const expected = measureEnd(handle, plan, 0, first + count) - first;
  if (got >= expected) return got;
  for (const file of plan.files) files.close(file);
  const again = throughGetData(handle, plan, request);
  // A text file may end in a sample that is still being written.
  const hasText = plan.files.some(({ encoding }) => encoding.isLines);
  if (again >= expected || (hasText && first + again >= Math.max(measureEnd(handle, plan, 1), 1))) return again;
  const names = plan.files.map(({ name }) => name).join(' or ');
  const problem = `${plan.name} should reach sample ${first + expected}, but cannot be read from sample ${first + again}`;
  throw new GetDataError(gd.GD_E_IO, `The file of ${names} is damaged: ${problem}`);
}

const isInFile = ({ isArray, files, nativeType }: FieldPlan, first: number, count: number): boolean =>
  isArray && count > 0 && first >= files[0].start && (first + count) * gd.GD_SIZE(nativeType) < 2 ** 53;

function prepare(
  files: DataFiles,
  { isCompressed, files: inputs, perFrame }: FieldPlan,
  first: number,
  count: number,
): void {
  if (isCompressed) files.prepareToRead(inputs, Math.floor(first / perFrame), Math.ceil((first + count) / perFrame));
}

/** Reads one block into the handle's transfer buffer, where it stays. Returns the number of samples. */
export function readIntoTransfer(
  files: DataFiles,
  plan: FieldPlan,
  first: number,
  count: number,
  type: NumericType,
): number {
  const { handle } = files;
  const { transfer } = handle;
  prepare(files, plan, first, count);
  transfer.reserve(count * gd.GD_SIZE(type));
  if (type === plan.nativeType && isInFile(plan, first, count)) {
    // Opening the file may grow the memory, so the view of it is taken afterwards.
    const file = files.descriptorOf(plan.files[0]);
    return fromFile(handle, file, plan, { first, count, type, out: transfer.samples(type) });
  }
  const got = handle.checkedIfFailed(transfer.read(plan.code, first, count, type));
  if (got === count) return got;
  const out = new ARRAY_TYPES[type](count) as AnySamples;
  const again = readSamples(files, plan, { first, count, type, out });
  transfer.samples(type).set(out);
  return again;
}

/** Returns the number of samples read. */
export function readSamples(files: DataFiles, plan: FieldPlan, request: ReadRequest): number {
  const { first, count, type } = request;
  const [{ handle }, [file]] = [files, plan.files];
  prepare(files, plan, first, count);
  if (isInFile(plan, first, count)) {
    if (type === plan.nativeType) return fromFile(handle, files.descriptorOf(file), plan, request);
    if (type === gd.GD_FLOAT64 && plan.narrowType)
      return widenedFromFile(handle, files.descriptorOf(file), plan, request);
  }
  const got = throughGetData(handle, plan, request);
  return got < count && plan.isEncoded ? readAgain(files, plan, request, got) : got;
}
