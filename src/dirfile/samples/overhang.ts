// `appendFrames` writes every field at the dirfile's frame count, wherever the field itself ends. What a longer field has
// beyond that may be a frame that a crash left unfinished, or data whose reference samples were lost. Nothing on disk
// tells the two apart, so it is always saved first. A shorter field is padded with zeros, and the caller is told.
import * as gd from '../../c/index.js';
import { measureEnd } from '../session/extents.js';
import type { FieldPlan } from '../session/plans.js';
import type { AppendedField, Session } from '../session/session.js';

/** Saves what these fields have from a frame on. */
export type SetAside = (session: Session, fields: readonly string[], firstFrame: number) => void;

const MOST_NAMES = 3;

/** The first few items, and how many more there are. */
export function shortList(items: readonly string[]): string {
  const more = items.length - MOST_NAMES;
  return `${items.slice(0, MOST_NAMES).join(', ')}${more > 0 ? ` and ${more} more` : ''}`;
}

/** For a field whose file `planFrames` has just looked at, so that most need no further system call. */
function endOf(session: Session, plan: FieldPlan): number {
  const [{ files, writeBuffer }, [file]] = [session, plan.files];
  const buffered = writeBuffer.endOf(plan.name);
  if (buffered !== undefined) return buffered;
  const bytes = file.encoding.isArray ? files.lengthOf(file) : undefined;
  if (bytes !== undefined) return file.start + Math.floor(bytes / gd.GD_SIZE(file.type));
  files.beginUse(plan.files);
  return measureEnd(session, plan);
}

function warnOfPadding(gaps: readonly string[]): void {
  const advice = 'Those zeros are not data. If samples were lost there, write them again from a backup.';
  process.emitWarning(`Fields that end before the new frames are padded with zeros: ${shortList(gaps)}. ${advice}`, {
    code: 'GETDATA_FIELD_PADDED',
  });
}

/** Call before frames are written. It saves what they would overwrite, and warns of the gaps that they will leave. */
export function prepareEnds(
  session: Session,
  plans: readonly FieldPlan[],
  reference: number,
  { firstFrame, frames }: { firstFrame: number; frames: number },
  setAside: SetAside,
): void {
  const { appended } = session;
  // The frame count is the reference field's end, unless that can have part of a frame.
  const ends = plans.map((plan, at) => (at === reference && plan.perFrame === 1 ? firstFrame : endOf(session, plan)));
  const endangered = plans.filter(({ name, perFrame }, at) => {
    if (ends[at] <= firstFrame * perFrame) return false;
    const known = appended.get(name);
    return !known || firstFrame * perFrame < known.end || ends[at] > known.spareEnd;
  });
  if (endangered.length > 0) {
    const names = endangered.map(({ name }) => name);
    setAside(session, names, firstFrame);
    // Copying has read and closed those files.
    session.planFrames(plans);
  }

  const gaps: string[] = [];
  plans.forEach(({ name, perFrame }, at) => {
    let known: AppendedField | undefined = appended.get(name);
    if (!known) appended.set(name, (known = { end: -1, spareEnd: 0, wasLeftOut: false }));
    if (ends[at] < firstFrame * perFrame) {
      // A caller that leaves a field out of some frames may do so all the time, and is told only once.
      const isLeftOut = ends[at] === known.end;
      if (!(isLeftOut && known.wasLeftOut))
        gaps.push(`${name} (frames ${Math.floor(ends[at] / perFrame)} to ${firstFrame - 1})`);
      known.wasLeftOut ||= isLeftOut;
    }
    // If the write fails half-way, trying it again overwrites only its own samples.
    known.end = firstFrame * perFrame;
    known.spareEnd = Math.max(ends[at], (firstFrame + frames) * perFrame);
  });
  if (gaps.length > 0) warnOfPadding(gaps);
}

/** Call once the frames before `endFrame` have been written. */
export function noteEnds({ appended }: Session, plans: readonly FieldPlan[], endFrame: number): void {
  for (const { name, perFrame } of plans) (appended.get(name) as AppendedField).end = endFrame * perFrame;
}
