import { GD_COMPLEX128, GD_SIZE } from '../../c/constants.js';
import { ARRAY_TYPES, type NumericType } from '../../c/types.js';
import { Instance } from '../../runtime/instance.js';
import type { Samples } from '../basics/names.js';
import * as own from './bindings.js';

/** With the buffers that GetData adds, a block of doubles stays within the second-level cache. */
export const BLOCK_SAMPLES = 32_768;

/** The size of `struct summary` in native/corrections/samples/summaries.c. */
export const SUMMARY_BYTES = 32;

/** `subarray` and `set` are alike on every typed array, but TypeScript cannot see that of a union. */
export type AnySamples = Float64Array;

/** The calls that move samples in and out of WASM memory, bound without marshalling, and the buffer that they share. */
export class Transfer {
  private readonly calls;
  private address = 0;
  private capacity = 0;
  private summaryAddress?: number;
  private summaryView?: Float64Array;
  private view?: Samples;
  /** The memory that `view` lies in. It changes when the memory grows, or the instance moves to another module. */
  private viewed?: Buffer;
  /** The C string of each field code that has been used. */
  private readonly codes = new Map<string, number>();

  constructor(
    private readonly instance: Instance,
    private readonly dirfile: number,
  ) {
    this.calls = {
      read: own.gdw_read_samples(instance),
      write: own.gdw_write_samples(instance),
      fieldBound: own.gdw_field_bound(instance),
      openUnencoded: own.gdw_open_unencoded(instance),
      summarize: own.gdw_summarize(instance),
      setLength: own.gdw_set_buffered_length(instance),
    };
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
    const { bytes } = this.instance.memory;
    if (this.view?.constructor !== Type || this.viewed !== bytes) {
      this.viewed = bytes;
      this.view = new Type(
        bytes.buffer as ArrayBuffer,
        this.address,
        Math.floor(this.capacity / Type.BYTES_PER_ELEMENT),
      );
    }
    return this.view as AnySamples;
  }

  /** Fills the buffer. The count read, or GetData's error code. */
  read(code: string, first: number, count: number, type: number): number {
    return this.calls.read(this.dirfile, this.addressOf(code), first, count, type, this.address);
  }

  /** Writes from the buffer, at the end if `first` is negative. The count written, or GetData's error code. */
  write(code: string, first: number, count: number, type: number): number {
    return this.calls.write(this.dirfile, this.addressOf(code), first, count, type, this.address);
  }

  /** Adds `count` of the buffer's samples, from `offset`, to `summary`. */
  summarize(offset: number, count: number, type: NumericType, wantsSum: boolean, summary: Float64Array): void {
    const address = (this.summaryAddress ??= this.instance.allocate(SUMMARY_BYTES));
    const { buffer } = this.instance.memory.bytes;
    if (this.summaryView?.buffer !== buffer) this.summaryView = new Float64Array(buffer, address, summary.length);
    const shared = this.summaryView;
    for (let at = 0; at < 4; at++) shared[at] = summary[at];
    this.calls.summarize(this.address + offset * GD_SIZE(type), count, type, Number(wantsSum), address);
    for (let at = 0; at < 4; at++) summary[at] = shared[at];
  }

  /** A field's first sample, or the one after its last; or GetData's error code. */
  bound(code: string, which: 'start' | 'end', trimmed = 0, limit = Infinity): number {
    return this.calls.fieldBound(this.dirfile, this.addressOf(code), Number(which === 'end'), trimmed, limit);
  }

  /** The descriptor of an unencoded RAW field's file, or GetData's error code. */
  openUnencoded(name: string): number {
    return this.calls.openUnencoded(this.dirfile, this.addressOf(name));
  }

  setBufferedLength(code: string, samples: number): void {
    this.calls.setLength(this.dirfile, this.addressOf(code), samples);
  }

  /** Frees the field codes, which a change to the metadata may have made useless. */
  forgetCodes(): void {
    for (const address of this.codes.values()) this.instance.free(address);
    this.codes.clear();
  }

  private addressOf(code: string): number {
    let address = this.codes.get(code);
    if (address === undefined) {
      address = this.instance.store(this.instance.charset.encode(code));
      this.codes.set(code, address);
    }
    return address;
  }
}
