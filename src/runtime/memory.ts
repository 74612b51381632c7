import type { GetDataModule } from '../../wasm/types.js';
import type { HostMemory } from '../host/host.js';
import type { HostPath } from '../host/paths.js';
import { type Charset, toHostPath, utf8 } from './charset.js';

export const POINTER_SIZE = 4;

/** The memory of one instance. Its views are renewed when it grows, so never keep one across a call. */
export class Memory implements HostMemory {
  private heap?: Uint8Array;
  private buffer!: Buffer;
  private dataView!: DataView;

  constructor(private readonly owner: { readonly module: GetDataModule }) {}

  get bytes(): Buffer {
    if (this.heap !== this.owner.module.HEAPU8) this.renew();
    return this.buffer;
  }

  get view(): DataView {
    if (this.heap !== this.owner.module.HEAPU8) this.renew();
    return this.dataView;
  }

  pointer(address: number): number {
    return this.view.getUint32(address, true);
  }

  text(address: number, charset: Charset): string {
    const { bytes } = this;
    const start = address >>> 0;
    let end = start;
    let seenBits = 0;
    while (bytes[end]) seenBits |= bytes[end++];
    // Some versions of Node take no offset above 2 GiB in toString.
    if (seenBits < 0x80 && end < 2 ** 31) return bytes.toString('latin1', start, end);
    return charset.decode(bytes.subarray(start, end));
  }

  path(address: number): HostPath {
    return toHostPath(this.text(address, utf8));
  }

  /** The pointers of a list that ends in NULL. */
  pointers(address: number): number[] {
    const found: number[] = [];
    for (let at = address >>> 0; this.pointer(at) !== 0; at += POINTER_SIZE) found.push(this.pointer(at));
    return found;
  }

  private renew(): void {
    this.heap = this.owner.module.HEAPU8;
    this.buffer = Buffer.from(this.heap.buffer);
    this.dataView = new DataView(this.heap.buffer);
  }
}
