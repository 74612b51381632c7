// Adding, altering, renaming, moving and deleting entries.
import * as gd from '../../c/index.js';
import { checkOptions, requireCount, requireString } from '../basics/arguments.js';
import type { Entry, EntryChanges, NewEntry } from '../basics/entry.js';
import { GetDataError, refuse } from '../basics/errors.js';
import { SAMPLE_TYPES, valueOf } from '../basics/names.js';
import { flagsFor } from '../basics/settings.js';
import { entryOf, ownsFile, tokenize } from '../format/entries.js';
import { storageOf } from '../format/fragments.js';
import { requireOneLine, requireQuotable, requireWholeName } from '../format/standards.js';
import { Lifetime } from '../lifecycle/lifetime.js';
import { requireOwnFile } from '../samples/writing.js';
import * as own from '../session/bindings.js';
import { Opening } from '../session/opening.js';
import { entryToC } from './entry-to-c.js';
import * as edits from './restructuring.js';
import { type ScalarValue, setScalar } from './scalars.js';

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

function checkedForC(opening: Opening, entry: NewEntry): gd.gd_entry_input_t {
  const converted = entryToC(entry);
  requireQuotable(opening, entry.name, converted.in_fields, converted.scalar, entry.type === 'LINTERP' && entry.table);
  for (const code of ('in_fields' in converted && converted.in_fields) || []) requireWholeName(code);
  // A text that the charset lacks must be refused before the field is added.
  for (const text of [valueIn(entry)].flat()) if (typeof text === 'string') opening.instance.charset.encode(text);
  return converted;
}

function valueIn(entry: NewEntry | EntryChanges): ScalarValue | undefined {
  if ('value' in entry) return entry.value;
  return 'values' in entry ? entry.values : undefined;
}

/** A line that does not split is left for GetData's parser to explain. */
const leadingTokens = ({ handle }: Opening, line: string): (string | undefined)[] =>
  [line, null].map((text) => gd.gd_strtok(handle, text) ?? undefined);

export function add(opening: Opening, field: string | NewEntry, options: AddOptions): void {
  checkOptions(options, { fragment: 'count' });
  if (typeof field === 'string') {
    requireOneLine(field);
    const [name = '', type] = leadingTokens(opening, field);
    requireWholeName(name.replace(/^\./, ''));
    if (type === 'RAW') opening.run((D) => own.gdw_settle_encoding(D, options.fragment ?? 0));
    opening.change((D) => own.gdw_add_line(D, field, options.fragment ?? 0));
    return;
  }
  const converted = checkedForC(opening, field);
  const fragment = options.fragment ?? converted.fragment_index ?? 0;
  requireWholeName(field.name);
  if (field.type === 'RAW') opening.run((D) => own.gdw_settle_encoding(D, fragment));
  opening.change((D) => gd.gd_add(D, { ...converted, fragment_index: fragment }));
  const value = valueIn(field);
  if (value !== undefined) setScalar(opening, field.name, value, {});
}

export function addAlias(opening: Opening, name: string, target: string, options: AddOptions): void {
  checkOptions(options, { fragment: 'count' });
  requireString(name, 'the name');
  requireString(target, 'the target');
  requireWholeName(name);
  edits.requireNoAliasLoop(opening, name, target);
  edits.restructure(opening, (D) => gd.gd_add_alias(D, name, target, options.fragment ?? 0));
}

function applyAlteration(
  lifetime: Lifetime,
  old: Entry,
  retypes: boolean,
  { recode = true }: RecodeOptions,
  work: (D: gd.DIRFILE, recode: number) => unknown,
): void {
  if (old.type !== 'RAW') edits.restructure(lifetime.opening, (D) => work(D, 0));
  else {
    if (recode && retypes) edits.requireSoundRetyping(lifetime.opening, old.fragment);
    edits.convertFiles(lifetime, (D) => work(D, Number(recode)));
  }
}

export function alterBySpec(lifetime: Lifetime, spec: string, options: RecodeOptions): void {
  requireOneLine(spec);
  const [name = '', , typeToken = ''] = tokenize(lifetime.opening, spec);
  const old = entryOf(lifetime.opening, name);
  checkOptions(options, { recode: 'boolean' });
  if (valueIn(old as NewEntry) !== undefined)
    refuse(`GetData ignores the value in a line for ${name}: use set(), or alter('${name}', { ... })`);
  const retypes = old.type === 'RAW' && typeToken !== old.dataType.toUpperCase();
  applyAlteration(lifetime, old, retypes, options, (D, recode) => gd.gd_alter_spec(D, spec, recode));
  // A line cannot say that a field is hidden, so GetData unhides it.
  if (old.hidden) lifetime.opening.change((D) => gd.gd_hide(D, old.name));
}

/** Values that GetData takes to mean "no change", or lets through unchecked when altering. */
function requireAlterable(entry: gd.gd_entry_input_t): void {
  const {
    spf = 1,
    bitnum = 0,
    numbits = 1,
    period = 0,
    cdividend = [1],
  } = entry as { spf?: number; bitnum?: number; numbits?: number; period?: number; cdividend?: number[] };
  const fail = (problem: string): never => {
    throw new GetDataError(gd.GD_E_BAD_ENTRY, `Cannot alter ${entry.field}: ${problem}`);
  };
  if (spf < 1) fail('samplesPerFrame must be at least 1');
  if (bitnum < 0 || numbits < 1 || bitnum + numbits > 64) fail('the bits must lie within bits 0 to 63');
  if (period < 0) fail('period cannot be negative');
  if (cdividend.every((part) => part === 0))
    fail('a dividend cannot be altered to 0; delete the field and add it again');
}

