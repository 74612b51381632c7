// Learns all that a dirfile's format and directory tell, without reading a sample or changing anything.
import * as gd from '../c/index.js';
import type { EncodingInfo } from '../dirfile/basics/encodings.js';
import { nameOf, SAMPLE_TYPES, type SampleType } from '../dirfile/basics/names.js';
import { type FormatProblem, parseOpenOptions } from '../dirfile/basics/settings.js';
import { undeclaredFiles } from '../dirfile/editing/undeclared-files.js';
import { brokenEntries } from '../dirfile/format/broken-entries.js';
import { allDefinitions, type Definition } from '../dirfile/format/definition.js';
import { referenceOf } from '../dirfile/format/fragments.js';
import { GetDataError } from '../dirfile/index.js';
import { stampOfFile } from '../dirfile/session/data-files.js';
import { Session } from '../dirfile/session/session.js';
import { realPathOf } from '../dirfile/storage/files.js';
import type { FragmentSource } from '../dirfile/storage/text-files.js';
import { findWriters } from '../dirfile/storage/writer-lock.js';
import { type Problem, problemOf } from './problems.js';

/** A RAW field whose definition is sound. */
export interface RawField {
  name: string;
  fragment: number;
  type: SampleType;
  perFrame: number;
  /** The number of its file's first sample. */
  start: number;
  encoding: EncodingInfo;
  isBigEndian: boolean;
  isProtected: boolean;
  /** Its file's real path and size. There is no path if the file is missing. */
  file?: string;
  bytes: number;
  isBeingWritten: boolean;
}

export interface Survey {
  /** What is wrong with the format, its references and its lookup tables. */
  problems: Problem[];
  /** The fragments that were read. */
  fragments: { path: string; bytes: Buffer }[];
  /** The format opens only with `lenient`, as when a fragment is missing, so nothing can write to the dirfile. */
  needsLenience?: boolean;
  /** Unset if the format does not open even without its bad lines. */
  contents?: {
    entries: Definition[];
    /** The path of each LINTERP field's table. */
    tables: Map<string, string | null>;
    raws: RawField[];
    reference: string | null;
    undeclared: string[];
  };
}

function describeRaw(session: Session, name: string, writerOf: ReturnType<typeof findWriters>): RawField {
  const [stored] = session.plans.of(name).files;
  const { fragment, perFrame, start, encoding, isProtected } = stored;
  const stamp = stampOfFile(stored);
  return {
    ...{ name, fragment, perFrame, start, encoding, isProtected },
    isBigEndian: (stored.byteOrder & gd.GD_BIG_ENDIAN) !== 0,
    type: nameOf(SAMPLE_TYPES, stored.type) as SampleType,
    file: stamp && realPathOf(stamp.path),
    bytes: stamp?.status.size ?? 0,
    isBeingWritten: stamp !== undefined && writerOf(stamp.path) !== undefined,
  };
}

function contentsOf(session: Session, problems: Problem[]): Survey['contents'] {
  const entries = allDefinitions(session).filter(({ type }) => type !== 'INDEX');
  const broken = brokenEntries(session, entries);
  for (const { field, problem, isTable } of broken)
    problems.push(problemOf(isTable ? 'table' : 'reference', `${field} cannot be read. ${problem}`, { field }));
  const [unusable, writerOf] = [new Set(broken.map(({ field }) => field)), findWriters(session.lockPlaces)];
  const raws = entries.flatMap(({ name, type }) => {
    try {
      return type === 'RAW' && !unusable.has(name) ? describeRaw(session, name, writerOf) : [];
    } catch (error) {
      if (!(error instanceof GetDataError)) throw error;
      problems.push(problemOf('unreadable', error.message, { field: name }));
      return [];
    }
  });
  const lookups = entries.filter(({ type }) => type === 'LINTERP');
  const tables = new Map(lookups.map(({ name }) => [name, gd.gd_linterp_tablename(session.D, name)]));
  return { entries, tables, raws, reference: referenceOf(session), undeclared: undeclaredFiles(session) };
}

/** @param replaced Fragments to take in place of those on disk. */
export function survey(directory: string, replaced?: FragmentSource[], lenient = false): Survey {
  const problems: Problem[] = [];
  const onSyntaxError = ({ path: file, lineNumber: line, message }: FormatProblem): 'ignore' => {
    problems.push(problemOf('format', message, { file, line }));
    return 'ignore';
  };
  let session: Session;
  try {
    session = new Session(directory, parseOpenOptions({ onSyntaxError, lenient }).settings, { fragments: replaced });
  } catch (error) {
    if (!(error instanceof GetDataError)) throw error;
    if (!lenient) return survey(directory, replaced, true);
    const message = `The format cannot be opened, so no data file was checked. ${error.message}`;
    return { problems: [...problems, problemOf('format', message)], fragments: [] };
  }
  try {
    const fragments = session.texts.fragments.map(({ path, bytes }) => ({ path: realPathOf(path), bytes }));
    return { problems, fragments, needsLenience: lenient, contents: contentsOf(session, problems) };
  } finally {
    session.release();
  }
}
