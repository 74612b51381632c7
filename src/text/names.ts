// The order in which people expect to find names.

const collator = new Intl.Collator('en', { numeric: true });

/** Puts ch2 before ch10, whatever the case. */
export const byName = ({ name: one }: { name: string }, { name: other }: { name: string }): number =>
  collator.compare(one, other) || (one < other ? -1 : Number(one > other));