export function alter(lifetime: Lifetime, field: string, changes: EntryChanges, options: RecodeOptions): void {
  checkOptions(options, { recode: 'boolean' });
  const old = entryOf(lifetime.opening, field);
  const entry = { ...old, ...changes } as NewEntry;
  if (entry.name !== old.name || entry.fragment !== old.fragment)
    throw new TypeError('alter cannot change a name or a fragment: use rename() or move()');
  if (entry.type !== old.type)
    throw new GetDataError(
      gd.GD_E_BAD_FIELD_TYPE,
      `Cannot alter ${field} from ${old.type} to ${entry.type}: delete it and add it again`,
    );

  const value = valueIn(changes);
  // GetData converts the old values itself; here they only give the length.
  const shape = value === undefined && 'dataType' in old ? { ...entry, dataType: old.dataType } : entry;
  const converted = {
    ...checkedForC(lifetime.opening, shape as NewEntry),
    ...dataTypeOf(entry),
  } as gd.gd_entry_input_t;
  requireAlterable(converted);
  const retypes = 'dataType' in old && 'dataType' in entry && old.dataType !== entry.dataType;
  applyAlteration(lifetime, old, retypes, options, (D, recode) => gd.gd_alter_entry(D, field, converted, recode));
  if (value !== undefined) setScalar(lifetime.opening, field, value, {});
  // GetData skips this when nothing else about a RAW field changes.
  if (entry.hidden !== old.hidden) setHidden(lifetime.opening, old.name, entry.hidden === true);
}

function dataTypeOf(entry: NewEntry): object {
  if (!('dataType' in entry)) return {};
  return { [entry.type === 'RAW' ? 'data_type' : 'const_type']: valueOf(SAMPLE_TYPES, entry.dataType, 'dataType') };
}

export function setHidden(opening: Opening, name: string, hidden: boolean): void {
  requireString(name, 'the field');
  edits.restructure(opening, (D) => (hidden ? gd.gd_hide : gd.gd_unhide)(D, name));
}

export function rename(opening: Opening, name: string, newName: string): void {
  requireString(name, 'the field');
  requireString(newName, 'the new name');
  requireQuotable(opening, newName);
  requireWholeName(newName);
  const parent = name.slice(0, name.lastIndexOf('/') + 1);
  const own = parent && newName.startsWith(parent) ? newName.slice(parent.length) : newName;
  // GetData lets these through, and then cannot parse what it wrote.
  if (own.includes('/') || own === '') throw new GetDataError(gd.GD_E_BAD_CODE, `Bad field name: ${newName}`);
  if (parent + own !== name && gd.gd_fragment_index(opening.handle, parent + own) >= 0) {
    throw new GetDataError(gd.GD_E_DUPLICATE, `Field code already present: ${parent}${own}`);
  }
  const change = ownsFile(opening, name) ? edits.restructureFiles : edits.restructure;
  change(opening, (D) => gd.gd_rename(D, name, own, gd.GD_REN_DATA | gd.GD_REN_UPDB));
}

export function move(lifetime: Lifetime, name: string, fragment: number): void {
  const { opening } = lifetime;
  requireString(name, 'the field');
  requireCount(fragment, 'the fragment');
  if (name.includes('/')) refuse(`The metafield ${name} stays with its parent; move that`);
  const from = opening.run((D) => gd.gd_fragment_index(D, name));
  const work = (D: gd.DIRFILE): number => gd.gd_move(D, name, fragment, gd.GD_REN_DATA | gd.GD_REN_UPDB);
  edits.requireInputsInReach(opening, name, fragment);
  if (from === fragment || !ownsFile(opening, name)) return void edits.restructure(opening, work);
  edits.requireSoundConversion(storageOf(opening, from), storageOf(opening, fragment));
  edits.requireRoomToMove(opening, name, fragment);
  edits.convertFiles(lifetime, work);
}

export function remove(opening: Opening, name: string, options: DeleteOptions): void {
  requireString(name, 'the field');
  checkOptions(options, { data: 'boolean', metafields: 'boolean', dereference: 'boolean', force: 'boolean' });
  const { data, metafields, dereference, force } = options;
  const flags = flagsFor({
    [gd.GD_DEL_DATA]: data,
    [gd.GD_DEL_META]: metafields,
    [gd.GD_DEL_DEREF]: dereference,
    [gd.GD_DEL_FORCE]: force,
  });
  if (name === 'INDEX')
    throw new GetDataError(gd.GD_E_BAD_FIELD_TYPE, 'INDEX is part of every dirfile, and cannot be deleted');
  const isRaw = ownsFile(opening, name);
  if (isRaw && data) requireOwnFile(opening, name);
  // GetData would drop samples that it has not yet written, from a file that is to be kept.
  if (isRaw) opening.run((D) => gd.gd_raw_close(D, name));
  (isRaw && data ? edits.restructureFiles : edits.restructure)(opening, (D) =>
    edits.deleteWithMetafields(D, name, flags),
  );
}
