// Works out which data files an edit renames, converts and removes, and has the journal do it.
import path from 'node:path';
import * as gd from '../../c/index.js';
import { isRespelling } from '../../host/files.js';
import { toHostPath } from '../../runtime/charset.js';
import { encodingInfo, ENCODINGS } from '../basics/encodings.js';
import { refuse } from '../basics/errors.js';
import { nameOf, SAMPLE_TYPES } from '../basics/names.js';
import { dataTypeOf, type Definition, definitionOf, findDefinition, isSamePart } from '../format/definition.js';
import * as own from '../handle/bindings.js';
import type { DataChanges } from '../lifecycle/committing.js';
import { requireKnownEncoding } from '../session/encoding-checks.js';
import { ExpectedChanges, reparse } from '../session/reparsing.js';
import type { Session } from '../session/session.js';
import { copyPermissions, isLink, isTaken, namesIn, realPathOf, statusOf, withFile } from '../storage/files.js';
import { Journal } from '../storage/journal.js';
import { convertField } from './conversion.js';
import { candidatePaths, type DataPath, dataPathOf, ownersOf, stemOf } from './data-paths.js';
import { Edit } from './edit.js';

/** A RAW field's file that an edit renames, or converts into a new one. */
interface FileMove {
  was: Definition;
  now: Definition;
  source: DataPath;
  target: DataPath;
  converts: boolean;
}

/** Whether two paths are one directory entry, as on a disk that ignores case. Two hard links are not. */
function isOneName(one: string, other: string): boolean {
  const isListed = (file: string): boolean => namesIn(toHostPath(path.dirname(file))).includes(path.basename(file));
  return one === other || (isRespelling(toHostPath(one), toHostPath(other)) && !(isListed(one) && isListed(other)));
}

/** Whether the file must be rewritten, as when its bytes would mean other samples under the new format. */
function needsConversion(
  edit: Edit,
  fresh: Session,
  { was, now, source, target }: Omit<FileMove, 'converts'>,
): boolean {
  const [before, after] = [edit.format.states[was.fragment], fresh.format.states[now.fragment]];
  if (source.encoding !== target.encoding || before.frameOffset !== after.frameOffset) return true;
  const old = findDefinition(edit.session, was.name, true) as Definition;
  const meant = findDefinition(fresh, now.name, true) as Definition;
  if (!old.parts.every((part, at) => isSamePart(part, meant.parts[at]))) return true;
  const isOneByte = gd.GD_SIZE(SAMPLE_TYPES[dataTypeOf(was)]) === 1;
  const { isLines, isRuns } = encodingInfo(source.encoding);
  const hasNoOrder = isLines || (isOneByte && !isRuns);
  if (before.byteOrder !== after.byteOrder && !hasNoOrder) return true;

  // A link would lead elsewhere from another directory, and a file cannot be renamed to another disk.
  const [from, to] = [source, target].map((file) => toHostPath(path.dirname(file.path)));
  return (
    !Buffer.from(from).equals(Buffer.from(to)) &&
    (isLink(toHostPath(source.path)) || statusOf(from)?.dev !== statusOf(to)?.dev)
  );
}

/** A fragment that states no encoding has that of its files. If it has none yet, the file keeps its own. */
function targetEncoding(edit: Edit, fresh: Session, was: Definition, now: Definition, source: DataPath): number {
  const stated = fresh.format.states[now.fragment].encoding;
  if (stated !== gd.GD_AUTO_ENCODED) return stated;
  const found = gd.gd_encoding(edit.session.D, now.fragment);
  return now.fragment === was.fragment || found === gd.GD_ENC_UNSUPPORTED ? source.encoding : found;
}

function requireSupported(name: string, encoding: number): void {
  if (encoding === gd.GD_AUTO_ENCODED || nameOf(ENCODINGS, encoding)) return;
  refuse(`The data of ${name} is, or would be, in an encoding that cannot be read or written here`);
}

/** A new file in the link's place would leave stale samples behind, and whoever else reads those has the old format. */
function requireNoLink(name: string, file: string): void {
  if (!isLink(toHostPath(file))) return;
  const problem = `The file of ${name} is a symbolic link to ${realPathOf(toHostPath(file))}, and this edit would rewrite it`;
  refuse(`${problem}. Put that file, or a copy of it, in the link's place first; or make a new dirfile with copyTo`);
}

class Planner {
  private readonly newOwners: Map<string, string[]>;

  constructor(
    private readonly edit: Edit,
    private readonly fresh: Session,
  ) {
    this.newOwners = ownersOf(fresh);
  }

  /** The file that the edit takes from a field, if it has one. */
  sourceOf(was: Definition): DataPath | undefined {
    const { session } = this.edit;
    requireKnownEncoding(session, was.name, toHostPath(stemOf(session, was)), gd.gd_encoding(session.D, was.fragment));
    requireSupported(was.name, this.edit.format.states[was.fragment].encoding);
    return dataPathOf(this.edit.session, was);
  }

