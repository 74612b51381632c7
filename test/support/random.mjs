/** Seeded choices, for generators whose later choices depend on the earlier ones. */
export function randomFrom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const fraction = () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  const between = (least, most) => least + Math.floor(fraction() * (most - least + 1));
  return {
    fraction,
    between,
    chance: (odds) => fraction() < odds,
    pick: (items) => items[between(0, items.length - 1)],
    /** With all 53 bits in use. */
    double: () => (fraction() + fraction() / 2 ** 32 - 0.5) * 10 ** between(-12, 20),
  };
}
