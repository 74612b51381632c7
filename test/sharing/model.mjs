// What the property test knows about one field: every write to each sample, and what has become of that write.
import assert from 'node:assert/strict';

export class FieldModel {
  /** For each sample, its writes in order. A write is pending until it is acknowledged or its writer is gone. */
  #samples = [];
  #pending = [];
  /** How many samples every reader must see. */
  acknowledgedLength = 0;
  /** How many samples a new reader saw at the last look. Samples that are not acknowledged may be among them. */
  visibleLength = 0;

  constructor(id) {
    this.id = id;
  }

  /** The length that this writer must see, counting its own pending samples. */
  lengthFor(writer) {
    const own = this.#pending.filter((write) => write.writer === writer);
    return Math.max(this.acknowledgedLength, ...own.map(({ sample }) => sample + 1));
  }

  /** Where this writer's next `append` goes. */
  endFor(writer) {
    return Math.max(this.visibleLength, this.lengthFor(writer));
  }

  record(writer, first, values, isAppend) {
    for (const [at, value] of values.entries()) {
      const write = { writer, sample: first + at, value, isAppend, isAcknowledged: false };
      (this.#samples[write.sample] ??= []).push(write);
      this.#pending.push(write);
    }
  }

  acknowledge(writer) {
    for (const write of this.#pending.filter((each) => each.writer === writer)) {
      const isTaken = this.#samples[write.sample].some((other) => other.isAppend && other.isAcknowledged);
      assert(!(write.isAppend && isTaken), `two appends were acknowledged for ${this.id}[${write.sample}]`);
      write.isAcknowledged = true;
      this.acknowledgedLength = Math.max(this.acknowledgedLength, write.sample + 1);
    }
    this.abandon(writer);
  }

  /** The writer is gone, so its pending writes may or may not have reached the disk. */
  abandon(writer) {
    this.#pending = this.#pending.filter((write) => write.writer !== writer);
  }

  /** Whether this value was written to this sample, and never acknowledged. */
  isUnfinished(sample, value) {
    return (this.#samples[sample] ?? []).some((write) => write.value === value && !write.isAcknowledged);
  }

  /**
   * Asserts that each value was written to its sample, and is no older than the last write there that was acknowledged
   * or that `reader` itself made. Only an overwrite may replace such a write: an append that lands on it loses a sample.
   */
  check(first, values, reader) {
    const isBinding = (write) => write.isAcknowledged || (write.writer === reader && this.#pending.includes(write));
    for (const [at, value] of [...values].map(Number).entries()) {
      const writes = this.#samples[first + at] ?? [];
      const last = writes.findLastIndex(isBinding);
      const current = last < 0 ? writes : [writes[last], ...writes.slice(last + 1).filter((write) => !write.isAppend)];
      if (current.some((write) => write.value === value)) continue;
      const expected = current.map((write) => write.value).join(' or ') || 'absent';
      assert.fail(`${this.id}[${first + at}] is ${value}, not ${expected}. From ${first} the read gave ${values}`);
    }
  }
}
