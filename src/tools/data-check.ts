// Reads one RAW field's file from start to end, and says what is wrong with it.
import { bytesOf } from '../c/types.js';
import { GetDataError, type Samples } from '../dirfile/index.js';
import { reporting } from '../dirfile/storage/failures.js';
import { readAt, withFile } from '../dirfile/storage/files.js';
import { toHostPath } from '../runtime/charset.js';
import { type Problem, problemOf } from './problems.js';
import { type FieldReader, pieceSamples, sizeOf } from './readers.js';
import type { RawField } from './survey.js';

const [SIE_INDEX_BYTES, SIE_HEADER_BYTES] = [8, 9];
/** No sample's line is longer. */
const LONGEST_LINE = 4096;

export interface DataCheck {
  problem?: Problem;
  /** How many whole and sound samples the file starts with, if that is known. */
  samples?: number;
}

const excerpt = (file: string, position: number, length: number): Buffer =>
  reporting('reading', file, () => withFile(toHostPath(file), 'r', (fd) => readAt(fd, position, length)));

/** A text file's last line, if it has no line end. */
export function unterminatedLine(file: string): string | undefined {
  return (
    /(?:^|[\r\n])([^\r\n]*)$/.exec(excerpt(file, -LONGEST_LINE, LONGEST_LINE).toString('latin1'))?.[1].trim() ||
    undefined
  );
}

/** The number of bytes after the file's last whole sample, or last whole run. */
function leftoverBytes({ file, bytes, encoding, type }: RawField, decodedBytes = 0): number {
  if (!encoding.isRuns) return (encoding.isCompressed ? decodedBytes : bytes) % sizeOf(type);
  const start = excerpt(file as string, 0, SIE_HEADER_BYTES);
  // The optional header begins with the sample number -1.
  const hasHeader = start.length === SIE_HEADER_BYTES && start.readBigInt64LE() === -1n;
  return (bytes - (hasHeader ? SIE_HEADER_BYTES : 0)) % (SIE_INDEX_BYTES + sizeOf(type));
}

/** The first sample of an SIE file's last run. */
function startOfLastRun(raw: RawField): number {
  const fromEnd = leftoverBytes(raw) + 2 * (SIE_INDEX_BYTES + sizeOf(raw.type));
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
  const message = `The file of ${field} may end in half a sample: its last line has no line end`;
  const advice = 'Add a line end if the number is whole, or run "getdata-wasm repair" to remove it.';
  return { samples: countWholeLines(file), problem: problemOf('half-sample', message, { field, file, advice }) };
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
    const most = encoding.isRuns ? Math.max(needed, startOfLastRun(raw)) : Infinity;
    let samples = 0;
    for (let got = wanted; got === wanted && samples <= most;) {
      const piece = await reader.read(name, start + samples, wanted, type);
      samples += got = bytesOf(piece).length / sizeOf(type);
      const read = samples * sizeOf(type);
      // The decoded length of an encoded file is not known in advance.
      onPiece(piece, Math.min(read / ((encoding.isArray ? bytes : read + bytes) || 1), 1));
    }
    if (encoding.isRuns) samples = (await reader.endOf(name)) - start;
    return checkEnd(raw, samples, await reader.finish(name));
  } catch (error) {
    if (!(error instanceof GetDataError)) throw error;
    await reader.finish(name);
    return checkDamage(raw, error);
  }
}
