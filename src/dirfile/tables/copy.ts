// Writes a new dirfile beside its final name, and then renames it.
import path from 'node:path';
import * as gd from '../../c/index.js';
import { renameFile, syncByName } from '../../host/files.js';
import { toHostPath } from '../../runtime/charset.js';
import { checkOptions, type OptionKinds, requireString } from '../basics/arguments.js';
import { type Encoding, ENCODINGS } from '../basics/encodings.js';
import { GetDataError } from '../basics/errors.js';
import { nameOf, valueOf } from '../basics/names.js';
import { undeclaredFiles } from '../editing/undeclared-files.js';
import { brokenEntries, type BrokenField } from '../format/broken-entries.js';
import type { Definition } from '../format/definition.js';
import { referenceOf } from '../format/fragments.js';
import { rateOrZero, validate } from '../format/inputs.js';
import { closeDirfile } from '../lifecycle/closing.js';
import { syncOrClose } from '../lifecycle/flushing.js';
import { chunks, read, readStrings } from '../samples/reading.js';
import { pathOf, stampOfFile } from '../session/data-files.js';
import { startOf } from '../session/extents.js';
import type { Session } from '../session/session.js';
import { SparseWriter } from '../session/sparse-writer.js';
import { reporting } from '../storage/failures.js';
import { TORN_LINE_ADVICE, tornLineProblem, unterminatedLine } from '../storage/file-ends.js';
import { isTaken, makeDirectory, quietly, realPathOf, removeAll } from '../storage/files.js';
import { VAST_BYTES, warnIfVastAndEmpty } from '../storage/holes.js';
import { endToCopy, type SourceState, sourceStates } from './copy-end.js';
import { type CopyStorage, openCopy, writeFormat } from './copy-format.js';
import { copyVerbatim, storageInSource } from './copy-verbatim.js';
import { hasFiles, neededEntries, neededSamples } from './selection.js';
import { type Span, SPAN_KINDS, spanOf, type SpanOptions } from './span.js';

/** The options of `copyTo`. */
export interface CopyOptions extends SpanOptions {
  /** The fields to copy. Their inputs, scalars, metafields and lookup tables come with them. Default: every entry. */
  fields?: readonly string[];
  /** The copy's encoding. Default: that of the source's fields if they all have the same, and otherwise `'none'`. */
  encoding?: Encoding;
  /** Called as the RAW fields are copied, with the share that is done, from 0 to 1. */
  onProgress?: (share: number) => void;
  /** Called once the copy is whole, with the entries that are broken and the files that were left behind. */
  onReport?: (report: CopyReport) => void;
}

/** What `copyTo` has to say of a copy of all the fields. For a copy of chosen ones, both lists are empty. */
export interface CopyReport {
  /** The entries that cannot be read in the source. They are just as broken in the copy. */
  broken: BrokenField[];
  /** The files in the source's directory that its format does not mention, and that the copy therefore lacks. */
  leftBehind: string[];
}

const COPY_KINDS: OptionKinds<CopyOptions> = {
  ...SPAN_KINDS,
  fields: 'any',
  encoding: 'any',
  onProgress: 'function',
  onReport: 'function',
};

/** The frames of one RAW field that are to be copied. */
export interface CopyJob extends Span {
  name: string;
  source: SourceState;
  /** If its file is damaged, that is copied as it is. Otherwise damage fails the copy. */
  keepsDamage: boolean;
}

/** A copy whose format has been written. */
export interface CopyPlan {
  jobs: CopyJob[];
  storage: CopyStorage;
  fragments: string[];
  report: CopyReport;
  /** The RAW fields that cannot be read at all, and whose files are copied as they are. */
  verbatim: string[];
}

/** A field that was asked for by name must read; otherwise what is broken is copied as it is. */
function requireReadable(session: Session, field: string): void {
  requireString(field, 'each field');
  validate(session, field);
  if (gd.gd_entry_type(session.D, session.resolve(field) ?? field) & gd.GD_SCALAR_ENTRY_BIT) return;
  const plan = session.plans.of(field);
  const readAny = plan.nativeType === gd.GD_STRING ? readStrings : read;
  readAny(session, field, { firstSample: startOf(session, plan), samples: 1 });
}

function jobsFor(session: Session, entries: readonly Definition[], span: Span, keepsDamage: boolean): CopyJob[] {
  const isWhole = span.firstFrame === 0 && span.frames === Infinity;
  const needed = isWhole ? undefined : neededSamples(session, entries, span);
  const names = entries.filter(({ type }) => type === 'RAW').map(({ name }) => name);
  const sources = sourceStates(session, names);
  return names.map((name, at) => {
    const plan = session.plans.of(name);
    const [from, to] = needed?.get(name) ?? [0, Infinity];
    const firstFrame = Math.floor(Math.max(from, startOf(session, plan)) / plan.perFrame);
    const frames = hasFiles(session, name) ? Math.max(Math.ceil(to / plan.perFrame) - firstFrame, 0) : 0;
    return { name, firstFrame, frames, source: sources[at], keepsDamage };
  });
}

