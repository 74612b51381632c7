// Copies a RAW field's samples into a file of another type, rate or storage. GetData reads and writes them.
import * as gd from '../../c/index.js';
import { bytesOf } from '../../c/types.js';
import { refuse } from '../basics/errors.js';
import { nameOf, SAMPLE_TYPES, type Samples, type SampleType } from '../basics/names.js';
import { firstOutOfRange } from '../basics/ranges.js';
import { elementsPerSample } from '../basics/sample-arrays.js';
import { convertSamples } from '../handle/converting.js';
import type { AnySamples } from '../handle/transfer.js';
import { fieldInfo } from '../samples/field-info.js';
import { read } from '../samples/reading.js';
import type { Session } from '../session/session.js';
import { SparseWriter } from '../session/sparse-writer.js';

const BLOCK = 1 << 18;

/** A RAW field in one session. */
export interface SessionField {
  session: Session;
  name: string;
}

/** `first` is the number of the first of `values`. */
export function requireInRange(name: string, values: Samples, from: number, to: number, first: number): void {
  const misfit = firstOutOfRange(values, from, to, false);
  if (!misfit) return;
  const problem = `${name} holds ${misfit.value} at ${first + misfit.at}, outside the range of ${nameOf(SAMPLE_TYPES, to)}`;
  refuse(`${problem}; pass lossy: true to convert it all the same`, gd.GD_E_RANGE);
}

/** Changes the rate: each new sample is the last old one at or before its time. */
function atRate(samples: Samples, width: number, from: number, to: number): Samples {
  if (from === to) return samples;
  const source = samples as AnySamples;
  const length = Math.floor(((source.length / width) * to) / from) * width;
  const result = new (source.constructor as Float64ArrayConstructor)(length);
  for (let at = 0; at < length; at++)
    result[at] = source[Math.floor((Math.floor(at / width) * from) / to) * width + (at % width)];
  return result;
}

/** Any NaN equals any other here, because the text encoding keeps only a NaN's sign. */
function isSameSamples(a: Samples, b: Samples): boolean {
  if (Buffer.compare(bytesOf(a), bytesOf(b)) === 0) return true;
  return a.length === b.length && (a as AnySamples).every((value, at) => Object.is(value, b[at]));
}

/** The old samples in the new field's type and rate, from the start of whichever field starts first. */
function* blocksFor(
  from: SessionField,
  to: SessionField,
  checkRange: boolean,
): Generator<[firstFrame: number, Samples]> {
  const [old, meant] = [from, to].map(({ session, name }) => fieldInfo(session, name));
  const [oldType, type] = [old.nativeType, meant.nativeType] as SampleType[];
  const frames = Math.ceil(BLOCK / Math.max(old.samplesPerFrame, meant.samplesPerFrame));
  const start = Math.min(...[old, meant].map(({ firstSample, samplesPerFrame }) => firstSample / samplesPerFrame));
  for (let firstFrame = start; firstFrame * old.samplesPerFrame < old.endSample; firstFrame += frames) {
    const stored = read(from.session, from.name, { firstFrame, frames });
    if (checkRange)
      requireInRange(from.name, stored, SAMPLE_TYPES[oldType], SAMPLE_TYPES[type], firstFrame * old.samplesPerFrame);
    const converted = convertSamples(from.session, stored, SAMPLE_TYPES[oldType], SAMPLE_TYPES[type]);
    const width = elementsPerSample(SAMPLE_TYPES[type]);
    yield [firstFrame, atRate(converted, width, old.samplesPerFrame, meant.samplesPerFrame)];
  }
}

/** Writes the new file, and then reads it back: only a faithful copy may replace the old one. */
export function convertField(from: SessionField, to: SessionField, lossy: boolean): void {
  const { session, name } = to;
  const writer = new SparseWriter(session, name);
  const { firstSample: start, samplesPerFrame, nativeType } = fieldInfo(session, name);
  const width = elementsPerSample(SAMPLE_TYPES[nativeType as SampleType]);
  for (const [firstFrame, samples] of blocksFor(from, to, !lossy)) {
    const firstSample = Math.max(firstFrame * samplesPerFrame, start);
    const kept = samples.subarray((firstSample - firstFrame * samplesPerFrame) * width);
    writer.write(firstSample, kept);
  }
  writer.finish();
  session.files.close(to);

  for (const [firstFrame, samples] of blocksFor(from, to, false)) {
    if (isSameSamples(samples, read(session, name, { firstFrame, samples: samples.length / width }))) continue;
    const advice = '{ recode: false } shifts them instead';
    if (firstFrame * samplesPerFrame < start)
      refuse(`Raising the frame offset would delete frames of ${from.name}; ${advice}`);
    refuse(`The samples of ${from.name} would not read back the same from their new file`);
  }
  for (const side of [from, to]) side.session.files.close(side);
}
