// Looks at the end of a data file, where a crash leaves its marks.
import { toHostPath } from '../../runtime/charset.js';
import { reporting } from './failures.js';
import { readAt, withFile } from './files.js';

/** No sample's line is longer. */
const LONGEST_LINE = 4096;

/** A negative position counts from the end. */
export const excerpt = (file: string, position: number, length: number): Buffer =>
  reporting('reading', file, () => withFile(toHostPath(file), 'r', (fd) => readAt(fd, position, length)));

/** A text file's last line, if it has no line end. */
export function unterminatedLine(file: string): string | undefined {
  const end = excerpt(file, -LONGEST_LINE, LONGEST_LINE).toString('latin1');
  return /(?:^|[\r\n])([^\r\n]*)$/.exec(end)?.[1].trim() || undefined;
}

/** What to say of a text file that has such a line. It reads as a sample, but may be only the start of one. */
export const tornLineProblem = (field: string): string =>
  `The file of ${field} may end in half a sample: its last line has no line end`;
export const TORN_LINE_ADVICE = 'Add a line end if the number is whole, or run "getdata-wasm repair" to remove it.';
