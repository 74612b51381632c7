// Reads one RAW field's file from start to end, and says what is wrong with it.
import { bytesOf } from '../c/types.js';
import { GetDataError, type Samples } from '../dirfile/index.js';
import { excerpt, TORN_LINE_ADVICE, tornLineProblem, unterminatedLine } from '../dirfile/storage/file-ends.js';
import { quietly } from '../dirfile/storage/files.js';
import { isVastAndEmpty, warnIfVastAndEmpty } from '../dirfile/storage/holes.js';
import { type Problem, problemOf } from './problems.js';
import { type FieldReader, pieceSamples, sizeOf } from './readers.js';
import type { RawField } from './survey.js';

const [SIE_INDEX_BYTES, SIE_HEADER_BYTES] = [8, 9];
const RECORDS_A_READ = 1 << 16;

export interface DataCheck {
  problem?: Problem;
  /** How many whole and sound samples the file starts with, if that is known. */
  samples?: number;
  /** Only its start was read, since it is nearly all holes, and Node cannot tell where in a file those lie. */
  isHollow?: boolean;
}

function headerBytes({ file }: RawField): number {
  const start = excerpt(file as string, 0, SIE_HEADER_BYTES);
  // The optional header begins with the sample number -1.
  return start.length === SIE_HEADER_BYTES && start.readBigInt64LE() === -1n ? SIE_HEADER_BYTES : 0;
}

/** The number of bytes after the file's last whole sample, or last whole run. */
function leftoverBytes(raw: RawField, decodedBytes = 0): number {
  const { bytes, encoding, type } = raw;
  if (!encoding.isRuns) return (encoding.isCompressed ? decodedBytes : bytes) % sizeOf(type);
  return (bytes - headerBytes(raw)) % (SIE_INDEX_BYTES + sizeOf(type));
}

/** Whether an SIE file's sample numbers all rise, which is all that expanding its runs could show. */
function runsRise(raw: RawField): boolean {
  const size = SIE_INDEX_BYTES + sizeOf(raw.type);
  let last = -1n;
  for (let from = headerBytes(raw); from < raw.bytes; from += size * RECORDS_A_READ) {
    const records = excerpt(raw.file as string, from, size * RECORDS_A_READ);
    for (let at = 0; at + size <= records.length; at += size) {
      const index = raw.isBigEndian ? records.readBigInt64BE(at) : records.readBigInt64LE(at);
      if (index <= last) return false;
      last = index;
    }
  }
  return true;
}

/** The bytes of an SIE or unencoded file's samples, if the field is to be gone through up to sample `most`. */
function expandedBytes(raw: RawField, most: number): number {
  const { encoding, bytes, type } = raw;
  if (!encoding.isRuns) return bytes;
  return Math.min(startOfRun(raw, 0), most) * sizeOf(type);
}

/** For a job that is about to go through all of a field's samples. */
export function warnOfHoles(raw: RawField, most = Infinity): void {
  const { name, file, encoding } = raw;
  // A file that cannot be read is reported by the job itself.
  if (file) warnIfVastAndEmpty(name, file, encoding, quietly(() => expandedBytes(raw, most)) ?? 0);
}

/** The first sample of the run that is so many from an SIE file's end. With 0, that is the sample after the last. */
function startOfRun(raw: RawField, runsFromEnd: number): number {
  const fromEnd = leftoverBytes(raw) + (runsFromEnd + 1) * (SIE_INDEX_BYTES + sizeOf(raw.type));
  if (fromEnd > raw.bytes) return 0;
  const index = excerpt(raw.file as string, -fromEnd, SIE_INDEX_BYTES);
  return Number(raw.isBigEndian ? index.readBigInt64BE() : index.readBigInt64LE()) + 1;
}

