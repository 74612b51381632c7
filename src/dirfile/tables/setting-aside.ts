// Saves samples that `appendFrames` is about to overwrite. A logger must be able to go on, so the call is refused only
// if they cannot be saved.
import path from 'node:path';
import { toHostPath } from '../../runtime/charset.js';
import { GetDataError } from '../basics/errors.js';
import { shortList } from '../samples/overhang.js';
import type { Session } from '../session/session.js';
import { datedName, quietly, removeAll } from '../storage/files.js';
import { beginCopy, copySamples, finishCopy, stagingFor } from './copy.js';

function copyRest(session: Session, folder: string, fields: readonly string[], firstFrame: number): void {
  const staging = stagingFor(folder);
  try {
    const plan = beginCopy(session, folder, staging, { fields, firstFrame });
    // A plain copy ends a field that another handle is writing at the frame count, which is where this one starts.
    const jobs = plan.jobs.map((job) => ({ ...job, source: { frameCount: Infinity } }));
    finishCopy(session, folder, staging, plan, copySamples(session, staging, jobs));
  } finally {
    // After a success nothing is left to remove, and after a failure that is the one to report.
    quietly(() => removeAll(toHostPath(staging)));
  }
}

export function setAside(session: Session, fields: readonly string[], firstFrame: number): void {
  const folder = path.join(session.presentPath(), datedName('overwritten'));
  const problem = `The reference field ends at frame ${firstFrame}, so new frames overwrite the further samples of ${shortList(fields)}`;
  try {
    copyRest(session, folder, fields, firstFrame);
  } catch (error) {
    if (!(error instanceof GetDataError)) throw error;
    const advice = 'Nothing was written. Remove that cause, or give those samples up with "getdata-wasm repair --trim"';
    const message = `${problem}, which could not be copied first. ${error.message.replace(/\.$/, '')}. ${advice}`;
    throw new GetDataError(error.status, message, { cause: error });
  }
  const advice = 'If they are only frames that a crash left unfinished, you can remove that.';
  process.emitWarning(`${problem}. Those have been copied to the dirfile ${folder}. ${advice}`, {
    code: 'GETDATA_SAMPLES_SET_ASIDE',
  });
}
