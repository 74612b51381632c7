// Works out which data files an edit renames, converts and removes, and has the journal do it.
import fs from 'node:fs';
import path from 'node:path';
import * as gd from '../../c/index.js';
import { isRespelling } from '../../host/files.js';
import { toHostPath } from '../../runtime/charset.js';
import { refuse } from '../basics/errors.js';
import { ENCODINGS, nameOf, SAMPLE_TYPES } from '../basics/names.js';
import { candidateFiles, type DataFile, dataFileOf, ownersOf, sharersOf, stemOf } from '../format/data-files.js';
import { dataTypeOf, type Definition, definitionOf, findDefinition, isSamePart } from '../format/definition.js';
import { Draft } from '../format/draft.js';
import { Intent, reparse } from '../format/reparsing.js';
import type { DataChanges } from '../lifecycle/committing.js';
import * as own from '../session/bindings.js';
import { Opening } from '../session/opening.js';
import { requireKnownFormat, suffixOf } from '../storage/data-formats.js';
import { copyPermissions, isTaken, realPathOf, withFile } from '../storage/files.js';
import { Journal } from '../storage/journal.js';
import { convertField } from './conversion.js';
import { Edit } from './edit.js';

interface Carrying {
  was: Definition;
  now: Definition;
  source: DataFile;
  target: DataFile;
  converts: boolean;
}

/** Two hard links are two names, though they lead to one file. */
function isOneName(one: string, other: string): boolean {
  const isListed = (file: string): boolean =>
    fs.readdirSync(toHostPath(path.dirname(file))).includes(path.basename(file));
  return one === other || (isRespelling(toHostPath(one), toHostPath(other)) && !(isListed(one) && isListed(other)));
}

/** Whether the same bytes would hold other samples. */
function needsConversion(
  edit: Edit,
  fresh: Opening,
  { was, now, source, target }: Omit<Carrying, 'converts'>,
): boolean {
  const [before, after] = [edit.draft.states[was.fragment], Draft.of(fresh).states[now.fragment]];
  if (source.encoding !== target.encoding || before.frameOffset !== after.frameOffset) return true;
  const [old, meant] = [
    findDefinition(edit.opening, was.name, true),
    findDefinition(fresh, now.name, true),
  ] as Definition[];
  if (!old.parts.every((part, at) => isSamePart(part, meant.parts[at]))) return true;
  const isOneByte = gd.GD_SIZE(SAMPLE_TYPES[dataTypeOf(was)]) === 1;
  const hasNoOrder = source.encoding === gd.GD_TEXT_ENCODED || (isOneByte && source.encoding !== gd.GD_SIE_ENCODED);
  if (before.byteOrder !== after.byteOrder && !hasNoOrder) return true;

  // A link would lead elsewhere from another directory, and a file cannot be renamed to another disk.
  const [from, to] = [source, target].map((file) => toHostPath(path.dirname(file.path)));
  return (
    !Buffer.from(from).equals(Buffer.from(to)) &&
    (fs.lstatSync(toHostPath(source.path)).isSymbolicLink() || fs.statSync(from).dev !== fs.statSync(to).dev)
  );
}

/** A fragment that states no encoding has that of its files; with none yet, any will do. */
function targetEncoding(edit: Edit, fresh: Opening, was: Definition, now: Definition, source: DataFile): number {
  const stated = Draft.of(fresh).states[now.fragment].encoding;
  if (stated !== gd.GD_AUTO_ENCODED) return stated;
  const found = gd.gd_encoding(edit.opening.handle, now.fragment);
  return now.fragment === was.fragment || found === gd.GD_ENC_UNSUPPORTED ? source.encoding : found;
}

function requireSupported(name: string, encoding: number): void {
  if (encoding === gd.GD_AUTO_ENCODED || nameOf(ENCODINGS, encoding)) return;
  refuse(`The data of ${name} is, or would be, in an encoding that cannot be read or written here`);
}

class Planner {
  private readonly owners: Map<string, string[]>;
  private readonly newOwners: Map<string, string[]>;

  constructor(
    private readonly edit: Edit,
    private readonly fresh: Opening,
  ) {
    this.owners = ownersOf(edit.opening);
    this.newOwners = ownersOf(fresh);
  }

  /** The file that the edit takes from a field, if it has one. */
  sourceOf(was: Definition): DataFile | undefined {
    const { opening } = this.edit;
    requireKnownFormat(
      was.name,
      toHostPath(stemOf(opening, was)),
      gd.gd_encoding(opening.handle, was.fragment),
      opening.texts.fragments,
    );
    requireSupported(was.name, this.edit.draft.states[was.fragment].encoding);
    return dataFileOf(this.edit.opening, was);
  }

