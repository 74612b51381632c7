// Finishes what writers that have died left undone on their data files.
import * as gd from '../../c/index.js';
import { identityOf } from '../../host/files.js';
import { toHostPath } from '../../runtime/charset.js';
import { encodingInfo, SUFFIXES } from '../basics/encodings.js';
import { BYTE_ORDERS, byteOrderWords } from '../basics/names.js';
import { parseOpenOptions, type Settings } from '../basics/settings.js';
import { allDefinitions } from '../format/definition.js';
import * as own from '../handle/bindings.js';
import { FieldBuffer } from '../session/field-buffer.js';
import { Session } from '../session/session.js';
import { reporting } from '../storage/failures.js';
import { exists } from '../storage/files.js';
import { fingerprintOf, type SampleLayout } from '../storage/lock-file.js';
import { nameInDirfile, unclean, unreadable } from '../storage/recovery.js';
import { clearLeftovers, type StaleLock, staleLocks } from '../storage/stale-locks.js';
import { WorkFolder } from '../storage/work-folder.js';

const FIELD = 'logged';

/** A session with a made-up format of one field, because the writer may have died before it saved the real one. */
function sessionFor(directory: string, stale: StaleLock): Session {
  const [file, { type, byteOrder }] = [stale.file as string, stale.layout as SampleLayout];
  // Only compressed files have logs, so here the last suffix does tell the encoding.
  const found = SUFFIXES.find(({ suffix, encoding }) => encodingInfo(encoding).isCompressed && file.endsWith(suffix));
  if (!found) throw unreadable(stale.lock);
  const order = byteOrderWords(BYTE_ORDERS[byteOrder]).join(' ');
  const bytes = Buffer.from(`/ENDIAN ${order}\n${FIELD} RAW ${type.toUpperCase()} 1\n`);
  const fragments = [{ path: toHostPath(`${directory}/format`), bytes }];
  const session = new Session(directory, parseOpenOptions({ write: true }).settings, { fragments });
  own.gdw_redirect_field(session.D, FIELD, file.slice(0, -found.suffix.length), found.encoding);
  return session;
}

/** Writes the samples of a dead writer's log into their data file. */
function replayLog(directory: string, folder: WorkFolder, stale: StaleLock): void {
  const was = fingerprintOf(folder.locate(stale.file as string));
  if (!stale.fingerprints.includes(was)) {
    if (!exists(stale.lock.path)) return;
    const advice = `Put it back as it was, or give those samples up by removing ${nameInDirfile(stale.lock)}`;
    throw unclean(
      `Samples that a writer left for ${stale.file} cannot be added, because that has changed since. ${advice}`,
    );
  }
  const session = sessionFor(directory, stale);
  try {
    if (!session.disk.locks.adopt(stale.lock, stale, was)) return;
    new FieldBuffer(session.files, session.plans.of(FIELD)).writeOut(gd.gd_raw_close);
  } finally {
    session.release();
  }
}

/**
 * Whether the format stores a field as text in this file. Earlier releases made a lock that states no encoding for
 * any file whose name ends in ".txt", and cutting "half a line" from an unencoded one would delete samples.
 */
function isTextFile(directory: string, { flags, ...settings }: Settings, file: string): boolean {
  const reading = { ...settings, write: false, flags: flags & ~gd.GD_ACCMODE, onSyntaxError: () => 'ignore' as const };
  const session = new Session(directory, reading);
  try {
    const identity = identityOf(session.workFolder.locate(file));
    return allDefinitions(session, gd.GD_RAW_ENTRY).some(
      ({ name, fragment }) =>
        encodingInfo(gd.gd_encoding(session.D, fragment)).isLines &&
        identityOf(toHostPath(gd.gd_raw_filename(session.D, name) ?? '')) === identity,
    );
  } finally {
    session.release();
  }
}

/** For a writer. `truncating`: the samples are about to be deleted anyway. */
export function recoverSamples(directory: string, folder: WorkFolder, settings: Settings, truncating: boolean): void {
  reporting('recovering', folder.path, () => {
    const isLast = ({ layout }: StaleLock): number => Number(layout?.last ?? false);
    for (const stale of staleLocks(folder).sort((a, b) => isLast(a) - isLast(b))) {
      clearLeftovers(folder, stale, (file) => !truncating && isTextFile(directory, settings, file));
      if (stale.layout && !truncating) replayLog(directory, folder, stale);
      else folder.remove(stale.lock.path);
    }
  });
}

/** For a reader, who gets the fields as they were last flushed. */
export function warnOfUnrecovered(directory: string, folder: WorkFolder): void {
  let files: (string | undefined)[];
  try {
    files = staleLocks(folder).flatMap(({ file, layout }) => (layout ? [file] : []));
  } catch {
    files = ['some fields'];
  }
  if (files.length === 0) return;
  const problem = `A writer of ${directory} ended before it had added its last samples to ${files.slice(0, 3).join(', ')}`;
  process.emitWarning(`${problem}. Open it once with { write: true } to add them.`, { code: 'GETDATA_NOT_RECOVERED' });
}
