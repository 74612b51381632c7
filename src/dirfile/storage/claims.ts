// One opening's claims on the data files that it rewrites, or keeps samples for. Methods throw system errors.
import fs from 'node:fs';
import path from 'node:path';
import { type HostPath, parentOf } from '../../host/paths.js';
import { utf8 } from '../../runtime/charset.js';
import {
  CLAIM_VERSION,
  type ClaimContents,
  type ClaimKind,
  type ClaimLine,
  kindFor,
  type Layout,
  markOfFile,
  readClaim,
  readLines,
  type Run,
  writeLines,
} from './claim-file.js';
import { Conflict } from './failures.js';
import { pause, renameFile, syncByName } from '../../host/files.js';
import { realPathOf, unless, withFile } from './files.js';
import { newOwner, type Owner } from './owner.js';
import { type WorkFile, WorkFolder } from './work-folder.js';

/** Two writers that claim at one moment both step back. */
const TRIES = 5;
const KEPT = 'It is left as it is, and the samples written here are kept until discard({ force: true })';

interface Claim {
  owner: Owner;
  kind: string;
  /** The data file. */
  file: HostPath;
  /** What the data file must still be. */
  was: string | null;
  /** The length of the claim's own file; `undefined` where we may not make one. */
  length?: number;
  hasSamples: boolean;
}

export function replacedConflict(file: HostPath): Conflict {
  return new Conflict(`Someone else has replaced or changed ${path.basename(file.toString())}. ${KEPT}`);
}

/** Who else keeps samples for a data file, or is rewriting it. `name` is relative to the dirfile. */
export function rivalFor(folder: WorkFolder, name: string, own?: Owner): string | undefined {
  for (const claim of folder.list(kindFor('claim', name))) {
    if (claim.owner.token === own?.token) continue;
    if (folder.isAlive(claim)) return `${name} is being written by ${folder.describeOwner(claim)}`;
    if (unless(['ENOENT'], () => readClaim(claim.path))?.layout) {
      return `A writer that has ended left samples for ${name}, which opening the dirfile again will recover`;
    }
  }
  return undefined;
}

export class Claims {
  private readonly claims = new Map<string, Claim>();
  private readonly appending = new Map<string, Claim>();
  private readonly watched = new Map<string, string | null>();
  private readonly directories = new Map<string, string>();
  private hasUnsyncedNames = false;

  constructor(readonly folder: WorkFolder) {}

  /** From now until `release`, another's change to the file is a conflict. It leaves no trace on disk. */
  watch(file: HostPath): void {
    const name = this.nameOf(file);
    this.watched.set(name, this.claims.get(name)?.was ?? markOfFile(file));
  }

  /** Throws unless the file is ours to replace, and keeps it so. */
  take(file: HostPath): Claim {
    const name = this.nameOf(file);
    const held = this.claims.get(name);
    const was = held ? held.was : (this.watched.get(name) ?? markOfFile(file));
    const claim = held ?? this.createAlone(file, was);
    this.claims.set(name, claim);
    if (markOfFile(file) === was) return claim;
    if (!held) this.drop(this.claims, name);
    throw replacedConflict(file);
  }

  /** Writes samples into the claim. False if the dirfile's directory may not be written. */
  keep(file: HostPath, layout: Layout, runs: readonly Run[], sync: boolean): boolean {
    const claim = this.take(file);
    if (claim.length === undefined) return false;
    this.hasUnsyncedNames ||= !claim.hasSamples;
    this.add(claim, claim.hasSamples ? runs : [{ layout }, ...runs], sync);
    claim.hasSamples = true;
    return true;
  }

  /** Makes the names of new claims survive a power cut. */
  syncNames(): void {
    if (!this.hasUnsyncedNames) return;
    for (const directory of [this.folder.path, this.folder.root]) unless(['ENOENT'], () => syncByName(directory));
    this.hasUnsyncedNames = false;
  }

  *keptFor(file: HostPath): Generator<Run> {
    const claim = this.claims.get(this.nameOf(file));
    if (!claim?.hasSamples) return;
    // Folding the samples in adds lines.
    const length = claim.length as number;
    for (const [line, end] of readLines(this.pathOf(claim))) {
      if (!line) throw new Conflict(`The samples kept for ${this.nameOf(file)} have been damaged`);
      if ('bytes' in line) yield line;
      if (end >= length) return;
    }
    throw new Conflict(`The samples kept for ${this.nameOf(file)} have been cut short`);
  }

  /** Call before creating the temporary file that is named `file`, an underscore and `letters`. */
  beginRewrite(file: HostPath, letters: string): void {
    this.add(this.take(file), [{ temporary: letters }], false);
  }

  replace(temporary: HostPath, file: HostPath): void {
    const [claim, becomes] = [this.take(file), markOfFile(temporary)];
    if (claim.hasSamples) {
      syncByName(temporary);
      this.add(claim, [{ was: becomes }], true);
    }
    renameFile(temporary, file);
    claim.was = becomes;
    if (this.watched.has(this.nameOf(file))) this.watched.set(this.nameOf(file), becomes);
    this.endRewrite(file);
  }

