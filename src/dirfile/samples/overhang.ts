// `appendFrames` writes at the dirfile's frame count, over whatever the other fields have beyond it. After a crash that is
// half a frame. But if the reference field's file has been cut short or replaced, it is data.
import { GetDataError } from '../basics/errors.js';
import { type DataFile, stampOfFile } from '../session/data-files.js';
import type { FieldPlan } from '../session/plans.js';
import type { Session } from '../session/session.js';

/** Recovery rewrites the compressed files of one writer within about this time. */
const MOMENT_MILLISECONDS = 10_000;

/** An append that was interrupted wrote the field just after the reference field, which has not changed since. */
function hasTimesOfOneAppend(reference: DataFile, file: DataFile): boolean {
  const [earlier, later] = [reference, file].map((item) => stampOfFile(item)?.status);
  if (!earlier || !later) return true;
  const leeway = reference.encoding.isCompressed ? MOMENT_MILLISECONDS : 0;
  return earlier.ctimeMs <= later.ctimeMs + leeway && Math.abs(later.mtimeMs - earlier.mtimeMs) < MOMENT_MILLISECONDS;
}

/** The fields that reach beyond `end`, the frame after the new ones, where no crash explains that. */
export function overhanging(session: Session, plans: readonly FieldPlan[], end: number): string[] {
  if (session.followsDeadWriter) return [];
  const reachesFurther = (plan: FieldPlan): boolean => {
    try {
      return session.endOf(plan) > end * plan.perFrame;
    } catch (error) {
      // A file that cannot be measured is refused when it is written.
      if (error instanceof GetDataError) return false;
      throw error;
    }
  };
  const reference = session.plans.referenceFile() as DataFile;
  return plans
    .filter((plan) => reachesFurther(plan) && !hasTimesOfOneAppend(reference, plan.files[0]))
    .map(({ name }) => name);
}
