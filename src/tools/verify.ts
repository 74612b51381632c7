import path from 'node:path';
import { checkOptions } from '../dirfile/basics/arguments.js';
import { absolutePath } from '../dirfile/storage/location.js';
import { readChecksums, requireReplaceable, writeChecksums } from './checksum-file.js';
import {
  compareDefinitions,
  compareStretches,
  type FieldChecksums,
  hashOfDefinition,
  SampleHasher,
  type Stretch,
} from './checksums.js';
import { checkData, type DataCheck } from './data-check.js';
import { realDirectoryOf } from './location.js';
import { meaningsOf } from './meaning.js';
import { Progress, threadsOf, TOOL_KINDS, type ToolOptions } from './options.js';
import type { Note, Problem } from './problems.js';
import { withReaders } from './readers.js';
import { type RawField, type Survey, survey } from './survey.js';
import { checkWork } from './work-check.js';

/** The options of `verify`. */
export interface VerifyOptions extends ToolOptions {
  /** A file of checksums to compare the dirfile with. */
  checksums?: string | URL;
  /** A file to record the checksums in. It is not written if some data file is there but cannot be read whole. */
  writeChecksums?: string | URL;
}

/** What `verify` has found. */
export interface VerifyResult {
  /** What keeps the dirfile from being whole. It is empty for a sound one. */
  problems: Problem[];
  /** What is unusual, but no failure. */
  notes: Note[];
  /** How many data files were read. */
  files: number;
  /** How many sound samples they have. */
  samples: number;
  /** Whether the file `writeChecksums` was written. */
  wroteChecksums: boolean;
}

export interface FieldCheck extends DataCheck {
  raw: RawField;
  stretches?: Stretch[];
}

/** Reads every data file. It hashes the samples if it is given `recorded`, which may be empty. */
export async function checkFields(
  directory: string,
  raws: readonly RawField[],
  options: ToolOptions,
  recorded?: ReadonlyMap<string, FieldChecksums>,
): Promise<FieldCheck[]> {
  const sizes = raws.map(({ bytes }) => bytes);
  const progress = new Progress(sizes, options.onProgress);
  return withReaders([directory], sizes, { ...options, threads: threadsOf(options) }, async (job, [reader]) => {
    const raw = raws[job];
    const hasher = recorded && raw.file ? new SampleHasher(raw, recorded.get(raw.name)?.samples) : undefined;
    const recordedEnd = recorded?.get(raw.name)?.samples?.at(-1)?.[1];
    const needed = hasher ? (recordedEnd ?? Infinity) - raw.start : 0;
    const check = await checkData(reader, raw, needed, (samples, share) => {
      hasher?.add(samples);
      progress.note(job, share);
    });
    progress.note(job, 1);
    return { ...check, raw, stretches: hasher?.finish() };
  });
}

function notesOnLengths(checks: readonly FieldCheck[], reference: string | null): Note[] {
  const measured = checks.filter(({ samples }) => samples !== undefined);
  const framesOf = ({ raw, samples = 0 }: FieldCheck): number => (raw.start + samples) / raw.perFrame;
  const standard = measured.find(({ raw }) => raw.name === reference) ?? measured[0];
  const shown = (check: FieldCheck): number => Number(framesOf(check).toFixed(3));
  return measured
    .filter((check) => framesOf(check) !== framesOf(standard) && !check.raw.isBeingWritten)
    .map((check) => ({
      kind: 'unequal',
      field: check.raw.name,
      message: `${check.raw.name} ends at frame ${shown(check)}, and ${standard.raw.name} at ${shown(standard)}.`,
    }));
}

function noteOnHoles({ raw: { name: field, file } }: FieldCheck): Note {
  const message = `The file of ${field} is vast and nearly all holes, so only its start was read. Checksums read all of it.`;
  return { kind: 'sparse', field, file, message };
}

function notesOnFiles(
  directory: string,
  { fragments, contents }: Survey,
  own: readonly (string | undefined)[],
): Note[] {
  const unterminated = fragments.filter(({ bytes }) =>
    /[^\s\0][ \t\0]*$/.test(bytes.toString('latin1', bytes.length - 80)),
  );
  const undeclared = contents?.undeclared.filter((file) => !own.includes(path.join(directory, file))) ?? [];
  return [
    ...unterminated.map(({ path: file }): Note => ({
      kind: 'unterminated',
      file,
      message: `The last line of ${file} has no line end, so it may be incomplete.`,
    })),
    ...undeclared.map((file): Note => ({ kind: 'undeclared', file, message: `The format does not mention ${file}.` })),
  ];
}

/**
 * Reads all of a dirfile, and reports whatever keeps it from being whole. It changes nothing in it.
 * docs/manual/archiving.md lists what it can find.
 * @param path The dirfile, as for `Dirfile.open`.
 * @example
 * ```js
 * const { problems } = await verify('flight', { checksums: 'flight.sums' });
 * for (const { message, advice } of problems) console.log(message, advice);
 * ```
 */
export async function verify(path: string | URL, options: VerifyOptions = {}): Promise<VerifyResult> {
  checkOptions(options, { ...TOOL_KINDS, checksums: 'any', writeChecksums: 'any' });
  threadsOf(options);
  const directory = realDirectoryOf(path);
  const [given, target] = [options.checksums, options.writeChecksums].map((file) =>
    file === undefined ? file : absolutePath(file),
  );
  const recorded = given === undefined ? undefined : readChecksums(given);
  if (target !== undefined) requireReplaceable(target);

  const work = checkWork(directory);
  const found: Survey = work.isHalfEdited ? { problems: [], fragments: [] } : survey(directory);
  const { contents } = found;
  const checks = await checkFields(
    directory,
    contents?.raws ?? [],
    options,
    recorded ?? (target ? new Map() : undefined),
  );
  const problems = [...work.problems, ...found.problems, ...checks.flatMap(({ problem }) => problem ?? [])];
  const meanings = contents && (recorded || target) ? meaningsOf(contents.entries, contents.tables) : undefined;
  if (recorded && meanings) {
    problems.push(...compareDefinitions(recorded, meanings));
    for (const { raw, stretches, samples } of checks) {
      const before = recorded.get(raw.name);
      // A file that cannot be read whole has been reported already.
      if (before && stretches && samples !== undefined)
        problems.push(...compareStretches(raw, before.samples ?? [], stretches));
    }
  }
  const isReadWhole = !problems.some(({ kind }) => ['cut', 'corrupt', 'unreadable', 'checksum'].includes(kind));
  const wroteChecksums = target !== undefined && meanings !== undefined && isReadWhole;
  if (wroteChecksums) {
    const stretches = new Map(checks.map((check) => [check.raw.name, check.stretches]));
    writeChecksums(
      target,
      [...meanings].map(([field, meaning]) => ({
        field,
        definition: hashOfDefinition(meaning),
        samples: stretches.get(field),
      })),
    );
  }
  options.onProgress?.(1);
  return {
    problems,
    notes: [
      ...work.writers.map((writer): Note => ({
        kind: 'writer',
        message: `The dirfile is being written by ${writer}.`,
      })),
      ...notesOnLengths(checks, contents?.reference ?? null),
      ...checks.filter(({ isHollow }) => isHollow).map(noteOnHoles),
      ...notesOnFiles(directory, found, [given, target]),
    ],
    files: checks.filter(({ raw }) => raw.file).length,
    samples: checks.reduce((sum, { samples = 0 }) => sum + samples, 0),
    wroteChecksums,
  };
}
