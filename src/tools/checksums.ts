// Hashes a field's samples in stretches of whole frames, and compares the hashes with recorded ones.
import { createHash } from 'node:crypto';
import type { Samples } from '../dirfile/basics/names.js';
import { canonicalBytes, digestOf, hashOfText, type Meaning } from './meaning.js';
import { type Problem, problemOf } from './problems.js';
import { sizeOf } from './readers.js';
import type { RawField } from './survey.js';

/** The hash of the samples from one number up to another. */
export type Stretch = [first: number, end: number, hash: string];

/** One entry's line in a file of checksums. */
export interface FieldChecksums {
  field: string;
  definition: string;
  /** Only a RAW field that has a data file has these. */
  samples?: Stretch[];
}

/** Stretches start at about this many samples, and double after each group, so that a long field needs few of them. */
const [FIRST_STRETCH_SAMPLES, STRETCHES_A_GROUP] = [1 << 15, 64];

export const hashOfDefinition = ({ line, table }: Meaning): string => hashOfText(table ? `${line} ${table}` : line);

export class SampleHasher {
  private readonly stretches: Stretch[] = [];
  private hash = createHash('sha256');
  private first: number;
  private position: number;

  /** Where there are `recorded` stretches, the new ones end at the same samples. */
  constructor(
    private readonly raw: RawField,
    private readonly recorded: readonly Stretch[] = [],
  ) {
    this.first = this.position = raw.start;
  }

  add(samples: Samples): void {
    const size = sizeOf(this.raw.type);
    for (let bytes = canonicalBytes(samples); bytes.length > 0;) {
      const end = this.endOfStretch();
      const part = bytes.subarray(0, (end - this.position) * size);
      this.hash.update(part);
      this.position += part.length / size;
      bytes = bytes.subarray(part.length);
      if (this.position === end) this.finish();
    }
  }

  finish(): Stretch[] {
    if (this.position > this.first) this.stretches.push([this.first, this.position, digestOf(this.hash)]);
    [this.first, this.hash] = [this.position, createHash('sha256')];
    return this.stretches;
  }

  private endOfStretch(): number {
    const { perFrame } = this.raw;
    const frames =
      Math.ceil(FIRST_STRETCH_SAMPLES / perFrame) * 2 ** Math.floor(this.stretches.length / STRETCHES_A_GROUP);
    const next = this.recorded.find(([, end]) => end > this.position);
    if (!next) return this.first + frames * perFrame;
    return next[0] > this.position ? next[0] : next[1];
  }
}

/** Neighbouring stretches that differ are reported as one. */
export function compareStretches(
  { name, perFrame }: RawField,
  recorded: readonly Stretch[],
  found: readonly Stretch[],
): Problem[] {
  const [before, now] = [recorded, found].map((stretches) => new Set(stretches.map(String)));
  const differing = [
    ...recorded.filter((one) => !now.has(String(one))),
    ...found.filter((one) => !before.has(String(one))),
  ];
  const spans: [first: number, end: number][] = [];
  for (const [first, end] of differing.sort((one, other) => one[0] - other[0])) {
    const last = spans.at(-1);
    if (last && first <= last[1]) last[1] = Math.max(last[1], end);
    else spans.push([first, end]);
  }
  const [had, has] = [recorded, found].map((stretches) => stretches.at(-1)?.[1] ?? 0);
  return spans.map(([first, end]) => {
    const [firstFrame, endFrame] = [Math.floor(first / perFrame), Math.ceil(end / perFrame)];
    const length =
      had !== has && end >= Math.max(had, has) ? `: it ended at sample ${had}, and now ends at ${has}` : '';
    const message = `The samples of ${name} do not match their checksums in frames ${firstFrame} to ${endFrame - 1}${length}`;
    return problemOf('checksum', message, { field: name, firstFrame, frames: endFrame - firstFrame });
  });
}

export function compareDefinitions(
  recorded: ReadonlyMap<string, FieldChecksums>,
  meanings: ReadonlyMap<string, Meaning>,
): Problem[] {
  return [...new Set([...recorded.keys(), ...meanings.keys()])].flatMap((field) => {
    const [before, now] = [recorded.get(field), meanings.get(field)];
    const mismatch = (what: string): Problem => problemOf('checksum', `${field} ${what}`, { field });
    if (!before) return mismatch('has been added since the checksums were written');
    if (!now) return mismatch('has checksums, but is no longer in the format');
    if (before.definition === hashOfDefinition(now)) return [];
    return mismatch(`has another definition${now.table ? ' or lookup table' : ' or value'} than its checksum says`);
  });
}