  requireOwn(was: Definition, source: DataPath): void {
    const { session } = this.edit;
    this.edit.requireUnprotected(was.fragment, gd.GD_PROTECT_DATA);
    session.texts.requireNoFragment(was.name, toHostPath(source.path));
    const [other] = session.files.owners.sharersOf(was.name, toHostPath(source.path));
    if (other) refuse(`The field ${was.name} shares its file with ${other}, which would change too`);
  }

  moveOf(was: Definition, newName: string): FileMove | undefined {
    const { edit, fresh } = this;
    const [oldStem, source] = [stemOf(edit.session, was), this.sourceOf(was)];
    const namesakes = edit.data.matchesByFile ? (this.newOwners.get(oldStem) as string[]) : [newName];
    const now = namesakes
      .map((name) => definitionOf(fresh, name))
      .find(({ fragment }) => !edit.data.matchesByFile || fragment === was.fragment) as Definition;
    const stem = stemOf(fresh, now);
    const other = stem === oldStem ? undefined : this.newOwners.get(stem)?.find((name) => name !== now.name);
    if (other) refuse(`The field ${now.name} would share its file with ${other}`);
    const isInTheWay = ({ path: file }: DataPath): boolean =>
      !(source && isOneName(file, source.path)) && isTaken(toHostPath(file));
    // Where nothing moves, a second file that GetData passes over does no harm.
    const stays =
      stem === oldStem && edit.format.states[was.fragment].encoding === fresh.format.states[now.fragment].encoding;
    const taken = stays ? undefined : candidatePaths(fresh, now).find(isInTheWay);
    if (taken) refuse(`The data of ${now.name} would take the place of ${taken.path}`);
    if (!source) return undefined;

    const encoding = targetEncoding(edit, fresh, was, now, source);
    for (const item of [source.encoding, encoding]) requireSupported(was.name, item);
    const kept = { ...source, path: stem + source.suffix, encoding };
    const converts = needsConversion(edit, fresh, { was, now, source, target: kept });
    const [suffix] = encodingInfo(encoding).suffixes;
    const target = converts ? { path: stem + suffix, suffix, encoding } : kept;
    if (!converts && target.path === source.path) return undefined;
    if (isInTheWay(target)) refuse(`The data of ${now.name} would take the place of ${target.path}`);
    this.requireOwn(was, source);
    if (converts) requireNoLink(was.name, source.path);
    edit.requireUnprotected(now.fragment, gd.GD_PROTECT_DATA);
    return { was, now, source, target, converts };
  }
}

/** Redirecting a field spoils a session for other use, so two scratch sessions do the reading and the writing. */
function stageConversions(edit: Edit, fresh: Session, moves: FileMove[], journal: Journal): void {
  const conversions = moves.filter(({ converts }) => converts);
  if (conversions.length === 0) return;
  const sides: Session[] = [];
  try {
    for (const session of [edit.session, fresh])
      sides.push(reparse(session, session.format.files(), new ExpectedChanges()));
    const [reader, writer] = sides;
    for (const side of sides) side.files.makePrivate();
    for (const [done, { was, now, source, target }] of conversions.entries()) {
      const staged = journal.stagedPathFor('data', target.path);
      own.gdw_redirect_field(reader.D, was.name, was.file as string, source.encoding);
      own.gdw_redirect_field(writer.D, now.name, path.basename(staged), target.encoding);
      convertField({ session: reader, name: was.name }, { session: writer, name: now.name }, edit.data.lossy);
      withFile(toHostPath(staged + target.suffix), 'r', (fd) => copyPermissions(fd, toHostPath(source.path)));
      journal.renameData(staged + target.suffix, target.path);
      edit.data.onProgress?.((done + 1) / conversions.length);
    }
  } finally {
    for (const side of sides) side.release();
  }
}

export function planDataChanges(edit: Edit, fresh: Session): DataChanges {
  const { session, data } = edit;
  const stage = (journal: Journal): void => {
    const planner = new Planner(edit, fresh);
    const moves = [...data.preserved].flatMap(
      ([name, newName]) => planner.moveOf(definitionOf(session, name), newName) ?? [],
    );
    for (const was of data.deleted.map((name) => definitionOf(session, name))) {
      const source = planner.sourceOf(was);
      edit.requireUnprotected(was.fragment, gd.GD_PROTECT_DATA);
      if (!source) continue;
      planner.requireOwn(was, source);
      journal.remove(source.path);
    }
    stageConversions(edit, fresh, moves, journal);
    for (const { source, target, converts } of moves) {
      if (!converts) journal.renameData(source.path, target.path);
      else if (!isOneName(source.path, target.path)) journal.remove(source.path);
    }
    for (const file of new Set(data.removedFiles.map((item) => realPathOf(item.path)))) journal.remove(file);
  };
  const removed = data.removedFiles.map((file) => ({ ...file, edited: undefined }));
  return { stage, otherFiles: [...data.writtenTexts, ...removed] };
}
