// A field within a range of the axis, as a few points for each pixel.
import type { ClockSegment } from '../../promises/index.js';
import { Binner } from '../common/binning.js';
import { interpolated, onAxis } from '../common/clocks.js';
import type { BinnedRange, Drawing } from '../common/protocol.js';
import { type FieldReader, type Measure, problemOf } from './field-reader.js';
import type { Reader } from './member.js';
import type { Layout, Section } from './run.js';

/** Samples are sent as they are up to so many in a bin. */
const FEW_SAMPLES = 8;
/** An envelope takes whole frames, so a short range within one very long frame is read as samples instead. */
const MOST_BUCKETS_A_FRAME = 1 << 16;
/** Positions are rounded, so a sample this near to the edge of a range counts as on it. */
const EDGE = 1e-6;

/** Extremes of consecutive samples. Entry n starts at frame `frame + n × size`. */
interface Batch {
  frame: number;
  size: number;
  least: Float64Array;
  greatest: Float64Array;
}

export const sectionsIn = ({ sections }: Layout, { from, to }: BinnedRange): Section[] =>
  sections.filter((section) => section.to >= from && section.from <= to);

/** The parts of a section that have a place on the axis, as far as they lie within a range. */
export async function segmentsOf(
  { dirfile }: Reader,
  { axis: { clock } }: Layout,
  section: Section,
  range: BinnedRange,
): Promise<ClockSegment[]> {
  const { offset, perSecond, firstFrame, lastFrame } = section;
  const [from, to] = [Math.max(range.from, section.from), Math.min(range.to, section.to)];
  if (clock === undefined)
    return [{ frames: Float64Array.of(from - offset, to - offset), times: Float64Array.of(from, to) }];
  const times = { from: (from - offset) * perSecond, to: (to - offset) * perSecond, tolerance: range.step * perSecond };
  const found = await dirfile.timeline(clock, { ...times, firstFrame, lastFrame });
  return found.map((segment) => onAxis(segment, perSecond, offset));
}

/** The first sample at or after a position, but within the segment. */
export function sampleAt({ frames, times }: ClockSegment, position: number, samplesPerFrame: number): number {
  return Math.ceil(interpolated(times, frames, position) * samplesPerFrame - EDGE);
}

async function sampleBatch(
  field: FieldReader,
  rate: number,
  from: number,
  to: number,
  signal: AbortSignal,
): Promise<Batch> {
  const values = from < to ? await field.samples(from, to, signal) : new Float64Array();
  return { frame: from / rate, size: 1 / rate, least: values, greatest: values };
}

/** Whole buckets come from an envelope. The samples before the first and after the last are read as they are. */
function batchesOf(
  field: FieldReader,
  measure: Measure,
  [from, to]: [number, number],
  bins: number,
  signal: AbortSignal,
): Promise<Batch>[] {
  const { samplesPerFrame: rate } = measure;
  if (to - from <= FEW_SAMPLES * bins) return [sampleBatch(field, rate, from, to, signal)];
  const [size, isKept] = field.bucketSize(measure, (to - from) / rate / bins);
  const [first, end] = [Math.ceil(from / rate / size), Math.floor(to / rate / size)];
  if (end <= first || (!isKept && size * MOST_BUCKETS_A_FRAME < 1)) return [sampleBatch(field, rate, from, to, signal)];
  const buckets = isKept
    ? field.keptBuckets(measure, size, first, end, signal)
    : field.buckets(size, first, end, signal);
  return [
    sampleBatch(field, rate, from, Math.ceil(first * size * rate), signal),
    buckets.then(([least, greatest]) => ({ frame: first * size, size, least, greatest })),
    sampleBatch(field, rate, Math.ceil(end * size * rate), to, signal),
  ];
}

/** It walks along the segment, since a search for each of many buckets would take longer than all the rest. */
function addBatch(binner: Binner, { frames, times }: ClockSegment, batch: Batch, earliest: number): void {
  const { size, least, greatest } = batch;
  for (let at = 0, after = 1; at < least.length; at++) {
    const frame = batch.frame + at * size;
    while (after < frames.length - 1 && frames[after] <= frame) after++;
    const slope = (times[after] - times[after - 1]) / (frames[after] - frames[after - 1]);
    binner.add(Math.max(times[after - 1] + (frame - frames[after - 1]) * slope, earliest), least[at], greatest[at]);
  }
}