function warnOfHoles(session: Session, { name, firstFrame, frames }: CopyJob): void {
  const plan = session.plans.of(name);
  const [[file], { perFrame, nativeType }] = [plan.files, plan];
  const mayBeVast = file.encoding.isRuns || (stampOfFile(file)?.status.size ?? 0) >= VAST_BYTES;
  if (frames === 0 || file.encoding.isCompressed || !mayBeVast) return;
  // A file that cannot be measured is reported when its turn comes.
  quietly(() => {
    const samples = session.endUpTo(plan, (firstFrame + frames) * perFrame) - firstFrame * perFrame;
    warnIfVastAndEmpty(name, realPathOf(pathOf(file)), file.encoding, samples * gd.GD_SIZE(nativeType));
    syncOrClose(session, name, { sync: false, close: true, keepLocks: true });
  });
}

function sharedEncoding(session: Session, jobs: readonly CopyJob[]): Encoding {
  const encodings = new Set(jobs.map(({ name }) => session.plans.of(name).files[0].encoding.code));
  return (encodings.size === 1 && nameOf(ENCODINGS, [...encodings][0])) || 'none';
}

/** The copy's reference field: one that ends where the span does, and if possible the source's own. */
function referenceAmong(session: Session, jobs: readonly CopyJob[], { firstFrame, frames }: Span): string | undefined {
  const fitting = jobs.filter((job) => job.firstFrame + job.frames === firstFrame + frames);
  const candidates = (fitting.length > 0 ? fitting : jobs).map(({ name }) => name);
  const own = referenceOf(session);
  return candidates.find((name) => name === own) ?? candidates[0];
}

function requireAbsent(target: string): void {
  if (isTaken(toHostPath(target)))
    throw new GetDataError(gd.GD_E_EXISTS, `${target} exists, and a copy never overwrites`);
}

/** A hidden folder beside the target. */
export function stagingFor(target: string): string {
  return path.join(path.dirname(target), `.${path.basename(target)}.partial-${Math.random().toString(36).slice(2, 8)}`);
}

/** Writes all but the samples into `staging`. */
export function beginCopy(session: Session, target: string, staging: string, options: CopyOptions): CopyPlan {
  checkOptions(options, COPY_KINDS);
  const { fields, encoding } = options;
  if (fields !== undefined && (!Array.isArray(fields) || fields.length === 0))
    throw new TypeError('fields must be an array of at least one name');
  if (encoding !== undefined) valueOf(ENCODINGS, encoding, 'encoding');
  for (const field of fields ?? []) requireReadable(session, field);
  const span = spanOf(session, options);
  const entries = neededEntries(session, fields);
  // A field made from INDEX alone ends with the reference field.
  const reference = entries.some(({ type }) => type === 'RAW') ? null : referenceOf(session);
  const isVector = (field: string): boolean => rateOrZero(session, field) > 0;
  const all = reference !== null && fields?.some(isVector) ? neededEntries(session, [...fields, reference]) : entries;
  const broken = fields ? [] : brokenEntries(session, all).map(({ field, problem }) => ({ field, problem }));
  const unusable = new Set(broken.map(({ field }) => field));
  const verbatim = all.filter(({ name, type }) => type === 'RAW' && unusable.has(name)).map(({ name }) => name);
  const jobs = jobsFor(
    session,
    all.filter(({ name }) => !unusable.has(name)),
    span,
    !fields,
  );
  for (const job of jobs) warnOfHoles(session, job);
  const missing = new Set(jobs.map(({ name }) => name).filter((name) => !hasFiles(session, name)));
  if (!fields) broken.push(...[...missing].map((field) => ({ field, problem: 'Its data file is missing' })));

  const usual = { encoding: encoding ?? sharedEncoding(session, jobs), byteOrder: 'little' };
  const storage = {
    encoding: usual.encoding,
    fields: new Map(jobs.map(({ name, firstFrame }) => [name, { ...usual, frameOffset: firstFrame }])),
    reference: referenceAmong(session, jobs, span),
  };
  const report = { broken, leftBehind: fields ? [] : undeclaredFiles(session) };
  return reporting('creating', target, () => {
    requireAbsent(target);
    makeDirectory(toHostPath(staging));
    const fragments = writeFormat(session, all, staging, storage);
    return { jobs: jobs.filter(({ name }) => !missing.has(name)), storage, fragments, report, verbatim };
  });
}

