// Has a fresh instance parse a draft, and holds what it finds against what was meant.
import * as gd from '../../c/index.js';
import { GetDataError, refuse } from '../basics/errors.js';
import * as own from '../session/bindings.js';
import { Opening } from '../session/opening.js';
import type { FragmentFile } from '../storage/text-files.js';
import { type Definition, definitionIn, lineDifference } from './definition.js';
import { Draft } from './draft.js';
import { type FragmentState, fragmentStates, subtreeOf } from './fragment-states.js';

/** What an edit is meant to change. All else must stay. Indices are those from before the edit. */
export class Intent {
  /** What each name is to stand for; `null` for nothing. */
  readonly entries = new Map<string, Definition | null>();
  readonly settings = new Map<number, Partial<FragmentState>>();
  /** Fragments whose entries, and whose affixes, may come out in any way. */
  readonly unchecked = new Set<number>();
  /** Fragments that are to go. */
  readonly removed = new Set<number>();
  /** The fragment at whose end another is included. */
  includedIn?: number;

  /** A setting given as `undefined` may come out in any way. */
  setSettings(fragment: number, settings: Partial<FragmentState>): void {
    this.settings.set(fragment, { ...this.settings.get(fragment), ...settings });
  }
}

const SETTING_NAMES: Partial<Record<keyof FragmentState, string>> = {
  encoding: 'encoding',
  encodingData: 'encoding',
  byteOrder: 'byte order',
  frameOffset: 'frame offset',
  protection: 'protection',
  namespace: 'namespace',
  prefix: 'prefix',
  suffix: 'suffix',
  file: 'file',
};
const AFFIXES = ['namespace', 'prefix', 'suffix'];
const MOST_NAMED = 3;

/** The index that each fragment has after the edit; -1 if it has gone. */
export function indicesAfter(count: number, { removed }: Intent): number[] {
  let next = 0;
  return Array.from({ length: count }, (_, index) => (removed.has(index) ? -1 : next++));
}

/** Keeps the indices that the caller knows. The parser counts in the order of the text. */
function renumber(fresh: Opening, before: readonly FragmentState[], intent: Intent): boolean {
  const after = indicesAfter(before.length, intent);
  const order = subtreeOf(before, 0).filter((index) => after[index] >= 0);
  const indices = order.map((index) => after[index]);
  const added = fresh.texts.fragments.length - order.length;
  if (intent.includedIn === undefined ? added !== 0 : added < 1) return false;
  if (intent.includedIn !== undefined) {
    const position = order.indexOf(intent.includedIn) + subtreeOf(before, intent.includedIn).length;
    indices.splice(position, 0, ...Array.from({ length: added }, (_, at) => order.length + at));
  }
  fresh.renumberFragments(indices);
  return true;
}

function* settingDifferences(old: Opening, fresh: Opening, intent: Intent): Generator<string> {
  const [before, found] = [Draft.of(old).states, fragmentStates(fresh)];
  for (const [index, after] of indicesAfter(before.length, intent).entries()) {
    if (after < 0) continue;
    const meant = { ...before[index], ...intent.settings.get(index) };
    for (const [setting, name] of Object.entries(SETTING_NAMES) as [keyof FragmentState, string][]) {
      if (meant[setting] === found[after][setting] || meant[setting] === undefined) continue;
      if (intent.unchecked.has(index) && AFFIXES.includes(setting)) continue;
      yield `the ${name} of the fragment ${meant.file || 'format'} would change`;
    }
  }
}

function* entryDifferences(old: Opening, fresh: Opening, intent: Intent): Generator<string> {
  const [before, found] = [old, fresh].map(({ handle }) => own.gdw_describe_entries(handle, gd.GD_NO_ENTRY));
  if (intent.entries.size === 0 && before.bytes.equals(found.bytes)) return;
  const after = indicesAfter(Draft.of(old).states.length, intent);
  // Only the few records that differ are worth decoding.
  const [kept, wanted] = [new Set(found.undecoded()), new Map<string, Definition>()];
  const [mayHaveMoved, oldRecords] = [intent.removed.size > 0, before.undecoded()];
  const names = new Set(
    [...intent.entries.keys()].map((name) => old.settings.charset.encode(`t${name}`).toString('latin1')),
  );
  for (const record of oldRecords) {
    if (names.has(record.slice(0, record.indexOf('\0'))) || (!mayHaveMoved && kept.delete(record))) continue;
    const definition = definitionIn(before.decode(record));
    if (after[definition.fragment] >= 0 && !intent.unchecked.has(definition.fragment))
      wanted.set(definition.name, definition);
  }
  for (const [name, definition] of intent.entries) if (definition) wanted.set(name, definition);

  for (const record of kept) {
    const parsed = definitionIn(found.decode(record));
    const [meant, origin] = [wanted.get(parsed.name), after.indexOf(parsed.fragment)];
    wanted.delete(parsed.name);
    if (!meant) {
      if (origin >= 0 && !intent.unchecked.has(origin)) yield `a field ${parsed.name} would appear`;
      continue;
    }
    const difference = lineDifference(meant, parsed);
    if (difference) yield difference;
    else if (origin !== meant.fragment) yield `${meant.name} would be defined in another fragment`;
    else if (parsed.hidden !== meant.hidden) yield `${meant.name} would be ${parsed.hidden ? 'hidden' : 'shown'}`;
  }
  for (const name of wanted.keys()) yield `the field ${name} would be lost`;
}

function requireIntended(old: Opening, fresh: Opening, intent: Intent): void {
  if (!renumber(fresh, Draft.of(old).states, intent)) refuse('The edit would also change which fragments are included');
  const differences = [...settingDifferences(old, fresh, intent), ...entryDifferences(old, fresh, intent)];
  if (differences.length === 0) return;
  const more = differences.length > MOST_NAMED ? `; and ${differences.length - MOST_NAMED} more` : '';
  refuse(`The edit would do more than was asked: ${differences.slice(0, MOST_NAMED).join('; ')}${more}`);
}

/** Opens the dirfile as it would be with these files, if that differs from `old` just as intended. */
export function reparse(old: Opening, files: readonly FragmentFile[], intent: Intent): Opening {
  let fresh: Opening;
  try {
    fresh = old.openDraft(files);
  } catch (error) {
    if (!(error instanceof GetDataError) || error.cause) throw error;
    throw new GetDataError(error.status, `The edited format would not open: ${error.message}. Nothing was changed.`);
  }
  try {
    requireIntended(old, fresh, intent);
    const { states } = Draft.of(old);
    for (const [index, after] of indicesAfter(states.length, intent).entries()) {
      if (after >= 0)
        own.gdw_set_fragment_status(fresh.handle, after, !!fresh.texts.fragments[after].draft, states[index].time);
    }
    return fresh;
  } catch (error) {
    fresh.release();
    throw error;
  }
}
