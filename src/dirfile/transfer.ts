import type { WasmFunction } from '../../wasm/types.js';
import { GD_COMPLEX128, GD_SIZE } from '../c/constants.js';
import { ARRAY_TYPES, type NumericType } from '../c/types.js';
import type { Instance } from '../runtime/instance.js';
import type { Samples } from './names.js';
import { BLOCK_SAMPLES } from './plan.js';

/** `subarray` and `set` are alike on every typed array, but TypeScript cannot see that of a union. */
export type AnySamples = Float64Array;

/** The calls that scripts make most, with nothing between them and WASM, and the buffer that they share. */
export class Transfer {
  private readonly readSamples: WasmFunction;
  private readonly writeSamples: WasmFunction;
  private address = 0;
  private capacity = 0;
  private view?: Samples;

  constructor(
    private readonly instance: Instance,
    private readonly dirfile: number,
  ) {
    this.readSamples = instance.exported('gdw_read_samples');
    this.writeSamples = instance.exported('gdw_write_samples');
  }

  /** Makes the buffer at least this large. */
  reserve(bytes: number): void {
    if (bytes <= this.capacity) return;
    this.shrink(0);
    // Some to spare, so that a script's small reads of growing size do not each allocate.
    const capacity = Math.max(bytes, 4096);
    this.address = this.instance.allocate(capacity);
    this.capacity = capacity;
  }

  /** Frees the buffer if it has grown beyond a block. */
  shrink(most: number = 2 * BLOCK_SAMPLES * GD_SIZE(GD_COMPLEX128)): void {
    if (this.capacity <= most) return;
    this.instance.free(this.address);
    this.capacity = 0;
    this.view = undefined;
  }

  /** The buffer, valid until the next call into GetData. */
  samples(type: NumericType): AnySamples {
    const Type = ARRAY_TYPES[type];
    // A view has no length once the memory has grown.
    if (this.view?.constructor !== Type || this.view.length === 0) {
      this.view = new Type(this.instance.memory.bytes.buffer as ArrayBuffer, this.address, Math.floor(this.capacity / Type.BYTES_PER_ELEMENT));
    }
    return this.view as AnySamples;
  }

  /** Fills the buffer. The count read, or GetData's error code. */
  read(code: number, first: number, count: number, type: number, headroom: number): number {
    this.instance.enter();
    try {
      return this.readSamples(this.dirfile, code, first, count, type, this.address, headroom) as number;
    } catch (error) {
      throw this.instance.crash(error);
    }
  }

  /** Writes from the buffer, at the end if `first` is negative. The count written, or GetData's error code. */
  write(code: number, first: number, count: number, type: number): number {
    this.instance.enter();
    try {
      return this.writeSamples(this.dirfile, code, first, count, type, this.address) as number;
    } catch (error) {
      throw this.instance.crash(error);
    }
  }
}
