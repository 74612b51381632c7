// Writes a new dirfile beside its final name, and then renames it.
import path from 'node:path';
import * as gd from '../../c/index.js';
import { renameFile, syncByName } from '../../host/files.js';
import { toHostPath } from '../../runtime/charset.js';
import { checkOptions, type OptionKinds, requireString } from '../basics/arguments.js';
import { type Encoding, ENCODINGS } from '../basics/encodings.js';
import { GetDataError } from '../basics/errors.js';
import { nameOf, valueOf } from '../basics/names.js';
import type { Definition } from '../format/definition.js';
import { referenceOf } from '../format/fragments.js';
import { rateOrZero, validate } from '../format/inputs.js';
import { closeDirfile } from '../lifecycle/closing.js';
import { syncOrClose } from '../lifecycle/flushing.js';
import { chunks, read, readStrings } from '../samples/reading.js';
import { startOf } from '../session/extents.js';
import type { Session } from '../session/session.js';
import { typedSamples } from '../session/writing-blocks.js';
import { reporting } from '../storage/failures.js';
import { isTaken, makeDirectory, quietly, removeAll } from '../storage/files.js';
import { endToCopy, type SourceState, sourceStates } from './copy-end.js';
import { openCopy, writeFormat } from './copy-format.js';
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
}

const COPY_KINDS: OptionKinds<CopyOptions> = {
  ...SPAN_KINDS,
  fields: 'any',
  encoding: 'any',
  onProgress: 'function',
};

/** The frames of one RAW field that are to be copied. */
export interface CopyJob extends Span {
  name: string;
  source: SourceState;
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

function jobsFor(session: Session, entries: readonly Definition[], span: Span): CopyJob[] {
  const isWhole = span.firstFrame === 0 && span.frames === Infinity;
  const needed = isWhole ? undefined : neededSamples(session, entries, span);
  const names = entries.filter(({ type }) => type === 'RAW').map(({ name }) => name);
  const sources = sourceStates(session, names);
  return names.map((name, at) => {
    const plan = session.plans.of(name);
    const [from, to] = needed?.get(name) ?? [0, Infinity];
    const firstFrame = Math.floor(Math.max(from, startOf(session, plan)) / plan.perFrame);
    const frames = hasFiles(session, name) ? Math.max(Math.ceil(to / plan.perFrame) - firstFrame, 0) : 0;
    return { name, firstFrame, frames, source: sources[at] };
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
export function beginCopy(session: Session, target: string, staging: string, options: CopyOptions): CopyJob[] {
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
  const jobs = jobsFor(session, all, span);

  reporting('creating', target, () => {
    requireAbsent(target);
    makeDirectory(toHostPath(staging));
    writeFormat(session, all, staging, {
      encoding: encoding ?? sharedEncoding(session, jobs),
      frameOffsets: new Map(jobs.map(({ name, firstFrame }) => [name, firstFrame])),
      reference: referenceAmong(session, jobs, span),
    });
  });
  return jobs;
}

/** Several sessions may each copy some of the fields at once. */
export function copySamples(
  session: Session,
  staging: string,
  jobs: readonly CopyJob[],
  onProgress?: (share: number) => void,
): void {
  const copy = openCopy(session, staging);
  try {
    for (const [done, { name, firstFrame, frames, source }] of jobs.entries()) {
      const plan = copy.session.planWrite(name);
      const start = firstFrame * plan.perFrame;
      const end = frames > 0 ? Math.min(endToCopy(session, name, source), start + frames * plan.perFrame) : start;
      let at = start;
      const pieces = end > start ? chunks(() => session, name, { firstSample: start, samples: end - start }) : [];
      for (const samples of pieces) {
        const given = typedSamples(plan, samples);
        copy.session.writeUnbuffered(plan, at, given);
        at += given.count;
        onProgress?.((done + (at - start) / (end - start)) / jobs.length);
      }
      if (at < end) throw new GetDataError(gd.GD_E_IO, `The field ${name} became shorter while it was copied`);
      syncOrClose(copy.session, name, { sync: at > start, close: true });
      syncOrClose(session, name, { sync: false, close: true, keepLocks: true });
    }
    closeDirfile(copy);
  } finally {
    copy.release();
  }
}

export function finishCopy(target: string, staging: string): void {
  reporting('creating', target, () => {
    requireAbsent(target);
    syncByName(toHostPath(staging));
    renameFile(toHostPath(staging), toHostPath(target));
  });
}

export function copyTo(session: Session, target: string, options: CopyOptions): void {
  const staging = stagingFor(target);
  try {
    copySamples(session, staging, beginCopy(session, target, staging, options), options.onProgress);
    finishCopy(target, staging);
  } finally {
    // After a success nothing is left to remove, and after a failure that is the one to report.
    quietly(() => removeAll(toHostPath(staging)));
  }
}
