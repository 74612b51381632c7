// Clears away what dead writers left of their work on data files, all but the samples that they kept.
import fs from 'node:fs';
import path from 'node:path';
import type { HostPath } from '../../host/paths.js';
import { type ClaimContents, isClaim, readClaim } from './claim-file.js';
import { unless, withFile } from './files.js';
import { requireInReach, unreadable } from './recovery.js';
import { type WorkFile, WorkFolder } from './work-folder.js';

/** No sample's line is longer. */
const LONGEST_LINE = 256;

export interface DeadClaim extends ClaimContents {
  claim: WorkFile;
}

export function deadClaims(folder: WorkFolder): DeadClaim[] {
  const dead = folder.list().filter((claim) => isClaim(claim) && !folder.isAlive(claim));
  return dead.flatMap((claim) => {
    // Another writer may be recovering it.
    const found = unless(['ENOENT'], () => ({ contents: readClaim(claim.path) }));
    if (found && !found.contents) throw unreadable(claim);
    return found?.contents ? [{ ...found.contents, claim }] : [];
  });
}

function cutHalfLine(file: HostPath, linesFrom: number): void {
  withFile(file, 'r+', (fd) => {
    const { size } = fs.fstatSync(fd);
    const from = Math.max(size - LONGEST_LINE, linesFrom);
    const tail = Buffer.alloc(Math.max(size - from, 0));
    fs.readSync(fd, tail, 0, tail.length, from);
    const end = from + tail.lastIndexOf('\n') + 1;
    if (end < size) fs.ftruncateSync(fd, end);
  });
}

export function clearLeftovers(folder: WorkFolder, { claim, file, temporaries, linesFrom }: DeadClaim): void {
  if (file === undefined) return;
  unless(['ENOENT'], () => {
    const isLink = fs.lstatSync(folder.locate(file), { throwIfNoEntry: false })?.isSymbolicLink();
    requireInReach(folder, claim, isLink ? [file] : []);
    requireInReach(folder, claim, [path.posix.dirname(file)]);
    for (const letters of temporaries) fs.rmSync(folder.locate(`${file}_${letters}`), { force: true });
    if (linesFrom === undefined || folder.list(claim.kind).some((other) => folder.isAlive(other))) return;
    cutHalfLine(folder.locate(file), linesFrom);
  });
}
