// Reads fields into what a picture of a given width can show.
import path from 'node:path';
import { type ClockSegment, type FieldDescription, GetDataError, type Samples } from '../../dirfile/index.js';
import { Binner, type Interval, PathThinner, widened } from '../../viewer/common/binning.js';
import { clockAxis, clockRank, interpolated, isDate, labelOf, onAxis, plainAxis } from '../../viewer/common/clocks.js';
import type { Axis, Path, Points } from '../../viewer/common/protocol.js';
import { isByIndex } from '../arrays.js';
import { type Extent, extentOf } from '../extent.js';
import type { Input } from '../input.js';
import type { tableOptionsFor } from '../ranges.js';

export interface Curve {
  field: FieldDescription;
  numbers: Points | Path;
  rows: number;
  isThinned: boolean;
}

/** A panel for each curve, above a shared axis. */
export interface Picture {
  title: string;
  axis: Axis;
  /** Set if the axis is a field that is no clock. The curves are then paths. */
  across?: FieldDescription;
  curves: Curve[];
}

export interface PlotRequest {
  fields: FieldDescription[];
  x?: FieldDescription;
  /** The field that `--time` names. */
  time?: string;
  rows: ReturnType<typeof tableOptionsFor>;
  /** How finely to divide the axis, and each side of a picture of paths. */
  bins: number;
  cells: number;
}

interface Survey {
  bounds?: Interval;
  /** How often it rises and falls, zeros aside. */
  rises: number;
  falls: number;
}

/** A field that is named like a clock, or has dates, still counts as one if it falls this often for each rise. */
const CLOCK_FALLS = 0.1;

async function surveyOf(input: Input, field: string, { firstFrame, frames }: Extent): Promise<Survey> {
  let [least, most, before, rises, falls] = [Infinity, -Infinity, NaN, 0, 0];
  for await (const { columns } of input.tables([field], { firstFrame, frames, splitFrames: true })) {
    const values = columns[field] as Samples;
    for (let row = 0; row < values.length; row++) {
      const value = Number(values[row]);
      if (!Number.isFinite(value)) continue;
      if (value < least) least = value;
      if (value > most) most = value;
      if (value === 0) continue;
      if (value > before) rises++;
      if (value < before) falls++;
      before = value;
    }
  }
  return { bounds: least <= most ? [least, most] : undefined, rises, falls };
}

/** What a clock does off its course is left out of the picture, so a field is not taken for one lightly. */
function isClock(x: FieldDescription, { bounds, rises, falls }: Survey): boolean {
  const looksLikeOne = clockRank(x) < Infinity || bounds?.some(isDate);
  return x.type !== 'CARRAY' && rises > 0 && falls <= (looksLikeOne ? rises * CLOCK_FALLS : 0);
}

/** The frames that have a place on the axis, and those places. */
type Placing = [Axis, ClockSegment[]];

async function placingBy(input: Input, x: FieldDescription, whole: Extent, bins: number): Promise<Placing | undefined> {
  const clock = input.clock(x.name);
  if (!clock) return undefined;
  const { step, perSecond } = await clock.describe();
  const [start, end, frameLength] = [
    whole.firstFrame,
    whole.firstFrame + whole.frames,
    step * (x.samplesPerFrame ?? 1),
  ];
  const found = await clock.timeline({
    firstFrame: start,
    lastFrame: end - 1,
    tolerance: (whole.frames * frameLength) / bins,
  });
  if (found.length === 0) throw new Error(`${x.name} has no time here to plot against`);
  const rises = found.map(({ frames, times }) => {
    const [first, last] = [start, end].map((frame) => interpolated(frames, times, frame) / perSecond);
    return { first, last };
  });
  const [axis, offsets] = clockAxis(x, perSecond, rises, frameLength / perSecond || 1);
  const [from, to] = widened([axis.from, axis.to]);
  return [{ ...axis, from, to }, found.map((segment, at) => onAxis(segment, perSecond, offsets[at]))];
}

