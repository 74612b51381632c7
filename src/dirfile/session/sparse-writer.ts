// Writes a new data file from start to end. In an unencoded one, pages of zeros are left as holes, which take no room.
import * as gd from '../../c/index.js';
import { bytesOf } from '../../c/types.js';
import type { Samples } from '../basics/names.js';
import { elementsPerSample } from '../basics/sample-arrays.js';
import type { WritePlan } from './plans.js';
import type { Session } from './session.js';
import { typedSamples } from './writing-blocks.js';

const ZERO_PAGE = Buffer.alloc(4096);

export class SparseWriter {
  private readonly plan: WritePlan;
  /** The last sample so far, if it lies in a hole. It must be written in the end, to give the file its length. */
  private unwritten?: [first: number, Samples];

  constructor(
    private readonly session: Session,
    name: string,
  ) {
    this.plan = session.planWrite(name);
  }

  /** The samples must have the field's own type. Returns their number. */
  write(first: number, samples: Samples): number {
    const { plan } = this;
    const [bytes, size, width] = [bytesOf(samples), gd.GD_SIZE(plan.nativeType), elementsPerSample(plan.nativeType)];
    const writePart = (from: number, to: number): void => {
      if (to > from) this.store(first + from / size, samples.subarray((from / size) * width, (to / size) * width));
    };
    let start = 0;
    for (let at = 0; at + ZERO_PAGE.length <= bytes.length && !plan.isEncoded; at += ZERO_PAGE.length) {
      if (bytes[at] !== 0 || ZERO_PAGE.compare(bytes, at, at + ZERO_PAGE.length) !== 0) continue;
      writePart(start, at);
      start = at + ZERO_PAGE.length;
      this.unwritten = [first + start / size - 1, samples.slice((at / size) * width, (at / size + 1) * width)];
    }
    writePart(start, bytes.length);
    return bytes.length / size;
  }

  finish(): void {
    if (this.unwritten) this.store(...this.unwritten);
  }

  private store(first: number, samples: Samples): void {
    this.unwritten = undefined;
    this.session.writeUnbuffered(this.plan, first, typedSamples(this.plan, samples));
  }
}
