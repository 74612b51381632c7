// Moves samples into a caller's array, by the shortest way that gives GetData's bytes.
import * as gd from '../../c/index.js';
import { ARRAY_TYPES, type NumericType } from '../../c/types.js';
import { elementsPerSample } from '../basics/sample-arrays.js';
import { Opening } from '../session/opening.js';
import { type AnySamples, BLOCK_SAMPLES } from '../session/transfer.js';
import type { Plan } from './plan.js';

/** Bytes for each read of a file. What is to be swapped or widened should stay in the processor's cache. */
const [LONG_READ, SHORT_READ] = [1 << 24, 1 << 18];
const SWAPS = { 2: 'swap16', 4: 'swap32', 8: 'swap64' } as const;

const narrowBlocks: Partial<Record<NumericType, AnySamples>> = {};

/** A typed array converts an integer of 32 bits to a double as C does, and as it copies. */
function throughGetData(
  opening: Opening,
  plan: Plan,
  first: number,
  count: number,
  wanted: NumericType,
  out: AnySamples,
): number {
  const { transfer } = opening;
  const type = (wanted === gd.GD_FLOAT64 && plan.narrowType) || wanted;
  const width = elementsPerSample(type);
  transfer.reserve(Math.min(count, BLOCK_SAMPLES) * gd.GD_SIZE(type));
  let done = 0;
  while (done < count) {
    const asked = Math.min(count - done, BLOCK_SAMPLES);
    const got = opening.checkedIfFailed(transfer.read(plan.code, first + done, asked, type));
    out.set(transfer.samples(type).subarray(0, got * width), done * width);
    done += got;
    if (got < asked) break;
  }
  return done;
}

/** GetData's own open file. It is asked only if some file has been closed since it last was. */
export function openFileOf(opening: Opening, plan: Plan): NonNullable<Plan['open']> {
  if (plan.open?.closings === opening.disk.closings) return plan.open;
  const file = opening.instance.host.file(opening.checkedIfFailed(opening.transfer.openUnencoded(plan.name)));
  return (plan.open = { file, closings: opening.disk.closings, isWritten: false });
}

/** Reads samples of the field's own type from its file. `first` counts from the file's start. */
function straight(opening: Opening, plan: Plan, first: number, count: number, out: AnySamples): number {
  const { file } = openFileOf(opening, plan);
  const size = gd.GD_SIZE(plan.nativeType);
  const swap = plan.layout?.isSwapped && SWAPS[out.BYTES_PER_ELEMENT as 2 | 4 | 8];
  const length = count * size;
  let done = 0;
  try {
    for (let got = 1; done < length && got > 0; done += got) {
      const asked = Math.min(length - done, swap ? SHORT_READ : LONG_READ);
      // Some versions of Node take no offset above 2 GiB.
      const target = done === 0 ? out : new Uint8Array(out.buffer, out.byteOffset + done, asked);
      got = opening.disk.read(file, target as Uint8Array, 0, asked, first * size + done);
      const [from, to] = [done - (done % size), done + got - ((done + got) % size)];
      if (swap) Buffer.from(out.buffer, out.byteOffset + from, to - from)[swap]();
    }
  } catch (error) {
    opening.check();
    throw error;
  }
  return Math.floor(done / size);
}

function widened(
  opening: Opening,
  plan: Plan,
  first: number,
  count: number,
  type: NumericType,
  out: AnySamples,
): number {
  const block = (narrowBlocks[type] ??= new ARRAY_TYPES[type](SHORT_READ / gd.GD_SIZE(type)) as AnySamples);
  let done = 0;
  while (done < count) {
    const asked = Math.min(count - done, block.length);
    const got = straight(opening, plan, first + done, asked, block);
    // For a few samples, a view costs more than a loop.
    if (got > 64) out.set(block.subarray(0, got), done);
    else for (let at = 0; at < got; at++) out[done + at] = block[at];
    done += got;
    if (got < asked) break;
  }
  return done;
}

/** Returns the number of samples read. */
export function readBlocks(
  opening: Opening,
  plan: Plan,
  first: number,
  count: number,
  type: NumericType,
  out: AnySamples,
): number {
  const { layout, narrowType, nativeType } = plan;
  const isInFile =
    layout !== undefined && count > 0 && first >= layout.start && (first + count) * gd.GD_SIZE(nativeType) < 2 ** 53;
  if (isInFile && type === nativeType) return straight(opening, plan, first - layout.start, count, out);
  if (isInFile && type === gd.GD_FLOAT64 && narrowType)
    return widened(opening, plan, first - layout.start, count, narrowType, out);
  return throughGetData(opening, plan, first, count, type, out);
}
