// Has a new session parse the edited text, and refuses the edit unless the result differs from the old only as expected.
import * as gd from '../../c/index.js';
import { GetDataError, refuse } from '../basics/errors.js';
import { type Definition, definitionIn, lineDifference } from '../format/definition.js';
import { type FragmentState, fragmentStates, subtreeOf } from '../format/fragment-states.js';
import * as own from '../handle/bindings.js';
import type { FragmentFile } from '../storage/text-files.js';
import { resolutionDifferences } from './resolution.js';
import type { Session } from './session.js';

/** What an edit is meant to change. All else must stay. Indices are those from before the edit. */
export class ExpectedChanges {
  /** What each name is to stand for; `null` for nothing. */
  readonly entries = new Map<string, Definition | null>();
  /** The new name of each entry that is renamed. */
  readonly newNames = new Map<string, string>();
  readonly settings = new Map<number, Partial<FragmentState>>();
  /** Fragments whose entries, and whose affixes, may come out in any way. */
  readonly unchecked = new Set<number>();
  /** Fragments that are to go. */
  readonly removed = new Set<number>();
  /** A forced deletion: the entries that use what is deleted may lose their meaning. */
  mayBreakUsers = false;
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
function indicesAfter(count: number, { removed }: ExpectedChanges): number[] {
  let next = 0;
  return Array.from({ length: count }, (_, index) => (removed.has(index) ? -1 : next++));
}

/** The parser numbers fragments in the order of the text. This gives them back the indices that the caller knows. */
function renumber(fresh: Session, before: readonly FragmentState[], expected: ExpectedChanges): boolean {
  const after = indicesAfter(before.length, expected);
  const order = subtreeOf(before, 0).filter((index) => after[index] >= 0);
  const indices = order.map((index) => after[index]);
  const added = fresh.texts.fragments.length - order.length;
  if (expected.includedIn === undefined ? added !== 0 : added < 1) return false;
  if (expected.includedIn !== undefined) {
    const position = order.indexOf(expected.includedIn) + subtreeOf(before, expected.includedIn).length;
    indices.splice(position, 0, ...Array.from({ length: added }, (_, at) => order.length + at));
  }
  fresh.renumberFragments(indices);
  return true;
}

function* settingDifferences(old: Session, fresh: Session, expected: ExpectedChanges): Generator<string> {
  const [before, found] = [old.format.states, fragmentStates(fresh)];
  for (const [index, after] of indicesAfter(before.length, expected).entries()) {
    if (after < 0) continue;
    const meant = { ...before[index], ...expected.settings.get(index) };
    for (const [setting, name] of Object.entries(SETTING_NAMES) as [keyof FragmentState, string][]) {
      if (meant[setting] === found[after][setting] || meant[setting] === undefined) continue;
      if (expected.unchecked.has(index) && AFFIXES.includes(setting)) continue;
      yield `the ${name} of the fragment ${meant.file || 'format'} would change`;
    }
  }
}

function* entryDifferences(old: Session, fresh: Session, expected: ExpectedChanges): Generator<string> {
  const [before, found] = [old, fresh].map(({ D }) => own.gdw_describe_entries(D, gd.GD_NO_ENTRY));
  if (expected.entries.size === 0 && before.bytes.equals(found.bytes)) return;
  const after = indicesAfter(old.format.states.length, expected);
  // Only the few records that differ are worth decoding.
  const [kept, wanted] = [new Set(found.undecoded()), new Map<string, Definition>()];
  const [mayHaveMoved, oldRecords] = [expected.removed.size > 0, before.undecoded()];
  const names = new Set(
    [...expected.entries.keys()].map((name) => old.settings.charset.encode(`t${name}`).toString('latin1')),
  );
  for (const record of oldRecords) {
    if (names.has(record.slice(0, record.indexOf('\0'))) || (!mayHaveMoved && kept.delete(record))) continue;
    const definition = definitionIn(before.decode(record));
    if (after[definition.fragment] >= 0 && !expected.unchecked.has(definition.fragment))
      wanted.set(definition.name, definition);
  }
  for (const [name, definition] of expected.entries) if (definition) wanted.set(name, definition);

  for (const record of kept) {
    const parsed = definitionIn(found.decode(record));
    const [meant, origin] = [wanted.get(parsed.name), after.indexOf(parsed.fragment)];
    wanted.delete(parsed.name);
    if (!meant) {
      if (origin >= 0 && !expected.unchecked.has(origin)) yield `a field ${parsed.name} would appear`;
      continue;
    }
    const difference = lineDifference(meant, parsed);
    if (difference) yield difference;
    else if (origin !== meant.fragment) yield `${meant.name} would be defined in another fragment`;
    else if (parsed.hidden !== meant.hidden) yield `${meant.name} would be ${parsed.hidden ? 'hidden' : 'shown'}`;
  }
  for (const name of wanted.keys()) yield `the field ${name} would be lost`;
}

function requireExpected(old: Session, fresh: Session, expected: ExpectedChanges): void {
  if (!renumber(fresh, old.format.states, expected)) refuse('The edit would also change which fragments are included');
  const differences = [...settingDifferences(old, fresh, expected), ...entryDifferences(old, fresh, expected)];
  if (differences.length === 0) differences.push(...resolutionDifferences(old, fresh, expected));
  if (differences.length === 0) return;
  const more = differences.length > MOST_NAMED ? `; and ${differences.length - MOST_NAMED} more` : '';
  refuse(`The edit would do more than was asked: ${differences.slice(0, MOST_NAMED).join('; ')}${more}`);
}

/** Opens the dirfile as it would be with these files, if that differs from `old` just as intended. */
export function reparse(old: Session, files: readonly FragmentFile[], expected: ExpectedChanges): Session {
  let fresh: Session;
  try {
    fresh = old.openWith(files);
  } catch (error) {
    if (!(error instanceof GetDataError) || error.cause) throw error;
    throw new GetDataError(error.status, `The edited format would not open: ${error.message}. Nothing was changed.`);
  }
  try {
    requireExpected(old, fresh, expected);
    const { states } = old.format;
    for (const [index, after] of indicesAfter(states.length, expected).entries()) {
      if (after >= 0)
        own.gdw_set_fragment_status(fresh.D, after, !!fresh.texts.fragments[after].edited, states[index].time);
    }
    return fresh;
  } catch (error) {
    fresh.release();
    throw error;
  }
}
