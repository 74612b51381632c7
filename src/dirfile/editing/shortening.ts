// Replaces data files by new ones that have only their first samples, all in one journal. The old ones are kept.
import path from 'node:path';
import * as gd from '../../c/index.js';
import { toHostPath } from '../../runtime/charset.js';
import { encodingInfo } from '../basics/encodings.js';
import { refuse } from '../basics/errors.js';
import { definitionOf } from '../format/definition.js';
import * as own from '../handle/bindings.js';
import { chunks } from '../samples/reading.js';
import { pathOf, stampOfFile } from '../session/data-files.js';
import { ExpectedChanges, reparse } from '../session/reparsing.js';
import type { Session } from '../session/session.js';
import { SparseWriter } from '../session/sparse-writer.js';
import { baseNameOf, copyPermissions, isLink, realPathOf, withFile } from '../storage/files.js';
import type { Journal } from '../storage/journal.js';
import { withJournal } from '../storage/recovery.js';
import { RemovedFiles } from '../storage/removed-files.js';
import { folderOf } from './data-paths.js';

export interface Shortening {
  field: string;
  /** How many samples of its file to keep. */
  samples: number;
  /** The size that the file had when that was decided. */
  bytes: number;
}

/** Returns the new file's path, and that of the file which it is to replace: for a link, the one that it leads to. */
function stage(
  reader: Session,
  writer: Session,
  journal: Journal,
  { field, samples }: Shortening,
  file: string,
): [string, string] {
  const [stored] = reader.plans.of(field).files;
  const named = path.join(path.dirname(file), baseNameOf(pathOf(stored)));
  if (named !== file && isLink(toHostPath(file)))
    refuse(`The file of ${field} is a symbolic link, and needs another suffix. Put the file in the link's place first`);
  const target = realPathOf(toHostPath(named));
  const stem = journal.stagedPathFor('data', target);
  own.gdw_redirect_field(writer.D, field, path.relative(path.dirname(file), stem), stored.encoding.code);
  const [out, end] = [new SparseWriter(writer, field), stored.start + samples];
  let at = stored.start;
  // A file that is cut within its header cannot even be opened.
  const pieces = samples > 0 ? chunks(() => reader, field, { firstSample: at, samples }) : [];
  for (const piece of pieces) at += out.write(at, piece);
  if (at < end) refuse(`The field ${field} became shorter while it was copied`, gd.GD_E_IO);
  out.finish();
  for (const side of [reader, writer]) side.files.close(stored);
  const staged = stem + encodingInfo(stored.encoding.code).suffixes[0];
  withFile(toHostPath(staged), 'r', (fd) => copyPermissions(fd, toHostPath(file)));
  return [staged, target];
}

export function shortenFiles(
  session: Session,
  jobs: readonly Shortening[],
  keptIn: string,
  onProgress: (share: number) => void,
): void {
  const files = jobs.map(({ field, bytes }) => {
    const stamp = stampOfFile(session.plans.of(field).files[0]);
    if (stamp?.status.size !== bytes) refuse(`Someone else has written ${field} during the repair`, gd.GD_E_IO);
    return path.join(folderOf(session, definitionOf(session, field).fragment), baseNameOf(stamp.path));
  });
  const sides: Session[] = [];
  try {
    while (sides.length < 2) sides.push(reparse(session, session.format.files(), new ExpectedChanges()));
    for (const side of sides) side.files.makePrivate();
    const journal = withJournal(session.workFolder, true, (open) => {
      // A new link changes a file's time, which the guard would take for someone's write.
      const removed = new RemovedFiles(keptIn);
      for (const file of files) removed.keep(file);
      open.guard(files);
      jobs.forEach((job, at) => {
        const [staged, target] = stage(sides[0], sides[1], open, job, files[at]);
        open.renameData(staged, target);
        if (target !== realPathOf(toHostPath(files[at]))) open.remove(files[at]);
        onProgress((at + 1) / jobs.length);
      });
      open.commit();
    });
    session.run(() => session.disk.finishJournal(journal));
  } finally {
    for (const side of sides) side.release();
  }
}
