// Which entries are defined in terms of which.
import * as gd from '../../c/index.js';
import { refuse } from '../basics/errors.js';
import { type Definition, definitionIn, findDefinition, type Part, splitName } from '../format/definition.js';
import * as own from '../handle/bindings.js';
import type { Session } from '../session/session.js';
import { Edit } from './edit.js';

/** A code's field, and its representation suffix, as GetData splits them. */
export function splitCode(session: Session, code: string): { field: string; suffix: string } {
  const hasSuffix =
    /.\.[rimaz]$/.test(code) && (session.resolve(code.slice(0, -2)) !== null || !findDefinition(session, code));
  return hasSuffix ? { field: code.slice(0, -2), suffix: code.slice(-2) } : { field: code, suffix: '' };
}

/** `code` as it must be once `name` is called `newName`; `undefined` if it does not name that entry or its metafields. */
export function renamedCode(session: Session, code: string, name: string, newName: string): string | undefined {
  const { field, suffix } = splitCode(session, code);
  if (field === name || field.startsWith(`${name}/`)) return newName + field.slice(name.length) + suffix;
  // A metafield can also be named by way of an alias for its parent.
  const { parent, own: child } = splitName(field);
  if (parent === undefined || `${session.resolve(parent)}/${child}` !== name) return undefined;
  return `${parent}/${splitName(newName).own}${suffix}`;
}

export function codesIn({ parts }: Definition): string[] {
  return parts.flatMap((part) => ('code' in part ? [part.code] : []));
}

/** The entries that name `name`, or one of its metafields. */
export function usersOf(session: Session, name: string): Definition[] {
  const mentions = own.gdw_describe_mentions(session.D, splitName(name).own).all().map(definitionIn);
  return mentions.filter((user) => codesIn(user).some((code) => renamedCode(session, code, name, name) !== undefined));
}

export function refuseInUse(user: string, used: string): never {
  refuse(`The field ${user} is defined in terms of ${used}; change or delete it first`, gd.GD_E_DELETE);
}

/** In a fragment with affixes, the parser takes the suffix ".z" for a field's name. This drops it where it is not needed. */
export function withoutPlainSuffixes(edit: Edit, meant: Definition): Definition {
  const { prefix, suffix } = edit.stateOf(meant.fragment);
  if (!prefix && !suffix) return meant;
  const plain = (part: Part): Part => {
    if (!('code' in part)) return part;
    const split = splitCode(edit.session, part.code);
    return split.suffix === '.z' && !/\.[rima]$/.test(split.field) ? { ...part, code: split.field } : part;
  };
  return { ...meant, parts: meant.parts.map(plain) };
}
