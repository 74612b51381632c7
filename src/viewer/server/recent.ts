/** Pages ask far more often than a dirfile needs looking at, so they share an answer for this long. */
const FRESH_MILLISECONDS = 100;

/** Calls `look` again only once its last answer has come and has aged. */
export function recent<T>(look: () => Promise<T>, milliseconds = FRESH_MILLISECONDS): () => Promise<T> {
  let [answer, freshUntil]: [Promise<T> | undefined, number] = [undefined, 0];
  const noteTime = (): void => void (freshUntil = performance.now() + milliseconds);
  return () => {
    if (answer && performance.now() < freshUntil) return answer;
    freshUntil = Infinity;
    answer = look();
    answer.then(noteTime, noteTime);
    return answer;
  };
}

/** A map that forgets what was used longest ago. */
export class RecentlyUsed<Key, Value> {
  private readonly values = new Map<Key, Value>();

  constructor(
    private readonly limit: number,
    private readonly onForget: (value: Value) => void = () => {},
  ) {}

  use(key: Key, make: () => Value): Value {
    const value = this.values.get(key) ?? make();
    this.values.delete(key);
    this.values.set(key, value);
    for (const [oldKey, old] of this.values) {
      if (this.values.size <= this.limit) break;
      this.values.delete(oldKey);
      this.onForget(old);
    }
    return value;
  }
}
