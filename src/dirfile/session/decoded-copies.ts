// When a job reads more compressed fields than can keep their decoders, each would be decoded from its start again for
// every piece. So a long stretch of each is decoded once, into scratch space, and GetData reads that copy instead.
import * as gd from '../../c/index.js';
import type { NumericType } from '../../c/types.js';
import { isSystemError } from '../../host/system-errors.js';
import { GetDataError } from '../basics/errors.js';
import * as own from '../handle/bindings.js';
import type { Handle } from '../handle/handle.js';
import { BLOCK_SAMPLES } from '../handle/transfer.js';
import { ScratchSpace } from '../storage/scratch-space.js';

interface CompressedField {
  readonly name: string;
  readonly type: number;
  readonly start: number;
}

/** A file's samples from one number up to another, which lie at `position` in the scratch space. */
interface DecodedCopy {
  from: number;
  to: number;
  position: number;
  /** The file ends at `to`. */
  isToEnd: boolean;
}

export class DecodedCopies {
  private readonly copies = new Map<CompressedField, DecodedCopy>();
  private readonly space: ScratchSpace;

  constructor(private readonly handle: Handle) {
    this.space = new ScratchSpace(handle.settings.cacheSize);
  }

  /** How many bytes each of so many files may have. */
  shareOf(files: number): number {
    return this.space.capacity / files;
  }

  /** Whether a read of these samples, counted from the start of the file, needs no decoder. */
  covers(field: CompressedField, first: number, end: number): boolean {
    const copy = this.copies.get(field);
    return copy !== undefined && first >= copy.from && (end <= copy.to || copy.isToEnd);
  }

  /**
   * Decodes the file's samples from one number up to another, or as far as it can.
   * @param onError Is told of an error of the file, which a read will meet again if it needs those samples.
   * @returns The file's length in samples, if its end was reached.
   */
  make(field: CompressedField, from: number, to: number, onError: (error: GetDataError) => void): number | undefined {
    const [{ handle, space }, size] = [this, gd.GD_SIZE(field.type)];
    this.drop(field);
    const copy = { from, to: from, position: space.length, isToEnd: false };
    try {
      handle.transfer.reserve(BLOCK_SAMPLES * size);
      while (copy.to < to && !copy.isToEnd) {
        const count = Math.min(to - copy.to, BLOCK_SAMPLES);
        if (space.length + count * size > space.capacity) {
          // The other copies have mostly been read by the time that the space is full.
          if (copy.position === 0) break;
          this.clear();
          return this.make(field, from, to, onError);
        }
        const got = handle.checkedIfFailed(handle.transfer.read(field.name, field.start + copy.to, count, field.type));
        const { buffer, byteOffset } = handle.transfer.samples(field.type as NumericType);
        space.append(new Uint8Array(buffer, byteOffset, got * size));
        copy.to += got;
        copy.isToEnd = got < count;
      }
    } catch (error) {
      if (!(error instanceof GetDataError || isSystemError(error))) throw error;
      if (error instanceof GetDataError) {
        onError(error);
        copy.to = Math.min(copy.to, error.readableSamples ?? 0);
      }
    }
    // A read that starts past the end does not tell where that is.
    if (copy.to <= from && !(copy.isToEnd && from === 0)) return undefined;
    this.copies.set(field, copy);
    own.gdw_set_decoded_copy(handle.D, field.name, from, copy.to, copy.isToEnd);
    return copy.isToEnd ? copy.to : undefined;
  }

  /** Fills `out` with the samples from `first` on, all of which the copy must have. */
  readInto(field: CompressedField, out: Uint8Array, first: number): void {
    const { from, position } = this.copies.get(field) as DecodedCopy;
    this.space.readInto(out, position + (first - from) * gd.GD_SIZE(field.type));
  }

  drop(field: CompressedField): void {
    if (!this.copies.delete(field)) return;
    own.gdw_set_decoded_copy(this.handle.D, field.name, -1, -1, false);
    if (this.copies.size === 0) this.space.clear();
  }

  clear(): void {
    for (const field of this.copies.keys()) this.drop(field);
    this.space.clear();
  }

  /** For a session that is ending. */
  release(): void {
    this.copies.clear();
    this.space.clear();
  }
}
