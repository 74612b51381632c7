// Compares one RAW field's samples in two dirfiles.
import { bytesOf } from '../c/types.js';
import type { SampleType } from '../dirfile/index.js';
import { all } from '../promises/parallel.js';
import { canonicalBytes } from './meaning.js';
import { type FieldReader, pieceSamples, sizeOf } from './readers.js';
import type { RawField } from './survey.js';

/** Bytes are compared in blocks of this size before they are compared one by one. */
const BLOCK_BYTES = 4096;

/** Counts the frames that have a differing sample. It must be given them in order. */
export class DifferingFrames {
  first?: number;
  count = 0;
  private next = 0;

  constructor(private readonly perFrame: number) {}

  /** Notes the samples from one number up to another. */
  add(from: number, to: number): void {
    const [first, end] = [Math.max(Math.floor(from / this.perFrame), this.next), Math.ceil(to / this.perFrame)];
    if (to <= from || end <= first) return;
    this.first ??= first;
    this.count += end - first;
    this.next = end;
  }
}

/** A type that holds the values of both. Only that of a 64-bit integer beside another type may round. */
function commonType(one: SampleType, other: SampleType): SampleType {
  if (one === other) return one;
  if ([one, other].some((type) => type.startsWith('complex'))) return 'complex128';
  return [one, other].every((type) => type.includes('int')) && ![one, other].includes('uint64') ? 'int64' : 'float64';
}

function addDifferences(one: Uint8Array, other: Uint8Array, first: number, size: number, found: DifferingFrames): void {
  for (let block = 0; block < one.length; block += BLOCK_BYTES) {
    const end = Math.min(block + BLOCK_BYTES, one.length);
    if (Buffer.compare(one.subarray(block, end), other.subarray(block, end)) === 0) continue;
    for (let at = block; at < end; at++) {
      if (one[at] === other[at]) continue;
      const sample = Math.floor(at / size);
      found.add(first + sample, first + sample + 1);
      at = (sample + 1) * size - 1;
    }
  }
}

/** The fields must have one rate. A sample that only one of them has counts as differing. */
export async function differingFrames(
  readers: readonly FieldReader[],
  raws: readonly RawField[],
  onRead: (bytes: number) => void,
): Promise<DifferingFrames> {
  const [{ name, perFrame }, type] = [raws[0], commonType(raws[0].type, raws[1].type)];
  const [found, size, wanted] = [new DifferingFrames(perFrame), sizeOf(type), pieceSamples(type)];
  const ends = (): Promise<number[]> => all(readers.map((reader) => reader.endOf(name)));
  const [earlier, shared] = [Math.min(raws[0].start, raws[1].start), Math.max(raws[0].start, raws[1].start)];
  if (earlier < shared) found.add(earlier, Math.min(shared, (await ends())[raws[0].start < shared ? 0 : 1]));
  for (let first = shared; ; first += wanted) {
    const pieces = await all(readers.map((reader) => reader.read(name, first, wanted, type)));
    const lengths = pieces.map((piece) => piece.byteLength);
    const common = Math.min(...lengths);
    const [one, other] = pieces.map((piece) => bytesOf(piece).subarray(0, common));
    if (Buffer.compare(one, other) !== 0) {
      pieces.forEach(canonicalBytes);
      addDifferences(one, other, first, size, found);
    }
    onRead((first - shared) * size + common);
    if (common === wanted * size) continue;
    if (lengths[0] !== lengths[1]) found.add(first + common / size, Math.max(...(await ends())));
    return found;
  }
}
