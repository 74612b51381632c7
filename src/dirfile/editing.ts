// Adding, altering, renaming, moving and deleting entries.
import * as gd from '../c/index.js';
import { checkOptions, requireCount, requireString } from './arguments.js';
import type { Core } from './core.js';
import * as edits from './corrections/edits.js';
import { requireOneLine, requireQuotable, requireWholeName } from './corrections/standards.js';
import type { Entry, EntryChanges, NewEntry } from './entry.js';
import { entryFromC, entryToC } from './entry-conversion.js';
import { GetDataError } from './errors.js';
import { SAMPLE_TYPES, valueOf } from './names.js';
import { requireTractable } from './plan.js';
import { setScalar } from './scalars.js';
import type { Session } from './session.js';
import { flagsFor } from './settings.js';

export interface AddOptions {
  /** The fragment to add to. Default: 0, the `format` file. */
  fragment?: number;
}

export interface RecodeOptions {
  /** Convert the data files, so that the samples keep their values. Default: true. */
  recode?: boolean;
}

export interface DeleteOptions {
  /** Also delete a RAW field's file. */
  data?: boolean;
  /** Also delete the field's metafields. */
  metafields?: boolean;
  /** Replace references to a scalar by its value. */
  dereference?: boolean;
  /** Delete it even if other fields are made from it. */
  force?: boolean;
}

export function entryOf(session: Session, field: string): Entry {
  requireString(field, 'the field');
  return entryFromC(session, session.run((D) => gd.gd_entry(D, field)) as gd.gd_entry_t);
}

export function validate(session: Session, field: string): void {
  requireTractable(session, field);
  session.run((D) => gd.gd_validate(D, field));
}

/** Whether `name` is itself a RAW field, and no alias for one. */
function ownsFile(session: Session, name: string): boolean {
  const { handle } = session;
  return gd.gd_alias_target(handle, name) === null && gd.gd_entry_type(handle, name) === gd.GD_RAW_ENTRY;
}

function checkedForC(session: Session, entry: NewEntry): gd.gd_entry_input_t {
  const converted = entryToC(entry);
  requireQuotable(session, entry.name, converted.in_fields, converted.scalar, entry.type === 'LINTERP' && entry.table);
  for (const code of ('in_fields' in converted && converted.in_fields) || []) requireWholeName(code);
  // A text that the charset lacks must be refused before the field is added.
  for (const text of [valueIn(entry)].flat()) if (typeof text === 'string') session.instance.charset.encode(text);
  return converted;
}

const valueIn = (entry: NewEntry | EntryChanges): Parameters<typeof setScalar>[2] | undefined =>
  'value' in entry ? entry.value : 'values' in entry ? entry.values : undefined;

/** A line that does not split is left for GetData's parser to explain. */
const leadingTokens = ({ handle }: Session, line: string): (string | undefined)[] => [line, null].map((text) => gd.gd_strtok(handle, text) ?? undefined);

export function add(session: Session, field: string | NewEntry, options: AddOptions): void {
  checkOptions(options, { fragment: 'count' });
  if (typeof field === 'string') {
    requireOneLine(field);
    const [name = '', type] = leadingTokens(session, field);
    requireWholeName(name.replace(/^\./, ''));
    if (type === 'RAW') session.native('gdw_settle_encoding', options.fragment ?? 0);
    session.change((D) => edits.addSpecInFragment(session, D, field, options.fragment ?? 0));
    return;
  }
  const converted = checkedForC(session, field);
  const fragment = options.fragment ?? converted.fragment_index ?? 0;
  requireWholeName(field.name);
  if (field.type === 'RAW') session.native('gdw_settle_encoding', fragment);
  session.change((D) => gd.gd_add(D, { ...converted, fragment_index: fragment }));
  const value = valueIn(field);
  if (value !== undefined) setScalar(session, field.name, value, {});
}

export function addAlias(session: Session, name: string, target: string, options: AddOptions): void {
  checkOptions(options, { fragment: 'count' });
  requireString(name, 'the name');
  requireString(target, 'the target');
  requireWholeName(name);
  edits.requireNoAliasLoop(session, name, target);
  edits.restructure(session, (D) => gd.gd_add_alias(D, name, target, options.fragment ?? 0));
}

function applyAlteration(core: Core, old: Entry, retypes: boolean, { recode = true }: RecodeOptions, work: (D: gd.DIRFILE, recode: number) => unknown): void {
  if (old.type !== 'RAW') edits.restructure(core.session, (D) => work(D, 0));
  else {
    if (recode && retypes) edits.requireSoundRetyping(core.session, old.fragment);
    edits.convertFiles(core, (D) => work(D, Number(recode)));
  }
}

export function alterBySpec(core: Core, spec: string, options: RecodeOptions): void {
  requireOneLine(spec);
  const [name = '', , typeToken = ''] = tokenize(core.session, spec);
  const old = entryOf(core.session, name);
  checkOptions(options, { recode: 'boolean' });
  if (valueIn(old as NewEntry) !== undefined) edits.refuse(`GetData ignores the value in a line for ${name}: use set(), or alter('${name}', { ... })`);
  const retypes = old.type === 'RAW' && typeToken !== old.dataType.toUpperCase();
  applyAlteration(core, old, retypes, options, (D, recode) => gd.gd_alter_spec(D, spec, recode));
  // A line cannot say that a field is hidden, so GetData unhides it.
  if (old.hidden) core.session.change((D) => gd.gd_hide(D, old.name));
}

