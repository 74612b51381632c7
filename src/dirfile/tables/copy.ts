// Writes a new dirfile beside its final name, and then renames it.
import fs from 'node:fs';
import path from 'node:path';
import * as gd from '../../c/index.js';
import { renameFile, syncByName } from '../../host/files.js';
import { toHostPath } from '../../runtime/charset.js';
import { checkOptions, type OptionKinds, requireString } from '../basics/arguments.js';
import { GetDataError } from '../basics/errors.js';
import { type Encoding, ENCODINGS, nameOf, valueOf } from '../basics/names.js';
import type { Definition } from '../format/definition.js';
import { referenceOf } from '../format/fragments.js';
import { closeDirfile } from '../lifecycle/closing.js';
import { flush } from '../lifecycle/flushing.js';
import { validate } from '../samples/inputs.js';
import { planFor } from '../samples/plan.js';
import { givenFor, put } from '../samples/putting.js';
import { chunks, endOf, read, readStrings, startOf } from '../samples/reading.js';
import { planForWriting } from '../samples/writable.js';
import { Opening } from '../session/opening.js';
import { reporting } from '../storage/failures.js';
import { isTaken } from '../storage/files.js';
import { openCopy, writeFormat } from './copy-format.js';
import { hasFiles, neededEntries, neededSamples, rateOrZero } from './selection.js';
import { type Span, SPAN_KINDS, spanOf, type SpanOptions } from './span.js';

export interface CopyOptions extends SpanOptions {
  /** What they need comes with them. Default: every entry. */
  fields?: readonly string[];
  /** Default: that of the source's fields if they have one, and otherwise `'none'`. */
  encoding?: Encoding;
  /** Called as the RAW fields are copied, with the share that is done, from 0 to 1. */
  onProgress?: (share: number) => void;
}

export const COPY_KINDS: OptionKinds<CopyOptions> = {
  ...SPAN_KINDS,
  fields: 'any',
  encoding: 'any',
  onProgress: 'function',
};

/** The frames of one RAW field that are to be copied. */
export interface Job extends Span {
  name: string;
}

/** A field that was asked for by name must read; otherwise what is broken is copied as it is. */
function requireReadable(opening: Opening, field: string): void {
  requireString(field, 'each field');
  validate(opening, field);
  if (gd.gd_entry_type(opening.handle, opening.resolve(field) ?? field) & gd.GD_SCALAR_ENTRY_BIT) return;
  const plan = planFor(opening, field);
  (plan.nativeType === gd.GD_STRING ? readStrings : read)(opening, field, {
    firstSample: startOf(opening, plan),
    samples: 1,
  });
}

function jobsFor(opening: Opening, entries: readonly Definition[], span: Span): Job[] {
  const isWhole = span.firstFrame === 0 && span.frames === Infinity;
  const needed = isWhole ? undefined : neededSamples(opening, entries, span);
  return entries
    .filter(({ type }) => type === 'RAW')
    .map(({ name }) => {
      const plan = planFor(opening, name);
      const [from, to] = needed?.get(name) ?? [0, Infinity];
      const firstFrame = Math.floor(Math.max(from, startOf(opening, plan)) / plan.perFrame);
      const frames = hasFiles(opening, name) ? Math.max(Math.ceil(to / plan.perFrame) - firstFrame, 0) : 0;
      return { name, firstFrame, frames };
    });
}

function sharedEncoding(opening: Opening, jobs: readonly Job[]): Encoding {
  const encodings = new Set(jobs.map(({ name }) => planFor(opening, name).raws[0].encoding));
  return (encodings.size === 1 && nameOf(ENCODINGS, [...encodings][0])) || 'none';
}

/** The source's own if it comes along, unless another ends nearer to where the span does. */
function referenceAmong(opening: Opening, jobs: readonly Job[], { firstFrame, frames }: Span): string | undefined {
  const fitting = jobs.filter((job) => job.firstFrame + job.frames === firstFrame + frames);
  const candidates = (fitting.length > 0 ? fitting : jobs).map(({ name }) => name);
  const own = referenceOf(opening);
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
export function beginCopy(opening: Opening, target: string, staging: string, options: CopyOptions): Job[] {
  checkOptions(options, COPY_KINDS);
  const { fields, encoding } = options;
  if (fields !== undefined && (!Array.isArray(fields) || fields.length === 0))
    throw new TypeError('fields must be an array of at least one name');
  if (encoding !== undefined) valueOf(ENCODINGS, encoding, 'encoding');
  for (const field of fields ?? []) requireReadable(opening, field);
  const span = spanOf(opening, options);
  const entries = neededEntries(opening, fields);
  // A field made from INDEX alone ends with the reference field.
  const reference = entries.some(({ type }) => type === 'RAW') ? null : referenceOf(opening);
  const isVector = (field: string): boolean => rateOrZero(opening, field) > 0;
  const all = reference !== null && fields?.some(isVector) ? neededEntries(opening, [...fields, reference]) : entries;
  const jobs = jobsFor(opening, all, span);

  reporting('creating', target, () => {
    requireAbsent(target);
    fs.mkdirSync(toHostPath(staging));
    writeFormat(opening, all, staging, {
      encoding: encoding ?? sharedEncoding(opening, jobs),
      frameOffsets: new Map(jobs.map(({ name, firstFrame }) => [name, firstFrame])),
      reference: referenceAmong(opening, jobs, span),
    });
  });
  return jobs;
}

/** Several openings may each copy some of the fields at once. */
export function copySamples(
  opening: Opening,
  staging: string,
  jobs: readonly Job[],
  onProgress?: (share: number) => void,
): void {
  const copy = openCopy(opening, staging);
  try {
    for (const [done, { name, firstFrame, frames }] of jobs.entries()) {
      const plan = planForWriting(copy.opening, name);
      const start = firstFrame * plan.perFrame;
      const end = frames > 0 ? Math.min(endOf(opening, planFor(opening, name)), start + frames * plan.perFrame) : start;
      let at = start;
      for (const samples of end > start
        ? chunks(() => opening, name, { firstSample: start, samples: end - start })
        : []) {
        const given = givenFor(plan, samples);
        put(copy.opening, plan, at, given);
        at += given.count;
        onProgress?.((done + (at - start) / (end - start)) / jobs.length);
      }
      if (at < end) throw new GetDataError(gd.GD_E_IO, `The field ${name} became shorter while it was copied`);
      flush(copy.opening, name, { sync: at > start, close: true });
      flush(opening, name, { sync: false, close: true });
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

/** After a success there is nothing left to remove. */
export function clearStaging(staging: string): void {
  try {
    fs.rmSync(toHostPath(staging), { recursive: true, force: true });
  } catch {
    // The failure that led here is the one to report.
  }
}

export function copyTo(opening: Opening, target: string, options: CopyOptions): void {
  const staging = stagingFor(target);
  try {
    copySamples(opening, staging, beginCopy(opening, target, staging, options), options.onProgress);
    finishCopy(target, staging);
  } finally {
    clearStaging(staging);
  }
}