class Curve {
  readonly binner: Binner;
  problem?: string;
  /** The position up to which the field's samples reach so far, and the offset of their section. */
  reach?: { position: number; offset: number };
  private units?: { text?: string; path: string };

  constructor(
    private readonly layout: Layout,
    private readonly name: string,
    private readonly range: BinnedRange,
    private readonly signal: AbortSignal,
  ) {
    this.binner = new Binner(range.step);
  }

  async add(reader: Reader, section: Section): Promise<void> {
    const field = reader.field(this.name);
    const measure = await field.measure();
    const obstacle = this.obstacleIn(measure, section);
    this.problem ??= obstacle ?? measure.problem;
    if (obstacle || measure.endSample === 0) return;
    const { from, to, step } = this.range;
    // The sample on either side of the range lets the line run to the edge of the picture.
    const margin = (2 * section.frameLength) / measure.samplesPerFrame;
    const segments = await segmentsOf(reader, this.layout, section, { from: from - margin, to: to + margin, step });
    const parts = await Promise.all(segments.map((segment) => this.read(field, measure, segment)));
    for (const addToBins of parts) addToBins(section.offset);
  }

  private obstacleIn({ type, isScalar, dataType, units }: Measure, { member: { path } }: Section): string | undefined {
    const { name } = this;
    if (isScalar) return `${name} is a ${type}, and so has no place in time`;
    if (dataType === 'string') return `${name} holds strings, which cannot be drawn`;
    if (dataType?.startsWith('complex')) return `${name} is complex: draw ${name}.r, ${name}.i, ${name}.m or ${name}.a`;
    if (units === undefined) return undefined;
    const first = (this.units ??= { text: units, path });
    return units === first.text
      ? undefined
      : `The units of ${name} are ${first.text} in ${first.path}, so it is left out of ${path}, where they are ${units}`;
  }

  /** Segments are read side by side, and the result adds one to the bins when its turn comes. */
  private async read(field: FieldReader, measure: Measure, segment: ClockSegment): Promise<(offset: number) => void> {
    const { range, signal, binner } = this;
    const { samplesPerFrame: rate } = measure;
    const within = (position: number): number =>
      Math.min(Math.max(sampleAt(segment, position, rate), measure.firstSample), measure.endSample);
    const [start, from, to, end] = [-Infinity, range.from, range.to, Infinity].map(within);
    if (start >= end) return () => {};
    const positionOf = (sample: number): number => interpolated(segment.frames, segment.times, sample / rate);
    const bins = Math.max((positionOf(to) - positionOf(from)) / range.step, 1);
    const [before, ...rest] = await Promise.all([
      sampleBatch(field, rate, Math.max(from - 1, start), from, signal),
      ...batchesOf(field, measure, [from, to], bins, signal),
      sampleBatch(field, rate, to, Math.min(to + 1, end), signal),
    ]);
    return (offset) => {
      const { reach } = this;
      const isReset = reach?.offset !== offset && this.layout.axis.clock !== undefined;
      if (reach && (isReset || positionOf(start) - reach.position >= range.step / 2)) binner.breakAt(reach.position);
      addBatch(binner, segment, before, -Infinity);
      for (const batch of rest) addBatch(binner, segment, batch, range.from);
      this.reach = { position: positionOf(end), offset };
    };
  }
}

/** A dirfile in which the field cannot be read leaves a gap. */
export async function curveOf(layout: Layout, name: string, range: BinnedRange, signal: AbortSignal): Promise<Drawing> {
  const curve = new Curve(layout, name, range, signal);
  for (const section of sectionsIn(layout, range)) {
    signal.throwIfAborted();
    await section.member
      .use((reader) => curve.add(reader, section))
      .catch((error) => (curve.problem ??= problemOf(error)));
  }
  return { numbers: curve.binner.points, problem: curve.problem, reach: curve.reach?.position };
}
