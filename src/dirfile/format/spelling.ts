// Converts between full field codes and tokens. A token's meaning depends on its fragment's namespace and affixes,
// and on the /VERSION and /NAMESPACE in force at its line.
import * as own from '../handle/bindings.js';
import type { Handle } from '../handle/handle.js';
import type { RecordValue } from '../handle/records.js';
import type { FragmentState } from './fragment-states.js';
import { spellText } from './literals.js';

/** The /VERSION and /NAMESPACE in force at a line. */
export interface Syntax {
  /** `null` if no /VERSION is in force, so that any syntax will do. */
  version: number | null;
  namespace: string;
}

export interface LineContext extends Syntax {
  fragment: number;
}

/** A name is being defined; a code refers to a field. Old versions put only the latter in a namespace. */
export type Role = 'name' | 'code';

const FIRST_VERSION_WITH_NAMESPACES: Record<Role, number> = { name: 10, code: 6 };
const NO_VERSION = -1;

export const versionForC = ({ version }: Syntax): number => version ?? NO_VERSION;
export const allows = ({ version }: Syntax, needed: number): boolean => version === null || version >= needed;

export function contextIn(fragment: number, [, version, namespace]: RecordValue[]): LineContext {
  return {
    fragment,
    version: Number(version.text) === NO_VERSION ? null : Number(version.text),
    namespace: namespace.text,
  };
}

/** The full code that a token stands for. GetData works it out. */
export function codeAt(handle: Handle, context: LineContext, role: Role, token: string): string {
  const hasNamespaces = allows(context, FIRST_VERSION_WITH_NAMESPACES[role]);
  return own.gdw_code_of(handle.D, context.fragment, context.namespace, hasNamespaces, token) as string;
}

function* withoutAffixes(code: string, { prefix, suffix }: FragmentState): Generator<string> {
  if (!prefix && !suffix) yield code;
  for (const representation of [/\.[rima]$/.exec(code)?.[0] ?? '', '']) {
    const [field] = code.slice(0, code.length - representation.length).split('/');
    for (const start of [field.lastIndexOf('.') + 1, 0]) {
      const bare = field.slice(start + prefix.length, field.length - suffix.length);
      if (bare) yield field.slice(0, start) + bare + code.slice(field.length);
    }
  }
}

/** The token for a full code, before quoting; `undefined` if the fragment's namespace or affixes put it out of reach. */
export function tokenAt(
  handle: Handle,
  state: FragmentState,
  context: LineContext,
  role: Role,
  code: string,
): string | undefined {
  const inside = (namespace: string): string[] => {
    if (namespace === '') return [code];
    return code.startsWith(`${namespace}.`) ? [code.slice(namespace.length + 1)] : [];
  };
  const present = [state.namespace, context.namespace].filter(Boolean).join('.');
  // INDEX belongs to every namespace.
  const guesses =
    code === 'INDEX' ? [code] : [...inside(present), ...inside(state.namespace).map((rest) => `.${rest}`), code];
  return guesses
    .flatMap((guess) => [...withoutAffixes(guess, state)])
    .find((token) => codeAt(handle, context, role, token) === code);
}

/** The directives that take the parser from one syntax to another. */
export function switchSyntax(from: Syntax, to: Syntax): string[] {
  const version = from.version === to.version ? [] : [`/VERSION ${to.version}`];
  const namespace = from.namespace === to.namespace ? [] : [`/NAMESPACE ${spellText(to.namespace, null)}`];
  return allows(from, FIRST_VERSION_WITH_NAMESPACES.name) ? [...namespace, ...version] : [...version, ...namespace];
}

/** The same, with a /NAMESPACE line even if that does not change. */
export function restateNamespace(from: Syntax, to: Syntax): string[] {
  const needed = FIRST_VERSION_WITH_NAMESPACES.name;
  const between = { version: allows(from, needed) ? from.version : needed, namespace: to.namespace };
  return [
    ...switchSyntax(from, { ...from, version: between.version }),
    `/NAMESPACE ${spellText(to.namespace, null)}`,
    ...switchSyntax(between, to),
  ];
}