function checkEnd(raw: RawField, samples: number, decodedBytes?: number): DataCheck {
  const [{ name: field }, file] = [raw, raw.file as string];
  if (raw.isBeingWritten) return { samples };
  if (!raw.encoding.isLines) {
    const leftover = leftoverBytes(raw, decodedBytes);
    const message = `The file of ${field} ends in half a sample: ${leftover} bytes follow its ${samples} whole ones`;
    return { samples, problem: leftover > 0 ? problemOf('half-sample', message, { field, file }) : undefined };
  }
  if (unterminatedLine(file) === undefined) return { samples };
  const problem = problemOf('half-sample', tornLineProblem(field), { field, file, advice: TORN_LINE_ADVICE });
  return { samples: countWholeLines(file), problem };
}

/** Whether a file may end in half a sample, as far as can be told without decoding it. */
export function mayEndInHalfSample(raw: RawField): boolean {
  if (!raw.file) return false;
  if (raw.encoding.isCompressed) return sizeOf(raw.type) > 1;
  return raw.encoding.isLines ? unterminatedLine(raw.file) !== undefined : leftoverBytes(raw) > 0;
}

/** The lines that are not blank, and that have their line end. */
function countWholeLines(file: string): number {
  let [count, isInLine] = [0, false];
  for (let at = 0, bytes; (bytes = excerpt(file, at, 1 << 20)).length > 0; at += bytes.length) {
    for (const byte of bytes) {
      const isEnd = byte === 0x0a || byte === 0x0d;
      if (isEnd && isInLine) count++;
      isInLine = !isEnd && (isInLine || !(byte === 0x20 || (byte >= 0x09 && byte <= 0x0c)));
    }
  }
  return count;
}

function checkDamage(raw: RawField, error: GetDataError): DataCheck {
  const { damage, readableSamples, message } = error;
  const details = { field: raw.name, file: raw.file };
  if (!damage) return { problem: problemOf('unreadable', message, details) };
  const isLastLine = damage === 'line' && unterminatedLine(raw.file as string) !== undefined;
  if (isLastLine && readableSamples === countWholeLines(raw.file as string)) return checkEnd(raw, readableSamples);
  // An error's last sentence is its advice.
  const [, cause, own] = /^(.*\.) ([^.]*\.)$/s.exec(message) as string[];
  const advice = damage === 'cut' || damage === 'corrupt' ? {} : { advice: own };
  const problem = problemOf(damage === 'cut' ? 'cut' : 'corrupt', cause, { ...details, readableSamples, ...advice });
  return { problem, samples: damage === 'cut' ? readableSamples : undefined };
}

/**
 * @param needed How many samples `onPiece` needs. Beyond those, an SIE file's last run is not read: it has nothing to check,
 * and one wrong bit can make it all but endless.
 * @param onPiece Gets the samples in order, with the share of the file that they seem to complete.
 */
export async function checkData(
  reader: FieldReader,
  raw: RawField,
  needed: number,
  onPiece: (samples: Samples, share: number) => void,
): Promise<DataCheck> {
  const { name, type, start, file, bytes, encoding } = raw;
  if (!file) return { problem: problemOf('missing', `The data file of ${name} is missing`, { field: name }) };
  const wanted = pieceSamples(type);
  try {
    const isVast = needed === 0 && isVastAndEmpty(file, encoding, expandedBytes(raw, Infinity));
    const isSkimmed = isVast && (!encoding.isRuns || runsRise(raw));
    const checked = encoding.isRuns ? Math.max(needed, startOfRun(raw, 1)) : Infinity;
    const most = isSkimmed ? 0 : checked;
    if (!isSkimmed) warnOfHoles(raw, most);
    let samples = 0;
    for (let got = wanted; got === wanted && samples <= most;) {
      const piece = await reader.read(name, start + samples, wanted, type);
      samples += got = bytesOf(piece).length / sizeOf(type);
      const read = samples * sizeOf(type);
      // The decoded length of an encoded file is not known in advance.
      onPiece(piece, Math.min(read / ((encoding.isArray ? bytes : read + bytes) || 1), 1));
    }
    if (encoding.isRuns || isSkimmed) samples = (await reader.endOf(name)) - start;
    return { ...checkEnd(raw, samples, await reader.finish(name)), isHollow: isSkimmed && !encoding.isRuns };
  } catch (error) {
    if (!(error instanceof GetDataError)) throw error;
    await reader.finish(name);
    return checkDamage(raw, error);
  }
}
