// Gives a copy of a live dirfile one end for all the fields that are growing, although they are copied one by one.
import { GetDataError } from '../basics/errors.js';
import { pathOf } from '../session/data-files.js';
import type { Session } from '../session/session.js';
import { reporting } from '../storage/failures.js';
import { findWriters } from '../storage/writer-lock.js';

/** A RAW field, and its dirfile, when the copy began. */
export interface SourceState {
  /** The version of the field's samples. Unset if another handle was writing them. */
  version?: string;
  frameCount: number;
}

function frameCountOf(session: Session): number {
  try {
    return session.countFrames();
  } catch (error) {
    // The other fields can be copied even if the reference field is broken.
    if (error instanceof GetDataError) return Infinity;
    throw error;
  }
}

/** The frames are counted last, so a field that has not changed since has no frame that was finished later. */
export function sourceStates(session: Session, names: readonly string[]): SourceState[] {
  const { workFolder, disk } = session;
  const versions = reporting('reading', workFolder.path, () => {
    const writerOf = findWriters(session.lockPlaces, disk.writerLock);
    return names.map((name) =>
      session.reading(name, ({ files: [file] }) =>
        writerOf(pathOf(file)) ? undefined : session.files.versionOf(file),
      ),
    );
  });
  const frameCount = frameCountOf(session);
  return versions.map((version) => ({ version, frameCount }));
}

/** A field at rest is copied whole, even if it is longer than the dirfile. One that is growing ends where that did. */
export function endToCopy(session: Session, name: string, { version, frameCount }: SourceState, limit: number): number {
  const plan = session.plans.of(name);
  const end = session.endUpTo(plan, limit);
  const isAtRest = session.reading(name, () => session.files.versionOf(plan.files[0])) === version;
  return isAtRest ? end : Math.min(end, frameCount * plan.perFrame);
}
