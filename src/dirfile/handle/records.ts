// Reads the records in which native/corrections/format/records.c describes entries, lines and fragments.
import type { Result } from '../../c/marshal/bind.js';
import { address } from '../../c/marshal/results.js';
import type { Charset } from '../../runtime/charset.js';
import { POINTER_SIZE } from '../../runtime/memory.js';

export interface RecordValue {
  kind: string;
  text: string;
}

export class Records {
  constructor(
    readonly bytes: Buffer,
    private readonly charset: Charset,
  ) {}

  /** Each record as one string of bytes: quick to make, and to compare. */
  undecoded(): string[] {
    return this.bytes.toString('latin1').split('\0\0').slice(0, -1);
  }

  decode(record: string): RecordValue[] {
    const text = /[\x80-\xff]/.test(record) ? this.charset.decode(Buffer.from(record, 'latin1')) : record;
    return text.split('\0').map((value) => ({ kind: value[0], text: value.slice(1) }));
  }

  all(): RecordValue[][] {
    return this.undecoded().map((record) => this.decode(record));
  }
}

export const records: Result<Records> = {
  take(raw, { memory, instance }) {
    const [start, length] = [memory.pointer(address(raw)), memory.pointer(address(raw) + POINTER_SIZE)];
    return new Records(Buffer.from(memory.bytes.subarray(start, start + length)), instance.charset);
  },
};
