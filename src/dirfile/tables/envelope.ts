// The least and greatest sample of each field for each of so many points, which is all that a picture needs.
import { checkOptions, type OptionKinds } from '../basics/arguments.js';
import { startOf } from '../session/extents.js';
import type { Session } from '../session/session.js';
import { checkFields, planOfColumn } from './options.js';
import { type Span, SPAN_KINDS, spanOf, type SpanOptions } from './span.js';
import { Summarizer } from './summarizer.js';

/** The options of `envelope`. */
export interface EnvelopeOptions extends SpanOptions {
  /** How many equal parts to divide the frames into, such as one for each pixel. Default: 1,000. */
  points?: number;
}

/** What fields do in each of several equal parts of a range of frames. */
export interface Envelope<Field extends string = string> {
  /** Each field's least sample in each part. It is NaN where the field has no number. */
  min: Record<Field, Float64Array>;
  /** Each field's greatest sample in each part. */
  max: Record<Field, Float64Array>;
  /** The number of parts. Part `p` starts at frame `firstFrame + p * frames / points`. */
  points: number;
  /** The first frame of the range. */
  firstFrame: number;
  /** The number of frames in the range. Unless the options give an end, that is the end of the longest field. */
  frames: number;
}

/** A range of frames, divided into points. If it runs over several dirfiles, only the frames `within` are this one's. */
export type Division = Span & { points: number; within?: Span };

export type Extremes = [min: Float64Array, max: Float64Array];

const KINDS: OptionKinds<EnvelopeOptions> = { ...SPAN_KINDS, points: 'count' };
const MOST_POINTS = 1 << 24;

/** Checks the arguments, and gives the number of points. */
export function pointsFor(fields: readonly string[], options: EnvelopeOptions): number {
  checkOptions(options, KINDS);
  checkFields(fields);
  const { points = 1000 } = options;
  if (points < 1 || points > MOST_POINTS)
    throw new RangeError(`points must be from 1 to ${MOST_POINTS}, not ${points}`);
  return points;
}

export function divisionFor(session: Session, fields: readonly string[], options: EnvelopeOptions): Division {
  const points = pointsFor(fields, options);
  session.retryQueued();
  const plans = fields.map((field) => planOfColumn(session, field, {}));
  const { firstFrame, frames } = spanOf(session, options);
  if (frames !== Infinity) return { firstFrame, frames, points };
  session.readAhead(plans, firstFrame, Infinity);
  const end = plans.reduce((most, plan) => Math.max(most, Math.ceil(session.endOf(plan) / plan.perFrame)), firstFrame);
  return { firstFrame, frames: end - firstFrame, points };
}

export function extremesOf(session: Session, field: string, division: Division): Extremes {
  const { firstFrame, frames, points, within = division } = division;
  const plan = session.plans.of(field);
  const [min, max] = [new Float64Array(points).fill(NaN), new Float64Array(points).fill(NaN)];
  const [first, total] = [firstFrame * plan.perFrame, frames * plan.perFrame];
  const start = Math.max(startOf(session, plan), within.firstFrame * plan.perFrame);
  const end = session.endUpTo(plan, (within.firstFrame + within.frames) * plan.perFrame);
  const summarizer = new Summarizer(session, plan, end);
  const [step, remainder] = [Math.floor(total / points), total % points];
  // A point starts `carried / points` of a sample after `sample`.
  for (let point = 0, sample = first, carried = 0; point < points && total > 0; point++) {
    const nextCarried = (carried + remainder) % points;
    const next = sample + step + (nextCarried < carried ? 1 : 0);
    const to = next + (nextCarried ? 1 : 0);
    // A point in which no sample starts has the one that is in force.
    const from = Math.min(sample + (carried ? 1 : 0), to - 1);
    summarizer.summarize(Math.max(from, start), Math.min(to, end), false);
    min[point] = summarizer.least;
    max[point] = summarizer.greatest;
    sample = next;
    carried = nextCarried;
  }
  session.files.dropCopies(plan.files);
  return [min, max];
}

export function envelopeOf(fields: readonly string[], extremes: readonly Extremes[], division: Division): Envelope {
  const [min, max] = [0, 1].map((side) => Object.fromEntries(fields.map((field, at) => [field, extremes[at][side]])));
  return { min, max, ...division };
}

export function envelope(session: Session, fields: readonly string[], options: EnvelopeOptions): Envelope {
  const division = divisionFor(session, fields, options);
  return envelopeOf(
    fields,
    fields.map((field) => extremesOf(session, field, division)),
    division,
  );
}