/** Values that GetData takes to mean "no change", or lets through unchecked when altering. */
function requireAlterable(entry: gd.gd_entry_input_t): void {
  const { spf = 1, bitnum = 0, numbits = 1, period = 0, cdividend = [1] } = entry as { spf?: number; bitnum?: number; numbits?: number; period?: number; cdividend?: number[] };
  const problem =
    (spf < 1 && 'samplesPerFrame must be at least 1') ||
    ((bitnum < 0 || numbits < 1 || bitnum + numbits > 64) && 'the bits must lie within bits 0 to 63') ||
    (period < 0 && 'period cannot be negative') ||
    (cdividend.every((part) => part === 0) && 'a dividend cannot be altered to 0; delete the field and add it again');
  if (problem) throw new GetDataError(gd.GD_E_BAD_ENTRY, `Cannot alter ${entry.field}: ${problem}`);
}

export function alter(core: Core, field: string, changes: EntryChanges, options: RecodeOptions): void {
  checkOptions(options, { recode: 'boolean' });
  const old = entryOf(core.session, field);
  const entry = { ...old, ...changes } as NewEntry;
  if (entry.name !== old.name || entry.fragment !== old.fragment) throw new TypeError('alter cannot change a name or a fragment: use rename() or move()');
  if (entry.type !== old.type) throw new GetDataError(gd.GD_E_BAD_FIELD_TYPE, `Cannot alter ${field} from ${old.type} to ${entry.type}: delete it and add it again`);

  const value = valueIn(changes);
  // GetData converts the old values itself; here they only give the length.
  const shape = value === undefined && 'dataType' in old ? { ...entry, dataType: old.dataType } : entry;
  const converted = { ...checkedForC(core.session, shape as NewEntry), ...dataTypeOf(entry) } as gd.gd_entry_input_t;
  requireAlterable(converted);
  const retypes = 'dataType' in old && 'dataType' in entry && old.dataType !== entry.dataType;
  applyAlteration(core, old, retypes, options, (D, recode) => gd.gd_alter_entry(D, field, converted, recode));
  if (value !== undefined) setScalar(core.session, field, value, {});
  // GetData skips this when nothing else about a RAW field changes.
  if (entry.hidden !== old.hidden) setHidden(core.session, old.name, entry.hidden === true);
}

function dataTypeOf(entry: NewEntry): object {
  if (!('dataType' in entry)) return {};
  return { [entry.type === 'RAW' ? 'data_type' : 'const_type']: valueOf(SAMPLE_TYPES, entry.dataType, 'dataType') };
}

export function setHidden(session: Session, name: string, hidden: boolean): void {
  requireString(name, 'the field');
  edits.restructure(session, (D) => (hidden ? gd.gd_hide : gd.gd_unhide)(D, name));
}

export function rename(session: Session, name: string, newName: string): void {
  requireString(name, 'the field');
  requireString(newName, 'the new name');
  requireQuotable(session, newName);
  requireWholeName(newName);
  const parent = name.slice(0, name.lastIndexOf('/') + 1);
  const own = parent && newName.startsWith(parent) ? newName.slice(parent.length) : newName;
  // GetData lets these through, and then cannot parse what it wrote.
  if (own.includes('/') || own === '') throw new GetDataError(gd.GD_E_BAD_CODE, `Bad field name: ${newName}`);
  if (parent + own !== name && gd.gd_fragment_index(session.handle, parent + own) >= 0) {
    throw new GetDataError(gd.GD_E_DUPLICATE, `Field code already present: ${parent}${own}`);
  }
  const change = ownsFile(session, name) ? edits.restructureFiles : edits.restructure;
  change(session, (D) => gd.gd_rename(D, name, own, gd.GD_REN_DATA | gd.GD_REN_UPDB));
}

export function move(core: Core, name: string, fragment: number): void {
  const { session } = core;
  requireString(name, 'the field');
  requireCount(fragment, 'the fragment');
  if (name.includes('/')) edits.refuse(`The metafield ${name} stays with its parent; move that`);
  const from = session.run((D) => gd.gd_fragment_index(D, name));
  const work = (D: gd.DIRFILE): number => gd.gd_move(D, name, fragment, gd.GD_REN_DATA | gd.GD_REN_UPDB);
  edits.requireInputsInReach(session, name, fragment);
  if (from === fragment || !ownsFile(session, name)) return void edits.restructure(session, work);
  edits.requireSoundConversion(edits.storageOf(session, from), edits.storageOf(session, fragment));
  edits.requireRoomToMove(session, name, fragment);
  edits.convertFiles(core, work);
}

export function remove(session: Session, name: string, options: DeleteOptions): void {
  requireString(name, 'the field');
  checkOptions(options, { data: 'boolean', metafields: 'boolean', dereference: 'boolean', force: 'boolean' });
  const { data, metafields, dereference, force } = options;
  const flags = flagsFor({ [gd.GD_DEL_DATA]: data, [gd.GD_DEL_META]: metafields, [gd.GD_DEL_DEREF]: dereference, [gd.GD_DEL_FORCE]: force });
  if (name === 'INDEX') throw new GetDataError(gd.GD_E_BAD_FIELD_TYPE, 'INDEX is part of every dirfile, and cannot be deleted');
  const isRaw = ownsFile(session, name);
  if (isRaw && data) edits.requireOwnFile(session, name);
  // GetData would drop samples that it has not yet written, from a file that is to be kept.
  if (isRaw) session.run((D) => gd.gd_raw_close(D, name));
  (isRaw && data ? edits.restructureFiles : edits.restructure)(session, (D) => edits.deleteWithMetafields(D, name, flags));
}

export function tokenize(session: Session, line: string): string[] {
  requireString(line, 'the line');
  const tokens: string[] = [];
  for (let token = session.run((D) => gd.gd_strtok(D, line)); token !== null; token = session.run((D) => gd.gd_strtok(D, null))) tokens.push(token);
  return tokens;
}