  requireOwn(was: Definition, source: DataFile): void {
    const { opening } = this.edit;
    this.edit.requireUnprotected(was.fragment, gd.GD_PROTECT_DATA);
    opening.texts.requireNoFragment(was.name, toHostPath(source.path));
    const [other] = sharersOf(this.owners, was.name, stemOf(opening, was), source.suffix);
    if (other) refuse(`The field ${was.name} shares its file with ${other}, which would change too`);
  }

  carrying(was: Definition, newName: string): Carrying | undefined {
    const { edit, fresh } = this;
    const [oldStem, source] = [stemOf(edit.opening, was), this.sourceOf(was)];
    const namesakes = edit.data.matchesByFile ? (this.newOwners.get(oldStem) as string[]) : [newName];
    const now = namesakes
      .map((name) => definitionOf(fresh, name))
      .find(({ fragment }) => !edit.data.matchesByFile || fragment === was.fragment) as Definition;
    const stem = stemOf(fresh, now);
    const other = stem === oldStem ? undefined : this.newOwners.get(stem)?.find((name) => name !== now.name);
    if (other) refuse(`The field ${now.name} would share its file with ${other}`);
    const isInTheWay = ({ path: file }: DataFile): boolean =>
      !(source && isOneName(file, source.path)) && isTaken(toHostPath(file));
    // Where nothing moves, a second file that GetData passes over does no harm.
    const stays =
      stem === oldStem && edit.draft.states[was.fragment].encoding === Draft.of(fresh).states[now.fragment].encoding;
    const taken = stays ? undefined : candidateFiles(fresh, now).find(isInTheWay);
    if (taken) refuse(`The data of ${now.name} would take the place of ${taken.path}`);
    if (!source) return undefined;

    const encoding = targetEncoding(edit, fresh, was, now, source);
    for (const item of [source.encoding, encoding]) requireSupported(was.name, item);
    const kept = { ...source, path: stem + source.suffix, encoding };
    const converts = needsConversion(edit, fresh, { was, now, source, target: kept });
    const target = converts ? { path: stem + suffixOf(encoding), suffix: suffixOf(encoding), encoding } : kept;
    if (!converts && target.path === source.path) return undefined;
    if (isInTheWay(target)) refuse(`The data of ${now.name} would take the place of ${target.path}`);
    this.requireOwn(was, source);
    edit.requireUnprotected(now.fragment, gd.GD_PROTECT_DATA);
    return { was, now, source, target, converts };
  }
}

/** Two openings of their own read and write, so that neither the old nor the new is left with a wrong idea of its files. */
function stageConversions(edit: Edit, fresh: Opening, conversions: Carrying[], journal: Journal): void {
  if (conversions.length === 0) return;
  const sides: Opening[] = [];
  try {
    for (const opening of [edit.opening, fresh]) sides.push(reparse(opening, Draft.of(opening).files(), new Intent()));
    const [reader, writer] = sides;
    for (const { was, now, source, target } of conversions) {
      const staged = journal.stage('data', target.path);
      own.gdw_redirect_field(reader.handle, was.name, was.file as string, source.encoding);
      own.gdw_redirect_field(writer.handle, now.name, path.basename(staged), target.encoding);
      convertField({ opening: reader, name: was.name }, { opening: writer, name: now.name }, edit.data.lossy);
      withFile(toHostPath(staged + target.suffix), 'r', (fd) => copyPermissions(fd, toHostPath(source.path)));
      journal.renameData(staged + target.suffix, target.path);
    }
  } finally {
    for (const side of sides) side.release();
  }
}

export function planDataChanges(edit: Edit, fresh: Opening): DataChanges {
  const { opening, data } = edit;
  const stage = (journal: Journal): void => {
    const planner = new Planner(edit, fresh);
    const carried = [...data.carried].flatMap(
      ([name, newName]) => planner.carrying(definitionOf(opening, name), newName) ?? [],
    );
    for (const was of data.deleted.map((name) => definitionOf(opening, name))) {
      const source = planner.sourceOf(was);
      edit.requireUnprotected(was.fragment, gd.GD_PROTECT_DATA);
      if (!source) continue;
      planner.requireOwn(was, source);
      journal.remove(source.path);
    }
    stageConversions(
      edit,
      fresh,
      carried.filter(({ converts }) => converts),
      journal,
    );
    for (const { source, target, converts } of carried) {
      if (!converts) journal.renameData(source.path, target.path);
      else if (!isOneName(source.path, target.path)) journal.remove(source.path);
    }
    for (const file of new Set(data.removedFiles.map((item) => realPathOf(item.path)))) journal.remove(file);
  };
  return {
    stage,
    otherFiles: [...data.writtenTexts, ...data.removedFiles.map((file) => ({ ...file, draft: undefined }))],
  };
}
