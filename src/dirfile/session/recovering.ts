// Finishes what writers that have died left undone on their data files.
import * as gd from '../../c/index.js';
import { identityOf } from '../../host/files.js';
import { toHostPath } from '../../runtime/charset.js';
import { encodingInfo, SUFFIXES } from '../basics/encodings.js';
import { GetDataError } from '../basics/errors.js';
import { BYTE_ORDERS, byteOrderWords } from '../basics/names.js';
import { lenientSettings, parseOpenOptions, type Settings } from '../basics/settings.js';
import { allDefinitions } from '../format/definition.js';
import * as own from '../handle/bindings.js';
import { reporting } from '../storage/failures.js';
import { exists, quietly, realPathOf } from '../storage/files.js';
import { fingerprintOf, headerOf, type SampleLayout } from '../storage/lock-file.js';
import { LockPlaces } from '../storage/lock-places.js';
import { COPY_KIND } from '../storage/locks.js';
import { unclean, wasMadeHere } from '../storage/recovery.js';
import { clearLeftovers, readStaleLock, requireUsable, type StaleLock, staleLocks } from '../storage/stale-locks.js';
import { nameInDirfile, type WorkFile, WorkFolder } from '../storage/work-folder.js';
import { namesInLock, WRITER_KIND } from '../storage/writer-lock.js';
import { FieldBuffer } from './field-buffer.js';
import { Session } from './session.js';

const FIELD = 'logged';

/** A session with a made-up format of one field, because the writer may have died before it saved the real one. */
function sessionFor(directory: string, stale: StaleLock): Session {
  const [file, { type, byteOrder }] = [stale.file as string, stale.layout as SampleLayout];
  // Only compressed files have logs, so here the last suffix does tell the encoding.
  const found = SUFFIXES.find(({ suffix, encoding }) => encodingInfo(encoding).isCompressed && file.endsWith(suffix));
  if (!found) throw unclean('Its log is damaged');
  const order = byteOrderWords(BYTE_ORDERS[byteOrder]).join(' ');
  const bytes = Buffer.from(`/ENDIAN ${order}\n${FIELD} RAW ${type.toUpperCase()} 1\n`);
  const fragments = [{ path: toHostPath(`${directory}/format`), bytes }];
  const session = new Session(directory, parseOpenOptions({ write: true }).settings, { fragments });
  own.gdw_redirect_field(session.D, FIELD, file.slice(0, -found.suffix.length), found.encoding);
  session.files.makePrivate();
  return session;
}

