// What a journal says, and how it is carried out. docs/journal.md gives the format.
import fs from 'node:fs';
import path from 'node:path';
import { renameFile, syncByName } from '../../host/files.js';
import type { HostPath } from '../../host/paths.js';
import { checksumOf, ignoring, isTaken } from './files.js';
import type { Owner } from './owner.js';
import { WorkFolder } from './work-folder.js';

export const JOURNAL_VERSION = 1;

/** Paths are relative to the dirfile. Applying a step again does no harm, so recovery can start from the top. */
export type JournalStep = { from: string; to: string; was: string | null } | { remove: string; was: string };

export interface JournalContents {
  /** Directories in which the journal's owner makes files. */
  stages: string[];
  steps: JournalStep[];
}

const targetOf = (step: JournalStep): string => ('remove' in step ? step.remove : step.to);
const sourceOf = (step: JournalStep): string => ('remove' in step ? step.remove : step.from);

/** A file that is renamed to itself is listed only to keep writers away from it until the edit is done. */
const changesNothing = (step: JournalStep): boolean => 'from' in step && step.from === step.to;

export const filesOf = (steps: readonly JournalStep[]): string[] =>
  steps.flatMap((step) => [sourceOf(step), targetOf(step)]);

export function directoriesOf({ stages, steps }: JournalContents): string[] {
  return [...new Set([...stages, ...filesOf(steps).map((file) => path.posix.dirname(file))])];
}

/** A step's `was` for a fragment that it replaces. For a data file, `was` is only the size. */
export function fingerprintOfText(bytes: Uint8Array): string {
  return `${bytes.length}:${checksumOf(bytes)}`;
}

export function sizeOfData(file: HostPath): string | null {
  return isTaken(file) ? String((fs.statSync(file, { throwIfNoEntry: false }) ?? { size: 0 }).size) : null;
}

export function parseJournal(text: string): JournalContents | undefined {
  const contents: JournalContents = { stages: [], steps: [] };
  try {
    // A last line without its newline was being written.
    const [header, ...lines] = text
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
    if (header !== undefined && header.version !== JOURNAL_VERSION) return undefined;
    for (const line of lines) {
      if ('stage' in line) contents.stages.push(line.stage);
      else contents.steps.push(line);
    }
    return directoriesOf(contents).every((directory) => typeof directory === 'string') ? contents : undefined;
  } catch {
    return undefined;
  }
}

/** The first file that a remaining step would replace or remove, but that someone has changed since. */
export function firstConflict(folder: WorkFolder, steps: readonly JournalStep[]): string | undefined {
  const conflicts = (step: JournalStep): boolean => {
    const target = folder.locate(targetOf(step));
    if (changesNothing(step) || !isTaken(folder.locate(sourceOf(step))) || !isTaken(target)) return false;
    return (step.was?.includes(':') ? fingerprintOfText(fs.readFileSync(target)) : sizeOfData(target)) !== step.was;
  };
  const step = steps.find(conflicts);
  return step && targetOf(step);
}

export function applySteps(folder: WorkFolder, steps: readonly JournalStep[]): void {
  for (const step of steps) {
    const source = folder.locate(sourceOf(step));
    if (changesNothing(step) || !isTaken(source)) continue;
    if ('remove' in step) fs.unlinkSync(source);
    else renameFile(source, folder.locate(step.to));
  }
}

export function syncDirectoriesOf(folder: WorkFolder, contents: JournalContents): void {
  for (const directory of directoriesOf(contents)) syncByName(folder.locate(directory));
}

/** The name of a new file until it is renamed into place. An encoder appends its suffix, and its temporary letters. */
export function stagedName(stem: 'format' | 'data', count: number, { token }: Owner): string {
  return `${stem}${count || ''}_${token}`;
}

export function removeStaged(folder: WorkFolder, stages: readonly string[], { token }: Owner): void {
  const staged = new RegExp(String.raw`^(format|data)\d*_${token}`);
  for (const stage of stages) {
    const names = ignoring(['ENOENT'], () => fs.readdirSync(folder.locate(stage))) ?? [];
    for (const name of names.filter((item) => staged.test(item))) fs.unlinkSync(folder.locate(`${stage}/${name}`));
  }
}
