// Saves samples that `appendFrames` is about to overwrite. A logger must be able to go on, so the call is not refused.
import path from 'node:path';
import type { Session } from '../session/session.js';
import { datedName } from '../storage/files.js';
import { copyTo } from './copy.js';

export function setAside(session: Session, fields: readonly string[], firstFrame: number): void {
  const folder = path.join(session.presentPath(), datedName('overwritten'));
  copyTo(session, folder, { fields, firstFrame });
  const names = `${fields.slice(0, 3).join(', ')}${fields.length > 3 ? ` and ${fields.length - 3} more` : ''}`;
  process.emitWarning(
    `The reference field ends at frame ${firstFrame}, well before ${names}. New frames overwrite the rest of those, so it has been copied to the dirfile ${folder}.`,
    { code: 'GETDATA_SAMPLES_SET_ASIDE' },
  );
}