/** Writes the samples of a dead writer's log into their data file. */
function replayLog(directory: string, folder: WorkFolder, stale: StaleLock): void {
  const was = fingerprintOf(folder.locate(stale.file as string));
  if (!stale.fingerprints.includes(was)) {
    if (!exists(stale.lock.path)) return;
    if (was === null) throw unclean('It is missing. Restore it from a backup');
    const advice = 'Restore it from a backup; or if it is cut short, run "getdata-wasm repair" to save what is left';
    throw unclean(`It has changed since: it is damaged, or is a later copy that has these samples. ${advice}`);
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
function isTextFile(directory: string, settings: Settings, file: string): boolean {
  const session = new Session(directory, lenientSettings(settings));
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

function warn(message: string): void {
  process.emitWarning(message, { code: 'GETDATA_NOT_RECOVERED' });
}

/** One file's failure must not keep anyone from the others. Its lock stays, and keeps writers from that file alone. */
function attempt<T>(folder: WorkFolder, lock: WorkFile, report: typeof warn, work: () => T): T | undefined {
  try {
    return reporting('recovering', lock.path, work);
  } catch (error) {
    if (!(error instanceof GetDataError)) throw error;
    // A lock that was adopted has another name by now.
    const [kept = lock] = quietly(() => folder.list(lock.kind)) ?? [];
    const file = quietly(() => headerOf(kept.path))?.file ?? 'a data file';
    const advice = `Once that is mended, the next writable open adds the samples. Or give them up by removing ${nameInDirfile(kept)}`;
    report(`What a writer left for ${file} cannot be recovered. ${error.message.replace(/\.$/, '')}. ${advice}`);
    return undefined;
  }
}

/** A writer keeps its locks on another dirfile's data files in that dirfile, and its writer's lock names those files. */
function recoverElsewhere(
  folder: WorkFolder,
  writers: readonly WorkFile[],
  settings: Settings,
  report: typeof warn,
): void {
  const places = new LockPlaces(folder);
  // A file whose directory has gone has no locks either.
  const homes = writers
    .flatMap(namesInLock)
    .flatMap((name) => quietly(() => places.of(folder.locate(name))[0].folder) ?? []);
  for (const home of new Set(homes))
    if (home !== folder) recoverSamples(realPathOf(home.root), home, settings, false, report);
}

/** For a writer. `truncating`: the samples are about to be deleted anyway. */
export function recoverSamples(
  directory: string,
  folder: WorkFolder,
  settings: Settings,
  truncating: boolean,
  report = settings.isQuiet ? () => {} : warn,
): void {
  reporting('recovering', folder.path, () => {
    const locks = staleLocks(folder);
    const others = [...folder.list(WRITER_KIND), ...folder.list(COPY_KIND)].filter((file) => !folder.isAlive(file));
    for (const lock of [...locks, ...others]) requireUsable(folder, lock);
    const read = (lock: WorkFile): StaleLock | undefined =>
      truncating
        ? (quietly(() => readStaleLock(lock)) ?? { lock, fingerprints: [], temporaries: [], length: 0 })
        : attempt(folder, lock, report, () => readStaleLock(lock));
    const isLast = ({ layout }: StaleLock): number => Number(layout?.last ?? false);
    for (const stale of locks.flatMap((lock) => read(lock) ?? []).sort((a, b) => isLast(a) - isLast(b))) {
      attempt(folder, stale.lock, report, () => {
        clearLeftovers(folder, stale, (file) => !truncating && isTextFile(directory, settings, file));
        if (stale.layout && !truncating) replayLog(directory, folder, stale);
        else folder.remove(stale.lock.path);
      });
    }
    const writers = others.filter((file) => file.kind === WRITER_KIND && wasMadeHere(folder, file));
    recoverElsewhere(folder, writers, settings, report);
    // These keep nobody out once their owner is dead, so one that cannot be removed does no harm.
    for (const file of others) quietly(() => folder.remove(file.path));
  });
}

/** Recovers after writers that have died since the open. It gives no warning: a write to a field that fails is refused. */
export function recoverSince(session: Session): void {
  for (const folder of [session.workFolder, ...session.lockPlaces.others].filter(({ exists }) => exists)) {
    const directory = reporting('finding', folder.root, () => realPathOf(folder.root));
    recoverSamples(directory, folder, session.settings, false, () => {});
  }
}

/** Runs `plan`, which writes no samples. If a dead writer's log is in its way, it recovers that and tries again. */
export function withRecovery<T>(session: Session, plan: () => T): T {
  try {
    return plan();
  } catch (error) {
    if (!(error instanceof GetDataError && error.code === 'GD_E_UNCLEAN_DB')) throw error;
    recoverSince(session);
    return plan();
  }
}

/** For a reader. It sees the logged samples, but other programs do not. */
export function warnOfUnrecovered(directory: string, folder: WorkFolder): void {
  const logged = (lock: WorkFile): string[] => {
    const stale = readStaleLock(lock);
    return stale?.layout ? [stale.file as string] : [];
  };
  const files = quietly(() => staleLocks(folder).flatMap(logged));
  if (files?.length === 0) return;
  const isCopy = quietly(() => staleLocks(folder).every((lock) => folder.isCopied(lock)));
  const problem = isCopy
    ? `${directory} is a copy, made before a writer of the original had added its last samples to`
    : `A writer of ${directory} ended before it had added its last samples to`;
  if (!files)
    return warn(`${problem} some fields, and some of those cannot be read. Open it for writing to learn more.`);
  const advice =
    'They are read from its log here, but other programs miss them until this package has opened the dirfile for writing';
  warn(`${problem} ${[...new Set(files)].slice(0, 3).join(', ')}. ${advice}.`);
}
