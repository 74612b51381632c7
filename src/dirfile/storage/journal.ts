// Replaces, renames and removes several files as one. docs/journal.md explains it.
import fs from 'node:fs';
import path from 'node:path';
import * as gd from '../../c/index.js';
import { isRespelling, pause, renameFile, syncByName } from '../../host/files.js';
import { stampOf } from '../../host/stamp.js';
import { toHostPath } from '../../runtime/charset.js';
import { GetDataError } from '../basics/errors.js';
import { EditNotices } from './edit-notices.js';
import { Conflict } from './failures.js';
import { copyPermissions, ignoring, isTaken, quietly, realPathOf, withFile, writeAll } from './files.js';
import {
  applySteps,
  filesOf,
  fingerprintOfText,
  JOURNAL_VERSION,
  type JournalContents,
  removeStaged,
  sizeOfData,
  stagedName,
  syncDirectoriesOf,
} from './journal-steps.js';
import { LockPlaces } from './lock-places.js';
import { otherWriterOf } from './locks.js';
import { newOwner, type Owner } from './owner.js';
import { isFolderForbidden, type WorkFile, WorkFolder } from './work-folder.js';
import { findWriters } from './writer-lock.js';

const WAIT_MILLISECONDS = 2000;

export const isJournal = ({ kind }: WorkFile): boolean => kind === 'plan' || kind === 'commit';

/** Calls `obstacle` until it finds none, and gives up after a while. */
export function waitFor(folder: WorkFolder, obstacle: () => WorkFile | undefined): void {
  for (const start = performance.now(); ; pause(1 + 10 * Math.random())) {
    const file = obstacle();
    if (!file) return;
    if (performance.now() - start < WAIT_MILLISECONDS) continue;
    const message = `The dirfile is being edited by ${folder.describeOwner(file)}. Try again when it has finished`;
    throw new GetDataError(gd.GD_E_UNCLEAN_DB, message);
  }
}

/** One edit's journal, which is also the lock that keeps other editors out. All but `abandon` may throw system errors. */
export class Journal {
  private readonly owner: Owner;
  private readonly root: string;
  private readonly places: LockPlaces;
  private readonly notices: EditNotices;
  private readonly contents: JournalContents = { stages: [], steps: [] };
  private kind: 'plan' | 'commit' = 'plan';
  private fd?: number;
  /** Why the journal's file could not be created. A change to a single file needs none, and goes on. */
  private refusal?: Error;
  private length = 0;
  private stagedCount = 0;
  /** The data files whose storage the edit changes, each with its version when the edit began. */
  private readonly guarded = new Map<string, string | undefined>();
  /** Data is involved, or the dirfile is durable, so a power cut must be survived too. */
  private needsSync: boolean;

  constructor(
    readonly folder: WorkFolder,
    durable: boolean,
  ) {
    this.owner = newOwner(folder.directory);
    this.root = realPathOf(folder.root);
    this.places = new LockPlaces(folder);
    this.notices = new EditNotices(this.places);
    this.needsSync = durable;
  }

  /** Whether the change has been made, though `finish` may have work left. */
  committed = false;

  /** Each editor creates its journal first and then looks for others, so two may both give way but never both go on. */
  lock(): void {
    try {
      this.waitForTurn();
    } catch (error) {
      // A user may have the right to edit a fragment in a subdirectory, but not to write in the dirfile's own.
      if (!isFolderForbidden(error)) throw error;
      this.refusal = error;
    }
  }

  private waitForTurn(): void {
    const { folder, owner } = this;
    waitFor(folder, () => {
      this.fd = folder.create(owner, 'plan');
      const other = folder
        .list()
        .find((file) => isJournal(file) && file.owner.token !== owner.token && folder.isAlive(file));
      if (other) {
        this.close();
        folder.remove(folder.pathOf(owner, 'plan'));
      }
      return other;
    });
  }

  /** Throws if anyone is writing these data files. `commit` throws too, if anyone has begun or has done so since. */
  guard(files: readonly string[]): void {
    for (const file of files) this.guarded.set(this.relative(file), stampOf(toHostPath(file))?.version);
    this.requireUndisturbed();
  }