  /** Call once the temporary file is gone. */
  endRewrite(file: HostPath): void {
    if (!this.claims.get(this.nameOf(file))?.hasSamples) this.drop(this.claims, this.nameOf(file));
  }

  /** Call once GetData has all the samples. `isFinished`: and has put them in the data file. */
  release(file: HostPath, isFinished: boolean): void {
    const name = this.nameOf(file);
    if (this.claims.get(name)?.hasSamples) syncByName(parentOf(file));
    if (isFinished) this.drop(this.claims, name);
    this.watched.delete(name);
  }

  /** Lets recovery cut off a line that is left half-written in a text file. */
  beginLines(file: HostPath, linesFrom: number): void {
    const name = this.nameOf(file);
    if (!this.appending.has(name)) this.appending.set(name, this.create('lines', file, { linesFrom }));
  }

  endLines(file: HostPath): void {
    this.drop(this.appending, this.nameOf(file));
  }

  /** Makes a dead writer's claim ours. False if another has just done so. */
  adopt(dead: WorkFile, { file: name, length }: ClaimContents, was: string | null): boolean {
    const file = this.folder.locate(name as string);
    const claim: Claim = {
      owner: newOwner(this.folder.directory),
      kind: dead.kind,
      file,
      was,
      length,
      hasSamples: true,
    };
    if (!unless(['ENOENT'], () => renameFile(dead.path, this.pathOf(claim)) ?? true)) return false;
    this.claims.set(this.nameOf(file), claim);
    withFile(this.pathOf(claim), 'r+', (fd) => fs.ftruncateSync(fd, length));
    return true;
  }

  /** Gives up the samples that recovery could not use either. */
  dropOutdated(): void {
    for (const [name, { file, was }] of this.claims) if (markOfFile(file) !== was) this.drop(this.claims, name);
  }

  /** Leaves kept samples, and text that may end in half a line, to recovery. It never fails. */
  abandon(): void {
    for (const [name, claim] of this.claims) if (!claim.hasSamples) this.drop(this.claims, name);
    for (const { owner, kind } of [...this.claims.values(), ...this.appending.values()])
      this.folder.abandon(owner, kind);
    this.claims.clear();
    this.appending.clear();
  }

  /** The path from the dirfile's directory. */
  private nameOf(file: HostPath): string {
    const parent = parentOf(file);
    let directory = this.directories.get(parent.toString('latin1'));
    if (directory === undefined) {
      directory = path.relative(realPathOf(this.folder.root), realPathOf(parent)).replaceAll(path.sep, '/');
      this.directories.set(parent.toString('latin1'), directory);
    }
    const base = path.basename(typeof file === 'string' ? file : utf8.decode(file));
    return directory ? `${directory}/${base}` : base;
  }

  private pathOf({ owner, kind }: Claim): HostPath {
    return this.folder.pathOf(owner, kind);
  }

  private create(kind: ClaimKind, file: HostPath, line: ClaimLine): Claim {
    const [name, owner] = [this.nameOf(file), newOwner(this.folder.directory)];
    const claim: Claim = { owner, kind: kindFor(kind, name), file, was: null, hasSamples: false };
    const fd = this.folder.createIfAllowed(owner, claim.kind);
    if (fd === undefined) return claim;
    try {
      try {
        return { ...claim, length: writeLines(fd, 0, [{ version: CLAIM_VERSION, file: name }, line]) };
      } finally {
        fs.closeSync(fd);
      }
    } catch (error) {
      this.remove(claim);
      throw error;
    }
  }

  /** Each writer shows itself and then looks for others. */
  private createAlone(file: HostPath, was: string | null): Claim {
    for (let tries = 1; ; tries++) {
      const claim = this.create('claim', file, { was });
      let rival: string | undefined = '';
      try {
        rival = rivalFor(this.folder, this.nameOf(file), claim.owner);
      } finally {
        if (rival !== undefined) this.remove(claim);
      }
      if (rival === undefined) return { ...claim, was };
      if (tries === TRIES) throw new Conflict(`${rival}. ${KEPT}`);
      pause(1 + 10 * Math.random());
    }
  }

  private add(claim: Claim, lines: readonly ClaimLine[], sync: boolean): void {
    const { length } = claim;
    if (length === undefined) return;
    claim.length = withFile(this.pathOf(claim), 'r+', (fd) => {
      try {
        const end = writeLines(fd, length, lines);
        if (sync) fs.fsyncSync(fd);
        return end;
      } catch (error) {
        fs.ftruncateSync(fd, length);
        throw error;
      }
    });
  }

  private drop(claims: Map<string, Claim>, name: string): void {
    const claim = claims.get(name);
    claims.delete(name);
    if (claim?.length !== undefined) this.remove(claim);
  }

  private remove(claim: Claim): void {
    try {
      this.folder.remove(this.pathOf(claim));
    } catch {
      this.folder.abandon(claim.owner, claim.kind);
    }
  }
}
