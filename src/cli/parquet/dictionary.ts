// Finds the distinct values of a column. They are compared by their bits, so -0 is not 0, and NaN is itself.

/** Beyond this a dictionary seldom pays, and its table no longer fits the processor's cache. */
export const MOST_ENTRIES = 1 << 16;

export interface Dictionary {
  /** The distinct values, as Parquet stores them. */
  entries: Uint8Array;
  count: number;
  /** Each value's place among them. */
  indices: Int32Array;
}

const slots = new Int32Array(2 * MOST_ENTRIES);
const entries = new Int32Array(2 * MOST_ENTRIES);

/** Each value is `width` words, 1 or 2. It gives up at more than `most` entries. The next call reuses the entries. */
export function dictionaryOf(
  words: Int32Array,
  width: number,
  most: number,
  indices: Int32Array,
): Dictionary | undefined {
  const bits = 33 - Math.clz32(Math.max(most - 1, 1));
  const mask = (1 << bits) - 1;
  const last = width - 1;
  slots.fill(-1, 0, mask + 1);
  let count = 0;
  for (let at = 0; at < indices.length; at++) {
    const low = words[at * width];
    const high = words[at * width + last];
    let slot = (Math.imul(low, 0x2545f491) + Math.imul(high, 0x78f18520 + last)) >>> (32 - bits);
    let index = slots[slot];
    while (index >= 0 && (entries[index * width] !== low || entries[index * width + last] !== high))
      index = slots[(slot = (slot + 1) & mask)];
    if (index < 0) {
      if (count === most) return undefined;
      index = slots[slot] = count++;
      entries[index * width] = low;
      entries[index * width + last] = high;
    }
    indices[at] = index;
  }
  return { entries: new Uint8Array(entries.buffer, 0, 4 * width * count), count, indices };
}

export function dictionaryOfStrings(strings: readonly string[]): Dictionary {
  const places = new Map<string, number>();
  const indices = Int32Array.from(strings, (text) => places.get(text) ?? places.set(text, places.size).size - 1);
  const spelled = [...places.keys()].flatMap((text) => {
    const bytes = Buffer.from(text);
    return [new Uint8Array(Uint32Array.of(bytes.length).buffer), bytes];
  });
  return { entries: Buffer.concat(spelled), count: places.size, indices };
}
