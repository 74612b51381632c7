// All that an instance has in a module's memory between two calls.
import type { GetDataModule } from '../../wasm/types.js';

/** Stretches of memory, each with its address. The heap is the last. */
export type Snapshot = [address: number, bytes: Uint8Array][];

const PAGE = 4096;

export const heapSizeOf = (module: GetDataModule): number => (module._gdw_heap_end() >>> 0) - module._gdw_heap_start();

/** Most static data is constant, so pages that equal those of `base` are left out. `base` must have every page. */
export function takeSnapshot(module: GetDataModule, base?: Snapshot): Snapshot {
  const [memory, dataEnd, heapStart] = [
    Buffer.from(module.HEAPU8.buffer),
    module._gdw_data_end(),
    module._gdw_heap_start(),
  ];
  const snapshot: Snapshot = [];
  for (let address = 0; address < dataEnd; address += PAGE) {
    const [end, was] = [Math.min(address + PAGE, dataEnd), base?.[address / PAGE][1]];
    if (!was || memory.compare(was, 0, was.length, address, end) !== 0)
      snapshot.push([address, module.HEAPU8.slice(address, end)]);
  }
  return [...snapshot, [heapStart, module.HEAPU8.slice(heapStart, module._gdw_heap_end())]];
}

export function restore(module: GetDataModule, snapshot: Snapshot): void {
  const [heapStart, heap] = snapshot[snapshot.length - 1];
  if (!module._gdw_grow_memory(heapStart + heap.length))
    throw new RangeError('There is no memory to go on with this dirfile');
  for (const [address, bytes] of snapshot) module.HEAPU8.set(bytes, address);
}
