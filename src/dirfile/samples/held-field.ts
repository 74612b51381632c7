// The samples written to one compressed field that its file does not have yet.
import * as gd from '../../c/index.js';
import { ARRAY_TYPES, bytesOf, type NumericType } from '../../c/types.js';
import type { HostPath } from '../../host/paths.js';
import { BYTE_ORDERS, type ByteOrder, nameOf, SAMPLE_TYPES, type SampleType } from '../basics/names.js';
import { Opening } from '../session/opening.js';
import { convertSamples } from './converting.js';
import type { Plan } from './plan.js';
import { type Given, put } from './putting.js';

/** Consecutive samples of one type, in a buffer with room to grow. */
interface Stretch {
  first: number;
  type: NumericType;
  buffer: Uint8Array;
  length: number;
}

function givenIn(bytes: Uint8Array, type: NumericType): Given {
  const Type = ARRAY_TYPES[type];
  const own = bytes.byteOffset === 0 ? bytes : new Uint8Array(bytes);
  const samples = new Type(own.buffer as ArrayBuffer, 0, own.length / Type.BYTES_PER_ELEMENT);
  return { samples, type, count: own.length / gd.GD_SIZE(type) };
}

/** They wait in memory, and from a `sync` on in the file's claim. */
export class HeldField {
  /** The first sample of the file, and the one after the field's last. */
  readonly start: number;
  end: number;
  bytesInMemory = 0;
  private stretches: Stretch[] = [];
  private isSynced = true;

  constructor(
    private readonly opening: Opening,
    readonly plan: Plan,
    private readonly file: HostPath,
  ) {
    opening.onDisk((disk) => disk.claims.watch(file), file);
    [this.start, this.end] = (['start', 'end'] as const).map((which) =>
      opening.checkedIfFailed(opening.transfer.edge(plan.name, which)),
    );
  }

  add(first: number, { samples, type, count }: Given): void {
    const bytes = bytesOf(samples);
    let last = this.stretches.at(-1);
    if (last?.type !== type || last.first + last.length / gd.GD_SIZE(type) !== first) {
      this.stretches.push((last = { first, type, buffer: new Uint8Array(bytes.length), length: 0 }));
    }
    if (last.length + bytes.length > last.buffer.length) {
      const old = last.buffer;
      (last.buffer = new Uint8Array(Math.max(2 * last.length, last.length + bytes.length))).set(old);
    }
    last.buffer.set(bytes, last.length);
    last.length += bytes.length;
    this.bytesInMemory += bytes.length;
    this.isSynced = false;
    this.end = Math.max(this.end, first + count);
    this.opening.transfer.holdLength(this.plan.name, this.end - this.start);
  }

  /** Moves the samples from memory into the claim. False if there can be none. */
  keep(sync: boolean, last: boolean): boolean {
    const { opening, plan, file } = this;
    if (this.isSynced || (!sync && this.stretches.length === 0)) return true;
    const stored = plan.nativeType as NumericType;
    const runs = this.stretches.map(({ first, type, buffer, length }) => ({
      first: first - this.start,
      bytes: bytesOf(convertSamples(opening, givenIn(buffer.subarray(0, length), type).samples, type, stored)),
    }));
    const order = gd.gd_endianness(opening.handle, plan.raws[0].fragment) & ~gd.GD_NOT_ARM_ENDIAN;
    const [type, byteOrder] = [nameOf(SAMPLE_TYPES, stored) as SampleType, nameOf(BYTE_ORDERS, order) as ByteOrder];
    if (!opening.onDisk((disk) => disk.claims.keep(file, { type, byteOrder, last }, runs, sync), file)) return false;
    this.stretches = [];
    this.bytesInMemory = 0;
    this.isSynced = sync;
    return true;
  }

  /** Gives GetData the samples, and has `finish` close the file. After a failure it can be called again. */
  fold(finish?: typeof gd.gd_flush): void {
    const { opening, plan, file } = this;
    opening.settle();
    opening.onDisk(({ claims }) => {
      for (const { first, bytes } of claims.keptFor(file)) {
        put(opening, plan, this.start + first, givenIn(bytes, plan.nativeType as NumericType));
      }
      for (const { first, type, buffer, length } of this.stretches) {
        put(opening, plan, first, givenIn(buffer.subarray(0, length), type));
      }
      if (finish) opening.run((D) => finish(D, plan.name));
      claims.release(file, finish !== undefined);
    }, file);
    opening.transfer.holdLength(plan.name, -1);
  }
}
