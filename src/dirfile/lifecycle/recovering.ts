// Puts the samples that dead writers had synced into their files.
import fs from 'node:fs';
import * as gd from '../../c/index.js';
import { toHostPath } from '../../runtime/charset.js';
import { BYTE_ORDERS, byteOrderWords, ENCODINGS, nameOf } from '../basics/names.js';
import { parseOpenOptions } from '../basics/settings.js';
import { HeldField } from '../samples/held-field.js';
import { planFor } from '../samples/plan.js';
import * as own from '../session/bindings.js';
import { Opening } from '../session/opening.js';
import { type Layout, markOfFile } from '../storage/claim-file.js';
import { SUFFIXES } from '../storage/data-formats.js';
import { clearLeftovers, type DeadClaim, deadClaims } from '../storage/dead-claims.js';
import { reporting } from '../storage/failures.js';
import { nameInDirfile, unclean, unreadable } from '../storage/recovery.js';
import { WorkFolder } from '../storage/work-folder.js';

const FIELD = 'kept';

/** The dirfile's own format may lack the field, if its writer never got to write that. */
function openingFor(directory: string, dead: DeadClaim): Opening {
  const [file, { type, byteOrder }] = [dead.file as string, dead.layout as Layout];
  const [suffix, encoding] = SUFFIXES.findLast(([end]) => file.endsWith(end)) as [string, number];
  if (suffix === '' || !nameOf(ENCODINGS, encoding)) throw unreadable(dead.claim);
  const order = byteOrderWords(BYTE_ORDERS[byteOrder]).join(' ');
  const bytes = Buffer.from(`/ENDIAN ${order}\n${FIELD} RAW ${type.toUpperCase()} 1\n`);
  const files = [{ path: toHostPath(`${directory}/format`), identity: '', bytes }];
  const opening = new Opening(directory, parseOpenOptions({ write: true }).settings, { draft: { files } });
  own.gdw_redirect_field(opening.handle, FIELD, file.slice(0, -suffix.length), encoding);
  return opening;
}

function foldClaim(directory: string, folder: WorkFolder, dead: DeadClaim): void {
  const was = markOfFile(folder.locate(dead.file as string));
  if (!dead.marks.includes(was)) {
    if (!fs.existsSync(dead.claim.path)) return;
    const advice = `Put it back as it was, or give those samples up by removing ${nameInDirfile(dead.claim)}`;
    throw unclean(
      `Samples that a writer left for ${dead.file} cannot be added, because that has changed since. ${advice}`,
    );
  }
  const opening = openingFor(directory, dead);
  try {
    if (!opening.disk.claims.adopt(dead.claim, dead, was)) return;
    new HeldField(opening, planFor(opening, FIELD), folder.locate(dead.file as string)).fold(gd.gd_raw_close);
  } finally {
    opening.release();
  }
}

/** For a writer. `truncating`: the samples are about to be deleted anyway. */
export function recoverSamples(directory: string, folder: WorkFolder, truncating: boolean): void {
  reporting('recovering', folder.path, () => {
    const isLast = ({ layout }: DeadClaim): number => Number(layout?.last ?? false);
    for (const dead of deadClaims(folder).sort((a, b) => isLast(a) - isLast(b))) {
      clearLeftovers(folder, dead);
      if (dead.layout && !truncating) foldClaim(directory, folder, dead);
      else folder.remove(dead.claim.path);
    }
  });
}

/** For a reader, who gets the fields as they were last flushed. */
export function warnOfUnrecovered(directory: string, folder: WorkFolder): void {
  let files: (string | undefined)[];
  try {
    files = deadClaims(folder).flatMap(({ file, layout }) => (layout ? [file] : []));
  } catch {
    files = ['some fields'];
  }
  if (files.length === 0) return;
  const problem = `A writer of ${directory} ended before it had added its last samples to ${files.slice(0, 3).join(', ')}`;
  process.emitWarning(`${problem}. Open it once with { write: true } to add them.`, { code: 'GETDATA_NOT_RECOVERED' });
}
