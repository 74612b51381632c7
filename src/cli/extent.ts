// The frames that all of a table's fields have, and what that leaves out.
import type { FieldDescription } from '../dirfile/index.js';
import type { Input } from './input.js';

export interface Extent {
  firstFrame: number;
  /** The last of them may be incomplete. */
  frames: number;
}

export interface MeasuredExtent extends Extent {
  /** The frame after the last that is complete. */
  wholeEnd: number;
  /** Sentences about rows that the user may have expected, before the first and after the last. */
  startWarning?: string;
  endWarning?: string;
}

const startOf = ({ firstSample = 0, samplesPerFrame = 1 }: FieldDescription): number => firstSample / samplesPerFrame;
const endOf = ({ length = 0, samplesPerFrame = 1 }: FieldDescription): number => length / samplesPerFrame;
const frameText = (frame: number): string => `${Number(frame.toFixed(3))}`;

function extremes(fields: readonly FieldDescription[], of: typeof startOf): [FieldDescription, FieldDescription] {
  const sorted = fields.toSorted((one, other) => of(one) - of(other));
  return [sorted[0], sorted[sorted.length - 1]];
}

/** By default it starts at the first frame in which no field has padding. */
export async function extentOf(input: Input, columns: readonly FieldDescription[]): Promise<MeasuredExtent> {
  const { span } = input;
  const stored = columns.filter(({ type }) => type !== 'INDEX');
  const [earliest, latest] = extremes(stored.length > 0 ? stored : columns, startOf);
  const { firstFrame = Math.ceil(startOf(latest)), frames = Infinity } = span;
  const endFrame = Number.isSafeInteger(firstFrame + frames) ? firstFrame + frames : undefined;
  const measured = await Promise.all(columns.map(({ name }) => input.describe(name, endFrame)));
  const broken = measured.find(({ problem }) => problem);
  if (broken) throw new Error(broken.problem);
  const [shortest, longest] = extremes(measured, endOf);
  const end = Math.min(firstFrame + frames, endOf(shortest));

  const unit = shortest.type === 'CARRAY' ? 'element' : 'frame';
  let [startWarning, endWarning]: (string | undefined)[] = [undefined, span.emptiness];
  if (span.firstFrame === undefined && startOf(earliest) < firstFrame) {
    const late = `${latest.name} starts at frame ${frameText(startOf(latest))}, so the table starts at frame ${firstFrame}`;
    startWarning = `${late}. --first-frame ${Math.floor(startOf(earliest))} gives the rows before that`;
  }
  if (Math.max(end, firstFrame) < Math.min(firstFrame + frames, Math.floor(endOf(longest)))) {
    const short = `${shortest.name} ends at ${unit} ${frameText(end)} and cuts the table short`;
    endWarning = `${short}: ${longest.name} goes on to ${unit} ${frameText(endOf(longest))}`;
  } else if (end <= firstFrame && frames > 0 && span.firstFrame !== undefined) {
    endWarning = `the range selects no ${unit}s: the data runs from ${unit} ${frameText(startOf(latest))} up to ${frameText(end)}`;
  }
  return {
    firstFrame,
    frames: Math.max(Math.ceil(end) - firstFrame, 0),
    wholeEnd: Math.floor(end),
    startWarning,
    endWarning,
  };
}
