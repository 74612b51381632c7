import { join } from 'node:path';
import { checkOptions } from '../dirfile/basics/arguments.js';
import type { Shortening } from '../dirfile/editing/shortening.js';
import { GetDataError } from '../dirfile/index.js';
import { reporting } from '../dirfile/storage/failures.js';
import { datedName, exists } from '../dirfile/storage/files.js';
import { unclean } from '../dirfile/storage/recovery.js';
import { RemovedFiles } from '../dirfile/storage/removed-files.js';
import { WorkFolder } from '../dirfile/storage/work-folder.js';
import { toHostPath } from '../runtime/charset.js';
import { changeForLog, findCutLogs, prepareRecovery, withLogsAside } from './leftover-logs.js';
import { realDirectoryOf } from './location.js';
import { threadsOf, TOOL_KINDS, type ToolOptions } from './options.js';
import type { Problem } from './problems.js';
import { openOnThread } from './readers.js';
import { survey } from './survey.js';
import { asFragments, commentOut, findTornLines } from './torn-lines.js';
import { forecasts } from './uneven-ends.js';
import { checkFields, type FieldCheck } from './verify.js';
import { checkWork } from './work-check.js';

/** The options of `repair`. */
export interface RepairOptions extends ToolOptions {
  /** Only say what would be changed. */
  dryRun?: boolean;
  /**
   * Also cut every field back to the last frame that all of them have whole. A field with less than a frame does not
   * count, and one that starts after that frame is left as it is.
   */
  trim?: boolean;
  /** Count as dead any writer whose fate cannot be known, as the open option of this name does. */
  takeOver?: boolean;
}

/** One thing that `repair` has done, or would do. */
export interface Change {
  /**
   * It can `'recover'` what a writer left unfinished, `'comment-out'` a torn line, `'salvage'` the start of a cut file,
   * remove a `'half-sample'`, `'trim'` a field, or `'set-aside'` logged samples that cannot be used.
   */
  kind: 'recover' | 'comment-out' | 'salvage' | 'half-sample' | 'trim' | 'set-aside';
  /** The change, in a sentence. */
  message: string;
  /** The field that it concerns, if any. */
  field?: string;
  /** The file that it concerns. */
  file?: string;
  /** For a data file: how many samples it keeps. */
  samples?: number;
}

/** What `repair` has done, or would do. */
export interface RepairResult {
  /** It is empty if there was nothing that could be repaired. */
  changes: Change[];
  /** The folder that has the original of each file that was changed. Unset if there is none, and after a dry run. */
  folder?: string;
  /** What `verify` will still find. */
  problems: Problem[];
}

/** The share of the work that reading everything takes. */
const READING_SHARE = 0.7;

const STUCK_ADVICE =
  'Put its data file back as it was and repair again, or give its samples up by removing its log from .getdata-wasm.';

const FORMAT_ADVICE =
  'Restore what it names, or correct the line, and repair again. No data file is changed until then.';

function lastWholeFrame(checks: readonly FieldCheck[]): number {
  const ends = checks.flatMap(({ raw: { start, perFrame }, samples = 0 }) =>
    samples >= perFrame ? Math.floor((start + samples) / perFrame) : [],
  );
  return ends.reduce((least, end) => Math.min(least, end), Infinity);
}

function changeFor({ raw, problem, samples }: FieldCheck, endFrame: number): (Change & Shortening) | undefined {
  const { name: field, file, bytes } = raw;
  if (samples === undefined || raw.isProtected) return undefined;
  const beforeEnd = endFrame * raw.perFrame - raw.start;
  // A field that starts after the others have ended would lose everything.
  const kept = beforeEnd > 0 ? Math.min(samples, beforeEnd) : samples;
  const details = { field, file, bytes, samples: kept };
  if (problem?.kind === 'cut')
    return {
      kind: 'salvage',
      message: `Save the first ${kept} samples of ${field}, whose file is cut short.`,
      ...details,
    };
  if (kept < samples) return { kind: 'trim', message: `Trim ${field} from ${samples} samples to ${kept}.`, ...details };
  return problem && { kind: 'half-sample', message: `Remove half a sample from the end of ${field}.`, ...details };
}

/** Opening for writing recovers before it parses, so a format that does not open yet is no obstacle. */
async function recover(directory: string, takeOver: boolean, removed: RemovedFiles): Promise<Change[]> {
  const damaged = reporting('recovering', directory, () => {
    if (takeOver) new WorkFolder(toHostPath(directory)).takeOver();
    return prepareRecovery(directory, removed);
  });
  try {
    await (await openOnThread(directory, { write: true })).inTurn('method', ['close']);
  } catch (error) {
    if (!(error instanceof GetDataError) || error.code === 'GD_E_UNCLEAN_DB') throw error;
  }
  return damaged.map((file) => ({ kind: 'set-aside', file, message: `Give up the damaged end of the log ${file}.` }));
}

