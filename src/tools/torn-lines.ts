// Finds a format line that a crash has torn, and comments it out.
import path from 'node:path';
import { Conflict, reporting } from '../dirfile/storage/failures.js';
import { quietly, readFile, realPathOf } from '../dirfile/storage/files.js';
import type { RemovedFiles } from '../dirfile/storage/removed-files.js';
import { withJournal } from '../dirfile/storage/recovery.js';
import { WorkFolder } from '../dirfile/storage/work-folder.js';
import { toHostPath } from '../runtime/charset.js';

import { type Survey, survey } from './survey.js';

export interface TornLine {
  path: string;
  line: string;
  /** The fragment's text, as it is and as it is to be. */
  bytes: Buffer;
  edited: Buffer;
}

/** A power cut can leave zeros in place of the rest. A file in UTF-16 was saved by an editor, and is left alone. */
function withLastLineOut(file: string, bytes: Buffer): TornLine | undefined {
  const text = bytes.toString('latin1').replace(/\0+$/, '');
  const start = Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r')) + 1;
  const line = text.slice(start);
  if (text.includes('\0') || (/^\s*(#|$)/.test(line) && text.length === bytes.length)) return undefined;
  const edited = Buffer.from(`${text.slice(0, start)}# ${line}\n`, 'latin1');
  return { path: file, line: Buffer.from(line, 'latin1').toString(), bytes, edited };
}

/** A format that does not open for writing is worse than any that does. */
const faultsOf = ({ problems, contents, needsLenience }: Survey): number =>
  problems.length + (contents && !needsLenience ? 0 : 1e9);

export const asFragments = (torn: readonly TornLine[]): { path: string | Buffer; bytes: Buffer }[] =>
  torn.map(({ path: file, edited }) => ({ path: toHostPath(file), bytes: edited }));

/** A last line is torn if it has no line end, and the format has fewer faults without it. */
export function findTornLines(directory: string): TornLine[] {
  const torn: TornLine[] = [];
  let found = survey(directory);
  const tried = new Set<string>();
  const root = toHostPath(path.join(directory, 'format'));
  const candidates = (): Survey['fragments'] => [
    ...(quietly(() => [{ path: realPathOf(root), bytes: readFile(root) }]) ?? []),
    ...found.fragments,
  ];
  for (let next; found.problems.length > 0 && (next = candidates().find((item) => !tried.has(item.path)));) {
    tried.add(next.path);
    const candidate = withLastLineOut(next.path, next.bytes);
    const without = candidate && survey(directory, asFragments([...torn, candidate]));
    if (!candidate || !without || faultsOf(without) >= faultsOf(found)) continue;
    torn.push(candidate);
    found = without;
  }
  return torn;
}

export function commentOut(directory: string, torn: readonly TornLine[], removed: RemovedFiles): void {
  if (torn.length === 0) return;
  const journal = withJournal(new WorkFolder(toHostPath(directory)), true, (open) => {
    for (const { path: file, bytes, edited } of torn) {
      if (!readFile(toHostPath(file)).equals(bytes))
        throw new Conflict(`Someone else has changed ${file}. Run the repair again`);
      removed.keep(file);
      open.replaceText(file, bytes, edited);
    }
    open.commit();
  });
  reporting('writing', directory, () => journal.finish());
}