  /** Runs `work`, which reads the guarded files. If it fails while someone else writes them, that is the error. */
  whileGuarded(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (error instanceof GetDataError) this.requireUndisturbed();
      throw error;
    }
  }

  /** A name for a new file beside `target`, which is removed unless the journal is committed. */
  stagedPathFor(stem: 'format' | 'data', target: string): string {
    const stage = this.relative(path.dirname(target));
    if (!this.contents.stages.includes(stage)) {
      this.contents.stages.push(stage);
      if (!this.refusal) this.append([{ stage }]);
    }
    return path.join(path.dirname(target), stagedName(stem, this.stagedCount++, this.owner));
  }

  /** Writes the new text to a temporary file, and adds its rename. Returns its modification time in milliseconds. */
  replaceText(target: string, old: Uint8Array, bytes: Uint8Array): number {
    const staged = this.stagedPathFor('format', target);
    this.contents.steps.push({ from: this.relative(staged), to: this.relative(target), was: fingerprintOfText(old) });
    return withFile(toHostPath(staged), 'wx', (fd) => {
      copyPermissions(fd, toHostPath(target));
      writeAll(fd, bytes, 0, bytes.length, 0);
      return Number(fs.fstatSync(fd, { bigint: true }).mtimeMs);
    });
  }

  renameData(from: string, to: string): void {
    for (const file of [from, to]) this.requireUnlocked(file);
    this.needsSync = true;
    // Some disks that ignore case skip a rename that changes only the case, so it goes by way of another name.
    const by = isRespelling(toHostPath(from), toHostPath(to)) && this.relative(this.stagedPathFor('data', to));
    if (by) this.contents.steps.push({ from: this.relative(from), to: by, was: null });
    const was = sizeOfData(toHostPath(to));
    this.contents.steps.push({ from: by || this.relative(from), to: this.relative(to), was });
  }

  remove(file: string): void {
    this.requireUnlocked(file);
    const was = sizeOfData(toHostPath(file));
    if (was !== null) this.contents.steps.push({ remove: this.relative(file), was });
  }

  /** Makes the change with one atomic rename: of the new file if there is only one, and otherwise of the journal. */
  commit(): void {
    const { folder, owner, contents } = this;
    const listed = new Set(filesOf(contents.steps));
    for (const name of this.refusal ? [] : this.guarded.keys())
      if (!listed.has(name)) contents.steps.push({ from: name, to: name, was: sizeOfData(folder.locate(name)) });
    // Removals come last, so that a reader finds the old file or the new.
    contents.steps.sort((a, b) => Number('remove' in a) - Number('remove' in b));
    const [first] = contents.steps;
    const needsRecord = contents.steps.length > 1 || (first && 'remove' in first);
    if (needsRecord && this.refusal) throw this.refusal;
    if (needsRecord) this.append(contents.steps);
    this.notices.post([...this.guarded.keys()].map((name) => folder.locate(name)));
    // A writer locks its file first and then reads the steps of journals, so one of us must notice the other.
    this.requireUndisturbed();
    if (this.needsSync) this.syncStaged(needsRecord);
    this.close();
    if (needsRecord) {
      renameFile(folder.pathOf(owner, 'plan'), folder.pathOf(owner, 'commit'));
      this.kind = 'commit';
    } else if (first) {
      renameFile(folder.locate(first.from), folder.locate(first.to));
    }
    this.committed = true;
  }

  /** Carries a committed journal out, and removes it. After a failure it can be called again. */
  finish(): void {
    const { folder, contents } = this;
    if (this.needsSync && this.kind === 'commit') ignoring(['ENOENT'], () => syncByName(folder.path));
    applySteps(folder, contents.steps);
    if (this.needsSync) syncDirectoriesOf(folder, contents);
    this.notices.withdraw();
    folder.remove(folder.pathOf(this.owner, this.kind));
  }

  /** Removes what an uncommitted journal has made. What it cannot do is left for recovery. */
  abandon(): void {
    const { folder, owner } = this;
    // The file is about to be removed or recovered, so a failed close loses nothing.
    quietly(() => this.close());
    this.notices.withdraw(this.kind === 'commit');
    try {
      if (this.kind === 'commit') return folder.abandon(owner, 'commit');
      removeStaged(folder, this.contents.stages, owner);
      folder.remove(folder.pathOf(owner, 'plan'));
    } catch {
      folder.abandon(owner, 'plan');
    }
  }

  private requireUndisturbed(): void {
    const { folder, guarded } = this;
    if (guarded.size === 0) return;
    const writerOf = findWriters(this.places);
    for (const [name, version] of guarded) {
      const writer = writerOf(folder.locate(name));
      const advice = 'Nothing was changed. Try again when that has flushed or closed the dirfile';
      if (writer) throw new Conflict(`${name} is being written by ${writer}. ${advice}`);
      this.requireUnlocked(path.resolve(this.root, name));
      if (stampOf(folder.locate(name))?.version !== version)
        throw new Conflict(`Someone else has written ${name} during the edit. Nothing was changed.`);
    }
  }

  private requireUnlocked(file: string): void {
    const other = otherWriterOf(this.places, toHostPath(file));
    if (other) throw new Conflict(`${other}. Nothing was changed.`);
  }

  private syncStaged(withJournal: boolean): void {
    const { folder, contents } = this;
    for (const step of contents.steps) {
      const staged = 'from' in step && step.from.includes(this.owner.token) && folder.locate(step.from);
      if (staged && isTaken(staged)) syncByName(staged);
    }
    if (!withJournal) return;
    syncDirectoriesOf(folder, { ...contents, stages: [...contents.stages, '.'] });
    fs.fsyncSync(this.fd as number);
  }

  private relative(file: string): string {
    return path.relative(this.root, file).replaceAll(path.sep, '/') || '.';
  }

  private append(records: readonly object[]): void {
    const lines = this.length === 0 ? [{ version: JOURNAL_VERSION }, ...records] : records;
    const bytes = Buffer.from(lines.map((line) => `${JSON.stringify(line)}\n`).join(''));
    writeAll(this.fd as number, bytes, 0, bytes.length, this.length);
    this.length += bytes.length;
  }

  private close(): void {
    const { fd } = this;
    this.fd = undefined;
    if (fd !== undefined) fs.closeSync(fd);
  }
}
