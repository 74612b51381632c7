// Finds the dirfile that a caller's path means.
import fs from 'node:fs';
import path from 'node:path';
import * as gd from '../../c/constants.js';
import { pathText } from '../../c/marshal/parameters.js';
import { identityOf } from '../../host/files.js';
import { type HostPath, resolveUnder } from '../../host/paths.js';
import { toHostPath, utf8 } from '../../runtime/charset.js';
import { requireString } from '../basics/arguments.js';
import { GetDataError } from '../basics/errors.js';
import { reporting } from './failures.js';
import { ignoring, quietly, withFile } from './files.js';
import { decodeText } from './saved-text.js';

const LONGEST_POINTER = 16_384;

const workingDirectory = (): string => reporting('finding', 'the working directory', process.cwd);

export function absolutePath(given: string | URL): string {
  const text = pathText(given);
  requireString(text, 'the path');
  if (text === '') throw new TypeError('the path is empty');
  return resolveUnder(workingDirectory, text);
}

/** GetData will meet the same failure, and report it. */
const tryStatus = (file: HostPath): fs.Stats | undefined => quietly(() => fs.statSync(file));

function firstLine(file: string): string {
  const start = Buffer.alloc(LONGEST_POINTER);
  const bytes = start.subarray(
    0,
    withFile(toHostPath(file), 'r', (fd) => fs.readSync(fd, start)),
  );
  if (bytes.toString('latin1', 0, 4) === 'PK\x03\x04')
    throw new GetDataError(
      gd.GD_E_UNSUPPORTED,
      `${file} is a zip archive. Unpack it with unzip, and open the directory`,
    );
  return utf8
    .decode(decodeText(bytes, utf8))
    .split(/[\r\n]/)[0]
    .trim();
}

/** The directory for a dirfile's own path, its `format` file's, or that of a file that names it. */
export function directoryOf(given: string): string {
  if (!tryStatus(toHostPath(given))?.isFile()) return given;
  if (path.basename(given) === 'format') return path.dirname(given);

  const refusal = (problem: string, cause?: unknown): GetDataError =>
    new GetDataError(gd.GD_E_IO, `${given} is a file, so its first line should name a dirfile, but ${problem}`, {
      cause,
    });
  let line: string;
  try {
    line = firstLine(given);
  } catch (error) {
    if (error instanceof GetDataError) throw error;
    throw refusal(`it cannot be read: ${(error as Error).message}`, error);
  }
  if (line === '' || /\p{Cc}/u.test(line)) throw refusal(line ? 'it is not text' : 'that line is empty');
  const named = resolveUnder(() => path.dirname(given), line);
  const status = tryStatus(toHostPath(named));
  if (status?.isFile() && path.basename(named) === 'format') return path.dirname(named);
  if (!status?.isDirectory()) throw refusal(`${JSON.stringify(line.slice(0, 200))} is no directory`);
  return named;
}

/** Equal for two paths to one directory. */
export function identityOfDirectory(directory: HostPath): string | undefined {
  return reporting('examining', directory, () => ignoring(['ENOTDIR', 'EACCES', 'ELOOP'], () => identityOf(directory)));
}