/** Gives each row to `binner` at its place. A row in a dropout of the clock has none. */
function placer([axis, segments]: Placing, binner: Binner): (frame: number, value: number) => void {
  const ends = segments.map(({ frames }) => frames[frames.length - 1]);
  let [index, after] = [0, 1];
  return (frame, value) => {
    for (; frame >= ends[index]; index++) {
      const [end, next] = [segments[index].times.at(-1) as number, segments[index + 1]];
      // One dirfile of a folder may go on just where the last ended.
      const goesOn = next?.frames[0] === ends[index] && next.times[0] - end < axis.frameLength;
      if (!goesOn || axis.resets.some(({ at }) => at === end)) binner.breakAt(end);
      after = 1;
    }
    if (index === segments.length || frame < segments[index].frames[0]) return;
    const { frames, times } = segments[index];
    while (frames[after] <= frame) after++;
    const share = (frame - frames[after - 1]) / (frames[after] - frames[after - 1]);
    binner.add(times[after - 1] + share * (times[after] - times[after - 1]), value, value);
  };
}

export async function pictureOf(input: Input, request: PlotRequest, report: (share: number) => void): Promise<Picture> {
  const { fields, x, time, rows, bins, cells } = request;
  // Each field is read by itself, so that it keeps its own rate and its own end.
  const tableWith = (field: FieldDescription): FieldDescription[] =>
    x && x.name !== field.name ? [field, x] : [field];
  const extents = await Promise.all(fields.map((field) => extentOf(input, tableWith(field))));
  const firstFrame = Math.min(...extents.map((extent) => extent.firstFrame));
  const end = Math.max(...extents.map((extent) => extent.firstFrame + extent.frames));
  const whole = { firstFrame, frames: end - firstFrame };
  if (extents.every(({ frames }) => frames === 0))
    throw new Error(extents[0].endWarning ?? 'there are no frames to plot');

  const ends = Float64Array.of(firstFrame, end);
  const counting = plainAxis(isByIndex(fields) ? 'index' : 'frame', firstFrame, end);
  let placing: Placing | undefined = x ? undefined : [counting, [{ frames: ends, times: ends }]];
  let survey: Survey | undefined;
  if (x && x.name !== time) survey = await surveyOf(input, x.name, whole);
  if (x && (!survey || (isClock(x, survey) && !isByIndex(fields))))
    placing = await placingBy(input, x, whole, bins).catch((error) => {
      if (survey && error instanceof GetDataError) return undefined;
      throw error;
    });
  if (x && !placing && !survey?.bounds) throw new Error(`${x.name} has no finite value here to plot against`);
  const axis = placing?.[0] ?? plainAxis(labelOf(x as FieldDescription), ...widened(survey?.bounds as Interval));

  const done = fields.map(() => 0);
  async function curveOf(field: FieldDescription, at: number): Promise<Curve> {
    const names = (placing ? [field] : tableWith(field)).map(({ name }) => name);
    const resample = Object.fromEntries(names.map((name) => [name, rows.resample[name]]));
    const options = { ...rows, resample, firstFrame: extents[at].firstFrame, frames: extents[at].frames };
    const { rowsPerFrame, framesPerRow } = rows;
    const step = framesPerRow ?? 1 / (typeof rowsPerFrame === 'number' ? rowsPerFrame : (field.samplesPerFrame ?? 1));
    const isFew = options.frames / step <= bins;
    const binner = new Binner(isFew ? 0 : (axis.to - axis.from) / bins);
    const ys = placing ? undefined : (await surveyOf(input, field.name, extents[at])).bounds;
    const thinner = ys && new PathThinner([axis.from, axis.to], ys, cells, isFew);
    const place = placer(placing ?? [axis, []], binner);
    let count = 0;
    for await (const { columns, firstFrame: frame } of input.tables(names, options)) {
      const [values, places] = [columns[field.name], thinner && x && columns[x.name]] as Samples[];
      for (let row = 0; row < values.length; row++) {
        const value = Number(values[row]);
        if (thinner) thinner.add(Number(places[row]), value);
        else place(frame + row * step, Number.isFinite(value) ? value : NaN);
      }
      count += values.length;
      done[at] = (frame - firstFrame) / whole.frames;
      report(done.reduce((sum, share) => sum + share) / fields.length);
    }
    return {
      field,
      rows: count,
      numbers: thinner?.path ?? binner.points,
      isThinned: thinner?.hasThinned ?? binner.hasMerged,
    };
  }
  const curves = await Promise.all(fields.map(curveOf));
  return { title: path.basename(input.path), axis, across: placing ? undefined : x, curves };
}