/** Whether the samples up to `end` take in a last line that has no line end, and that no writer is about to finish. */
function reachesTornLine(session: Session, { name, source }: CopyJob, end: number): boolean {
  const plan = session.plans.of(name);
  const [file] = plan.files;
  if (!file.encoding.isLines || source.version === undefined) return false;
  const stored = reporting('reading', name, () => realPathOf(pathOf(file)));
  return unterminatedLine(stored) !== undefined && session.endUpTo(plan, end + 1) <= end;
}

function copyField(session: Session, copy: Session, job: CopyJob, onProgress: (share: number) => void): void {
  const { name, firstFrame, frames, source } = job;
  const [writer, { perFrame }] = [new SparseWriter(copy, name), session.plans.of(name)];
  const start = firstFrame * perFrame;
  const end = frames > 0 ? endToCopy(session, name, source, start + frames * perFrame) : start;
  if (end > start && reachesTornLine(session, job, end)) {
    const problem = `${tornLineProblem(name)}. ${TORN_LINE_ADVICE}`;
    // Writing the line anew would give it a line end, and so make it look whole.
    if (job.keepsDamage) throw Object.assign(new GetDataError(gd.GD_E_IO, problem), { damage: 'line', field: name });
    process.emitWarning(`The copy's last sample of ${name} may be wrong. ${problem}`, { code: 'GETDATA_TORN_LINE' });
  }
  let at = start;
  for (const samples of end > start ? chunks(() => session, name, { firstSample: start, samples: end - start }) : []) {
    at += writer.write(at, samples);
    onProgress((at - start) / (end - start));
  }
  if (at < end) throw new GetDataError(gd.GD_E_IO, `The field ${name} became shorter while it was copied`);
  writer.finish();
  syncOrClose(copy, name, { sync: at > start, close: true });
}

/** Several sessions may each copy some of the fields at once. Returns those whose files are damaged. */
export function copySamples(
  session: Session,
  staging: string,
  jobs: readonly CopyJob[],
  onProgress?: (share: number) => void,
): BrokenField[] {
  const [copy, damaged] = [openCopy(session, staging), [] as BrokenField[]];
  try {
    for (const [done, job] of jobs.entries()) {
      try {
        copyField(session, copy.session, job, (share) => onProgress?.((done + share) / jobs.length));
      } catch (error) {
        if (!(job.keepsDamage && error instanceof GetDataError && error.damage)) throw error;
        damaged.push({ field: job.name, problem: error.message });
        syncOrClose(copy.session, job.name, { sync: false, close: true });
        reporting('removing', staging, () => removeAll(pathOf(copy.session.plans.of(job.name).files[0])));
      }
      syncOrClose(session, job.name, { sync: false, close: true, keepLocks: true });
    }
    closeDirfile(copy);
    return damaged;
  } finally {
    copy.release();
  }
}

/** A file that is copied as it is needs the source's encoding, byte order and frame offset, so the format is written again. */
function addVerbatim(
  session: Session,
  staging: string,
  { storage, fragments }: CopyPlan,
  names: readonly string[],
): void {
  const fields = new Map([...storage.fields, ...names.map((name) => [name, storageInSource(session, name)] as const)]);
  for (const fragment of fragments) removeAll(toHostPath(path.join(staging, fragment)));
  writeFormat(session, neededEntries(session), staging, { ...storage, fields });
  const copy = openCopy(session, staging);
  try {
    for (const name of names) copyVerbatim(session, copy.session, name);
  } finally {
    copy.release();
  }
}

export function finishCopy(
  session: Session,
  target: string,
  staging: string,
  plan: CopyPlan,
  damaged: readonly BrokenField[],
): CopyReport {
  const verbatim = [...plan.verbatim, ...damaged.map(({ field }) => field)];
  reporting('creating', target, () => {
    if (verbatim.length > 0) addVerbatim(session, staging, plan, verbatim);
    requireAbsent(target);
    syncByName(toHostPath(staging));
    renameFile(toHostPath(staging), toHostPath(target));
  });
  return { ...plan.report, broken: [...plan.report.broken, ...damaged] };
}

export function copyTo(session: Session, target: string, options: CopyOptions): CopyReport {
  const staging = stagingFor(target);
  try {
    const plan = beginCopy(session, target, staging, options);
    return finishCopy(session, target, staging, plan, copySamples(session, staging, plan.jobs, options.onProgress));
  } finally {
    // After a success nothing is left to remove, and after a failure that is the one to report.
    quietly(() => removeAll(toHostPath(staging)));
  }
}
