// Changing what an entry is.
import * as gd from '../../c/index.js';
import { checkOptions, type OptionKinds } from '../basics/arguments.js';
import type { EntryChanges, NewEntry } from '../basics/entry.js';
import { GetDataError } from '../basics/errors.js';
import { SAMPLE_TYPES, valueOf } from '../basics/names.js';
import { allocateSamples } from '../basics/sample-arrays.js';
import { dataTypeOf, type Definition, definitionOf, isSamePart, type Part, typeWord } from '../format/definition.js';
import { entryOf, hasField, tokenize } from '../format/entries.js';
import { joinLine, splitLine } from '../format/line-writing.js';
import type { Session } from '../session/session.js';
import { readSpec } from './adding.js';
import { requireInRange } from './conversion.js';
import { Edit } from './edit.js';
import { definitionFrom } from './entry-parts.js';
import { withoutPlainSuffixes } from './uses.js';
import { keptType, numberParts } from './values.js';

/** What an edit does to the data files of the RAW fields that it changes. */
export interface RecodeOptions {
  /** Convert the data files, so that the samples keep their values. Default: true. */
  recode?: boolean;
  /** Change the type even if it cannot hold every value. Those are converted as in C. */
  lossy?: boolean;
}

export const RECODE_KINDS: OptionKinds<RecodeOptions> = { recode: 'boolean', lossy: 'boolean' };

function change(edit: Edit, was: Definition, meant: Definition, { recode = true, lossy = false }: RecodeOptions): void {
  edit.redefine(was, { ...meant, file: was.file });
  if (was.type !== 'RAW') return;
  edit.writesAtOnce = true;
  edit.data.lossy = lossy;
  if (recode && !was.parts.every((part, at) => isSamePart(part, meant.parts[at])))
    edit.data.preserved.set(was.name, was.name);
}

function requireSameType(was: Definition, type: string): void {
  if (type === was.type) return;
  throw new GetDataError(
    gd.GD_E_BAD_FIELD_TYPE,
    `Cannot alter ${was.name} from ${was.type} to ${type}: delete it and add it again`,
  );
}

/** A constant's values in another type. */
function retyped(session: Session, was: Definition, type: number, lossy = false): Part[] {
  const kept = keptType(SAMPLE_TYPES[dataTypeOf(was)]);
  const count = was.parts.length - 1;
  const values = allocateSamples(was.name, count, kept);
  session.run((D) => gd.gd_get_carray_slice(D, was.name, 0, count, kept, values));
  if (!lossy) requireInRange(was.name, values, kept, type, 0);
  return [typeWord(type), ...numberParts(session, { values, type: kept, count }, type)];
}

function alterByMembers(edit: Edit, field: string, changes: EntryChanges, options: RecodeOptions): void {
  const { session } = edit;
  const old = entryOf(session, field);
  const was = definitionOf(session, old.name);
  const entry = { ...old, ...changes } as NewEntry;
  if (entry.name !== old.name || entry.fragment !== old.fragment) {
    throw new TypeError('alter cannot change a name or a fragment: use rename() or move()');
  }
  requireSameType(was, entry.type);
  const isConstant = entry.type === 'CONST' || entry.type === 'CARRAY';
  if (!isConstant || 'value' in changes || 'values' in changes) {
    // What an entry object cannot carry, such as the sign of a NaN, stays wherever it was not changed.
    const [asked, unchanged] = [entry, old].map((item) => definitionFrom(session, item));
    const parts = asked.parts.map((part, at) =>
      !isConstant && isSamePart(part, unchanged.parts[at]) ? was.parts[at] : part,
    );
    change(edit, was, withoutPlainSuffixes(edit, { ...asked, parts }), options);
    return;
  }
  const type = valueOf(SAMPLE_TYPES, entry.dataType, 'dataType');
  const { hidden } = definitionFrom(session, { ...entry, dataType: dataTypeOf(was) });
  const parts = entry.dataType === dataTypeOf(was) ? was.parts : retyped(session, was, type, options.lossy);
  change(edit, was, { ...was, hidden, parts }, options);
}

/** The line gives the field's full name, but its other codes as they stand in its fragment. */
function alterBySpec(edit: Edit, spec: string, options: RecodeOptions): void {
  const { session } = edit;
  const [name = ''] = tokenize(session, spec);
  const was = definitionOf(session, entryOf(session, name).name);
  const pieces = splitLine(spec, { version: null, namespace: '' });
  const { meant } = readSpec(edit, joinLine(pieces, ['altered', ...pieces.tokens.slice(1)]), was.fragment);
  requireSameType(was, meant.type);
  change(edit, was, { ...was, parts: meant.parts }, options);
}

export function alterField(
  edit: Edit,
  field: string,
  second: EntryChanges | RecodeOptions,
  third: RecodeOptions,
): void {
  const isName = hasField(edit.session, field);
  const options = isName ? third : (second as RecodeOptions);
  // A misspelt name would be taken for a format line, so report it first as a field that is not found.
  if (!isName) entryOf(edit.session, tokenize(edit.session, field)[0] ?? '');
  checkOptions(options, RECODE_KINDS);
  if (isName) alterByMembers(edit, field, second as EntryChanges, options);
  else alterBySpec(edit, field, options);
}

export function setHidden(edit: Edit, name: string, hidden: boolean): void {
  const was = definitionOf(edit.session, name);
  if (was.type === 'INDEX')
    throw new GetDataError(gd.GD_E_BAD_FIELD_TYPE, 'INDEX is part of every dirfile, and cannot be hidden');
  edit.requireUnprotected(was.fragment, gd.GD_PROTECT_FORMAT);
  if (hidden && !was.hidden) edit.hide(was);
  if (!hidden && was.hidden) edit.unhide(was);
}