async function shorten(
  directory: string,
  jobs: Shortening[],
  folder: string,
  { signal, onProgress }: ToolOptions,
): Promise<void> {
  const dispatcher = await openOnThread(directory, { write: true, cacheSize: 0 });
  try {
    const report = (share: number): void => onProgress?.(READING_SHARE + (1 - READING_SHARE) * share);
    await dispatcher.inTurn('shortenFiles', [jobs, folder], { signal, onProgress: report });
    await dispatcher.inTurn('method', ['close']);
  } finally {
    dispatcher.forget();
  }
}

/**
 * Mends what a crash or a power cut has left: it finishes recovery, comments out a torn last format line, saves the
 * readable start of a compressed file that is cut short, and removes half a sample. It invents no sample, and keeps the
 * original of each file that it changes. It refuses while a writer is alive.
 * @param path The dirfile, as for `Dirfile.open`.
 * @example
 * ```js
 * const { changes, problems } = await repair('flight', { dryRun: true });
 * ```
 */
export async function repair(path: string | URL, options: RepairOptions = {}): Promise<RepairResult> {
  checkOptions(options, { ...TOOL_KINDS, dryRun: 'boolean', trim: 'boolean', takeOver: 'boolean' });
  threadsOf(options);
  const directory = realDirectoryOf(path);
  const removed = new RemovedFiles(join(directory, datedName('repair')));
  try {
    return await mend(directory, removed, options);
  } catch (error) {
    if (error instanceof GetDataError && exists(toHostPath(removed.folder)))
      error.message += `\nThe repair is not complete. The originals of the files that it began on are in ${removed.folder}`;
    throw error;
  }
}

async function mend(directory: string, removed: RemovedFiles, options: RepairOptions): Promise<RepairResult> {
  const { dryRun, trim, takeOver = false, onProgress } = options;
  const work = checkWork(directory, takeOver);
  if (work.writers.length > 0)
    throw unclean(`The dirfile is being written by ${work.writers[0]}. Nothing was changed.`);
  const changes = work.problems.length > 0 && !dryRun ? await recover(directory, takeOver, removed) : [];
  const stuck = new Set(dryRun ? [] : checkWork(directory).problems.map(({ message }) => message));
  for (const [{ message, file }, remedy] of work.remedies)
    if (!stuck.has(message)) changes.push({ kind: 'recover', file, message: remedy });
  if (dryRun && work.isHalfEdited) return { changes, problems: [] };

  const torn = findTornLines(directory);
  for (const { path: file, line } of torn)
    changes.push({
      kind: 'comment-out',
      file,
      message: `Comment out the torn last line of ${file}: ${JSON.stringify(line.slice(0, 80))}.`,
    });
  if (!dryRun) commentOut(directory, torn, removed);
  const { problems, contents, needsLenience } = survey(directory, dryRun ? asFragments(torn) : undefined);
  const reading = { ...options, onProgress: (share: number) => onProgress?.(READING_SHARE * share) };
  const checks = await checkFields(directory, contents?.raws ?? [], reading);
  const logs = needsLenience ? [] : reporting('recovering', directory, () => findCutLogs(directory, checks));
  const withLog = (check: FieldCheck): number | undefined =>
    logs.find((log) => log.check.raw.file === check.raw.file && log.end !== undefined)?.end ?? check.samples;
  const endFrame = trim ? lastWholeFrame(checks.map((check) => ({ ...check, samples: withLog(check) }))) : Infinity;
  const lengthOf = (check: FieldCheck): number | undefined => {
    const samples = withLog(check);
    return samples && Math.min(samples, Math.max(endFrame * check.raw.perFrame - check.raw.start, 0));
  };
  const possible = needsLenience ? [] : checks.flatMap((check) => changeFor(check, endFrame) ?? []);
  // Several fields can have one file.
  const byFile = new Map(possible.map((job) => [job.file as string, job]));
  const jobs = [...byFile.values()];
  changes.push(...logs.map(changeForLog));
  const forecast = forecasts(checks, contents?.reference, lengthOf);
  for (const job of jobs) if (forecast.has(job.field)) job.message += ` ${forecast.get(job.field)}`;
  if (jobs.length > 0 && !dryRun)
    await withLogsAside(directory, logs, removed, lengthOf, () => shorten(directory, jobs, removed.folder, options));
  if (!dryRun && logs.some(({ end }) => end !== undefined)) await recover(directory, false, removed);
  onProgress?.(1);
  return {
    changes: [
      ...changes,
      ...jobs.map(({ kind, message, field, file, samples }) => ({ kind, message, field, file, samples })),
    ],
    folder: exists(toHostPath(removed.folder)) ? removed.folder : undefined,
    problems: [
      ...(dryRun ? [] : checkWork(directory).problems).map((problem) => ({ ...problem, advice: STUCK_ADVICE })),
      ...problems.map((one) => (needsLenience && one.kind === 'format' ? { ...one, advice: FORMAT_ADVICE } : one)),
      ...checks.flatMap(({ raw, problem }) => (problem && !byFile.has(raw.file ?? '') ? problem : [])),
    ],
  };
}
