// Checks that each input, scalar parameter and alias leads to the same entry after an edit as before it.
// A line that stays the same can change its meaning, because GetData looks its codes up among the other entries.
import * as gd from '../../c/index.js';
import { CODE_WITH_SUFFIX, INEXACT_CODE, NAME_WITH_SUFFIX, SUFFIX } from '../format/ambiguities.js';
import { allDefinitions, type Definition, definitionIn, findDefinition } from '../format/definition.js';
import { fragmentStates } from '../format/fragment-states.js';
import * as own from '../handle/bindings.js';
import type { Session } from './session.js';

/** What an edit is meant to do to the names of entries. */
export interface NameChanges {
  readonly entries: ReadonlyMap<string, Definition | null>;
  readonly newNames: ReadonlyMap<string, string>;
  readonly unchecked: ReadonlySet<number>;
  readonly mayBreakUsers: boolean;
}

interface Target {
  name: string;
  /** The representation, such as ".r". It is empty for the value itself. */
  suffix: string;
}

/** The suffix ".z" makes GetData take all that precedes it as a name. */
const resolveName = (session: Session, name: string): string | null => session.resolve(`${name}.z`);

function targetOf(session: Session, user: Definition, code: string): Target | undefined {
  const name = user.type === 'ALIAS' ? resolveName(session, user.name) : session.resolve(code);
  if (name === null) return undefined;
  const [suffix = ''] = user.type === 'ALIAS' ? [] : (SUFFIX.exec(code) ?? []);
  const isRepresentation = suffix !== '' && suffix !== '.z' && resolveName(session, code.slice(0, -2)) === name;
  return { name, suffix: isRepresentation ? suffix : '' };
}

/** Whether `delete` sees that the code uses its target. If so, it has already dealt with it. */
function isSeenByDelete(session: Session, user: Definition, code: string, { name, suffix }: Target): boolean {
  if (code.startsWith('.')) return false;
  if (suffix !== '' || !SUFFIX.test(code)) return true;
  // `delete` takes the end of a name for a suffix whenever the rest is a field, even in an alias, which has no suffix.
  const stem = session.resolve(code.slice(0, -2));
  return stem === null || (stem === name && user.type !== 'ALIAS');
}

function withNewAffixes(old: Session, fresh: Session, fragments: ReadonlySet<number>): Set<number> {
  const found = fragmentStates(fresh);
  const differs = (index: number): boolean =>
    (['namespace', 'prefix', 'suffix'] as const).some(
      (affix) => old.format.states[index][affix] !== found[index][affix],
    );
  return new Set([...fragments].filter(differs));
}

/** Other affixes give a fragment's entries other names, but leave them in the same order. */
function namesUnderNewAffixes(old: Session, fresh: Session, fragments: ReadonlySet<number>): [string, string][] {
  if (fragments.size === 0) return [];
  const [before, after] = [old, fresh].map((session) =>
    allDefinitions(session)
      .filter(({ fragment }) => fragments.has(fragment))
      .map((entry) => ({ ...entry, line: session.format.sourceOf(entry).number }))
      .sort((one, other) => one.fragment - other.fragment || one.line - other.line),
  );
  return before.length === after.length ? before.map(({ name }, at) => [name, after[at].name]) : [];
}

function describeChange(user: Definition, code: string, before: Target, after: Target | undefined): string {
  const show = ({ name, suffix }: Target): string =>
    suffix ? `the representation ${suffix} of ${name}` : `the field ${name}`;
  const outcome = after ? `would mean ${show(after)}, not ${show(before)}` : `would no longer mean ${show(before)}`;
  const exact = before.name + (before.suffix || (user.type !== 'ALIAS' && SUFFIX.test(before.name) ? '.z' : ''));
  const canAlter = exact !== code && user.type !== 'ALIAS';
  const advice = canAlter ? `first alter ${user.name} to use ${exact}` : `first change or delete ${user.name}`;
  return `in ${user.name}, ${code} ${outcome} (${advice})`;
}

/** Describes each code that led to an entry in `old`, and that leads elsewhere in `fresh` though that was not asked. */
export function* resolutionDifferences(old: Session, fresh: Session, changes: NameChanges): Generator<string> {
  const reaffixed = withNewAffixes(old, fresh, changes.unchecked);
  const newNames = new Map([...changes.newNames, ...namesUnderNewAffixes(old, fresh, reaffixed)]);
  // Any other unchecked fragment has been edited by someone else, who was free to alter or delete its entries.
  const isOthers = (entry: Definition | undefined): boolean =>
    entry !== undefined && changes.unchecked.has(entry.fragment) && !reaffixed.has(entry.fragment);
  const isDeletion = newNames.size === 0 && [...changes.entries.values()].includes(null);
  const records = own.gdw_describe_entries(old.D, gd.GD_NO_ENTRY);
  const all = records.undecoded();
  // A suffix can be read in two ways only if some name ends like one.
  const mayBeName = all.some((record) => NAME_WITH_SUFFIX.test(record));
  const inexact = all.filter((record) => INEXACT_CODE.test(record) || (mayBeName && CODE_WITH_SUFFIX.test(record)));
  const users = new Set([
    ...inexact.map((record) => definitionIn(records.decode(record)).name),
    ...changes.entries.keys(),
    ...newNames.keys(),
  ]);

  for (const name of users) {
    const [was, now] = [findDefinition(old, name), findDefinition(fresh, newNames.get(name) ?? name)];
    if (!was || !now || isOthers(was)) continue;
    for (const [at, part] of was.parts.entries()) {
      const newPart = now.parts[at];
      if (!('code' in part) || !newPart || !('code' in newPart)) continue;
      // Unless it follows a new name, a code changes only because the caller gave another.
      if (newNames.size === 0 && newPart.code !== part.code) continue;
      const before = targetOf(old, was, part.code);
      if (!before || (isDeletion && (changes.mayBreakUsers || isSeenByDelete(old, was, part.code, before)))) continue;
      const after = targetOf(fresh, now, newPart.code);
      if (!after && isOthers(findDefinition(old, before.name))) continue;
      if (after?.name !== (newNames.get(before.name) ?? before.name) || after.suffix !== before.suffix)
        yield describeChange(was, part.code, before, after);
    }
  }
}
